//! Writes the `[[mesh]]` tables.
//!
//! A name is written only after it has been opened as a reader would open it, and found to give the
//! same data. So an edited mesh, or a file that has changed or gone, cannot alter the saved picture.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DMat4, DVec3, dvec3};

use super::assets::Assets;
use super::write_keys;
use crate::Result;
use crate::formats::model::Model;
use crate::formats::toml_text::layout::{Lines, number, numbers, quoted, three_or_four, vector};
use crate::formats::{paths, write_image};
use crate::scene::{Geometry, Material, Mesh, Scene, Texture, Volume};

/// The tables for a scene file at `path`. Textures that have no file are written beside it.
pub(super) fn tables(scene: &Scene, path: &Path, assets: &mut Assets) -> Result<Vec<Lines>> {
    let mut writer =
        Writer { path, assets, texture_names: HashMap::new(), places: HashMap::new(), alike: HashMap::new() };
    let (mut meshes, stills) = (&scene.meshes[..], scene.still()?.meshes);
    let mut tables = Vec::new();
    while !meshes.is_empty() {
        let (table, count) = writer.table(meshes, &stills[stills.len() - meshes.len()])?;
        tables.push(table);
        meshes = &meshes[count..];
    }
    Ok(tables)
}

struct Writer<'a, 'b> {
    path: &'a Path,
    assets: &'a mut Assets<'b>,
    texture_names: HashMap<*const Texture, String>,
    /// For each model, by name, the number of each part.
    places: HashMap<String, HashMap<Identity, usize>>,
    /// Whether two textures have the same image. Many parts may share them.
    alike: HashMap<[*const Texture; 2], bool>,
}

/// A part's node, and the first part with its geometry. The nodes that show one mesh of a model share that.
type Identity = (Option<usize>, Option<usize>);

fn identity(mesh: &Mesh) -> Identity {
    (mesh.binding.as_ref().map(|binding| binding.node), mesh.geometry.origin.as_ref().map(|origin| origin.1))
}

impl Writer<'_, '_> {
    /// A table for the first of `meshes`, and how many of them it stands for. `still` is the first at the scene's time.
    fn table(&mut self, meshes: &[Mesh], still: &Mesh) -> Result<(Lines, usize)> {
        let mesh = &meshes[0];
        let mut lines = Lines::default();
        let Some((name, part, model)) = self.model_of(mesh) else {
            let mesh = if mesh.binding.is_some() { still } else { mesh };
            lines = self.changes(mesh, &Mesh::new(Arc::clone(&mesh.geometry)))?;
            put_geometry(&mut lines, &mesh.geometry);
            mesh.motion.iter().for_each(|motion| write_keys::put_motion(&mut lines, motion));
            return Ok((lines, 1));
        };
        let parts = &model.parts;
        let changes = self.changes(mesh, &parts[part])?;
        let mut whole = part == 0 && meshes.len() >= parts.len();
        let mut rest = meshes.iter().zip(parts).skip(1);
        while whole && let Some((other, original)) = rest.next() {
            whole = other.geometry == original.geometry
                && other.motion.as_ref().map(Arc::as_ptr) == mesh.motion.as_ref().map(Arc::as_ptr)
                && self.changes(other, original)? == changes;
        }
        lines.put("file", quoted(name));
        if !whole {
            lines.put("part", number(part));
        }
        lines.0 += &changes.0;
        mesh.motion.iter().for_each(|motion| write_keys::put_motion(&mut lines, motion));
        Ok((lines, if whole { parts.len() } else { 1 }))
    }

    /// The name of a model that has this mesh's geometry, the part that does, and the model.
    fn model_of(&mut self, mesh: &Mesh) -> Option<(String, usize, Rc<Model>)> {
        let name = self.assets.name_of(&mesh.geometry.origin.as_ref()?.0)?;
        let model = self.assets.model(&name).ok()?;
        let numbered = || model.parts.iter().enumerate().rev().map(|(part, it)| (identity(it), part)).collect();
        let part = *self.places.entry(name.clone()).or_insert_with(numbered).get(&identity(mesh))?;
        (model.parts[part].geometry == mesh.geometry).then_some((name, part, model))
    }

    /// The scene holds one texture and the assets the other, so neither address is used again.
    fn are_alike(&mut self, new: &Texture, old: &Texture) -> bool {
        *self.alike.entry([new, old]).or_insert_with(|| new.image() == old.image())
    }

    fn texture_name(&mut self, texture: &Arc<Texture>) -> Result<String> {
        if let Some(name) = self.texture_names.get(&Arc::as_ptr(texture)) {
            return Ok(name.clone());
        }
        let name = match texture.origin.as_ref().and_then(|origin| self.assets.name_of(origin)) {
            Some(name) if self.assets.texture(&name).is_ok_and(|named| named.image() == texture.image()) => name,
            _ => {
                // Named for its content, it replaces no other file, and saving again makes no more.
                let mut hasher = DefaultHasher::new();
                (texture.image().size(), texture.image().pixels()).hash(&mut hasher);
                let name = format!("{}-{:016x}.png", paths::stem(self.path), hasher.finish());
                write_image(texture.image(), paths::folder(self.path).join(&name))?;
                name
            }
        };
        self.texture_names.insert(Arc::as_ptr(texture), name.clone());
        Ok(name)
    }

    /// The keys that turn `original` into `mesh`, geometry aside.
    fn changes(&mut self, mesh: &Mesh, original: &Mesh) -> Result<Lines> {
        let mut lines = Lines::default();
        lines.put_changed("name", &mesh.name, &original.name, quoted);
        match (&mesh.material.texture, &original.material.texture) {
            (Some(new), Some(old)) if self.are_alike(new, old) => {}
            (Some(new), _) => lines.put("texture", quoted(self.texture_name(new)?)),
            (None, Some(_)) => lines.put("texture", quoted("")),
            (None, None) => {}
        }
        put_material(&mut lines, &mesh.material, &original.material);
        if mesh.transform != original.transform {
            put_transform(&mut lines, mesh.transform * original.transform.inverse(), mesh);
        }
        Ok(lines)
    }
}

fn put_material(lines: &mut Lines, new: &Material, old: &Material) {
    // Naming every field makes a new one a compile error here, not a silent loss.
    let Material {
        color,
        texture: _,
        volume,
        sampler,
        shading,
        normal_interpolation,
        specular,
        shininess,
        cull,
        alpha,
        alpha_cutoff,
        varyings,
        overlay,
    } = *new;
    if let Some(Volume { slices, from, to }) = volume.filter(|_| new.texture.is_some()) {
        lines
            .put("volume", format!("{{ slices = {}, from = {}, to = {} }}", numbers(slices), vector(from), vector(to)));
    }
    lines.put_changed("overlay", overlay, old.overlay, quoted);
    lines.put_changed("filter", sampler.filter, old.sampler.filter, quoted);
    lines.put_changed("wrap", sampler.wrap, old.sampler.wrap, |[u, v]| {
        if u == v { quoted(u) } else { format!("[{}, {}]", quoted(u), quoted(v)) }
    });
    lines.put_changed("color", color, old.color, three_or_four);
    lines.put_changed("shading", shading, old.shading, quoted);
    lines.put_changed("normal_interpolation", normal_interpolation, old.normal_interpolation, quoted);
    lines.put_changed("specular", specular, old.specular, number);
    lines.put_changed("shininess", shininess, old.shininess, number);
    lines.put_changed("cull", cull, old.cull, quoted);
    lines.put_changed("alpha", alpha, old.alpha, quoted);
    lines.put_changed("alpha_cutoff", alpha_cutoff, old.alpha_cutoff, number);
    lines.put_changed("varyings", varyings, old.varyings, quoted);
}

fn put_transform(lines: &mut Lines, matrix: DMat4, mesh: &Mesh) {
    let (translation, scale) = (matrix.w_axis.truncate(), dvec3(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z));
    if mesh.motion.is_none() && matrix == DMat4::from_translation(translation) * DMat4::from_scale(scale) {
        lines.put_changed("translation", translation, DVec3::ZERO, vector);
        lines.put_changed("scale", scale, DVec3::ONE, vector);
    } else {
        // An axis and an angle would not give back the same bits.
        let rows = matrix.transpose().to_cols_array_2d().map(numbers);
        lines.put("matrix", format!("[\n    {},\n]", rows.join(",\n    ")));
    }
}

fn put_geometry(lines: &mut Lines, geometry: &Geometry) {
    lines.put_list("positions", geometry.positions().iter().copied().map(three_or_four));
    lines.put_list("faces", geometry.faces().map(|face| numbers(face.vertices())));
    if let Some(colors) = geometry.colors() {
        lines.put_list("colors", colors.iter().copied().map(three_or_four));
    }
    if let Some(uvs) = geometry.uvs() {
        lines.put_list("uvs", uvs.iter().map(|uv| numbers(uv.to_array())));
    }
    if let Some(normals) = geometry.normals() {
        lines.put_list("normals", normals.iter().map(|normal| numbers(normal.to_array())));
    }
}
