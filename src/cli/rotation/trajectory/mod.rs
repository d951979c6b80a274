//! Recorded motion: TUM, EuRoC and KITTI files and tables with named columns, read, resampled and written.

mod clock;
mod layout;
mod names;
mod recognise;
mod time;

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

pub(crate) use clock::read_times;
use glam::DQuat;
pub(crate) use layout::Layout;
pub(crate) use recognise::Format;
pub(crate) use time::{Time, TimeUnit};

use crate::cli::table::Table;
use crate::curve::{Cursor, Spline};
use crate::rotation::{self, AngleUnit, Form, Method};
use crate::{Error, Result};

/// How far a quaternion's length may be from 1. Rounding to two decimals explains 0.01; the wrong columns give far more.
const LENGTH_SLACK: f64 = 0.05;
/// A length nearer to 1 than this is not worth a word: it is what `f32` leaves.
const LENGTH_ROUNDING: f64 = 1e-6;
/// A gap is a step of more than this many median steps, unless the user says how long.
const GAP_STEPS: f64 = 5.0;

pub(crate) const MEANINGS: [&str; 2] = ["a time", "a rotation"];

/// What the user knows of a file. The rest is recognised.
#[derive(Default)]
pub(crate) struct Reading {
    pub format: Option<Format>,
    pub order: Option<Form>,
    /// Names in place of the header's; empty to use those.
    pub columns: Vec<String>,
    pub time_unit: Option<TimeUnit>,
    pub angle_unit: Option<AngleUnit>,
    /// The rows a second, for a file without times.
    pub rate: Option<f64>,
    /// A list of the rows' times, for a file without them.
    pub times: Option<PathBuf>,
    pub sort: bool,
}

/// One row of a file.
pub(crate) struct Key {
    pub line: usize,
    pub time: Time,
    pub rotation: DQuat,
    /// Rows without a pose come just before it.
    follows_gap: bool,
    /// The numbers in the layout's carried columns.
    carried: smallvec::SmallVec<[f64; 3]>,
}

pub(crate) struct Trajectory {
    pub layout: Layout,
    /// At least one, with rising times.
    pub keys: Vec<Key>,
    /// The lines of a key and of a later row with its time, which is left out.
    pub repeats: Vec<[usize; 2]>,
    /// The lines of the rows that have no pose, as where tracking was lost.
    pub lost: Vec<usize>,
    /// How many quaternions were not of unit length, and the most that one was off.
    pub unnormalised: (usize, f64),
}

impl Trajectory {
    pub(crate) fn read(path: &Path, reading: &Reading) -> Result<Self> {
        Self::of(&Table::open(path, &MEANINGS)?, reading)
    }

    pub(crate) fn of(table: &Table, reading: &Reading) -> Result<Self> {
        let (path, layout) = (table.path(), Layout::recognise(table, reading)?);
        if let Some(clock) = layout.clock.filter(|_| reading.rate.is_some() || reading.times.is_some()) {
            let column = table.describe(clock.column);
            return Err(Error::in_file(path, format!("{column} has times, so --input-rate and --times do not apply")));
        }
        let mut trajectory =
            Self { layout, keys: Vec::new(), repeats: Vec::new(), lost: Vec::new(), unnormalised: (0, 0.0) };
        let (origin, rate) = (Time::default(), reading.rate.unwrap_or(1.0));
        let (pose, mut follows_gap) = (trajectory.layout.rotation.len() + trajectory.layout.carried.len(), false);
        table.for_each_row_with_gaps(&trajectory.layout.columns(), pose, |line, numbers, cells| {
            if numbers.iter().any(|number| number.is_nan()) {
                trajectory.lost.push(line);
                follows_gap = true;
                return Ok(());
            }
            let Layout { clock, rotation, carried, .. } = &trajectory.layout;
            let time = clock.map_or_else(
                || Ok(origin.tick(trajectory.keys.len() + trajectory.lost.len(), rate)),
                |clock| clock.read(cells),
            )?;
            let (rotation, others) = numbers.split_at(rotation.len());
            let carried = others[..carried.len()].into();
            let rotation = trajectory.rotation(rotation)?;
            trajectory.keys.push(Key { line, time, rotation, follows_gap: std::mem::take(&mut follows_gap), carried });
            Ok(())
        })?;
        if trajectory.keys.is_empty() {
            return Err(Error::in_file(
                path,
                if trajectory.lost.is_empty() { "there are no rows" } else { "no row has a pose of finite numbers" },
            ));
        } else if let Some(list) = &reading.times {
            trajectory.take_times(list)?;
        }
        if reading.sort {
            trajectory.keys.sort_by_key(|key| key.time);
        }
        if let Some([before, key]) = trajectory.keys.array_windows().find(|[before, key]| key.time < before.time) {
            let step = format!("from {} s on line {} to {} s", before.time, before.line, key.time);
            let message = format!("time goes backwards, {step}; --sort puts the rows in order");
            return Err(Error::at_line(path, key.line, message));
        }
        trajectory.keys.dedup_by(|later, kept| {
            trajectory.repeats.extend((later.time == kept.time).then_some([kept.line, later.line]));
            later.time == kept.time
        });
        Ok(trajectory)
    }

    fn rotation(&mut self, numbers: &[f64]) -> Result<DQuat> {
        let Layout { form, angle_unit, .. } = self.layout;
        if matches!(form, Form::Wxyz | Form::Xyzw) {
            let length = DQuat::from_slice(numbers).length();
            let off = (length - 1.0).abs();
            if off > LENGTH_SLACK {
                let advice = "mend the row, or use --columns if these columns are not a quaternion";
                return Err(Error::Invalid(format!("the quaternion has length {length:.4}, not 1; {advice}")));
            } else if off > LENGTH_ROUNDING {
                self.unnormalised = (self.unnormalised.0 + 1, self.unnormalised.1.max(off));
            }
        } else if let Some(angle) = numbers.iter().find(|angle| angle.abs() > TAU + 0.01)
            && self.layout.has_angles()
            && angle_unit.is_none()
        {
            let message = format!("the angle {angle} is over a full turn in radians; give --degrees or --radians");
            return Err(Error::Invalid(message));
        }
        form.to_rotation(numbers, angle_unit.unwrap_or_default())
    }

    fn take_times(&mut self, list: &Path) -> Result<()> {
        let times = read_times(list)?;
        let rows = self.keys.len() + self.lost.len();
        if times.len() != rows {
            return Err(Error::in_file(
                list,
                format!("there are {} times, but the trajectory has {rows} rows", times.len()),
            ));
        }
        for (index, key) in self.keys.iter_mut().enumerate() {
            key.time = times[index + self.lost.partition_point(|&line| line < key.line)].1;
        }
        Ok(())
    }

    /// Whether the file itself says when its rows are.
    pub(crate) fn has_times(&self) -> bool {
        self.layout.clock.is_some()
    }

    /// The first time and the last.
    pub(crate) fn span(&self) -> [Time; 2] {
        [self.keys[0].time, self.keys[self.keys.len() - 1].time]
    }

    /// The lines whose quaternion has the other sign than the one before.
    pub(crate) fn sign_flips(&self) -> Vec<usize> {
        let has_signs = matches!(self.layout.form, Form::Wxyz | Form::Xyzw);
        let flips = self.keys.array_windows().filter(|[a, b]| has_signs && a.rotation.dot(b.rotation) < 0.0);
        flips.map(|[_, key]| key.line).collect()
    }

    /// The seconds beyond which a step is unusually long.
    pub(crate) fn usual_gap(&self) -> f64 {
        let mut steps: Vec<_> = self.keys.array_windows().map(|[a, b]| b.time.since(a.time)).collect();
        let Some(last) = steps.len().checked_sub(1) else { return 0.0 };
        GAP_STEPS * *steps.select_nth_unstable_by(last / 2, f64::total_cmp).1
    }

    /// The keys on either side of each step of more than some seconds, and of rows without a pose.
    pub(crate) fn gaps(&self, seconds: f64) -> Vec<&[Key; 2]> {
        self.keys.array_windows().filter(|[a, b]| b.follows_gap || b.time.since(a.time) > seconds).collect()
    }

    /// Positions follow a cubic under the smooth methods, and straight lines under the others. The ends are held.
    pub(crate) fn resample(&self, method: Method, times: Vec<Time>) -> Result<Poses> {
        let [origin, _] = self.span();
        let (knots, keys): (Vec<_>, Vec<_>) =
            self.keys.iter().map(|key| (key.time.since(origin), key.rotation)).unzip();
        let seconds: Vec<_> = times.iter().map(|time| time.since(origin)).collect();
        let rotations = rotation::Path::new(method, &knots, &keys)?.sample(&seconds);

        let is_smooth = matches!(method, Method::Squad | Method::Bezier | Method::CatmullRom | Method::Spline);
        let width = self.layout.carried.len();
        let too_large = || Error::Invalid("the positions are too large to interpolate".into());
        let mut carried = vec![0.0; times.len() * width];
        for column in 0..width {
            let values: Vec<_> = self.keys.iter().map(|key| key.carried[column]).collect();
            let spline = if is_smooth { Spline::catmull_rom(&knots, &values) } else { Spline::linear(&knots, &values) };
            let (spline, mut cursor) = (spline.map_err(|_| too_large())?, Cursor::default());
            for (pose, &time) in carried.chunks_mut(width).zip(&seconds) {
                pose[column] = spline.play(&mut cursor, time);
            }
        }
        if !carried.iter().all(|number| number.is_finite()) {
            return Err(too_large());
        }
        Ok(Poses { times, rotations, carried, width })
    }
}

pub(crate) struct Poses {
    times: Vec<Time>,
    rotations: Vec<DQuat>,
    /// The carried columns of each pose in turn, `width` numbers at a time.
    carried: Vec<f64>,
    width: usize,
}

impl Poses {
    /// Each time, with its rotation and its carried numbers, of which the position's come first.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Time, DQuat, &[f64])> {
        let pose = |row: usize| (self.times[row], self.rotations[row], &self.carried[row * self.width..][..self.width]);
        (0..self.times.len()).map(pose)
    }
}
