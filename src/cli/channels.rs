//! The channels that the curve commands and the Curves tab read: a table, a BVH file or a keys file, and lists of times.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use glam::FloatExt;
use rayon::prelude::*;

use super::limits;
use super::rotation::trajectory::{Format, Layout};
use super::table::{self, Table};
use crate::curve::fit::{Between, fit_unless};
use crate::curve::recipe::{AnyCurve, Recipe, extended};
use crate::curve::{Channel, Clip, Cursor, Ends, Extrapolation};
use crate::formats::bvh::{Bvh, CHANNELS, Joint};
use crate::formats::loader::Loader;
use crate::formats::text::quote;
use crate::formats::{paths, read_clip, read_text};
use crate::{Error, Result};

pub(crate) enum Source {
    Samples(Columns),
    Keys(Clip),
}

impl Source {
    /// The `wanted` channels in that order, or all of them, with any warnings.
    ///
    /// The extension tells the format, and the content does where it is not a usual one.
    pub(crate) fn read(path: &Path, wanted: &[String]) -> Result<(Self, Vec<String>)> {
        let mut format = paths::extension(path);
        if !["json", "bvh", "csv", "tsv"].contains(&format.as_str()) && !paths::is_standard_stream(path) {
            let text = read_text(path, limits::FILE_BYTES)?;
            if text.trim_start().starts_with('{') {
                format = "json".into();
            } else if text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("hierarchy")) {
                format = "bvh".into();
            }
        }
        match format.as_str() {
            "json" => {
                let clip = read_clip(path)?;
                let channels = choose(path, clip.channels().to_vec(), wanted)?;
                Ok((Self::Keys(Clip::new(channels).covering(clip.domain())), Vec::new()))
            }
            "bvh" => {
                let mut loader = Loader::default();
                let bvh = Bvh::load(&mut loader, path)?;
                let (names, values) = choose(path, bvh_channels(&bvh), wanted)?.into_iter().unzip();
                Ok((
                    Self::Samples(Columns { times: bvh.times(), names, values, between: Between::Lines }),
                    loader.warnings,
                ))
            }
            _ => read_table(path, wanted).map(|(columns, warnings)| (Self::Samples(columns), warnings)),
        }
    }
}

/// Each channel's name, as in `Hips.Xposition`, and its values in the file's own units. Angles are unwrapped.
fn bvh_channels(Bvh { joints, values, width, .. }: &Bvh) -> Vec<(String, Vec<f64>)> {
    let channels = joints.iter().flat_map(|joint| joint.channels.iter().map(move |&it| (joint, CHANNELS[it])));
    let read = |(column, (joint, channel)): (usize, (&Joint, &str))| {
        let mut values: Vec<_> = values[column..].iter().copied().step_by(*width).collect();
        if channel.ends_with("rotation") {
            unwrap_degrees(&mut values);
        }
        (format!("{}.{channel}", joint.name), values)
    };
    channels.enumerate().map(read).collect()
}

/// Adds whole turns to angles in degrees, so that none is more than half a turn from the one before.
fn unwrap_degrees(angles: &mut [f64]) {
    for index in 1..angles.len() {
        let turns = (angles[index] - angles[index - 1]) / 360.0;
        // A step of just half a turn goes the way that it is written.
        angles[index] -= 360.0 * (turns.abs() - 0.5).ceil().copysign(turns);
    }
}

/// A table of rising times and a column for each channel. Only the wanted columns need hold numbers.
pub(crate) fn read_table(path: &Path, wanted: &[String]) -> Result<(Columns, Vec<String>)> {
    let table = Table::open(path, &["t", "a channel"])?;
    if Layout::evident(&table).is_some_and(|layout| layout.format == Format::Kitti) {
        let advice = "`baryscope rotation resample` reads it, and writes a table with times";
        return Err(Error::in_file(
            path,
            format!("this is a KITTI trajectory, which has no column of times; {advice}"),
        ));
    }
    let clock = time_column(&table);
    let guessed =
        |name| format!("{}: no column is called `t`, so {} is taken as the time", path.display(), quote(name));
    let mut warnings: Vec<_> = table.name(0).filter(|_| clock.is_none()).map(guessed).into_iter().collect();
    let clock = clock.unwrap_or(0);

    let name = |(column, number)| (table.name(column).map_or_else(|| format!("y{number}"), str::to_owned), column);
    let mut columns: Vec<_> = (0..table.width()).filter(|&column| column != clock).collect();
    let numeric = table.numeric_columns();
    if wanted.is_empty() && numeric.iter().any(|&column| column != clock) {
        let left_out =
            |column| format!("{}: {} holds no numbers, and is left out", path.display(), table.describe(column));
        warnings.extend(columns.extract_if(.., |column| numeric.binary_search(column).is_err()).map(left_out));
    }
    let channels = columns.into_iter().zip(1_usize..).map(name).collect();
    let (names, mut read): (Vec<_>, Vec<_>) = choose(path, channels, wanted)?.into_iter().unzip();
    read.insert(0, clock);
    if table.rows_as_text().count().saturating_mul(names.len()) > limits::SAMPLES {
        return Err(Error::in_file(path, format!("there are more samples than the limit of {}", limits::SAMPLES)));
    }

    let (mut times, mut values, mut last_line) = (Vec::<f64>::new(), vec![Vec::new(); names.len()], 0);
    table.for_each_row(&read, |line, numbers, _| {
        let time = numbers[0];
        let problem = match times.last() {
            Some(&last) if time == last => format!("the time {time} repeats that of line {last_line}; times must rise"),
            Some(&last) if time < last => {
                format!("the time {time} is before the {last} of line {last_line}; sort the rows")
            }
            _ => {
                times.push(time);
                values.iter_mut().zip(&numbers[1..]).for_each(|(column, &number)| column.push(number));
                last_line = line;
                return Ok(());
            }
        };
        Err(Error::Invalid(problem))
    })?;
    if times.is_empty() {
        return Err(Error::in_file(path, "the table has no rows"));
    }
    Ok((Columns { times, names, values, between: Between::Unknown }, warnings))
}

/// A table's times, in any order and to the last bit.
pub(crate) fn read_times(path: &Path) -> Result<Vec<f64>> {
    let table = Table::open_times(path)?;
    Ok(table.rows([time_column(&table).unwrap_or(0)])?.iter().map(|row| row.numbers[0]).collect())
}

fn time_column(table: &Table) -> Option<usize> {
    table.named("t").or_else(|| table.named("time"))
}

/// The channel that a user means by a name, or by a number from 1.
pub(crate) fn find_channel(names: &[String], wanted: &str) -> Result<usize> {
    table::pick("channel", names, names.len(), wanted)
}

fn choose<T>(path: &Path, channels: Vec<(String, T)>, wanted: &[String]) -> Result<Vec<(String, T)>> {
    if wanted.is_empty() {
        return Ok(channels);
    }
    let names: Vec<_> = channels.iter().map(|(name, _)| name.clone()).collect();
    let mut left: Vec<_> = channels.into_iter().map(Some).collect();
    let take = |name: &String| {
        let index = find_channel(&names, name).map_err(|error| Error::in_file(path, error))?;
        left[index].take().ok_or_else(|| Error::Invalid(format!("channel {} is chosen twice", quote(&names[index]))))
    };
    wanted.iter().map(take).collect()
}

/// Any count of channels that share their times, as a table or a motion capture has them.
pub(crate) struct Columns {
    /// At least one, and rising.
    pub times: Vec<f64>,
    pub names: Vec<String>,
    /// For each name, a value at each time.
    pub values: Vec<Vec<f64>>,
    pub between: Between,
}

impl Columns {
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.times[0]..=self.times[self.times.len() - 1]
    }

    /// A curve for each column, with its own list of `slopes` if there are any. Distances are between whole rows.
    pub fn curves(&self, recipe: &Recipe<f64>, slopes: &[Vec<f64>], ends: Ends) -> Result<Vec<AnyCurve<f64>>> {
        let length = |row: usize| self.values.iter().fold(0.0, |sum, it| libm::hypot(sum, it[row] - it[row - 1]));
        let lengths: Vec<_> = (1..self.times.len()).map(length).collect();
        let curve = |(column, values): (usize, &Vec<f64>)| {
            let recipe = Recipe { slopes: slopes.get(column).cloned().unwrap_or_default(), ..recipe.clone() };
            Ok(extended(recipe.build_spaced(&self.times, values, &lengths)?, ends))
        };
        self.values.iter().enumerate().map(curve).collect()
    }

    /// Each column fitted, and the largest error that playing each gives.
    pub fn fit(&self, tolerance: f64, ends: Ends) -> Result<(Clip, Vec<f64>)> {
        let fit = |(name, values): (&String, &Vec<f64>)| {
            let named = |error| Error::Invalid(format!("channel `{}`: {error}", name.escape_debug()));
            let channel = fit_unless(&AtomicBool::new(false), (&self.times, values, self.between), tolerance)
                .and_then(|it| with_ends(it, ends))
                .map_err(named)?;
            let error = largest_error(&channel, &self.times, values, self.between);
            Ok(((name.clone(), channel), error))
        };
        // Collected whole, so that the first error is the same on every run.
        let fitted: Vec<Result<_>> = self.names.par_iter().zip(&self.values).map(fit).collect();
        let (channels, errors): (Vec<_>, _) = fitted.into_iter().collect::<Result<_>>()?;
        Ok((Clip::new(channels).covering(self.domain()), errors))
    }
}

/// How far a channel is from some samples, and from what is known to lie between them.
fn largest_error(channel: &Channel, times: &[f64], values: &[f64], between: Between) -> f64 {
    let (parts, last, mut cursor) =
        (if between == Between::Lines { 16 } else { 1 }, times.len() - 1, Cursor::default());
    let places = (0..last).flat_map(|sample| (0..parts).map(move |part| (sample, f64::from(part) / f64::from(parts))));
    let error = |(sample, share): (usize, f64)| {
        let at = |list: &[f64]| if share == 0.0 { list[sample] } else { list[sample].lerp(list[sample + 1], share) };
        (channel.play(&mut cursor, at(times)) - at(values)).abs()
    };
    places.chain([(last, 0.0)]).map(error).fold(0.0, f64::max)
}

/// A linear end of a fitted channel leaves along its curve, and not along the last chord.
fn with_ends(channel: Channel, ends: Ends) -> Result<Channel> {
    let mut keys = channel.keys().to_vec();
    if let [first, .., last] = &mut keys[..] {
        if ends.before == Extrapolation::Linear {
            first.incoming = first.outgoing;
        }
        if ends.after == Extrapolation::Linear {
            last.outgoing = last.incoming;
        }
    }
    Ok(Channel::new(keys)?.with_ends(ends))
}
