//! The polygon that a line or a point covers.

use glam::{DVec2, DVec4, Vec4};

use super::clip::planes;
use super::viewport::{SUBPIXELS, ScreenPoint, Viewport};
use crate::render::LineRule;
use crate::scene::state::Topology;

/// What clipping leaves of a line, placed in the image. A point is one whose ends are the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub ends: [ScreenPoint; 2],
    /// At each end, the surface weight of the whole line's second vertex.
    pub weights: [f64; 2],
    /// The change, for a pixel along x and along y, of the second end's screen weight t.
    pub gradient: DVec2,
    /// The corners of the polygon that it covers, in order and in [`SUBPIXELS`].
    pub outline: [[i32; 2]; 4],
}

impl Viewport {
    /// `None` if it lies outside what can be drawn.
    pub(crate) fn segment(&self, clip: [Vec4; 2], topology: Topology, rule: LineRule) -> Option<Segment> {
        let (clip, weights) = self.clip_line(clip)?;
        let ends = clip.map(|end| self.project(end));
        let [a, b] = ends.map(|end| end.snapped_pixels());
        let (major, minor) = major_axis(b - a);
        let round = |[a, b]: [DVec2; 2], across: DVec2| [a - across, b - across, b + across, a + across];
        let exits = |[a, b]: [DVec2; 2]| {
            let (major, minor) = major_axis(b - a);
            let slope = if a == b { DVec2::ZERO } else { (b - a) / (b - a).dot(major) };
            round([a, b].map(|end| a + slope * (diamond_exit(end, major) - a.dot(major))), minor / 2.0)
        };
        let (outline, axis) = match rule {
            _ if topology == Topology::Points => {
                (round([a - DVec2::X / 2.0, a + DVec2::X / 2.0], DVec2::Y / 2.0), major)
            }
            _ if a == b => ([a; 4], major),
            LineRule::Rectangle => (round([a, b], (b - a).normalize().perp() / 2.0), b - a),
            LineRule::Parallelogram => (round([a, b], minor / 2.0), major),
            LineRule::DiamondExit => (exits([a, b]), major),
            LineRule::Bresenham => (exits([a, b].map(|end| end.floor() + 0.5)), b - a),
        };
        let grid = f64::from(self.grid);
        let snap = |pixels: f64| self.rounding.apply(pixels * grid) as i32 * (SUBPIXELS / grid as i32);
        let gradient = if a == b { DVec2::ZERO } else { axis / (b - a).dot(axis) };
        Some(Segment { ends, weights, gradient, outline: outline.map(|corner| corner.to_array().map(snap)) })
    }

    /// The ends of what is left, and the weight of the second vertex at each (Liang and Barsky's method).
    fn clip_line(&self, clip: [Vec4; 2]) -> Option<([Vec4; 2], [f64; 2])> {
        // Never at the border: the polygon reaches into the image from beyond it.
        if clip.iter().all(|&end| Self::within(end, self.guard) && (0.0..=end.w).contains(&end.z)) {
            return Some((clip, [0.0, 1.0]));
        }
        let ([a, b], [mut first, mut last]) = (clip.map(DVec4::from), [0.0_f64, 1.0]);
        for plane in planes(self.guard.as_dvec2()) {
            match [plane.dot(a), plane.dot(b)] {
                [from, to] if from < 0.0 && to < 0.0 => return None,
                [from, to] if from < 0.0 => first = first.max(from / (from - to)),
                [from, to] if to < 0.0 => last = last.min(from / (from - to)),
                _ => {}
            }
        }
        let ends = [first, last].map(|weight| a.lerp(b, weight).as_vec4());
        (first < last && ends.iter().all(|&end| Self::within(end, self.guard * 1.01))).then_some((ends, [first, last]))
    }
}

impl Segment {
    /// The second end's screen weight at a point. It goes on beyond the ends.
    pub(crate) fn along(&self, point: DVec2) -> f64 {
        (point - self.ends[0].snapped_pixels()).dot(self.gradient)
    }
}

/// The unit step along the axis on which a line goes farther, in its direction; and one along the other axis.
pub(crate) fn major_axis(along: DVec2) -> (DVec2, DVec2) {
    match along.x.abs() >= along.y.abs() {
        true => (DVec2::X.copysign(along), DVec2::Y),
        false => (DVec2::Y.copysign(along), DVec2::X),
    }
}

/// The border between pixels at which a line starts or stops, measured along `major`.
///
/// A pixel is drawn if the line leaves the diamond between the middles of its sides. Between its ends, those are the
/// pixels of the parallelogram. It has yet to leave a diamond that an end lies in, or that lies ahead of it.
fn diamond_exit(end: DVec2, major: DVec2) -> f64 {
    let center = end.floor() + 0.5;
    let is_left = (end - center).dot(major) > 0.0 && (end - center).abs().element_sum() >= 0.5;
    center.dot(major) + if is_left { 0.5 } else { -0.5 }
}
