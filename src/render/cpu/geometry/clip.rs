//! What is left of a triangle that needed clipping. Few do, so this is scalar.

use glam::{DVec3, Vec4};

use crate::render::cpu::lanes::Row;
use crate::render::cpu::layout::Rect;
use crate::render::cpu::pass::Pass;
use crate::render::rules::{ClipDepth, to_clip};
use crate::scene::Draw;

/// A face in a bin: a quad's four vertices, or a triangle's three and one more of its face.
///
/// That is [`NO_CORNER`](crate::scene::NO_CORNER) for a whole face. For half of a split quad it is the quad's first
/// vertex if shading is flat, and else the one that the half leaves out.
pub(crate) type Entry = [u32; 4];

/// One triangle of the fan that clipping leaves.
pub(crate) struct Piece {
    /// The whole triangle.
    pub entry: Entry,
    /// Its own corners, as in [`Vertices::screen`](super::vertex::Vertices::screen).
    pub screen: [Row; 3],
    /// What a unit of each corner's screen weight adds to the whole triangle's weights 1 and 2,
    /// and to the sum that they are divided by: in perspective, then affine.
    pub mix: [[Row; 3]; 2],
}

impl Piece {
    /// The pieces of a triangle, each with the pixels that it could cover.
    pub fn cut<'a>(pass: &'a Pass, draw: &Draw, entry: Entry) -> impl Iterator<Item = (Self, Rect)> + use<'a> {
        let clip: [Vec4; 3] = std::array::from_fn(|i| clip_position(draw, entry[i]));
        let scales = [DVec3::ONE, DVec3::from(clip.map(|corner| f64::from(corner.w)))];
        pass.viewport.fan(clip, ClipDepth::Cut).map(move |corners| {
            let points = corners.map(|corner| pass.viewport.project(corner.position));
            let mix = scales.map(|scales| {
                [0, 1, 2].map(|i| {
                    let weights = corners[i].weights * scales * f64::from(points[i].inverse_w);
                    [weights.y as f32, weights.z as f32, weights.element_sum() as f32, 0.0]
                })
            });
            let screen = points.map(|point| [point.unsnapped.x, point.unsnapped.y, point.depth, point.inverse_w]);
            (Self { entry, screen, mix }, pass.polygon_bounds(&points.map(|point| point.snapped), pass.pixels))
        })
    }
}

/// The clip position of one vertex.
pub(crate) fn clip_position(draw: &Draw, vertex: u32) -> Vec4 {
    to_clip(&draw.clip_from_object, draw.geometry.positions()[vertex as usize])
}
