//! Weights that sum to one, and the values they apply to.

use glam::{DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

/// The share of each of `N` corners in a point. They sum to one; a negative one extrapolates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights<const N: usize>(pub(super) [f64; N]);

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
