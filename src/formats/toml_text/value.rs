//! TOML values that know their key and line, so that every complaint can name both.

use std::ops::RangeInclusive;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::choice::{self, Choice};
use crate::formats::{check_version, spelling, text};
use crate::scene::memory;
use crate::{Error, Result};

/// One of the formats that are written in TOML.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    /// What such a file is called in messages.
    pub name: &'static str,
    /// The newest version that is read.
    pub version: u32,
    /// Where a key should stand, if it is one of the format's.
    pub home: fn(&str) -> Option<&'static str>,
}

impl Format {
    fn check_version(self, value: Value) -> Result<()> {
        value.blame(check_version(self.name, value.whole()?, self.version))
    }
}

/// A parsed file.
pub(crate) struct Document<'a> {
    format: Format,
    path: &'a Path,
    text: &'a str,
    root: Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    /// Refuses a newer version first of all, since that may have keys that are unknown here.
    pub fn parse(format: Format, path: &'a Path, text: &'a str) -> Result<Self> {
        check_room(text).map_err(|error| Error::in_file(path, error))?;
        let root = DeTable::parse(text).map_err(|error| {
            let line = text::line_at(text, error.span().map_or(0, |span| span.start));
            let written = text.lines().nth(line - 1).unwrap_or_default().trim();
            let mut message = format!("this is not valid TOML: {}", error.message());
            if !written.is_empty() {
                message += &format!(", in {}", text::quote(written));
            }
            Error::at_line(path, line, message + syntax_hint(written))
        })?;
        if root.get_ref().is_empty() {
            return Err(Error::in_file(
                path,
                format!("the file is empty; a {} starts with `version = {}`", format.name, format.version),
            ));
        }
        let document = Self { format, path, text, root: Spanned::new(root.span(), DeValue::Table(root.into_inner())) };
        document.root().get("version").map_or(Ok(()), |value| format.check_version(value))?;
        Ok(document)
    }

    pub fn root(&self) -> Value<'_> {
        Value { document: self, key: self.format.name, value: &self.root }
    }
}

/// Refuses text that there is no memory to parse. The parser keeps every token, and then a value for each.
pub(crate) fn check_room(text: &str) -> Result<()> {
    let cost = |byte: u8| match byte {
        b',' | b'=' | b'[' | b'\n' => 250,
        b'{' => 1200,
        _ => 30,
    };
    memory::check_room("reading the file", text.bytes().map(cost).sum())
}

/// Names the usual reasons why a line that looks right is not TOML.
fn syntax_hint(line: &str) -> &'static str {
    let comma_in_number = |three: &[u8]| three[1] == b',' && three[0].is_ascii_digit() && three[2].is_ascii_digit();
    if line.contains('\\') {
        "; write a path with / or between single quotes"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if !line.contains('[') && line.as_bytes().windows(3).any(comma_in_number) {
        "; write a decimal point, not a comma"
    } else {
        ""
    }
}

/// A value, with the key that it or its list stands under.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document<'a>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    /// An error on this value's line.
    pub fn error(self, message: impl ToString) -> Error {
        self.error_at(self.value.span().start, message)
    }

    fn error_at(self, offset: usize, message: impl ToString) -> Error {
        Error::at_line(self.document.path, text::line_at(self.document.text, offset), message)
    }

    /// Puts an error that has no place on this value's line.
    pub fn blame<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| if let Error::Invalid(message) = error { self.error(message) } else { error })
    }

    /// An error that says what should have been written in place of this value.
    pub fn expected(self, what: impl std::fmt::Display) -> Error {
        self.error(format!("`{}` needs {what}, but has {}", self.key, text::quote(self.written())))
    }

    fn written(self) -> &'a str {
        self.document.text.get(self.value.span()).unwrap_or_default()
    }

    /// Checks that this is a table with none but the `known` keys.
    pub fn check_keys(self, known: &[&str]) -> Result<()> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table of keys"))?;
        let unknown = table.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else {
            return Ok(());
        };
        let (name, place) = (key.get_ref(), self.key);
        let nearest = spelling::nearest(name, known.iter().copied()).map_or("", |(nearest, _)| nearest);
        let mut message =
            format!("unknown key {} in the {place}; the nearest known key is `{nearest}`", text::quote(name));
        if let Some(home) = (self.document.format.home)(name) {
            message += &format!(", and `{name}` belongs {home}");
        }
        Err(self.error_at(key.span().start, message))
    }

    /// Refuses any of `others` in a table that has the key `given`.
    pub fn exclude(self, given: &str, others: &[&'a str]) -> Result<()> {
        match others.iter().find_map(|&key| Some((key, self.get(key)?))) {
            Some((key, value)) => Err(value.error(format!("a {} cannot have both `{given}` and `{key}`", self.key))),
            None => Ok(()),
        }
    }

    /// The value under `key` in this table.
    pub fn get(self, key: &'a str) -> Option<Self> {
        Some(Self { key, value: self.value.get_ref().as_table()?.get(key)?, ..self })
    }

    /// Each key of this table, with its value.
    pub fn entries(self) -> Result<Vec<(&'a str, Self)>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table of keys"))?;
        Ok(table.iter().map(|(key, value)| (&**key.get_ref(), Self { key: key.get_ref(), value, ..self })).collect())
    }

    /// Replaces `field` by what `read` makes of the value under `key`, if there is one.
    pub fn set<T>(self, key: &'a str, field: &mut T, read: impl FnOnce(Self) -> Result<T>) -> Result<()> {
        if let Some(value) = self.get(key) {
            *field = read(value)?;
        }
        Ok(())
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    /// The items of a list, which should be `what`.
    pub fn items(self, what: &str) -> Result<impl ExactSizeIterator<Item = Self> + use<'a>> {
        let items = self.value.get_ref().as_array().ok_or_else(|| self.expected(what))?;
        Ok(items.iter().map(move |value| Self { value, ..self }))
    }

    /// What `read` makes of each item of a list.
    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items("a list in square brackets")?.map(read).collect()
    }

    pub fn string(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn boolean(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// A named value. One that is a number needs no quotes.
    pub fn choice<C: Choice>(self) -> Result<C> {
        let name = self.string().unwrap_or_else(|_| self.written().trim_end_matches(".0"));
        choice::parse(name).map_err(|error| self.error(format!("{}: {error}", self.key)))
    }

    /// An integer or a float, which may be infinite.
    pub fn unbounded(self) -> Result<f64> {
        let number = match self.value.get_ref() {
            DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str().parse().ok(),
            DeValue::Integer(whole) => u32::from_str_radix(whole.as_str(), whole.radix()).ok().map(f64::from),
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => None,
        };
        number.filter(|number| !number.is_nan()).ok_or_else(|| self.expected("a number"))
    }

    /// A number that is finite in `f32` too.
    pub fn number(self) -> Result<f64> {
        let number = self.unbounded()?;
        if (number as f32).is_finite() { Ok(number) } else { Err(self.expected("a finite number within ±3.4e38")) }
    }

    pub fn single(self) -> Result<f32> {
        Ok(self.number()? as f32)
    }

    pub fn whole(self) -> Result<u32> {
        let number = self.unbounded()?;
        let whole = number as u32;
        if f64::from(whole) == number { Ok(whole) } else { Err(self.expected("a whole number from 0 to 4294967295")) }
    }

    /// A list with a length in `lengths`, whose missing items are taken from `fill`.
    pub fn padded<T, const N: usize>(
        self,
        lengths: RangeInclusive<usize>,
        mut fill: [T; N],
        read: impl Fn(Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let items = self.value.get_ref().as_array().filter(|items| lengths.contains(&items.len()));
        let items = items.ok_or_else(|| match lengths.into_inner() {
            (least, most) if least == most => self.expected(format!("a list of {most} values")),
            (least, most) => self.expected(format!("a list of {least} to {most} values")),
        })?;
        for (slot, value) in fill.iter_mut().zip(items.iter()) {
            *slot = read(Self { value, ..self })?;
        }
        Ok(fill)
    }

    /// A list of exactly `N` items.
    pub fn array<T: Copy + Default, const N: usize>(self, read: impl Fn(Self) -> Result<T>) -> Result<[T; N]> {
        self.padded(N..=N, [T::default(); N], read)
    }

    /// Four rows of four.
    pub fn matrix(self) -> Result<glam::DMat4> {
        Ok(glam::DMat4::from_cols_array_2d(&self.array(|row| row.array(Value::number))?).transpose())
    }

    pub fn vector(self) -> Result<glam::DVec3> {
        Ok(self.array(Self::number)?.into())
    }

    /// A vector that is not zero.
    pub fn direction(self) -> Result<glam::DVec3> {
        let vector = self.vector()?;
        vector.try_normalize().map(|_| vector).ok_or_else(|| self.expected("a direction that is not zero"))
    }

    /// Red, green, blue and, if it is not 1, alpha.
    pub fn color(self) -> Result<glam::Vec4> {
        Ok(self.padded(3..=4, [1.0; 4], Self::single)?.into())
    }
}
