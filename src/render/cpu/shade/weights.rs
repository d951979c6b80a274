//! Shading begins: each lane's vertices, their barycentric weights, and how those change across the image.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::render::Derivatives;
use crate::render::cpu::lanes::part::{IntPart, Part, each_part, parts, splat, splat_int};
use crate::render::cpu::lanes::transpose::gather;
use crate::render::cpu::lanes::{FloatLine, IntLine, Row, each};
use crate::render::cpu::layout::BLOCKS_ACROSS;
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{BATCH, Batch, MIXED};
use crate::render::cpu::raster::record::{
    Faces, RECORDS, Record, clockwise, in_block, record_of, records_of, tag, tile_corner,
};
use crate::render::cpu::raster::solve::{Equation, in_square, root_steps};
use crate::render::cpu::raster::triangle::needs_fourth_vertex;
use crate::scene::{Draw, Interpolation, Varyings};

/// The weights of one batch. Corner 0 has what the others leave.
#[derive(Zeroable)]
pub(crate) struct Weights {
    /// Whether corner 3 is in use.
    pub quads: bool,
    /// The vertex at each corner, doubled: an address can multiply by 8 for nothing, but not by 16.
    /// A run with one tag has them in lane 0 of its first job only.
    pub vertices: [[IntLine; BATCH]; 4],
    /// Of corners 1, 2 and 3.
    pub value: [[FloatLine; BATCH]; 3],
    /// Their steps along x and along y, if the draw has a use for them.
    pub step: [[[FloatLine; BATCH]; 3]; 2],
    /// For quads, each job's X and Y as its pixels see them, and its W.
    surfaces: [[[FloatLine; 4]; 3]; BATCH],
}

/// What a draw needs beyond the weights at the pixel's centre.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub steps: bool,
    /// The steps are by calculus, whatever the profile says.
    analytic: bool,
    centroid: bool,
    fourth_vertex: bool,
}

impl Needs {
    /// What isolines need.
    pub const EXACT_STEPS: Self = Self { steps: true, analytic: true, centroid: false, fourth_vertex: false };

    pub fn new(pass: &Pass, draw: &Draw) -> Self {
        let centroid = draw.state.varyings == Varyings::Centroid && pass.samples.len() > 1;
        let steps = draw.needs_lod() && draw.shader.is_none();
        Self { steps, analytic: false, centroid, fourth_vertex: needs_fourth_vertex(draw) }
    }
}

/// Every lane's copy of a row.
#[inline(always)]
fn splat_row<S: Simd>(simd: S, row: Row) -> [Part<S>; 4] {
    each!(i in [0, 1, 2, 3] => splat(simd, row[i]))
}

impl Weights {
    /// Works out the weights of a batch whose faces are all quads, or all triangles.
    #[inline(always)]
    pub fn of<S: Simd>(&mut self, simd: S, pass: &Pass, needs: Needs, faces: (&Faces, bool), batch: &Batch) {
        match faces {
            (faces, true) => self.of_quads(simd, pass, needs, faces, batch),
            (faces, false) => self.of_triangles(simd, pass, needs, &faces.records, batch),
        }
    }

    /// Works out the weights in triangles. Each record's fourth vertex takes corner 3's place.
    #[simd]
    #[inline(never)]
    fn of_triangles<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        needs: Needs,
        records: &[Record; RECORDS],
        batch: &Batch,
    ) {
        self.quads = false;
        // The usual needs get loops with no branch in them.
        match (needs.centroid, needs.steps, needs.analytic || pass.profile.derivatives == Derivatives::Analytic) {
            (false, false, _) => self.each_triangle(simd, pass, Needs::default(), records, batch),
            (false, true, true) => self.each_triangle(simd, pass, Needs::EXACT_STEPS, records, batch),
            _ => self.each_triangle(simd, pass, needs, records, batch),
        }
        for (jobs, tag) in batch.runs().filter(|_| needs.fourth_vertex) {
            let tags = if tag == MIXED { batch.tags[jobs.start].0 } else { [tag; _] };
            self.vertices[3][jobs.start] =
                IntLine(tags.map(|tag| records[record_of(tag)].0[3][3].to_bits() as i32 * 2));
        }
    }

    #[inline(always)]
    fn each_triangle<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        needs: Needs,
        records: &[Record; RECORDS],
        batch: &Batch,
    ) {
        for (jobs, tag) in batch.runs() {
            let first = jobs.start;
            if tag == MIXED {
                each_part!(part => {
                    let tags = batch.tags[first].part(simd, part);
                    let own = records_of::<S>(records, &batch.tags[first], part);
                    let planes = each!(row in [0, 1, 2] => {
                        let plane = gather!(simd, lane => own[lane].0[row]);
                        self.vertices[(row + 1) % 3][first].set_part(part, plane[3].bitcast::<IntPart<S>>() * 2);
                        plane
                    });
                    let centre = in_block(tile_corner(simd, tags, part), batch.block(first));
                    let values = at::<S>(planes, centre);
                    self.triangle::<S>(pass, needs, (first, part), (planes, tags), centre, values);
                });
                continue;
            }
            let record = &records[record_of(tag)].0;
            for row in 0..3 {
                self.vertices[(row + 1) % 3][first].0[0] = record[row][3].to_bits() as i32 * 2;
            }
            let (planes, tags) = (each!(row in [0, 1, 2] => splat_row(simd, record[row])), splat_int(simd, tag));
            let corners = each!(part in [0, 1, 2, 3] => tile_corner(simd, tags, part));
            // The parts of a block share what the planes gain by x, and the blocks of a row what they gain by y.
            let mut job = first;
            while job < jobs.end {
                let row = batch.block(job) / BLOCKS_ACROSS;
                let ys = each!(part in [0, 1, 2, 3] => in_block(corners[part], batch.block(job))[1]);
                let down = each!(part in [0, 1, 2, 3] => each!(i in [0, 1, 2] => planes[i][2] * ys[part]));
                while job < jobs.end && batch.block(job) / BLOCKS_ACROSS == row {
                    let x = in_block(corners[0], batch.block(job))[0];
                    let across = each!(i in [0, 1, 2] => planes[i][0] + planes[i][1] * x);
                    for part in parts::<S>() {
                        let values = each!(i in [0, 1, 2] => across[i] + down[part][i]);
                        self.triangle::<S>(pass, needs, (job, part), (planes, tags), [x, ys[part]], values);
                    }
                    job += 1;
                }
            }
        }
    }

    /// `values` are those of the planes at the `centre`.
    #[inline(always)]
    fn triangle<S: Simd>(
        &mut self,
        pass: &Pass,
        needs: Needs,
        (job, part): (usize, usize),
        (planes, tags): ([[Part<S>; 4]; 3], IntPart<S>),
        centre: [Part<S>; 2],
        mut values: [Part<S>; 3],
    ) {
        let one = splat(tags.token(), 1.0);
        if needs.centroid {
            let (chosen, mut point) = ((tags >> tag::SAMPLE_SHIFT) & 7, centre);
            for (sample, offset) in (1..).zip(&pass.samples) {
                point =
                    each!(axis in [0, 1] => chosen.simd_eq(sample).select(centre[axis] + offset[axis], point[axis]));
            }
            values = at::<S>(planes, point);
        }
        let [first, second, sum] = values;
        let inverse = one / sum;
        let weights = [first * inverse, second * inverse];
        self.value[0][job].set_part(part, weights[0]);
        self.value[1][job].set_part(part, weights[1]);
        if !needs.steps {
            return;
        }

        // With w = L/S, the derivative is (L′ − w·S′)/S, and the difference to the next pixel is
        // the same over that pixel's S.
        let derivatives = if needs.analytic { Derivatives::Analytic } else { pass.profile.derivatives };
        for axis in 0..2 {
            let (mut weights, mut inverse) = (weights, inverse);
            if needs.centroid || derivatives != Derivatives::Analytic {
                let even = each!(i in [0, 1] => (centre[i] * 0.5).floor() * 2.0);
                let from = match derivatives {
                    Derivatives::Analytic => centre,
                    Derivatives::Coarse => even,
                    Derivatives::Fine => each!(i in [0, 1] => if i == axis { even[i] } else { centre[i] }),
                };
                let [first, second, sum] = at::<S>(planes, from);
                inverse = one / sum;
                weights = [first * inverse, second * inverse];
                if derivatives != Derivatives::Analytic {
                    inverse = one / (sum + planes[2][1 + axis]);
                }
            }
            for i in 0..2 {
                self.step[axis][i][job]
                    .set_part(part, (planes[i][1 + axis] - weights[i] * planes[2][1 + axis]) * inverse);
            }
        }
    }

    /// Works out the weights in quads, by solving them again: that is cheaper than storing roots.
    ///
    /// A root takes long, so all are found before any is used. Meanwhile they lie in the place of the weights.
    #[simd]
    #[inline(never)]
    fn of_quads<S: Simd>(&mut self, simd: S, pass: &Pass, needs: Needs, faces: &Faces, batch: &Batch) {
        self.quads = true;
        for (jobs, tag) in batch.runs() {
            for part in parts::<S>() {
                let (first, tags) = (jobs.start, batch.part_of_tags(simd, jobs.start, part));
                let rows = match tag {
                    MIXED => {
                        let own = records_of::<S>(&faces.records, &batch.tags[first], part);
                        each!(row in [0, 1, 2, 3] => gather!(simd, lane => own[lane].0[row]))
                    }
                    _ => each!(row in [0, 1, 2, 3] => splat_row(simd, faces.records[record_of(tag)].0[row])),
                };
                for corner in 0..4 {
                    self.vertices[corner][first].set_part(part, rows[3][corner].bitcast::<IntPart<S>>() * 2);
                }
                let corner = tile_corner(simd, tags, part);
                for job in jobs.clone() {
                    let equation = Equation::<S>::new([rows[0], rows[1], rows[2]], in_block(corner, batch.block(job)));
                    let [u, v] = equation.root(clockwise(tags));
                    self.value[0][job].set_part(part, u);
                    self.value[1][job].set_part(part, v);
                    for (lines, terms) in self.surfaces[job].iter_mut().zip([equation.x, equation.y, rows[2]]) {
                        for i in 0..4 {
                            lines[i].set_part(part, terms[i]);
                        }
                    }
                }
            }
        }
        for job in batch.indices() {
            for part in parts::<S>() {
                let scales = match pass.interpolation {
                    Interpolation::Perspective => None,
                    Interpolation::Affine => {
                        let tags = batch.part_of_tags(simd, job, part);
                        Some(gather!(simd, lane => faces.scales[record_of(tags[lane])]))
                    }
                };
                self.of_root(simd, needs, (job, part), scales);
            }
        }
    }

    #[inline(always)]
    fn of_root<S: Simd>(&mut self, simd: S, needs: Needs, (job, part): (usize, usize), scales: Option<[Part<S>; 4]>) {
        let [u, v] = in_square::<S>(each!(i in [0, 1] => self.value[i][job].part(simd, part)));
        let (mut weights, mut inverse) = ([u - u * v, u * v, v - u * v], splat(simd, 1.0));
        if let Some(scales) = scales {
            inverse /= scales[0] + gain::<S>(scales, weights);
            weights = each!(i in [0, 1, 2] => weights[i] * scales[i + 1] * inverse);
        }
        for i in 0..3 {
            self.value[i][job].set_part(part, weights[i]);
        }
        if !needs.steps {
            return;
        }
        let surface =
            each!(row in [0, 1, 2] => each!(i in [0, 1, 2, 3] => self.surfaces[job][row][i].part(simd, part)));
        for (axis, [du, dv]) in root_steps::<S>(surface, [u, v]).into_iter().enumerate() {
            let duv = du * v + dv * u;
            let mut steps = [du - duv, duv, dv - duv];
            if let Some(scales) = scales {
                let sum = gain::<S>(scales, steps);
                steps = each!(i in [0, 1, 2] => (steps[i] * scales[i + 1] - weights[i] * sum) * inverse);
            }
            for i in 0..3 {
                self.step[axis][i][job].set_part(part, steps[i]);
            }
        }
    }
}

/// Three planes at a point.
#[inline(always)]
fn at<S: Simd>(planes: [[Part<S>; 4]; 3], [x, y]: [Part<S>; 2]) -> [Part<S>; 3] {
    each!(row in [0, 1, 2] => planes[row][0] + planes[row][1] * x + planes[row][2] * y)
}

/// What weights for corners 1, 2 and 3 add to corner 0's value.
#[inline(always)]
fn gain<S: Simd>(values: [Part<S>; 4], weights: [Part<S>; 3]) -> Part<S> {
    (values[1] - values[0]) * weights[0] + (values[2] - values[0]) * weights[1] + (values[3] - values[0]) * weights[2]
}
