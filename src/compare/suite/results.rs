//! What came of a run of the suite.

use std::fmt;
use std::time::Duration;

use super::SuiteStep;
use crate::choice::{Choice, choice};
use crate::compare::report::junit::{self, Case, Ending};
use crate::compare::report::visible;
use crate::compare::{Mistake, StandardKind};

/// The outcome of each step. Displayed, it is a table of them, and then all about the first that fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "a run can succeed and its steps fail"]
pub struct SuiteResults {
    /// The renderer's name.
    pub renderer: String,
    /// What it was held to.
    pub standard: StandardKind,
    /// In the suite's order.
    pub steps: Vec<StepOutcome>,
}

/// What came of one step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StepOutcome {
    /// Which step it is.
    pub step: SuiteStep,
    /// The first of failed, broken, unsupported and passed that any of its scenes has.
    pub verdict: SuiteVerdict,
    /// The mistakes that its scenes name. Only the first step that fails has any.
    pub diagnosis: Vec<Mistake>,
    /// In the order of their names.
    pub scenes: Vec<SceneOutcome>,
}

/// What came of one scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SceneOutcome {
    /// Such as `depth/crossing`.
    pub name: String,
    /// What to look at.
    pub caption: String,
    /// Whether it passed.
    pub verdict: SuiteVerdict,
    /// Why it did not, a line at a time.
    pub messages: Vec<String>,
    /// What the renderer had to say of its picture.
    pub warnings: Vec<String>,
    /// The mistakes that account for a wrong picture, and that it tells from all others.
    pub diagnosis: Vec<Mistake>,
    /// The pixels outside their range, if there is a picture.
    pub unexplained: Option<usize>,
    /// The fraction of its covered pixels whose range checks next to nothing.
    pub unchecked_share: Option<f64>,
    /// The column and row of the unexplained pixel that differs most.
    pub worst_pixel: Option<[u32; 2]>,
    /// How long drawing and judging took.
    pub time: Duration,
}

choice! {
    /// Whether a step or a scene passed.
    SuiteVerdict {
        /// A pixel is outside its range.
        Failed = "failed",
        /// The renderer gave no picture, or one of the wrong size.
        Broken = "broken",
        /// The renderer said that it cannot draw this. That is no pass.
        Unsupported = "unsupported",
        /// Every pixel is within its range.
        Passed = "passed",
    }
}

impl StepOutcome {
    pub(super) fn new(step: SuiteStep, scenes: Vec<SceneOutcome>) -> Self {
        let verdict = scenes.iter().map(|scene| scene.verdict).min_by_key(|&verdict| verdict as u8).unwrap_or_default();
        let is_named = |mistake: &Mistake| scenes.iter().any(|scene| scene.diagnosis.contains(mistake));
        let diagnosis = Mistake::ALL.iter().copied().filter(is_named).collect();
        Self { step, verdict, diagnosis, scenes }
    }

    /// Such as "failed: 2 of 3 scenes; affine".
    pub(super) fn summary(&self) -> String {
        if self.verdict == SuiteVerdict::Passed {
            return self.verdict.to_string();
        }
        let count = self.scenes.iter().filter(|scene| scene.verdict == self.verdict).count();
        let names: Vec<_> = self.diagnosis.iter().map(Mistake::to_string).collect();
        let separator = if names.is_empty() { "" } else { "; " };
        format!("{}: {count} of {} scenes{separator}{}", self.verdict, self.scenes.len(), names.join(", "))
    }
}

impl SuiteResults {
    /// Whether every step passed. One that is unsupported did not.
    pub fn passed(&self) -> bool {
        self.count(SuiteVerdict::Passed) == self.steps.len()
    }

    /// The number of steps with this verdict.
    pub fn count(&self, verdict: SuiteVerdict) -> usize {
        self.steps.iter().filter(|step| step.verdict == verdict).count()
    }

    /// The first step that failed or is broken, which is where to look for the bug.
    pub fn first_failure(&self) -> Option<&StepOutcome> {
        self.steps.iter().find(|step| matches!(step.verdict, SuiteVerdict::Failed | SuiteVerdict::Broken))
    }

    pub(super) fn junit(&self) -> String {
        let cases = self.steps.iter().flat_map(|step| &step.scenes).map(|scene| Case {
            name: &scene.name,
            file: None,
            ending: match scene.verdict {
                SuiteVerdict::Passed => Ending::Pass,
                SuiteVerdict::Failed => Ending::Failure,
                SuiteVerdict::Broken => Ending::Error,
                SuiteVerdict::Unsupported => Ending::Skipped,
            },
            messages: &scene.messages,
            remark: Some(scene.caption.clone()),
            warnings: &scene.warnings,
            time: scene.time,
        });
        junit::xml("conformance suite", &self.renderer, &cases.collect::<Vec<_>>())
    }
}

impl fmt::Display for SuiteResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in &self.steps {
            writeln!(f, "{:15}{}", step.step, step.summary())?;
        }
        if let Some(first) = self.first_failure() {
            writeln!(f, "\nThe first step that fails is `{}`.", first.step)?;
            for scene in first.scenes.iter().filter(|scene| scene.verdict != SuiteVerdict::Passed) {
                writeln!(f, "  {} {}", scene.name, scene.verdict)?;
                let caption = Some(&scene.caption).filter(|_| scene.verdict == SuiteVerdict::Failed);
                for line in scene.messages.iter().chain(caption).chain(&scene.warnings) {
                    writeln!(f, "    {}", visible(line))?;
                }
            }
            for mistake in &first.diagnosis {
                writeln!(f, "  {mistake}: {}", mistake.remedy())?;
            }
        }
        write!(f, "\n{} of {} steps passed", self.count(SuiteVerdict::Passed), self.steps.len())?;
        for verdict in [SuiteVerdict::Failed, SuiteVerdict::Broken, SuiteVerdict::Unsupported] {
            if let count @ 1.. = self.count(verdict) {
                write!(f, ", {count} {verdict}")?;
            }
        }
        write!(f, "; judged against {}", self.standard.meaning())
    }
}
