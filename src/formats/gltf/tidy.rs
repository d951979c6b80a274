//! Mends what exporters get wrong in JSON, and browsers forgive. Every byte keeps its place, for the errors that remain.

use std::ops::Range;

/// Writes `3.0` as `3`, and renames each key that its object has again later. Returns the place of one such key.
pub(super) fn tidy(json: &mut [u8]) -> Option<Range<usize>> {
    // The keys of the objects that are open, and where each object's start.
    let (mut keys, mut starts) = (Vec::<Range<usize>>::new(), Vec::new());
    let (mut at, mut string, mut repeated) = (0, 0..0, None::<Range<usize>>);
    while let Some(&byte) = json.get(at) {
        at += 1;
        match byte {
            b'"' => {
                string = at..end_of_string(json, at);
                at = string.end + 1;
            }
            b':' if !string.is_empty() => keys.push(std::mem::take(&mut string)),
            b'{' => starts.push(keys.len()),
            b'}' => {
                let start = starts.pop().unwrap_or(0);
                keys[start..].sort_by(|a, b| json[a.clone()].cmp(&json[b.clone()]));
                for [earlier, later] in keys[start..].array_windows() {
                    if json[earlier.clone()] == json[later.clone()] {
                        json[earlier.clone()].fill(b'_');
                        // A third one would rename the second.
                        repeated = repeated.filter(|known| known != earlier).or(Some(later.clone()));
                    }
                }
                keys.truncate(start);
            }
            b'0'..=b'9' => {
                let length =
                    json[at..].iter().take_while(|byte| byte.is_ascii_digit() || b".eE+-".contains(byte)).count();
                let number = &mut json[at - 1..at + length];
                let digits = number.iter().take_while(|byte| byte.is_ascii_digit()).count();
                if number[digits..].strip_prefix(b".").is_some_and(|zeros| zeros.iter().all(|&digit| digit == b'0')) {
                    number[digits..].fill(b' ');
                }
                at += length;
            }
            _ => {}
        }
    }
    repeated
}

/// The place of the quotation mark that closes a string, or the end of the text.
fn end_of_string(json: &[u8], mut at: usize) -> usize {
    while let Some(offset) = json.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if json[at + offset] == b'"' {
            return at + offset;
        }
        at += offset + 2;
    }
    json.len()
}
