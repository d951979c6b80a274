//! Where a trajectory's file keeps each part of a pose, and in what units.

use super::clock::Clock;
use super::names::Name;
use super::recognise::{Format, Found, identify};
use super::{LENGTH_SLACK, Poses, Reading, TimeUnit};
use crate::cli::table::{Table, TableWriter};
use crate::formats::text::{any_number, quote};
use crate::rotation::{AngleUnit, Form};
use crate::{Error, Result};

const TUM_NAMES: [&str; 8] = ["timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"];

/// Where a file keeps each part of a pose. Columns count from 0.
pub(crate) struct Layout {
    pub format: Format,
    pub(super) clock: Option<Clock>,
    pub(super) form: Form,
    /// `None` if nothing says.
    pub(super) angle_unit: Option<AngleUnit>,
    /// In the order of the form's numbers.
    pub(super) rotation: Vec<usize>,
    /// The position's three columns, if there is one, then any others that are interpolated like them.
    pub(super) carried: Vec<usize>,
    pub(super) separator: char,
    /// A name for every column, perhaps empty.
    pub(super) header: Vec<String>,
}

impl Layout {
    pub(super) fn recognise(table: &Table, reading: &Reading) -> Result<Self> {
        let refuse = |message: String| Error::in_file(table.path(), message);
        let width = table.width();
        let mut header: Vec<_> = (0..width).map(|column| table.name(column).unwrap_or_default().to_owned()).collect();
        if table.preamble().trim_start().starts_with("HIERARCHY") {
            return Err(refuse("this is a BVH skeleton, not the trajectory of one body".into()));
        } else if reading.columns.len() > width {
            return Err(refuse(format!(
                "--columns has {} names, but there are {width} columns",
                reading.columns.len()
            )));
        }
        let given = |column: usize| reading.columns.get(column).map_or("", String::as_str);
        let name = |column: usize| if reading.columns.is_empty() { &header[column] } else { given(column) };
        let names: Vec<_> = (0..width).map(|column| Name::new(name(column))).collect();

        let (format, found) = match reading.format {
            Some(format) if format != Format::Csv => (format, Found::standard(format, width).map_err(refuse)?),
            _ => identify(table, &names, reading).map_err(refuse)?,
        };
        let counts_whole = format == Format::Euroc && table.first_cell(0).parse::<i128>().is_ok();
        let unit = reading.time_unit.or((counts_whole && names[0].time_unit.is_none()).then_some(TimeUnit::Ns));
        let clock = found.time.map(|column| Clock::new(table, &names, column, unit)).transpose()?;
        let angle_unit = reading.angle_unit.or(found.rotation.iter().find_map(|&column| names[column].angle_unit));
        match format {
            Format::Tum => header.iter_mut().zip(TUM_NAMES).for_each(|(name, standard)| standard.clone_into(name)),
            Format::Kitti => header.fill(String::new()),
            Format::Euroc | Format::Csv => {}
        }
        let Found { form, rotation, carried, .. } = found;
        Ok(Self { format, clock, form, angle_unit, rotation, carried, separator: table.separator(), header })
    }

    /// That of a table which is a trajectory with no more said. A shape alone is not enough: it must start with a rotation.
    pub(crate) fn evident(table: &Table) -> Option<Self> {
        let layout = Self::recognise(table, &Reading::default()).ok()?;
        if matches!(layout.format, Format::Tum | Format::Kitti) {
            let cells = layout.rotation.iter().map(|&column| any_number(&table.first_cell(column)));
            let numbers: Vec<_> = cells.collect::<Option<_>>()?;
            let length = numbers.iter().copied().fold(0.0, libm::hypot);
            let is_other = layout.format == Format::Tum && (length - 1.0).abs() > LENGTH_SLACK;
            layout.form.to_rotation(&numbers, AngleUnit::Radians).ok().filter(|_| !is_other)?;
        }
        Some(layout)
    }

    /// Whether the text above a table names a quaternion's w, be its layout known or not.
    #[cfg(feature = "viewer")]
    pub(crate) fn is_hinted_at(table: &Table) -> bool {
        let mut words = table.preamble().split([' ', '\t', '\n', ',', ';']);
        words.any(|word| Name::new(word).role == super::names::Role::Quaternion(3))
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn time_columns(&self) -> Vec<usize> {
        self.clock.into_iter().flat_map(Clock::columns).collect()
    }

    /// A rotation as a row holds it: each number with its column.
    #[cfg(feature = "viewer")]
    pub(crate) fn cells(&self, rotation: glam::DQuat) -> Vec<(usize, f64)> {
        self.rotation.iter().copied().zip(self.form.numbers(rotation, self.angle_unit.unwrap_or_default())).collect()
    }

    /// `t,qw,qx,qy,qz`, then `x,y,z` if this layout has positions.
    pub(crate) fn plain(&self) -> Self {
        let width = if self.has_positions() { 8 } else { 5 };
        Self {
            format: Format::Csv,
            clock: Some(Clock { column: 0, unit: TimeUnit::S, nanoseconds: None }),
            form: Form::Wxyz,
            angle_unit: None,
            rotation: (1..5).collect(),
            carried: (5..width).collect(),
            separator: ',',
            header: ["t", "qw", "qx", "qy", "qz", "x", "y", "z"].map(String::from)[..width].into(),
        }
    }

    pub(crate) fn has_positions(&self) -> bool {
        !self.carried.is_empty()
    }

    /// The columns that are read: the rotation's, the carried ones, then the time's.
    pub(super) fn columns(&self) -> Vec<usize> {
        let times = self.clock.into_iter().flat_map(Clock::columns);
        self.rotation.iter().chain(&self.carried).copied().chain(times).collect()
    }

    /// The names, or else the numbers, of the columns that are not read.
    pub(crate) fn passed_over(&self) -> Vec<String> {
        let read = self.columns();
        let others = self.header.iter().enumerate().filter(|(column, _)| !read.contains(column));
        others.map(|(column, name)| if name.is_empty() { (column + 1).to_string() } else { quote(name) }).collect()
    }

    pub(super) fn has_angles(&self) -> bool {
        self.form.sequence().is_some() || matches!(self.form, Form::AxisAngle | Form::RotationVector)
    }

    /// What the file was taken for, in words.
    pub(crate) fn describe(&self) -> String {
        let list = |columns: &[usize]| columns.iter().map(|it| (it + 1).to_string()).collect::<Vec<_>>().join(",");
        let format = ["TUM (w last, by its convention)", "EuRoC (w first)", "KITTI", "CSV"][self.format as usize];
        let time = self.clock.map_or("no times".into(), |clock| {
            format!("{} in column {}", clock.unit.name(), list(&clock.columns().collect::<Vec<_>>()))
        });
        let unit = match self.angle_unit {
            _ if !self.has_angles() => "",
            Some(AngleUnit::Degrees) => " as degrees",
            Some(AngleUnit::Radians) => " as radians",
            None => " as radians (if not, use --degrees)",
        };
        let position = self.carried.get(..3).map_or("no positions".into(), |it| format!("position in {}", list(it)));
        format!("{format}: {time}; {} in {}{unit}; {position}", self.form, list(&self.rotation))
    }

    /// The poses in this layout's columns, order and units, without the columns that were passed over.
    pub(crate) fn write(&self, poses: &Poses) -> String {
        // Each column, with its place among a pose's rotation numbers, carried numbers and parts of its time.
        let mut columns: Vec<_> = self.columns().into_iter().zip(0..).collect();
        columns.sort_unstable();
        let mut header: Vec<_> = columns.iter().map(|&(column, _)| self.header[column].as_str()).collect();
        if header.iter().all(|name| name.is_empty()) {
            header.clear();
        }
        let mark = match self.format {
            Format::Tum => "# ",
            Format::Euroc => "#",
            Format::Kitti | Format::Csv => "",
        };
        let first = header.first().map(|name| format!("{mark}{name}"));
        header.iter_mut().zip(&first).for_each(|(name, marked)| *name = marked);

        let mut table = TableWriter::separated(self.separator, &header);
        for (time, rotation, carried) in poses.iter() {
            let mut numbers = self.form.numbers(rotation, self.angle_unit.unwrap_or_default());
            numbers.extend(&carried[..self.carried.len()]);
            for &(column, place) in &columns {
                match self.clock.filter(|_| place >= numbers.len()) {
                    // Adding zero turns −0 into 0.
                    None => table.number(numbers[place] + 0.0),
                    Some(clock) if clock.nanoseconds.is_none() => table.cell(time.in_unit(clock.unit)),
                    Some(clock) if clock.column == column => table.cell(time.split()[0]),
                    Some(_) => table.cell(time.split()[1].in_unit(TimeUnit::Ns)),
                }
            }
            table.end_row();
        }
        table.finish()
    }
}
