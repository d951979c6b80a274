//! Two pictures set against each other, and the thread that finds the causes of their differences.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::panes::Source;
use crate::compare::explanation::{Sample, explain_sampling};
use crate::compare::{Case, Cause, Difference, Explanation, Standard};
use crate::render::Profile;
use crate::scene::{Frame, Image, Scene};
use crate::viewer::threads::outlive_panic;

/// The longest that pictures are held back for their causes.
const PATIENCE: Duration = Duration::from_millis(400);
/// How long pictures must stay before they are explained, if that takes longer or no pane shows it.
pub(super) const PAUSE_BEFORE_EXPLAINING: Duration = Duration::from_millis(150);

/// What a difference pane, the status bar and the inspector are about.
pub(super) struct Comparison {
    /// With the settings of the reference.
    pub scene: Scene,
    pub frame: Frame,
    /// What the CPU drew with.
    pub profile: Profile,
    /// What the GPU is known to do, once one has been opened.
    pub gpu_profile: Option<Profile>,
    pub standard: Standard,
    /// The reference, then the picture that is judged.
    pub renderers: [Source; 2],
    pub pictures: Result<Pair, String>,
    /// The two have the same settings. If not, no freedom of a device is why they differ.
    pub alike: bool,
    /// It is one frame of many, and gets its verdict at once or never.
    pub playing: bool,
    pub verdict: OnceLock<Result<Verdict, String>>,
}

pub(super) struct Pair {
    pub images: [Arc<Image>; 2],
    pub difference: Difference,
    /// Counted once, and not for each repaint.
    pub differing: usize,
    pub largest: u8,
}

impl Pair {
    pub fn new(images: [Arc<Image>; 2]) -> crate::Result<Self> {
        let difference = Difference::new(&images[0], &images[1])?;
        Ok(Self { images, differing: difference.differing(), largest: difference.largest(), difference })
    }
}

pub(super) struct Verdict {
    pub explanation: Explanation,
    /// Coloured by cause.
    pub image: Arc<Image>,
}

impl Verdict {
    /// The next pixel to visit, in reading order and round at the end: one with the `chosen` cause, or else an
    /// unexplained one, or else any that differs.
    pub fn next_pixel(&self, after: Option<[u32; 2]>, chosen: Option<Cause>) -> Option<[u32; 2]> {
        let wanted = chosen.or((self.explanation.unexplained() > 0).then_some(Cause::Unexplained));
        let [width, height] = self.image.size();
        let start = after.map_or(0, |[x, y]| y * width + x + 1);
        let mut pixels = (start..width * height).chain(0..start).map(|index| [index % width, index / width]);
        pixels.find(|&[x, y]| self.explanation.cause_at(x, y).is_some_and(|cause| wanted.is_none_or(|it| it == cause)))
    }

    /// The pixels that have one cause, on black.
    pub fn isolate(&self, cause: Cause) -> crate::Result<Image> {
        let [width, height] = self.image.size();
        let has_it = |x, y| self.explanation.cause_at(x, y) == Some(cause);
        Image::from_fn(width, height, |x, y| if has_it(x, y) { cause.color() } else { [0, 0, 0, 255] })
    }
}

impl Comparison {
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.get()?.as_ref().ok()
    }

    /// Whether causes are yet to come.
    pub fn is_pending(&self) -> bool {
        self.alike && self.pictures.is_ok() && self.verdict.get().is_none()
    }

    fn judge(&self, Pair { images: [reference, image], .. }: &Pair) -> crate::Result<Verdict> {
        let case = Case::of_device(&self.frame, image, &self.standard)?;
        let explanation = explain_sampling(case, reference, Sample::of(image.pixels().len()), &|| {})?;
        Ok(Verdict { image: Arc::new(explanation.image()), explanation })
    }
}

/// A pool for slow work. In the renderers' own, the next picture would queue behind it. One core is left to them.
pub(super) fn spare_threads() -> crate::Result<rayon::ThreadPool> {
    let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| crate::Error::Unavailable(format!("cannot start {threads} threads: {error}")))
}

/// Comparisons, and whom to tell when they are done, if anyone waits.
type Job = (Vec<Arc<Comparison>>, Option<Sender<()>>);

/// The thread that gives comparisons their verdicts. It skips to the newest that it is sent.
pub(super) struct Judging {
    jobs: Sender<Job>,
    /// The last job was done in time.
    is_quick: Arc<AtomicBool>,
}

impl Judging {
    pub fn start(context: &egui::Context) -> crate::Result<Self> {
        let (pool, context, (jobs, queue)) = (spare_threads()?, context.clone(), mpsc::channel());
        let judging = Self { jobs, is_quick: Arc::new(AtomicBool::new(true)) };
        let is_quick = Arc::clone(&judging.is_quick);
        std::thread::spawn(move || {
            while let Ok(mut newest) = queue.recv() {
                while let Ok(newer) =
                    queue.recv_timeout(newest.1.as_ref().map_or(PAUSE_BEFORE_EXPLAINING, |_| Duration::ZERO))
                {
                    newest = newer;
                }
                let start = Instant::now();
                for comparison in newest.0.iter().filter(|comparison| comparison.is_pending()) {
                    let Ok(pair) = &comparison.pictures else { continue };
                    let verdict = outlive_panic(|| pool.install(|| comparison.judge(pair)));
                    comparison.verdict.get_or_init(|| verdict.map_err(|error| error.to_string()));
                    is_quick.store(start.elapsed() < PATIENCE, Ordering::Relaxed);
                    context.request_repaint();
                }
            }
        });
        Ok(judging)
    }

    /// Has causes found. If a pane `shows` them and they come quickly, this waits, so that moving pictures have them too.
    pub fn submit(&self, mut comparisons: Vec<Arc<Comparison>>, shows: bool) {
        if shows && self.is_quick.load(Ordering::Relaxed) {
            // The job is done when its sender is dropped.
            let (done, waiting) = mpsc::channel();
            self.jobs.send((comparisons, Some(done))).ok();
            if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                self.is_quick.store(false, Ordering::Relaxed);
            }
        } else {
            comparisons.retain(|comparison| !comparison.playing);
            self.jobs.send((comparisons, None)).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comparison(playing: bool) -> Arc<Comparison> {
        let scene = Scene { size: [8, 8], ..Scene::default() };
        let (frame, white) = (scene.frame().unwrap(), Arc::new(Image::from_fn(8, 8, |_, _| [255; 4]).unwrap()));
        Arc::new(Comparison {
            scene,
            frame,
            profile: Profile::default(),
            gpu_profile: None,
            standard: Standard::AnyDevice,
            renderers: [Source::Cpu, Source::Gpu],
            pictures: Ok(Pair::new([Arc::clone(&white), white]).unwrap()),
            alike: true,
            playing,
            verdict: OnceLock::new(),
        })
    }

    #[test]
    fn moving_pictures_get_their_causes_if_a_pane_shows_them() {
        let judging = Judging::start(&egui::Context::default()).unwrap();
        let [shown, hidden, still] = [true, true, false].map(comparison);
        let unexplained = |it: &Comparison| {
            let mut tries = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(10))).take(6000);
            tries.find_map(|()| it.verdict()).map(|verdict| verdict.explanation.unexplained())
        };
        judging.submit(vec![Arc::clone(&shown)], true);
        assert_eq!(unexplained(&shown), Some(64));
        judging.submit(vec![Arc::clone(&hidden), Arc::clone(&still)], false);
        assert_eq!(unexplained(&still), Some(64));
        assert!(hidden.is_pending());
    }
}
