//! `baryscope render`: one renderer's picture, or its film.

pub(crate) mod film;
mod straight;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;

use self::film::Film;
pub(crate) use self::straight::draw_for;
use super::flags::{SCENE_HELP, SceneFlags, named, spelling};
use super::output::{Report, progress};
use crate::cli::limits;
use crate::compare::gpu::GpuRenderer;
use crate::render::{CpuRenderer, ExactRenderer};
use crate::scene::alpha::Alpha;
use crate::scene::{Frame, Image};
use crate::{Error, Result, formats};

const EXAMPLES: &str = "\
Examples:
  baryscope render spot.obj --texture spot.png --size 1920x1080 -o out.png
  baryscope render Fox.glb --clip Run --fps 25 -o run.gif
  baryscope render flight --frames 60 -o frame-%03d.png";

/// Draw a scene to an image, a numbered sequence or an animated image
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Render {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// The image to write; .gif and .apng are animated, and %04d or #### numbers a sequence
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// What draws it
    #[arg(long, value_enum, default_value_t = Kind::Cpu)]
    renderer: Kind,
    /// What colours mean where the picture is not opaque: `straight`, as PNG defines it, or the framebuffer's own
    #[arg(long, value_name = "KIND", value_parser = named::<Alpha>(), default_value_t)]
    alpha: Alpha,
    /// Draw the frame N times from its vertices on, waiting for each, and save the last
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::FRAMES)))]
    repeat: u32,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    film: Film,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Render {
    pub(super) fn run(self) -> Result<()> {
        let (scene, frame) = self.flags.open(&self.scene)?;
        let is_film = self.film.is_asked_for() || film::is_film(&self.output);
        let count =
            if is_film { self.film.count(&scene).map_err(|error| Error::in_file(&self.scene, error))? } else { 1 };
        let mut renderer = Renderer::new(self.renderer, &self.flags)?;

        let draws = u64::from(count) * u64::from(self.repeat);
        let (bar, mut total, mut fastest) = (progress(draws), Duration::ZERO, Duration::MAX);
        let mut repeat = |frame: &Frame| {
            for _ in 0..self.repeat {
                let time = renderer.draw(frame)?;
                (total, fastest) = (total + time, fastest.min(time));
                bar.inc(1);
            }
            renderer.image()
        };
        let mut draw = |frame: &Frame| draw_for(&self.output, self.alpha, frame, &mut repeat);
        let [first, last] = if is_film {
            self.film.write(scene, &self.scene, count, &self.output, draw)?
        } else {
            formats::write_image(&draw(&frame)?, &self.output)?;
            [self.output.clone(), self.output.clone()]
        }
        .map(|path| path.display().to_string());
        drop(bar);

        let [mean, fastest] = [total.div_f64(draws as f64), fastest].map(|time| time.as_secs_f64() * 1000.0);
        let (name, adapter, [width, height]) = (spelling(&self.renderer), renderer.adapter(), frame.size());
        let on = adapter.as_ref().map(|adapter| format!(" on {adapter}")).unwrap_or_default();
        let time = match draws {
            1 => format!("{mean:.2} ms"),
            frames => format!("{frames} frames, mean {mean:.2} ms, fastest {fastest:.2} ms"),
        };
        let files = if first == last { first.clone() } else { format!("{first} to {last}") };
        self.report.print(
            &format!("{files}: {width}x{height}, {name}{on}, {time}"),
            &json!({
                "output": first, "last_output": last, "size": [width, height], "renderer": name, "adapter": adapter,
                "frames": draws, "mean_ms": mean, "fastest_ms": fastest,
            }),
        )
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The fast rasterizer
    Cpu,
    /// The wgpu pipeline
    Gpu,
    /// The slow reference, in f64
    Exact,
}

struct Renderer {
    engine: Engine,
    /// The last frame that the CPU drew.
    image: Image,
}

enum Engine {
    Cpu(Box<CpuRenderer>),
    Gpu(Box<GpuRenderer>),
    Exact(Box<ExactRenderer>, rayon::ThreadPool),
}

impl Renderer {
    fn new(kind: Kind, flags: &SceneFlags) -> Result<Self> {
        let engine = match kind {
            Kind::Cpu => Engine::Cpu(flags.cpu()?.into()),
            Kind::Gpu => Engine::Gpu(flags.gpu()?.0.into()),
            Kind::Exact => {
                let threads = rayon::ThreadPoolBuilder::new().num_threads(flags.threads.unwrap_or(0).into());
                let pool = threads.build().map_err(|error| Error::Invalid(format!("cannot start threads: {error}")))?;
                let mut exact = ExactRenderer::new();
                exact.set_profile(&flags.profile()?.unwrap_or_default())?;
                Engine::Exact(exact.into(), pool)
            }
        };
        Ok(Self { engine, image: Image::blank(1, 1) })
    }

    /// Draws a frame and waits for it, but does not read it back.
    fn draw(&mut self, frame: &Frame) -> Result<Duration> {
        let start = Instant::now();
        match &mut self.engine {
            Engine::Cpu(cpu) => cpu.render_into(frame, &mut self.image),
            Engine::Gpu(gpu) => gpu.draw(frame)?,
            Engine::Exact(exact, pool) => self.image = pool.install(|| exact.render(frame)),
        }
        Ok(start.elapsed())
    }

    /// Hands over what was drawn last.
    fn image(&mut self) -> Result<Image> {
        match &mut self.engine {
            Engine::Gpu(gpu) => gpu.read_back(),
            _ => Ok(std::mem::replace(&mut self.image, Image::blank(1, 1))),
        }
    }

    fn adapter(&self) -> Option<String> {
        if let Engine::Gpu(gpu) = &self.engine { Some(gpu.adapter().to_string()) } else { None }
    }
}
