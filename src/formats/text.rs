//! Text as people save it: the one place where bytes become text, and the words and numbers in it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

use crate::scene::memory;
use crate::{Error, Result};

/// Text with `\n` for every kind of line end, or `None` if the bytes are not text. Fails only for want of memory.
///
/// UTF-8 and UTF-16 are recognised with or without a byte-order mark. For anything else the code page is guessed.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Option<String>> {
    let convert = |encoding: &'static Encoding, bytes: &[u8]| {
        let most = encoding.new_decoder().max_utf8_buffer_length(bytes.len());
        memory::check_room("decoding the text", most.unwrap_or(usize::MAX))?;
        Ok::<_, Error>(encoding.decode_with_bom_removal(bytes).0.into_owned().into_bytes())
    };
    match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => bytes = convert(encoding, &bytes)?,
        None if str::from_utf8(&bytes).is_err() => bytes = convert(guess_code_page(&bytes), &bytes)?,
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

/// The code page that makes the most sense of bytes that are not UTF-8.
fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    /// Pages of words; more would not change the answer.
    const EVIDENCE: usize = 1 << 14;

    let lines = bytes.split_inclusive(|byte| b"\n\r".contains(byte)).filter(|line| !line.is_ascii());
    let evidence: Vec<u8> = lines.flatten().copied().take(EVIDENCE).collect();
    // Units, as in `25°C` or `m²`, are no words, and a lone one would pass for half of an East Asian character.
    let mut runs = evidence.split(u8::is_ascii).filter(|run| !run.is_empty());
    if runs.all(|run| matches!(run, [0xa0..=0xa3 | 0xa9 | 0xb0..=0xb2 | 0xb5 | 0xba])) {
        return encoding_rs::WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&evidence, evidence.len() < EVIDENCE);
    detector.guess(None, Utf8Detection::Deny)
}

/// Keys for a name, of which two names share one if they are the same but for how they were saved.
///
/// The first ignores letter case, and whether an accent is a character of its own, as it is on macOS. The rest are its
/// bytes in each encoding that has them all: a few words are too few for [`guess_code_page`] to be sure, so a name
/// that it has misread must still be found.
pub(super) fn spellings(name: &str) -> impl Iterator<Item = Vec<u8>> {
    use encoding_rs::*;

    #[rustfmt::skip]
    static ENCODINGS: [&Encoding; 26] = [
        UTF_8, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
        WINDOWS_1257, WINDOWS_1258, WINDOWS_874, SHIFT_JIS, EUC_JP, EUC_KR, GBK, BIG5, KOI8_U, IBM866, MACINTOSH,
        ISO_8859_2, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, ISO_8859_13,
    ];

    let composed: String = name.nfc().collect();
    let small = composed.to_lowercase();
    let mut forms = if name.is_ascii() { Vec::new() } else { vec![name.to_owned(), composed, small.clone()] };
    forms.dedup();
    let encoded = forms.into_iter().flat_map(|form| {
        ENCODINGS.iter().filter_map(move |encoding| {
            let (bytes, _, lacks_some) = encoding.encode(&form);
            (!lacks_some).then(|| bytes.to_ascii_lowercase())
        })
    });
    std::iter::once(small.into_bytes()).chain(encoded)
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A number, finite or not, with a decimal point or comma, and with a hyphen or a typeset minus.
pub(crate) fn any_number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replacen(',', ".", 1).replace('−', "-").parse()).ok()
}

/// Whether a word is one of the ways in which C libraries print a NaN or an infinity, such as `-nan(ind)` or `1.#QNAN`.
pub(crate) fn is_not_finite(word: &str) -> bool {
    word.contains(['n', 'N']) && {
        let word = word.trim_start_matches(['-', '+']).to_lowercase();
        word.starts_with("nan(")
            || word.starts_with("1.#")
            || ["nan", "nanq", "nans", "qnan", "inf", "infinity"].contains(&&*word)
    }
}

/// [`any_number`], if it is finite.
pub(crate) fn number(word: &str) -> Result<f64> {
    match any_number(word) {
        Some(number) if number.is_finite() => Ok(number),
        Some(_) => Err(Error::Invalid(format!("{} is not a finite number", quote(word)))),
        None => Err(Error::Invalid(format!("{} is not a number", quote(word)))),
    }
}

/// The same, if an `f32` can hold it.
pub(crate) fn single(word: &str) -> Result<f64> {
    let number = Some(number(word)?).filter(|&number| (number as f32).is_finite());
    number.ok_or_else(|| Error::Invalid(format!("{} lies beyond ±3.4e38", quote(word))))
}

/// A piece of a file, made short and printable for a message.
pub(crate) fn quote(piece: &str) -> String {
    const LONGEST: usize = 120;

    let shown: String = piece.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if piece.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
