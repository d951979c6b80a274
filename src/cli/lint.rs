//! `baryscope lint`: the lines of a scene's shaders that make its picture depend on the device.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::flags::{SCENE_HELP, SceneFlags};
use super::output::{Report, counted, progress, warn};
use crate::compare::GuiltyLine;
use crate::compare::lint::lint_with;
use crate::{Result, formats};

/// A share of unchecked pixels that is more than the edges of a pattern usually make.
const NOTABLE_SHARE: f64 = 0.01;

/// Name each line of a shader that may draw otherwise on another graphics card; no card is needed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope lint clouds.wgsl -o map.png\n\nExit status: 1 if a line is found.")]
pub(super) struct Lint {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// Where to write a map of the pixels that depend on the device
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Lint {
    pub(super) fn run(self) -> Result<ExitCode> {
        let (_, frame) = self.flags.open(&self.scene)?;
        if !frame.has_shaders() {
            warn(format!("{}: no mesh has a `shader`, so there is nothing to lint", self.scene.display()));
        }
        let bar = progress(0).with_message("pixels");
        let lint = lint_with(&frame, &|more, done| {
            bar.inc_length(more as u64);
            bar.inc(done as u64);
        })?;
        drop(bar);
        self.output.as_ref().map_or(Ok(()), |path| formats::write_image(lint.image(), path))?;

        let mut lines: Vec<_> = lint.findings().iter().map(ToString::to_string).collect();
        let ([width, height], wide) = (frame.size(), 100.0 * lint.wide_share());
        lines.push(match lint.findings().len() {
            0 => format!(
                "No line was found to depend on the device at {width}x{height}; {wide:.1}% of the pixels may differ."
            ),
            count => {
                format!("{} may draw otherwise on another device, at {wide:.1}% of the pixels.", counted(count, "line"))
            }
        });
        if lint.unchecked_share() >= NOTABLE_SHARE {
            lines.push(format!(
                "Not checked: {:.1}% of the shaded pixels. Their range is too wide to judge, but no line was shown to be at fault.",
                100.0 * lint.unchecked_share()
            ));
        }
        let json = json!({
            "size": frame.size(),
            "wide_share": lint.wide_share(),
            "unchecked_share": lint.unchecked_share(),
            "findings": lint.findings().iter().map(line_json).collect::<Vec<_>>(),
        });
        self.report.print(&lines.join("\n"), &json)?;
        Ok(ExitCode::from(u8::from(!lint.findings().is_empty())))
    }
}

pub(super) fn line_json(GuiltyLine { file, line, cause, pixels, message }: &GuiltyLine) -> Value {
    json!({ "file": file.display().to_string(), "line": line, "cause": cause.to_string(), "pixels": pixels, "message": message })
}
