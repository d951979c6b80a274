//! The thread that renders. It skips to the newest job, so the window never waits for it.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::panes::{Overrides, Pane, Picture, Renderer, compared};
use crate::compare::Difference;
use crate::render::{self, CpuRenderer, ExactRenderer, GpuRenderer, Profile};
use crate::scene::{Frame, Image, Scene};
use crate::viewer::{Options, Outbox};
use crate::{Error, Result};

/// How long no job must come before both renderers are timed once more. A first frame also pays
/// for shaders, uploads and mip levels, and one of the two may have no pane.
const PAUSE_BEFORE_TIMING: Duration = Duration::from_millis(300);

/// An image, or the reason why there is none.
pub(super) type Outcome = std::result::Result<Arc<Image>, String>;

/// The scene and the panes that are to show it.
#[derive(Clone)]
pub(super) struct Job {
    pub scene: Arc<Scene>,
    pub shared: Overrides,
    pub panes: Vec<Pane>,
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene) && self.shared == other.shared && self.panes == other.panes
    }
}

/// A finished job.
pub(super) struct Drawn {
    pub job: Job,
    /// One for each pane.
    pub images: Vec<Outcome>,
    /// Between the two [`compared`] pictures.
    pub difference: Option<Arc<Difference>>,
    pub warnings: BTreeSet<String>,
}

pub(super) enum Report {
    Drawn(Drawn),
    Adapter(String),
    Time(Renderer, Duration),
}

/// Starts the thread, which ends when the sender is dropped.
pub(super) fn start(context: &egui::Context, options: &Options) -> Result<(Sender<Job>, Receiver<Report>)> {
    let mut cpu = CpuRenderer::new().with_simd(options.simd)?;
    if let Some(threads) = options.threads {
        cpu = cpu.with_threads(threads)?;
    }
    cpu.set_profile(&options.profile)?;
    let mut exact = ExactRenderer::new();
    exact.set_profile(&options.profile)?;

    let (jobs, queue) = mpsc::channel();
    let (outbox, reports) = Outbox::new(context);
    let (adapter, profile) = (options.adapter.clone(), options.profile.clone());
    let worker = Worker { cpu, exact, gpu: None, adapter, profile, outbox, cache: Vec::new() };
    std::thread::spawn(move || worker.serve(&queue));
    Ok((jobs, reports))
}

struct Worker {
    cpu: CpuRenderer,
    exact: ExactRenderer,
    /// On a device of its own: a surface cannot be resized while another thread submits work.
    gpu: Option<GpuRenderer>,
    adapter: Option<String>,
    profile: Profile,
    outbox: Outbox<Report>,
    /// The latest pictures of the current scene, oldest first.
    cache: Vec<(Picture, Arc<Image>)>,
}

impl Worker {
    /// Enough for four panes in both interpolations, so that toggling back is instant.
    const CACHE_SIZE: usize = 8;

    fn serve(mut self, queue: &Receiver<Job>) {
        let mut last: Option<Job> = None;
        while let Ok(job) = queue.recv_timeout(PAUSE_BEFORE_TIMING).or_else(|_| {
            last.iter().for_each(|job| self.time(job));
            queue.recv()
        }) {
            let job = queue.try_iter().last().unwrap_or(job);
            if last.is_some_and(|last| !Arc::ptr_eq(&last.scene, &job.scene)) {
                self.cache.clear();
            }
            last = Some(job.clone());
            let drawn = self.draw_panes(job);
            self.outbox.send(Report::Drawn(drawn));
        }
    }

    fn time(&mut self, job: &Job) {
        let [Picture { overrides, .. }, _] = compared(&job.panes);
        if let Ok(frame) = overrides.or(job.shared).applied_to(&job.scene).frame() {
            for renderer in [Renderer::Cpu, Renderer::Gpu] {
                // A renderer that has no pane has yet to draw its first frame.
                let warm = self.cache.iter().any(|(picture, _)| picture.renderer == renderer);
                for _ in 0..if warm { 1 } else { 2 } {
                    self.guarded(renderer, &frame).ok();
                }
            }
        }
    }

    fn draw_panes(&mut self, job: Job) -> Drawn {
        let mut warnings = BTreeSet::new();
        let mut picture = |picture: Picture| {
            let overrides = picture.overrides.or(job.shared);
            let frame = overrides.applied_to(&job.scene).frame().map_err(|error| error.to_string())?;
            warnings.extend(render::warnings(&frame));
            let key = Picture { overrides: overrides.or(Overrides::of(&job.scene)), ..picture };
            self.cached(key, &frame).map_err(|error| error.to_string())
        };
        let pair = compared(&job.panes);
        let mut compare = |own: Overrides| {
            let [a, b] = pair.map(|side| picture(Picture { overrides: own.or(side.overrides), ..side }));
            Difference::new(&*a?, &*b?).map(Arc::new).map_err(|error| error.to_string())
        };
        let difference = compare(Overrides::default());
        let differences: Vec<_> = (job.panes.iter().filter(|pane| pane.picture().is_none()))
            .map(
                |pane| {
                    if pane.overrides == Overrides::default() { difference.clone() } else { compare(pane.overrides) }
                },
            )
            .map(|difference| difference.map(|difference| Arc::new(difference.image())))
            .collect();
        let mut differences = differences.into_iter();
        let images =
            job.panes.iter().filter_map(|pane| pane.picture().map(&mut picture).or_else(|| differences.next()));
        Drawn { images: images.collect(), difference: difference.ok(), warnings, job }
    }

    fn cached(&mut self, picture: Picture, frame: &Frame) -> Result<Arc<Image>> {
        let image = match self.cache.iter().position(|(known, _)| *known == picture) {
            Some(index) => self.cache.remove(index).1,
            None => Arc::new(self.guarded(picture.renderer, frame)?),
        };
        if self.cache.len() == Self::CACHE_SIZE {
            self.cache.remove(0);
        }
        self.cache.push((picture, image.clone()));
        Ok(image)
    }

    /// Renders, and outlives a panic: without this thread, the panes would wait for ever.
    fn guarded(&mut self, renderer: Renderer, frame: &Frame) -> Result<Image> {
        catch_unwind(AssertUnwindSafe(|| self.render(renderer, frame)))
            .unwrap_or_else(|_| Err(Error::Invalid("the renderer crashed; the terminal has the details".into())))
    }

    fn render(&mut self, renderer: Renderer, frame: &Frame) -> Result<Image> {
        let start = Instant::now();
        let (image, time) = match renderer {
            Renderer::Cpu => (self.cpu.render(frame), start.elapsed()),
            Renderer::Exact => (self.exact.render(frame), start.elapsed()),
            Renderer::Gpu => match self.render_on_gpu(frame) {
                // A lost device never comes back, but a new one may well open.
                Err(Error::Unavailable(_)) => self.render_on_gpu(frame)?,
                result => result?,
            },
        };
        self.outbox.send(Report::Time(renderer, time));
        Ok(image)
    }

    /// The image, and the time that it took without the read-back. A renderer that fails is dropped.
    fn render_on_gpu(&mut self, frame: &Frame) -> Result<(Image, Duration)> {
        let mut gpu = match self.gpu.take() {
            Some(gpu) => gpu,
            None => {
                let mut gpu = GpuRenderer::new(self.adapter.as_deref())?;
                gpu.set_profile(&self.profile)?;
                self.outbox.send(Report::Adapter(gpu.adapter().to_string()));
                gpu
            }
        };
        let start = Instant::now();
        gpu.draw(frame)?;
        let time = start.elapsed();
        let image = gpu.read_back()?;
        self.gpu = Some(gpu);
        Ok((image, time))
    }
}
