//! Triangles that are made one by one: what is left of one that needed clipping, and the halves of a line or a point.

use bytemuck::Zeroable;
use glam::{DVec2, DVec3, IVec2, Vec4};

use crate::render::cpu::lanes::{Row, each};
use crate::render::cpu::layout::Rect;
use crate::render::cpu::pass::Pass;
use crate::render::rules::{ClipDepth, SUBPIXELS, to_clip};
use crate::scene::Draw;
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

/// One triangle of the fan that clipping leaves, or half of a line or a point.
#[derive(Zeroable)]
#[repr(C, align(32))]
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

    /// The same for a line or a point, whose two halves both show their front. `put` gets the index of each new piece.
    #[inline(always)]
    pub fn of_line(pass: &Pass, draw: &Draw, entry: Entry, pieces: &mut Vec<Self>, mut put: impl FnMut(usize, Rect)) {
        let (clip, primitive) = (each!(i in [0, 1] => clip_position(draw, entry[i])), draw.state.primitive);
        let rule = pass.profile.line_rule_for(pass.frame.samples);
        let Some(segment) = pass.viewport.segment(clip, primitive.topology, rule) else { return };
        let at_ends = each!(end in [0, 1] => {
            let (weight, inverse_w) = (segment.weights[end], f64::from(segment.ends[end].inverse_w));
            DVec3::new((1.0 - weight) * inverse_w, weight * inverse_w, segment.ends[end].depth.into())
        });
        // Depth and the weights over w are planes, so each corner takes what the line has level with it.
        let corners = each!(i in [0, 1, 2, 3] => {
            let at = IVec2::from(segment.outline[i]).as_dvec2() / f64::from(SUBPIXELS);
            let level = at_ends[0] + (at_ends[1] - at_ends[0]) * segment.along(at);
            let mix = each!(scales in [DVec2::ONE, DVec2::new(clip[0].w.into(), clip[1].w.into())] => {
                let weights = level.truncate() * scales;
                [weights.y as f32, 0.0, (weights.x + weights.y) as f32, 0.0]
            });
            ([at.x as f32, at.y as f32, level.z as f32, 1.0], mix)
        });
        for second in 1..3 {
            let outline = [segment.outline[0], segment.outline[second], segment.outline[second + 1]];
            let pixels = pass.polygon_bounds(&outline, pass.pixels);
            let Some(polygon) = Polygon::triangle(outline).filter(|_| !pixels.is_empty()) else { continue };
            let first = usize::from(polygon.winding != primitive.front_face) * (second + 1);
            // Row by row: a copy of the whole would wait for its parts to be stored.
            let piece = pieces.push_mut(Self { entry, ..Self::zeroed() });
            for (i, corner) in [first, second, second + 1 - first].into_iter().enumerate() {
                (piece.screen[i], [piece.mix[0][i], piece.mix[1][i]]) = corners[corner];
            }
            put(pieces.len() - 1, pixels);
        }
    }
}

/// The clip position of one vertex.
#[inline]
pub(crate) fn clip_position(draw: &Draw, vertex: u32) -> Vec4 {
    to_clip(&draw.clip_from_object, draw.geometry.positions()[vertex as usize])
}
