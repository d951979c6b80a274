//! glTF 2.0 models, as JSON or as GLB.
//!
//! The reader is our own because the usual crate, `gltf`, panics on some damaged files.

mod accessor;
mod animation;
mod buffers;
mod container;
mod extensions;
mod material;
mod parts;
mod primitive;
mod resource;
mod schema;
mod tidy;
mod tree;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use self::accessor::Data;
use self::buffers::Buffers;
use self::tree::Tree;
use super::loader::Loader;
use super::{Model, paths, text};
use crate::curve::Skeleton;
use crate::scene::{Origin, Rig, limits};
use crate::{Error, Result};

pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Model> {
    let bytes = loader.bytes(path, limits::FILE_BYTES)?;
    model(&mut Source { loader, path }, bytes).map_err(|error| error.placed_in(path))
}

fn model(source: &mut Source, bytes: Vec<u8>) -> Result<Model> {
    let file_bytes = bytes.len();
    let (mut document, binary) = container::open(source, bytes)?;
    let buffers = Buffers::new(source, &mut document, binary, file_bytes)?;
    let data = Data::new(&document, buffers);
    extensions::warn_of_unread(source, &document);
    let mut tree = Tree::new(&document)?;
    let animations = animation::read(source, &data, &tree)?;
    let mut nodes = tree.nodes(&document, &animations)?;
    tree.add_copies(source, &data, &mut nodes)?;
    let (skeleton, origin) = (Skeleton::new(tree.parents.clone())?, Origin::File(paths::absolute(source.path)));
    let rig = Arc::new(Rig { skeleton, nodes, animations, origin });
    let parts = parts::read(source, &data, &tree, &rig)?;
    let cameras = tree::cameras(source, &document, &tree, &rig, &parts);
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

/// The same, in a list whose entries may be flawed.
fn part<'a, T>(list: &'a [schema::Part<T>], kind: &str, index: usize) -> Result<&'a T> {
    entry(list, kind, index)?.get().map_err(|error| within(format!("{kind} {index}"), error))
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

/// How much of any one thing a model of so many bytes may unpack to.
fn unpacking_limit(stored: usize) -> usize {
    stored.saturating_mul(limits::UNPACKED_PER_BYTE).max(limits::UNPACKED_FREELY)
}

/// Adds up what a model asks for, before any of it is unpacked.
///
/// One accessor or mesh can be used any number of times, so a file's size bounds nothing.
struct Budget {
    spent: usize,
    limit: usize,
    what: &'static str,
}

impl Budget {
    pub fn new(limit: usize, what: &'static str) -> Self {
        Self { spent: 0, limit, what }
    }

    pub fn spend(&mut self, amount: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(amount);
        if self.spent <= self.limit {
            return Ok(());
        }
        Err(Error::Invalid(format!("the model has more {} than the limit of {}", self.what, self.limit)))
    }

    /// What was spent, unless that is out of all proportion to the `stored` bytes of the model's files.
    pub fn unpacked_from(&self, stored: usize) -> Result<usize> {
        let Self { spent, what, .. } = *self;
        let limit = unpacking_limit(stored);
        if spent <= limit {
            return Ok(spent);
        }
        Err(Error::Invalid(format!(
            "the model unpacks to {spent} {what}, but the limit for its {stored} bytes is {limit}"
        )))
    }
}
