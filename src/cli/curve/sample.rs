//! `baryscope curve sample`: curves at chosen times, as a table or a plot.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use glam::{DVec2, dvec2};
use rayon::prelude::*;
use serde_json::json;

use super::input::Input;
use super::shape::Shape;
use crate::cli::channels::Columns;
use crate::cli::channels::{Source, find_channel, read_times};
use crate::cli::flags::parse_size;
use crate::cli::limits;
use crate::cli::output::Report;
use crate::cli::plot::{self, CurvePlot, Series};
use crate::cli::table::TableWriter;
use crate::curve::recipe::AnyCurve;
use crate::curve::{Channel, Ends};
use crate::formats::text::{self, quote};
use crate::formats::write_atomically;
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
                let curves = self.shape.curves(&mut columns, self.input.ends(Ends::default()));
                let curves = curves.map_err(|it| if let Error::Invalid(_) = it { self.input.error(it) } else { it })?;
                let (domain, Columns { times, names, values }) = (columns.domain(), columns);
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
