//! The HTML report: one file that holds its own pictures, style and script.

pub(crate) mod junit;
mod page;
mod pictures;
mod visible;

use std::path::Path;

pub(crate) use page::Preface;
use pictures::Pictures;
pub(crate) use visible::visible;

use super::Explanation;
use crate::scene::Image;
use crate::{Result, formats};

/// One comparison, or a failure that left nothing to compare.
pub(crate) struct Entry {
    name: String,
    failed: bool,
    notes: Vec<String>,
    pictures: Option<Pictures>,
}

impl Entry {
    /// Two labelled images and why they differ. It fails if a pixel is unexplained.
    pub(crate) fn new(
        name: &str,
        reference: (&str, &Image),
        image: (&str, &Image),
        explanation: &Explanation,
        mut notes: Vec<String>,
    ) -> Result<Self> {
        notes.extend(explanation.remarks());
        let pictures = Some(Pictures::new([reference, image], explanation)?);
        Ok(Self { name: name.to_owned(), failed: explanation.unexplained() > 0, notes, pictures })
    }

    /// A failure that has only words.
    pub(crate) fn without_pictures(name: &str, notes: Vec<String>) -> Self {
        Self { name: name.to_owned(), failed: true, notes, pictures: None }
    }

    /// Makes it a failure, whatever the causes.
    pub(crate) fn fail(&mut self) {
        self.failed = true;
    }
}

/// Writes the report, with the failures first.
pub(crate) fn write(path: impl AsRef<Path>, title: &str, preface: Option<&Preface>, entries: &[Entry]) -> Result<()> {
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|entry| !entry.failed);
    formats::write_atomically(path, page::page(title, preface, &entries).into_string())
}
