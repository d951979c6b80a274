//! Any of the three renderers, timed.

use std::time::{Duration, Instant};

use crate::cli::flags::SceneFlags;
use crate::compare::gpu::GpuRenderer;
use crate::render::{CpuRenderer, ExactRenderer};
use crate::scene::{Frame, Image};
use crate::{Error, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Kind {
    /// The fast rasterizer
    Cpu,
    /// The wgpu pipeline
    Gpu,
    /// The slow reference, in f64
    Exact,
}

pub(super) struct Renderer {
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
    pub fn new(kind: Kind, flags: &SceneFlags) -> Result<Self> {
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
    pub fn draw(&mut self, frame: &Frame) -> Result<Duration> {
        let start = Instant::now();
        match &mut self.engine {
            Engine::Cpu(cpu) => cpu.render_into(frame, &mut self.image),
            Engine::Gpu(gpu) => gpu.draw(frame)?,
            Engine::Exact(exact, pool) => self.image = pool.install(|| exact.render(frame)),
        }
        Ok(start.elapsed())
    }

    /// Hands over what was drawn last.
    pub fn image(&mut self) -> Result<Image> {
        match &mut self.engine {
            Engine::Gpu(gpu) => gpu.read_back(),
            _ => Ok(std::mem::replace(&mut self.image, Image::blank(1, 1))),
        }
    }

    pub fn adapter(&self) -> Option<String> {
        if let Engine::Gpu(gpu) = &self.engine { Some(gpu.adapter().to_string()) } else { None }
    }
}
