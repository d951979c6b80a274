//! Where corners land on the screen: the rules that the CPU renderers share.
//!
//! Coverage can only agree to the pixel if positions agree to the bit, so the arithmetic from a
//! vertex to its snapped position is fixed here, in the `f32` that devices use. Everything that
//! happens at a pixel is each renderer's own. `docs/rendering.md` has the rules in words.

mod clip;
mod line;
pub(crate) mod overlay;
mod quad;
mod viewport;

pub(crate) use clip::{ClipCorner, ClipDepth};
pub(crate) use line::{Segment, major_axis};
pub(crate) use quad::{FARTHEST_ROOT, LEAST_MARGINS, Outline, ScreenQuad, split};
pub(crate) use viewport::{SUBPIXELS, ScreenPoint, Viewport};

pub(crate) use crate::scene::to_clip;

/// A face takes a spherical mode only if each pair of its normals has a greater cosine: about 102°.
/// Beyond that they may span a great circle, or be opposite, and the normalised sum stands in.
pub(crate) const LEAST_NORMAL_COSINE: f32 = -0.2;

/// Steps towards the spherical mean in `f32`. Within that spread each leaves under a third of the error.
pub(crate) const MEAN_STEPS: usize = 12;

/// Taken from a footprint's elongation before it is rounded up to a number of samples. A square that faces the camera
/// has exactly 1, and rounding must not settle that tie.
pub(crate) const ANISOTROPY_SLACK: f32 = 1.0 / 128.0;

/// What is drawn where a shader's loop does not end: magenta.
pub(crate) const ENDLESS_COLOR: [u8; 4] = [255, 0, 255, 255];
