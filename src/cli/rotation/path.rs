//! `baryscope rotation path`: the ways through some orientations, sampled and drawn.

use std::f64::consts::PI;
use std::path::PathBuf;

use glam::{DQuat, DVec3};
use serde_json::json;

use super::Input;
use crate::cli::flags::parse_size;
use crate::cli::limits;
use crate::cli::numbers::{Numbers, extremes};
use crate::cli::output::Report;
use crate::cli::plot::{self, RotationPlot, Track};
use crate::cli::table::TableWriter;
use crate::formats::write_atomically;
use crate::rotation::{self, AngleUnit, Form, Method, sampled_speed};
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Example:
  baryscope rotation path -o paths.png
  baryscope rotation path --from rpy 0,0,3 0,0,-3 --method rpy,rpy-unwrapped -o wrap.svg
  baryscope rotation path --from rotvec 0,0,0 1,0,0 0,0,2 --times 0,1,4 --method spline -o a.csv";

/// What is sampled of each method.
const COLUMNS: [&str; 10] = ["qw", "qx", "qy", "qz", "wx", "wy", "wz", "speed", "v", "volume"];

/// Sample and plot the paths through some orientations
///
/// With no keys, it goes from the identity to the intrinsic ZXZ angles (0°, 135°, −90°).
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct Path {
    /// Two or more orientations, each with its numbers joined by commas
    #[arg(value_name = "KEY")]
    keys: Vec<Numbers>,
    #[command(flatten)]
    input: Input,
    /// The keys' times, joined by commas [default: evenly from 0 to 1]
    #[arg(long, value_name = "T,T,...")]
    times: Option<Numbers>,
    /// Any of slerp, slerp-long, nlerp, lerp, matrix, rpy, rpy-unwrapped, euler:AXES, euler-unwrapped:AXES, squad,
    /// bezier, catmull-rom and spline, joined by commas
    #[arg(long, value_delimiter = ',', default_value = "slerp,nlerp,euler:ZXZ,rpy")]
    method: Vec<Method>,
    /// How many samples to take, evenly in time and with both ends
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(2..=limits::TABLE_ROWS as i64))]
    count: u32,
    /// A table (.csv) or a plot (.png, .svg); may be repeated [default: the table, on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The direction in the body whose tip is traced on the sphere
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1")]
    trace: Numbers,
    /// A plot's size in pixels
    #[arg(long, value_name = "WxH", value_parser = parse_size, default_value = "1200x640")]
    size: [u32; 2],
    #[command(flatten)]
    report: Report,
}

impl Path {
    pub(super) fn run(self) -> Result<()> {
        plot::check_size(self.size)?;
        let formats = self.output.iter().map(|path| plot::format_or_table(path)).collect::<Result<Vec<_>>>()?;
        let is_plotted = formats.iter().any(Option::is_some);
        let channels = self.method.len() * if is_plotted { 1 } else { COLUMNS.len() };
        limits::check_samples(self.count as usize, channels, is_plotted, "methods")?;
        let traced = <[f64; 3]>::try_from(&self.trace.0[..]).ok().and_then(|it| DVec3::from(it).try_normalize());
        let traced = traced.ok_or_else(|| Error::Invalid("--trace needs three numbers, not all zero".into()))?;
        let keys = self.keys()?;
        let evenly = |count: usize| (0..count).map(move |index| index as f64 / (count - 1) as f64);
        let key_times = self.times.clone().map_or_else(|| evenly(keys.len()).collect(), |times| times.0);
        let paths = self.method.iter().map(|&method| rotation::Path::new(method, &key_times, &keys));
        let paths = paths.collect::<Result<Vec<_>>>()?;
        let (start, end) = paths[0].domain().into_inner();
        let times: Vec<_> = evenly(self.count as usize).map(|share| (start + (end - start) * share).min(end)).collect();
        let tracks: Vec<_> =
            self.method.iter().zip(&paths).map(|(&method, path)| self.track(method, path, &times)).collect();

        for (path, format) in self.output.iter().zip(formats) {
            let degrees = self.input.unit() == AngleUnit::Degrees;
            let plot = RotationPlot { keys: &keys, times: &times, tracks: &tracks, traced, degrees };
            match format {
                Some(format) => plot.save(path, format, self.size)?,
                None => write_atomically(path, table(&times, &tracks))?,
            }
        }
        let (text, json) = summary(&tracks);
        self.report.print(if self.output.is_empty() { table(&times, &tracks) } else { text }.trim_end(), &json)
    }

    fn keys(&self) -> Result<Vec<DQuat>> {
        let key = |(numbers, number): (&Numbers, usize)| {
            self.input.rotation(&numbers.0).map_err(|error| Error::Invalid(format!("key {number}: {error}")))
        };
        match self.keys.len() {
            0 => {
                let end = "euler:ZXZ".parse::<Form>()?.to_rotation(&[0.0, 0.75 * PI, -0.5 * PI], AngleUnit::Radians)?;
                Ok(vec![DQuat::IDENTITY, end])
            }
            1 => Err(Error::Invalid("give two or more keys, each with its numbers joined by commas".into())),
            _ => self.keys.iter().zip(1..).map(key).collect(),
        }
    }

    fn track(&self, method: Method, path: &rotation::Path, times: &[f64]) -> Track {
        let unit = if self.input.unit() == AngleUnit::Degrees { 1_f64.to_degrees() } else { 1.0 };
        let rotations = path.sample(times);
        Track {
            name: method.to_string(),
            velocities: times.iter().map(|&time| path.angular_velocity(time) * unit).collect(),
            matrices: times.iter().map(|&time| path.matrix_at(time)).collect(),
            steps: sampled_speed(&rotations),
            rotations,
        }
    }
}

/// With several methods, each column's name starts with its method's.
fn table(times: &[f64], tracks: &[Track]) -> String {
    let prefix = |track: &Track| if tracks.len() > 1 { format!("{} ", track.name) } else { String::new() };
    let names: Vec<_> = tracks.iter().flat_map(|track| COLUMNS.map(|column| prefix(track) + column)).collect();
    TableWriter::timed(&names, times, |row| {
        tracks.iter().flat_map(move |track| {
            let (q, w) = (track.rotations[row], track.velocities[row]);
            [q.w, q.x, q.y, q.z, w.x, w.y, w.z, w.length(), track.steps[row], track.matrices[row].determinant()]
        })
    })
}

fn summary(tracks: &[Track]) -> (String, serde_json::Value) {
    let mut text = format!("{:<20}{:>22}{:>24}{:>14}\n", "method", "sampled speed V", "angular speed", "least volume");
    let mut methods = Vec::new();
    for track in tracks {
        // V needs a neighbour on each side.
        let inner = if track.steps.len() > 2 { &track.steps[1..track.steps.len() - 1] } else { &track.steps };
        let (v, speed) = (extremes(inner.iter().copied()), extremes(track.velocities.iter().map(|it| it.length())));
        let [volume, _] = extremes(track.matrices.iter().map(|matrix| matrix.determinant()));
        let (steps, speeds) = (format!("{:.6} to {:.6}", v[0], v[1]), format!("{:.4} to {:.4}", speed[0], speed[1]));
        text += &format!("{:<20}{steps:>22}{speeds:>24}{volume:>14.4}\n", track.name);
        methods.push(json!({ "method": track.name, "v": v, "angular_speed": speed, "least_volume": volume }));
    }
    (text, json!({ "methods": methods }))
}
