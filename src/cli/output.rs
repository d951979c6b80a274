//! Results go to standard output; progress and warnings to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::Ordering;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::formats::file::COMMAND;
use crate::scene::Frame;
use crate::{Error, Result};

/// The flag that every reporting command takes.
#[derive(clap::Args)]
pub(super) struct Report {
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Report {
    pub(super) fn is_json(&self) -> bool {
        self.json
    }

    /// Prints a result in the form that was asked for.
    pub(super) fn print(&self, text: &str, json: &serde_json::Value) -> Result<()> {
        if self.json { print(&format_args!("{json:#}")) } else { print(&text) }
    }
}

/// Prints a result, on standard error if a file has gone to standard output. A reader that has stopped reading is no error.
pub(super) fn print(result: &dyn Display) -> Result<()> {
    let is_taken = COMMAND.get().is_some_and(|command| command.has_taken_output.load(Ordering::Relaxed));
    let mut out: Box<dyn Write> =
        if is_taken { Box::new(std::io::stderr()) } else { Box::new(std::io::stdout().lock()) };
    match writeln!(out, "{result}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::in_file("standard output", error)),
        _ => Ok(()),
    }
}

/// Writes an error or a warning.
pub(super) fn tell(kind: &str, message: &dyn Display) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Says what was assumed or done on the way to a result.
pub(super) fn note(message: impl Display) {
    tell("note", &message);
}

pub(super) fn warn(message: impl Display) {
    tell("warning", &message);
}

/// The first few of a list, and how many more there are.
pub(super) fn some(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 5;

    let rest = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if rest == 0 { shown } else { format!("{shown} and {rest} more") }
}

/// A bar that shows only on a terminal, and clears itself.
pub(super) fn progress(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}").expect("the template is valid");
    ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Runs `work`, which reports each row of a frame. Only a shader can make that take long enough for a bar.
pub(super) fn with_rows<T>(frame: &Frame, work: impl FnOnce(&(dyn Fn() + Sync)) -> T) -> T {
    let bar =
        if frame.has_shaders() { progress(frame.size[1].into()).with_message("rows") } else { ProgressBar::hidden() };
    work(&|| bar.inc(1))
}

/// Such as "1 row" or "2 rows".
pub(super) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A path's last part, for a heading.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).display().to_string()
}
