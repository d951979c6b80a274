//! The integration tests: one binary, with a module for each feature.

#[cfg(feature = "gpu")]
mod gpu;
