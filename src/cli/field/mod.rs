//! `baryscope field`: values between scattered samples, as a table or a plot.

mod method;
pub(crate) mod samples;

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use method::{Method, MethodFlags};
use rayon::prelude::*;
use serde_json::{Value, json};

use self::samples::{Repeats, SampleFile};
use super::flags::parse_size;
use super::output::{self, Report, some};
use crate::cli::limits;
use crate::cli::plot::{self, FieldPlot, Format};
use crate::cli::table::TableWriter;
use crate::formats::{text, write_atomically};
use crate::weights::{SampleWeights, Samples};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  baryscope field wells.csv --method linear --at sites.csv
  baryscope field wells.csv --method idw --power 3 --grid 200x100 -o depth.csv
  baryscope field wells.csv --method kriging -o depth.png";

/// Interpolate scattered samples at given points or on a grid, as a table or a plot
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = EXAMPLES)]
pub(super) struct Field {
    /// A table with a header: x, y and a value
    samples: PathBuf,
    /// A table of the points to interpolate at: x and y
    #[arg(long, value_name = "POINTS.csv", conflicts_with_all = ["grid", "bounds"])]
    at: Option<PathBuf>,
    /// A .csv table, or a .png or .svg plot [default: the table, on standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Columns and rows of points [default: 50x50; finer for a plot]
    #[arg(long, value_name = "NXxNY", value_parser = parse_nodes)]
    grid: Option<[usize; 2]>,
    /// The grid's corners [default: around the samples]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = parse_bounds, allow_hyphen_values = true)]
    bounds: Option<[DVec2; 2]>,
    /// The samples' columns, by name or by number from 1, if there are more than three
    #[arg(long, value_name = "X,Y,VALUE", value_parser = parse_columns)]
    columns: Option<[String; 3]>,
    /// What to do with different values at one position
    #[arg(long, value_enum, default_value = "refuse")]
    repeats: Repeats,
    /// Give no value outside the samples' hull, whatever the method
    #[arg(long)]
    inside_only: bool,
    /// Also write a table of point, sample and weight; points and samples count from 0
    #[arg(long, value_name = "OUT.csv")]
    weights: Option<PathBuf>,
    /// The plot's size in pixels
    #[arg(long, value_name = "WxH", value_parser = parse_size, default_value = "800x640")]
    size: [u32; 2],
    /// The most steps between the plot's isolines; 0 for none
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u8).range(..=100))]
    levels: u8,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    method: MethodFlags,
}

/// What is known at one point.
struct Estimate {
    value: Option<f64>,
    variance: Option<f64>,
    inside: bool,
    /// Kept only if they are to be written.
    weights: Option<Box<SampleWeights>>,
}

impl Field {
    pub(super) fn run(self) -> Result<()> {
        self.method.check()?;
        let format = self.plot_format()?;
        let file = SampleFile::read(&self.samples, self.columns.as_ref(), self.repeats)?;
        if self.columns.is_none() && ["x", "y"].contains(&file.names[2].to_lowercase().as_str()) {
            let (path, name) = (self.samples.display(), &file.names[2]);
            output::warn(format!(
                "{path}: the last column, `{name}`, is taken as the value; --columns X,Y,VALUE chooses"
            ));
        }
        if !file.repeats.is_empty() {
            let lines = some(file.repeats.iter().map(|[earlier, line]| format!("{line} repeats {earlier}")));
            output::warn(format!("{}: repeated samples count as one: line {lines}", self.samples.display()));
        }
        let method = self.method.prepare(&file, &self.samples)?;
        let bounds = self.bounds.unwrap_or_else(|| grid_bounds(&file.samples));
        let nodes = self.grid.unwrap_or([if format.is_some() { self.plot_nodes(&method) } else { 50 }; 2]);
        let (points, lines) = match &self.at {
            Some(path) => file.read_points(path)?,
            None => (grid_points(bounds, nodes), Vec::new()),
        };
        let estimates = self.estimate(&file, &method, &points)?;
        let (settings, mut json) = method.settings();

        if let Some(path) = &self.weights {
            write_atomically(path, weights_table(&file, &estimates))?;
        }
        let mut text = format!("{}: {settings}", output::counted(points.len(), "point"));
        match (&self.output, format) {
            (Some(path), Some(format)) => {
                let shown = |estimate: &Estimate| if self.method.variance { estimate.variance } else { estimate.value };
                let values: Vec<_> = estimates.iter().map(shown).collect();
                let [x, y, value] = &file.names;
                let name = if self.method.variance { &format!("variance of {value}") } else { value };
                let (samples, levels) = (&file.samples, self.levels.into());
                let plot = FieldPlot {
                    title: &settings,
                    names: [x, y, name],
                    samples,
                    bounds,
                    nodes,
                    values: &values,
                    levels,
                };
                plot.save(path, format, self.size)?;
            }
            (Some(path), None) => write_atomically(path, self.table(&file, &points, &estimates))?,
            (None, _) if self.report.is_json() => {}
            (None, _) => text = self.table(&file, &points, &estimates),
        }
        if let Some(path) = &self.output {
            text = format!("wrote {}, {text}", path.display());
        }
        self.warn_of_gaps(&method, &estimates, &lines, format.is_some());
        if self.report.is_json() {
            self.describe(&mut json, &file, &points, &estimates);
        }
        self.report.print(text.trim_end_matches('\n'), &json)
    }

    /// `None` if the output is a table.
    fn plot_format(&self) -> Result<Option<Format>> {
        let Some(path) = &self.output else { return Ok(None) };
        let format = plot::format_or_table(path)?;
        if format.is_some() && self.at.is_some() {
            return Err(Error::Invalid(
                "a plot shows a grid, not the points of --at; write a .csv, or use --bounds".into(),
            ));
        }
        format.map(|format| plot::check_size(self.size).map(|()| format)).transpose()
    }

    /// A node for each pixel, or fewer where each is dear. Such fields are smooth, and lose nothing that shows.
    fn plot_nodes(&self, method: &Method) -> usize {
        match method {
            Method::Kriging(_) => 200,
            _ if method.reach() > 1000 => 200,
            _ => self.size[0].max(self.size[1]).min(2000) as usize,
        }
    }

    fn estimate(&self, file: &SampleFile, method: &Method, points: &[DVec2]) -> Result<Vec<Estimate>> {
        if self.weights.is_some() && points.len().saturating_mul(method.reach()) > limits::TABLE_ROWS {
            let limit = limits::TABLE_ROWS;
            return Err(Error::Invalid(format!(
                "--weights would pass the limit of {limit} rows; use fewer points or neighbours"
            )));
        }
        let progress = output::progress(points.len() as u64);
        let estimate = |&point: &DVec2| {
            let inside = file.samples.in_hull(point);
            let (weights, variance) = (inside || !self.inside_only).then(|| method.weights(point)).flatten().unzip();
            let value = weights.as_ref().map(|weights| weights.apply(&file.values));
            Estimate {
                value,
                variance: variance.flatten(),
                inside,
                weights: weights.filter(|_| self.weights.is_some()).map(Box::new),
            }
        };
        let mut estimates = Vec::with_capacity(points.len());
        for batch in points.chunks(4096) {
            estimates.par_extend(batch.par_iter().map(estimate));
            progress.inc(batch.len() as u64);
        }
        Ok(estimates)
    }

    fn table(&self, file: &SampleFile, points: &[DVec2], estimates: &[Estimate]) -> String {
        let [x, y, value] = &file.names;
        let width = 3 + usize::from(self.method.variance);
        let mut table = TableWriter::new(&[x.as_str(), y, value, "variance"][..width]);
        for (point, estimate) in points.iter().zip(estimates) {
            table.row([Some(point.x), Some(point.y), estimate.value, estimate.variance].into_iter().take(width));
        }
        table.finish()
    }

    /// Says which points were extrapolated or left empty. A plot shows its hull and its holes by itself.
    fn warn_of_gaps(&self, method: &Method, estimates: &[Estimate], lines: &[usize], plotted: bool) {
        let warn = |affected: &dyn Fn(&Estimate) -> bool, what: &str| {
            let points = indices(estimates, affected);
            let place = |path: &Path| {
                format!(" ({}, line {})", path.display(), some(points.iter().map(|&point| lines[point].to_string())))
            };
            if !points.is_empty() {
                let place = self.at.as_deref().map(place).unwrap_or_default();
                output::warn(format!("{} of {} points {what}{place}", points.len(), estimates.len()));
            }
        };
        let missing = |estimate: &Estimate| estimate.value.is_none();
        if matches!(method, Method::Kriging(_)) {
            let singular = |estimate: &Estimate| missing(estimate) && (estimate.inside || !self.inside_only);
            warn(&singular, "left empty: their neighbours are too close for this variogram, which needs a nugget");
        } else if !plotted {
            warn(&|estimate| missing(estimate) && estimate.inside, "left empty: in none of the triangles");
        }
        if !plotted {
            warn(&|estimate| missing(estimate) && !estimate.inside, "left empty: outside the samples' hull");
            warn(&|estimate| !missing(estimate) && !estimate.inside, "extrapolated: outside the samples' hull");
        }
    }

    fn describe(&self, json: &mut Value, file: &SampleFile, points: &[DVec2], estimates: &[Estimate]) {
        json["method"] = self.method.name().into();
        json["samples"] = file.values.len().into();
        json["repeats"] = json!(file.repeats);
        json["count"] = points.len().into();
        json["outside"] = estimates.iter().filter(|estimate| !estimate.inside).count().into();
        json["empty"] = estimates.iter().filter(|estimate| estimate.value.is_none()).count().into();
        json["output"] = self.output.as_ref().map(|path| path.display().to_string()).into();
        if self.output.is_none() {
            let entry = |(point, estimate): (&DVec2, &Estimate)| {
                let Estimate { value, variance, inside, .. } = estimate;
                json!({ "x": point.x, "y": point.y, "value": value, "variance": variance, "inside": inside })
            };
            json["points"] = points.iter().zip(estimates).map(entry).collect();
        }
    }
}

fn weights_table(file: &SampleFile, estimates: &[Estimate]) -> String {
    let mut table = TableWriter::new(&["point", "sample", "weight"]);
    for (point, estimate) in estimates.iter().enumerate() {
        for (sample, weight) in estimate.weights.iter().flat_map(|weights| weights.iter()) {
            table.row([point as f64, file.rows[sample] as f64, weight].map(Some));
        }
    }
    table.finish()
}

fn indices(estimates: &[Estimate], wanted: &dyn Fn(&Estimate) -> bool) -> Vec<usize> {
    (0..estimates.len()).filter(|&point| wanted(&estimates[point])).collect()
}

fn parse_columns(text: &str) -> Result<[String; 3]> {
    let names: Vec<_> = text.split(',').map(str::to_owned).collect();
    names.try_into().map_err(|_| Error::Invalid("give three columns, such as east,north,depth or 2,3,5".into()))
}

fn parse_nodes(text: &str) -> Result<[usize; 2]> {
    let (columns, rows) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match (columns.trim().parse::<usize>(), rows.trim().parse()) {
        (Ok(columns @ 2..), Ok(rows @ 2..)) if columns.saturating_mul(rows) <= limits::TABLE_ROWS => {
            Ok([columns, rows])
        }
        (Ok(2..), Ok(2..)) => Err(Error::Invalid(format!("the limit is {} points in all", limits::TABLE_ROWS))),
        _ => Err(Error::Invalid("give columns and rows, at least 2 of each, such as 200x100".into())),
    }
}

fn parse_bounds(text: &str) -> Result<[DVec2; 2]> {
    let numbers = text.split(',').map(|word| text::number(word.trim())).collect::<Result<Vec<_>>>()?;
    let limit = Samples::LARGEST_COORDINATE;
    match numbers[..] {
        _ if numbers.iter().any(|number| number.abs() > limit) => {
            Err(Error::Invalid(format!("the limit is ±{limit:e}")))
        }
        [left, bottom, right, top] if left < right && bottom < top => Ok([dvec2(left, bottom), dvec2(right, top)]),
        _ => Err(Error::Invalid("give the least x and y, then the greatest, such as 0,0,10,5".into())),
    }
}

/// The samples' bounds, widened along an axis on which they all agree.
fn grid_bounds(samples: &Samples) -> [DVec2; 2] {
    let [low, high] = samples.bounds();
    let longest = (high - low).max_element();
    let width = if longest > 0.0 { longest } else { low.abs().max_element().max(1.0) };
    let margin = DVec2::select(low.cmpeq(high), DVec2::splat(width / 2.0), DVec2::ZERO);
    [low - margin, high + margin]
}

/// The nodes, row by row from the lowest corner. The last column and row lie exactly on the bounds.
fn grid_points([low, high]: [DVec2; 2], [columns, rows]: [usize; 2]) -> Vec<DVec2> {
    let last = dvec2(columns as f64, rows as f64) - 1.0;
    let nodes = (0..columns * rows).map(|node| dvec2((node % columns) as f64, (node / columns) as f64));
    nodes.map(|node| DVec2::select(node.cmpeq(last), high, low + (high - low) * node / last)).collect()
}
