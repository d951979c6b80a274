//! Rotations: their representations, and paths between orientations.
//!
//! A rotation is glam's unit [`DQuat`](glam::DQuat), which composes (`a * b` turns by `b` first), inverts and rotates
//! vectors. This module adds what glam lacks, and is the same bits on every machine.
//!
//! What can be refused returns a `Result`. The plain algebra, such as [`exp`] and [`slerp`], passes NaN on, as glam does.
//!
//! ```
//! use baryscope::glam::DQuat;
//! use baryscope::rotation::{AngleUnit, Form, Method, Path, angle_between};
//!
//! let end = "euler:ZXZ".parse::<Form>()?.to_rotation(&[0.0, 135.0, -90.0], AngleUnit::Degrees)?;
//! let halfway = Path::between(Method::Slerp, DQuat::IDENTITY, end)?.at(0.5);
//! assert!((angle_between(halfway, end) - 2.5936 / 2.0).abs() < 1e-4);
//! # Ok::<(), baryscope::Error>(())
//! ```

mod algebra;
mod euler;
mod form;
mod path;
mod span;
mod spline;

pub use algebra::{angle_between, bezier, exp, log, normalized, pow, sampled_speed, slerp};
pub use euler::{EulerAngles, EulerSequence};
pub use form::{AngleUnit, Form, from_matrix, from_matrix_projected};
pub use path::{Method, Path};
