//! Rows that sum up the others.

use super::layout::Separator;

const SUMS: [&str; 19] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
    "totale",
    "totaal",
    "totalt",
    "somme",
    "suma",
    "soma",
    "итого",
    "合計",
    "合计",
    "σ",
    "∑",
];
const MEANS: [&str; 6] = ["average", "avg", "mean", "median", "mittelwert", "moyenne"];
/// These could as well be the names of samples, so they count only after another such row.
const OTHERS: [&str; 6] = ["min", "max", "minimum", "maximum", "count", "stdev"];

/// Whether a cell is one of some words, as `Grand Total:` and `Sum (m)` are.
fn is_among(cell: &str, lists: &[&[&str]]) -> bool {
    !cell.starts_with(|it: char| it.is_ascii_digit() || it == '-') && {
        let lower = cell.split(['(', '[']).next().unwrap_or(cell).to_lowercase();
        let mut words =
            lower.split([' ', ':', '-', '_', '*']).filter(|word| !["", "grand", "sub", "overall"].contains(word));
        words.next().is_some_and(|word| lists.iter().any(|list| list.contains(&word))) && words.next().is_none()
    }
}

/// Tells totals from samples that happen to have such a name.
pub(super) struct Totals {
    /// The line, from 0, of the last row that has no such name at its start.
    last_sample: usize,
    has_begun: bool,
    /// For each column that is read, the sum since the last total, and that of all rows.
    sums: Vec<[f64; 2]>,
}

impl Totals {
    pub fn new(body: &str, separator: Separator, columns: usize) -> Self {
        let is_sample = |line: &&str| {
            let first = separator.cells(line).into_iter().find(|cell| !cell.is_empty());
            line.contains(|it: char| it.is_ascii_digit())
                && first.is_some_and(|it| !is_among(&it, &[&SUMS, &MEANS, &OTHERS]))
        };
        let after = body.lines().rev().take_while(|line| !is_sample(line)).count();
        Self {
            last_sample: body.lines().count().wrapping_sub(after + 1),
            has_begun: false,
            sums: vec![[0.0; 2]; columns],
        }
    }

    /// The label of a row that is no sample: one at the end, or one with a sum of the rows above it.
    pub fn label<'a>(&mut self, line: usize, cells: &[&'a str], columns: &[usize]) -> Option<&'a str> {
        let is_sum = |(&column, sums): (&usize, &[f64; 2])| {
            let number = cells.get(column).and_then(|cell| super::marks::any_number(cell));
            number.is_some_and(|number| {
                number != 0.0 && sums.iter().any(|sum| (sum - number).abs() <= 1e-4 * number.abs())
            })
        };
        let label = if line > self.last_sample {
            let others: &[&str] = if self.has_begun { &OTHERS } else { &[] };
            cells.iter().find(|cell| is_among(cell, &[&SUMS, &MEANS, others]))?
        } else {
            cells.iter().find(|cell| is_among(cell, &[&SUMS])).filter(|_| columns.iter().zip(&self.sums).any(is_sum))?
        };
        self.has_begun = true;
        self.sums.iter_mut().for_each(|sums| sums[0] = 0.0);
        Some(label)
    }

    pub fn add(&mut self, numbers: &[f64]) {
        self.sums.iter_mut().zip(numbers).for_each(|(sums, number)| *sums = sums.map(|sum| sum + number));
    }
}
