//! The test of one scene.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::device::Device;
use super::find::SceneFile;
use super::{GoldenComparison, GoldenOutcome, GoldenTests, GoldenVerdict};
use crate::compare::report::Entry;
use crate::compare::{Explanation, Standard, explain};
use crate::formats::file;
use crate::render::{self, CpuRenderer, Renderer};
use crate::scene::{Frame, Image, Scene};
use crate::{Error, Result, formats};

/// What lasts from one scene to the next.
pub(super) struct Bench<'a> {
    pub options: &'a GoldenTests,
    pub cpu: CpuRenderer,
    pub device: Option<Device>,
    pub guest: Option<Guest<'a>>,
    pub adjust: &'a dyn Fn(&mut Scene),
    pub rewritten: &'a dyn Fn(&Path),
    /// Where the images of failures go. If the user named no folder, the first failure makes one.
    pub differences: Option<PathBuf>,
    /// The HTML report's entries, if one is wanted.
    pub entries: Vec<Entry>,
}

/// A user's renderer, in the GPU's place.
pub(super) struct Guest<'a> {
    pub renderer: &'a mut dyn Renderer,
    pub standard: Standard,
}

/// One renderer's picture beside the golden.
struct Drawn<'a> {
    renderer: &'static str,
    golden: &'a Image,
    image: &'a Image,
    explanation: Explanation,
    /// The rule that it breaks.
    fault: Option<&'static str>,
}

impl Bench<'_> {
    pub(super) fn test(&mut self, file: &SceneFile) -> GoldenOutcome {
        let start = Instant::now();
        let mut outcome = GoldenOutcome {
            name: file.name.clone(),
            scene: file.path.clone(),
            golden: file.golden.clone(),
            verdict: GoldenVerdict::Passed,
            messages: Vec::new(),
            warnings: Vec::new(),
            not_drawn_on_gpu: None,
            comparisons: Vec::new(),
            time: Duration::ZERO,
        };
        if let Err(error) = self.draw_and_compare(&mut outcome) {
            self.stop(&mut outcome, GoldenVerdict::Broken, error.to_string());
        }
        outcome.time = start.elapsed();
        outcome
    }

    fn draw_and_compare(&mut self, outcome: &mut GoldenOutcome) -> Result<()> {
        let frame = self.open(outcome)?;
        let ours = self.cpu.render(&frame);
        let golden = match read_golden(&outcome.golden, &ours) {
            Ok(golden) if golden == ours || !self.options.update => golden,
            Err(error) if !self.options.update => {
                self.stop(
                    outcome,
                    GoldenVerdict::Failed,
                    format!("{error}; `baryscope test --update` writes the golden"),
                );
                return Ok(());
            }
            _ => {
                // An interruption waits until the new golden has been told of.
                let _guard = file::GUARDS.get().map(|begin| begin());
                file::release(&outcome.golden);
                formats::write_image(&ours, &outcome.golden)?;
                (self.rewritten)(&outcome.golden);
                outcome.verdict = GoldenVerdict::Updated;
                ours.clone()
            }
        };

        if let Some(device) = &mut self.device {
            outcome.not_drawn_on_gpu = device.refusal(&frame)?;
        }
        let on_gpu = self.guest.is_some() || self.device.is_some() && outcome.not_drawn_on_gpu.is_none();
        let fault = (ours != golden).then_some("the CPU's picture is not the golden, byte for byte");
        // Where both pass, the GPU's comparison is the one worth showing.
        if fault.is_some() || !on_gpu {
            // It is the golden that is judged: causes tell a change of rounding from a change of scene.
            let explanation = explain(&frame, &ours, &golden, &Standard::AnyDevice)?;
            outcome.warnings.extend(our_fault(&outcome.name, &explanation).filter(|_| !on_gpu));
            self.record(outcome, &Drawn { renderer: "cpu", golden: &golden, image: &ours, explanation, fault })?;
        }
        if let Some(device) = self.device.as_mut().filter(|_| on_gpu) {
            let (theirs, profile) = device.render(&frame)?;
            let explanation = explain(&frame, &ours, &theirs, &self.options.standard.with(profile))?;
            outcome.warnings.extend(our_fault(&outcome.name, &explanation));
            let fault = (explanation.unexplained() > 0).then_some("the GPU's picture has unexplained pixels");
            // Where the golden is stale, that has been said, and the GPU is shown beside what it should be.
            self.record(outcome, &Drawn { renderer: "gpu", golden: &ours, image: &theirs, explanation, fault })?;
        }
        self.compare_guest(outcome, frame, ours)
    }

    fn compare_guest(&mut self, outcome: &mut GoldenOutcome, mut frame: Frame, ours: Image) -> Result<()> {
        let Some(Guest { renderer, standard }) = &mut self.guest else { return Ok(()) };
        let picture = match renderer.try_render(&frame) {
            Err(Error::Unavailable(why)) => {
                let has_failed = outcome.verdict == GoldenVerdict::Failed;
                self.stop(outcome, if has_failed { GoldenVerdict::Failed } else { GoldenVerdict::Unsupported }, why);
                return Ok(());
            }
            picture => picture?,
        };
        outcome.warnings.extend(picture.warnings.iter().map(|it| format!("{}: {it}", outcome.scene.display())));
        let has_alpha = picture.has_alpha;
        let mut theirs = picture.fit(&mut frame)?;
        crate::compare::alpha::to_framebuffer(&frame, standard, &mut theirs)?;
        let ours = if has_alpha { ours } else { self.cpu.render(&frame) };
        let explanation = explain(&frame, &ours, &theirs, standard)?;
        outcome.warnings.extend(our_fault(&outcome.name, &explanation));
        let fault = (explanation.unexplained() > 0).then_some("your renderer's picture has unexplained pixels");
        self.record(outcome, &Drawn { renderer: "user", golden: &ours, image: &theirs, explanation, fault })
    }

    fn open(&self, outcome: &mut GoldenOutcome) -> Result<Frame> {
        let formats::Opened { mut scene, warnings, files } = formats::open_scene(&outcome.scene)?;
        outcome.warnings = warnings;
        // An update would otherwise write over the scene's own texture.
        if let Ok(golden) = outcome.golden.canonicalize()
            && files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == golden))
        {
            let message =
                format!("the scene reads {}, which would be its golden; rename one", outcome.golden.display());
            return Err(Error::in_file(&outcome.scene, message));
        }
        (self.adjust)(&mut scene);
        let frame = scene.frame().map_err(|error| Error::in_file(&outcome.scene, error))?;
        crate::render::check_loops(&frame)?;
        let named = |warning| format!("{}: {warning}", outcome.scene.display());
        outcome.warnings.extend(render::warnings(&frame).into_iter().map(named));
        Ok(frame)
    }

    /// Ends a test that has no pictures to show.
    fn stop(&mut self, outcome: &mut GoldenOutcome, verdict: GoldenVerdict, message: String) {
        // A user's renderer may quote its own output. Elsewhere, a line break is part of a name.
        let lines = if self.guest.is_some() { message.lines().map(str::to_owned).collect() } else { vec![message] };
        if self.options.report.is_some() {
            self.entries.push(Entry::without_pictures(&outcome.name, lines.clone()));
        }
        outcome.verdict = verdict;
        outcome.messages.extend(lines);
    }

    fn record(&mut self, outcome: &mut GoldenOutcome, drawn: &Drawn) -> Result<()> {
        let Drawn { renderer, golden, image, ref explanation, fault } = *drawn;
        let mut comparison = GoldenComparison::new(renderer, explanation);
        let mut notes = Vec::new();
        if let Some(fault) = fault {
            let counts: Vec<_> = explanation.causes().map(|(cause, count)| format!("{cause} {count}")).collect();
            notes.push(fault.to_owned());
            notes.push(format!(
                "{} of {} pixels differ: {}",
                comparison.differing,
                comparison.pixels,
                counts.join(", ")
            ));
            if let Some([x, y]) = comparison.worst_pixel {
                notes.push(format!(
                    "worst pixel {x} {y}: golden {:?}, {renderer} {:?}",
                    golden.pixel(x, y),
                    image.pixel(x, y)
                ));
            }
            match self.save(&outcome.name, drawn) {
                Ok(path) => {
                    notes.push(format!("difference image {}", path.display()));
                    comparison.difference_image = Some(path);
                }
                Err(error) => notes.push(format!("no difference image: {error}")),
            }
            outcome.verdict = GoldenVerdict::Failed;
            outcome.messages.extend(notes.iter().cloned());
        }
        outcome.comparisons.push(comparison);

        // A scene that has failed on the CPU is not also listed among the passes.
        if self.options.report.is_some() && (fault.is_some() || outcome.verdict != GoldenVerdict::Failed) {
            notes.extend((outcome.verdict == GoldenVerdict::Updated).then(|| "the golden was written anew".to_owned()));
            notes.extend(outcome.not_drawn_on_gpu.iter().chain(&outcome.warnings).cloned());
            let label = match (renderer, &self.device, &self.guest) {
                ("gpu", Some(device), _) => format!("GPU: {}", device.adapter()),
                ("user", _, Some(guest)) => guest.renderer.name(),
                _ => "CPU".to_owned(),
            };
            let mut entry = Entry::new(&outcome.name, ("Golden", golden), (&label, image), explanation, notes)?;
            if fault.is_some() {
                entry.fail();
            }
            self.entries.push(entry);
        }
        // The CPU is held to the golden's very bytes, whatever the range.
        let blunt = explanation.unchecked_remark().filter(|_| renderer != "cpu" && fault.is_none());
        outcome.warnings.extend(blunt.map(|remark| format!("{}: {remark}", outcome.name)));
        Ok(())
    }

    /// Writes what was drawn and its difference image, and returns the latter's path.
    fn save(&mut self, name: &str, drawn: &Drawn) -> Result<PathBuf> {
        let folder = match &mut self.differences {
            Some(folder) => folder,
            none => {
                let made = tempfile::Builder::new().prefix("baryscope-differences-").tempdir();
                none.insert(made.map_err(|error| Error::in_file(std::env::temp_dir(), error))?.keep())
            }
        };
        let [image, difference] =
            ["drawn", "difference"].map(|kind| folder.join(format!("{name}.{}-{kind}.png", drawn.renderer)));
        let parent = image.parent().unwrap_or(folder);
        std::fs::create_dir_all(parent).map_err(|error| Error::in_file(parent, error))?;
        formats::write_image(drawn.image, &image)?;
        formats::write_image(&drawn.explanation.image(), &difference)?;
        Ok(difference)
    }
}

/// A warning, if the CPU's picture is itself out of range.
fn our_fault(name: &str, explanation: &Explanation) -> Option<String> {
    let remark = explanation.remarks().into_iter().next().filter(|_| explanation.reference_faults() > 0)?;
    Some(format!("{name}: {remark}"))
}

/// The golden, if it can be read and has the size of `drawn`.
fn read_golden(path: &Path, drawn: &Image) -> Result<Image> {
    let golden = formats::read_image(path)?;
    let ([a, b], [c, d]) = (golden.size(), drawn.size());
    if [a, b] != [c, d] {
        return Err(Error::in_file(path, format!("the image is {a}x{b}, but the scene is {c}x{d}")));
    }
    Ok(golden)
}
