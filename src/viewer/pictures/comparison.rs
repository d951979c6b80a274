//! Two pictures set against each other, and the thread that finds the causes of their differences.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::panes::Source;
use crate::compare::{self, Cause, Difference, Explanation, Standard};
use crate::render::Profile;
use crate::scene::{Frame, Image, Scene};
use crate::viewer::threads::outlive_panic;

/// How long pictures must stay before they are explained. While the camera moves, none does.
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
    /// It is one frame of many, and gets no verdict.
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
        let explanation = compare::explain(&self.frame, reference, image, &self.standard)?;
        Ok(Verdict { image: Arc::new(explanation.image()), explanation })
    }
}

/// A pool for slow work. In the renderers' own, the next picture would queue behind it. One core is left to them.
pub(super) fn spare_threads() -> crate::Result<rayon::ThreadPool> {
    let threads = std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| crate::Error::Unavailable(format!("cannot start {threads} threads: {error}")))
}

/// Starts the thread that gives comparisons their verdicts. It skips to the newest that it is sent.
pub(super) fn start_judging(context: &egui::Context) -> crate::Result<Sender<Vec<Arc<Comparison>>>> {
    let pool = spare_threads()?;
    let (sender, queue) = mpsc::channel::<Vec<Arc<Comparison>>>();
    let context = context.clone();
    std::thread::spawn(move || {
        while let Ok(mut newest) = queue.recv() {
            while let Ok(newer) = queue.recv_timeout(PAUSE_BEFORE_EXPLAINING) {
                newest = newer;
            }
            for comparison in newest.iter().filter(|comparison| comparison.is_pending()) {
                let Ok(pair) = &comparison.pictures else { continue };
                let verdict = outlive_panic(|| pool.install(|| comparison.judge(pair)));
                comparison.verdict.get_or_init(|| verdict.map_err(|error| error.to_string()));
                context.request_repaint();
            }
        }
    });
    Ok(sender)
}
