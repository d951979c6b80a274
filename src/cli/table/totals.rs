//! Rows that sum up the others.

use super::layout::Separator;

const LABELS: [&str; 29] = [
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
    "average",
    "avg",
    "mean",
    "median",
    "mittelwert",
    "moyenne",
    "min",
    "max",
    "minimum",
    "maximum",
];

/// The cell that calls a row a total or the like, as `Grand Total:` and `Sum (m)` do.
fn label<'a>(cells: &[&'a str]) -> Option<&'a str> {
    let cell = cells
        .iter()
        .find(|cell| !cell.is_empty())
        .filter(|cell| !cell.starts_with(|it: char| it.is_ascii_digit() || it == '-'))?;
    let lower = cell.split(['(', '[']).next()?.to_lowercase();
    let mut words = lower
        .split([' ', ':', '-', '_', '*'])
        .filter(|word| !["", "grand", "sub", "overall", "général"].contains(word));
    (words.next().is_some_and(|word| LABELS.contains(&word)) && words.next().is_none()).then_some(cell)
}

/// Tells totals from samples that happen to have such a name.
pub(super) struct Totals {
    /// The line, from 0, of the last row that has no label.
    last_sample: usize,
    /// For each column that is read, the sum since the last total, and that of all rows.
    sums: Vec<[f64; 2]>,
}

impl Totals {
    pub fn new(body: &str, separator: Separator, columns: usize) -> Self {
        let is_sample = |line: &&str| {
            let cells = separator.cells(line);
            line.contains(|it: char| it.is_ascii_digit())
                && !cells.is_empty()
                && label(&cells.iter().map(String::as_str).collect::<Vec<_>>()).is_none()
        };
        let after = body.lines().rev().take_while(|line| !is_sample(line)).count();
        Self { last_sample: body.lines().count().wrapping_sub(after + 1), sums: vec![[0.0; 2]; columns] }
    }

    /// The label of a row that is no sample: one at the end, or one with a sum of the rows above it.
    pub fn label<'a>(&mut self, line: usize, cells: &[&'a str], columns: &[usize]) -> Option<&'a str> {
        let label = label(cells)?;
        let is_sum = |(&column, sums): (&usize, &[f64; 2])| {
            let number = cells.get(column).and_then(|cell| super::marks::any_number(cell));
            number.is_some_and(|number| {
                number != 0.0 && sums.iter().any(|sum| (sum - number).abs() <= 1e-4 * number.abs())
            })
        };
        let is_total = line > self.last_sample
            || label.to_lowercase().contains("sub")
            || columns.iter().zip(&self.sums).any(is_sum);
        self.sums.iter_mut().filter(|_| is_total).for_each(|sums| sums[0] = 0.0);
        is_total.then_some(label)
    }

    pub fn add(&mut self, numbers: &[f64]) {
        self.sums.iter_mut().zip(numbers).for_each(|(sums, number)| *sums = sums.map(|sum| sum + number));
    }
}
