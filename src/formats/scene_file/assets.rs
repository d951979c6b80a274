//! What the names of textures, shaders and models in a scene file mean.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::Result;
use crate::formats::loader::Loader;
use crate::formats::{Model, built_in, model_file, paths, spelling};
use crate::scene::{Origin, Texture};
use crate::shader::Shader;

/// Opens what one scene file names: a file relative to it, or else something built in.
pub(super) struct Assets<'a> {
    loader: &'a mut Loader,
    /// Where the scene file lies. A gallery scene lies nowhere, and sees no files.
    folder: Option<&'a Path>,
    /// By the file's place, however a name spells it, or by the name of what is built in.
    models: HashMap<PathBuf, Rc<Model>>,
    named: HashMap<String, Rc<Model>>,
    /// Textures with their own mip levels, by the address of each level, after what keeps the first from being reused.
    mipmapped: HashMap<Vec<*const Texture>, [Arc<Texture>; 2]>,
}

impl<'a> Assets<'a> {
    pub fn new(loader: &'a mut Loader, folder: Option<&'a Path>) -> Self {
        Self { loader, folder, models: HashMap::new(), named: HashMap::new(), mipmapped: HashMap::new() }
    }

    fn find(&mut self, name: &str) -> Option<PathBuf> {
        self.loader.find(self.folder?, name)
    }

    pub fn texture(&mut self, name: &str) -> Result<Arc<Texture>> {
        if let Some(texture) = self.loader.embedded_texture(name) {
            return texture;
        }
        match self.find(name) {
            Some(path) => self.loader.texture(&path),
            None => built_in::texture(name)
                .ok_or_else(|| spelling::missing(self.folder, name, "built-in textures", built_in::texture_names())),
        }
    }

    pub fn shader(&mut self, name: &str) -> Result<Arc<Shader>> {
        match self.find(name) {
            Some(path) => self.loader.shader(&path),
            None => built_in::shader(name)
                .ok_or_else(|| spelling::missing(self.folder, name, "built-in shaders", built_in::shader_names())),
        }
    }

    /// A texture with other mip levels, which is made once however many meshes have it.
    pub fn with_mips(&mut self, first: &Arc<Texture>, rest: Vec<Arc<Texture>>) -> Result<Arc<Texture>> {
        let [_, made] = match self.mipmapped.entry([first].into_iter().chain(&rest).map(Arc::as_ptr).collect()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert([Arc::clone(first), first.with_mips(rest)?.into()]),
        };
        Ok(Arc::clone(made))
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
            (None, Some(path)) => model_file::read(self.loader, &path)?.into(),
            (None, None) => {
                let missing = || spelling::missing(self.folder, name, "built-in models", built_in::model_names());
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
}
