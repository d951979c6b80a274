//! `baryscope curve`: sampling splines and keys, and fitting keys to samples.

mod fit;
mod sample;

use std::path::PathBuf;

use crate::cli::channels::Source;
use crate::cli::output;
use crate::curve::{Ends, Extrapolation};
use crate::{Error, Result};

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

// The file that both commands read, and how its channels go on beyond their ends.
#[derive(clap::Args)]
struct Input {
    /// A table with `t` and a column for each channel, a BVH file, or (to sample) a keys file
    file: PathBuf,
    /// Only these channels, by name or by number from 1, joined by commas [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    channels: Vec<String>,
    /// Before the first key: constant, linear, cycle, cycle-offset or bounce [default: a keys file's own, or constant]
    #[arg(long, value_name = "MODE")]
    before: Option<Extrapolation>,
    /// The same after the last key
    #[arg(long, value_name = "MODE")]
    after: Option<Extrapolation>,
}

impl Input {
    /// The chosen channels, and `also` one that is needed whether or not it was chosen.
    fn read(&self, also: Option<&str>) -> Result<Source> {
        let mut wanted = self.channels.clone();
        let is_missing = |name: &&str| !self.channels.iter().any(|chosen| chosen.eq_ignore_ascii_case(name));
        wanted.extend(also.filter(|_| !self.channels.is_empty()).filter(is_missing).map(str::to_owned));
        let (source, warnings) = Source::read(&self.file, &wanted)?;
        warnings.iter().for_each(output::warn);
        Ok(source)
    }

    /// The ends that were asked for, and otherwise `own`.
    fn ends(&self, own: Ends) -> Ends {
        Ends { before: self.before.unwrap_or(own.before), after: self.after.unwrap_or(own.after) }
    }

    fn error(&self, message: impl ToString) -> Error {
        Error::in_file(&self.file, message)
    }
}
