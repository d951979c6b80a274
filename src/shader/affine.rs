//! Affine forms: ranges that remember where their width came from.
//!
//! A ray marcher adds to t a distance that falls as t grows, so errors shrink; plain intervals double at each step. A form
//! is a centre plus multiples of unknowns from −1 to 1, and an unknown that two operands share cancels as it should.

use std::f64::consts::LN_2;

use super::exact;
use super::interval::{Interval, ULP, spanning};
use super::program::Real;

/// The most unknowns that a form keeps apart. The smallest are joined into one.
const TERMS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Form {
    /// What the plain rules give, cut down to what the form allows.
    pub range: Interval,
    centre: f64,
    count: usize,
    /// In rising order.
    unknowns: [u32; TERMS],
    factors: [f64; TERMS],
}

impl Form {
    /// A value that has nothing to do with any other. `unknown` must be greater than all before it.
    pub fn new(range: Interval, unknown: u32) -> Self {
        let count = usize::from(range.is_bounded() && !range.is_point());
        Self { range, centre: range.middle(), count, unknowns: [unknown; TERMS], factors: [range.width() / 2.0; TERMS] }
    }

    /// The result of an operation whose plain `range` and own `error` are known, by the mean value theorem.
    pub fn of(op: Real, operands: [&Self; 3], range: Interval, error: f64, unknown: u32) -> Self {
        let ranges = operands.map(|it| &it.range);
        let is_worthwhile = range.is_bounded() && !range.is_point();
        let Some(slopes) = is_worthwhile.then(|| slopes(op, ranges, &range, error)).flatten() else {
            return Self::new(range, unknown);
        };
        let (mut centre, mut rest) = (exact::real(op, ranges.map(Interval::middle)), error);
        let (mut terms, mut count) = ([(0, 0.0); 3 * TERMS], 0);
        for (operand, slope) in operands.into_iter().zip(slopes).filter(|(operand, _)| operand.count > 0) {
            centre += slope.middle() * (operand.centre - operand.range.middle());
            rest += slope.width() * operand.range.width() / 4.0;
            let mut place = 0;
            for (&unknown, &factor) in operand.unknowns.iter().zip(&operand.factors).take(operand.count) {
                while place < count && terms[place].0 < unknown {
                    place += 1;
                }
                if place == count || terms[place].0 != unknown {
                    terms.copy_within(place..count, place + 1);
                    (terms[place], count) = ((unknown, 0.0), count + 1);
                }
                terms[place].1 += slope.middle() * factor;
            }
        }
        let radius = rest + terms[..count].iter().map(|term| term.1.abs()).sum::<f64>();
        // This is also false for a slope that is not finite.
        if !(0.0..range.width()).contains(&radius) {
            return Self::new(range, unknown);
        }
        let mut form = Self { centre, count: 0, ..Self::new(range, unknown) };
        (form.range.low, form.range.high) = (range.low.max(centre - radius), range.high.min(centre + radius));
        if form.range.low > form.range.high {
            return Self::new(range, unknown);
        }
        while count >= TERMS {
            let smaller = |least: usize, i: usize| if terms[i].1.abs() < terms[least].1.abs() { i } else { least };
            let least = (1..count).fold(0, smaller);
            rest += terms[least].1.abs();
            terms.copy_within(least + 1..count, least);
            count -= 1;
        }
        for &(unknown, factor) in terms[..count].iter().chain(&[(unknown, rest)]) {
            if factor != 0.0 {
                (form.unknowns[form.count], form.factors[form.count]) = (unknown, factor);
                form.count += 1;
            }
        }
        form
    }
}

/// Bounds on the derivative by each operand; `None` if the operation may jump.
fn slopes(op: Real, [a, b, c]: [&Interval; 3], result: &Interval, error: f64) -> Option<[Interval; 3]> {
    let [zero, one] = [0.0, 1.0].map(Interval::point);
    let scaled = |it: &Interval, by: f64| it.times(&Interval::point(by));
    let between = |from: f64, to: f64| spanning([from, to, from, to]);
    let alone = |slope| [slope, zero, zero];
    Some(match op {
        Real::Add => [one, one, zero],
        Real::Subtract => [one, scaled(&one, -1.0), zero],
        Real::Multiply => [*b, *a, zero],
        Real::Square => alone(scaled(a, 2.0)),
        Real::Divide => [one.over(b), scaled(&a.over(b).over(b), -1.0), zero],
        Real::Negate => alone(scaled(&one, -1.0)),
        Real::Abs => alone(between(a.low.signum(), a.high.signum())),
        Real::Min | Real::Max => {
            let (first, second) = if op == Real::Min { (a, b) } else { (b, a) };
            let share = between((first.high <= second.low).into(), (first.low < second.high).into());
            [share, between(1.0 - share.low, 1.0 - share.high), zero]
        }
        // Its result is cut off at 0 and 1, where the floor was chosen for it.
        Real::Fract if b.is_point() && a.low >= b.low && a.high <= b.low + 1.0 => alone(one),
        Real::Sqrt => alone(between(0.5 / a.low.sqrt(), 0.5 / a.high.sqrt())),
        Real::InverseSqrt => alone(scaled(&result.over(a), -0.5)),
        Real::Exp => alone(*result),
        Real::Exp2 => alone(scaled(result, LN_2)),
        Real::Log => alone(one.over(a)),
        Real::Log2 => alone(scaled(&one.over(a), 1.0 / LN_2)),
        Real::Pow if a.low > 0.0 => {
            [result.times(b).over(a), result.times(&between(libm::log(a.low), libm::log(a.high))), zero]
        }
        Real::Sin | Real::Cos => {
            let slope = if op == Real::Sin { libm::cos(a.middle()) } else { -libm::sin(a.middle()) };
            alone(between(slope - a.width() / 2.0, slope + a.width() / 2.0))
        }
        Real::Tanh => alone(between(1.0 - result.size().powi(2).min(1.0), 1.0 - result.least_size().powi(2))),
        Real::Atan2 if result.width() < 1.0 => {
            let squared = between(a.least_size().powi(2) + b.least_size().powi(2), a.size().powi(2) + b.size().powi(2));
            [b.over(&squared), scaled(&a.over(&squared), -1.0), zero]
        }
        // Without an error of its own, a mix that is not exact has been widened to zero instead.
        Real::Mix if error > result.size() * ULP || c.is(0.0) || c.is(1.0) => {
            [between(1.0 - c.low, 1.0 - c.high), *c, between(b.low - a.high, b.high - a.low)]
        }
        Real::Hermite => alone(scaled(&a.times(&between(1.0 - a.low, 1.0 - a.high)), 6.0)),
        Real::Loosen | Real::Ordered => alone(one),
        _ => return None,
    })
}
