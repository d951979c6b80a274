//! What a build without the decoders says.

use super::types::{DracoMesh, Meshopt};
use crate::scene::Image;
use crate::{Error, Result};

fn absent(what: &str) -> Error {
    Error::Invalid(format!("{what} cannot be read by a build without the feature `decoders`"))
}

pub(in crate::formats) fn draco(_: &[u8], _: usize) -> Result<DracoMesh> {
    Err(absent("Draco's compression"))
}

pub(in crate::formats) fn meshopt(_: &[u8], Meshopt { mode, filter, .. }: &Meshopt) -> Result<Vec<u8>> {
    Err(absent(&format!("meshopt's compression ({mode}, filter {})", filter.as_deref().unwrap_or("NONE"))))
}

pub(in crate::formats) fn ktx2(_: &[u8]) -> Result<Image> {
    Err(absent("a KTX2 image"))
}
