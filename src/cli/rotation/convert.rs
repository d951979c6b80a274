//! `baryscope rotation convert`: one rotation, from one form to another.

use serde_json::json;

use super::Input;
use crate::cli::numbers::{Numbers, rounded};
use crate::cli::output::{Report, warn};
use crate::rotation::Form;
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Example:
  baryscope rotation convert --from euler:ZXZ --to wxyz --degrees 0 135 -90
  baryscope rotation convert --from matrix --to axis-angle 1 0 0  0 -1 0  0 0 -1";

/// Write a rotation in another form
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct Convert {
    #[command(flatten)]
    input: Input,
    /// The form to write, as for --from
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// The rotation's numbers
    #[arg(required = true)]
    numbers: Vec<String>,
    #[command(flatten)]
    report: Report,
}

impl Convert {
    pub(super) fn run(self) -> Result<()> {
        let Numbers(given) = self.numbers.join(" ").parse().map_err(Error::Invalid)?;
        let rotation = self.input.rotation(&given)?;
        let locked = self.to.sequence().is_some_and(|sequence| sequence.angles(rotation).locked);
        if locked {
            warn(
                "gimbal lock: the first and third axes line up, so other pairs of those angles give this rotation too",
            );
        }
        let numbers = self.to.numbers(rotation, self.input.unit());
        // Errors of a few last bits scale with the turn, so a tiny rotation keeps its digits.
        let noise =
            4.0 * f64::EPSILON * rotation.xyz().length() * numbers.iter().fold(1.0, |most, x| x.abs().max(most));
        let numbers: Vec<_> = numbers.into_iter().map(|number| tidy(number, noise)).collect();
        let words: Vec<_> =
            numbers.iter().map(|number| format!("{number:?}").trim_end_matches(".0").to_owned()).collect();
        let json = json!({ "form": self.to.to_string(), "labels": self.to.labels(), "numbers": numbers, "gimbal_lock": locked });
        self.report.print(&words.join(" "), &json)
    }
}

/// Keeps fifteen digits, so that 29.999999999999996 is 30 and noise is 0.
fn tidy(number: f64, noise: f64) -> f64 {
    match rounded(number, 12) {
        _ if number.abs() <= noise => 0.0,
        short if (short - number).abs() <= noise => short,
        _ => rounded(number, 15),
    }
}
