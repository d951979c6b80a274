//! Pieces of a text: where they lie, the numbers that they spell, and how a message shows them.

use crate::{Error, Result};

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A number, finite or not, with a decimal point or comma, and with a hyphen or a typeset minus.
pub(crate) fn any_number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replacen(',', ".", 1).replace('−', "-").parse()).ok()
}

/// The same, if it is finite.
pub(crate) fn number(word: &str) -> Result<f64> {
    match any_number(word) {
        Some(number) if number.is_finite() => Ok(number),
        Some(_) => Err(Error::Invalid(format!("{} is not a finite number", quote(word)))),
        None => Err(Error::Invalid(format!("{} is not a number", quote(word)))),
    }
}

/// A piece of a file, made short and printable for a message.
pub(crate) fn quote(piece: &str) -> String {
    const LONGEST: usize = 120;

    let shown: String = piece.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if piece.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
