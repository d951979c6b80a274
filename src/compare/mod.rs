//! How two pictures of one frame differ.

#[cfg(feature = "cli")]
mod coverage;
mod difference;
#[cfg(feature = "cli")]
mod lettering;
#[cfg(feature = "cli")]
mod sheet;

#[cfg(feature = "cli")]
pub(crate) use coverage::{coverage_differing, silhouette};
pub use difference::Difference;
#[cfg(feature = "cli")]
pub(crate) use sheet::{Panel, side_by_side};
