//! Each vertex is transformed, and lit, once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{Mat4, Vec2};
use rayon::prelude::*;

use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::part::{IntPart, MaskPart, Part, filled, splat, splat_int, width};
use crate::render::cpu::lanes::prefetch::prefetch;
use crate::render::cpu::lanes::transpose::{gather, load_rows, store_rows};
use crate::render::cpu::lanes::{LANES, Row, each};
use crate::render::cpu::light::{Reflector, normalize};
use crate::render::cpu::pass::Pass;
use crate::scene::state::Lighting;
use crate::scene::{Attribute, Draw};

/// Vertices in one task: enough to hide the cost of handing it to a thread.
const TASK: usize = 4096;

/// The transformed vertices of one draw, padded to a whole number of vectors.
#[derive(Default)]
pub(crate) struct Vertices {
    /// Unsnapped x and y in pixels, z/w and 1/w.
    ///
    /// A vertex that needs clipping has 0 for 1/w, and for z/w the bits of the frustum's planes that
    /// it lies outside.
    pub screen: Vec<Row>,
    /// For Phong shading, the unit normal in world space. For Gouraud shading, the diffuse and
    /// specular light of the front, then of the back.
    pub lighting: Vec<Row>,
}

/// A draw, with its transformed [`Vertices`].
pub(crate) struct Surface<'a> {
    pub draw: &'a Draw,
    pub screen: &'a [Row],
    pub lighting: &'a [Row],
    /// As working values; empty if there are none.
    pub colors: &'a [Row],
}

impl Surface<'_> {
    /// Asks for what shading will read of some vertices.
    #[inline(always)]
    pub fn prefetch_attributes<S: Simd>(&self, simd: S, vertices: &[u32]) {
        #[inline(always)]
        fn of<S: Simd, T>(simd: S, values: &[T], vertices: &[u32]) {
            if !values.is_empty() {
                for &vertex in vertices {
                    prefetch(simd, values.as_ptr().wrapping_add(vertex as usize));
                }
            }
        }
        of(simd, self.colors, vertices);
        of(simd, self.lighting, vertices);
        of(simd, self.draw.geometry.uvs().filter(|_| self.draw.texture.is_some()).unwrap_or_default(), vertices);
    }
}

impl Vertices {
    pub fn transform<'a>(&'a mut self, level: Level, pass: &Pass, draw: &'a Draw) -> Surface<'a> {
        let positions: &[Row] = bytemuck::cast_slice(draw.geometry.positions());
        let padded = positions.len().next_multiple_of(LANES);
        self.screen.resize(padded, [0.0; 4]);
        self.screen.par_chunks_mut(TASK).zip(positions.par_chunks(TASK)).for_each(|(out, positions)| {
            dispatch!(level, simd => place(simd, pass, draw, positions, out));
        });

        if draw.state.shading != Lighting::Unlit {
            let normals: &[[f32; 3]] = bytemuck::cast_slice(draw.geometry.shading_normals());
            self.lighting.resize(padded, [0.0; 4]);
            self.lighting.par_chunks_mut(TASK).zip(normals.par_chunks(TASK)).for_each(|(out, normals)| {
                dispatch!(level, simd => light(simd, pass, draw, normals, out));
            });
        }
        let colors = draw.geometry.attribute(Attribute::Color, pass.frame.color_space).unwrap_or_default();
        Surface { draw, screen: &self.screen, lighting: &self.lighting, colors: colors.as_chunks().0 }
    }
}

/// The arithmetic of `rules::to_clip`, to the bit.
#[inline(always)]
pub(super) fn to_clip<S: Simd, V: SimdFloat<S, Element = f32>>(matrix: &Mat4, p: [V; 4]) -> [V; 4] {
    let m = matrix.to_cols_array_2d();
    each!(i in [0, 1, 2, 3] => p[0] * m[0][i] + p[1] * m[1][i] + p[2] * m[2][i] + p[3] * m[3][i])
}

/// That of `Viewport::within`, for points that are within the depth range too.
#[inline(always)]
pub(super) fn within<S: Simd>([x, y, z, w]: [Part<S>; 4], reach: Vec2) -> MaskPart<S> {
    x.abs().simd_le((w * reach.x).min(f32::MAX))
        & y.abs().simd_le((w * reach.y).min(f32::MAX))
        & z.simd_ge(0.0)
        & z.simd_le(w)
        & w.simd_ge(f32::MIN_POSITIVE)
        & w.simd_le(f32::MAX)
}

/// That of `Viewport::project`, which gives a [screen row](Vertices::screen).
#[inline(always)]
pub(super) fn project<S: Simd>(half: Vec2, [x, y, z, w]: [Part<S>; 4]) -> [Part<S>; 4] {
    let inverse_w = splat(w.token(), 1.0) / w;
    [x * inverse_w * half.x + half.x, y * inverse_w * -half.y + half.y, z * inverse_w, inverse_w]
}

#[simd]
fn place<S: Simd>(simd: S, pass: &Pass, draw: &Draw, positions: &[Row], out: &mut [Row]) {
    let (matrix, half, reach) = (draw.clip_from_object, pass.viewport.half, pass.viewport.unclipped);
    let spare = &mut [[0.0; 4]; LANES];
    for (positions, out) in positions.chunks(width::<S>()).zip(out.chunks_exact_mut(width::<S>())) {
        let clip @ [x, y, z, w] = to_clip(&matrix, load_rows(simd, filled::<S, _>(positions, spare)));
        let (kept, mut screen) = (within::<S>(clip, reach), project::<S>(half, clip));
        if kept.any_false() {
            let outside = [x.simd_lt(-w), x.simd_gt(w), y.simd_lt(-w), y.simd_gt(w), z.simd_lt(0.0), z.simd_gt(w)];
            let mut planes: IntPart<S> = splat_int(simd, 0);
            for (plane, outside) in outside.into_iter().enumerate() {
                planes = outside.select(planes | 1 << plane, planes);
            }
            let zero = splat(simd, 0.0);
            let clipped: [Part<S>; 4] = [zero, zero, planes.bitcast(), zero];
            screen = each!(i in [0, 1, 2, 3] => kept.select(screen[i], clipped[i]));
        }
        store_rows(simd, screen, out);
    }
}

#[simd]
fn light<S: Simd>(simd: S, pass: &Pass, draw: &Draw, normals: &[[f32; 3]], out: &mut [Row]) {
    let m = draw.normal_matrix.to_cols_array_2d();
    let reflector = Reflector::new(&pass.frame.light, draw);
    let spare = &mut [[0.0; 3]; LANES];
    for (normals, out) in normals.chunks(width::<S>()).zip(out.chunks_exact_mut(width::<S>())) {
        let normals = filled::<S, _>(normals, spare);
        let n = gather!(simd, lane => [normals[lane][0], normals[lane][1], normals[lane][2], 0.0]);
        let [x, y, z] = normalize(each!(i in [0, 1, 2] => n[0] * m[0][i] + n[1] * m[1][i] + n[2] * m[2][i]));
        match draw.state.shading {
            Lighting::Gouraud => {
                let (front, back) = (reflector.reflect([x, y, z]), reflector.reflect([-x, -y, -z]));
                store_rows(simd, [front[0], front[1], back[0], back[1]], out);
            }
            Lighting::Phong(_) | Lighting::Unlit => store_rows(simd, [x, y, z, splat(simd, 0.0)], out),
        }
    }
}

/// The [screen rows](Vertices::screen) of the first three corners of each of a part's faces.
#[inline(always)]
pub(crate) fn corner_rows<S: Simd>(simd: S, screen: &[Row], faces: &[[u32; 4]]) -> [[Part<S>; 4]; 3] {
    let corners = Indexed::<_, 1>::by_corners(simd, screen, faces);
    each!(i in [0, 1, 2] => gather!(simd, lane => corners[i].get(lane)[0]))
}
