//! What is remembered while a scene and the files that it names are read.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{file, paths, read_image, text};
use crate::scene::{Origin, Texture, limits};
use crate::{Error, Result};

/// Reads files, and keeps the warnings and the list of paths that come of it.
#[derive(Default)]
pub(super) struct Loader {
    pub warnings: Vec<String>,
    /// Every path that was read or looked for, once each.
    pub files: Vec<PathBuf>,
    /// How many `base` keys lead to the file that is being read.
    pub base_depth: usize,
    noted: HashSet<PathBuf>,
    textures: HashMap<PathBuf, Arc<Texture>>,
    /// In all of `textures`.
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

    fn note(&mut self, path: &Path) {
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
        text::read(path, limit)
    }

    /// An image file as a texture, which is shared by all that name it.
    pub fn texture(&mut self, path: &Path) -> Result<Arc<Texture>> {
        self.note(path);
        let absolute = paths::absolute(path);
        if let Some(texture) = self.textures.get(&absolute) {
            return Ok(Arc::clone(texture));
        }
        let too_many =
            || Error::in_file(path, format!("the textures pass the limit of {} texels in all", limits::TEXELS));
        if self.texels >= limits::TEXELS {
            return Err(too_many());
        }
        let mut texture = Texture::new(read_image(path)?);
        self.texels += texture.image().pixels().len();
        if self.texels > limits::TEXELS {
            return Err(too_many());
        }
        texture.origin = Some(Origin::File(absolute.clone()));
        Ok(Arc::clone(self.textures.entry(absolute).or_insert(Arc::new(texture))))
    }
}
