//! Mistakes that are expressed by replacing a frame's faces.

use std::sync::Arc;

use glam::{DVec2, DVec4, Mat4, UVec2, Vec4};

use super::color::stored;
use crate::Result;
use crate::render::rules::{split, to_clip};
use crate::scene::state::Topology;
use crate::scene::{Attribute, ColorSpace, Draw, Face, Frame, Geometry, Interpolation, QuadMode};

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

/// A corner of a new face.
#[derive(Clone, Copy)]
struct Corner {
    clip: DVec4,
    /// The same point in the mesh's own space, which a volume is read by.
    position: DVec4,
    /// What the old face's attributes are multiplied by.
    weights: DVec4,
}

type Polygon = Vec<Corner>;

impl Corner {
    fn scaled(self, factor: f64) -> Self {
        Self { clip: self.clip * factor, position: self.position * factor, weights: self.weights * factor }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            clip: self.clip + other.clip,
            position: self.position + other.position,
            weights: self.weights + other.weights,
        }
    }

    /// Divided by w, which makes it linear on the screen. Its weights then sum to 1/w.
    fn projected(self) -> Self {
        self.scaled(1.0 / self.clip.w)
    }

    /// The point before the eye that is seen at a projected corner, with the same attributes.
    fn unprojected(self) -> Self {
        let inverse_w = self.weights.element_sum();
        Self { weights: self.weights / inverse_w, ..self.scaled(1.0 / inverse_w.abs()) }
    }
}

fn clip_positions(draw: &Draw) -> impl Iterator<Item = Vec4> {
    draw.geometry.positions().iter().map(|&position| to_clip(&draw.clip_from_object, position))
}

/// Whether any vertex lies on the eye's side of the near plane.
pub(super) fn cross_near_plane(frame: &Frame) -> bool {
    !frame.reversed_z && frame.draws.iter().flat_map(clip_positions).any(|clip| clip.z < 0.0)
}

/// Replaces each face that crosses the near plane with what is left of it.
pub(super) fn cut_at_near_plane(frame: &mut Frame) -> Result<()> {
    replace_crossing(frame, |triangle| fan(&keep(&triangle, |corner| corner.clip.z)))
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

/// The part of a convex polygon where `height` is not negative.
fn keep(polygon: &[Corner], height: impl Fn(&Corner) -> f64) -> Polygon {
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (a, b) = (height(from), height(to));
        kept.extend((a >= 0.0).then_some(*from));
        kept.extend((a * b < 0.0).then(|| from.scaled(b / (b - a)).plus(to.scaled(a / (a - b)))));
    }
    kept
}

fn fan(polygon: &[Corner]) -> Vec<Polygon> {
    (2..polygon.len()).map(|last| vec![polygon[0], polygon[last - 1], polygon[last]]).collect()
}

fn triangles(face: Polygon, quads: QuadMode) -> Vec<Polygon> {
    match split(quads) {
        Some(halves) if face.len() == 4 => halves.iter().map(|half| half.map(|i| face[i]).to_vec()).collect(),
        _ => fan(&face),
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

/// Replaces each face with any number of others.
fn replace(frame: &mut Frame, change: impl Fn(Polygon, QuadMode) -> Vec<Polygon>) -> Result<()> {
    let space = frame.color_space;
    for draw in frame.draws.iter_mut().filter(|draw| draw.state.primitive.topology == Topology::Faces) {
        let clip: Vec<_> = clip_positions(draw).collect();
        let (mut faces, mut corners) = (Vec::new(), Vec::new());
        for (index, face) in draw.geometry.faces().enumerate() {
            let old = face.vertices().iter().zip(DVec4::AXES).map(|(&vertex, weights)| {
                let (clip, position) = (clip[vertex as usize], draw.geometry.positions()[vertex as usize]);
                Corner { clip: clip.into(), position: position.into(), weights }
            });
            let is_finite = |corner: &Corner| corner.position.as_vec4().is_finite() && corner.weights.is_finite();
            let new = change(old.collect(), draw.state.primitive.quads);
            for polygon in new.into_iter().filter(|polygon| polygon.iter().all(is_finite)) {
                let [a, b, c, d] = [0, 1, 2, 3].map(|i| corners.len() as u32 + i);
                faces.push(if polygon.len() == 3 { Face::Triangle([a, b, c]) } else { Face::Quad([a, b, c, d]) });
                corners.extend(polygon.into_iter().map(|corner| (index, corner)));
            }
        }

        let mut new = Geometry::homogeneous(vec![Vec4::W; corners.len()], faces)?;
        for attribute in Attribute::ALL.into_iter().filter(|&it| draw.geometry.attribute(it, space).is_some()) {
            let value = |&(face, corner): &(usize, Corner)| {
                let old = draw.corners(face, attribute, space);
                let mixed = |values: [DVec4; 4]| (0..4).map(|i| values[i] * corner.weights[i]).sum::<DVec4>().as_vec4();
                match attribute {
                    Attribute::Position => corner.position.as_vec4(),
                    Attribute::Color if space == ColorSpace::Srgb => stored(mixed(old)),
                    Attribute::Color | Attribute::Uv => mixed(old),
                    Attribute::Normal => mixed(old.map(DVec4::normalize_or_zero)),
                }
            };
            new = new.with_attribute(attribute, corners.iter().map(value).collect())?;
        }
        draw.geometry = Arc::new(new);
    }
    Ok(())
}
