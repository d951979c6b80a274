//! Which points a triangle covers.
//!
//! Snapped corners and samples are whole numbers of 256ths of a pixel, under 2²³ apart. An edge
//! function of them is a whole number under 2⁴⁷ of their squares, so `f64` holds it exactly.

use glam::DVec2;

use crate::render::rules::ScreenPoint;
use crate::render::{Attributes, TieRule};
use crate::weights::Turn;

/// A triangle's corners in the image, in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edges {
    pub snapped: [DVec2; 3],
    pub unsnapped: [DVec2; 3],
}

impl Edges {
    pub(crate) fn new(points: [ScreenPoint; 3]) -> Self {
        Self { snapped: points.map(|p| p.snapped_pixels()), unsnapped: points.map(|p| p.unsnapped.as_dvec2()) }
    }

    pub(crate) fn corners(&self, which: Attributes) -> [DVec2; 3] {
        match which {
            Attributes::Snapped => self.snapped,
            Attributes::Unsnapped => self.unsnapped,
        }
    }

    /// Which way the corners run; `None` if they lie on one line.
    pub(crate) fn turn(&self, which: Attributes) -> Option<Turn> {
        let [a, b, c] = self.corners(which);
        sign(edge_function(a, b, c))
    }

    /// Whether `point` lies on the same side of all three edges.
    pub(crate) fn covers(&self, point: DVec2, which: Attributes, rule: TieRule) -> bool {
        let [a, b, c] = self.corners(which);
        let first = side(a, b, point, rule);
        first.is_some() && first == side(b, c, point, rule) && first == side(c, a, point, rule)
    }
}

/// Twice the area of the triangle that an edge makes with a point: positive if it runs clockwise.
pub(crate) fn edge_function(from: DVec2, to: DVec2, point: DVec2) -> f64 {
    (to - from).perp_dot(point - from)
}

/// The side of an edge that a point is on. A point on the edge is moved a hair in x, then in y.
pub(crate) fn side(from: DVec2, to: DVec2, point: DVec2, rule: TieRule) -> Option<Turn> {
    sign(edge_function(from, to, point)).or_else(|| {
        let [x, y] = rule.nudge().map(f64::from);
        sign((from.y - to.y) * x).or(sign((to.x - from.x) * y))
    })
}

fn sign(area: f64) -> Option<Turn> {
    (area != 0.0).then_some(if area > 0.0 { Turn::Positive } else { Turn::Negative })
}
