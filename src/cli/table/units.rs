//! Units in a table's header: beside each name, or in a row of their own below the names, as loggers write them.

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
pub(super) fn join(mut names: Vec<String>, units: &[String]) -> Vec<String> {
    for (name, unit) in names.iter_mut().zip(units) {
        match unit.trim_matches(['[', ']', '(', ')']) {
            "" | "-" => {}
            unit => *name += &format!(" [{unit}]"),
        }
    }
    names
}

/// `x` for `x [m]` or `x (m)`.
pub(super) fn without_unit(name: &str) -> &str {
    name.rsplit_once(['[', '(']).filter(|_| name.ends_with([']', ')'])).map_or(name, |(name, _)| name.trim_end())
}
