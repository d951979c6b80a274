//! A shader's transcendental functions, from exactly defined operations alone.
//!
//! Each reduces its argument, and sums as much of a Taylor series as brings it within a rounding or two.

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use fearless_simd::prelude::*;

use super::{Floats, Ints, clamp, each, floats};

/// A polynomial, from its highest coefficient down.
#[inline(always)]
fn horner<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = floats(x.simd, coefficients[0]);
    for i in 1..N {
        sum = sum * x + coefficients[i];
    }
    sum
}

/// The sine, or with half a turn of π as `shift` the cosine.
#[inline(always)]
pub(crate) fn sine<S: Simd>(x: Floats<S>, shift: f32) -> Floats<S> {
    /// π, in parts whose products with a small count are exact.
    const PARTS: [f32; 3] =
        [3.140_625, 4058.0 / 4_194_304.0, (std::f64::consts::PI - 3.140_625 - 4058.0 / 4_194_304.0) as f32];
    let turns = (x * FRAC_1_PI + shift).round_ties_even();
    let multiple = turns - shift;
    let rest = clamp(x - multiple * PARTS[0] - multiple * PARTS[1] - multiple * PARTS[2], -1.6, 1.6);
    let series = [-1.0 / 39_916_800.0, 1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    let sign = ((turns * 0.5).floor() * 2.0 - turns) * 2.0 + 1.0;
    clamp(rest * horner(rest * rest, series), -1.0, 1.0) * sign
}

#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: Floats<S>) -> Floats<S> {
    // Going straight to zero keeps clear of subnormal numbers, which some processors are very slow with.
    let within = clamp(x, -125.0, 129.0);
    let whole = within.round_ties_even();
    let series = [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let (power, count) = (horner((within - whole) * LN_2, series), whole.to_int::<Ints<S>>());
    let [first, second] =
        each!(part in [count >> 1, count - (count >> 1)] => ((part + 127) << 23).bitcast::<Floats<S>>());
    x.simd_ge(-125.0).select(power * first * second, x.simd_lt(0.0).select(floats(x.simd, 0.0), x))
}

#[inline(always)]
pub(crate) fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    // x is 2 to the exponent, times a number from √½ to √2.
    let bits = x.bitcast::<Ints<S>>();
    let exponent = (bits - (SQRT_2 / 2.0).to_bits() as i32) >> 23;
    let near_one = (bits - (exponent << 23)).bitcast::<Floats<S>>();
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let series = each!(power in [9.0, 7.0, 5.0, 3.0, 1.0] => 2.0 * LOG2_E / power);
    let result = exponent.to_float::<Floats<S>>() + ratio * horner(ratio * ratio, series);
    let outside = x.simd_ge(0.0).select(floats(x.simd, f32::NEG_INFINITY), floats(x.simd, f32::NAN));
    x.simd_ge(f32::MIN_POSITIVE).select(result, outside)
}

#[inline(always)]
pub(crate) fn tanh<S: Simd>(x: Floats<S>) -> Floats<S> {
    let (one, fall) = (floats(x.simd, 1.0), exp2(x.abs() * (-2.0 * LOG2_E)));
    ((one - fall) / (one + fall)).copysign(x)
}

#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Floats<S>, x: Floats<S>) -> Floats<S> {
    let (zero, steep) = (floats(x.simd, 0.0), y.abs().simd_gt(x.abs()));
    let (small, large) = (steep.select(x.abs(), y.abs()), steep.select(y.abs(), x.abs()));
    // Beyond tan(π/8), the angle is measured from the diagonal.
    let far = small.simd_gt(large * (SQRT_2 - 1.0));
    let tangent = large.simd_eq(0.0).select(zero, far.select(small - large, small) / far.select(small + large, large));
    let series = each!(power in [-15.0, 13.0, -11.0, 9.0, -7.0, 5.0, -3.0, 1.0] => 1.0 / power);
    let angle = tangent * horner(tangent * tangent, series) + far.select(floats(x.simd, FRAC_PI_4), zero);
    let angle = steep.select(floats(x.simd, FRAC_PI_2) - angle, angle);
    x.simd_lt(0.0).select(floats(x.simd, PI) - angle, angle).copysign(y)
}
