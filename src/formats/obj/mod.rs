//! Wavefront OBJ models and their MTL materials.
//!
//! The parser is our own because the usual crate, `tobj`, reports an error without its line.

mod assemble;
mod library;
mod material;
mod normals;
mod parse;
mod polygon;
mod size;
mod statement;

use std::path::Path;

use super::loader::Loader;
use super::{file, read_text};
use crate::scene::{Mesh, limits};
use crate::{Error, Result};

/// One mesh for each material, in order of first use but with the transparent ones last.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Vec<Mesh>> {
    let in_file = |error| Error::in_file(path, error);
    loader.note(path);
    // The file is counted before memory is taken for it, and its text again, since that may be UTF-16.
    size::check(file::open(path, limits::FILE_BYTES)?).map_err(in_file)?;
    let text = read_text(path, limits::FILE_BYTES)?;
    size::check(text.as_bytes()).map_err(in_file)?;
    let mut model = parse::parse(loader, path, &text)?;
    drop(text);
    normals::fill_in(&mut model);
    let surfaces = library::surfaces(loader, path, &model);
    assemble::meshes(path, &model, surfaces)
}
