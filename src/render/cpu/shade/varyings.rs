//! Vertex attributes, weighted.
//!
//! A value is corner 0's plus the weighted differences to the others, which keeps a constant exact.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::weights::Weights;
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::part::{Part, each_part, parts, splat, width};
use crate::render::cpu::lanes::transpose::gather;
use crate::render::cpu::lanes::{IntLine, LANES, Row, each};
use crate::render::cpu::raster::queue::{Batch, Channel, MIXED};

/// An attribute of `C` numbers, padded to a row.
#[inline(always)]
fn row<const C: usize>(value: &[f32; C]) -> Row {
    each!(i in [0, 1, 2, 3] => if i < C { value[i % C] } else { 0.0 })
}

/// The attribute at one corner of the face in each lane of a part.
#[inline(always)]
pub(crate) fn fetch<S: Simd, const C: usize>(
    simd: S,
    values: &[[f32; C]],
    (vertices, part): (&IntLine, usize),
    mixed: bool,
) -> [Part<S>; 4] {
    if mixed && C == 4 {
        let halves = Indexed::<_, 2>::new(simd, (values.as_flattened().as_chunks::<2>().0, 0), vertices, part);
        gather!(simd, lane => bytemuck::cast(*halves.get(lane)))
    } else if mixed {
        const { assert!(C == 2 || C == 4) };
        let halves = Indexed::<_, 2>::new(simd, (values.as_flattened(), 0), vertices, part);
        gather!(simd, lane => row(halves.get(lane)))
    } else {
        let value = row(&values[vertices.0[0] as usize / 2]);
        each!(i in [0, 1, 2, 3] => splat(simd, value[i]))
    }
}

/// Where an attribute goes, and its steps along x and y if they are wanted.
struct Outputs<'a, const OUT: usize> {
    value: &'a mut [Channel; OUT],
    steps: Option<&'a mut [[Channel; OUT]; 2]>,
}

/// An attribute at corner 0, and how much more it is at each other corner.
type Rises<S> = [[Part<S>; 4]; 4];

impl Weights {
    /// Interpolates the first `OUT` numbers of an attribute, and their steps along x and y if asked.
    #[simd]
    #[inline(never)]
    pub fn interpolate<S: Simd, const C: usize, const OUT: usize>(
        &self,
        simd: S,
        values: &[[f32; C]],
        batch: &Batch,
        out: &mut [Channel; OUT],
        steps: Option<&mut [[Channel; OUT]; 2]>,
    ) {
        // Only texture coordinates have a use for steps, so the rest are spared the code.
        let out = &mut Outputs { value: out, steps: steps.filter(|_| C == 2) };
        match self.quads {
            true => self.each_run::<S, C, OUT, 4>(simd, values, batch, out),
            false => self.each_run::<S, C, OUT, 3>(simd, values, batch, out),
        }
    }

    #[inline(always)]
    fn each_run<S: Simd, const C: usize, const OUT: usize, const CORNERS: usize>(
        &self,
        simd: S,
        values: &[[f32; C]],
        batch: &Batch,
        out: &mut Outputs<OUT>,
    ) {
        for (jobs, tag) in batch.runs() {
            if tag == MIXED {
                each_part!(part => {
                    let rises = self.rises::<S, C, CORNERS>(simd, values, (jobs.start, part), true);
                    self.weigh::<S, OUT, CORNERS>(simd, &rises, (jobs.start, part), 0..OUT, out);
                });
                continue;
            }
            let rises = self.rises::<S, C, CORNERS>(simd, values, (jobs.start, 0), false);
            // The rises of four numbers would not stay in sixteen registers.
            let split = if OUT == 4 && width::<S>() < LANES { 2 } else { OUT };
            each!(numbers in [0..split, split..OUT] => for job in jobs.clone().filter(|_| !numbers.is_empty()) {
                for part in parts::<S>() {
                    self.weigh::<S, OUT, CORNERS>(simd, &rises, (job, part), numbers.clone(), out);
                }
            });
        }
    }

    #[inline(always)]
    fn rises<S: Simd, const C: usize, const CORNERS: usize>(
        &self,
        simd: S,
        values: &[[f32; C]],
        (job, part): (usize, usize),
        mixed: bool,
    ) -> Rises<S> {
        let base = fetch(simd, values, (&self.vertices[0][job], part), mixed);
        each!(corner in [0, 1, 2, 3] => match (1..CORNERS).contains(&corner) {
            true => {
                let value = fetch(simd, values, (&self.vertices[corner][job], part), mixed);
                each!(i in [0, 1, 2, 3] => value[i] - base[i])
            }
            false => base,
        })
    }

    #[inline(always)]
    fn weigh<S: Simd, const OUT: usize, const CORNERS: usize>(
        &self,
        simd: S,
        rises: &Rises<S>,
        (job, part): (usize, usize),
        numbers: Range<usize>,
        out: &mut Outputs<OUT>,
    ) {
        let weights = each!(i in [0, 1, 2] => self.value[i][job].part(simd, part));
        for i in numbers.clone() {
            out.value[i][job].set_part(part, rises[0][i] + gain::<S, CORNERS>(rises, i, weights));
        }
        let Some(steps) = &mut out.steps else { return };
        for axis in 0..2 {
            let weights = each!(i in [0, 1, 2] => self.step[axis][i][job].part(simd, part));
            for i in numbers.clone() {
                steps[axis][i][job].set_part(part, gain::<S, CORNERS>(rises, i, weights));
            }
        }
    }

    /// Gives every lane the attribute of its face's first corner.
    #[simd]
    #[inline(never)]
    pub fn take_first<S: Simd>(&self, simd: S, values: &[Row], batch: &Batch, out: &mut [Channel; 4]) {
        let vertices = &self.vertices[if self.quads { 0 } else { 3 }];
        for (jobs, tag) in batch.runs() {
            for part in parts::<S>() {
                let value = fetch(simd, values, (&vertices[jobs.start], part), tag == MIXED);
                for job in jobs.clone() {
                    for i in 0..4 {
                        out[i][job].set_part(part, value[i]);
                    }
                }
            }
        }
    }
}

/// What weights for the corners after the first add to number `i` of its value.
#[inline(always)]
fn gain<S: Simd, const CORNERS: usize>(rises: &Rises<S>, i: usize, weights: [Part<S>; 3]) -> Part<S> {
    let gain = rises[1][i] * weights[0] + rises[2][i] * weights[1];
    if CORNERS == 4 { gain + rises[3][i] * weights[2] } else { gain }
}
