//! From a file's bytes to its JSON, if it is of a version and has extensions that can be read.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::schema::{Document, Header};
use super::tidy::tidy;
use super::{Source, extensions};
use crate::formats::text::{self, quote};
use crate::formats::versioned_json;
use crate::scene::{limits, memory};
use crate::{Error, Result};

/// The document, and GLB's binary chunk. The content decides the form, not the extension.
pub(super) fn open(source: &mut Source, mut bytes: Vec<u8>) -> Result<(Document, Option<Vec<u8>>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") {
        let (json, binary) = chunks(&bytes)?;
        let json = bytes[json].to_vec();
        let binary = binary.map(|range| {
            bytes.truncate(range.end);
            bytes.drain(..range.start);
            bytes
        });
        (json, binary)
    } else {
        (bytes, None)
    };
    let json = text::decode(json)?.filter(|json| json.trim_start().starts_with('{'));
    let json = json.ok_or_else(|| Error::Invalid("this is neither JSON nor GLB, so it is not glTF".into()))?;
    /// An empty node is three bytes of text. Buffers that are written out have no braces, and cost their length.
    const OBJECT_BYTES: usize = 400;
    let objects = json.bytes().filter(|&byte| byte == b'{').count().min(8 * limits::NODES);
    memory::check_room("reading the model", 2 * json.len() + objects * OBJECT_BYTES)?;
    let (path, mut json) = (source.path, json.into_bytes());
    let repeated = tidy(&mut json);
    let json = String::from_utf8(json).map_err(|_| Error::Invalid("a key of the JSON is damaged".into()))?;
    if let Some(key) = repeated {
        let message =
            format!("the key {} is repeated, and all but its last value is left out", quote(&json[key.clone()]));
        source.loader.warn(Error::at_line(path, text::line_at(&json, key.start), message));
    }

    // Another version has other keys, so this comes first.
    check(&parse(path, &json)?)?;
    Ok((parse(path, &json)?, binary))
}

/// Where the JSON and the binary chunk lie.
fn chunks(bytes: &[u8]) -> Result<(Range<usize>, Option<Range<usize>>)> {
    let cut_short = |needed: usize| {
        Error::Invalid(format!("the file is cut short: it has {} bytes, but needs {needed}", bytes.len()))
    };
    let word = |at: usize| match bytes.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&word) => Ok(u32::from_le_bytes(word) as usize),
        None => Err(cut_short(at + 4)),
    };
    let (version, length) = (word(4)?, word(8)?);
    if version != 2 {
        return Err(Error::Invalid(format!("this is GLB version {version}, but only version 2 can be read")));
    } else if length > bytes.len() {
        return Err(cut_short(length));
    }
    let chunk = |at: usize, kind: &[u8; 4]| {
        let end = word(at)?.saturating_add(at + 8);
        let has_kind = bytes.get(at + 4..end).ok_or_else(|| cut_short(end))?.starts_with(kind);
        Ok(has_kind.then_some(at + 8..end))
    };
    let json: Option<Range<usize>> = chunk(12, b"JSON")?;
    let json = json.ok_or_else(|| Error::Invalid("the first chunk of a GLB file must be its JSON".into()))?;
    let binary = if json.end + 8 <= length { chunk(json.end, b"BIN\0")? } else { None };
    Ok((json, binary))
}

fn parse<T: DeserializeOwned>(path: &Path, json: &str) -> Result<T> {
    /// The parser quotes a misplaced string whole, and that may be a buffer.
    const LONGEST: usize = 200;

    serde_json::from_str(json).map_err(|error| {
        let cause = if error.is_eof() { "the JSON is cut short".into() } else { versioned_json::cause(&error) };
        Error::at_line(path, error.line(), format!("column {}: {cause:.LONGEST$}", error.column()))
    })
}

fn check(Header { asset, extensions_required }: &Header) -> Result<()> {
    Err(Error::Invalid(match (asset.version.as_deref(), asset.min_version.as_deref()) {
        (None, ..) => "there is no `asset.version`, so this is not glTF".into(),
        (Some(version), ..) if version.split('.').next() != Some("2") => {
            format!("this is glTF version {}, but only version 2 can be read", quote(version))
        }
        (_, Some(least)) if least != "2.0" => {
            format!("the model needs glTF version {}, but only 2.0 can be read", quote(least))
        }
        _ => return extensions::check(extensions_required),
    }))
}
