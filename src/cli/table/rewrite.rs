//! Changing some rows of a table, and leaving the rest of its text as it is.

use std::collections::BTreeMap;

use super::{Table, TableWriter};
use crate::{Error, Result};

/// New numbers for a row, each with its column.
pub(crate) type Cells = Vec<(usize, f64)>;

impl Table {
    /// The lines of text, with titles and comments.
    pub(crate) fn line_count(&self) -> usize {
        self.text.lines().count()
    }

    /// The text with the rows on some lines (from 1) changed or, for `None`, removed, and with rows added at the end.
    pub(crate) fn rewritten(&self, changed: &BTreeMap<usize, Option<Cells>>, added: &[Cells]) -> Result<String> {
        let mut text = String::with_capacity(self.text.len());
        for (row, line) in self.text.split_inclusive('\n').zip(1..) {
            match changed.get(&line) {
                None => text.push_str(row),
                Some(_) if row.matches('"').count() % 2 == 1 => {
                    let message = "this row goes on in the next line, so it cannot be changed; nothing was saved";
                    return Err(Error::at_line(&self.path, line, message));
                }
                Some(Some(numbers)) => text += &self.row_with(self.layout.separator.cells(row), numbers),
                Some(None) => {}
            }
        }
        for numbers in added {
            text += if text.ends_with('\n') { "" } else { "\n" };
            // Between spaces, an empty cell would vanish and move the others up.
            let blank = if self.separator() == ' ' { "-" } else { "" };
            text += &self.row_with(vec![blank.into(); self.width()], numbers);
        }
        Ok(text)
    }

    fn row_with(&self, mut cells: Vec<String>, numbers: &Cells) -> String {
        let has_decimal_commas = numbers.iter().any(|&(column, _)| self.first_cell(column).contains(','));
        for &(column, number) in numbers {
            let mut digits = TableWriter::new(&[]);
            digits.number(number + 0.0);
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = digits.finish().replace('.', if has_decimal_commas { "," } else { "." });
        }
        let separator = self.separator();
        let quoted = |cell: String| match cell.contains([separator, '"']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        };
        cells.into_iter().map(quoted).collect::<Vec<_>>().join(&separator.to_string()) + "\n"
    }
}
