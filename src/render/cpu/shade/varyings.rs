//! Vertex attributes, weighted.
//!
//! A value is corner 0's plus the weighted differences to the others, which keeps a constant exact.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::weights::Weights;
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::transpose::gather;
use crate::render::cpu::lanes::{Floats, IntLine, Row, each, floats};
use crate::render::cpu::raster::queue::{Batch, Channel, MIXED};

/// An attribute of `C` numbers, padded to a row.
#[inline(always)]
fn row<const C: usize>(value: &[f32; C]) -> Row {
    each!(i in [0, 1, 2, 3] => if i < C { value[i % C] } else { 0.0 })
}

/// The attribute at one corner of each lane's face.
#[inline(always)]
pub(crate) fn fetch<S: Simd, const C: usize>(
    simd: S,
    values: &[[f32; C]],
    vertices: &IntLine,
    mixed: bool,
) -> [Floats<S>; 4] {
    if mixed {
        let values = Indexed::<_, 1>::new(simd, values, vertices);
        gather!(simd, lane => row(&values.get(lane)[0]))
    } else {
        let value = row(&values[vertices.0[0] as usize]);
        each!(i in [0, 1, 2, 3] => floats(simd, value[i]))
    }
}

impl Weights {
    /// Interpolates the first `OUT` numbers of an attribute, and their steps along x and y if asked.
    #[simd]
    #[inline(never)]
    pub fn interpolate<S: Simd, const C: usize, const OUT: usize>(
        &self,
        simd: S,
        values: &[[f32; C]],
        batch: Batch,
        out: &mut [Channel; OUT],
        mut steps: Option<&mut [[Channel; OUT]; 2]>,
    ) {
        for (jobs, tag) in batch.runs() {
            let (first, mixed) = (jobs.start, tag == MIXED);
            let base = fetch(simd, values, &self.vertices[0][first], mixed);
            let rise = each!(corner in [1, 2, 3] => match corner < 3 || self.quads {
                true => {
                    let value = fetch(simd, values, &self.vertices[corner][first], mixed);
                    each!(i in [0, 1, 2, 3] => value[i] - base[i])
                }
                false => base,
            });
            for job in jobs {
                let gain: [_; OUT] = self.gain(simd, &rise, &self.value, job);
                for i in 0..OUT {
                    out[i][job].set(base[i] + gain[i]);
                }
                // Only texture coordinates have a use for steps, so the rest are spared the code.
                if C == 2
                    && let Some(steps) = &mut steps
                {
                    for axis in 0..2 {
                        let gain: [_; OUT] = self.gain(simd, &rise, &self.step[axis], job);
                        for i in 0..OUT {
                            steps[axis][i][job].set(gain[i]);
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn gain<S: Simd, const OUT: usize>(
        &self,
        simd: S,
        rise: &[[Floats<S>; 4]; 3],
        weights: &[Channel; 3],
        job: usize,
    ) -> [Floats<S>; OUT] {
        let mut gain = [floats(simd, 0.0); OUT];
        for i in 0..OUT {
            gain[i] = rise[0][i] * weights[0][job].get(simd) + rise[1][i] * weights[1][job].get(simd);
        }
        if self.quads {
            for i in 0..OUT {
                gain[i] += rise[2][i] * weights[2][job].get(simd);
            }
        }
        gain
    }

    /// Gives every lane the attribute of its face's first corner.
    #[simd]
    #[inline(never)]
    pub fn take_first<S: Simd>(&self, simd: S, values: &[Row], batch: Batch, out: &mut [Channel; 4]) {
        let vertices = &self.vertices[if self.quads { 0 } else { 3 }];
        for (jobs, tag) in batch.runs() {
            let value = fetch(simd, values, &vertices[jobs.start], tag == MIXED);
            for job in jobs {
                for i in 0..4 {
                    out[i][job].set(value[i]);
                }
            }
        }
    }
}
