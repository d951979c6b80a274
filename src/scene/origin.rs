//! Where a texture or a mesh came from.

use std::path::PathBuf;

/// A place that a saved scene can refer to, instead of holding a copy.
///
/// It is a hint: the data or the file may have changed since, so the writer compares the two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// A file, by its absolute path.
    File(PathBuf),
    /// Something that the library makes itself.
    BuiltIn(&'static str),
}
