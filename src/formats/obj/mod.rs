//! Wavefront OBJ models and their MTL materials.
//!
//! The parser is our own because the usual crate, `tobj`, reports an error without its line.

mod assemble;
mod material;
mod parse;

use std::borrow::Cow;
use std::path::Path;

use super::loader::Loader;
use super::{file, read_text, text};
use crate::scene::{Mesh, limits};
use crate::{Error, Result};

/// One mesh for each material, in order of first use but with the transparent ones last.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Vec<Mesh>> {
    let in_file = |error| Error::in_file(path, error);
    loader.note(path);
    // The file is counted before memory is taken for it, and its text again, since that may be UTF-16.
    parse::check_size(file::open(path, limits::FILE_BYTES)?).map_err(in_file)?;
    let text = read_text(path, limits::FILE_BYTES)?;
    parse::check_size(text.as_bytes()).map_err(in_file)?;
    let mut model = parse::parse(loader, path, &text)?;
    drop(text);
    model.fill_in_normals();
    let surfaces = material::surfaces(loader, path, &model);
    assemble::meshes(path, &model, &surfaces)
}

/// A keyword and what follows it: the line syntax that OBJ and MTL share.
struct Statement<'a> {
    /// Where it starts, counted from 1.
    pub line: usize,
    /// In lower case.
    pub keyword: Cow<'a, str>,
    /// Any comment is still there, since a name may hold a `#`.
    pub rest: Cow<'a, str>,
}

/// The statements of a file. A backslash at the end of a line joins the next to it.
fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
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
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// What precedes any `#`.
fn without_comment(text: &str) -> &str {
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
            *slot = text::single(word)?;
            count += 1;
        }
        if count < least {
            return Err(Error::Invalid(format!("`{}` has {count} numbers, but needs {least}", self.keyword)));
        }
        Ok((numbers, count))
    }
}
