//! Mistakes in clipping and rasterizing, which are expressed by replacing a frame's faces.

use glam::{DVec2, Mat4, UVec2, Vec4, Vec4Swizzles, dvec2};

use super::rebuild::{Corner, Polygon, clip_positions, fan, keep, move_vertices, replace, survives_cutting, triangles};
use crate::render::rules::split;
use crate::scene::{Frame, Interpolation};
use crate::{Error, Result};

/// What a renderer without near clipping does with a face that needs it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Near {
    Dropped,
    /// It is dropped if a corner has w ≤ 0, and else drawn whole.
    DroppedBehindEye,
    /// It is drawn between its projected corners, where depth is at most 1.
    Divided,
    /// The same, at any depth.
    DividedPastFar,
}

/// What a renderer without a fill rule does with a sample on a shared edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ties {
    Twice,
    Never,
}

/// How a renderer that works in whole pixels gets its corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct WholePixels {
    pub rounding: Whole,
    /// It counts rows from the bottom.
    pub upwards: bool,
    /// It tests the point (x, y), and not the pixel's centre.
    pub at_corner: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Whole {
    TowardsZero,
    Down,
    Nearest,
}

/// For each corner of a triangle, the corner whose values it is given.
pub(super) type Order = [u8; 3];

/// The right order first.
pub(super) const ORDERS: [Order; 6] = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [2, 1, 0], [1, 0, 2]];

impl WholePixels {
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        /// In pixels: what `f32` may lose of a corner that was meant to be whole.
        const SLACK: f64 = 1e-4;
        clip_first(frame)?;
        let half = UVec2::from(frame.size).as_dvec2() / 2.0;
        let axes = dvec2(1.0, if self.upwards { 1.0 } else { -1.0 });
        move_vertices(frame, |clip| {
            if clip.w <= 0.0 {
                return clip;
            }
            let pixels = (clip.xy().as_dvec2() / f64::from(clip.w) * axes + 1.0) * half + SLACK;
            let whole = match self.rounding {
                Whole::TowardsZero => pixels.trunc(),
                Whole::Down => pixels.floor(),
                Whole::Nearest => pixels.round(),
            };
            let moved = ((whole + if self.at_corner { 0.5 } else { 0.0 }) / half - 1.0) * axes * f64::from(clip.w);
            moved.as_vec2().extend(clip.z).extend(clip.w)
        })
    }
}

/// Hands round the values of each triangle's corners, by one order if it is counter-clockwise and another if not.
/// Where the screen's weights are at fault, depth and w go `along`.
pub(super) fn reorder(frame: &mut Frame, orders: [Order; 2], along: bool) -> Result<()> {
    clip_first(frame)?;
    move_vertices(frame, |clip| clip)?;
    let reordered = |triangle: Polygon| -> Polygon {
        let [a, b, c] = [0, 1, 2].map(|i| triangle[i].projected().clip.xy());
        let order = orders[usize::from((b - a).perp_dot(c - a) < 0.0)];
        let corner = |(place, from): (DVec2, u8)| {
            let from = triangle[usize::from(from)];
            (from.weights, (place * from.clip.w).extend(from.clip.z).extend(from.clip.w))
        };
        let new = [a, b, c].into_iter().zip(order).map(corner).zip(&triangle);
        new.map(|((weights, moved), old)| Corner {
            weights,
            position: if along { moved } else { old.position },
            ..*old
        })
        .collect()
    };
    replace(frame, |face, quads| match split(quads) {
        None if face.len() == 4 => vec![face],
        _ => triangles(face, quads).into_iter().map(reordered).collect(),
    })
}

/// Whether any vertex lies on the eye's side of the near plane.
pub(super) fn cross_near_plane(frame: &Frame) -> bool {
    !frame.reversed_z && frame.draws.iter().flat_map(clip_positions).any(|clip| clip.z < 0.0)
}

/// Replaces each face that crosses the near plane with what is left of it.
pub(super) fn cut_at_near_plane(frame: &mut Frame) -> Result<()> {
    replace_crossing(frame, |triangle| fan(&keep(&triangle, |corner| corner.clip.z)))
}

/// Makes way for a mistake that comes after clipping. Fails if that would change the picture by itself.
pub(super) fn clip_first(frame: &mut Frame) -> Result<()> {
    match (cross_near_plane(frame), survives_cutting(frame)) {
        (false, _) => Ok(()),
        (true, true) => cut_at_near_plane(frame),
        (true, false) => Err(Error::Invalid("the frame cannot be clipped beforehand".into())),
    }
}

impl Near {
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        let interpolation = frame.interpolation;
        replace_crossing(frame, |triangle| match self {
            Self::Dropped if triangle.iter().any(|corner| corner.clip.z < 0.0) => Vec::new(),
            _ if triangle.iter().all(|corner| corner.clip.w > 0.0) => vec![triangle],
            Self::Divided | Self::DividedPastFar => divided(&triangle, interpolation),
            _ => Vec::new(),
        })?;

        // Squeeze the depths that are now drawn into 0 to 1, in the same order.
        let depths = frame.draws.iter().flat_map(clip_positions).map(|clip| clip.z / clip.w);
        let (least, most) = depths.filter(|z| z.is_finite()).fold((0.0, 1.0), |(a, b), z| (z.min(a), z.max(b)));
        let span = if self == Self::DividedPastFar { most } else { 1.0 } - least;
        let squeeze = Mat4::from_cols(Vec4::X, Vec4::Y, Vec4::Z / span, Vec4::W - Vec4::Z * (least / span));
        frame.draws.iter_mut().for_each(|draw| draw.clip_from_object = squeeze * draw.clip_from_object);
        Ok(())
    }
}

/// The triangle between projected corners, some of which lie behind the eye.
///
/// 1/w passes through zero in it, so it is drawn as two pieces, one either side of that line.
fn divided(triangle: &[Corner], interpolation: Interpolation) -> Vec<Polygon> {
    /// The strip that is left out between the pieces, as a fraction of the largest 1/w.
    const GAP: f64 = 1e-5;
    if interpolation == Interpolation::Affine {
        return vec![triangle.iter().map(|&corner| Corner { weights: corner.weights, ..corner.projected() }).collect()];
    }
    let projected: Polygon = triangle.iter().map(|corner| corner.projected()).collect();
    let gap = GAP * projected.iter().map(|corner| corner.weights.element_sum().abs()).fold(0.0, f64::max);
    let piece = |side: f64| {
        let piece = keep(&projected, |corner| side * corner.weights.element_sum() - gap);
        fan(&piece.into_iter().map(Corner::unprojected).collect::<Polygon>())
    };
    [piece(1.0), piece(-1.0)].concat()
}

impl Ties {
    /// Moves every edge a hair outwards or inwards, so that it takes all of its ties or none.
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        /// In pixels: the least that snapping to 8 bits cannot undo.
        const HAIR: f64 = 1.0 / 256.0;
        let outwards = if self == Self::Twice { HAIR } else { -HAIR };
        let half = UVec2::from(frame.size).as_dvec2() / 2.0;
        let moved = |face: Polygon| -> Polygon {
            if face.iter().any(|corner| corner.clip.w <= 0.0) {
                return face;
            }
            let corner = |index: usize| {
                let [before, here, after] = [face.len() - 1, 0, 1].map(|i| face[(index + i) % face.len()].projected());
                let [a, b] = [before, after].map(|other| (here.clip - other.clip).truncate().truncate() * half);
                // Going along one edge moves the other. The limit keeps slivers from turning over.
                let step = |other: DVec2| (outwards * other.length() / a.perp_dot(b).abs()).clamp(-0.25, 0.25);
                let (s, t) = (step(b), step(a));
                here.scaled(1.0 + s + t).plus(before.scaled(-s)).plus(after.scaled(-t)).unprojected()
            };
            (0..face.len()).map(corner).collect()
        };
        replace(frame, |face, quads| match split(quads) {
            Some(_) => triangles(face, quads).into_iter().map(moved).collect(),
            None => vec![moved(face)],
        })
    }
}

/// Replaces the triangles of each face that has a corner on the eye's side of the near plane.
fn replace_crossing(frame: &mut Frame, change: impl Fn(Polygon) -> Vec<Polygon>) -> Result<()> {
    replace(frame, |face, quads| {
        if face.iter().all(|corner| corner.clip.z >= 0.0) {
            return vec![face];
        }
        triangles(face, quads).into_iter().flat_map(&change).collect()
    })
}
