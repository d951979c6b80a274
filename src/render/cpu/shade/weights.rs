//! Shading begins: each lane's vertices, their barycentric weights, and how those change across the image.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::render::Derivatives;
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::transpose::gather;
use crate::render::cpu::lanes::{FloatLine, Floats, IntLine, Ints, Row, each, floats, ints};
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{BATCH, Batch, MIXED};
use crate::render::cpu::raster::record::{Faces, RECORDS, Record, clockwise, in_block, record_of, tag, tile_corner};
use crate::render::cpu::raster::solve::{Equation, evaluate, in_square};
use crate::render::cpu::raster::triangle::needs_fourth_vertex;
use crate::scene::{Draw, Interpolation, Varyings};

/// The weights of one batch. Corner 0 has what the others leave.
#[derive(Zeroable)]
pub(crate) struct Weights {
    /// Whether corner 3 is in use.
    pub quads: bool,
    /// The vertex at each corner. A run with one tag has them in lane 0 of its first job only.
    pub vertices: [[IntLine; BATCH]; 4],
    /// Of corners 1, 2 and 3.
    pub value: [[FloatLine; BATCH]; 3],
    /// Their steps along x and along y, if the draw has a use for them.
    pub step: [[[FloatLine; BATCH]; 3]; 2],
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
fn splat<S: Simd>(simd: S, row: Row) -> [Floats<S>; 4] {
    each!(i in [0, 1, 2, 3] => floats(simd, row[i]))
}

impl Weights {
    /// Works out the weights of a batch whose faces are all quads, or all triangles.
    #[inline(always)]
    pub fn of<S: Simd>(&mut self, simd: S, pass: &Pass, needs: Needs, faces: (&Faces, bool), batch: Batch) {
        match faces {
            (faces, true) => self.of_quads(simd, pass, needs, faces, batch),
            (faces, false) => self.of_triangles(simd, pass, needs, &faces.records, batch),
        }
    }

    /// Works out the weights in triangles. Each record's fourth vertex takes corner 3's place.
    #[simd]
    #[inline(never)]
    fn of_triangles<S: Simd>(&mut self, simd: S, pass: &Pass, needs: Needs, records: &[Record; RECORDS], batch: Batch) {
        self.quads = false;
        for (jobs, tag) in batch.runs() {
            let first = jobs.start;
            if tag == MIXED {
                let tags = &batch.tags[first];
                let indices = IntLine((tags.get(simd) >> tag::RECORD_SHIFT).into());
                let own = Indexed::<_, 1>::new(simd, records, &indices);
                let planes = each!(row in [0, 1, 2] => gather!(simd, lane => own.get(lane)[0].0[row]));
                for (corner, row) in [2, 0, 1].into_iter().enumerate() {
                    self.vertices[corner][first].set(planes[row][3].bitcast::<Ints<S>>());
                }
                if needs.fourth_vertex {
                    self.vertices[3][first] =
                        IntLine(tags.0.map(|tag| records[record_of(tag)].0[3][3].to_bits() as i32));
                }
                let tags = tags.get(simd);
                let centre = in_block(tile_corner(tags), batch.block(first));
                self.triangle(pass, needs, first, planes, tags, centre);
            } else {
                let record = &records[record_of(tag)].0;
                for (corner, row) in [2, 0, 1, 3].into_iter().enumerate() {
                    self.vertices[corner][first].0[0] = record[row][3].to_bits() as i32;
                }
                let (planes, tags) = (each!(row in [0, 1, 2] => splat(simd, record[row])), ints(simd, tag));
                let corner = tile_corner(tags);
                // Most draws need nothing more, and get a loop with no branch in it.
                if needs.steps || needs.centroid {
                    for job in jobs {
                        self.triangle(pass, needs, job, planes, tags, in_block(corner, batch.block(job)));
                    }
                } else {
                    for job in jobs {
                        self.triangle(pass, Needs::default(), job, planes, tags, in_block(corner, batch.block(job)));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn triangle<S: Simd>(
        &mut self,
        pass: &Pass,
        needs: Needs,
        job: usize,
        planes: [[Floats<S>; 4]; 3],
        tags: Ints<S>,
        centre: [Floats<S>; 2],
    ) {
        let one = floats(tags.simd, 1.0);
        let mut point = centre;
        if needs.centroid {
            let chosen = (tags >> tag::SAMPLE_SHIFT) & 7;
            for (sample, offset) in (1..).zip(&pass.samples) {
                point =
                    each!(axis in [0, 1] => chosen.simd_eq(sample).select(centre[axis] + offset[axis], point[axis]));
            }
        }
        let [first, second, sum] = at(planes, point);
        let inverse = one / sum;
        let weights = [first * inverse, second * inverse];
        self.value[0][job].set(weights[0]);
        self.value[1][job].set(weights[1]);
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
                let [first, second, sum] = at(planes, from);
                inverse = one / sum;
                weights = [first * inverse, second * inverse];
                if derivatives != Derivatives::Analytic {
                    inverse = one / (sum + planes[2][1 + axis]);
                }
            }
            for i in 0..2 {
                self.step[axis][i][job].set((planes[i][1 + axis] - weights[i] * planes[2][1 + axis]) * inverse);
            }
        }
    }

    /// Works out the weights in quads, by solving them again: that is cheaper than storing roots.
    #[simd]
    #[inline(never)]
    fn of_quads<S: Simd>(&mut self, simd: S, pass: &Pass, needs: Needs, faces: &Faces, batch: Batch) {
        let Faces { records, scales } = faces;
        self.quads = true;
        for (jobs, tag) in batch.runs() {
            let first = jobs.start;
            let lanes = &batch.tags[first].0;
            let rows = match tag {
                MIXED => {
                    let indices = IntLine((batch.tags[first].get(simd) >> tag::RECORD_SHIFT).into());
                    let records = Indexed::<_, 1>::new(simd, records, &indices);
                    each!(row in [0, 1, 2, 3] => gather!(simd, lane => records.get(lane)[0].0[row]))
                }
                _ => each!(row in [0, 1, 2, 3] => splat(simd, records[record_of(tag)].0[row])),
            };
            let scales = match (pass.interpolation, tag) {
                (Interpolation::Perspective, _) => None,
                (Interpolation::Affine, MIXED) => Some(gather!(simd, lane => scales[record_of(lanes[lane])])),
                (Interpolation::Affine, _) => Some(splat(simd, scales[record_of(tag)])),
            };
            for corner in 0..4 {
                self.vertices[corner][first].set(rows[3][corner].bitcast::<Ints<S>>());
            }
            let tags = batch.tags(simd, first);
            let (corner, clockwise) = (tile_corner(tags), clockwise(tags));
            for job in jobs {
                let equation = Equation::new([rows[0], rows[1], rows[2]], in_block(corner, batch.block(job)));
                let [u, v] = in_square(equation.root(clockwise));
                let mut weights = [u - u * v, u * v, v - u * v];
                let mut inverse = floats(simd, 1.0);
                if let Some(scales) = scales {
                    inverse /= scales[0] + gain(scales, weights);
                    weights = each!(i in [0, 1, 2] => weights[i] * scales[i + 1] * inverse);
                }
                for i in 0..3 {
                    self.value[i][job].set(weights[i]);
                }
                if needs.steps {
                    for (axis, [du, dv]) in equation.steps([u, v], evaluate(rows[2], [u, v])).into_iter().enumerate() {
                        let duv = du * v + dv * u;
                        let mut steps = [du - duv, duv, dv - duv];
                        if let Some(scales) = scales {
                            let sum = gain(scales, steps);
                            steps = each!(i in [0, 1, 2] => (steps[i] * scales[i + 1] - weights[i] * sum) * inverse);
                        }
                        for i in 0..3 {
                            self.step[axis][i][job].set(steps[i]);
                        }
                    }
                }
            }
        }
    }
}

/// Three planes at a point.
#[inline(always)]
fn at<S: Simd>(planes: [[Floats<S>; 4]; 3], [x, y]: [Floats<S>; 2]) -> [Floats<S>; 3] {
    each!(row in [0, 1, 2] => planes[row][0] + planes[row][1] * x + planes[row][2] * y)
}

/// What weights for corners 1, 2 and 3 add to corner 0's value.
#[inline(always)]
fn gain<S: Simd>(values: [Floats<S>; 4], weights: [Floats<S>; 3]) -> Floats<S> {
    (values[1] - values[0]) * weights[0] + (values[2] - values[0]) * weights[1] + (values[3] - values[0]) * weights[2]
}
