//! A value between known values is a weighted average of them. These are the weights.
//!
//! Work out the [`Weights`] of a point once, then [apply](Weights::apply) them to anything that
//! has a [weighted sum](WeightedSum).
//!
//! ```
//! use baryscope::glam::{dvec2, vec3};
//!
//! let corners = [dvec2(0., 0.), dvec2(4., 0.), dvec2(0., 4.)];
//! let weights = baryscope::weights::triangle(corners, dvec2(1., 2.)).unwrap();
//! assert_eq!(weights.apply([10.0, 20.0, 30.0]), 22.5);
//! assert_eq!(weights.apply([vec3(1., 0., 0.), vec3(0., 1., 0.), vec3(0., 0., 1.)]), vec3(0.25, 0.25, 0.5));
//! ```
//!
//! | From | To | By |
//! | --- | --- | --- |
//! | Any shares | An affine or a convex combination | [`Weights::new`], [`Weights::convex`] |
//! | A point and a simplex | Barycentric weights | [`segment`], [`triangle`], [`triangle_in_space`], [`tetrahedron`] |
//! | Weights, or (u, v, w) | Inside or outside, and the side crossed | [`Containment`] |
//! | Shares of homogeneous points | Hyperbolic weights, and back | [`hyperbolic`], [`inverse_hyperbolic`] |
//! | Screen weights | Surface weights, and back | [`ScreenWeights::to_surface`], [`Weights::to_screen`] |
//! | (u, v) | Bilinear weights | [`bilinear`] |
//! | A point and a quad | (u, v) on its bilinear surface | [`inverse_bilinear`], [`extrapolate_bilinear`] |
//! | A point and a convex quad | (u, v) under its homography, and back | [`ProjectiveMap`] |
//! | A direction and a spherical triangle | Shares of its area, and back | [`spherical_triangle`], [`inverse_spherical_triangle`] |
//! | Weights and directions | A direction between them | [`slerp`], [`spherical_mean`] |
//! | (u, v, w) | Trilinear weights, and back | [`trilinear`], [`inverse_trilinear`] |
//!
//! Degenerate input gives `None` or no solution, never NaN. Everything is worked out from
//! differences of positions, and every tolerance is relative, so units and origin do not matter.

mod bilinear;
mod combination;
mod hyperbolic;
mod projective;
mod scattered;
mod simplex;
mod sphere;
mod trilinear;

pub(crate) use bilinear::{Patch, Winding, bilinear_slopes};
pub use bilinear::{Solutions, bilinear, extrapolate_bilinear, inverse_bilinear};
pub use combination::{Containment, WeightedSum, Weights};
pub use hyperbolic::{HyperbolicWeights, ScreenWeights, hyperbolic, inverse_hyperbolic};
pub use projective::ProjectiveMap;
pub use scattered::{Isoline, Kriging, SampleWeights, Samples, Triangulation, Variogram, VariogramModel, isolines};
pub use simplex::{segment, tetrahedron, triangle, triangle_in_space};
pub use sphere::{inverse_spherical_triangle, slerp, spherical_mean, spherical_triangle};
pub use trilinear::{inverse_trilinear, trilinear};
