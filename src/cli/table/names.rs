//! The names in a header, with their units beside or below them, and which column or channel a user means.

use crate::formats::text::quote;
use crate::{Error, Result};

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
pub(super) fn are_units(cells: &[String]) -> bool {
    let is_unit = |cell: &String| {
        let numerator = cell.split('/').next().unwrap_or(cell).to_lowercase();
        cell.starts_with(['[', '(', '°']) || UNITS.contains(&numerator.as_str())
    };
    cells.iter().all(is_unit)
}

/// Each name with its unit in brackets, if it has one.
pub(super) fn with_units(mut names: Vec<String>, units: &[String]) -> Vec<String> {
    for (name, unit) in names.iter_mut().zip(units) {
        match unit.trim_matches(['[', ']', '(', ')']) {
            "" | "-" => {}
            unit => *name += &format!(" [{unit}]"),
        }
    }
    names
}

/// `x` for `x [m]` or `x (m)`.
fn without_unit(name: &str) -> &str {
    name.rsplit_once(['[', '(']).filter(|_| name.ends_with([']', ')'])).map_or(name, |(name, _)| name.trim_end())
}
