//! A model's MTL files, their materials, and the nearest that our shading comes to each. Faults are warnings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3, vec2};

use super::parse::{Mention, Model};
use super::{Statement, first_word, statements, without_comment};
use crate::formats::loader::Loader;
use crate::formats::paths;
use crate::formats::text::{self, quote, spellings};
use crate::scene::{AlphaMode, ColorSpace, Material, Shading, Texture, Wrap, limits};
use crate::{Error, Result};

/// A surface for each of the model's materials.
pub(super) fn surfaces(loader: &mut Loader, path: &Path, model: &Model) -> Vec<Surface> {
    let mut files: Vec<PathBuf> = Vec::new();
    for mention in &model.libraries {
        for file in find_libraries(loader, path, mention) {
            if !files.contains(&file) {
                files.push(file);
            }
        }
    }
    if files.is_empty() && model.materials.iter().any(|material| !material.name.is_empty()) {
        // A model and its library are often renamed together, without a change to the text.
        files.extend(loader.find(paths::folder(path), &format!("{}.mtl", paths::stem(path))));
    }
    let mut definitions = Vec::new();
    for file in &files {
        read_library(loader, file, &mut definitions);
    }

    // Of two with one name the first holds, and the exact name is preferred to a loose one.
    let exactly: HashMap<_, _> = definitions.iter().rev().map(|(name, found)| (name, found)).collect();
    let loosely: HashMap<_, _> = (definitions.iter().rev())
        .flat_map(|(name, found)| spellings(without_comment(name)).map(move |spelling| (spelling, found)))
        .collect();
    let loose = |name: &str| spellings(without_comment(name)).find_map(|spelling| loosely.get(&spelling));
    let surface = |Mention { name, line }: &Mention| {
        if let Some(definition) = exactly.get(name).or_else(|| loose(name)) {
            return definition.surface(loader, paths::folder(path));
        }
        // Blender writes the last two for faces without a material.
        if !["", "None", "(null)"].contains(&name.as_str()) {
            loader.warn(Error::at_line(
                path,
                *line,
                format!("the material {} is not defined, so it is drawn plain", quote(name)),
            ));
        }
        Surface::plain()
    };
    model.materials.iter().map(surface).collect()
}

/// The files on one `mtllib` line, which holds one name with spaces or several without.
fn find_libraries(loader: &mut Loader, path: &Path, Mention { name, line }: &Mention) -> Vec<PathBuf> {
    let folder = [paths::folder(path)];
    if let Some(file) = find_named(loader, &folder, name) {
        return vec![file];
    }
    let mut names: Vec<_> = without_comment(name).split_whitespace().collect();
    if !names.iter().all(|name| name.contains('.')) {
        names = vec![name];
    }
    let find = |name: &str| {
        let file = find_named(loader, &folder, name);
        if file.is_none() {
            loader.warn(Error::at_line(path, *line, format!("the material file {} is missing", quote(name))));
        }
        file
    };
    names.into_iter().filter_map(find).collect()
}

fn read_library<'a>(loader: &mut Loader, path: &'a Path, definitions: &mut Vec<(String, Definition<'a>)>) {
    let text = match loader.text(path, limits::FILE_BYTES) {
        Ok(text) => text,
        Err(error) => return loader.warn(error),
    };
    let start = definitions.len();
    for statement in statements(&text) {
        if statement.keyword == "newmtl" {
            definitions.push((statement.rest.into_owned(), Definition::new(path)));
        } else if let Some((_, definition)) = definitions[start..].last_mut()
            && let Err(error) = definition.take(&statement)
        {
            loader.warn(Error::at_line(path, statement.line, format!("{error}; the line is ignored")));
        }
    }
}

/// A material, and what it does to the texture coordinates of its faces.
pub(super) struct Surface {
    pub material: Material,
    pub uv_scale: Vec2,
    pub uv_offset: Vec2,
}

impl Surface {
    /// White and lit, so that a texture that is added later keeps its colours.
    pub fn plain() -> Self {
        let material = Material { shading: Shading::Phong, ..Material::default() };
        Self { material, uv_scale: Vec2::ONE, uv_offset: Vec2::ZERO }
    }
}

/// The statements after one `newmtl`.
struct Definition<'a> {
    library: &'a Path,
    diffuse: Vec3,
    specular: Option<Vec3>,
    emitted: Vec3,
    shininess: Option<f32>,
    /// `d`, which wins over its complement, `Tr`.
    opacity: Option<f32>,
    transparency: Option<f32>,
    illumination: Option<f32>,
    diffuse_map: Option<Map>,
    opacity_map: Option<Map>,
}

/// A texture statement.
struct Map {
    name: String,
    line: usize,
    scale: Vec2,
    offset: Vec2,
    wrap: Wrap,
}

impl<'a> Definition<'a> {
    fn new(library: &'a Path) -> Self {
        Self {
            library,
            diffuse: Vec3::ONE,
            specular: None,
            emitted: Vec3::ZERO,
            shininess: None,
            opacity: None,
            transparency: None,
            illumination: None,
            diffuse_map: None,
            opacity_map: None,
        }
    }

    /// Takes in a statement. Those about effects that we do not draw are passed over.
    fn take(&mut self, statement: &Statement) -> Result<()> {
        let number = || statement.numbers(1).map(|([number], _)| Some(number as f32));
        let color = || {
            statement.numbers(1).map(|(rgb, count)| DVec3::from(if count < 3 { [rgb[0]; 3] } else { rgb }).as_vec3())
        };
        match &*statement.keyword {
            "kd" => self.diffuse = color()?,
            "ks" => self.specular = Some(color()?),
            "ke" => self.emitted = color()?,
            "ns" => self.shininess = number()?,
            "d" => self.opacity = number()?,
            "tr" => self.transparency = number()?,
            "illum" => self.illumination = number()?,
            "map_kd" => self.diffuse_map = Some(Map::parse(statement)?),
            "map_d" => self.opacity_map = Some(Map::parse(statement)?),
            _ => {}
        }
        Ok(())
    }

    /// `Kd`, unless it is black because the colour comes from elsewhere.
    fn base_color(&self) -> Vec3 {
        /// Exporters give up to this much `Ks` to ordinary paint.
        const PAINT: f32 = 0.5;

        match self.specular {
            _ if self.diffuse != Vec3::ZERO => self.diffuse,
            _ if self.diffuse_map.is_some() => Vec3::ONE,
            // A mirror, which with nothing to reflect would be a black hole in the picture.
            Some(tint) if tint.max_element() > PAINT => tint,
            _ => Vec3::ZERO,
        }
    }

    /// Opens the textures, which may lie beside the library or in the model's `folder`.
    fn surface(&self, loader: &mut Loader, folder: &Path) -> Surface {
        let mut surface = Surface::plain();
        let material = &mut surface.material;
        let mut open = |map: &Option<Map>| map.as_ref()?.open(loader, self.library, folder);
        material.texture = match (open(&self.diffuse_map), open(&self.opacity_map)) {
            (Some(color), Some(mask)) if Arc::ptr_eq(&color, &mask) => Some(color),
            (color, Some(mask)) => {
                let masked = loader.masked(color.as_ref(), &mask);
                masked.map_err(|error| loader.warn(Error::in_file(self.library, error))).ok().or(color)
            }
            (color, None) => color,
        };
        if let Some(map) = self.diffuse_map.as_ref().or(self.opacity_map.as_ref()) {
            material.sampler.wrap = [map.wrap; 2];
            (surface.uv_scale, surface.uv_offset) = (map.scale, map.offset);
        }

        let diffuse = self.base_color();
        // Some write `Tr 1` for opaque, and nobody means a whole material to be invisible.
        let opacity = self.opacity.or(self.transparency.map(|share| 1.0 - share)).filter(|&share| share > 0.0);
        material.color = (diffuse + self.emitted).extend(opacity.unwrap_or(1.0)).map(|channel| channel.clamp(0.0, 1.0));
        if material.color.w < 1.0 {
            material.alpha = AlphaMode::Blend;
        } else if material.texture.as_ref().is_some_and(|texture| texture.image().has_transparency()) {
            material.alpha = AlphaMode::Mask;
        }

        if self.emitted.max_element() > 0.0 && self.emitted.max_element() >= diffuse.max_element() {
            material.shading = Shading::Unlit;
        }
        if let Some(specular) = self.specular {
            // Like the other colours it is sRGB, but the highlight's strength is a share of light.
            material.specular = ColorSpace::Srgb.decode(specular.max_element().clamp(0.0, 1.0).into()) as f32;
        }
        match self.shininess {
            Some(exponent) if exponent >= 1.0 => material.shininess = (exponent + 0.5) as u32,
            Some(_) => material.specular = 0.0,
            None => {}
        }
        if self.illumination.is_some_and(|model| model < 2.0) {
            material.specular = 0.0;
        }
        surface
    }
}

impl Map {
    /// Reads options such as `-s 2 2` and then the file's name, which may hold spaces.
    fn parse(statement: &Statement) -> Result<Self> {
        let mut map = Self {
            name: String::new(),
            line: statement.line,
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
            wrap: Wrap::Repeat,
        };
        let mut rest = statement.rest.trim();
        loop {
            let (option, mut after) = first_word(rest);
            let mut numbers = |unstated: f32| {
                let [u, v, _] = [(); 3].map(|()| {
                    let (word, following) = first_word(after);
                    text::number(word).map_or(unstated, |number| {
                        after = following;
                        number as f32
                    })
                });
                vec2(u, v)
            };
            match option.to_lowercase().as_str() {
                "-s" => map.scale = numbers(1.0),
                "-o" => map.offset = numbers(0.0),
                "-t" | "-mm" | "-bm" | "-boost" | "-texres" => _ = numbers(0.0),
                "-clamp" => {
                    let (switch, following) = first_word(after);
                    map.wrap = if switch.eq_ignore_ascii_case("on") { Wrap::Clamp } else { Wrap::Repeat };
                    after = following;
                }
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => after = first_word(after).1,
                "" if map.name.is_empty() => return Err(Error::Invalid("the texture has no file name".into())),
                _ if !map.name.is_empty() => return Ok(map),
                _ => {
                    // Options may follow the name too.
                    let options = [" -s ", " -o ", " -clamp ", " -bm ", " -mm "];
                    let end = options.iter().filter_map(|option| rest.find(option)).min().unwrap_or(rest.len());
                    (map.name, after) = (rest[..end].trim_end().to_owned(), rest[end..].trim_start());
                }
            }
            rest = after;
        }
    }

    fn open(&self, loader: &mut Loader, library: &Path, folder: &Path) -> Option<Arc<Texture>> {
        let folders = [paths::folder(library), folder, &folder.join("textures")];
        let missing =
            || Error::at_line(library, self.line, format!("the texture {} is missing", text::quote(&self.name)));
        let texture =
            find_named(loader, &folders, &self.name).ok_or_else(missing).and_then(|path| loader.texture(&path));
        texture.map_err(|error| loader.warn(error)).ok()
    }
}

/// The file that a model names, in one of `folders`. A path from its author's machine counts by its last part.
fn find_named(loader: &mut Loader, folders: &[&Path], name: &str) -> Option<PathBuf> {
    let names = [name, without_comment(name)].map(|name| name.trim_matches('"'));
    let mut names = names.into_iter().chain(names.map(paths::last_part)).filter(|name| !name.is_empty());
    names.find_map(|name| folders.iter().find_map(|folder| loader.find(folder, name)))
}
