//! Which column or channel a user means.

use super::units;
use crate::formats::text::quote;
use crate::{Error, Result};

/// The place of a name: as written, else in any letter case, else without its unit.
pub(super) fn find_name(names: &[String], wanted: &str) -> Option<usize> {
    let lower = wanted.trim().to_lowercase();
    let find = |part: fn(&str) -> &str| names.iter().position(|name| part(name).to_lowercase() == lower);
    let exact = names.iter().position(|name| name == wanted);
    exact.or_else(|| find(|whole| whole)).or_else(|| find(units::without_unit))
}

/// One of `count` things of a `kind`, by its name or by its number from 1.
pub(crate) fn pick(kind: &str, names: &[String], count: usize, wanted: &str) -> Result<usize> {
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
    find_name(names, wanted).or_else(numbered).ok_or_else(|| {
        let (wanted, known) = (quote(wanted), quote(&names.join(", ")));
        Error::Invalid(format!("there is no {kind} {wanted}; use 1 to {count} or a name in {known}"))
    })
}
