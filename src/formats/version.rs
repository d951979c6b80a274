//! The `version` that every stored format carries.

use crate::{Error, Result};

/// Refuses a file of a kind, such as a "scene", whose version is not one from 1 to `newest`.
pub(super) fn check(kind: &str, version: u32, newest: u32) -> Result<()> {
    let ours = env!("CARGO_PKG_VERSION");
    Err(Error::Invalid(match version {
        0 => "`version` needs a number from 1 up, but has `0`".to_owned(),
        _ if version <= newest => return Ok(()),
        _ => format!(
            "the {kind} has version {version}, but Baryscope {ours} reads only up to version {newest}; it needs a newer Baryscope"
        ),
    }))
}
