//! The numbers after the header, one at a time.

use std::path::Path;
use std::str::{Lines, SplitWhitespace};

use super::header::Scalar;
use crate::formats::text::{self, quote};
use crate::{Error, Result};

pub(super) trait Numbers {
    /// Goes on to the next element.
    fn begin(&mut self) -> Result<()>;

    /// It need not be finite.
    fn next(&mut self, scalar: Scalar) -> Result<f64>;

    /// Whether anything has been passed over, or is left.
    fn has_more(&mut self) -> bool;

    /// An error at the last number.
    fn error(&self, path: &Path, message: String) -> Error;
}

fn cut_short() -> Error {
    Error::Invalid("the file is cut short".into())
}

pub(super) struct Binary<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl Binary<'_> {
    /// The lowest byte first.
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl Numbers for Binary<'_> {
    fn begin(&mut self) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }

    fn has_more(&mut self) -> bool {
        self.rest.iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace())
    }

    fn error(&self, path: &Path, message: String) -> Error {
        Error::in_file(path, message)
    }
}

/// Each element has a line.
pub(super) struct Text<'a> {
    lines: Lines<'a>,
    line: usize,
    words: SplitWhitespace<'a>,
    has_passed_over: bool,
}

impl<'a> Text<'a> {
    /// The text that follows so many lines.
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { lines: text.lines(), line, words: "".split_whitespace(), has_passed_over: false }
    }
}

impl Numbers for Text<'_> {
    fn begin(&mut self) -> Result<()> {
        let is_remark = |word: &str| word.starts_with(['#', '{']) || word.eq_ignore_ascii_case("comment");
        self.has_passed_over |= self.words.next().is_some_and(|word| !is_remark(word));
        loop {
            (self.words, self.line) = (self.lines.next().ok_or_else(cut_short)?.split_whitespace(), self.line + 1);
            if self.words.clone().next().is_some_and(|word| !is_remark(word)) {
                return Ok(());
            }
        }
    }

    fn next(&mut self, _: Scalar) -> Result<f64> {
        let word =
            self.words.next().ok_or_else(|| Error::Invalid("it has fewer numbers than the header says".into()))?;
        let number = text::any_number(word).or_else(|| text::is_not_finite(word).then_some(f64::NAN));
        number.ok_or_else(|| Error::Invalid(format!("{} is not a number", quote(word))))
    }

    fn has_more(&mut self) -> bool {
        self.begin().is_ok() || self.has_passed_over
    }

    fn error(&self, path: &Path, message: String) -> Error {
        Error::at_line(path, self.line, message)
    }
}
