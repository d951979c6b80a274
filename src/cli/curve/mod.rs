//! `baryscope curve`: sampling splines and keys, and fitting keys to samples.

mod fit;
mod input;
mod sample;
mod shape;

use crate::Result;

const AFTER_HELP: &str = "\
Examples:
  baryscope curve sample points.csv --kind natural --count 200 -o curve.png
  baryscope curve fit walk.bvh --tolerance 0.5 -o walk.json
  baryscope curve sample walk.json --at times.csv -o walk.csv";

/// Sample splines and keyframes, and fit few keys to many samples
#[derive(clap::Subcommand)]
#[command(after_help = AFTER_HELP)]
pub(super) enum Curve {
    Sample(Box<sample::Sample>),
    Fit(fit::Fit),
}

impl Curve {
    pub(super) fn run(self) -> Result<()> {
        match self {
            Self::Sample(command) => command.run(),
            Self::Fit(command) => command.run(),
        }
    }
}
