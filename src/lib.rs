//! A CPU rasterizer beside a wgpu pipeline, and the interpolation that both are made of.
//!
//! Describe a [`scene::Scene`], take its [`scene::Frame`] and hand that to a renderer in
//! [`render`].

mod choice;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod compare;
pub mod curve;
mod error;
pub mod formats;
pub mod render;
pub mod rotation;
pub mod scene;
pub mod shader;
#[cfg(feature = "viewer")]
#[doc(hidden)]
pub mod viewer;
pub mod weights;

pub use error::{Error, Result};
/// The vector library whose types appear in this crate's interface.
///
/// Its `libm` feature is on, so that results are the same bits on every machine. Of its integer vectors, those of `i32` and `u32`
/// are on; for the others, depend on glam yourself.
pub use glam;
/// The graphics library whose types [`render::GpuRenderer::with_device`] takes.
#[cfg(feature = "gpu")]
pub use wgpu;

/// The manual's Rust, run as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/interpolation.md")]
struct Manual;
