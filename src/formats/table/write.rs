//! Writing a table as CSV.

use std::fmt::Write;

/// A header and rows of numbers, with commas between cells and as many digits as tell each number from all others.
pub(crate) struct TableWriter(String);

impl TableWriter {
    /// A name that a spreadsheet would run as a formula gets an apostrophe before it.
    pub(crate) fn new(header: &[&str]) -> Self {
        let as_text = |name: &&str| {
            format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
        };
        // Other separators are quoted too, since a spreadsheet may be set to split at them.
        let quoted = |name: String| match name.contains([',', ';', '\t', '"', '\n']) {
            true => format!("\"{}\"", name.replace('"', "\"\"")),
            false => name,
        };
        Self(header.iter().map(as_text).map(quoted).collect::<Vec<_>>().join(",") + "\n")
    }

    /// `None` is an empty cell.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = Option<f64>>) {
        for (column, cell) in cells.into_iter().enumerate() {
            if column > 0 {
                self.0.push(',');
            }
            let written = match cell {
                Some(number) if number == 0.0 || (1e-5..1e16).contains(&number.abs()) => write!(self.0, "{number}"),
                Some(number) => write!(self.0, "{number:e}"),
                None => Ok(()),
            };
            written.expect("a string takes any text");
        }
        self.0.push('\n');
    }

    pub(crate) fn finish(self) -> String {
        self.0
    }
}
