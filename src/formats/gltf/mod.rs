//! glTF 2.0 models, as JSON or as GLB.
//!
//! The reader is our own because the usual crate, `gltf`, panics on some damaged files.

mod accessor;
mod animation;
mod budget;
mod camera;
mod container;
mod material;
mod parts;
mod primitive;
mod schema;
mod tree;
mod uri;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use self::accessor::Data;
use self::budget::Budget;
use self::tree::Tree;
use super::loader::Loader;
use super::model::Model;
use super::{paths, text};
use crate::curve::Skeleton;
use crate::scene::{Origin, Rig, limits};
use crate::{Error, Result};

pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Model> {
    let bytes = loader.bytes(path, limits::FILE_BYTES)?;
    model(&mut Source { loader, path }, bytes).map_err(|error| match error {
        Error::Invalid(message) => Error::in_file(path, message),
        placed => placed,
    })
}

fn model(source: &mut Source, bytes: Vec<u8>) -> Result<Model> {
    let file_bytes = bytes.len();
    let (document, binary) = container::open(source.path, bytes)?;
    let data = Data::new(source, &document, binary, file_bytes)?;
    let tree = Tree::new(&document)?;
    let animations = animation::read(&data, &tree)?;
    let rig = Arc::new(Rig {
        skeleton: Skeleton::new(tree.parents.clone())?,
        nodes: tree.nodes(&document, &animations)?,
        animations,
        origin: Origin::File(paths::absolute(source.path)),
    });
    let parts = parts::read(source, &data, &tree, &rig)?;
    let cameras = camera::read(source, &document, &tree, &rig, &parts);
    Ok(Model { parts, cameras })
}

/// The file that is being read.
struct Source<'a> {
    loader: &'a mut Loader,
    path: &'a Path,
}

impl Source<'_> {
    fn warn(&mut self, fault: impl ToString) {
        self.loader.warn(Error::in_file(self.path, fault));
    }
}

/// The entry of one of the file's lists that an index refers to.
fn entry<'a, T>(list: &'a [T], kind: &str, index: usize) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        Error::Invalid(format!("{kind} {index} is wanted, but there are {} (they count from 0)", list.len()))
    })
}

/// An entry as messages name it: ``node 3 (`Hip`)``.
fn label(kind: &str, index: usize, name: &Option<String>) -> String {
    match name.as_deref() {
        None | Some("") => format!("{kind} {index}"),
        Some(name) => format!("{kind} {index} ({})", text::quote(name)),
    }
}

/// Puts the place of a fault before its cause.
fn within(place: impl Display, cause: impl Display) -> Error {
    Error::Invalid(format!("{place}: {cause}"))
}
