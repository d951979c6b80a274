//! `baryscope rotation`: conversions, paths and recorded motion.

mod convert;
mod input;
mod path;
mod resample;
mod trajectory;

use crate::Result;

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
