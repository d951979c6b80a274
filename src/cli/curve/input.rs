//! The file that both commands read, and how its channels go on beyond their ends.

use std::path::PathBuf;

use crate::cli::channels::Source;
use crate::cli::output;
use crate::curve::{Ends, Extrapolation};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Input {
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
    pub(super) fn read(&self, also: Option<&str>) -> Result<Source> {
        let mut wanted = self.channels.clone();
        let is_missing = |name: &&str| !self.channels.iter().any(|chosen| chosen.eq_ignore_ascii_case(name));
        wanted.extend(also.filter(|_| !self.channels.is_empty()).filter(is_missing).map(str::to_owned));
        let (source, warnings) = Source::read(&self.file, &wanted)?;
        warnings.iter().for_each(output::warn);
        Ok(source)
    }

    /// The ends that were asked for, and otherwise `own`.
    pub(super) fn ends(&self, own: Ends) -> Ends {
        Ends { before: self.before.unwrap_or(own.before), after: self.after.unwrap_or(own.after) }
    }

    pub(super) fn error(&self, message: impl ToString) -> Error {
        Error::in_file(&self.file, message)
    }
}
