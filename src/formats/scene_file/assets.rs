//! What the names of textures, models and other scenes in a scene file mean.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::formats::loader::Loader;
use crate::formats::model::Model;
use crate::formats::{built_in, model, open, paths, spelling, text};
use crate::scene::{Origin, Scene, Texture, limits};
use crate::{Error, Result};

/// Opens what one scene file names: a file relative to it, or else something built in.
pub(super) struct Assets<'a> {
    loader: &'a mut Loader,
    /// Where the scene file lies. A gallery scene lies nowhere, and sees no files.
    folder: Option<&'a Path>,
    /// By the file's place, however a name spells it, or by the name of what is built in.
    models: HashMap<PathBuf, Rc<Model>>,
    named: HashMap<String, Rc<Model>>,
}

impl<'a> Assets<'a> {
    pub fn new(loader: &'a mut Loader, folder: Option<&'a Path>) -> Self {
        Self { loader, folder, models: HashMap::new(), named: HashMap::new() }
    }

    fn find(&mut self, name: &str) -> Option<PathBuf> {
        self.loader.find(self.folder?, name)
    }

    pub fn texture(&mut self, name: &str) -> Result<Arc<Texture>> {
        match self.find(name) {
            Some(path) => self.loader.texture(&path),
            None => built_in::texture(name)
                .ok_or_else(|| self.missing(name, "built-in textures", built_in::texture_names())),
        }
    }

    /// A model, which is read once however often it is named.
    pub fn model(&mut self, name: &str) -> Result<Rc<Model>> {
        if let Some(model) = self.named.get(name) {
            return Ok(Rc::clone(model));
        }
        let path = self.find(name);
        // A link is not followed, since its materials are looked for beside it.
        let place = |path: &PathBuf| paths::absolute(paths::folder(path)).join(path.file_name().unwrap_or_default());
        let place = path.as_ref().map_or_else(|| name.into(), place);
        let model = match (self.models.get(&place), path) {
            (Some(model), _) => Rc::clone(model),
            (None, Some(path)) => model::read(self.loader, &path)?.into(),
            (None, None) => {
                let missing = || self.missing(name, "built-in models", built_in::model_names());
                Model::from(built_in::model(name).ok_or_else(missing)??).into()
            }
        };
        self.models.insert(place, Rc::clone(&model));
        self.named.insert(name.to_owned(), Rc::clone(&model));
        Ok(model)
    }

    /// Whether a model that has been opened has this clip.
    pub fn has_clip(&self, name: &str) -> bool {
        let bindings = self.models.values().filter_map(|model| model.parts.first()?.binding.as_ref());
        bindings.flat_map(|binding| &binding.rig.animations).any(|animation| animation.name == name)
    }

    /// The name by which the scene file would refer to a file or to something built in.
    pub fn name_of(&self, origin: &Origin) -> Option<String> {
        match origin {
            Origin::File(path) => paths::name_from(self.folder?, path),
            Origin::BuiltIn(name) => Some((*name).to_owned()),
        }
    }

    /// The scene that this one starts from.
    pub fn base(&mut self, name: &str) -> Result<Scene> {
        if self.loader.base_depth == limits::BASE_DEPTH {
            let limit = limits::BASE_DEPTH;
            return Err(Error::Invalid(format!("`base` leads round in a circle, or through over {limit} scenes")));
        }
        self.loader.base_depth += 1;
        let scene = match (self.find(name), built_in::scene_text(name)) {
            (Some(path), _) => open::read(self.loader, &path),
            (None, Some(text)) => super::read(self.loader, Path::new(name), None, text),
            (None, None) => Err(self.missing(name, "gallery's scenes", built_in::gallery())),
        };
        self.loader.base_depth -= 1;
        scene
    }

    fn missing(&self, name: &str, what: &str, known: impl Iterator<Item = &'static str>) -> Error {
        let path = paths::join(self.folder.unwrap_or(Path::new("")), name);
        let hint = spelling::hint(&paths::stem(&path), what, known);
        Error::Invalid(format!("there is no file {}; {hint}", text::quote(&path.to_string_lossy())))
    }
}
