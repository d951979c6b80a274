//! How two pictures of one frame differ.

mod cause;
mod diagnosis;
mod difference;
mod explanation;
mod golden;
pub(crate) mod gpu;
mod judge;
#[cfg(feature = "cli")]
mod lettering;
pub(crate) mod probe;
mod range;
pub(crate) mod report;
#[cfg(feature = "cli")]
mod sheet;

pub use cause::{Cause, Standard};
#[cfg(feature = "cli")]
pub(crate) use diagnosis::{Account, accounts};
pub use diagnosis::{Mistake, diagnose};
pub use difference::Difference;
pub use explanation::{Explanation, explain};
pub use golden::{GoldenComparison, GoldenOutcome, GoldenResults, GoldenTests, GoldenVerdict, Shard, assert_goldens};
pub(crate) use judge::Judge;
#[cfg(feature = "cli")]
pub(crate) use lettering::label;
pub use probe::file::{read_probe, write_probe};
pub use probe::{Deviation, Probe, probe_with};
#[cfg(feature = "gpu")]
pub use probe::{probe, probe_cached};
#[cfg(feature = "cli")]
pub(crate) use sheet::{Panel, side_by_side};
