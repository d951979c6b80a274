//! `baryscope weights`: corners and a point in, weights out.

mod answer;
mod kind;

use super::numbers::Numbers;
use super::output::Report;
use crate::{Error, Result};
use kind::Kind;

const AFTER_HELP: &str = "\
Example:
  baryscope weights triangle 0,0 4,0 0,4 --at -1,2 --values 10 20 30
  baryscope weights bilinear 0,0 4,0 3,2 1,2 --at 2,1 --json
  baryscope weights hyperbolic 0,0,0,1 2,0,0,2 --at 0.5,0.5";

/// Work out the weights of a point among corners, and whether it is inside them
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Weights {
    /// The shape, and how to weigh its corners
    kind: Kind,
    /// Each corner's coordinates, joined by commas
    #[arg(required = true, value_name = "CORNER")]
    corners: Vec<Numbers>,
    /// The point; for `hyperbolic`, each corner's share of the mix
    #[arg(long, value_name = "POINT")]
    at: Numbers,
    /// Interpolate these: for each corner a number, or a vector joined by commas
    #[arg(long, num_args = 1.., value_name = "VALUE")]
    values: Vec<Numbers>,
    /// How near a side counts as on it, as a share of the shape
    #[arg(long, default_value = "1e-9", value_name = "SHARE", value_parser = tolerance)]
    tolerance: f64,
    #[command(flatten)]
    report: Report,
}

impl Weights {
    pub(super) fn run(self) -> Result<()> {
        let mut answer = self.kind.weigh(&self.corners, &self.at, self.tolerance)?;
        if !self.values.is_empty() {
            answer.interpolate(&self.corner_values()?)?;
        }
        self.report.print(&answer.text(), &answer.json())
    }

    /// One value for each corner, all of one length. A lone list holds a number for each.
    fn corner_values(&self) -> Result<Vec<Vec<f64>>> {
        let values: Vec<_> = match &self.values[..] {
            [Numbers(list)] if self.corners.len() > 1 => list.iter().map(|&value| vec![value]).collect(),
            values => values.iter().map(|value| value.0.clone()).collect(),
        };
        let (given, needed) = (values.len(), self.corners.len());
        if given != needed {
            return Err(Error::Invalid(format!("--values needs one for each of the {needed} corners, not {given}")));
        }
        match values.iter().position(|value| value.len() != values[0].len()) {
            Some(odd) => Err(Error::Invalid(format!(
                "--values must all be of one length, but that of corner 0 is {} and that of corner {odd} is {}",
                values[0].len(),
                values[odd].len()
            ))),
            None => Ok(values),
        }
    }
}

fn tolerance(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim().parse().ok().filter(|share| (0.0..1.0).contains(share)).ok_or("give a number from 0 to below 1")
}
