//! `baryscope rotation resample`: a recorded trajectory at other times.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::{Value, json};

use super::trajectory::{Format, Key, Poses, Reading, Time, TimeUnit, Trajectory, read_times};
use crate::cli::flags::spelling;
use crate::cli::numbers::parse_positive;
use crate::cli::output::{self, Report, counted, some};
use crate::formats::write_atomically;
use crate::rotation::{AngleUnit, Form, Method};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  baryscope rotation resample groundtruth.txt --rate 30 -o poses.csv
  baryscope rotation resample data.csv --method spline --at frames.csv --same-format -o out.csv
  baryscope rotation resample 00.txt --times times.txt --method squad --rate 100
  baryscope rotation resample imu.log --columns t,_,qx,qy,qz,qw --time-unit ms --rate 50";

const INPUT: &str = "Reading the file";

/// Resample a TUM, EuRoC, KITTI or CSV trajectory, as t,qw,qx,qy,qz and x,y,z if it has positions
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("when").required(true).args(["rate", "at"]))]
pub(in crate::cli) struct Resample {
    /// The trajectory; its format is recognised by its content
    file: PathBuf,
    /// slerp, squad, spline, bezier, catmull-rom, nlerp, or another method of `rotation path`
    #[arg(long, default_value_t)]
    method: Method,
    /// Samples a second, from the first row's time on
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    rate: Option<f64>,
    /// A table of the times to sample at, in seconds on the file's clock
    #[arg(long, value_name = "TIMES.csv")]
    at: Option<PathBuf>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Write the input's own format, with its order and its units
    #[arg(long)]
    same_format: bool,
    /// What to do with times of --at before the first row or after the last
    #[arg(long, value_enum, default_value = "skip")]
    outside: Outside,
    /// A longer step between rows is a gap [default: five median steps]
    #[arg(long, value_name = "SECONDS", value_parser = parse_positive)]
    gap: Option<f64>,
    /// Leave out the samples that fall in a gap
    #[arg(long)]
    skip_gaps: bool,
    #[command(flatten)]
    report: Report,
    /// Take the file for this, whatever its header says
    #[arg(long, value_enum, help_heading = INPUT, conflicts_with_all = ["order", "columns"])]
    format: Option<Format>,
    /// How the rotation's columns are written: wxyz, xyzw, or another form of `rotation convert`
    #[arg(long, value_name = "FORM", help_heading = INPUT)]
    order: Option<Form>,
    /// Names in place of the header's, such as t,x,y,z,qw,qx,qy,qz; _ passes a column over
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = INPUT)]
    columns: Vec<String>,
    /// The unit of the file's times [default: as its header or format says, else seconds]
    #[arg(long, value_enum, value_name = "UNIT", help_heading = INPUT)]
    time_unit: Option<TimeUnit>,
    /// The file's angles are degrees
    #[arg(long, help_heading = INPUT)]
    degrees: bool,
    /// The file's angles are radians, even beyond a full turn
    #[arg(long, help_heading = INPUT, conflicts_with = "degrees")]
    radians: bool,
    /// Rows a second, for a file without times [default: 1]
    #[arg(long, value_name = "HZ", value_parser = parse_rate, help_heading = INPUT)]
    input_rate: Option<f64>,
    /// The time of each row, for a file without times
    #[arg(long, value_name = "FILE", help_heading = INPUT, conflicts_with = "input_rate")]
    times: Option<PathBuf>,
    /// Put the rows in order of time
    #[arg(long, help_heading = INPUT)]
    sort: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Outside {
    /// Leave them out, with a warning
    Skip,
    /// Give them the first or last pose, with a warning
    Hold,
    /// Stop with an error
    Refuse,
}

impl Resample {
    pub(super) fn run(self) -> Result<()> {
        let trajectory = Trajectory::read(&self.file, &self.reading())?;
        let gap = self.gap.unwrap_or_else(|| trajectory.usual_gap());
        let gaps = trajectory.gaps(gap);
        self.tell_of_rows(&trajectory);

        let [start, end] = trajectory.span();
        let (mut times, outside) = match (&self.at, self.rate) {
            (Some(path), _) => self.listed_times(path, [start, end])?,
            (None, rate) => (start.ticks_to(end, rate.expect("--rate or --at is required"))?, Vec::new()),
        };
        let is_in_gap = |time: &Time| {
            gaps.get(gaps.partition_point(|[_, after]| after.time <= *time))
                .is_some_and(|[before, _]| before.time < *time)
        };
        let in_gaps = times.iter().filter(|time| is_in_gap(time)).count();
        times.retain(|time| !(self.skip_gaps && is_in_gap(time)));
        self.warn_of_gaps(&gaps, gap, in_gaps);

        let poses = trajectory.resample(self.method, times).map_err(|error| Error::in_file(&self.file, error))?;
        let plain = trajectory.layout.plain();
        let table = || if self.same_format { &trajectory.layout } else { &plain }.write(&poses);
        let text = match &self.output {
            Some(path) => {
                write_atomically(path, table())?;
                format!("wrote {}, {} by {}", path.display(), counted(poses.iter().len(), "pose"), self.method)
            }
            None if self.report.is_json() => String::new(),
            None => table(),
        };
        let mut json = Value::Null;
        if self.report.is_json() {
            json = self.describe(&trajectory, &gaps, &poses);
            (json["outside"], json["in_gaps"]) = (outside.into(), in_gaps.into());
        }
        self.report.print(text.trim_end_matches('\n'), &json)
    }

    fn reading(&self) -> Reading {
        Reading {
            format: self.format,
            order: self.order,
            columns: self.columns.clone(),
            time_unit: self.time_unit,
            angle_unit: self.degrees.then_some(AngleUnit::Degrees).or(self.radians.then_some(AngleUnit::Radians)),
            rate: self.input_rate,
            times: self.times.clone(),
            sort: self.sort,
        }
    }

    /// The times to sample at, and the lines of those outside the trajectory.
    fn listed_times(&self, path: &Path, [start, end]: [Time; 2]) -> Result<(Vec<Time>, Vec<usize>)> {
        let mut listed = read_times(path)?;
        let is_inside = |(_, time): &(usize, Time)| (start..=end).contains(time);
        let outside: Vec<_> = listed.iter().filter(|entry| !is_inside(entry)).map(|&(line, _)| line).collect();
        if !outside.is_empty() {
            let share = format!("{} of {}", outside.len(), counted(listed.len(), "time"));
            let what = format!("{share} outside the trajectory's {start} to {end} s (line {})", lines(&outside));
            let refuse = |advice| Err(Error::in_file(path, format!("{what}; {advice}")));
            let fate = match self.outside {
                Outside::Hold => "given the nearest end's pose",
                _ if outside.len() == listed.len() => return refuse("give seconds on the file's own clock"),
                Outside::Refuse => return refuse("--outside skip or hold lets them pass"),
                Outside::Skip => {
                    listed.retain(is_inside);
                    "left out; --outside hold gives them the nearest end's pose"
                }
            };
            output::warn(format!("{}: {what}: {fate}", path.display()));
        }
        Ok((listed.into_iter().map(|(_, time)| time).collect(), outside))
    }

    fn tell_of_rows(&self, trajectory: &Trajectory) {
        let Trajectory { layout, keys, repeats, lost, unnormalised: (unnormalised, off) } = trajectory;
        let (file, [start, end]) = (self.file.display(), trajectory.span());
        output::note(format!("{file}: taken for {}", layout.describe()));
        output::note(format!("{file}: {} from {start} to {end} s", counted(keys.len(), "row")));
        if !trajectory.has_times() && self.input_rate.is_none() && self.times.is_none() {
            output::warn(format!("{file}: with no times, rows count as 1 s apart; give --input-rate or --times"));
        }
        let passed_over = layout.passed_over();
        if !passed_over.is_empty() {
            output::note(format!("{file}: not read: column {}", some(passed_over.into_iter())));
        }
        let flips = trajectory.sign_flips();
        if !flips.is_empty() {
            output::note(format!("{file}: {} undone (line {})", counted(flips.len(), "sign flip"), lines(&flips)));
        }
        if *unnormalised > 0 {
            output::note(format!(
                "{file}: {} normalised, off by up to {off:.1e}",
                counted(*unnormalised, "quaternion")
            ));
        }
        if !lost.is_empty() {
            output::warn(format!(
                "{file}: {} without a pose left out (line {})",
                counted(lost.len(), "row"),
                lines(lost)
            ));
        }
        if !repeats.is_empty() {
            let places = some(repeats.iter().map(|[kept, line]| format!("{line} repeats {kept}")));
            let repeats = counted(repeats.len(), "repeated time");
            output::warn(format!("{file}: {repeats} (line {places}); the first row of each is kept"));
        }
    }

    fn warn_of_gaps(&self, gaps: &[&[Key; 2]], gap: f64, in_gaps: usize) {
        if gaps.is_empty() {
            return;
        }
        let length = |[before, after]: &[Key; 2]| after.time.since(before.time);
        let mut longest = gaps.to_vec();
        longest.sort_by(|a, b| length(b).total_cmp(&length(a)));
        let places = some(longest.iter().map(|gap| format!("{:.3} s after line {}", length(gap), gap[0].line)));
        let fate = if self.skip_gaps { "left out" } else { "interpolated, which --skip-gaps would leave out" };
        let (file, gaps, samples) = (self.file.display(), counted(gaps.len(), "gap"), counted(in_gaps, "sample"));
        let over = if longest.iter().all(|it| length(it) > gap) { format!(" over {gap:.3} s") } else { String::new() };
        output::warn(format!("{file}: {gaps}{over} ({places}); {samples} there {fate}"));
    }

    /// Times are strings, since a JSON reader would round them.
    fn describe(&self, trajectory: &Trajectory, gaps: &[&[Key; 2]], poses: &Poses) -> Value {
        let gap = |[a, b]: &&[Key; 2]| json!({ "lines": [a.line, b.line], "seconds": b.time.since(a.time) });
        let [start, end] = trajectory.span().map(|time| time.to_string());
        let mut json = json!({
            "format": spelling(&trajectory.layout.format),
            "layout": trajectory.layout.describe(),
            "method": self.method.to_string(),
            "rows": trajectory.keys.len() + trajectory.repeats.len(),
            "start": start,
            "end": end,
            "sign_flips": trajectory.sign_flips(),
            "normalized": trajectory.unnormalised.0,
            "repeats": trajectory.repeats,
            "gaps": gaps.iter().map(gap).collect::<Value>(),
            "count": poses.iter().len(),
            "output": self.output.as_ref().map(|path| path.display().to_string()),
        });
        if self.output.is_none() {
            let entries = poses.iter().map(|(time, q, carried)| {
                json!({ "t": time.to_string(), "wxyz": [q.w, q.x, q.y, q.z], "position": carried.get(..3) })
            });
            json["poses"] = entries.collect();
        }
        json
    }
}

fn lines(lines: &[usize]) -> String {
    some(lines.iter().map(usize::to_string))
}

fn parse_rate(word: &str) -> Result<f64> {
    let too_fast = || Error::Invalid("the limit is 1e9, since samples lie on whole nanoseconds".into());
    Some(parse_positive(word)?).filter(|&rate| rate <= 1e9).ok_or_else(too_fast)
}
