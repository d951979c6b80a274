//! Normals that are interpolated on the sphere. `docs/rendering.md` has the formulae.
//!
//! Sines and angles come from series, which are the same bits on every processor.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::varyings::fetch;
use super::weights::Weights;
use crate::render::cpu::lanes::part::parts;
use crate::render::cpu::lanes::{FloatLine, Floats, Mask, Row, at_least, each, floats};
use crate::render::cpu::light::normalize;
use crate::render::cpu::raster::queue::{Batch, Channel, MIXED};
use crate::render::cpu::raster::record::tag;
use crate::render::rules::{LEAST_NORMAL_COSINE, MEAN_STEPS};
use crate::scene::NormalInterpolation;

type Vector<S> = [Floats<S>; 3];

impl Weights {
    /// Replaces the weighted sums in `out`, wherever the corners' normals are close enough.
    #[simd]
    #[inline(never)]
    pub fn on_sphere<S: Simd>(
        &self,
        simd: S,
        mode: NormalInterpolation,
        normals: &[Row],
        batch: &Batch,
        out: &mut [Channel; 4],
    ) {
        let (zero, count) = (floats(simd, 0.0), if self.quads { 4 } else { 3 });
        for (jobs, tag) in batch.runs() {
            let mut corners = [[zero; 3]; 4];
            let mut close = Mask::splat(simd, true);
            // Half of a split quad goes by all four of the quad's normals.
            for i in 0..4 {
                let mut lines = [FloatLine([0.0; _]); 3];
                for part in parts::<S>() {
                    let normal = fetch(simd, normals, (&self.vertices[i][jobs.start], part), tag == MIXED);
                    for axis in 0..3 {
                        lines[axis].set_part(part, normal[axis]);
                    }
                }
                corners[i] = each!(axis in [0, 1, 2] => lines[axis].get(simd));
                close &= dot(corners[i], corners[i]).simd_gt(0.5);
                for j in 0..i {
                    close &= dot(corners[i], corners[j]).simd_gt(LEAST_NORMAL_COSINE);
                }
            }
            for job in jobs {
                let mut weights = [floats(simd, 1.0), zero, zero, zero];
                for i in 1..count {
                    weights[i] = self.value[i - 1][job].get(simd);
                    let weight = weights[i];
                    weights[0] -= weight;
                }
                weights = each!(i in [0, 1, 2, 3] => at_least(weights[i], 0.0));
                let sum = weights[0] + weights[1] + weights[2] + weights[3];
                weights = each!(i in [0, 1, 2, 3] => weights[i] / sum);

                let whole = (batch.tags(simd, job) & tag::HALF_OF_QUAD).simd_eq(0);
                let by_area = whole & Mask::splat(simd, mode == NormalInterpolation::Area && !self.quads);
                let mut normal = [zero; 3];
                if mode == NormalInterpolation::Slerp {
                    normal = nested_slerp(simd, &corners[..count], &weights);
                } else if by_area.any_false() {
                    normal = mean(simd, &corners[..count], &weights);
                }
                if by_area.any_true() {
                    let other = area(simd, &corners, &weights);
                    normal = each!(i in [0, 1, 2] => by_area.select(other[i], normal[i]));
                }
                for i in 0..3 {
                    out[i][job].set(close.select(normal[i], out[i][job].get(simd)));
                }
            }
        }
    }
}

#[simd]
#[inline(never)]
fn nested_slerp<S: Simd>(simd: S, corners: &[Vector<S>], weights: &[Floats<S>; 4]) -> Vector<S> {
    let (mut normal, mut sum) = (corners[0], weights[0]);
    for (&corner, &weight) in corners.iter().zip(weights).skip(1) {
        sum += weight;
        let t = weight / at_least(sum, f32::MIN_POSITIVE);
        let (across, cosine) = tangent(normal, corner);
        let sine = dot(across, across).sqrt();
        let angle = sine * angle_over_sine(simd, sine, cosine);
        let [from, to] = each!(weight in [floats(simd, 1.0) - t, t] => weight * sinc(weight * angle));
        normal = normalize(each!(i in [0, 1, 2] => normal[i] * from + corner[i] * to));
    }
    normal
}

#[simd]
#[inline(never)]
fn mean<S: Simd>(simd: S, corners: &[Vector<S>], weights: &[Floats<S>; 4]) -> Vector<S> {
    let mut sum = [floats(simd, 0.0); 3];
    for (corner, &weight) in corners.iter().zip(weights) {
        sum = each!(i in [0, 1, 2] => sum[i] + corner[i] * weight);
    }
    for _ in 0..MEAN_STEPS {
        let mean = normalize(sum);
        sum = mean;
        for (&corner, &weight) in corners.iter().zip(weights) {
            let (across, cosine) = tangent(mean, corner);
            let scale = weight * angle_over_sine(simd, dot(across, across).sqrt(), cosine);
            sum = each!(i in [0, 1, 2] => sum[i] + across[i] * scale);
        }
    }
    sum
}

#[simd]
#[inline(never)]
fn area<S: Simd>(simd: S, corners: &[Vector<S>; 4], weights: &[Floats<S>; 4]) -> Vector<S> {
    let [a, b, c, _] = *corners;
    let sides = [dot(b, c) + 1.0, dot(c, a) + 1.0, dot(a, b) + 1.0];
    let sum = sides[0] + sides[1] + sides[2] - 2.0;
    let volume =
        dot(a, each!(i in [0, 1, 2] => b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).abs();
    let area_per_volume = angle_over_sine(simd, volume, sum);
    let mut normal = [floats(simd, 0.0); 3];
    for corner in 0..3 {
        let angle = weights[corner] * area_per_volume * volume;
        let sinc = sinc(angle);
        let (sine, cosine) =
            (weights[corner] * area_per_volume * sinc, (floats(simd, 1.0) - (angle * sinc) * (angle * sinc)).sqrt());
        let weight = sine * sides[corner] / (cosine + sine * (sides[corner] * 2.0 - sum));
        normal = each!(i in [0, 1, 2] => normal[i] + corners[corner][i] * weight);
    }
    normal
}

#[inline(always)]
fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The part of `to` that is square to the unit vector `from`, and the length of the rest.
#[inline(always)]
fn tangent<S: Simd>(from: Vector<S>, to: Vector<S>) -> (Vector<S>, Floats<S>) {
    let cosine = dot(from, to);
    (each!(i in [0, 1, 2] => to[i] - from[i] * cosine), cosine)
}

/// sin(x)/x by its Taylor series, within 1e-7 up to x = 2.
#[inline(always)]
fn sinc<S: Simd>(x: Floats<S>) -> Floats<S> {
    let mut series = floats(x.simd, 1.0);
    for divisor in [156.0, 110.0, 72.0, 42.0, 20.0, 6.0] {
        series = series * (x * x) * (-1.0 / divisor) + 1.0;
    }
    series
}

/// atan2(y, x)/y for y ≥ 0, up to 120°. Halving the angle three times leaves five terms of a series.
#[simd]
#[inline(never)]
fn angle_over_sine<S: Simd>(simd: S, y: Floats<S>, mut x: Floats<S>) -> Floats<S> {
    for _ in 0..3 {
        x += (x * x + y * y).sqrt();
    }
    let square = (y / x) * (y / x);
    let mut series = floats(simd, 1.0 / 9.0);
    for divisor in [7.0, 5.0, 3.0, 1.0] {
        series = floats(simd, 1.0 / divisor) - series * square;
    }
    series * 8.0 / x
}
