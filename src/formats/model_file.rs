//! Which reader a model file gets.

use std::path::Path;

use super::loader::Loader;
use super::{Model, bvh, gltf, obj, paths, ply, stl};
use crate::{Error, Result};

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
        "ply" => ply::read(loader, path).map(Model::from),
        "stl" => stl::read(loader, path).map(|mesh| vec![mesh].into()),
        _ => Err(Error::in_file(path, "this kind of file cannot be read as a model; export it as .glb or .obj")),
    }
}
