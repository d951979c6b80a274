//! Interpolation in time: splines, keyframe channels, poses and fitting.
//!
//! Every curve is a [`Curve`] of numbers or of glam's `f64` vectors, and is the same bits on every machine.
//!
//! ```
//! use baryscope::curve::{Curve, Spline};
//!
//! let spline = Spline::catmull_rom(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 4.0, 9.0])?;
//! assert_eq!((spline.at(1.5), spline.derivative(1.5, 1)), (2.25, 3.0));
//! # Ok::<(), baryscope::Error>(())
//! ```

mod bezier;
mod bspline;
mod cardinal;
mod channel;
mod checks;
mod clip;
mod continuity;
mod cubic;
mod ends;
mod fit;
mod nurbs;
mod pose;
pub(crate) mod recipe;
mod smooth;
mod spline;
mod traits;

pub use bezier::{Bezier, bernstein};
pub use bspline::BSpline;
pub use cardinal::{Spacing, Tcb};
pub use channel::{Channel, Key, Tangent};
pub use clip::{Clip, Player};
pub use continuity::{Continuity, continuity};
pub use ends::{Ends, Extrapolation};
pub use fit::fit;
pub use nurbs::Nurbs;
pub use pose::{Pose, Skeleton, Transform};
pub use spline::{Cursor, Spline};
pub use traits::{Curve, Vector};
