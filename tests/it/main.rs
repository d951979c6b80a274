//! The integration tests: one binary, with a module for each feature.

mod exact;
mod formats;
#[cfg(feature = "gpu")]
mod gpu;
mod quads;
mod rasterizing;
mod renderers;
mod weights;
