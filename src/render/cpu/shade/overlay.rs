//! Marks that are laid over a batch's colours. `docs/rendering.md` has the formulae.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::shader::Shader;
use crate::render::cpu::lanes::{Floats, at_least, each, floats, saturate};
use crate::render::cpu::raster::queue::Batch;
use crate::render::rules::overlay::{DIMMING, LINE_FLOOR, LINE_REACH, LINE_SPACING, MIDDLE_ERROR};
use crate::scene::Draw;
use crate::scene::state::Contoured;

impl Shader {
    /// Draws the isolines of the weights or of uv. The weights must have their exact steps.
    #[simd]
    #[inline(never)]
    pub fn draw_lines<S: Simd>(&mut self, simd: S, draw: &Draw, of: Contoured, per_unit: u8, batch: &Batch) {
        if of == Contoured::Uv {
            self.find_uvs(simd, draw, batch, true);
        }
        let (density, count) = (f32::from(per_unit), if self.weights.quads { 3 } else { 2 });
        for job in batch.indices() {
            let mut mark = floats(simd, 0.0);
            if of == Contoured::Uv {
                let (uv, steps) = (&self.coordinates.uv, &self.coordinates.steps);
                for i in 0..2 {
                    let u = each!(channel in [&uv[i], &steps[0][i], &steps[1][i]] => channel[job].get(simd));
                    mark = mark.max(ink(u, density));
                }
            } else {
                let (value, step) = (&self.weights.value, &self.weights.step);
                let mut first = each!(number in [1.0, 0.0, 0.0] => floats(simd, number));
                for i in 0..count {
                    let weight = each!(channel in [&value[i], &step[0][i], &step[1][i]] => channel[job].get(simd));
                    first = each!(n in [0, 1, 2] => first[n] - weight[n]);
                    mark = mark.max(ink(weight, density));
                }
                mark = mark.max(ink(first, density));
            }
            self.mark(job, [mark; 3]);
        }
    }

    /// Keeps the texture coordinates of the present weights, for [`Shader::draw_error`].
    #[simd]
    #[inline(never)]
    pub fn keep_uvs<S: Simd>(&mut self, simd: S, draw: &Draw, batch: &Batch) {
        self.find_uvs(simd, draw, batch, false);
        self.spare[..2].copy_from_slice(&self.coordinates.uv);
    }

    /// Colours by the distance from the kept coordinates to those of the present weights.
    #[simd]
    #[inline(never)]
    pub fn draw_error<S: Simd>(&mut self, simd: S, draw: &Draw, batch: &Batch) {
        self.find_uvs(simd, draw, batch, false);
        let texels = draw.texels();
        for job in batch.indices() {
            let [u, v] = each!(i in [0, 1] => {
                (self.coordinates.uv[i][job].get(simd) - self.spare[i][job].get(simd)) * texels[i] as f32
            });
            let left = at_least(floats(simd, MIDDLE_ERROR) / ((u * u + v * v).sqrt() + MIDDLE_ERROR), 0.0);
            self.mark(job, each!(top in [3.0, 2.0, 1.0] => saturate(left * -3.0 + top)));
        }
    }

    #[inline(always)]
    fn mark<S: Simd>(&mut self, job: usize, marks: [Floats<S>; 3]) {
        for (color, mark) in self.color.iter_mut().zip(marks) {
            let dimmed = saturate(color[job].get(mark.simd)) * DIMMING;
            color[job].set(dimmed - dimmed * mark + mark);
        }
    }
}

/// The ink of the nearest isoline, from a value and its steps along x and along y.
#[inline(always)]
fn ink<S: Simd>(value: [Floats<S>; 3], density: f32) -> Floats<S> {
    let [value, x, y] = each!(i in [0, 1, 2] => value[i] * density);
    let steepness = (x * x + y * y).sqrt();
    let distance = ((value - value.round_ties_even()).abs() + LINE_FLOOR) / steepness;
    saturate(-distance + LINE_REACH) * saturate(steepness * -LINE_SPACING + 2.0)
}
