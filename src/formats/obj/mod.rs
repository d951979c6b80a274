//! Wavefront OBJ models and their MTL materials.
//!
//! The parser is our own because the usual crate, `tobj`, reports an error without its line.

mod assemble;
mod library;
mod material;
mod normals;
mod parse;
mod polygon;
mod statement;

use std::path::Path;

use super::loader::Loader;
use crate::Result;
use crate::scene::{Mesh, limits};

/// One mesh for each material, in order of first use but with the transparent ones last.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Vec<Mesh>> {
    let text = loader.text(path, limits::FILE_BYTES)?;
    let mut model = parse::parse(loader, path, &text)?;
    drop(text);
    normals::fill_in(&mut model);
    let surfaces = library::surfaces(loader, path, &model);
    assemble::meshes(path, &model, surfaces)
}
