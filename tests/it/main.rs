//! The integration tests: one binary, with a module for each feature.

#[cfg(feature = "cli")]
mod cli;
mod exact;
mod formats;
#[cfg(feature = "gpu")]
mod gpu;
mod quads;
mod rasterizing;
mod renderers;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod viewer;
mod weights;
