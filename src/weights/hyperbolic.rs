//! Hyperbolic weights: of homogeneous points, some of which may be at infinity, and between the screen and the surface.

use glam::{DVec3, DVec4};

use super::combination::nonzero_sum;
use super::{WeightedSum, Weights};

/// The weights that a mix of homogeneous points gives to the places that they stand for.
///
/// Those of the finite points sum to one. A point at infinity, (x, y, z, 0), stands for the
/// direction (x, y, z), and its weight is how many times that vector is added.
#[derive(Clone, Debug, PartialEq)]
pub struct HyperbolicWeights {
    weights: Vec<f64>,
    point: DVec3,
}

impl HyperbolicWeights {
    /// The weights, in the order of their points.
    pub fn as_slice(&self) -> &[f64] {
        &self.weights
    }

    /// The place that the mix stands for.
    pub fn point(&self) -> DVec3 {
        self.point
    }

    /// The value at [`point`](Self::point); `None` unless there is one value for each point.
    ///
    /// The value of a point at infinity is the change over one length of its direction vector.
    pub fn apply<T: WeightedSum + Copy>(&self, values: &[T]) -> Option<T> {
        let terms = self.weights.iter().copied().zip(values.iter().copied());
        (values.len() == self.weights.len()).then(|| T::weighted_sum(terms))
    }
}

/// The weights of the mix Σ αᵢ · pointᵢ after its division by w: βᵢ = αᵢwᵢ / Σαⱼwⱼ.
///
/// The `shares` α need not sum to one. A point at infinity gets αᵢ / Σαⱼwⱼ. Returns `None` if the
/// mix is itself at infinity, if the counts differ, or if a number is not finite. For a fixed
/// count of finite points, [`Weights::to_screen`] does not allocate.
///
/// ```
/// use baryscope::glam::{dvec3, dvec4};
/// use baryscope::weights::hyperbolic;
///
/// let halfway = hyperbolic(&[dvec4(0., 0., 0., 1.), dvec4(2., 0., 0., 2.)], &[0.5, 0.5]).unwrap();
/// assert_eq!(halfway.point().x, 2.0 / 3.0);
///
/// // Three quarters of the way to infinity is three steps along the direction.
/// let far = hyperbolic(&[dvec4(5., 0., 0., 1.), dvec4(0., 2., 0., 0.)], &[0.25, 0.75]).unwrap();
/// assert_eq!((far.as_slice(), far.point()), (&[1.0, 3.0][..], dvec3(5., 6., 0.)));
/// ```
pub fn hyperbolic(points: &[DVec4], shares: &[f64]) -> Option<HyperbolicWeights> {
    let terms = || shares.iter().copied().zip(points.iter().copied());
    let w = nonzero_sum(terms().map(|(share, point)| share * point.w))?;
    let weights: Vec<_> = terms().map(|(share, point)| share * divisor(point) / w).collect();
    let point = DVec4::weighted_sum(terms()).truncate() / w;
    let sound = points.len() == shares.len() && point.is_finite() && weights.iter().all(|weight| weight.is_finite());
    sound.then_some(HyperbolicWeights { weights, point })
}

/// The shares, summing to one, to which [`hyperbolic`] gives these weights: αᵢ = (βᵢ/wᵢ) / Σ(βⱼ/wⱼ).
///
/// The weight of a point at infinity is not divided. Returns `None` if the sum is zero, if the
/// counts differ, or if a number is not finite.
///
/// ```
/// use baryscope::{glam::dvec4, weights::inverse_hyperbolic};
///
/// let points = [dvec4(0., 0., 0., 1.), dvec4(3., 0., 0., 3.)];
/// assert_eq!(inverse_hyperbolic(&points, &[0.25, 0.75]).unwrap(), [0.5, 0.5]);
/// ```
pub fn inverse_hyperbolic(points: &[DVec4], weights: &[f64]) -> Option<Vec<f64>> {
    let shares = || weights.iter().zip(points).map(|(weight, &point)| weight / divisor(point));
    let sum = nonzero_sum(shares())?;
    let sound = points.len() == weights.len() && points.iter().all(|point| point.is_finite());
    sound.then(|| shares().map(|share| share / sum).collect())
}

/// What a point's x, y and z are divided by to give its place or its direction.
fn divisor(point: DVec4) -> f64 {
    if point.w == 0.0 { 1.0 } else { point.w }
}

/// Weights among projected corners. They suit depth, but bend anything that lies on the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScreenWeights<const N: usize>(pub Weights<N>);

impl<const N: usize> ScreenWeights<N> {
    /// The weights of the same point on the surface: βᵢ = (αᵢ/wᵢ) / Σ(αⱼ/wⱼ).
    ///
    /// `w` holds each corner's clip w. Returns `None` on the horizon, where the sum is zero, and if
    /// a w is zero, since that corner has no place on the screen.
    ///
    /// ```
    /// use baryscope::weights::{ScreenWeights, Weights};
    ///
    /// // Halfway along an edge on the screen is a quarter of the way along it in space.
    /// let halfway = ScreenWeights(Weights::new([0.5, 0.5]).unwrap());
    /// assert_eq!(halfway.to_surface([1.0, 3.0]).unwrap().apply([0.0, 1.0]), 0.25);
    /// ```
    pub fn to_surface(self, w: [f64; N]) -> Option<Weights<N>> {
        let screen = self.0.to_array();
        Weights::new(std::array::from_fn(|i| screen[i] / w[i]))
    }
}

impl<const N: usize> Weights<N> {
    /// The weights of the same point on the screen: αᵢ = βᵢwᵢ / Σβⱼwⱼ.
    ///
    /// `w` holds each corner's clip w. Returns `None` if the point's own w, the sum, is zero.
    ///
    /// ```
    /// use baryscope::weights::Weights;
    ///
    /// let halfway = Weights::new([0.5, 0.5]).unwrap();
    /// assert_eq!(halfway.to_screen([1.0, 3.0]).unwrap().0.to_array(), [0.25, 0.75]);
    /// ```
    pub fn to_screen(self, w: [f64; N]) -> Option<ScreenWeights<N>> {
        Self::new(std::array::from_fn(|i| self.0[i] * w[i])).map(ScreenWeights)
    }
}
