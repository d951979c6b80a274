//! What came of a run of golden tests.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::compare::report::junit::{self, Case, Ending};
use crate::compare::report::visible;
use crate::compare::{Cause, Explanation, StandardKind};

/// The outcomes of a run. Displayed, it tells of each scene that failed, was updated or was not drawn on the GPU,
/// and then the totals.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "a run can succeed and its tests fail"]
pub struct GoldenResults {
    /// One for each scene, in the order of their names.
    pub outcomes: Vec<GoldenOutcome>,
    /// The adapter, or the user's renderer, that was tested; `None` if the CPU alone was asked for.
    pub adapter: Option<String>,
    /// What the adapter was held to.
    pub standard: Option<StandardKind>,
    /// TOML files that were passed over, since they are not scenes.
    pub other_files: Vec<PathBuf>,
}

/// What came of one scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GoldenOutcome {
    /// The scene file's path below the folder, with `/` and without `.toml`.
    pub name: String,
    /// The scene file.
    pub scene: PathBuf,
    /// Where its golden is, or should be.
    pub golden: PathBuf,
    /// Whether it passed.
    pub verdict: GoldenVerdict,
    /// Why it did not, a line at a time.
    pub messages: Vec<String>,
    /// Faults in the scene that did not stop it from being drawn.
    pub warnings: Vec<String>,
    /// What the adapter lacks, if it could not draw the scene. The verdict is then the CPU's alone.
    pub not_drawn_on_gpu: Option<String>,
    /// The CPU's, if it differs or was tested alone, and then the GPU's.
    pub comparisons: Vec<GoldenComparison>,
    /// How long it took.
    pub time: Duration,
}

/// Whether a scene passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GoldenVerdict {
    /// It matches its golden.
    Passed,
    /// Its golden was written, and it matches that.
    Updated,
    /// It does not match its golden, or that is missing or damaged.
    Failed,
    /// It could not be read or drawn, or its golden could not be written.
    Broken,
    /// The user's renderer said that it cannot draw it. That is no pass.
    Unsupported,
}

/// The figures of one renderer's picture against a golden, as in [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GoldenComparison {
    /// `cpu`, `gpu` or `user`.
    pub renderer: &'static str,
    /// The pixels in either image.
    pub pixels: usize,
    /// Those that differ at all.
    pub differing: usize,
    /// Those that differ for no known cause.
    pub unexplained: usize,
    /// What it was held to.
    pub standard: StandardKind,
    /// The pixels that pass though the device's profile does not allow them.
    pub beyond_profile: usize,
    /// The fraction of the covered pixels whose range checks next to nothing.
    pub unchecked_share: f64,
    /// Each cause that occurs, with its count.
    pub causes: Vec<(Cause, usize)>,
    /// The column and row of the worst.
    pub worst_pixel: Option<[u32; 2]>,
    /// The image coloured by cause, which is written only for a failure.
    pub difference_image: Option<PathBuf>,
}

impl GoldenComparison {
    pub(super) fn new(renderer: &'static str, explanation: &Explanation) -> Self {
        Self {
            renderer,
            pixels: explanation.pixel_count(),
            differing: explanation.differing(),
            unexplained: explanation.unexplained(),
            standard: explanation.standard(),
            beyond_profile: explanation.beyond_profile(),
            unchecked_share: explanation.unchecked_share(),
            causes: explanation.causes().collect(),
            worst_pixel: explanation.worst_pixel(),
            difference_image: None,
        }
    }
}

impl GoldenResults {
    /// Whether no scene failed, was broken or was unsupported.
    pub fn passed(&self) -> bool {
        self.count(GoldenVerdict::Passed) + self.count(GoldenVerdict::Updated) == self.outcomes.len()
    }

    /// The number of scenes with this verdict.
    pub fn count(&self, verdict: GoldenVerdict) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
    }

    /// The number of scenes that were tested on the CPU alone, since the adapter lacks something that they need.
    pub fn not_drawn_on_gpu(&self) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.not_drawn_on_gpu.is_some()).count()
    }

    pub(super) fn junit(&self, suite: &str) -> String {
        let cases = self.outcomes.iter().map(|outcome| Case {
            name: &outcome.name,
            file: Some(outcome.scene.to_string_lossy().into_owned()),
            ending: match outcome.verdict {
                GoldenVerdict::Passed | GoldenVerdict::Updated => Ending::Pass,
                GoldenVerdict::Failed => Ending::Failure,
                GoldenVerdict::Broken => Ending::Error,
                GoldenVerdict::Unsupported => Ending::Skipped,
            },
            messages: &outcome.messages,
            remark: outcome.not_drawn_on_gpu.as_ref().map(|why| format!("tested on the CPU alone, since {why}")),
            warnings: &outcome.warnings,
            time: outcome.time,
        });
        junit::xml(suite, self.adapter.as_deref().unwrap_or("none"), &cases.collect::<Vec<_>>())
    }
}

impl fmt::Display for GoldenVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Passed => "passed",
            Self::Updated => "updated",
            Self::Failed => "failed",
            Self::Broken => "broken",
            Self::Unsupported => "unsupported",
        })
    }
}

impl fmt::Display for GoldenResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for outcome in self.outcomes.iter().filter(|outcome| outcome.verdict != GoldenVerdict::Passed) {
            writeln!(f, "{:7} {}", outcome.verdict, visible(&outcome.name))?;
            for message in &outcome.messages {
                writeln!(f, "{:10}{}", "", visible(message))?;
            }
        }
        for outcome in &self.outcomes {
            if let Some(why) = &outcome.not_drawn_on_gpu {
                writeln!(f, "{}: tested on the CPU alone, since {}", visible(&outcome.name), visible(why))?;
            }
        }
        write!(f, "{} passed, {} failed", self.count(GoldenVerdict::Passed), self.count(GoldenVerdict::Failed))?;
        for verdict in [GoldenVerdict::Broken, GoldenVerdict::Unsupported, GoldenVerdict::Updated]
            .into_iter()
            .filter(|&verdict| self.count(verdict) > 0)
        {
            write!(f, ", {} {verdict}", self.count(verdict))?;
        }
        let Some((adapter, standard)) = self.adapter.as_ref().zip(self.standard) else {
            return write!(f, "; on the CPU alone");
        };
        write!(f, "; on the CPU and {adapter}, by the standard `{standard}`")?;
        if self.not_drawn_on_gpu() > 0 {
            write!(f, "; {} not drawn on the GPU", self.not_drawn_on_gpu())?;
        }
        let beyond: usize = self.outcomes.iter().flat_map(|it| &it.comparisons).map(|it| it.beyond_profile).sum();
        if beyond > 0 { write!(f, "; {beyond} pixels pass beyond the device's profile") } else { Ok(()) }
    }
}
