//! What each operation means, in `f64`. An integer or a truth value is a whole `f64`.

use super::program::{Comparison, Kind, Op, Real, Whole};

/// The result of an operation that depends on its operands alone.
pub(crate) fn apply(op: Op, [a, b, c]: [f64; 3]) -> f64 {
    match op {
        Op::Real(op) => real(op, [a, b, c]),
        Op::Whole(op, kind) => kind.value(whole(op, kind, kind.bits(a), kind.bits(b))),
        Op::Compare(Comparison::Less, _) => (a < b).into(),
        Op::Compare(Comparison::LessEqual, _) => (a <= b).into(),
        Op::Compare(Comparison::Equal, _) => (a == b).into(),
        Op::And => (a != 0.0 && b != 0.0).into(),
        Op::Or => (a != 0.0 || b != 0.0).into(),
        Op::Not => (a == 0.0).into(),
        Op::ToWhole(Kind::Signed) => (a as i32).into(),
        Op::ToWhole(_) => (a as u32).into(),
        Op::Bitcast(from, to) => to.value(from.bits(a)),
        _ => a,
    }
}

pub(super) fn real(op: Real, [a, b, c]: [f64; 3]) -> f64 {
    match op {
        Real::Add => a + b,
        Real::Subtract | Real::Fract => a - b,
        Real::Multiply => a * b,
        Real::Square => a * a,
        Real::Divide => a / b,
        Real::Negate => -a,
        Real::Abs => a.abs(),
        Real::Min => a.min(b),
        Real::Max => a.max(b),
        Real::Floor => a.floor(),
        Real::Ceil => a.ceil(),
        Real::Trunc => a.trunc(),
        Real::Round => a.round_ties_even(),
        Real::Sqrt => a.sqrt(),
        Real::InverseSqrt => 1.0 / a.sqrt(),
        Real::Exp => libm::exp(a),
        Real::Exp2 => libm::exp2(a),
        Real::Log => libm::log(a),
        Real::Log2 => libm::log2(a),
        Real::Pow => libm::exp2(b * libm::log2(a)),
        Real::Sin => libm::sin(a),
        Real::Cos => libm::cos(a),
        Real::Tanh => libm::tanh(a),
        Real::Atan2 => libm::atan2(a, b),
        Real::Mix => a * (1.0 - c) + b * c,
        Real::Hermite => a * a * (3.0 - 2.0 * a),
        Real::Half => half(a),
        Real::Loosen | Real::Ordered => a,
    }
}

/// The nearest 16-bit float: it has 11 bits, and none below 2⁻²⁴.
pub(crate) fn half(value: f64) -> f64 {
    let step = libm::ldexp(1.0, (libm::frexp(value).1 - 11).max(-24));
    (value / step).round_ties_even() * step
}

/// An operation on the bits of two integers. As WGSL has it, dividing by zero gives the dividend.
#[inline(always)]
pub(crate) fn whole(op: Whole, kind: Kind, a: u32, b: u32) -> u32 {
    let [x, y] = [a, b].map(|bits| if kind == Kind::Signed { i64::from(bits as i32) } else { bits.into() });
    match op {
        Whole::Add => a.wrapping_add(b),
        Whole::Subtract => a.wrapping_sub(b),
        Whole::Multiply => a.wrapping_mul(b),
        Whole::Divide => x.checked_div(y).unwrap_or(x) as u32,
        Whole::Remainder => x.checked_rem(y).unwrap_or(0) as u32,
        Whole::Min => x.min(y) as u32,
        Whole::Max => x.max(y) as u32,
        Whole::And => a & b,
        Whole::Or => a | b,
        Whole::Xor => a ^ b,
        Whole::ShiftLeft => a << (b % 32),
        Whole::ShiftRight => (x >> (b % 32)) as u32,
        Whole::CountOnes => a.count_ones(),
        Whole::LeadingZeros => a.leading_zeros(),
        Whole::ReverseBits => a.reverse_bits(),
        Whole::Index => a.min(b),
    }
}
