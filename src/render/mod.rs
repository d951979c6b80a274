//! Three renderers of one [`Frame`](crate::scene::Frame).
//!
//! They share data and the rules that place corners on the screen, but no pixel code: a reference
//! that shared a bug with what it checks would be worth nothing.

pub(crate) mod bounds;
mod cpu;
pub(crate) mod exact;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod gpu_fragment;
mod loops;
mod profile;
mod renderer;
mod resident;
pub(crate) mod rules;
mod warnings;

pub use cpu::{CpuRenderer, SimdLevel};
pub use exact::{ExactRenderer, Fragment};
#[cfg(feature = "gpu")]
pub use gpu::GpuRenderer;
pub use gpu_fragment::GpuFragment;
pub(crate) use loops::check_loops;
pub use profile::{
    Attributes, Clipping, Derivatives, Footprint, LineRule, Logarithm, Profile, Rounding, SampleDepth, TieRule,
};
pub use renderer::{Picture, Renderer};
pub use warnings::warnings;
