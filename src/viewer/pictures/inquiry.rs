//! The thread that inspects pixels. It has a device of its own, so no picture waits for it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use super::anatomy::Anatomy;
use super::comparison::Comparison;
use super::panes::Source;
use crate::Result;
use crate::cli::inspection::working::Survey;
use crate::cli::inspection::{Evidence, Inspection, Inspector, Swatch};
use crate::compare::Judge;
use crate::render::{GpuFragment, GpuRenderer};
use crate::scene::{Interpolation, Scene};
use crate::viewer::threads::{DriverThreads, Outbox, outlive_panic};

/// A pixel to look into.
#[derive(Clone)]
pub(super) struct Question {
    pub comparison: Arc<Comparison>,
    pub pixel: [u32; 2],
}

impl PartialEq for Question {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.comparison, &other.comparison) && self.pixel == other.pixel
    }
}

pub(super) type Answer = std::result::Result<(Inspection, Option<Anatomy>), String>;

/// Starts the thread, which skips to the newest question and ends when the sender is dropped.
pub(super) fn start(
    context: &egui::Context,
    adapter: Option<String>,
    threads: &mut DriverThreads,
) -> (Sender<Question>, Receiver<Answer>) {
    let (questions, queue) = mpsc::channel();
    let (outbox, answers) = Outbox::new(context);
    let mut clerk = Clerk { queue, outbox, adapter, gpu: None };
    threads.spawn(move || {
        let mut next = clerk.newest();
        while let Some(question) = next {
            next = outlive_panic(|| clerk.answer_from(question)).unwrap_or_else(|error| {
                clerk.outbox.send(Err(error.to_string()));
                clerk.newest()
            });
        }
    });
    (questions, answers)
}

struct Clerk {
    queue: Receiver<Question>,
    outbox: Outbox<Answer>,
    adapter: Option<String>,
    gpu: Option<GpuRenderer>,
}

impl Clerk {
    fn newest(&self) -> Option<Question> {
        let first = self.queue.recv().ok()?;
        Some(self.queue.try_iter().last().unwrap_or(first))
    }

    /// Answers questions for as long as they are about the same pictures, and returns the first that is not.
    fn answer_from(&mut self, Question { comparison, mut pixel }: Question) -> Result<Option<Question>> {
        let Comparison { scene, frame, profile, standard, .. } = &*comparison;
        let theirs = comparison.pictures.as_ref().ok().filter(|_| comparison.renderers[1] == Source::Image);
        let mirrored = theirs.map_or(Ok(false), |pair| Judge::is_mirrored(frame, standard, &pair.images[1], &[]))?;
        let inspector = Inspector::new(scene, frame, profile, (standard, mirrored))?;
        let other_frame = Scene { interpolation: scene.interpolation.other(), ..scene.clone() }.frame()?;
        let other = Survey::new(&other_frame, profile);
        loop {
            frame.check_pixel(pixel)?;
            let evidence = self.evidence(&comparison, pixel);
            let (inspection, otherwise) = (inspector.inspect(pixel, evidence)?, other.at(pixel, &[])?);
            let anatomy = match scene.interpolation {
                Interpolation::Perspective => Anatomy::new(&inspection.findings, &otherwise),
                Interpolation::Affine => Anatomy::new(&otherwise, &inspection.findings),
            };
            self.outbox.send(Ok((inspection, anatomy)));
            match self.newest() {
                Some(next) if Arc::ptr_eq(&next.comparison, &comparison) => pixel = next.pixel,
                other => return Ok(other),
            }
        }
    }

    fn evidence(&mut self, comparison: &Comparison, [x, y]: [u32; 2]) -> Evidence {
        let swatch = |side: usize| {
            let name = match comparison.renderers[side] {
                Source::Cpu => "the CPU",
                Source::Gpu => "the GPU",
                Source::Exact => "the exact renderer",
                Source::Image | Source::Difference => "your image",
            };
            let pair = comparison.pictures.as_ref().map_err(String::clone)?;
            Ok(Swatch { name, color: pair.images[side].pixel(x, y) })
        };
        let unlike = || Err("the panes' settings differ, and these numbers are the first pane's".into());
        Evidence {
            reference: swatch(0).ok(),
            judged: if comparison.alike { swatch(1) } else { unlike() },
            gpu: self.read_back(comparison, [x, y]).map_err(|error| error.to_string()),
        }
    }

    /// A renderer that fails is dropped, so that a lost device is replaced.
    fn read_back(&mut self, comparison: &Comparison, [x, y]: [u32; 2]) -> Result<Vec<GpuFragment>> {
        let mut gpu = self.gpu.take().map_or_else(|| GpuRenderer::new(self.adapter.as_deref()), Ok)?;
        gpu.set_profile(comparison.gpu_profile.as_ref().unwrap_or(&comparison.profile))?;
        let fragments = gpu.inspect(&comparison.frame, x, y)?;
        self.gpu = Some(gpu);
        Ok(fragments)
    }
}
