//! Writes a scene file: its settings, camera, light and meshes, and their keys.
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
use super::material::{self, Setting};
use super::{CameraKind, VERSION};
use crate::curve::{Ends, Tangent, Vector};
use crate::formats::loader::Loader;
use crate::formats::toml_text::layout::{self, Lines, number, numbers, quoted, three_or_four, vector};
use crate::formats::{Model, image, model_file, paths, write_atomically, write_image};
use crate::scene::presentation::{Overrides, Pane};
use crate::scene::{
    Between, Camera, CameraKeys, CameraMotion, Geometry, Keys, Light, Mesh, Motion, Origin, Scene, Texture, Turns,
    View, limits,
};
use crate::shader::{Language, Shader};
use crate::{Error, Result};

/// Writes a scene file that opens to the same picture, whole or not at all.
///
/// Models and textures that still match their files are saved by name. Other meshes are written
/// out, and other textures become PNG files beside the scene file. Keys are kept; a part that no longer matches
/// its model is written as it is at the scene's time.
pub fn save_scene(scene: &Scene, path: impl AsRef<Path>) -> Result<()> {
    write_atomically(&path, scene_text(scene, path.as_ref())?)
}

/// The text of a scene file at `path`. Textures that have no file are written beside it.
pub(crate) fn scene_text(scene: &Scene, path: &Path) -> Result<String> {
    if model_file::is_model(path) || image::format_by_extension(path).is_some() || Language::of(path).is_some() {
        return Err(Error::in_file(path, "this is the name of a model, a shader or an image; save a scene as .toml"));
    }
    // What cannot be drawn could not be read back either.
    scene.frame().map_err(|error| Error::in_file(path, format!("cannot be written: {error}")))?;

    let (folder, mut loader) = (paths::absolute(paths::folder(path)), Loader::default());
    let mut assets = Assets::new(&mut loader, Some(&folder));
    let tables = [("[camera]", camera(scene, &mut assets)), ("[light]", light(scene.light))];
    let meshes = mesh_tables(scene, path, &mut assets)?.into_iter().map(|lines| ("[[mesh]]", lines));
    let panes = scene.presentation.panes.iter().map(|&shown| ("[[pane]]", pane(shown)));
    let mut text = settings(scene, scene.clip.as_ref().filter(|clip| assets.has_clip(clip))).0;
    for (header, Lines(lines)) in tables.into_iter().chain(meshes).chain(panes).filter(|(_, lines)| !lines.0.is_empty())
    {
        text.extend(["\n", header, "\n", &lines]);
    }
    if text.len() as u64 > limits::SCENE_FILE_BYTES {
        let limit = limits::SCENE_FILE_BYTES >> 20;
        return Err(Error::in_file(path, format!("cannot be written: its meshes would pass the limit of {limit} MiB")));
    }
    Ok(text)
}

fn settings(scene: &Scene, clip: Option<&String>) -> Lines {
    let (mut lines, default) = (Lines::default(), Scene::default());
    lines.put("version", number(VERSION));
    lines.put_changed("caption", &scene.caption, &default.caption, quoted);
    lines.put_changed("lesson", &scene.presentation.lesson, &String::new(), quoted);
    if scene.presentation.sized || scene.size != default.size {
        lines.put("size", numbers(scene.size));
    }
    lines.put_changed("background", scene.background, default.background, three_or_four);
    lines.put_changed("color_space", scene.color_space, default.color_space, quoted);
    lines.put("interpolation", quoted(scene.interpolation));
    lines.put("quads", quoted(scene.quads));
    lines.put_changed("samples", scene.samples.count(), default.samples.count(), number);
    scene.depth_compare.put(&mut lines, "depth_compare");
    scene.depth_clear.put(&mut lines, "depth_clear");
    lines.put_changed("time", scene.time, default.time, number);
    clip.into_iter().for_each(|clip| lines.put("clip", quoted(clip)));
    lines
}

fn pane(Pane { source, overrides }: Pane) -> Lines {
    let Overrides { interpolation, quads, filter, shading, normals, overlay, reversed_z } = overrides;
    let mut lines = Lines::default();
    source.put(&mut lines, "source");
    interpolation.put(&mut lines, "interpolation");
    quads.put(&mut lines, "quads");
    filter.put(&mut lines, "filter");
    shading.put(&mut lines, "shading");
    normals.put(&mut lines, "normal_interpolation");
    overlay.put(&mut lines, "overlay");
    reversed_z.put(&mut lines, "reversed_z");
    lines
}

fn camera(scene: &Scene, assets: &mut Assets) -> Lines {
    // A key of the camera's takes a camera to stand under.
    let Some(camera) = scene.camera.or_else(|| scene.reversed_z.then(|| scene.camera_or_framing())) else {
        return Lines::default();
    };
    let lens = |camera| lens(camera, scene.reversed_z);
    let mut lines = lens(camera);
    // Only a camera with a view can move.
    match scene.camera_motion.as_ref().filter(|_| CameraKind::of(camera).1.is_some()) {
        None => {}
        Some(CameraMotion::Keyed(keys)) => put_camera_keys(&mut lines, keys),
        Some(CameraMotion::Carried { rig, number, .. }) => {
            let name = assets.name_of(&rig.origin);
            let has_it = |name: &String| assets.model(name).is_ok_and(|model| *number < model.cameras.len());
            let Some(name) = name.filter(has_it) else { return lens(scene.camera_or_framing()) };
            lines.put("file", quoted(name));
            lines.put("part", number.to_string());
        }
    }
    lines
}

fn lens(camera: Camera, reversed_z: bool) -> Lines {
    let (kind, view) = CameraKind::of(camera);
    let mut lines = Lines::default();
    lines.put("kind", quoted(kind));
    if let Some(view) = view {
        lines.put("eye", vector(view.eye));
        lines.put("target", vector(view.target));
        lines.put_changed("up", view.up, View::default().up, vector);
        lines.put("fov", number(view.fov_degrees));
        lines.put("near", number(view.near));
        lines.put("far", number(view.far));
    }
    if let Camera::Matrix(matrices) = camera {
        lines.put_changed("view", matrices.view, DMat4::IDENTITY, layout::matrix);
        lines.put_changed("projection", matrices.projection, DMat4::IDENTITY, layout::matrix);
        lines.put_changed("clip_depth", matrices.clip_depth, Default::default(), quoted);
    }
    lines.put_changed("reversed_z", reversed_z, false, number);
    lines
}

fn light(light: Light) -> Lines {
    let (mut lines, default) = (Lines::default(), Light::default());
    if let Some(direction) = light.direction {
        lines.put("direction", vector(direction));
    }
    lines.put_changed("intensity", light.intensity, default.intensity, number);
    lines.put_changed("ambient", light.ambient, default.ambient, number);
    lines
}

/// The tables for a scene file at `path`. Textures that have no file are written beside it.
fn mesh_tables(scene: &Scene, path: &Path, assets: &mut Assets) -> Result<Vec<Lines>> {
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
            mesh.motion.iter().for_each(|motion| put_motion(&mut lines, motion));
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
        mesh.motion.iter().for_each(|motion| put_motion(&mut lines, motion));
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
        *self.alike.entry([new, old]).or_insert_with(|| new.given.is_none() && new.image() == old.image())
    }

    fn texture_name(&mut self, texture: &Arc<Texture>) -> Result<String> {
        if let Some(name) = self.texture_names.get(&Arc::as_ptr(texture)) {
            return Ok(name.clone());
        }
        let name = match texture.origin.as_ref().and_then(|origin| self.assets.name_of(origin)) {
            Some(name) if self.assets.texture(&name).is_ok_and(|named| named.image() == texture.image()) => name,
            _ => {
                let name = self.name_for((texture.image().size(), texture.image().pixels()), "png");
                write_image(texture.image(), paths::folder(self.path).join(&name))?;
                name
            }
        };
        self.texture_names.insert(Arc::as_ptr(texture), name.clone());
        Ok(name)
    }

    /// A shader that no longer matches its file is written beside the scene, as a texture is.
    fn shader_name(&mut self, shader: &Shader) -> Result<String> {
        let name = match &shader.file {
            Some(file) => self.assets.name_of(&Origin::File(file.clone())),
            None => shader.path().to_str().map(str::to_owned),
        };
        if let Some(name) =
            name.filter(|name| self.assets.shader(name).is_ok_and(|named| named.text() == shader.text()))
        {
            return Ok(name);
        }
        let name = self.name_for(shader.text(), shader.language());
        write_atomically(paths::folder(self.path).join(&name), shader.text()).map(|()| name)
    }

    /// Named for its content, a file replaces no other, and saving again makes no more.
    fn name_for(&self, content: impl Hash, extension: impl std::fmt::Display) -> String {
        let mut hasher = DefaultHasher::new();
        content.hash(&mut hasher);
        format!("{}-{:016x}.{extension}", paths::stem(self.path), hasher.finish())
    }

    /// The keys that turn `original` into `mesh`, geometry aside.
    fn changes(&mut self, mesh: &Mesh, original: &Mesh) -> Result<Lines> {
        let mut lines = Lines::default();
        lines.put_changed("name", &mesh.name, &original.name, quoted);
        match (&mesh.material.texture, &original.material.texture) {
            (Some(new), Some(old)) if self.are_alike(new, old) => {}
            (Some(new), _) => {
                lines.put("texture", quoted(self.texture_name(new)?));
                if let Some(levels) = &new.given {
                    let names = levels.iter().map(|level| self.texture_name(level).map(quoted));
                    lines.put_list("mips", names.collect::<Result<Vec<_>>>()?.into_iter());
                }
            }
            (None, Some(_)) => lines.put("texture", quoted("")),
            (None, None) => {}
        }
        if let Some(shader) = &mesh.material.shader {
            lines.put("shader", quoted(self.shader_name(shader)?));
        }
        material::put(&mut lines, &mesh.material, &original.material);
        if mesh.transform != original.transform {
            put_transform(&mut lines, mesh.transform * original.transform.inverse(), mesh);
        }
        Ok(lines)
    }
}

fn put_transform(lines: &mut Lines, matrix: DMat4, mesh: &Mesh) {
    let (translation, scale) = (matrix.w_axis.truncate(), dvec3(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z));
    if mesh.motion.is_none() && matrix == DMat4::from_translation(translation) * DMat4::from_scale(scale) {
        lines.put_changed("translation", translation, DVec3::ZERO, vector);
        lines.put_changed("scale", scale, DVec3::ONE, vector);
    } else {
        // An axis and an angle would not give back the same bits.
        lines.put("matrix", layout::matrix(matrix));
    }
}

fn put_geometry(lines: &mut Lines, geometry: &Geometry) {
    lines.put_list("positions", geometry.positions().iter().copied().map(three_or_four));
    if geometry.faces().len() > 0 || geometry.lines().is_empty() && geometry.points().is_empty() {
        lines.put_list("faces", geometry.faces().map(|face| numbers(face.vertices())));
    }
    if !geometry.lines().is_empty() {
        lines.put_list("lines", geometry.lines().iter().map(numbers));
    }
    if !geometry.points().is_empty() {
        lines.put_list("points", geometry.points().iter().map(number));
    }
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

fn put_motion(lines: &mut Lines, Motion { translation, rotation, scale }: &Motion) {
    put_keys(lines, "mesh.keys.translation", translation, vector);
    put_turns(lines, "mesh.keys.rotation", rotation);
    put_keys(lines, "mesh.keys.scale", scale, vector);
}

fn put_camera_keys(lines: &mut Lines, CameraKeys { eye, target, up, fov, orbit, rotation }: &CameraKeys) {
    put_keys(lines, "camera.keys.eye", eye, vector);
    put_keys(lines, "camera.keys.target", target, vector);
    put_keys(lines, "camera.keys.up", up, vector);
    put_keys(lines, "camera.keys.fov", fov, number);
    put_turns(lines, "camera.keys.orbit", orbit);
    put_turns(lines, "camera.keys.rotation", rotation);
}

fn put_table(lines: &mut Lines, header: &str, times: &[f64], values: impl Iterator<Item = String>, ends: Ends) {
    lines.0.extend(["\n[", header, "]\n"]);
    lines.put_list("times", times.iter().map(number));
    lines.put_list("values", values);
    lines.put_changed("before", ends.before, Ends::default().before, quoted);
    lines.put_changed("after", ends.after, Ends::default().after, quoted);
}

fn put_keys<V: Vector>(lines: &mut Lines, header: &str, keys: &Option<Keys<V>>, show: fn(V) -> String) {
    let Some(keys) = keys else { return };
    put_table(lines, header, &keys.times, keys.values.iter().copied().map(show), keys.ends);
    match &keys.between {
        Between::Tangents(rules) => {
            let rule = |rule| if let Tangent::Fixed(slope) = rule { show(slope) } else { quoted(rule.name()) };
            lines.put_list("in", rules.iter().map(|sides| rule(sides[0])));
            lines.put_list("out", rules.iter().map(|sides| rule(sides[1])));
        }
        Between::Curve(recipe) => {
            lines.put("curve", quoted(recipe.kind));
            lines.put_changed("tension", recipe.tcb.tension, 0.0, number);
            lines.put_changed("continuity", recipe.tcb.continuity, 0.0, number);
            lines.put_changed("bias", recipe.tcb.bias, 0.0, number);
            if !recipe.slopes.is_empty() {
                lines.put_list("slopes", recipe.slopes.iter().copied().map(show));
            }
            recipe.degree.into_iter().for_each(|degree| lines.put("degree", number(degree)));
            lines.put_changed("knots", &recipe.knots, &Vec::new(), numbers);
            lines.put_changed("weights", &recipe.weights, &Vec::new(), numbers);
        }
    }
}

fn put_turns(lines: &mut Lines, header: &str, turns: &Option<Turns>) {
    let Some(turns) = turns else { return };
    put_table(lines, header, &turns.times, turns.values.iter().map(numbers), turns.ends);
    lines.put("form", quoted(turns.form));
    lines.put("method", quoted(turns.method));
}
