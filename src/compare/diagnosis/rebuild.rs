//! The means of giving a frame other corners and other faces.

use std::sync::Arc;

use glam::{DVec4, Mat4, Vec4};

use super::color::stored;
use crate::Result;
use crate::render::rules::{split, to_clip};
use crate::scene::NormalInterpolation::NormalizedLerp;
use crate::scene::state::{Lighting, Marks, Topology};
use crate::scene::{Attribute, ColorSpace, Draw, DrawTexture, Face, Frame, Geometry, Interpolation, QuadMode};

/// A corner of a new face.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub clip: DVec4,
    /// The same point in the mesh's own space, which a volume is read by.
    pub position: DVec4,
    /// What the old face's attributes are multiplied by.
    pub weights: DVec4,
}

pub(super) type Polygon = Vec<Corner>;

impl Corner {
    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { clip: self.clip * factor, position: self.position * factor, weights: self.weights * factor }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            clip: self.clip + other.clip,
            position: self.position + other.position,
            weights: self.weights + other.weights,
        }
    }

    /// Divided by w, which makes it linear on the screen. Its weights then sum to 1/w.
    pub(super) fn projected(self) -> Self {
        self.scaled(1.0 / self.clip.w)
    }

    /// The point before the eye that is seen at a projected corner, with the same attributes.
    pub(super) fn unprojected(self) -> Self {
        let inverse_w = self.weights.element_sum();
        Self { weights: self.weights / inverse_w, ..self.scaled(1.0 / inverse_w.abs()) }
    }
}

pub(super) fn clip_positions(draw: &Draw) -> impl Iterator<Item = Vec4> {
    draw.geometry.positions().iter().map(|&position| to_clip(&draw.clip_from_object, position))
}

/// The part of a convex polygon where `height` is not negative.
pub(super) fn keep(polygon: &[Corner], height: impl Fn(&Corner) -> f64) -> Polygon {
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (a, b) = (height(from), height(to));
        kept.extend((a >= 0.0).then_some(*from));
        kept.extend((a * b < 0.0).then(|| from.scaled(b / (b - a)).plus(to.scaled(a / (a - b)))));
    }
    kept
}

pub(super) fn fan(polygon: &[Corner]) -> Vec<Polygon> {
    (2..polygon.len()).map(|last| vec![polygon[0], polygon[last - 1], polygon[last]]).collect()
}

pub(super) fn triangles(face: Polygon, quads: QuadMode) -> Vec<Polygon> {
    match split(quads) {
        Some(halves) if face.len() == 4 => halves.iter().map(|half| half.map(|i| face[i]).to_vec()).collect(),
        _ => fan(&face),
    }
}

/// Whether cutting faces into smaller triangles leaves the picture as it is. If not, a mistake that is expressed so
/// would be named for what the cuts alone do.
pub(super) fn survives_cutting(frame: &Frame) -> bool {
    let survives = |draw: &Draw| {
        let is_split = draw.geometry.quad_count() == 0 || split(draw.state.primitive.quads).is_some();
        let is_by_pixel = matches!(draw.state.shading, Lighting::Unlit | Lighting::Phong(NormalizedLerp));
        is_split && is_by_pixel && draw.state.marks == Marks::None
    };
    frame.interpolation == Interpolation::Perspective && frame.draws.iter().all(survives)
}

/// Replaces each face with any number of others.
pub(super) fn replace(frame: &mut Frame, change: impl Fn(Polygon, QuadMode) -> Vec<Polygon>) -> Result<()> {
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

/// Gives each vertex other clip coordinates. They become its position, so a [`Corner`]'s two points are then the same.
pub(super) fn move_vertices(frame: &mut Frame, change: impl Fn(Vec4) -> Vec4) -> Result<()> {
    for draw in &mut frame.draws {
        let mut geometry = (*draw.geometry).clone().with_positions(clip_positions(draw).map(&change).collect())?;
        if draw.state.shading != Lighting::Unlit {
            geometry = geometry.with_normals(draw.geometry.shading_normals().to_vec())?;
        }
        let inverse = Some(draw.clip_from_object.inverse()).filter(Mat4::is_finite);
        if let (Some(DrawTexture::Volume { from_object, .. }), Some(inverse)) = (&mut draw.texture, inverse) {
            *from_object *= inverse;
        }
        (draw.geometry, draw.clip_from_object) = (Arc::new(geometry), Mat4::IDENTITY);
    }
    Ok(())
}
