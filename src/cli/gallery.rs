//! `baryscope gallery`: the built-in scenes.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::flags::SceneFlags;
use super::output::{Report, progress, warn};
use super::side_by_side::Panel;
use super::verdict::scene_side_by_side;
use crate::compare::{Standard, explain};
use crate::{Error, Result, formats};

/// List the built-in scenes, or draw them all
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope gallery -o pictures --interpolation affine")]
pub(super) struct Gallery {
    /// Write each scene's side-by-side image as DIR/NAME.png; with no adapter, the CPU's alone
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Gallery {
    pub(super) fn run(self) -> Result<()> {
        if let Some(folder) = &self.output {
            self.draw_all(folder)?;
        }
        let width = formats::gallery().map(str::len).max().unwrap_or(0);
        let (mut lines, mut scenes) = (Vec::new(), Vec::new());
        for name in formats::gallery() {
            let caption = formats::open_scene(name)?.scene.caption;
            let output = self.output.as_deref().map(|folder| image_path(folder, name).display().to_string());
            lines.push(format!("{name:width$}  {}", output.as_ref().unwrap_or(&caption)));
            scenes.push(json!({ "name": name, "caption": caption, "output": output }));
        }
        self.report.print(&lines.join("\n"), &json!({ "scenes": scenes }))
    }

    fn draw_all(&self, folder: &Path) -> Result<()> {
        if formats::paths::is_standard_stream(folder) {
            return Err(Error::Invalid("many images cannot go to standard output; give -o a folder".into()));
        }
        let mut cpu = self.flags.cpu()?;
        let mut gpu = self.flags.gpu_if_any("drawing on the CPU only")?;
        if let Some((_, profile)) = &gpu {
            cpu.set_profile(profile)?;
        }
        std::fs::create_dir_all(folder).map_err(|error| Error::in_file(folder, error))?;

        let bar = progress(formats::gallery().count() as u64);
        for name in formats::gallery() {
            bar.set_message(name);
            let (scene, frame) = bar.suspend(|| self.flags.open(name.as_ref()))?;
            let ours = cpu.render(&frame);
            let refusal = gpu.as_mut().map_or(Ok(None), |(gpu, _)| gpu.refusal(&frame))?;
            if let Some(why) = &refusal {
                bar.suspend(|| warn(format!("{name}: drawn on the CPU alone, since {why}")));
            }
            let image = match gpu.as_mut().filter(|_| refusal.is_none()) {
                None => scene_side_by_side(name.as_ref(), &scene, &ours, None)?,
                Some((gpu, profile)) => {
                    let image = &gpu.render(&frame)?;
                    let explanation = explain(&frame, &ours, image, &Standard::Auto(profile.clone()))?;
                    let theirs = Panel { title: "GPU", detail: gpu.adapter(), image };
                    scene_side_by_side(name.as_ref(), &scene, &ours, Some((theirs, &explanation)))?
                }
            };
            formats::write_image(&image, image_path(folder, name))?;
            bar.inc(1);
        }
        Ok(())
    }
}

fn image_path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.png"))
}
