//! `baryscope compare`: the CPU's picture against the GPU's.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::json;

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use super::output::with_rows;
use super::side_by_side::Panel;
use super::user_image::{is_image, scene_needed};
use super::verdict::{Outputs, Verdict};
use crate::compare::explanation::explain_with;
use crate::compare::gpu::probing;
use crate::{Error, Result};

/// Draw a scene on the CPU and the GPU, and give every differing pixel a cause
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope compare spot.obj --texture spot.png -o side-by-side.png")]
pub(super) struct Compare {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// Taken only to say that `check` is what judges an image.
    #[arg(hide = true)]
    image: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    standard: StandardFlag,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Compare {
    pub(super) fn run(self) -> Result<ExitCode> {
        if let Some(image) = &self.image {
            let (scene, image) = (self.scene.display(), image.display());
            return Err(if is_image(&self.scene) {
                scene_needed(&self.scene)
            } else {
                Error::Invalid(format!(
                    "`compare` draws both pictures; to judge yours, run `baryscope check {scene} {image}`"
                ))
            });
        }
        let (scene, frame) = self.flags.open(&self.scene)?;
        let mut cpu = self.flags.cpu()?;
        let (mut gpu, profile) = self.flags.gpu()?;
        let standard = self.standard.for_gpu().with(profile);
        cpu.set_profile(&standard.drawing())?;
        let (ours, image) = (&cpu.render(&frame), &gpu.render(&frame)?);
        let explanation = &with_rows(&frame, |progress| explain_with(&frame, [ours, image], &standard, progress))?;

        let adapter = gpu.adapter().to_string();
        let theirs = Panel { title: "GPU", detail: &adapter, image };
        let verdict = Verdict { source: &self.scene, scene: &scene, ours, theirs, file: None, explanation };
        self.outputs.tell(&verdict, ("adapter".into(), adapter.clone()), || {
            // What the probe found may be why it fails.
            let known = (explanation.unexplained() > 0).then(|| probing::probe_cached(&mut gpu).ok()).flatten();
            let deviations = known.into_iter().flat_map(|found| found.deviations);
            let notes =
                deviations.map(|it| format!("This adapter has the deviation `{}`. {}", it.name, it.description));
            Ok((notes.collect(), json!({ "adapter": adapter })))
        })
    }
}
