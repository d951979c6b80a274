//! `baryscope export`: a scene in a form that another renderer can read.

use std::path::PathBuf;

use serde_json::json;

use super::flags::{SCENE_HELP, SceneFlags};
use super::output::{Report, counted, warn};
use crate::{Result, formats};

/// Write a scene for your own renderer, as JSON, plain numbers or a GLB
///
/// Each is a flat list of draws with clip positions. What the form cannot express gets a warning.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  baryscope export cube -o cube.json\n  baryscope export floor --quads split -o floor.glb"
)]
pub(super) struct Export {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// OUT.json, with its textures beside it as PNG; OUT.txt, for scanf; or OUT.glb
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Export {
    pub(super) fn run(self) -> Result<()> {
        let (_, frame) = self.flags.open(&self.scene)?;
        let warnings = formats::export(&frame, &self.output)?;
        warnings.iter().for_each(|warning| warn(format!("{}: {warning}", self.scene.display())));
        let (output, draws) = (self.output.display().to_string(), frame.draws().count());
        let json = json!({ "output": output, "size": frame.size(), "draws": draws, "warnings": warnings });
        self.report.print(&format!("{output}: {}", counted(draws, "draw")), &json)
    }
}
