//! The samples that the Fit mode works on.

use std::collections::HashMap;
use std::path::Path;

use crate::Result;
use crate::cli::numbers::extremes;
use crate::cli::rotation::trajectory::{Format, Layout, MEANINGS, Reading, Trajectory};
use crate::cli::table::Table;
use crate::curve::fit::Between;
use crate::rotation::AngleUnit;

/// At least one channel, each with a value at each of at least one rising time.
pub(super) struct Recording {
    pub times: Vec<f64>,
    pub channels: Vec<(String, Vec<f64>)>,
    /// Each channel's least value and its greatest.
    pub ranges: Vec<[f64; 2]>,
    /// What the times count, where they are not the file's own.
    pub clock: Option<String>,
    pub between: Between,
}

impl Recording {
    pub fn new(times: Vec<f64>, channels: Vec<(String, Vec<f64>)>) -> Self {
        Self {
            ranges: channels.iter().map(|(_, values)| extremes(values.iter().copied())).collect(),
            times,
            channels,
            clock: None,
            between: Between::Unknown,
        }
    }

    /// The columns of a trajectory, timed from its first pose. Gives `None` for a table that is not evidently one.
    pub fn of_trajectory(path: &Path) -> Result<Option<(Self, Vec<String>)>> {
        let table = Table::open(path, &MEANINGS)?;
        if Layout::evident(&table).is_none() {
            return Ok(None);
        }
        // The angles are only plotted, so any unit will do.
        let reading = Reading { sort: true, angle_unit: Some(AngleUnit::Radians), ..Reading::default() };
        let trajectory = Trajectory::of(&table, &reading)?;
        let (layout, [start, _]) = (&trajectory.layout, trajectory.span());
        let mut columns = table.numeric_columns();
        columns.retain(|column| !layout.time_columns().contains(column));
        let mut rows = HashMap::new();
        table.for_each_row_with_gaps(
            &columns,
            if trajectory.lost.is_empty() { 0 } else { columns.len() },
            |line, numbers, _| {
                rows.insert(line, numbers.to_vec());
                Ok(())
            },
        )?;
        let channel = |(place, &column): (usize, &usize)| {
            let name = match (layout.format, table.name(column)) {
                (_, Some(name)) => name.to_owned(),
                (Format::Tum, _) => ["t", "tx", "ty", "tz", "qx", "qy", "qz", "qw"][column].into(),
                (Format::Kitti, _) if column % 4 == 3 => ["x", "y", "z"][column / 4].into(),
                (Format::Kitti, _) => format!("m{}{}", column / 4 + 1, column % 4 + 1),
                _ => format!("column {}", column + 1),
            };
            (name, trajectory.keys.iter().map(|key| rows[&key.line][place]).collect())
        };
        let times = trajectory.keys.iter().map(|key| key.time.since(start)).collect();
        let clock = match trajectory.has_times() {
            true => format!("Times, in saved keys too, are seconds from the first pose, at {start} s."),
            false => "The file has no times, so its rows are counted from 0.".into(),
        };
        let left_out = |[kept, line]: &[usize; 2]| {
            format!("{}:{line}: the time repeats that of line {kept}, so the row is left out", path.display())
        };
        let recording =
            Self { clock: Some(clock), ..Self::new(times, columns.iter().enumerate().map(channel).collect()) };
        Ok(Some((recording, trajectory.repeats.iter().map(left_out).collect())))
    }

    /// Signals with corners, with rising speed, and with jitter that a small tolerance must follow.
    pub fn example() -> Self {
        let times: Vec<_> = (0..=360).map(|frame| f64::from(frame) / 60.0).collect();
        let signal = |name: &str, at: fn(f64) -> f64| (name.to_owned(), times.iter().map(|&time| at(time)).collect());
        let channels = vec![
            signal("bounces", |t| 10.0 * libm::exp(-0.4 * t) * libm::cos(t + 0.2 * t * t).abs()),
            signal("chirp", |t| 5.0 * libm::sin(t * t)),
            signal("jittery wave", |t| 5.0 * libm::sin(2.0 * t) + 0.15 * libm::sin(9973.0 * t * t)),
        ];
        Self::new(times, channels)
    }
}
