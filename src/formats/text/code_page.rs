//! Text from before Unicode, and names that have passed through it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

/// The code page that makes the most sense of bytes that are not UTF-8.
pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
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
/// bytes in each encoding that has them all: a few words are too few for [`guess`] to be sure, so a name that it
/// has misread must still be found.
pub(in crate::formats) fn spellings(name: &str) -> impl Iterator<Item = Vec<u8>> {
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
