//! `baryscope test`: each scene in a folder against the PNG beside it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Map, Value, json};

use super::flags::{SceneFlags, StandardFlag};
use super::output::{Report, note, progress, warn};
use super::program::RunFlags;
use crate::compare::report::visible;
use crate::compare::{GoldenComparison, GoldenOutcome, GoldenResults, GoldenTests, GoldenVerdict, Shard};
use crate::render::Renderer;
use crate::{Error, Result};

/// Test each scene in a folder against the PNG beside it
///
/// The CPU must match it byte for byte, and the GPU, or your renderer in its place, must leave no pixel unexplained.
#[derive(clap::Args)]
#[command(mut_arg("run", |run| run.conflicts_with_all(["cpu_only", "adapter"])))]
#[command(after_help = "Examples:\n  baryscope test scenes --update\n  baryscope test scenes --report report.html")]
pub(super) struct Test {
    /// The folder of scene files; the folders below it are searched too
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write the CPU's picture over each golden that is missing, damaged or different
    #[arg(long)]
    update: bool,
    /// Leave the GPU out; without this, a missing adapter is an error
    #[arg(long, conflicts_with_all = ["adapter", "profile"])]
    cpu_only: bool,
    /// Run only shard I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "OUT.xml")]
    junit: Option<PathBuf>,
    /// Write the results as one HTML file, with a wipe, zoom and causes
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Where the images of failures go [default: a new temporary folder]
    #[arg(long, value_name = "DIR")]
    differences: Option<PathBuf>,
    #[command(flatten)]
    program: RunFlags,
    #[command(flatten)]
    output: Report,
    #[command(flatten)]
    standard: StandardFlag,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Test {
    pub(super) fn run(self) -> Result<ExitCode> {
        let Self { folder, update, cpu_only, shard, junit, report, differences, program, output, standard, flags } =
            self;
        let (adapter, profile) = (flags.adapter.clone(), flags.profile()?);
        let mut program = program.program()?;
        let standard = if program.is_some() { standard.for_image(profile.clone())?.kind() } else { standard.for_gpu() };
        let tests =
            GoldenTests { standard, folder, cpu_only, update, shard, adapter, profile, differences, junit, report };

        let bar = progress(0);
        let renderer = program.as_mut().map(|program| program as &mut dyn Renderer);
        // The run may never come to its summary.
        let rewritten = |path: &Path| bar.suspend(|| note(visible(&format!("rewrote {}", path.display()))));
        let run = tests.run_with(flags.cpu()?, renderer, (&flags.adjustment()?, &rewritten), |index, count, name| {
            bar.set_length(count as u64);
            bar.set_position(index as u64);
            bar.set_message(visible(name));
        });
        bar.finish_and_clear();
        let (results, written) = run.map_err(|error| match error {
            Error::Unavailable(why) => Error::Unavailable(format!("{why}. --cpu-only tests the CPU alone")),
            error => error,
        })?;

        for path in &results.other_files {
            warn(visible(&format!(
                "{}: passed over, since it has neither a scene's keys nor a golden",
                path.display()
            )));
        }
        results.outcomes.iter().flat_map(|outcome| &outcome.warnings).for_each(|warning| warn(visible(warning)));
        if results.outcomes.is_empty() {
            warn("this shard is empty, since there are more shards than scenes");
        }
        output.print(&results.to_string(), &results_json(&results))?;
        written?;
        Ok(ExitCode::from(if results.count(GoldenVerdict::Broken) > 0 { 2 } else { u8::from(!results.passed()) }))
    }
}

fn results_json(results: &GoldenResults) -> Value {
    json!({
        "adapter": results.adapter, "standard": results.standard.map(|it| it.to_string()),
        "passed": results.count(GoldenVerdict::Passed), "updated": results.count(GoldenVerdict::Updated),
        "failed": results.count(GoldenVerdict::Failed), "broken": results.count(GoldenVerdict::Broken),
        "unsupported": results.count(GoldenVerdict::Unsupported), "not_drawn_on_gpu": results.not_drawn_on_gpu(),
        "scenes": results.outcomes.iter().map(outcome_json).collect::<Value>(),
        "other_files": results.other_files.iter().map(|path| path.to_string_lossy()).collect::<Value>(),
    })
}

fn outcome_json(outcome: &GoldenOutcome) -> Value {
    json!({
        "name": outcome.name, "verdict": outcome.verdict.to_string(),
        "scene": outcome.scene.to_string_lossy(), "golden": outcome.golden.to_string_lossy(),
        "messages": outcome.messages, "warnings": outcome.warnings, "seconds": outcome.time.as_secs_f64(),
        "not_drawn_on_gpu": outcome.not_drawn_on_gpu,
        "comparisons": outcome.comparisons.iter().map(comparison_json).collect::<Value>(),
    })
}

fn comparison_json(comparison: &GoldenComparison) -> Value {
    let causes: Map<_, _> = comparison.causes.iter().map(|&(cause, count)| (cause.to_string(), count.into())).collect();
    json!({
        "renderer": comparison.renderer, "pixels": comparison.pixels, "differing": comparison.differing,
        "standard": comparison.standard.to_string(), "beyond_profile": comparison.beyond_profile,
        "unchecked_share": comparison.unchecked_share,
        "unexplained": comparison.unexplained, "causes": causes, "worst_pixel": comparison.worst_pixel,
        "difference_image": comparison.difference_image.as_ref().map(|path| path.to_string_lossy()),
    })
}
