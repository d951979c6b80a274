//! The flags that say which curve goes through a table's points.

use std::path::Path;

use crate::cli::channels::Columns;
use crate::cli::channels::{find_channel, read_table};
use crate::cli::numbers::Numbers;
use crate::cli::output;
use crate::curve::recipe::{AnyCurve, Kind, Recipe};
use crate::curve::{Ends, Tcb};
use crate::formats::text;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "The curve through a table or a BVH file")]
pub(super) struct Shape {
    /// step, linear, hermite, natural, clamped, catmull-rom, centripetal, chordal, cardinal, kochanek-bartels, bezier,
    /// b-spline, uniform-b-spline or nurbs [default: catmull-rom]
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
    pub(super) fn any_flag(&self) -> Option<&'static str> {
        self.kind.map(|_| "--kind").or_else(|| self.given().next().map(|(flag, _)| flag))
    }

    /// Refuses a flag that would have no effect.
    pub(super) fn check(&self) -> Result<()> {
        self.given().find(|(_, kinds)| !kinds.contains(&self.kind.unwrap_or_default())).map_or(
            Ok(()),
            |(flag, kinds)| {
                let kinds: Vec<_> = kinds.iter().map(Kind::to_string).collect();
                Err(Error::Invalid(format!("{flag} needs --kind {}", kinds.join(" or "))))
            },
        )
    }

    pub(super) fn weight_column(&self) -> Option<&str> {
        self.weights.as_deref().filter(|weights| weights.starts_with(char::is_alphabetic))
    }

    /// A curve for each channel. A column of weights is no channel, and is taken out.
    pub(super) fn curves(&self, columns: &mut Columns, ends: Ends) -> Result<Vec<AnyCurve<f64>>> {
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
        if Path::new(given).is_file() || given.contains(|c: char| c.is_alphabetic() && !c.eq_ignore_ascii_case(&'e')) {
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
