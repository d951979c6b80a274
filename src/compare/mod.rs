//! How two pictures of one frame differ.

mod allowed;
pub(crate) mod alpha;
mod cause;
pub(crate) mod diagnosis;
mod difference;
pub(crate) mod explanation;
mod golden;
pub(crate) mod gpu;
pub(crate) mod guilty_line;
pub(crate) mod judge;
pub(crate) mod lint;
pub(crate) mod probe;
mod range;
pub(crate) mod report;
mod standard;
mod suite;

pub use allowed::AllowedRanges;
pub use cause::Cause;
pub use diagnosis::{Mistake, diagnose};
pub use difference::Difference;
pub(crate) use explanation::{Case, explain_case};
pub use explanation::{Explanation, explain};
pub use golden::{GoldenComparison, GoldenOutcome, GoldenResults, GoldenTests, GoldenVerdict, Shard, assert_goldens};
pub use guilty_line::GuiltyLine;
pub(crate) use judge::Judge;
pub use lint::{Lint, lint};
pub use probe::file::{read_probe, write_probe};
pub use probe::{Deviation, Probe, probe_renderer, probe_with};
#[cfg(feature = "gpu")]
pub use probe::{probe, probe_cached};
pub use standard::{Standard, StandardKind};
pub use suite::{SceneOutcome, StepOutcome, Suite, SuiteResults, SuiteStep, SuiteVerdict};
