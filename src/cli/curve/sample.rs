//! `baryscope curve sample`: curves at chosen times, as a table or a plot.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use rayon::prelude::*;
use serde_json::json;

use super::Input;
use crate::cli::channels::{Columns, Source, find_channel, read_table, read_times};
use crate::cli::flags::parse_size;
use crate::cli::limits;
use crate::cli::numbers::Numbers;
use crate::cli::output::{self, Report};
use crate::cli::plot::{self, CurvePlot, Series};
use crate::cli::table::TableWriter;
use crate::curve::recipe::{AnyCurve, Kind, Recipe};
use crate::curve::{Channel, Ends, Extrapolation, Tcb};
use crate::formats::text::{self, quote};
use crate::formats::{paths, write_atomically};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  baryscope curve sample points.csv --kind natural --count 200 -o curve.png
  baryscope curve sample points.csv --kind centripetal --count 400 --against x -o path.svg
  baryscope curve sample arc.csv --kind nurbs --degree 2 --weights w --count 50
  baryscope curve sample walk.json --channels 1,2 --after cycle --to 20 --count 600 -o loop.png";

/// Sample a spline through a table's points, or the channels of a keys file or a BVH file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("when").required(true).args(["count", "at"]))]
pub(in crate::cli) struct Sample {
    #[command(flatten)]
    input: Input,
    /// How many samples to take, evenly in time and with both ends
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=limits::TABLE_ROWS as i64))]
    count: Option<u32>,
    /// A table of the times to sample at, in any order
    #[arg(long, value_name = "TIMES.csv")]
    at: Option<PathBuf>,
    /// The first time of --count [default: the file's first]
    #[arg(long, value_name = "T", conflicts_with = "at", allow_hyphen_values = true, value_parser = text::number)]
    from: Option<f64>,
    /// The last time of --count [default: the file's last]
    #[arg(long, value_name = "T", conflicts_with = "at", allow_hyphen_values = true, value_parser = text::number)]
    to: Option<f64>,
    /// Give the derivative of this order with respect to time
    #[arg(long, value_name = "ORDER", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=10))]
    derivative: u8,
    /// A table (.csv) or a plot (.png, .svg); may be repeated [default: the table, on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Plot the other channels against this one, in place of time
    #[arg(long, value_name = "CHANNEL")]
    against: Option<String>,
    /// A plot's size in pixels
    #[arg(long, value_name = "WxH", value_parser = parse_size, default_value = "1000x600")]
    size: [u32; 2],
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    shape: Shape,
}

/// For each channel, its name, its curve and the times and values of its keys.
struct Curves {
    names: Vec<String>,
    curves: Vec<AnyCurve<f64>>,
    keys: Vec<Vec<DVec2>>,
    domain: RangeInclusive<f64>,
}

impl Sample {
    pub(super) fn run(self) -> Result<()> {
        plot::check_size(self.size)?;
        self.shape.check()?;
        let formats = self.output.iter().map(|path| plot::format_or_table(path)).collect::<Result<Vec<_>>>()?;
        let is_plotted = formats.iter().any(Option::is_some);
        if self.against.is_some() && !is_plotted {
            return Err(Error::Invalid("--against is for a plot; give -o a .png or .svg file".into()));
        }
        let curves = self.curves()?;
        let times = self.times(&curves, is_plotted)?;
        let values = self.values(&curves, &times)?;
        let plot = is_plotted.then(|| self.plot(&curves, &times, &values)).transpose()?;

        let table = || TableWriter::timed(&curves.names, &times, |row| values.iter().map(move |column| column[row]));
        for (path, format) in self.output.iter().zip(formats) {
            match plot.as_ref().zip(format) {
                Some((plot, format)) => plot.save(path, format, self.size)?,
                None => write_atomically(path, table())?,
            }
        }
        let written: Vec<_> = self.output.iter().map(|path| path.display().to_string()).collect();
        let (count, domain) = (times.len(), [curves.domain.start(), curves.domain.end()]);
        let mut json = json!({ "channels": curves.names, "count": count, "domain": domain, "output": written });
        let text = if !written.is_empty() {
            format!("wrote {}: times {count}, channels {}", written.join(", "), values.len())
        } else if self.report.is_json() {
            (json["t"], json["values"]) = (json!(times), json!(values));
            String::new()
        } else {
            table()
        };
        self.report.print(text.trim_end(), &json)
    }

    fn curves(&self) -> Result<Curves> {
        match self.input.read(self.shape.weight_column())? {
            Source::Samples(mut columns) => {
                let beyond = if self.shape.kind == Some(Kind::Periodic) {
                    Extrapolation::Cycle
                } else {
                    Extrapolation::default()
                };
                let curves = self.shape.curves(&mut columns, self.input.ends(Ends { before: beyond, after: beyond }));
                let curves = curves.map_err(|it| if let Error::Invalid(_) = it { self.input.error(it) } else { it })?;
                let (domain, Columns { times, names, values, .. }) = (columns.domain(), columns);
                Ok(Curves { names, curves, keys: values.iter().map(|values| pairs(&times, values)).collect(), domain })
            }
            Source::Keys(clip) => {
                if let Some(flag) = self.shape.any_flag() {
                    return Err(self.input.error(format!("keys have their own tangents; leave out {flag}")));
                }
                let curve = |it: &Channel| Box::new(it.clone().with_ends(self.input.ends(it.ends()))) as AnyCurve<f64>;
                let keys = |it: &Channel| it.keys().iter().map(|key| dvec2(key.time, key.value)).collect::<Vec<_>>();
                let (names, curves, keys) =
                    clip.channels().iter().map(|(name, it)| (name.clone(), curve(it), keys(it))).collect();
                Ok(Curves { names, curves, keys, domain: clip.domain() })
            }
        }
    }

    fn times(&self, curves: &Curves, is_plotted: bool) -> Result<Vec<f64>> {
        let listed = self.at.as_deref().map(read_times).transpose()?;
        let (count, width) = (listed.as_ref().map_or(self.count.unwrap_or(0) as usize, Vec::len), curves.names.len());
        limits::check_samples(count, width, is_plotted, "--channels")?;
        let (start, end) = (self.from.unwrap_or(*curves.domain.start()), self.to.unwrap_or(*curves.domain.end()));
        let steps = count.max(2) - 1;
        if !(start <= end && ((end - start) * steps as f64).is_finite()) {
            return Err(Error::Invalid(format!("times cannot run from {start:?} to {end:?}; see --from and --to")));
        }
        let time = |step| if step == steps { end } else { start + (end - start) * step as f64 / steps as f64 };
        Ok(listed.unwrap_or_else(|| (0..count).map(time).collect()))
    }

    /// For each channel, a value at each time.
    fn values(&self, curves: &Curves, times: &[f64]) -> Result<Vec<Vec<f64>>> {
        let sample = |(name, curve): (&String, &AnyCurve<f64>)| {
            // Adding zero turns −0 into 0.
            let value = |&time: &f64| curve.derivative(time, self.derivative.into()) + 0.0;
            let values: Vec<_> = times.par_iter().with_min_len(1024).map(value).collect();
            match values.iter().position(|value| !value.is_finite()) {
                Some(row) => {
                    Err(self.input.error(format!("channel {} overflows at t = {:?}", quote(name), times[row])))
                }
                None => Ok(values),
            }
        };
        curves.names.iter().zip(&curves.curves).map(sample).collect()
    }

    fn plot<'a>(&self, curves: &'a Curves, times: &[f64], values: &[Vec<f64>]) -> Result<CurvePlot<'a>> {
        let Curves { names, keys, .. } = curves;
        let across = self.against.as_deref().map(|name| find_channel(names, name)).transpose()?;
        if across.is_some() && names.len() == 1 {
            return Err(Error::Invalid("--against needs a second channel to plot".into()));
        }
        let mut rows: Vec<_> = (0..times.len()).collect();
        rows.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let is_shown = |key: &&DVec2| {
            let ends = rows.first().zip(rows.last());
            self.derivative == 0 && ends.is_some_and(|(&first, &last)| (times[first]..=times[last]).contains(&key.x))
        };
        // Against a channel, a key has a place only if that channel has a key at the same time.
        let place = |key: &DVec2| match across.map(|across| &keys[across]) {
            Some(others) => Some(key.with_x(others[others.binary_search_by(|it| it.x.total_cmp(&key.x)).ok()?].y)),
            None => Some(*key),
        };
        let xs = across.map_or(times, |across| &values[across]);
        let series = (0..names.len()).filter(|&channel| Some(channel) != across).map(|channel| Series {
            name: &names[channel],
            line: rows.iter().map(|&row| dvec2(xs[row], values[channel][row])).collect(),
            dots: keys[channel].iter().filter(is_shown).filter_map(place).collect(),
        });
        let side = ["value", "first derivative", "second derivative"].get(usize::from(self.derivative));
        let axis_names = [across.map_or("t", |across| &names[across]), side.unwrap_or(&"higher derivative")];
        Ok(CurvePlot { series: series.collect(), axis_names })
    }
}

fn pairs(times: &[f64], values: &[f64]) -> Vec<DVec2> {
    times.iter().zip(values).map(|(&time, &value)| dvec2(time, value)).collect()
}

#[derive(clap::Args)]
#[command(next_help_heading = "The curve through a table or a BVH file")]
struct Shape {
    /// step, linear, hermite, natural, clamped, catmull-rom, centripetal, chordal, cardinal, kochanek-bartels, bezier,
    /// b-spline, uniform-b-spline, nurbs, monotone or periodic [default: catmull-rom]
    #[arg(long)]
    kind: Option<Kind>,
    /// Of cardinal and kochanek-bartels: at 1 the curve stops at each point [default: 0]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = text::number)]
    tension: Option<f64>,
    /// Of kochanek-bartels: at -1 each point is a corner [default: 0]
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = text::number)]
    continuity: Option<f64>,
    /// Of kochanek-bartels: 1 follows the chord before each point, and -1 the chord after [default: 0]
    #[arg(long, value_name = "B", allow_hyphen_values = true, value_parser = text::number)]
    bias: Option<f64>,
    /// Of hermite, for each point, or of clamped, for both ends: a table like the points', or its numbers row by row
    /// without the times [default: 0]
    #[arg(long, value_name = "FILE|S,S,...", allow_hyphen_values = true)]
    slopes: Option<String>,
    /// Of the B-splines and nurbs [default: as the knots imply, else 3 if there are points enough]
    #[arg(long, value_name = "N")]
    degree: Option<usize>,
    /// Of b-spline and nurbs; they are scaled to run from the first time to the last [default: even, with clamped ends]
    #[arg(long, value_name = "K,K,...", allow_hyphen_values = true)]
    knots: Option<Numbers>,
    /// Of nurbs: one for each point, or the name of the column that holds them [default: 1]
    #[arg(long, value_name = "COLUMN|W,W,...", allow_hyphen_values = true)]
    weights: Option<String>,
}

impl Shape {
    /// Each flag that was given, with the kinds that heed it.
    fn given(&self) -> impl Iterator<Item = (&'static str, &'static [Kind])> {
        let flags = [
            (self.tension.is_some(), "--tension"),
            (self.continuity.is_some(), "--continuity"),
            (self.bias.is_some(), "--bias"),
            (self.slopes.is_some(), "--slopes"),
            (self.degree.is_some(), "--degree"),
            (self.knots.is_some(), "--knots"),
            (self.weights.is_some(), "--weights"),
        ];
        flags.into_iter().filter(|(given, _)| *given).map(|(_, flag)| (flag, Kind::heeding(&flag[2..])))
    }

    /// One of the flags that were given, if any was.
    fn any_flag(&self) -> Option<&'static str> {
        self.kind.map(|_| "--kind").or_else(|| self.given().next().map(|(flag, _)| flag))
    }

    /// Refuses a flag that would have no effect.
    fn check(&self) -> Result<()> {
        self.given().find(|(_, kinds)| !kinds.contains(&self.kind.unwrap_or_default())).map_or(
            Ok(()),
            |(flag, kinds)| {
                let kinds: Vec<_> = kinds.iter().map(Kind::to_string).collect();
                Err(Error::Invalid(format!("{flag} needs --kind {}", kinds.join(" or "))))
            },
        )
    }

    fn weight_column(&self) -> Option<&str> {
        self.weights.as_deref().filter(|weights| weights.starts_with(char::is_alphabetic))
    }

    /// A curve for each channel. A column of weights is no channel, and is taken out.
    fn curves(&self, columns: &mut Columns, ends: Ends) -> Result<Vec<AnyCurve<f64>>> {
        let weights = match (self.weight_column(), &self.weights) {
            (Some(name), _) => {
                let column = find_channel(&columns.names, name)?;
                columns.names.remove(column);
                columns.values.remove(column)
            }
            (None, Some(list)) => numbers("--weights", list)?,
            (None, None) => Vec::new(),
        };
        if columns.names.is_empty() {
            return Err(Error::Invalid("there is no channel besides the weights".into()));
        }
        let [tension, continuity, bias] = [self.tension, self.continuity, self.bias].map(Option::unwrap_or_default);
        let recipe = Recipe {
            kind: self.kind.unwrap_or_default(),
            tcb: Tcb { tension, continuity, bias },
            slopes: Vec::new(),
            degree: self.degree,
            knots: self.knots.clone().map(|knots| knots.0).unwrap_or_default(),
            weights,
        };
        columns.curves(&recipe, &self.slopes(columns)?, ends)
    }

    /// A list for each channel, or no lists.
    fn slopes(&self, points: &Columns) -> Result<Vec<Vec<f64>>> {
        let is_clamped = self.kind == Some(Kind::Clamped);
        let Some(given) = &self.slopes else {
            if is_clamped || self.kind == Some(Kind::Hermite) {
                output::note("with no --slopes, they are zero");
            }
            return Ok(Vec::new());
        };
        if paths::is_standard_stream(Path::new(given))
            || Path::new(given).is_file()
            || given.contains(|c: char| c.is_alphabetic() && !c.eq_ignore_ascii_case(&'e'))
        {
            let (slopes, warnings) = read_table(Path::new(given), &points.names)?;
            warnings.iter().for_each(output::warn);
            let matches = if is_clamped { slopes.domain() == points.domain() } else { slopes.times == points.times };
            return if matches {
                Ok(slopes.values)
            } else {
                Err(Error::in_file(given, "its times are not the points'"))
            };
        }
        let (list, width) = (numbers("--slopes", given)?, points.names.len());
        let (rows, place) = if is_clamped { (2, "end") } else { (points.times.len(), "point") };
        if list.len() != rows * width {
            let (wanted, found) = (rows * width, list.len());
            return Err(Error::Invalid(format!(
                "--slopes needs {wanted} numbers, one for each channel at each {place}, but has {found}"
            )));
        }
        Ok((0..width).map(|column| list[column..].iter().copied().step_by(width).collect()).collect())
    }
}

fn numbers(flag: &str, list: &str) -> Result<Vec<f64>> {
    list.parse().map(|Numbers(numbers)| numbers).map_err(|error| Error::Invalid(format!("{flag}: {error}")))
}
