//! Set-up, coverage and depth of a quad that is solved by pixel.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::DVec4;

use super::outline::Edges;
use super::record::{Record, in_block, tag, tile_corner};
use super::solve::{Bilinear, Equation, evaluate, in_square, margin};
use super::visibility::{Compare, Fragments, Target};
use crate::render::cpu::geometry::clip::Polygon;
use crate::render::cpu::geometry::quad::{Cover, Patch};
use crate::render::cpu::lanes::{Floats, Ints, Mask, Row, each, floats, ints};
use crate::render::cpu::layout::{BLOCK, Rect, block_index};
use crate::render::cpu::pass::Pass;
use crate::render::rules::{LEAST_MARGINS, Outline};
use crate::scene::Draw;
use crate::weights::Winding;

/// A quad in one tile.
pub(crate) struct TilePatch<'a> {
    patch: &'a Patch,
    tile: Rect,
    pub blocks: Rect,
    pub record: Record,
    /// Depth is `base_depth` + this bilinear function / W, which keeps a constant depth exact.
    rise: Row,
    base_depth: f32,
    /// No part of it is nearer than this.
    nearest: f32,
}

impl Patch {
    /// Sets it up for the tile whose pixels are `tile`, if it reaches into them.
    pub fn in_tile(&self, pass: &Pass, tile: Rect) -> Option<TilePatch<'_>> {
        let pixels = self.bounds(pass).intersection(tile);
        if pixels.is_empty() {
            return None;
        }
        let blocks = pixels.cells(tile.first, [BLOCK; 2]);
        let [x, y] = [0, 1].map(|axis| f64::from(tile.first[axis] + blocks.first[axis] * BLOCK as i32) + 0.5);
        let corners = self.quad.corners;
        let highest = corners.into_iter().fold(corners[0], |best, p| if p.w > best.w { p } else { best });
        let base_depth = (highest.z / highest.w).clamp(0.0, 1.0) as f32;
        let depths = corners.iter().map(|p| p.z / p.w);
        let nearest = match (corners.iter().all(|p| p.w > 0.0), pass.reversed) {
            (true, false) => depths.fold(1.0, f64::min) as f32 - 4.0 * f32::EPSILON,
            (true, true) => depths.fold(0.0, f64::max) as f32 + 4.0 * f32::EPSILON,
            (false, reversed) => reversed.into(),
        };

        // The discriminant is of the fourth degree in these, so they are scaled to about one, by a
        // power of two, which rounds nothing.
        let [p0, p1, p2, p3] = corners.map(|p| p - DVec4::new(x, y, base_depth.into(), 0.0) * p.w);
        let size = [p0, p1, p2, p3].iter().fold(0.0_f64, |size, p| p.x.abs().max(p.y.abs()).max(size));
        let scale = f64::from_bits(size.to_bits() >> 52 << 52).recip();
        let coefficients = [p0, p1 - p0, p3 - p0, (p0 - p1) + (p2 - p3)].map(|c| (c * scale).as_vec4());
        let [x, y, rise, w] = [0, 1, 2, 3].map(|axis| coefficients.map(|c| c[axis]));
        let record = Record([x, y, w, bytemuck::cast(self.vertices)]);
        Some(TilePatch { patch: self, tile, blocks, record, rise, base_depth, nearest })
    }
}

/// A root, clamped to the quad.
struct Hit<S: Simd> {
    depth: Floats<S>,
    /// It lies before the eye and within the depth range.
    seen: Mask<S>,
}

impl<S: Simd> Hit<S> {
    /// Its depth as the depth test takes it.
    #[inline(always)]
    fn bits(&self, pass: &Pass, covered: Mask<S>) -> Ints<S> {
        pass.depth_bits(self.depth) | (!covered).to_vector()
    }
}

impl TilePatch<'_> {
    /// Rasterizes it as record number `index`, with `N` samples a pixel.
    #[simd]
    #[inline(never)]
    pub fn rasterize<S: Simd, const N: usize>(
        &self,
        simd: S,
        pass: &Pass,
        draw: &Draw,
        index: usize,
        target: &mut Target,
    ) {
        let face = (index as i32) << tag::RECORD_SHIFT | self.blocks.first[1] << tag::ROW_SHIFT | self.blocks.first[0];
        let polygons = match &self.patch.cover {
            Cover::Outline(outline) => std::slice::from_ref(outline),
            Cover::Pieces(pieces) => pieces,
            Cover::Folded => return self.rasterize_folded::<S, N>(simd, pass, draw, face, target),
        };
        let clockwise = self.patch.quad.outline == Outline::Convex(Winding::Clockwise);
        let tags = ints(simd, if clockwise { face | tag::CLOCKWISE } else { face });
        let (surface, corner) = (self.surface(simd), tile_corner(tags));
        let nearest = pass.depth_bits(floats(simd, self.nearest));
        let compare = if target.test.favours_nearer() { target.test.compare } else { Compare([true; 3]) };
        // Pieces may overlap a pixel between them, which must still be shaded once.
        let mut outlines = Vec::new();
        let first = Edges::<S, N>::new(simd, pass, &polygons[0], self.tile);
        for polygon in &polygons[1..] {
            outlines.push(Edges::<S, N>::new(simd, pass, polygon, self.tile));
        }

        for row in self.blocks.rows() {
            for column in self.blocks.columns() {
                let block = block_index(column, row);
                let mut sides = first.sides(column, row);
                for outline in &outlines {
                    let more = outline.sides(column, row);
                    for sample in 0..N {
                        sides[sample] &= more[sample];
                    }
                }
                let mut wanted = Mask::splat(simd, false);
                for sample in 0..N {
                    sides[sample] &= i32::MIN;
                    wanted |= target.visibility.passing(compare, block, sample, sides[sample] | nearest);
                }
                if wanted.all_false() {
                    continue;
                }
                let equation = Equation::new(surface, in_block(corner, block));
                let hit = self.hit(surface[2], equation.root(Mask::splat(simd, clockwise)));
                let mut depth = [hit.bits(pass, hit.seen); N];
                for sample in 0..N {
                    depth[sample] |= sides[sample];
                }
                target.submit(Fragments { block, depth, tags });
            }
        }
    }

    /// Rasterizes a quad that may be seen twice at a pixel. `face` is its tag, less the facing.
    #[simd]
    #[inline(never)]
    fn rasterize_folded<S: Simd, const N: usize>(
        &self,
        simd: S,
        pass: &Pass,
        draw: &Draw,
        face: i32,
        target: &mut Target,
    ) {
        let (all, none) = (Mask::splat(simd, true), Mask::splat(simd, false));
        let (surface, corner) = (self.surface(simd), tile_corner(ints(simd, face)));
        let mut halves: [Option<(Edges<S, N>, Winding)>; 2] = [None, None];
        let mut hull = None;
        if let Some(corners) = self.patch.quad.snapped {
            for (half, indices) in halves.iter_mut().zip([[0, 1, 2], [0, 2, 3]]) {
                if let Some(triangle) = Polygon::triangle(indices.map(|i| corners[i])) {
                    *half = Some((Edges::new(simd, pass, &triangle, self.tile), triangle.winding));
                }
            }
            hull = Some(Edges::<S, N>::bounding_box(simd, pass, &corners, self.tile));
        }

        for row in self.blocks.rows() {
            for column in self.blocks.columns() {
                let block = block_index(column, row);
                let equation = Equation::new(surface, in_block(corner, block));
                // Index 0 is the clockwise side throughout.
                let roots = [equation.root(all), equation.root(none)];
                let hits = each!(side in [0, 1] => self.hit(surface[2], roots[side]));
                let margins = each!(side in [0, 1] => margin(roots[side]));
                let real = equation.discriminant.simd_gt(0.0);

                let mut inside = [[none; N]; 2];
                for (edges, winding) in halves.iter().flatten() {
                    let sides = edges.sides(column, row);
                    for sample in 0..N {
                        inside[*winding as usize][sample] |= sides[sample].simd_ge(0);
                    }
                }
                let boxed = match &hull {
                    Some(hull) => hull.sides(column, row),
                    None => [ints(simd, 0); N],
                };
                let mut covered = [[none; N]; 2];
                for sample in 0..N {
                    let once = inside[0][sample] ^ inside[1][sample];
                    let twice =
                        !once & boxed[sample].simd_ge(0) & real & (margins[0] + margins[1]).simd_ge(LEAST_MARGINS);
                    let [first, second] = each!(side in [0, 1] => hits[side].seen & match hull {
                        _ if draw.culls(Winding::BOTH[side]) => none,
                        Some(_) => once & inside[side][sample] | twice,
                        None => real & margins[side].simd_ge(0.0),
                    });
                    let [near, far] = if draw.state.depth.reversed { [0, 1] } else { [1, 0] };
                    covered[0][sample] = first & !(second & hits[near].depth.simd_lt(hits[far].depth));
                    covered[1][sample] = second & !covered[0][sample];
                }
                for (side, tag) in [face | tag::CLOCKWISE, face].into_iter().enumerate() {
                    let mut fragments = Fragments { block, depth: [ints(simd, 0); N], tags: ints(simd, tag) };
                    for sample in 0..N {
                        fragments.depth[sample] = hits[side].bits(pass, covered[side][sample]);
                    }
                    target.submit(fragments);
                }
            }
        }
    }

    #[inline(always)]
    fn surface<S: Simd>(&self, simd: S) -> [Bilinear<S>; 3] {
        each!(row in [0, 1, 2] => each!(i in [0, 1, 2, 3] => floats(simd, self.record.0[row][i])))
    }

    #[inline(always)]
    fn hit<S: Simd>(&self, w: Bilinear<S>, root: [Floats<S>; 2]) -> Hit<S> {
        let root = in_square(root);
        let w = evaluate(w, root);
        let depth = evaluate(each!(i in [0, 1, 2, 3] => floats(w.simd, self.rise[i])), root) / w + self.base_depth;
        Hit { depth, seen: w.simd_gt(0.0) & depth.simd_ge(0.0) & depth.simd_le(1.0) }
    }
}
