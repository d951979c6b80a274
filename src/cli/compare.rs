//! `baryscope compare`: the CPU's picture against the GPU's.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::json;

use super::flags::{SCENE_HELP, SceneFlags};
use super::side_by_side::Panel;
use super::verdict::{Outputs, Verdict};
use crate::Result;
use crate::compare::{Standard, explain};

/// Draw a scene on the CPU and the GPU, and give every differing pixel a cause
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope compare spot.obj --texture spot.png -o side-by-side.png")]
pub(super) struct Compare {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Compare {
    pub(super) fn run(self) -> Result<ExitCode> {
        let (scene, frame) = self.flags.open(&self.scene)?;
        let mut cpu = self.flags.cpu()?;
        let (mut gpu, profile) = self.flags.gpu()?;
        cpu.set_profile(&profile)?;
        let (ours, image) = (&cpu.render(&frame), &gpu.render(&frame)?);
        let explanation = &explain(&frame, ours, image, &Standard::Device(profile))?;

        let adapter = gpu.adapter().to_string();
        let theirs = Panel { title: "GPU", detail: &adapter, image };
        let verdict = Verdict { source: &self.scene, scene: &scene, ours, theirs, file: None, explanation };
        self.outputs.tell(&verdict, ("adapter".into(), adapter.clone()), Vec::new(), json!({ "adapter": adapter }))
    }
}
