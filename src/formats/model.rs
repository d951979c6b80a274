//! Model files, of whichever format.

use std::path::Path;

use super::loader::Loader;
use super::{bvh, gltf, obj, paths};
use crate::scene::{Camera, CameraMotion, Mesh};
use crate::{Error, Result};

/// What a model file holds.
pub(super) struct Model {
    /// In drawing order. A node's transform is in a part's binding, never in the part's own, which must have an inverse.
    pub parts: Vec<Mesh>,
    /// Each with the node that carries it.
    pub cameras: Vec<(Camera, CameraMotion)>,
}

impl From<Vec<Mesh>> for Model {
    fn from(parts: Vec<Mesh>) -> Self {
        Self { parts, cameras: Vec::new() }
    }
}

/// Whether the extension is that of a model, even one that cannot be read.
pub(super) fn is_model(path: &Path) -> bool {
    ["obj", "gltf", "glb", "bvh", "fbx", "stl", "ply", "dae", "3ds", "blend", "usdz"]
        .contains(&paths::extension(path).as_str())
}

pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Model> {
    match paths::extension(path).as_str() {
        "obj" => obj::read(loader, path).map(Model::from),
        "gltf" | "glb" => gltf::read(loader, path),
        "bvh" => bvh::read(loader, path),
        _ => Err(Error::in_file(path, "this kind of file cannot be read as a model; export it as .glb or .obj")),
    }
}
