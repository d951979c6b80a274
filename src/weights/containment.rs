//! Whether a point is interpolated or extrapolated, and which side it has crossed.

use super::Weights;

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

impl<const N: usize> Weights<N> {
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
