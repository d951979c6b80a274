//! The line syntax that OBJ and MTL share.

use std::borrow::Cow;

use crate::formats::text;
use crate::{Error, Result};

/// A keyword and what follows it.
pub(super) struct Statement<'a> {
    /// Where it starts, counted from 1.
    pub line: usize,
    /// In lower case.
    pub keyword: Cow<'a, str>,
    /// Any comment is still there, since a name may hold a `#`.
    pub rest: Cow<'a, str>,
}

/// The statements of a file. A backslash at the end of a line joins the next to it.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    std::iter::from_fn(move || {
        let (line, content) = lines.find(|(_, content)| !content.is_empty() && !content.starts_with('#'))?;
        let (keyword, rest) = first_word(content);
        let mut rest = Cow::Borrowed(rest);
        let mut last = content;
        while last.ends_with('\\') && !last.contains('#') {
            last = lines.next().map_or("", |(_, next)| next);
            rest.to_mut().pop();
            rest.to_mut().extend([" ", last]);
        }
        let has_capitals = keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        let keyword = if has_capitals { keyword.to_ascii_lowercase().into() } else { keyword.into() };
        Some(Statement { line, keyword, rest })
    })
}

/// The first word, and what follows it without the space between.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// What precedes any `#`.
pub(super) fn without_comment(text: &str) -> &str {
    text.split_once('#').map_or(text, |(before, _)| before.trim_end())
}

impl Statement<'_> {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        without_comment(&self.rest).split_whitespace()
    }

    /// Up to `N` numbers, followed by zeros, and how many there were. Fewer than `least` is an error.
    pub fn numbers<const N: usize>(&self, least: usize) -> Result<([f64; N], usize)> {
        let (mut numbers, mut count) = ([0.0; N], 0);
        for (slot, word) in numbers.iter_mut().zip(self.words()) {
            *slot = text::number(word)?;
            if !(*slot as f32).is_finite() {
                return Err(Error::Invalid(format!("{} lies beyond ±3.4e38", text::quote(word))));
            }
            count += 1;
        }
        if count < least {
            return Err(Error::Invalid(format!("`{}` has {count} numbers, but needs {least}", self.keyword)));
        }
        Ok((numbers, count))
    }
}
