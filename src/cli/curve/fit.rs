//! `baryscope curve fit`: from many samples to few keys.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Input;
use crate::cli::channels::Source;
use crate::cli::output::{self, Report};
use crate::curve::{Channel, Ends};
use crate::formats::keys_file::clip_text;
use crate::formats::{paths, text, write_clip};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  baryscope curve fit walk.bvh --tolerance 0.5 -o walk.json
  baryscope curve fit log.csv --channels x,y --tolerance 0.01 --after cycle -o loop.json --json";

/// Turn each channel's samples into few cubic keys, from which none is further than a tolerance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Fit {
    #[command(flatten)]
    input: Input,
    /// How far a sample may lie from the curve, in its channel's own unit
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = parse_tolerance)]
    tolerance: f64,
    /// Where to write the keys [default: standard output, unless --json is given]
    #[arg(short, long, value_name = "KEYS.json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
}

impl Fit {
    pub(super) fn run(self) -> Result<()> {
        let is_other = |path: &&PathBuf| ["csv", "tsv", "bvh", "png", "svg"].contains(&paths::extension(path).as_str());
        if let Some(path) = self.output.as_ref().filter(is_other) {
            return Err(Error::in_file(
                path,
                "keys are written as .json; `curve sample` makes tables and plots of them",
            ));
        }
        let Source::Samples(columns) = self.input.read(None)? else {
            return Err(self.input.error("these are keys already; to fit them anew, make a table with `curve sample`"));
        };
        let fitted = columns.fit(self.tolerance, self.input.ends(Ends::default()));
        let (clip, errors) = fitted.map_err(|error| self.input.error(error))?;

        let total = |count: fn(&Channel) -> usize| clip.channels().iter().map(|(_, it)| count(it)).sum::<usize>();
        let (keys, numbers) = (total(|channel| channel.keys().len()), total(Channel::numbers_stored));
        let (samples, error) = (columns.times.len() * errors.len(), errors.iter().copied().fold(0.0, f64::max));
        let summary = format!("samples {samples}, keys {keys}, numbers stored {numbers}, largest error {error:?}");
        let text = match &self.output {
            Some(path) => {
                write_clip(&clip, path)?;
                format!("wrote {}: {summary}", path.display())
            }
            None if self.report.is_json() => String::new(),
            None => {
                output::note(summary);
                clip_text(&clip)?
            }
        };
        let channel = |((name, channel), error): (&(String, Channel), &f64)| {
            let (keys, numbers) = (channel.keys().len(), channel.numbers_stored());
            json!({ "name": name, "keys": keys, "numbers_stored": numbers, "max_error": error })
        };
        let json = json!({
            "keys": keys,
            "numbers_stored": numbers,
            "max_error": error,
            "samples": samples,
            "tolerance": self.tolerance,
            "channels": clip.channels().iter().zip(&errors).map(channel).collect::<Value>(),
        });
        self.report.print(text.trim_end(), &json)
    }
}

fn parse_tolerance(word: &str) -> Result<f64> {
    Some(text::number(word)?).filter(|&it| it >= 0.0).ok_or_else(|| Error::Invalid("it must not be negative".into()))
}
