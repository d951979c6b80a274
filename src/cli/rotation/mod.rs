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
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Rotation {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Convert(convert::Convert),
    Path(path::Path),
    Resample(resample::Resample),
}

impl Rotation {
    pub(super) fn run(self) -> Result<()> {
        match self.command {
            Command::Convert(command) => command.run(),
            Command::Path(command) => command.run(),
            Command::Resample(command) => command.run(),
        }
    }
}
