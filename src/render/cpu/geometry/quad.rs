//! A quad that is solved by pixel, placed in the image.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::clip::{Entry, Polygon, clip_position};
use crate::render::cpu::lanes::{Row, each};
use crate::render::cpu::layout::Rect;
use crate::render::cpu::pass::Pass;
use crate::render::rules::{ClipDepth, Outline, ScreenQuad};
use crate::scene::Draw;

/// A quad in the image.
pub(crate) struct Patch {
    pub vertices: Entry,
    pub quad: ScreenQuad,
    pub cover: Cover,
}

/// The polygons that decide a quad's coverage.
pub(crate) enum Cover {
    /// Its own outline, which is convex and needs no clipping.
    Outline(Polygon),
    /// What clipping leaves of its two triangles.
    Pieces(Vec<Polygon>),
    /// Its outline is not convex.
    Folded,
}

impl Patch {
    /// `None` if it is culled or can cover nothing.
    #[simd]
    #[inline(never)]
    pub fn new<S: Simd>(_simd: S, pass: &Pass, draw: &Draw, vertices: Entry) -> Option<Self> {
        let viewport = &pass.viewport;
        let clip = each!(i in [0, 1, 2, 3] => clip_position(draw, vertices[i]));
        let quad = viewport.quad(clip, draw.state.primitive.quads, pass.interpolation)?;
        let cover = match quad.outline {
            Outline::Convex(winding) if draw.culls(winding) => return None,
            Outline::Convex(winding) => match quad.snapped {
                Some(corners) if clip.iter().all(|&corner| viewport.keeps(corner, ClipDepth::Ignore)) => {
                    Cover::Outline(Polygon { corners, winding })
                }
                _ => Cover::Pieces(
                    [[0, 1, 2], [0, 2, 3]]
                        .into_iter()
                        .flat_map(|half| {
                            viewport.fan(half.map(|i| clip[i]), ClipDepth::Ignore).filter_map(move |piece| {
                                Polygon::triangle(piece.map(|corner| viewport.project(corner.position).snapped))
                            })
                        })
                        .collect(),
                ),
            },
            Outline::Folded | Outline::Unbounded => Cover::Folded,
        };
        Some(Self { vertices, quad, cover })
    }

    /// The pixels that it could cover.
    pub fn bounds(&self, pass: &Pass) -> Rect {
        match (&self.cover, self.quad.snapped) {
            (Cover::Pieces(pieces), _) => pieces
                .iter()
                .map(|piece| pass.polygon_bounds(&piece.corners, pass.pixels))
                .filter(|pixels| !pixels.is_empty())
                .fold(Rect::EMPTY, Rect::union),
            (_, Some(corners)) => pass.polygon_bounds(&corners, pass.pixels),
            (_, None) => pass.pixels,
        }
    }

    /// What each weight is multiplied by before they are scaled to sum to one.
    pub fn weight_scales(&self) -> Row {
        self.quad.weight_scales.map_or([1.0; 4], |scales| scales.map(|scale| scale as f32))
    }
}
