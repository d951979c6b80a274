//! Model files, of whichever format.

use std::path::Path;

use super::loader::Loader;
use super::{obj, paths};
use crate::scene::Mesh;
use crate::{Error, Result};

/// Whether the extension is that of a model, even one that cannot be read.
pub(super) fn is_model(path: &Path) -> bool {
    ["obj", "gltf", "glb", "fbx", "stl", "ply", "dae", "3ds", "blend", "usdz"]
        .contains(&paths::extension(path).as_str())
}

/// The parts of a model, in drawing order.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Vec<Mesh>> {
    match paths::extension(path).as_str() {
        "obj" => obj::read(loader, path),
        _ => Err(Error::in_file(path, "this kind of file cannot be read as a model; export it as Wavefront .obj")),
    }
}
