//! What our JSON files share: a `version`, exact numbers, and errors that give the line.

use std::path::Path;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::check_version;
use crate::scene::{limits, memory};
use crate::{Error, Result};

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

/// Parses a file of a kind, such as a "keys file", whose version is at most `newest`.
pub(crate) fn parse<T: DeserializeOwned>(path: &Path, text: &str, kind: &str, newest: u32) -> Result<T> {
    let refusal = |error: serde_json::Error| {
        Error::at_line(path, error.line().max(1), format!("this is not a {kind}: {}", cause(&error)))
    };
    check_size(text).map_err(|error| Error::in_file(path, error))?;
    // A newer version may have keys that are unknown here, so it is looked at first.
    let Versioned { version } = serde_json::from_str(text).map_err(refusal)?;
    check_version(kind, version, newest).map_err(|error| Error::in_file(path, error))?;
    serde_json::from_str(text).map_err(refusal)
}

/// What is wrong, without the place that serde adds.
pub(super) fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    cause.replace("usize", "a whole number").replace("u32", "a whole number")
}

/// Refuses too many keys or points before any is parsed.
fn check_size(text: &str) -> Result<()> {
    /// A key as it is read, and again with its span's cubic.
    const OBJECT_BYTES: usize = 200;

    match text.bytes().filter(|&byte| byte == b'{').count().saturating_sub(1) {
        objects if objects <= limits::KEYS => memory::check_room("reading the file", objects * OBJECT_BYTES),
        _ => Err(Error::Invalid(format!("there are more keys and channels than the limit of {}", limits::KEYS))),
    }
}

/// A number to its last bit. serde_json's own reading can be one off, which would carry a fit past its tolerance.
pub(crate) struct Exact(pub f64);

impl Exact {
    pub fn parse<E: de::Error>(raw: &str) -> std::result::Result<Self, E> {
        super::text::number(raw).map(Self).map_err(E::custom)
    }
}

impl<'a> Deserialize<'a> for Exact {
    fn deserialize<D: Deserializer<'a>>(input: D) -> std::result::Result<Self, D::Error> {
        Self::parse(<&RawValue>::deserialize(input)?.get())
    }
}
