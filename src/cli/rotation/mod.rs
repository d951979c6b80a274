//! `baryscope rotation`: conversions, paths and recorded motion.

mod convert;
mod path;
mod resample;
pub(crate) mod trajectory;

use glam::DQuat;

use crate::cli::output::warn;
use crate::rotation::{AngleUnit, Form, from_matrix, from_matrix_projected};
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Example:
  baryscope rotation convert --from rpy --to wxyz --degrees 10 -20 30
  baryscope rotation path -o paths.png
  baryscope rotation resample groundtruth.txt --method spline --rate 100 -o even.csv";

/// Convert rotations, compare paths between them, and resample recorded ones
#[derive(clap::Subcommand)]
#[command(after_help = AFTER_HELP)]
pub(super) enum Rotation {
    Convert(convert::Convert),
    Path(path::Path),
    Resample(resample::Resample),
}

impl Rotation {
    pub(super) fn run(self) -> Result<()> {
        match self {
            Self::Convert(command) => command.run(),
            Self::Path(command) => command.run(),
            Self::Resample(command) => command.run(),
        }
    }
}

const FORM_HELP: &str = "wxyz, xyzw, matrix (by rows, acting on column vectors), matrix:row-vectors, \
    axis-angle, rotvec, rpy, or euler:ZXZ and the like (upper case intrinsic, lower case extrinsic)";

/// A quaternion whose length is this far from 1 was not just rounded.
const ROUNDING: f64 = 2e-3;

/// How the numbers are meant.
#[derive(clap::Args)]
struct Input {
    #[arg(long, value_name = "FORM", help = format!("How the numbers are written: {FORM_HELP}"))]
    from: Option<Form>,
    /// Angles are in degrees, not radians
    #[arg(long)]
    degrees: bool,
    /// Take the nearest rotation to a matrix that is not one
    #[arg(long)]
    project: bool,
}

impl Input {
    fn unit(&self) -> AngleUnit {
        if self.degrees { AngleUnit::Degrees } else { AngleUnit::Radians }
    }

    /// The rotation, with a warning for whatever had to be changed to make it one.
    fn rotation(&self, numbers: &[f64]) -> Result<DQuat> {
        let form = self.from.ok_or_else(|| Error::Invalid(question(numbers.len())))?;
        if let Some(matrix) = form.matrix(numbers) {
            let nearest = from_matrix_projected(matrix)?;
            return match from_matrix(matrix) {
                Err(fault) if !self.project => Err(Error::Invalid(format!("{fault}; --project takes that rotation"))),
                Err(fault) => {
                    warn(format!("{fault}; that rotation is taken"));
                    Ok(nearest)
                }
                rotation => rotation,
            };
        }
        let rotation = form.to_rotation(numbers, self.unit())?;
        if matches!(form, Form::Wxyz | Form::Xyzw) {
            let length = DQuat::from_slice(numbers).length();
            if (length - 1.0).abs() > ROUNDING {
                warn(format!("the quaternion's length is {length:.4}, not 1; its direction is taken"));
            }
        }
        Ok(rotation)
    }
}

/// Asks for the form, among those that have so many numbers.
fn question(count: usize) -> String {
    let choices = match count {
        3 => "three numbers could be --from rpy, --from rotvec, or --from euler:ZXZ or another sequence",
        4 => "in which order are the four numbers? Give --from wxyz or --from xyzw, or else --from axis-angle",
        9 => "give --from matrix if it acts on column vectors, or --from matrix:row-vectors",
        _ => FORM_HELP,
    };
    format!("--from must say how the rotation is written: {choices}")
}
