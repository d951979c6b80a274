//! Weights that sum to one, the values they apply to, and whether they interpolate or extrapolate.

use glam::{DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

/// The share of each of `N` corners in a point. They sum to one; a negative one extrapolates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights<const N: usize>(pub(crate) [f64; N]);

impl<const N: usize> Weights<N> {
    /// Scales `shares` to sum to one: an affine combination.
    ///
    /// Returns `None` if one is not finite, or if their sum cannot be told from zero.
    ///
    /// ```
    /// use baryscope::weights::Weights;
    ///
    /// assert_eq!(Weights::new([1.0, 3.0]).unwrap().to_array(), [0.25, 0.75]);
    /// assert_eq!(Weights::new([1.0, -1.0]), None);
    /// ```
    pub fn new(shares: [f64; N]) -> Option<Self> {
        nonzero_sum(shares.into_iter()).map(|sum| Self(shares.map(|share| share / sum)))
    }

    /// Scales `shares` to a convex combination, whose values stay in the convex hull of the corners'.
    ///
    /// Returns `None` if one is negative or not finite, or if all are zero.
    ///
    /// ```
    /// use baryscope::weights::Weights;
    ///
    /// assert_eq!(Weights::convex([1.0, 3.0]).unwrap().apply([0.0, 8.0]), 6.0);
    /// assert_eq!(Weights::convex([-1.0, 3.0]), None);
    /// ```
    pub fn convex(shares: [f64; N]) -> Option<Self> {
        Self::new(shares).filter(|_| shares.iter().all(|&share| share >= 0.0))
    }

    /// The weights, in the order of their corners.
    pub fn to_array(self) -> [f64; N] {
        self.0
    }

    /// The value at the point, given those at the corners: Σ weightᵢ · valueᵢ.
    pub fn apply<T: WeightedSum>(self, values: [T; N]) -> T {
        T::weighted_sum(self.0.into_iter().zip(values))
    }

    /// Whether these weights interpolate or extrapolate; see [`Containment::from_weights`].
    ///
    /// ```
    /// use baryscope::glam::dvec2;
    /// use baryscope::weights::{Containment, triangle};
    ///
    /// let corners = [dvec2(0., 0.), dvec2(2., 0.), dvec2(0., 2.)];
    /// let at = |x, y| triangle(corners, dvec2(x, y)).unwrap().containment(1e-9);
    /// assert_eq!(at(0.5, 0.5), Containment::Inside);
    /// assert_eq!(at(1.0, 0.0), Containment::Boundary { side: 2 });
    /// assert_eq!(at(2.0, 1.0), Containment::Outside { side: 0 });
    /// ```
    pub fn containment(self, tolerance: f64) -> Containment {
        Containment::from_weights(&self.0, tolerance)
    }
}

/// The sum of the terms, or `None` if it is not finite or rounding leaves its sign in doubt.
pub(super) fn nonzero_sum(terms: impl ExactSizeIterator<Item = f64>) -> Option<f64> {
    let count = terms.len() as f64;
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    // Each of the additions may be off by ε times the terms' total size.
    (sum.abs() > count * f64::EPSILON * size).then_some(sum)
}

/// A value that can be interpolated: a number, a vector, a colour, or a type of your own.
///
/// The `f32` types are summed in `f64` and rounded once.
pub trait WeightedSum: Sized {
    /// Σ weight · value over the terms.
    fn weighted_sum(terms: impl Iterator<Item = (f64, Self)>) -> Self;
}

macro_rules! weighted_sums {
    ($($wide:ty, $narrow:ty, $to_wide:expr, $to_narrow:expr;)*) => {$(
        impl WeightedSum for $wide {
            fn weighted_sum(terms: impl Iterator<Item = (f64, Self)>) -> Self {
                terms.fold(Self::default(), |sum, (weight, value)| sum + value * weight)
            }
        }

        impl WeightedSum for $narrow {
            fn weighted_sum(terms: impl Iterator<Item = (f64, Self)>) -> Self {
                $to_narrow(<$wide>::weighted_sum(terms.map(|(weight, value)| (weight, $to_wide(value)))))
            }
        }
    )*};
}

weighted_sums! {
    f64, f32, f64::from, |sum| sum as f32;
    DVec2, Vec2, DVec2::from, |sum: DVec2| sum.as_vec2();
    DVec3, Vec3, DVec3::from, |sum: DVec3| sum.as_vec3();
    DVec4, Vec4, DVec4::from, |sum: DVec4| sum.as_vec4();
}

/// Where a point lies against a shape.
///
/// Whatever makes one takes a `tolerance`: how far to either side of the boundary still counts as
/// on it, as a share of the shape. Zero trusts every sign; 1e-9 forgives a point's rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Containment {
    /// Clear of every side: values are interpolated.
    Inside,
    /// On a side, and beyond none: values are still interpolated.
    Boundary {
        /// The side that it is on; one of them, where several meet.
        side: usize,
    },
    /// Beyond a side: values are extrapolated.
    Outside {
        /// The side that it is farthest beyond, as a share of the shape.
        side: usize,
    },
}

impl Containment {
    /// Judges any count of weights by the least of them. Side `i` is where weight `i` is zero.
    ///
    /// In a segment, a triangle or a tetrahedron, that is the side opposite corner `i`, and
    /// `Outside` means outside the convex hull. With more corners than that, `Outside` says only
    /// that these weights extrapolate: others might reach the same point without. NaN is outside.
    pub fn from_weights(weights: &[f64], tolerance: f64) -> Self {
        Self::from_margins(weights.iter().copied(), tolerance)
    }

    /// Judges the (u, v) of a quad or the (u, v, w) of a hexahedron against the range 0 to 1.
    ///
    /// The sides, from 0, are u = 0, u = 1, v = 0, v = 1, w = 0 and w = 1. NaN is outside.
    ///
    /// ```
    /// use baryscope::weights::Containment;
    ///
    /// assert_eq!(Containment::from_coordinates(&[0.5, 1.25], 0.0), Containment::Outside { side: 3 });
    /// ```
    pub fn from_coordinates(coordinates: &[f64], tolerance: f64) -> Self {
        Self::from_margins(coordinates.iter().flat_map(|&t| [t, 1.0 - t]), tolerance)
    }

    /// Whether values here are interpolated: inside or on the boundary.
    pub fn is_interpolated(self) -> bool {
        !matches!(self, Self::Outside { .. })
    }

    /// A margin is how far the point is on the inner side of one side.
    fn from_margins(margins: impl Iterator<Item = f64>, tolerance: f64) -> Self {
        let margins = margins.map(|margin| if margin.is_nan() { f64::NEG_INFINITY } else { margin });
        match margins.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((side, least)) if least < -tolerance.max(0.0) => Self::Outside { side },
            Some((side, least)) if least <= tolerance.max(0.0) => Self::Boundary { side },
            _ => Self::Inside,
        }
    }
}
