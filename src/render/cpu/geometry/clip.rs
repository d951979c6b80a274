//! Triangles with corners of their own, such as what is left of one that needed clipping.

use glam::{DVec3, Vec4};
use smallvec::SmallVec;

use crate::render::cpu::lanes::Row;
use crate::render::cpu::layout::Rect;
use crate::render::cpu::pass::Pass;
use crate::render::rules::{ClipDepth, to_clip};
use crate::scene::{Draw, Interpolation};
use crate::weights::Winding;

/// A face in a bin: a quad's four vertices, or a triangle's three and one more of its face.
///
/// That is [`NO_CORNER`](crate::scene::NO_CORNER) for a whole face. For half of a split quad it is the quad's first
/// vertex if shading is flat, and else the one that the half leaves out.
pub(crate) type Entry = [u32; 4];

/// A convex polygon with snapped corners. A triangle repeats one.
pub(crate) struct Polygon {
    pub corners: [[i32; 2]; 4],
    pub winding: Winding,
}

impl Polygon {
    /// `None` if it has no area.
    #[inline]
    pub fn triangle([a, b, c]: [[i32; 2]; 3]) -> Option<Self> {
        let side = |to: [i32; 2], axis: usize| i64::from(to[axis] - a[axis]);
        let area = side(b, 0) * side(c, 1) - side(c, 0) * side(b, 1);
        Some(Self { corners: [a, b, c, c], winding: Winding::of_area(area as f64)? })
    }
}

/// What is left of a chunk's clipped triangles, and the halves of its lines and points.
///
/// A piece's [`Entry`] has the index of each of its corners' first row, and then of the row that holds its face's entry.
/// A corner's first row is as in [`Vertices::screen`](super::vertex::Vertices::screen). Its next is its mix: what a unit of
/// its screen weight adds to the face's weights 1 and 2, and to the sum that they are divided by. If the draw has a
/// [counterpart](Pass::counterpart_for), the mix under that follows.
pub(crate) type Pieces = Vec<Row>;

/// Cuts a triangle, and adds the pieces that may cover a pixel. Gives the entry of each, and the pixels that it could.
pub(crate) fn cut(pass: &Pass, draw: &Draw, entry: Entry, pieces: &mut Pieces) -> SmallVec<[(Entry, Rect); 4]> {
    let mut kept = SmallVec::new();
    let clip: [Vec4; 3] = std::array::from_fn(|i| clip_position(draw, entry[i]));
    for corners in pass.viewport.fan(clip, ClipDepth::Cut) {
        let points = corners.map(|corner| pass.viewport.project(corner.position));
        let pixels = pass.polygon_bounds(&points.map(|point| point.snapped), pass.pixels);
        if pixels.is_empty() {
            continue;
        }
        let mut piece = [pieces.len() as u32; 4];
        pieces.push(bytemuck::cast(entry));
        for (i, point) in points.into_iter().enumerate() {
            piece[i] = pieces.len() as u32;
            pieces.push([point.unsnapped.x, point.unsnapped.y, point.depth, point.inverse_w]);
            pieces.extend(std::iter::once(pass).chain(pass.counterpart_for(draw)).map(|pass| {
                let scales = match pass.interpolation {
                    Interpolation::Perspective => DVec3::ONE,
                    Interpolation::Affine => DVec3::from(clip.map(|corner| f64::from(corner.w))),
                };
                let weights = corners[i].weights * scales * f64::from(point.inverse_w);
                [weights.y as f32, weights.z as f32, weights.element_sum() as f32, 0.0]
            }));
        }
        kept.push((piece, pixels));
    }
    kept
}

/// The clip position of one vertex.
#[inline]
pub(crate) fn clip_position(draw: &Draw, vertex: u32) -> Vec4 {
    to_clip(&draw.clip_from_object, draw.geometry.positions()[vertex as usize])
}
