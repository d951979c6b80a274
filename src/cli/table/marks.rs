//! Decimal marks and thousands: what `1,200.5`, `1.200,5` and, going by those, `1,234` mean.

use std::borrow::Cow;

use crate::formats::text;

const MARKS: [char; 2] = ['.', ','];
/// These set thousands apart, and nothing else.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A number whose thousands can be read only one way: the mark between them, and its text without that.
fn ungrouped(cell: &str) -> Option<(char, String)> {
    let digits = cell.trim_start_matches(['-', '−', '+']);
    let (first, mark) = digits.char_indices().find(|(_, it)| !it.is_ascii_digit())?;
    if !(1..=3).contains(&first) || digits.starts_with('0') || !(MARKS.contains(&mark) || SPACERS.contains(&mark)) {
        return None;
    }
    let (whole, fraction) = digits.split_once(|it| it != mark && MARKS.contains(&it)).unzip();
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.unwrap_or(digits).split(mark).skip(1);
    let is_sure = fraction.is_some() || SPACERS.contains(&mark) || groups.clone().count() > 1;
    let is_grouped =
        is_sure && groups.all(|group| group.len() == 3 && are_digits(group)) && fraction.is_none_or(are_digits);
    is_grouped.then(|| (mark, cell.replace(mark, "")))
}

pub(super) fn without_thousands(cell: String) -> String {
    ungrouped(&cell).map_or(cell, |(_, plain)| plain)
}

/// The one of [`MARKS`] that could be either in a cell, as in `1,234`.
fn doubtful(cell: &str) -> Option<usize> {
    let (whole, rest) = cell.trim_start_matches(['-', '−', '+']).split_once(MARKS)?;
    let is_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    ((1..=3).contains(&whole.len()) && !whole.starts_with('0') && is_group).then(|| usize::from(cell.contains(',')))
}

/// [`text::any_number`], with or without thousands.
pub(super) fn any_number(cell: &str) -> Option<f64> {
    text::any_number(cell).or_else(|| text::any_number(&ungrouped(cell)?.1))
}

/// Whether a text has anything like thousands that can be read only one way. This is much faster than reading its cells.
pub(super) fn may_be_grouped(text: &str, separator: char) -> bool {
    let is_inner =
        |byte: u8| !byte.is_ascii_digit() && byte != b'\n' && (char::from(byte) != separator || byte == b',');
    let follows = |[mark, a, b, c, next]: &[u8; 5]| {
        [a, b, c].iter().all(|it| it.is_ascii_digit())
            && is_inner(*mark)
            && (b".,".contains(mark) && b".,".contains(next) || b" '".contains(mark) || !mark.is_ascii())
    };
    let is_plain = separator == ',' && !text.contains(['"', '\'', '’', '\u{a0}', '\u{202f}']);
    !is_plain && text.as_bytes().array_windows().any(follows)
}

/// What a table's cells show each of [`MARKS`] to be.
#[derive(Default)]
pub(super) struct Marks {
    groups: [bool; 2],
    decimal: [bool; 2],
}

impl Marks {
    pub fn note(&mut self, cell: &str) {
        let plain = match ungrouped(cell) {
            Some((mark, plain)) => {
                self.groups = [0, 1].map(|i| self.groups[i] || mark == MARKS[i]);
                Cow::Owned(plain)
            }
            None if doubtful(cell).is_some() => return,
            None => cell.into(),
        };
        self.decimal = [0, 1].map(|i| self.decimal[i] || plain.contains(MARKS[i]));
    }

    /// A cell without its thousands, or `None` if the table uses its mark for both.
    pub fn plain<'a>(&self, cell: &'a str) -> Option<Cow<'a, str>> {
        match (ungrouped(cell), doubtful(cell)) {
            (Some((_, plain)), _) => Some(plain.into()),
            (_, Some(mark)) if self.groups[mark] => (!self.decimal[mark]).then(|| cell.replace(MARKS[mark], "").into()),
            _ => Some(cell.into()),
        }
    }
}

/// The evidence on whether `1,234` is near one or near a thousand, where no cell has thousands for sure.
#[derive(Default)]
pub(super) struct Commas {
    point: bool,
    /// Whether some comma can only be a decimal one.
    decimal: bool,
    /// The line and column of the first that could be either.
    doubtful: Option<(usize, usize)>,
}

impl Commas {
    pub fn note(&mut self, cell: &str, line: usize, column: usize) {
        if !cell.contains(',') {
            self.point |= cell.contains('.');
        } else if doubtful(cell).is_some() {
            self.doubtful.get_or_insert((line, column));
        } else {
            self.decimal = true;
        }
    }

    /// The line and column of one that is still in doubt at the end.
    pub fn doubt(&self, separator: char) -> Option<(usize, usize)> {
        self.doubtful.filter(|_| !self.decimal && (self.point || separator == ','))
    }
}
