//! The one place where bytes become text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::code_page;
use crate::scene::memory;
use crate::{Error, Result};

/// Text with `\n` for every kind of line end, or `None` if the bytes are not text. Fails only for want of memory.
///
/// UTF-8 and UTF-16 are recognised with or without a byte-order mark. For anything else the code page is guessed.
pub(in crate::formats) fn decode(mut bytes: Vec<u8>) -> Result<Option<String>> {
    let convert = |encoding: &'static Encoding, bytes: &[u8]| {
        let most = encoding.new_decoder().max_utf8_buffer_length(bytes.len());
        memory::check_room("decoding the text", most.unwrap_or(usize::MAX))?;
        Ok::<_, Error>(encoding.decode_with_bom_removal(bytes).0.into_owned().into_bytes())
    };
    match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => bytes = convert(encoding, &bytes)?,
        None if str::from_utf8(&bytes).is_err() => bytes = convert(code_page::guess(&bytes), &bytes)?,
        None => {}
    }
    // Some programs pad the end with zeros, or mark it with Ctrl-Z.
    bytes.truncate(bytes.iter().rposition(|byte| !b"\0\x1a".contains(byte)).map_or(0, |last| last + 1));
    unify_line_ends(&mut bytes);
    Ok(String::from_utf8(bytes).ok().filter(|text| !text.contains('\0')))
}

/// Turns `\r\n` and a lone `\r` into `\n`, in place.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    let (mut kept, mut next) = (0, 0);
    while let Some(length) = memchr::memchr(b'\r', &bytes[next..]) {
        bytes.copy_within(next..next + length, kept);
        bytes[kept + length] = b'\n';
        next += length + 1;
        kept += length + usize::from(bytes.get(next) != Some(&b'\n'));
    }
    bytes.drain(kept..next);
}

/// Recognises UTF-16 by the zero byte beside each ASCII character.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.as_chunks::<2>().0.iter().take(512);
    let mostly_zero = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count() * 2 > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
