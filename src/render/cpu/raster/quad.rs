//! Set-up, coverage and depth of a quad that is solved by pixel.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::DVec4;

use super::buffer::Spot;
use super::outline::Edges;
use super::record::{Record, in_block, tag, tile_corner};
use super::solve::{Bilinear, Equation, evaluate, in_square, margin};
use super::visibility::{Compare, Fragments, Target};
use crate::render::cpu::geometry::clip::Polygon;
use crate::render::cpu::geometry::quad::{Cover, Patch};
use crate::render::cpu::lanes::part::{IntPart, MaskPart, Part, parts, splat, splat_int};
use crate::render::cpu::lanes::{Row, each};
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
        let [p0, p1, p2, p3] =
            each!(i in [0, 1, 2, 3] => corners[i] - DVec4::new(x, y, base_depth.into(), 0.0) * corners[i].w);
        let size = [p0, p1, p2, p3].iter().fold(0.0_f64, |size, p| p.x.abs().max(p.y.abs()).max(size));
        let scale = f64::from_bits(size.to_bits() >> 52 << 52).recip();
        let coefficients = each!(c in [p0, p1 - p0, p3 - p0, (p0 - p1) + (p2 - p3)] => (c * scale).as_vec4());
        let [x, y, rise, w] = each!(axis in [0, 1, 2, 3] => each!(i in [0, 1, 2, 3] => coefficients[i][axis]));
        let record = Record([x, y, w, bytemuck::cast(self.vertices)]);
        Some(TilePatch { patch: self, tile, blocks, record, rise, base_depth, nearest })
    }
}

/// A root, clamped to the quad.
struct Hit<S: Simd> {
    depth: Part<S>,
    /// It lies before the eye and within the depth range.
    seen: MaskPart<S>,
}

impl<S: Simd> Hit<S> {
    /// Its depth as the depth test takes it.
    #[inline(always)]
    fn bits(&self, pass: &Pass, covered: MaskPart<S>) -> IntPart<S> {
        pass.depth_bits::<S>(self.depth) | (!covered).to_vector()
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
        let tags = splat_int(simd, if clockwise { face | tag::CLOCKWISE } else { face });
        let surface = self.surface(simd);
        let nearest = pass.depth_bits::<S>(splat(simd, self.nearest));
        let compare = if target.test.favours_nearer() { target.test.compare } else { Compare([true; 3]) };
        // Pieces may overlap a pixel between them, which must still be shaded once.
        let mut outlines = Vec::new();
        let first = Edges::<S, N>::new(simd, pass, &polygons[0], self.tile);
        for polygon in &polygons[1..] {
            outlines.push(Edges::<S, N>::new(simd, pass, polygon, self.tile));
        }

        for row in self.blocks.rows() {
            for column in self.blocks.columns() {
                let (block, mut wanted) = (block_index(column, row), MaskPart::<S>::splat(simd, false));
                let mut depths = [[nearest; N]; 4];
                for part in parts::<S>() {
                    let sides = &mut depths[part];
                    *sides = first.sides(column, row, part);
                    for outline in &outlines {
                        let more = outline.sides(column, row, part);
                        for sample in 0..N {
                            sides[sample] &= more[sample];
                        }
                    }
                    for sample in 0..N {
                        sides[sample] &= i32::MIN;
                        wanted |= target.visibility.passing::<S>(
                            compare,
                            (Spot::of::<S>(block, part), sample),
                            sides[sample] | nearest,
                        );
                    }
                }
                if wanted.all_false() {
                    continue;
                }
                // Step by step through all the parts, so that they wait for their roots and quotients together.
                let corners = each!(part in [0, 1, 2, 3] => in_block(tile_corner(simd, tags, part), block));
                let equations = each!(part in [0, 1, 2, 3] => Equation::<S>::new(surface, corners[part]));
                let roots = each!(part in [0, 1, 2, 3] => equations[part].root(MaskPart::<S>::splat(simd, clockwise)));
                let hits = each!(part in [0, 1, 2, 3] => self.hit::<S>(surface[2], roots[part]));
                let mut passed = [0; _];
                for part in parts::<S>() {
                    let mut depth = depths[part];
                    for sample in 0..N {
                        depth[sample] |= hits[part].bits(pass, hits[part].seen);
                    }
                    target.submit(&mut passed, Fragments::<S, N> { spot: Spot::of::<S>(block, part), depth, tags });
                }
                target.end_block::<S, N>(simd, block, passed);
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
        let (all, none) = (MaskPart::<S>::splat(simd, true), MaskPart::<S>::splat(simd, false));
        let surface = self.surface(simd);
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
                let (mut depths, mut any) = ([[[splat_int(simd, i32::MIN); N]; 2]; 4], false);
                for part in parts::<S>() {
                    let equation =
                        Equation::<S>::new(surface, in_block(tile_corner(simd, splat_int(simd, face), part), block));
                    let real = equation.discriminant.simd_gt(0.0);
                    // Index 0 is the clockwise side throughout.
                    let mut inside = [[none; N]; 2];
                    for (edges, winding) in halves.iter().flatten() {
                        let sides = edges.sides(column, row, part);
                        for sample in 0..N {
                            inside[*winding as usize][sample] |= sides[sample].simd_ge(0);
                        }
                    }
                    let mut wanted = real;
                    for sample in 0..N {
                        wanted |= inside[0][sample] ^ inside[1][sample];
                    }
                    if wanted.all_false() {
                        continue;
                    }
                    any = true;
                    let roots = [equation.root(all), equation.root(none)];
                    let hits = each!(side in [0, 1] => self.hit::<S>(surface[2], roots[side]));
                    let margins = each!(side in [0, 1] => margin::<S>(roots[side]));
                    let boxed = match &hull {
                        Some(hull) => hull.sides(column, row, part),
                        None => [splat_int(simd, 0); N],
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
                    for side in 0..2 {
                        for sample in 0..N {
                            depths[part][side][sample] = hits[side].bits(pass, covered[side][sample]);
                        }
                    }
                }
                for (side, tag) in [face | tag::CLOCKWISE, face].into_iter().enumerate().filter(|_| any) {
                    let (tags, mut passed) = (splat_int(simd, tag), [0; _]);
                    for part in parts::<S>() {
                        target.submit(
                            &mut passed,
                            Fragments::<S, N> { spot: Spot::of::<S>(block, part), depth: depths[part][side], tags },
                        );
                    }
                    target.end_block::<S, N>(simd, block, passed);
                }
            }
        }
    }

    #[inline(always)]
    fn surface<S: Simd>(&self, simd: S) -> [Bilinear<S>; 3] {
        each!(row in [0, 1, 2] => each!(i in [0, 1, 2, 3] => splat(simd, self.record.0[row][i])))
    }

    #[inline(always)]
    fn hit<S: Simd>(&self, w: Bilinear<S>, root: [Part<S>; 2]) -> Hit<S> {
        let root = in_square::<S>(root);
        let w = evaluate::<S>(w, root);
        let depth =
            evaluate::<S>(each!(i in [0, 1, 2, 3] => splat(w.token(), self.rise[i])), root) / w + self.base_depth;
        Hit { depth, seen: w.simd_gt(0.0) & depth.simd_ge(0.0) & depth.simd_le(1.0) }
    }
}
