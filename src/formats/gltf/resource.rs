//! What the URI of a buffer or an image stands for.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::Source;
use crate::formats::paths;
use crate::formats::text::quote;
use crate::{Error, Result};

pub(super) enum Resource {
    Bytes(Vec<u8>),
    File(PathBuf),
}

/// What a buffer's or an image's URI refers to. Nothing is ever fetched.
pub(super) fn resolve_uri(source: &mut Source, uri: &str) -> Result<Resource> {
    let scheme = scheme(uri);
    if scheme.is_some_and(|scheme| scheme.eq_ignore_ascii_case("data")) {
        return data_uri(uri).map(Resource::Bytes);
    }
    let name = percent_decode_str(uri).decode_utf8_lossy();
    if scheme.is_some() || matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]) {
        let advice = "put the file beside the model, and name it by a relative path";
        return Err(Error::Invalid(format!("{} is an address, and nothing is fetched; {advice}", quote(uri))));
    }
    // Some exporters encode nothing, and some write a path from their own machine.
    let mut names = [&*name, uri, paths::last_part(&name)].into_iter();
    let found = names.find_map(|name| source.loader.find(paths::folder(source.path), name));
    found.map(Resource::File).ok_or_else(|| Error::Invalid(format!("the file {} is missing", quote(&name))))
}

/// One letter before a colon is a drive.
fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_word = scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    (is_word && scheme.len() > 1).then_some(scheme)
}

fn data_uri(uri: &str) -> Result<Vec<u8>> {
    let (kind, content) = uri.split_once(',').ok_or_else(|| Error::Invalid("its `data:` has no comma".into()))?;
    let mut content: Vec<u8> = percent_decode_str(content).collect();
    if !kind.to_ascii_lowercase().ends_with(";base64") {
        return Ok(content);
    }
    content.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
    STANDARD_NO_PAD.decode(content).map_err(|_| Error::Invalid("its `data:` is not valid base64".into()))
}
