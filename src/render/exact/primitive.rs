//! From faces to primitives: all that is worked out once, before any pixel.

use std::ops::Range;

use glam::{DVec2, Vec4};

use super::edges::Edges;
use super::quad::Quad;
use super::triangle::Triangle;
use crate::render::Profile;
use crate::render::rules::{ClipDepth, Viewport, split, to_clip};
use crate::scene::{Draw, Face, Frame};

/// A face, or a piece of one, placed in the image.
#[derive(Debug)]
pub(crate) struct Primitive {
    pub mesh: usize,
    pub face: usize,
    pub shape: Shape,
    /// It covers nothing outside these, snapped or not. They lie within the image.
    pub columns: Range<u32>,
    pub rows: Range<u32>,
}

#[derive(Debug)]
pub(crate) enum Shape {
    Triangle(Triangle),
    Quad(Quad),
}

/// The primitives that reach the image, in drawing order.
pub(crate) fn prepare(frame: &Frame, profile: &Profile) -> Vec<Primitive> {
    let viewport = Viewport::new(frame.size, profile);
    let mut primitives = Vec::new();
    for (mesh, draw) in frame.draws.iter().enumerate() {
        for (face, vertices) in draw.geometry.faces().enumerate() {
            let positions = draw.geometry.positions();
            let clip = four_corners(vertices).map(|vertex| to_clip(&draw.clip_from_object, positions[vertex]));
            for shape in shapes(vertices, clip, frame, draw, &viewport) {
                let [low, high] = match &shape {
                    Shape::Triangle(triangle) => bounds(&[triangle.edges]),
                    Shape::Quad(quad) => quad.bounds(),
                };
                let [columns, rows] = [0, 1].map(|i| low[i] as u32..(high[i].ceil() as u32).min(frame.size[i]));
                if !columns.is_empty() && !rows.is_empty() {
                    primitives.push(Primitive { mesh, face, shape, columns, rows });
                }
            }
        }
    }
    primitives
}

/// The vertices of a face. A triangle's fourth repeats its first, and never has any weight.
pub(crate) fn four_corners(face: Face) -> [usize; 4] {
    let vertices = face.vertices();
    [0, 1, 2, 3].map(|corner| vertices[corner % vertices.len()] as usize)
}

fn shapes(face: Face, clip: [Vec4; 4], frame: &Frame, draw: &Draw, viewport: &Viewport) -> Vec<Shape> {
    let triangles: &[[usize; 3]] = match (face, split(frame.quads)) {
        (Face::Triangle(_), _) => &[[0, 1, 2]],
        (Face::Quad(_), Some(halves)) => &{ halves },
        (Face::Quad(_), None) => return Quad::new(clip, frame, draw, viewport).map(Shape::Quad).into_iter().collect(),
    };
    let pieces = triangles.iter().flat_map(|&corners| {
        viewport
            .fan(corners.map(|i| clip[i]), ClipDepth::Cut)
            .map(move |piece| Triangle::new(piece, corners, clip, viewport))
    });
    pieces.map(Shape::Triangle).collect()
}

/// The least and greatest coordinates of some triangles, with room for samples on their edges.
pub(crate) fn bounds(triangles: &[Edges]) -> [DVec2; 2] {
    /// Anything under the sixteenth of a pixel that samples are placed in.
    const ROOM: f64 = 1.0 / 256.0;
    let corners = triangles.iter().flat_map(|edges| edges.snapped.into_iter().chain(edges.unsnapped));
    corners.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], p| [low.min(p), high.max(p + ROOM)])
}
