//! `baryscope compare`: the CPU's picture against the GPU's.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::flags::{SCENE_HELP, SceneFlags};
use super::gpu::GpuRenderer;
use super::output::Report;
use crate::compare::{Difference, Panel, coverage_differing, side_by_side, silhouette};
use crate::scene::{Image, Scene};
use crate::{Result, formats};

/// Draw a scene on the CPU and the GPU, and count the pixels that differ
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope compare spot.obj --texture spot.png -o side-by-side.png")]
pub(super) struct Compare {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// Write both pictures and their difference, labelled, as one image
    #[arg(short, long, value_name = "SIDE_BY_SIDE.png")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Compare {
    pub(super) fn run(self) -> Result<()> {
        let (scene, frame) = self.flags.open(&self.scene)?;
        let (mut cpu, mut gpu) = (self.flags.cpu()?, GpuRenderer::new(self.flags.adapter.as_deref())?);
        let (ours, theirs) = (cpu.render(&frame), gpu.render(&frame)?);
        let difference = Difference::new(&ours, &theirs)?;
        let outline = silhouette(&frame)?;
        let coverage = coverage_differing(&cpu.render(&outline), &gpu.render(&outline)?);
        let adapter = gpu.adapter().to_string();

        let (pixels, differing, largest) = (difference.pixels(), difference.differing(), difference.largest());
        let mut lines = vec![
            format!("adapter             {adapter}"),
            format!("pixels              {pixels}"),
            format!("differing           {differing} ({:.2}%)", 100.0 * differing as f64 / pixels as f64),
            format!("coverage differing  {coverage}"),
        ];
        if let Some([x, y]) = difference.worst_pixel() {
            let (ours, theirs) = (ours.pixel(x, y), theirs.pixel(x, y));
            lines.push(format!("largest difference  {largest}/255 at pixel {x} {y}: cpu {ours:?}, gpu {theirs:?}"));
        }
        if let Some(output) = &self.output {
            formats::write_image(&sheet(&self.scene, &scene, &ours, Some((&adapter, &theirs)))?, output)?;
            lines.push(format!("side by side        {}", output.display()));
        }
        self.report.print(
            &lines.join("\n"),
            &json!({
                "adapter": adapter, "pixels": pixels, "differing": differing, "coverage_differing": coverage,
                "largest_difference": largest, "worst_pixel": difference.worst_pixel(),
                "output": self.output.map(|path| path.display().to_string()),
            }),
        )
    }
}

/// The labelled image of a scene: the CPU's picture and, if there is an adapter, the GPU's.
pub(super) fn sheet(source: &Path, scene: &Scene, cpu: &Image, gpu: Option<(&str, &Image)>) -> Result<Image> {
    let name = source.file_name().unwrap_or(source.as_os_str()).display();
    let heading = if scene.caption.is_empty() { name.to_string() } else { format!("{name}: {}", scene.caption) };
    let settings = format!("{} interpolation, {} quads", scene.interpolation, scene.quads);
    let ours = |title| Panel { title, detail: &settings, image: cpu };
    match gpu {
        None => side_by_side(&heading, &[ours("CPU only: no graphics adapter was found")], None),
        Some((detail, image)) => {
            let panels = [ours("CPU"), Panel { title: "GPU", detail, image }];
            side_by_side(&heading, &panels, Some(&Difference::new(cpu, image)?))
        }
    }
}
