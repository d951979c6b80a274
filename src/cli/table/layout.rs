//! Finding a table in a text: its separator, where its rows start, its header, and the column that a name means.

use smallvec::SmallVec;

use super::marks::any_number;
use crate::formats::text::{self, quote};
use crate::{Error, Result};

/// The most lines of title and comment above the first row.
const PREAMBLE: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    Spaces,
}

pub(super) struct Layout {
    pub separator: Separator,
    /// Empty if the table has none.
    pub header: Vec<String>,
    pub width: usize,
    /// The first row's line, from 0.
    pub first_line: usize,
    pub first_byte: usize,
}

impl Separator {
    /// Where two of these split a line equally well, the first is meant.
    const ALL: [Self; 4] = [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b','), Self::Spaces];

    /// Visits each row that is neither blank nor a comment, with its line from 0. Empty cells at its end are dropped.
    pub(super) fn for_each_row(self, text: &str, mut visit: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
        let mut visit = |line: usize, cells: SmallVec<[&str; 8]>| match cells.iter().rposition(|cell| !cell.is_empty())
        {
            Some(last) if !is_comment(cells[0]) => visit(line, &cells[..=last]),
            _ => Ok(()),
        };
        let Self::Byte(byte) = self else {
            let unquote = |cell| str::trim_matches(cell, '"');
            return text
                .lines()
                .enumerate()
                .try_for_each(|(line, row)| visit(line, row.split_whitespace().map(unquote).collect()));
        };
        let mut reader =
            csv::ReaderBuilder::new().delimiter(byte).has_headers(false).flexible(true).from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        loop {
            // The reader's position is that of the blank lines which it is about to skip.
            let position = reader.position();
            let blank = text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count();
            let line = position.line() as usize - 1 + blank;
            if !reader.read_record(&mut record).map_err(|error| Error::Invalid(error.to_string()))? {
                return Ok(());
            }
            visit(line, record.iter().map(str::trim).collect())?;
        }
    }

    pub(super) fn cells(self, line: &str) -> Vec<String> {
        let mut found = Vec::new();
        let read = self.for_each_row(line, |_, cells| {
            found.extend(cells.iter().map(|&cell| cell.to_owned()));
            Ok(())
        });
        read.map_or(Vec::new(), |()| found)
    }
}

/// A spreadsheet's `#N/A`, `#REF!` or `#NAME?` is a bad cell, not a comment.
fn is_comment(cell: &str) -> bool {
    let failure = cell == "#N/A" || cell.ends_with(['!', '?']) && !cell.contains(' ');
    cell.starts_with('#') && !failure
}

/// NaN counts here, so that its row is refused and not taken for a header.
fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter(|cell| any_number(cell).is_some() || text::is_not_finite(cell)).count()
}

impl Layout {
    /// The first line with two numbers (one, if a single column is wanted) is a row, and the line above is the header.
    pub(super) fn find(text: &str, columns: usize) -> Option<Self> {
        let lines = records(text).map(|(line, byte, record)| (line, (byte, record)));
        let lines: Vec<_> = lines.filter(|(_, (_, line))| !line.trim().is_empty()).take(PREAMBLE).collect();
        let content = |index: usize| lines[index].1.1;
        let found = (0..lines.len()).filter_map(|index| Some((index, separator_of(content(index), columns.min(2))?)));
        // A title such as "Survey, 2023, 2024" can pass for a row, but then a line without numbers follows it, and rows again.
        let rows: Vec<_> = found.take(2).collect();
        let (mut first, separator) = match rows[..] {
            [(title, _), (row, separator)]
                if starts_with_word(content(title))
                    && (title + 1..row).any(|index| is_header(content(index), separator, content(row))) =>
            {
                (row, separator)
            }
            _ => *rows.first()?,
        };
        // Under a header that tabs split alike, the spaces of a row are within its numbers.
        let tabbed = Separator::Byte(b'\t').cells(content(first));
        let is_tabbed = tabbed.len() > 1 && count_numbers(&tabbed) == tabbed.len() && first > 0;
        let is_tabbed = is_tabbed && is_header(content(first - 1), Separator::Byte(b'\t'), content(first));
        let separator = if is_tabbed { Separator::Byte(b'\t') } else { separator };

        let cells =
            |index: usize| separator.cells(without_label(content(index).trim_start_matches(['#', ' ']), separator));
        let width = cells(first).len();
        let mut above = (0..first)
            .rev()
            .map(|index| (index, cells(index)))
            .filter(|(index, cells)| !cells.is_empty() && (cells.len() == width || !is_comment(content(*index))))
            .peekable();
        let mut header = Vec::new();
        while let Some((index, cells)) = above.next() {
            // Under a line as wide, a line with a number in it is a damaged row, which must be refused, not skipped.
            if count_numbers(&cells) > 0 && above.peek().is_some_and(|(_, higher)| higher.len() >= width) {
                first = index;
                continue;
            }
            // One cell over several is a title, and so are words of any other number over columns set off by spaces.
            let is_title =
                if separator == Separator::Spaces { cells.len() != width } else { cells.len() == 1 && width > 1 };
            header = match above.next() {
                Some((_, names)) if names.len() == width && are_units(&cells) => with_units(names, &cells),
                _ if is_title => Vec::new(),
                _ => cells,
            };
            header.iter_mut().for_each(|name| *name = name.replace('\n', " "));
            break;
        }
        let (first_line, (first_byte, _)) = lines[first];
        Some(Self {
            separator,
            width: if header.is_empty() { width } else { header.len() },
            header,
            first_line,
            first_byte,
        })
    }
}

/// Each row's first line from 0, its first byte and its text. A cell that starts with a quotation mark may hold line breaks.
pub(super) fn records(text: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    /// A mark that stays open for longer is taken for a stray one.
    const LONGEST_CELL: usize = 1 << 16;
    let (bytes, mut line, mut start) = (text.as_bytes(), 0, 0);
    std::iter::from_fn(move || {
        let mut at = Some(start).filter(|&start| start < bytes.len())?;
        while let Some(offset) = memchr::memchr2(b'\n', b'"', &bytes[at..]).filter(|offset| bytes[at + offset] == b'"')
        {
            let opens =
                bytes[start] != b'#' && bytes[start..at + offset].last().is_none_or(|byte| b",;\t\"".contains(byte));
            at += offset + 1;
            at += memchr::memchr(b'"', &bytes[at..bytes.len().min(at + LONGEST_CELL)])
                .filter(|_| opens)
                .map_or(0, |length| length + 1);
        }
        let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |offset| at + offset + 1);
        let record = (line, start, &text[start..end]);
        (line, start) = (line + record.2.matches('\n').count(), end);
        Some(record)
    })
}

/// A header without a word before it that says what it is, as in `format: t x y z`.
fn without_label(line: &str, separator: Separator) -> &str {
    const LABELS: [&str; 8] = ["format", "column", "field", "header", "layout", "order", "data", "line"];
    let Some((label, rest)) = line.split_once([':', '=']) else { return line };
    let is_words =
        label.contains(char::is_alphabetic) && label.chars().all(|it| it.is_alphabetic() || " %/".contains(it));
    let is_known = LABELS.iter().any(|known| label.to_lowercase().contains(known));
    let is_label = is_known || separator == Separator::Spaces && rest.starts_with(' ');
    if is_words && is_label && starts_with_word(rest) { rest.trim_start() } else { line }
}

fn starts_with_word(line: &str) -> bool {
    line.trim_start_matches(['"', ' ']).starts_with(char::is_alphabetic)
}

fn is_header(line: &str, separator: Separator, row: &str) -> bool {
    let cells = separator.cells(line);
    count_numbers(&cells) == 0 && cells.len() == separator.cells(row).len()
}

/// What splits a line into the most numbers and the fewest words, if that is at least `least` numbers.
fn separator_of(line: &str, least: usize) -> Option<Separator> {
    let scored = Separator::ALL.into_iter().filter_map(|separator| {
        let cells = separator.cells(line);
        let numbers = count_numbers(&cells);
        let words = cells.iter().filter(|cell| !cell.is_empty()).count() - numbers;
        // Any sentence is split by spaces, but so is a list of times that each have a file's name beside them.
        let is_list = least == 1 && numbers == words && !starts_with_word(line);
        let plausible = numbers >= least && (separator != Separator::Spaces || numbers > words || is_list);
        // A cell that holds a tab or a semicolon was not split where it should have been.
        let whole = !cells.iter().any(|cell| cell.contains(['\t', ';']));
        plausible.then_some((separator, (whole, 2 * numbers as isize - words as isize)))
    });
    scored.rev().max_by_key(|&(_, score)| score).map(|(separator, _)| separator)
}

/// The place of a name: as written, else in any letter case, else without its unit.
pub(super) fn find_name(names: &[String], wanted: &str) -> Option<usize> {
    let lower = wanted.trim().to_lowercase();
    let find = |part: fn(&str) -> &str| names.iter().position(|name| part(name).to_lowercase() == lower);
    let exact = names.iter().position(|name| name == wanted);
    exact.or_else(|| find(|whole| whole)).or_else(|| find(without_unit))
}

/// One of `count` things of a `kind`, by its name or by its number from 1.
pub(crate) fn pick(kind: &str, names: &[String], count: usize, wanted: &str) -> Result<usize> {
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
    find_name(names, wanted).or_else(numbered).ok_or_else(|| {
        let (wanted, known) = (quote(wanted), quote(&names.join(", ")));
        Error::Invalid(format!("there is no {kind} {wanted}; use 1 to {count} or a name in {known}"))
    })
}

/// Those that could not as well be a column's name, as `t`, `g` or `N` could.
const UNITS: [&str; 24] = [
    "", "-", "%", "s", "sec", "ms", "us", "µs", "ns", "min", "m", "mm", "cm", "km", "ft", "deg", "degrees", "rad",
    "radians", "kg", "hz", "pa", "kpa", "px",
];

/// Whether a row of words holds units, and not names.
fn are_units(cells: &[String]) -> bool {
    let is_unit = |cell: &String| {
        let numerator = cell.split(['/', ' ', '^', '·']).next().unwrap_or(cell).to_lowercase();
        cell.starts_with(['[', '(', '°']) || UNITS.contains(&numerator.as_str())
    };
    // No list has every unit, but no header has many.
    3 * cells.iter().filter(|cell| is_unit(cell)).count() > 2 * cells.len()
}

/// Each name with its unit in brackets, if it has one.
fn with_units(mut names: Vec<String>, units: &[String]) -> Vec<String> {
    for (name, unit) in names.iter_mut().zip(units) {
        match unit.trim_matches(['[', ']', '(', ')']) {
            "" | "-" => {}
            _ if name.ends_with([']', ')']) => {}
            unit => *name += &format!(" [{unit}]"),
        }
    }
    names
}

/// `x` for `x [m]` or `x (m)`.
fn without_unit(name: &str) -> &str {
    name.rsplit_once(['[', '(']).filter(|_| name.ends_with([']', ')'])).map_or(name, |(name, _)| name.trim_end())
}
