//! The conformance suite: small, sharp scenes, in the order in which a course builds a rasterizer.

mod results;
mod step;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use results::{SceneOutcome, StepOutcome, SuiteResults, SuiteVerdict};
pub use step::SuiteStep;

use super::diagnosis::{Account, Diagnosis};
use super::report::{self, Entry, Preface};
use super::{Case, Standard, explain_case};
use crate::choice::Choice;
use crate::render::{CpuRenderer, Picture, Renderer};
use crate::scene::{Frame, Image, Scene};
use crate::{Error, Result, formats};

/// A run of the conformance suite, and its options.
///
/// Each step's scenes need only that step and those before it, so the first step that fails locates a bug.
///
/// ```
/// use baryscope::{compare::Suite, render::CpuRenderer};
///
/// let results = Suite::new().run(&mut CpuRenderer::new())?;
/// assert!(results.passed(), "{results}");
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Suite {
    pub(crate) steps: Vec<SuiteStep>,
    pub(crate) standard: Standard,
    pub(crate) junit: Option<PathBuf>,
    pub(crate) report: Option<PathBuf>,
}

impl Default for Suite {
    fn default() -> Self {
        Self { steps: SuiteStep::ALL.to_vec(), standard: Standard::AnyDevice, junit: None, report: None }
    }
}

/// Gives the picture of a scene, by its name and its frame.
pub(crate) type Source<'a> = dyn FnMut(&str, &Frame) -> Result<Picture> + 'a;

impl Suite {
    /// Every step, judged by what any conforming device may draw.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs only these steps, in the suite's order.
    pub fn with_steps(self, steps: impl IntoIterator<Item = SuiteStep>) -> Self {
        let wanted: Vec<_> = steps.into_iter().collect();
        Self { steps: SuiteStep::ALL.iter().copied().filter(|step| wanted.contains(step)).collect(), ..self }
    }

    /// Holds the renderer to this standard.
    pub fn with_standard(self, standard: Standard) -> Self {
        Self { standard, ..self }
    }

    /// Also writes the results as JUnit XML.
    pub fn with_junit(self, path: impl AsRef<Path>) -> Self {
        Self { junit: Some(path.as_ref().to_owned()), ..self }
    }

    /// Also writes the results as one self-contained HTML file.
    pub fn with_report(self, path: impl AsRef<Path>) -> Self {
        Self { report: Some(path.as_ref().to_owned()), ..self }
    }

    /// The steps that are run, in order.
    pub fn steps(&self) -> &[SuiteStep] {
        &self.steps
    }

    /// Runs every scene, whatever becomes of the others; see [`SuiteResults::passed`].
    ///
    /// It is an error if there is no step, if the standard's profile is out of range, or if a report cannot be written.
    pub fn run(&self, renderer: &mut dyn Renderer) -> Result<SuiteResults> {
        let (results, written) = self.run_with(renderer.name(), &mut |_, frame| renderer.try_render(frame))?;
        written.map(|()| results)
    }

    /// The results stand even if the reports could not be written.
    pub(crate) fn run_with(&self, renderer: String, source: &mut Source) -> Result<(SuiteResults, Result<()>)> {
        if self.steps.is_empty() {
            return Err(Error::Invalid("no step of the suite is chosen".into()));
        }
        let mut run = Run { options: self, cpu: CpuRenderer::new(), entries: Vec::new(), has_failed: false };
        run.cpu.set_profile(&self.standard.drawing())?;
        let mut results = SuiteResults { renderer, standard: self.standard.kind(), steps: Vec::new() };
        for &step in &self.steps {
            let scenes = step.scenes()?.into_iter().map(|(name, scene)| run.test(name, &scene, source));
            results.steps.push(StepOutcome::new(step, scenes.collect::<Result<_>>()?));
            run.has_failed = results.count(SuiteVerdict::Failed) > 0;
        }

        let xml = self.junit.as_ref().map(|path| formats::write_atomically(path, results.junit()));
        let html = self.report.as_ref().map(|path| {
            let first = results.first_failure().map(|first| ("First to fail", first.step.to_string()));
            let rows = first.into_iter().chain(results.steps.iter().map(|it| (it.step.name(), it.summary())));
            let preface = Preface { rows: rows.collect(), file: ("The results as text", results.to_string()) };
            report::write(path, &format!("Conformance of {}", results.renderer), Some(&preface), &run.entries)
        });
        Ok((results, xml.into_iter().chain(html).collect()))
    }
}

/// What lasts from one scene to the next.
struct Run<'a> {
    options: &'a Suite,
    cpu: CpuRenderer,
    /// The HTML report's entries, if one is wanted.
    entries: Vec<Entry>,
    /// An earlier step has failed. Its bug shows in scenes that were not made to tell it from others, so none is named.
    has_failed: bool,
}

impl Run<'_> {
    fn test(&mut self, name: String, scene: &Scene, source: &mut Source) -> Result<SceneOutcome> {
        let (start, mut frame) = (Instant::now(), scene.frame()?);
        let mut outcome = SceneOutcome {
            name,
            caption: scene.caption.clone(),
            verdict: SuiteVerdict::Passed,
            messages: Vec::new(),
            warnings: Vec::new(),
            diagnosis: Vec::new(),
            unexplained: None,
            unchecked_share: None,
            worst_pixel: None,
            time: Duration::ZERO,
        };
        let image = source(&outcome.name, &frame).and_then(|picture| {
            outcome.warnings.clone_from(&picture.warnings);
            picture.fit(&mut frame)
        });
        match image {
            Ok(image) => self.judge(&mut outcome, &frame, &image)?,
            Err(error) => {
                let is_refusal = matches!(error, Error::Unavailable(_));
                outcome.verdict = if is_refusal { SuiteVerdict::Unsupported } else { SuiteVerdict::Broken };
                outcome.messages = error.to_string().lines().map(str::to_owned).collect();
                if self.options.report.is_some() && !is_refusal {
                    self.entries.push(Entry::without_pictures(&outcome.name, outcome.messages.clone()));
                }
            }
        }
        outcome.time = start.elapsed();
        Ok(outcome)
    }

    fn judge(&mut self, outcome: &mut SceneOutcome, frame: &Frame, image: &Image) -> Result<()> {
        let (ours, standard) = (self.cpu.render(frame), &self.options.standard);
        let case = Case::new(frame, image, standard, &[])?;
        let (explanation, mut found) = (explain_case(case, &ours)?, Vec::new());
        let wrong = explanation.unexplained();
        (outcome.unexplained, outcome.unchecked_share) = (Some(wrong), Some(explanation.unchecked_share()));
        if wrong > 0 {
            (outcome.verdict, outcome.worst_pixel) = (SuiteVerdict::Failed, explanation.worst_pixel());
            let worst = outcome.worst_pixel.map(|[x, y]| {
                format!("; the worst, ({x}, {y}), is {:?} where ours is {:?}", image.pixel(x, y), ours.pixel(x, y))
            });
            let all = explanation.pixel_count();
            outcome.messages.push(format!("wrong at {wrong} of {all} pixels{}", worst.unwrap_or_default()));
            if !self.has_failed {
                let diagnosis = Diagnosis::new(case, &ours, &explanation)?;
                (outcome.diagnosis, found) = (diagnosis.certain(), diagnosis.lines());
                let clauses = diagnosis.accounts.iter().filter(|it| it.remaining == 0).map(Account::clause);
                outcome
                    .messages
                    .extend(clauses.enumerate().map(|(i, it)| format!("{}as if {it}", if i > 0 { "or " } else { "" })));
            }
        }
        if self.options.report.is_some() {
            let mut notes = vec![format!("What to look at: {}", outcome.caption)];
            notes.extend(outcome.messages.iter().chain(&outcome.warnings).cloned());
            notes.extend(found);
            self.entries.push(Entry::new(&outcome.name, ("Correct", &ours), ("Yours", image), &explanation, notes)?);
        }
        Ok(())
    }
}
