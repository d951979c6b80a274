//! What is remembered while a scene and the files that it names are read.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::image::decode_image;
use super::{file, paths, read_image, read_text};
use crate::scene::{Image, Origin, Texture, limits, memory};
use crate::shader::{self, Language, Shader};
use crate::{Error, Result};

/// Reads files, and keeps the warnings and the list of paths that come of it.
#[derive(Default)]
pub(crate) struct Loader {
    pub warnings: Vec<String>,
    /// Every path that was read or looked for, once each.
    pub files: Vec<PathBuf>,
    /// How many `base` keys lead to the file that is being read.
    pub base_depth: usize,
    /// The names and bytes of the files beside a scene that is part of the program.
    pub embedded: Vec<(&'static str, &'static [u8])>,
    noted: HashSet<PathBuf>,
    textures: HashMap<PathBuf, Arc<Texture>>,
    shaders: HashMap<PathBuf, Arc<Shader>>,
    masked: HashMap<(Option<*const Texture>, *const Texture), Arc<Texture>>,
    /// In all of `textures` and `masked`.
    texels: usize,
}

impl Loader {
    /// Records a fault that does not stop the reading.
    pub fn warn(&mut self, fault: Error) {
        /// A broken file can have a fault on every line; more than this would bury the first.
        const MOST: usize = 50;

        let fault = fault.to_string();
        if self.warnings.len() < MOST && !self.warnings.contains(&fault) {
            self.warnings.push(fault);
        } else if self.warnings.len() == MOST {
            self.warnings.push("further warnings are left out".to_owned());
        }
    }

    /// Counts a file among those that the scene depends on.
    pub fn note(&mut self, path: &Path) {
        if self.noted.insert(path.to_owned()) {
            self.files.push(path.to_owned());
        }
    }

    /// The file that `name` means in `folder`, whatever its slashes, letter case and encoding.
    pub fn find(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        let path = paths::join(folder, name);
        let found = paths::find_loosely(&path);
        self.note(found.as_ref().unwrap_or(&path));
        found
    }

    /// The bytes of a file that has at most `limit`.
    pub fn bytes(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        self.note(path);
        file::read(path, limit)
    }

    /// The text of a file of at most `limit` bytes.
    pub fn text(&mut self, path: &Path, limit: u64) -> Result<String> {
        self.note(path);
        read_text(path, limit)
    }

    /// An image file as a texture, which is shared by all that name it.
    pub fn texture(&mut self, path: &Path) -> Result<Arc<Texture>> {
        self.note(path);
        let absolute = paths::absolute(path);
        if let Some(texture) = self.textures.get(&absolute) {
            return Ok(Arc::clone(texture));
        }
        let in_file = |error| Error::in_file(path, error);
        // Once the limit is passed, nothing more is decoded.
        self.count_texels(0).map_err(in_file)?;
        let mut texture = Texture::new(read_image(path)?);
        self.count_texels(texture.image().pixels().len()).map_err(in_file)?;
        texture.origin = Some(Origin::File(absolute.clone()));
        Ok(Arc::clone(self.textures.entry(absolute).or_insert(Arc::new(texture))))
    }

    /// The same for one of the `embedded` files, if there is one of that name.
    pub fn embedded_texture(&mut self, name: &str) -> Option<Result<Arc<Texture>>> {
        let (_, bytes) = self.embedded.iter().find(|file| file.0 == name)?;
        let texture = decode_image(bytes).map(Texture::new);
        Some(texture.map(|texture| Arc::clone(self.textures.entry(name.into()).or_insert(Arc::new(texture)))))
    }

    /// A shader file, which is shared by all that name it. It is WGSL unless its name ends in `.glsl`.
    pub fn shader(&mut self, path: &Path) -> Result<Arc<Shader>> {
        let absolute = paths::absolute(path);
        if let Some(shader) = self.shaders.get(&absolute) {
            return Ok(Arc::clone(shader));
        }
        // UTF-16 takes twice the bytes.
        let text = self.text(path, 2 * shader::MOST_BYTES as u64)?;
        let mut shader = Shader::new(path, &text, Language::of(path).unwrap_or_default())?;
        shader.file = Some(absolute.clone());
        Ok(Arc::clone(self.shaders.entry(absolute).or_insert(Arc::new(shader))))
    }

    /// Two of this loader's textures as one, which is shared by all that ask for the pair.
    pub fn masked(&mut self, color: Option<&Arc<Texture>>, mask: &Arc<Texture>) -> Result<Arc<Texture>> {
        let pair = (color.map(Arc::as_ptr), Arc::as_ptr(mask));
        if !self.masked.contains_key(&pair) {
            let texels = color.unwrap_or(mask).image().pixels();
            self.count_texels(texels.len())?;
            memory::check_room("masking a texture", 2 * size_of_val(texels))?;
            self.masked.insert(pair, Arc::new(Texture::new(masked(color.map(|it| it.image()), mask.image()))));
        }
        Ok(Arc::clone(&self.masked[&pair]))
    }

    fn count_texels(&mut self, more: usize) -> Result<()> {
        self.texels += more;
        if self.texels > limits::TEXELS {
            return Err(Error::Invalid(format!("the textures pass the limit of {} texels in all", limits::TEXELS)));
        }
        Ok(())
    }
}

/// `color`, or white, with alpha from `mask`: its own alpha if it has any, and else its brightness.
fn masked(color: Option<&Image>, mask: &Image) -> Image {
    let channel = if mask.has_transparency() { 3 } else { 1 };
    let mut image = color.unwrap_or(mask).clone();
    let [width, height] = image.size();
    for (index, texel) in (0..).zip(image.pixels_mut()) {
        let [r, g, b, _] = if color.is_some() { *texel } else { [u8::MAX; 4] };
        let (x, y) = (index % width * mask.width() / width, index / width * mask.height() / height);
        *texel = [r, g, b, mask.pixel(x, y)[channel]];
    }
    image
}
