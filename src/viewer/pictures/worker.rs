//! The thread that renders. It skips to the newest job, so the window never waits for it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::comparison::{Comparison, Judging, Pair};
use super::panes::{Overrides, Pane, Source, compared, judges_user_image};
use super::user_image::UserImage;
use crate::cli::flags::StandardFlag;
use crate::cli::user_image::check_size;
use crate::compare::{self, Standard};
use crate::render::{self, CpuRenderer, ExactRenderer, GpuRenderer, Profile};
use crate::scene::{Frame, Image, Scene};
use crate::viewer::Options;
use crate::viewer::loader::draw;
use crate::viewer::threads::{DriverThreads, Outbox, outlive_panic};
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
    pub image: Option<Arc<UserImage>>,
    /// The CPU draws with the default profile, whatever is known of the device.
    pub default_profile: bool,
    /// The next frame follows at once, so there is no pause to find causes in.
    pub playing: bool,
}

impl Job {
    /// Whether the pictures are set against an image that has no alpha channel.
    fn is_opaque(&self) -> bool {
        judges_user_image(&self.panes) && self.image.as_ref().is_some_and(|image| image.opaque)
    }

    /// Every setting of a pane that has its `own`.
    pub fn settings(&self, own: Overrides) -> Overrides {
        own.or(self.shared).or(Overrides::of(&self.scene))
    }

    /// The scene as a pane with its `own` settings draws it.
    pub fn scene_with(&self, own: Overrides) -> Scene {
        let mut scene = own.or(self.shared).applied_to(&self.scene);
        if self.is_opaque() {
            scene.background.w = 1.0;
        }
        scene
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && self.shared == other.shared
            && self.panes == other.panes
            && self.default_profile == other.default_profile
            && self.playing == other.playing
            && self.image.as_ref().map(Arc::as_ptr) == other.image.as_ref().map(Arc::as_ptr)
    }
}

/// A finished job.
pub(super) struct Drawn {
    pub job: Job,
    /// One for each pane.
    pub images: Vec<Outcome>,
    /// Between the two [`compared`] pictures.
    pub comparison: Option<Arc<Comparison>>,
    /// For each pane, what it shows the difference of, if it does.
    pub differences: Vec<Option<Arc<Comparison>>>,
    pub warnings: BTreeSet<String>,
}

pub(super) enum Report {
    Drawn(Drawn),
    /// A job has no pictures, because a loop of a shader does not end in it.
    Endless(Job, Error),
    Adapter(String),
    Time(Source, Duration),
}

/// Starts the thread, which ends when the sender is dropped.
pub(super) fn start(
    context: &egui::Context,
    options: &Options,
    threads: &mut DriverThreads,
) -> Result<(Sender<Job>, Receiver<Report>)> {
    let mut cpu = CpuRenderer::new().with_simd(options.simd)?;
    if let Some(count) = options.threads {
        cpu = cpu.with_threads(count)?;
    }

    let (jobs, queue) = mpsc::channel();
    let (outbox, reports) = Outbox::new(context);
    let worker = Worker {
        cpu,
        exact: ExactRenderer::new(),
        gpu: None,
        adapter: options.adapter.clone(),
        standard: options.standard,
        given: options.profile.clone(),
        gpu_profile: options.profile.clone(),
        profile: Profile::default(),
        judge: Judging::start(context)?,
        outbox,
        cache: Vec::new(),
        endless: None,
    };
    threads.spawn(move || worker.serve(&queue));
    Ok((jobs, reports))
}

struct Worker {
    cpu: CpuRenderer,
    exact: ExactRenderer,
    /// On a device of its own: a surface cannot be resized while another thread submits work.
    gpu: Option<GpuRenderer>,
    adapter: Option<String>,
    /// From the command line.
    standard: StandardFlag,
    given: Option<Profile>,
    /// What the GPU does: `given`, or else what was measured when it was opened.
    gpu_profile: Option<Profile>,
    /// What the CPU renderers are set to.
    profile: Profile,
    judge: Judging,
    outbox: Outbox<Report>,
    /// The latest pictures of the current scene, oldest first.
    cache: Vec<(Pane, Arc<Image>)>,
    /// The loop that has stopped a picture of the current job.
    endless: Option<Error>,
}

impl Worker {
    /// Enough for four panes in both interpolations, so that toggling back is instant.
    const CACHE_SIZE: usize = 8;

    fn serve(mut self, queue: &Receiver<Job>) {
        let mut last: Option<Job> = None;
        while let Ok(job) = queue.recv_timeout(PAUSE_BEFORE_TIMING).or_else(|error| {
            last.iter().filter(|_| error == RecvTimeoutError::Timeout).for_each(|job| self.time(job));
            queue.recv()
        }) {
            let job = queue.try_iter().last().unwrap_or(job);
            if last.is_some_and(|last| !Arc::ptr_eq(&last.scene, &job.scene) || last.is_opaque() != job.is_opaque()) {
                self.cache.clear();
            }
            last = Some(job.clone());
            let drawn = self.draw_panes(job);
            if let Some(error) = self.endless.take() {
                self.outbox.send(Report::Endless(drawn.job, error));
                continue;
            }
            let comparisons = drawn.comparison.iter().chain(drawn.differences.iter().flatten());
            self.judge.submit(comparisons.cloned().collect(), drawn.differences.iter().any(Option::is_some));
            self.outbox.send(Report::Drawn(drawn));
        }
    }

    fn time(&mut self, job: &Job) {
        let [Pane { overrides: own, .. }, _] = compared(&job.panes);
        let overrides = job.settings(own);
        if let Ok(frame) = job.scene_with(own).frame() {
            for renderer in [Source::Cpu, Source::Gpu] {
                // A renderer that has no pane has yet to draw its first frame with these settings.
                let warm = self.cache.iter().any(|(picture, _)| *picture == Pane { source: renderer, overrides });
                for _ in 0..if warm { 1 } else { 2 } {
                    outlive_panic(|| self.render(renderer, &frame)).ok();
                }
            }
        }
    }

    fn draw_panes(&mut self, asked: Job) -> Drawn {
        // Skins are bent once for all the panes. If that fails, each pane says why.
        let job = Job { scene: asked.scene.still().map_or_else(|_| asked.scene.clone(), Arc::new), ..asked.clone() };
        let mut warnings = BTreeSet::new();
        if let Err(error) = self.adopt_profile(&job) {
            warnings.insert(error.to_string());
        }
        let main = self.compare(&job, Overrides::default());
        let (mut images, mut differences) = (Vec::new(), Vec::new());
        for pane in &job.panes {
            if let Some(picture) = pane.picture() {
                images.push(self.picture(&job, picture));
                differences.push(None);
            } else {
                let own = pane.overrides;
                let comparison = if own == Overrides::default() { main.clone() } else { self.compare(&job, own) };
                images.push(comparison.clone().and_then(|comparison| match &comparison.pictures {
                    Ok(pair) => Ok(Arc::new(pair.difference.image())),
                    Err(reason) => Err(reason.clone()),
                }));
                differences.push(comparison.ok());
            }
            let frame = job.scene_with(pane.overrides).frame();
            warnings.extend(frame.iter().flat_map(render::warnings));
        }
        Drawn { images, comparison: main.ok(), differences, warnings, job: asked }
    }

    /// Sets the CPU renderers to the profile that `job` calls for.
    fn adopt_profile(&mut self, job: &Job) -> Result<()> {
        if self.gpu_profile.is_none() {
            // With no adapter, the GPU's pane says so, and the default profile serves.
            self.gpu = outlive_panic(|| self.open_gpu()).ok();
        }
        let standard = self.standard_for(if judges_user_image(&job.panes) { Source::Image } else { Source::Gpu });
        let profile = if job.default_profile { Profile::default() } else { standard.drawing() };
        if profile != self.profile {
            self.cpu.set_profile(&profile)?;
            self.exact.set_profile(&profile)?;
            self.profile = profile;
            self.cache.retain(|(picture, _)| picture.source == Source::Gpu);
        }
        Ok(())
    }

    /// What a renderer's picture is held to.
    fn standard_for(&self, renderer: Source) -> Standard {
        let of_device = |profile| self.standard.for_gpu().with(profile);
        match renderer {
            Source::Image => self.standard.for_image(self.given.clone()).unwrap_or(Standard::AnyDevice),
            Source::Gpu => self.gpu_profile.clone().map_or(Standard::AnyDevice, of_device),
            Source::Cpu | Source::Exact | Source::Difference => of_device(self.profile.clone()),
        }
    }

    /// The [`compared`] pictures, with a difference pane's `own` settings.
    fn compare(&mut self, job: &Job, own: Overrides) -> std::result::Result<Arc<Comparison>, String> {
        let mut pair = compared(&job.panes).map(|side| Pane { overrides: own.or(side.overrides), ..side });
        let [first, second] = pair.map(|side| job.settings(side.overrides));
        if first == second && pair[0].source == Source::Gpu {
            pair.reverse();
        }
        let scene = job.scene_with(pair[0].overrides);
        let frame = scene.frame().map_err(|error| error.to_string())?;
        let [a, b] = pair.map(|side| self.picture(job, side));
        Ok(Arc::new(Comparison {
            scene,
            frame,
            profile: self.profile.clone(),
            gpu_profile: self.gpu_profile.clone(),
            standard: self.standard_for(pair[1].source),
            renderers: pair.map(|side| side.source),
            pictures: a.and_then(|a| Pair::new([a, b?]).map_err(|error| error.to_string())),
            alike: first == second,
            playing: job.playing,
            verdict: Default::default(),
        }))
    }

    fn picture(&mut self, job: &Job, picture: Pane) -> Outcome {
        let frame = job.scene_with(picture.overrides).frame().map_err(|error| error.to_string())?;
        if let (Source::Image, Some(file)) = (picture.source, &job.image) {
            let image = file.image.clone()?;
            check_size(&file.path, &image, &frame).map_err(|error| error.to_string())?;
            if frame.background().w == 1.0 {
                return Ok(image);
            }
            let (mut image, standard) = (Image::clone(&image), self.standard_for(Source::Image));
            compare::alpha::to_framebuffer(&frame, &standard, &mut image).map_err(|error| error.to_string())?;
            return Ok(Arc::new(image));
        }
        let key = Pane { overrides: job.settings(picture.overrides), ..picture };
        if let Some(error) = &self.endless {
            return Err(error.to_string());
        }
        self.cached(key, &frame).map_err(|error| {
            let reason = error.to_string();
            // The only file that a renderer can blame is a shader.
            self.endless = matches!(error, Error::File { .. }).then_some(error);
            reason
        })
    }

    fn cached(&mut self, picture: Pane, frame: &Frame) -> Result<Arc<Image>> {
        let image = match self.cache.iter().position(|(known, _)| *known == picture) {
            Some(index) => self.cache.remove(index).1,
            None => Arc::new(outlive_panic(|| self.render(picture.source, frame))?),
        };
        if self.cache.len() == Self::CACHE_SIZE {
            self.cache.remove(0);
        }
        self.cache.push((picture, image.clone()));
        Ok(image)
    }

    fn render(&mut self, renderer: Source, frame: &Frame) -> Result<Image> {
        let start = Instant::now();
        let (image, time) = match renderer {
            Source::Cpu => (draw(&mut self.cpu, frame)?, start.elapsed()),
            Source::Exact => render::check_loops(frame).map(|()| (self.exact.render(frame), start.elapsed()))?,
            Source::Image | Source::Difference => {
                return Err(Error::Invalid("Drop an image here, or choose Check image in the File menu.".into()));
            }
            Source::Gpu => match self.render_on_gpu(frame) {
                // A lost device never comes back, but a new one may well open.
                Err(Error::Unavailable(_)) => self.render_on_gpu(frame)?,
                result => result?,
            },
        };
        self.outbox.send(Report::Time(renderer, time));
        Ok(image)
    }

    fn open_gpu(&mut self) -> Result<GpuRenderer> {
        let (gpu, profile) = compare::gpu::open(self.adapter.as_deref(), self.given.clone())?;
        self.outbox.send(Report::Adapter(gpu.adapter().to_string()));
        self.gpu_profile = Some(profile);
        Ok(gpu)
    }

    /// The image, and the time that it took without the read-back. A renderer that fails is dropped.
    fn render_on_gpu(&mut self, frame: &Frame) -> Result<(Image, Duration)> {
        let mut gpu = self.gpu.take().map_or_else(|| self.open_gpu(), Ok)?;
        let start = Instant::now();
        gpu.draw(frame)?;
        let time = start.elapsed();
        let image = gpu.read_back()?;
        self.gpu = Some(gpu);
        Ok((image, time))
    }
}
