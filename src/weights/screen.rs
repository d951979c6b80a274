//! Between weights on the screen and weights on the surface.

use super::Weights;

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
