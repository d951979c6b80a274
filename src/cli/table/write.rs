//! Writing a table as CSV.

use std::fmt::{Display, Write};

/// A header and rows of numbers, with as many digits as tell each number from all others.
pub(crate) struct TableWriter {
    text: String,
    separator: char,
    /// Whether the current row has a cell yet.
    started: bool,
}

impl TableWriter {
    /// A table with commas between its cells.
    pub(crate) fn new(header: &[&str]) -> Self {
        Self::separated(',', header)
    }

    /// A column `t` of times, and beside it the named columns, whose numbers `row` gives for the index of each time.
    pub(crate) fn timed<R: Iterator<Item = f64>>(names: &[String], times: &[f64], row: impl Fn(usize) -> R) -> String {
        let mut table = Self::new(&["t"].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>());
        for (index, &time) in times.iter().enumerate() {
            table.row([time].into_iter().chain(row(index)).map(Some));
        }
        table.finish()
    }

    /// A name that a spreadsheet would run as a formula gets an apostrophe before it. No names give no header.
    pub(crate) fn separated(separator: char, header: &[&str]) -> Self {
        let as_text = |name: &&str| {
            format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
        };
        // Other separators are quoted too, since a spreadsheet may be set to split at them.
        let quoted = |name: String| match name.contains([',', ';', '\t', '"', '\n']) {
            true => format!("\"{}\"", name.replace('"', "\"\"")),
            false => name,
        };
        // Between spaces, a name and its unit must stay one word.
        let joined = |name: String| if separator == ' ' { name.replace(" [", "[") } else { name };
        let mut table = Self { text: String::new(), separator, started: false };
        header.iter().map(as_text).map(joined).map(quoted).for_each(|name| table.cell(name));
        if table.started {
            table.end_row();
        }
        table
    }

    /// `None` is an empty cell.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = Option<f64>>) {
        for cell in cells {
            match cell {
                Some(number) => self.number(number),
                None => self.cell(""),
            }
        }
        self.end_row();
    }

    /// Adds a number to the current row.
    pub(crate) fn number(&mut self, number: f64) {
        if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            self.cell(number);
        } else {
            self.cell(format_args!("{number:e}"));
        }
    }

    /// Adds a cell that needs no quoting to the current row.
    pub(crate) fn cell(&mut self, cell: impl Display) {
        if std::mem::replace(&mut self.started, true) {
            self.text.push(self.separator);
        }
        write!(self.text, "{cell}").expect("a string takes any text");
    }

    pub(crate) fn end_row(&mut self) {
        self.text.push('\n');
        self.started = false;
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}
