//! The command line: a file or a folder for each command, and no mathematics.
//!
//! What the viewer uses too is here as well: `channels`, `inspection`, `plot`, `user_image` and the readers of tables.
//!
//! It is public for the binary, the benchmarks and the fuzzer. It is no part of the library, and may change.

mod bench;
pub(crate) mod channels;
mod check;
mod compare;
mod completions;
mod curve;
#[cfg(all(feature = "gpu", target_os = "linux"))]
mod driver_log;
mod export;
pub(crate) mod field;
pub(crate) mod flags;
mod gallery;
mod inspect;
pub(crate) mod inspection;
mod interrupt;
mod lettering;
mod limits;
mod lint;
mod next;
#[cfg(not(feature = "gpu"))]
mod no_gpu;
pub(crate) mod numbers;
pub(crate) mod output;
pub(crate) mod plot;
mod probe;
mod program;
pub(crate) mod render;
pub(crate) mod rotation;
mod side_by_side;
mod silhouette;
mod suite;
pub(crate) mod table;
mod test;
pub(crate) mod user_image;
mod verdict;
pub(crate) mod view;
mod weights;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;

const AFTER_HELP: &str = "\
Examples:
  baryscope                              # open the gallery in the viewer
  baryscope spot.obj --texture spot.png  # open a model
  baryscope compare spot.obj -o both.png
  baryscope check floor mine.png         # judge your own renderer's picture

Exit status: 0 fine, 1 the images disagree, 2 bad input or usage, 3 no usable GPU or display.";

/// Draws a scene with a CPU rasterizer and a wgpu pipeline, and shows where they differ.
///
/// With no command, it opens the viewer.
#[derive(Parser)]
#[command(name = "baryscope", version, args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::View,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Render),
    Compare(compare::Compare),
    Check(check::Check),
    Lint(lint::Lint),
    Inspect(inspect::Inspect),
    Probe(probe::Probe),
    Test(test::Test),
    Suite(suite::Suite),
    Export(export::Export),
    Bench(bench::Bench),
    Field(field::Field),
    #[command(subcommand)]
    Rotation(rotation::Rotation),
    #[command(subcommand)]
    Curve(curve::Curve),
    Gallery(gallery::Gallery),
    Weights(weights::Weights),
    Completions(completions::Completions),
}

/// Runs the command that the process was started with, in a build without the viewer.
pub fn main() -> ExitCode {
    main_with(view::no_viewer)
}

pub(crate) fn main_with(viewer: view::Viewer) -> ExitCode {
    interrupt::install();
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::formats::decoders::types::IS_GUARDED.get() {
            usual(panic);
        }
    }));
    #[cfg(all(feature = "gpu", target_os = "linux"))]
    driver_log::install();
    let arguments = parse(std::env::args_os().collect());
    // The viewer saves over what it has opened.
    if arguments.command.is_some() {
        crate::formats::file::COMMAND.get_or_init(Default::default);
    }
    run_with(arguments, viewer)
}

/// Runs a command line, whose first word is the program's name, without the viewer.
pub fn run(words: Vec<OsString>) -> ExitCode {
    run_with(parse(words), view::no_viewer)
}

fn parse(words: Vec<OsString>) -> Arguments {
    Arguments::parse_from(numbers::shield_negative_numbers(words))
}

fn run_with(arguments: Arguments, viewer: view::Viewer) -> ExitCode {
    let fine = |()| ExitCode::SUCCESS;
    let outcome = match arguments.command {
        None => viewer(arguments.view).map(fine),
        Some(Command::Render(command)) => command.run().map(fine),
        Some(Command::Compare(command)) => command.run(),
        Some(Command::Check(command)) => command.run(),
        Some(Command::Lint(command)) => command.run(),
        Some(Command::Inspect(command)) => command.run().map(fine),
        Some(Command::Probe(command)) => command.run(),
        Some(Command::Test(command)) => command.run(),
        Some(Command::Suite(command)) => command.run(),
        Some(Command::Export(command)) => command.run().map(fine),
        Some(Command::Bench(command)) => command.run(),
        Some(Command::Field(command)) => command.run().map(fine),
        Some(Command::Rotation(command)) => command.run().map(fine),
        Some(Command::Curve(command)) => command.run().map(fine),
        Some(Command::Gallery(command)) => command.run().map(fine),
        Some(Command::Weights(command)) => command.run().map(fine),
        Some(Command::Completions(command)) => command.run(Arguments::command()).map(fine),
    };
    let error = match outcome {
        Ok(status) => return status,
        Err(error) => error,
    };
    output::tell("error", &error);
    ExitCode::from(if matches!(error, Error::Unavailable(_)) { 3 } else { 2 })
}
