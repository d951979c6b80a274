//! Tables of numbers, read as spreadsheets and scripts save them, and written as plain CSV.

mod layout;
#[cfg(feature = "viewer")]
pub(crate) mod rewrite;
mod write;

use std::path::{Path, PathBuf};

pub(super) use layout::pick;
use layout::{Layout, Separator, find_name};
pub(crate) use write::TableWriter;

use crate::cli::limits;
use crate::formats::read_text;
use crate::formats::text::{self, quote};
use crate::{Error, Result};

/// A file whose header has been found. Only the columns that are asked for need hold numbers.
pub(crate) struct Table {
    path: PathBuf,
    text: String,
    layout: Layout,
}

/// The numbers in one row, and its line in the file, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Row<const N: usize> {
    pub line: usize,
    pub numbers: [f64; N],
}

impl Table {
    /// Opens a table that has at least the columns that `meanings` describes.
    pub(crate) fn open(path: &Path, meanings: &[&str]) -> Result<Self> {
        Self::parse(path, read_text(path, limits::TABLE_BYTES)?, meanings)
    }

    /// The same from text that has been read already.
    pub(crate) fn parse(path: &Path, text: String, meanings: &[&str]) -> Result<Self> {
        let needed = format!("the columns needed are {}", meanings.join(", "));
        let layout = Layout::find(&text, meanings.len())
            .ok_or_else(|| Error::in_file(path, format!("no rows of numbers were found; {needed}")))?;
        if layout.width < meanings.len() {
            let line = layout.first_line + 1;
            return Err(Error::at_line(path, line, format!("the table has {} columns, but {needed}", layout.width)));
        }
        let table = Self { path: path.to_owned(), text, layout };
        if table.rows_as_text().nth(limits::TABLE_ROWS).is_some() {
            return Err(Error::in_file(
                path,
                format!("the table has more rows than the limit of {}", limits::TABLE_ROWS),
            ));
        }
        Ok(table)
    }

    /// Opens a list of times, which may have other columns beside it.
    pub(crate) fn open_times(path: &Path) -> Result<Self> {
        let table = Self::open(path, &["t"])?;
        let is_digits = |column| table.first_cell(column).trim_start_matches('-').parse::<u64>().is_ok();
        if table.separator() == ',' && table.width() == 2 && table.name(0).is_none() && is_digits(0) && is_digits(1) {
            let advice = "write decimal points, or name both columns in a header";
            return Err(Error::in_file(path, format!("the comma could mark decimals or a second column; {advice}")));
        }
        Ok(table)
    }

    pub(crate) fn width(&self) -> usize {
        self.layout.width
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// What stands between cells: a space for any run of blanks.
    pub(crate) fn separator(&self) -> char {
        if let Separator::Byte(byte) = self.layout.separator { byte.into() } else { ' ' }
    }

    /// The titles, comments and header above the first row.
    pub(crate) fn preamble(&self) -> &str {
        &self.text[..self.layout.first_byte]
    }

    /// The text of a cell in the first row; empty if there is none.
    pub(crate) fn first_cell(&self, column: usize) -> String {
        let line = self.text[self.layout.first_byte..].lines().next().unwrap_or_default();
        self.layout.separator.cells(line).into_iter().nth(column).unwrap_or_default()
    }

    /// What the header calls a column, if anything.
    pub(crate) fn name(&self, column: usize) -> Option<&str> {
        self.layout.header.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The column of that name, in any letter case, and with or without its unit.
    pub(crate) fn named(&self, name: &str) -> Option<usize> {
        find_name(&self.layout.header, name)
    }

    /// The columns that have a number near the top. The others hold labels or remarks.
    pub(crate) fn numeric_columns(&self) -> Vec<usize> {
        /// Enough that a few bad cells at the top are an error, and do not hide their column.
        const ROWS: usize = 100;

        let mut numeric = vec![false; self.width()];
        for line in self.rows_as_text().take(ROWS) {
            let cells = self.layout.separator.cells(line);
            numeric.iter_mut().zip(cells).for_each(|(known, cell)| *known |= text::any_number(&cell).is_some());
        }
        (0..self.width()).filter(|&column| numeric[column]).collect()
    }

    /// Each line that could be a row. This is much faster than reading them.
    pub(crate) fn rows_as_text(&self) -> impl Iterator<Item = &str> {
        let could_be_row = |line: &&str| !line.starts_with('#') && line.bytes().any(|byte| byte.is_ascii_digit());
        self.text[self.layout.first_byte..].lines().filter(could_be_row)
    }

    /// The column that a user means by a name, or by a number from 1.
    pub(crate) fn column(&self, wanted: &str) -> Result<usize> {
        pick("column", &self.layout.header, self.width(), wanted).map_err(|error| Error::in_file(&self.path, error))
    }

    /// The numbers in some columns of every row.
    pub(crate) fn rows<const N: usize>(&self, columns: [usize; N]) -> Result<Vec<Row<N>>> {
        let mut rows = Vec::new();
        self.for_each_row(&columns, |line, numbers, _| {
            rows.push(Row { line, numbers: std::array::from_fn(|column| numbers[column]) });
            Ok(())
        })?;
        Ok(rows)
    }

    /// Visits every row with its line from 1, its numbers in any count of columns, and the text of all its cells.
    ///
    /// An error from `visit` is given the file's name and the line.
    pub(crate) fn for_each_row(
        &self,
        columns: &[usize],
        mut visit: impl FnMut(usize, &[f64], &[&str]) -> Result<()>,
    ) -> Result<()> {
        let mut numbers = vec![0.0; columns.len()];
        let mut marks = DecimalMarks::default();
        let body = &self.text[self.layout.first_byte..];
        self.layout.separator.for_each_row(body, |offset, cells| {
            let line = self.layout.first_line + offset + 1;
            let refuse = |message: String| Error::at_line(&self.path, line, message);
            if cells.len() > self.width() {
                let commas = self.layout.separator == Separator::Byte(b',');
                let hint = if commas { "; with decimal commas, separate cells by semicolons" } else { "" };
                return Err(refuse(format!(
                    "this row has {} cells, but the table has {}{hint}",
                    cells.len(),
                    self.width()
                )));
            } else if cells.iter().any(|cell| cell.contains('\n')) && body.matches('"').count() % 2 == 1 {
                return Err(refuse("a quotation mark is never closed".into()));
            }
            for (number, &column) in numbers.iter_mut().zip(columns) {
                let cell = cells.get(column).filter(|cell| !cell.is_empty());
                let cell = cell.ok_or_else(|| refuse(format!("{} is empty", self.describe(column))))?;
                *number = text::number(cell).map_err(|error| refuse(format!("{}: {error}", self.describe(column))))?;
                marks.note(cell, line, column);
            }
            visit(line, &numbers, cells).map_err(|error| refuse(error.to_string()))
        })?;
        match marks.doubtful {
            Some((line, column)) if !marks.comma && (marks.point || self.layout.separator == Separator::Byte(b',')) => {
                let doubt = "the comma could mark decimals or thousands; save the numbers without grouping";
                Err(Error::at_line(&self.path, line, format!("{}: {doubt}", self.describe(column))))
            }
            _ => Ok(()),
        }
    }

    /// A column's number and name, for a message.
    pub(crate) fn describe(&self, column: usize) -> String {
        format!(
            "column {}{}",
            column + 1,
            self.name(column).map(|name| format!(" ({})", quote(name))).unwrap_or_default()
        )
    }
}

/// The evidence on whether `1,234` is near one or near a thousand.
#[derive(Default)]
struct DecimalMarks {
    point: bool,
    /// Whether some comma can only be a decimal one.
    comma: bool,
    /// The line and column of the first that could be either.
    doubtful: Option<(usize, usize)>,
}

impl DecimalMarks {
    fn note(&mut self, cell: &str, line: usize, column: usize) {
        match cell.trim_start_matches(['-', '−', '+']).split_once(',') {
            Some((whole, rest)) if (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3 => {
                self.doubtful.get_or_insert((line, column));
            }
            Some(_) => self.comma = true,
            None => self.point |= cell.contains('.'),
        }
    }
}
