//! A table's column of times, and files that are lists of times.

use std::path::Path;

use super::names::{Name, Role};
use super::{Time, TimeUnit};
use crate::cli::table::Table;
use crate::formats::text::{self, quote};
use crate::{Error, Result};

/// From here on a time is not seconds, which would be over 3,000 years.
const TOO_MANY_SECONDS: f64 = 1e11;
/// From here on a time is nanoseconds, since microseconds would be over 3,000 years too.
const ONLY_NANOSECONDS: f64 = 1e17;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub column: usize,
    pub unit: TimeUnit,
    /// A column to add to the other, where a time is split in two.
    pub nanoseconds: Option<usize>,
}

impl Clock {
    /// The first column that is named as a time, if any.
    pub(super) fn named(names: &[Name]) -> Option<usize> {
        let first = |role| names.iter().position(|name| name.role == role);
        first(Role::Time).or_else(|| first(Role::Nanoseconds))
    }

    /// Without a unit given or named, times are seconds unless they are too large for that.
    pub(super) fn new(table: &Table, names: &[Name], column: usize, unit: Option<TimeUnit>) -> Result<Self> {
        let first = table.first_cell(column);
        let unit = match (unit.or(names[column].time_unit), text::number(&first).map_or(0.0, f64::abs)) {
            (Some(unit), _) => unit,
            (None, ..TOO_MANY_SECONDS) => TimeUnit::S,
            (None, ONLY_NANOSECONDS..) => TimeUnit::Ns,
            (None, _) => {
                let advice = "name the unit in the header, as in `t [ms]`, or give a trajectory's with --time-unit";
                let message = format!("the time {} is too large for seconds; {advice}", quote(&first));
                return Err(Error::in_file(table.path(), message));
            }
        };
        let is_split = unit == TimeUnit::S && names.get(column + 1).is_some_and(|next| next.role == Role::Nanoseconds);
        Ok(Self { column, unit, nanoseconds: is_split.then_some(column + 1) })
    }

    pub(super) fn columns(self) -> impl Iterator<Item = usize> {
        std::iter::once(self.column).chain(self.nanoseconds)
    }

    /// The time of a row whose cells in [`Self::columns`] are numbers.
    pub(super) fn read(self, cells: &[&str]) -> Result<Time> {
        let rest = self.nanoseconds.map(|column| Time::parse(cells[column], TimeUnit::Ns)).transpose()?;
        Ok(Time::parse(cells[self.column], self.unit)?.plus(rest.unwrap_or_default()))
    }
}

/// The lines and times of a table's column of times, or else of its first column.
pub(crate) fn read_times(path: &Path) -> Result<Vec<(usize, Time)>> {
    let table = Table::open_times(path)?;
    let names: Vec<_> = (0..table.width()).map(|column| Name::new(table.name(column).unwrap_or_default())).collect();
    let clock = Clock::new(&table, &names, Clock::named(&names).unwrap_or(0), None)?;
    let mut times = Vec::new();
    table.for_each_row(&clock.columns().collect::<Vec<_>>(), |line, _, cells| {
        times.push((line, clock.read(cells)?));
        Ok(())
    })?;
    Ok(times)
}
