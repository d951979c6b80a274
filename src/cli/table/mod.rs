//! Tables of numbers, read as spreadsheets and scripts save them, and written as plain CSV.

mod input;
mod layout;
mod marks;
#[cfg(feature = "viewer")]
pub(crate) mod rewrite;
mod totals;
mod write;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(super) use layout::pick;
use layout::{Layout, Separator, find_name, records};
use marks::{Commas, Marks};
use totals::Totals;
pub(crate) use write::TableWriter;

use crate::cli::{limits, output};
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
        let (name, text) = input::read(path, limits::TABLE_BYTES)?;
        Self::parse(name, text, meanings)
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

    /// The text of a cell in the first row, without thousands; empty if there is none.
    pub(crate) fn first_cell(&self, column: usize) -> String {
        let (.., line) = records(&self.text[self.layout.first_byte..]).next().unwrap_or_default();
        self.layout.separator.cells(line).into_iter().nth(column).map(marks::without_thousands).unwrap_or_default()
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
        for (.., row) in records(&self.text[self.layout.first_byte..]).filter(|(.., row)| could_be_row(row)).take(ROWS)
        {
            let cells = self.layout.separator.cells(row);
            numeric.iter_mut().zip(cells).for_each(|(known, cell)| *known |= marks::any_number(&cell).is_some());
        }
        (0..self.width()).filter(|&column| numeric[column]).collect()
    }

    /// Each line that could be a row. This is much faster than reading them.
    pub(crate) fn rows_as_text(&self) -> impl Iterator<Item = &str> {
        self.text[self.layout.first_byte..].lines().filter(|line| could_be_row(line))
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
        visit: impl FnMut(usize, &[f64], &[&str]) -> Result<()>,
    ) -> Result<()> {
        self.for_each_row_with_gaps(columns, 0, visit)
    }

    /// The same, but that the first `optional` columns give NaN for what is not finite, or if they are all empty.
    pub(crate) fn for_each_row_with_gaps(
        &self,
        columns: &[usize],
        optional: usize,
        mut visit: impl FnMut(usize, &[f64], &[&str]) -> Result<()>,
    ) -> Result<()> {
        let (body, separator) = (&self.text[self.layout.first_byte..], self.layout.separator);
        let (mut numbers, mut commas, marks) = (vec![0.0; columns.len()], Commas::default(), self.marks(columns)?);
        let mut totals = Totals::new(body, separator, columns.len());
        separator.for_each_row(body, |offset, cells| {
            let line = self.layout.first_line + offset + 1;
            let refuse = |message: String| Error::at_line(&self.path, line, message);
            if let Some(label) = totals.label(offset, cells, columns) {
                output::warn(refuse(format!("the row {} sums up the others, and is left out", quote(label))));
                return Ok(());
            } else if cells.len() > self.width() {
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
            let plain: Vec<_> = match &marks {
                Some(marks) => (cells.iter().enumerate())
                    .map(|(column, &cell)| match marks.plain(cell) {
                        None if columns.contains(&column) => Err(self.doubt(line, column)),
                        plain => Ok(plain.unwrap_or(Cow::Borrowed(cell))),
                    })
                    .collect::<Result<_>>()?,
                None => Vec::new(),
            };
            let plain: Vec<&str> = plain.iter().map(|cell| &**cell).collect();
            let cells = if marks.is_some() { &plain[..] } else { cells };

            let cell = |column: usize| cells.get(column).filter(|cell| !cell.is_empty());
            let is_gap = columns[..optional].iter().all(|&column| cell(column).is_none());
            for (index, (number, &column)) in numbers.iter_mut().zip(columns).enumerate() {
                if index < optional && cell(column).map_or(is_gap, |cell| text::is_not_finite(cell)) {
                    *number = f64::NAN;
                    continue;
                }
                let cell = cell(column).ok_or_else(|| refuse(format!("{} is empty", self.describe(column))))?;
                *number = text::number(cell).map_err(|error| refuse(format!("{}: {error}", self.describe(column))))?;
                commas.note(cell, line, column);
            }
            totals.add(&numbers);
            visit(line, &numbers, cells).map_err(|error| refuse(error.to_string()))
        })?;
        commas.doubt(self.separator()).map_or(Ok(()), |(line, column)| Err(self.doubt(line, column)))
    }

    /// What the marks in some columns mean, if the table may have thousands.
    fn marks(&self, columns: &[usize]) -> Result<Option<Marks>> {
        let (body, mut marks) = (&self.text[self.layout.first_byte..], Marks::default());
        if !marks::may_be_grouped(body, self.separator()) {
            return Ok(None);
        }
        self.layout.separator.for_each_row(body, |_, cells| {
            let cells = columns.iter().filter_map(|&column| cells.get(column));
            cells.filter(|cell| marks::any_number(cell).is_some()).for_each(|cell| marks.note(cell));
            Ok(())
        })?;
        Ok(Some(marks))
    }

    fn doubt(&self, line: usize, column: usize) -> Error {
        let doubt =
            "the comma could mark decimals or thousands, and so could a point; save the numbers without grouping";
        Error::at_line(&self.path, line, format!("{}: {doubt}", self.describe(column)))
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

fn could_be_row(line: &str) -> bool {
    !line.starts_with('#') && line.bytes().any(|byte| byte.is_ascii_digit())
}
