//! `baryscope render`: one renderer's picture.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use serde_json::json;

use super::flags::{SCENE_HELP, SceneFlags};
use super::output::{Report, progress};
use crate::render::ExactRenderer;
use crate::scene::Image;
use crate::{Error, Result, formats};

/// Draw a scene to an image file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope render spot.obj --texture spot.png --size 1920x1080 -o out.png")]
pub(super) struct Render {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// The image to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// What draws it
    #[arg(long, value_enum, default_value_t = Renderer::Cpu)]
    renderer: Renderer,
    /// Draw the frame N times from its vertices on, waiting for each, and save the last
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Renderer {
    /// The fast rasterizer
    Cpu,
    /// The wgpu pipeline
    Gpu,
    /// The slow reference, in f64
    Exact,
}

impl Render {
    pub(super) fn run(self) -> Result<()> {
        let (_, frame) = self.flags.open(&self.scene)?;
        let [width, height] = frame.size();
        let mut image = Image::blank(width, height);
        let mut adapter = None;
        let (name, (total, fastest)) = match self.renderer {
            Renderer::Cpu => {
                let mut cpu = self.flags.cpu()?;
                let draw = || {
                    cpu.render_into(&frame, &mut image);
                    Ok(())
                };
                ("cpu", self.repeatedly(draw)?)
            }
            Renderer::Gpu => {
                let (mut gpu, _) = self.flags.gpu()?;
                let times = self.repeatedly(|| gpu.draw(&frame))?;
                image = gpu.read_back()?;
                adapter = Some(gpu.adapter().to_string());
                ("gpu", times)
            }
            Renderer::Exact => {
                let threads = rayon::ThreadPoolBuilder::new().num_threads(self.flags.threads.unwrap_or(0).into());
                let pool = threads.build().map_err(|error| Error::Invalid(format!("cannot start threads: {error}")))?;
                let mut exact = ExactRenderer::new();
                exact.set_profile(&self.flags.profile()?.unwrap_or_default())?;
                let draw = || {
                    image = pool.install(|| exact.render(&frame));
                    Ok(())
                };
                ("exact", self.repeatedly(draw)?)
            }
        };
        formats::write_image(&image, &self.output)?;

        let [mean, fastest] = [total / self.repeat, fastest].map(|time| time.as_secs_f64() * 1000.0);
        let on = adapter.as_ref().map(|adapter| format!(" on {adapter}")).unwrap_or_default();
        let time = match self.repeat {
            1 => format!("{mean:.2} ms"),
            frames => format!("{frames} frames, mean {mean:.2} ms, fastest {fastest:.2} ms"),
        };
        let output = self.output.display().to_string();
        self.report.print(
            &format!("{output}: {width}x{height}, {name}{on}, {time}"),
            &json!({
                "output": output, "size": [width, height], "renderer": name, "adapter": adapter,
                "frames": self.repeat, "mean_ms": mean, "fastest_ms": fastest,
            }),
        )
    }

    /// Draws `--repeat` times, and returns the total time and the shortest.
    fn repeatedly(&self, mut draw: impl FnMut() -> Result<()>) -> Result<(Duration, Duration)> {
        let bar = progress(self.repeat.into());
        let (mut total, mut fastest) = (Duration::ZERO, Duration::MAX);
        for _ in 0..self.repeat {
            let start = Instant::now();
            draw()?;
            let time = start.elapsed();
            (total, fastest) = (total + time, fastest.min(time));
            bar.inc(1);
        }
        Ok((total, fastest))
    }
}
