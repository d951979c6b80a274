//! A table's text, from a file or from standard input.

use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::formats::{paths, read_text, text};
use crate::{Error, Result};

const NAME: &str = "standard input";

/// What messages call it, and the text.
pub(super) fn read(path: &Path, limit: u64) -> Result<(&Path, String)> {
    static IS_READ: AtomicBool = AtomicBool::new(false);
    if !paths::is_standard_stream(path) {
        return Ok((path, read_text(path, limit)?));
    } else if IS_READ.swap(true, Ordering::Relaxed) {
        return Err(Error::Invalid(format!("only one table can be read from {NAME}")));
    }
    let mut bytes = Vec::new();
    std::io::stdin().take(limit + 1).read_to_end(&mut bytes).map_err(|error| Error::in_file(NAME, error))?;
    if bytes.len() as u64 > limit {
        return Err(Error::in_file(NAME, format!("there is more than the limit of {} MiB", limit >> 20)));
    }
    let text = text::decode(bytes).map_err(|error| Error::in_file(NAME, error))?;
    let text = text.ok_or_else(|| Error::in_file(NAME, "this is not text in UTF-8, UTF-16 or a code page"))?;
    Ok((Path::new(NAME), text))
}
