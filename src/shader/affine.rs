//! Affine forms: ranges that remember where their width came from.
//!
//! A ray marcher adds to t a distance that falls as t grows, so errors shrink; plain intervals double at each step. A form
//! is a centre plus multiples of unknowns from −1 to 1, and an unknown that two operands share cancels as it should.

use std::f64::consts::LN_2;

use super::exact;
use super::interval::{Interval, ULP, spanning};
use super::program::Real;

/// The most unknowns that a form keeps apart. The smallest are joined into one.
const TERMS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Form {
    /// What the plain rules give, cut down to what the form allows.
    pub range: Interval,
    centre: f64,
    /// An unknown keeps the place that it was first given, so two forms are summed place by place.
    unknowns: [u32; TERMS],
    factors: [f32; TERMS],
}

/// Hands out unknowns, each in a place that has not been of much use lately.
#[derive(Default)]
pub(super) struct Unknowns {
    count: u32,
    /// For each place, its largest share of a form's width, fading with each form.
    shares: [f32; TERMS],
}

impl Unknowns {
    /// Gives a form, whose radius is then as given, a new term of some size. It takes in the one that had its place.
    #[inline(always)]
    fn add(&mut self, form: &mut Form, size: f64, radius: f64) {
        /// A share is halved in about twenty forms.
        const FADING: f32 = 0.965;
        let (scale, mut keys) = ((1.0 / radius).min(1e30) as f32, [0; TERMS]);
        for (place, key) in keys.iter_mut().enumerate() {
            let (faded, share) = (self.shares[place] * FADING + 1e-9, form.factors[place].abs() * scale);
            self.shares[place] = if share > faded { share } else { faded };
            // The bits of positive floats are in their order, and the lowest can say whose they are.
            *key = (self.shares[place].to_bits() & !(TERMS as u32 - 1) | place as u32) as i32;
        }
        let place = keys.into_iter().fold(i32::MAX, i32::min) as usize % TERMS;
        let size = (size + f64::from(form.factors[place].abs())) * (1.0 + ULP) + f64::from(f32::MIN_POSITIVE);
        self.count += 1;
        (form.unknowns[place], form.factors[place], self.shares[place]) =
            (self.count, size as f32, size as f32 * scale);
    }
}

impl Form {
    /// A value that has nothing to do with any other.
    pub fn new(range: Interval, unknowns: &mut Unknowns) -> Self {
        let mut form = Self { range, centre: range.middle(), unknowns: [0; TERMS], factors: [0.0; TERMS] };
        if range.is_bounded() && !range.is_point() {
            unknowns.add(&mut form, range.width() / 2.0, range.width() / 2.0);
        }
        form
    }

    /// The result of an operation whose plain `range` and own `error` are known, by the mean value theorem.
    #[inline(always)]
    pub fn of(op: Real, operands: [&Self; 3], range: Interval, error: f64, unknowns: &mut Unknowns) -> Self {
        let ranges = operands.map(|it| &it.range);
        let is_worthwhile = range.is_bounded() && !range.is_point();
        let Some(slopes) = is_worthwhile.then(|| slopes(op, ranges, &range, error)).flatten() else {
            return Self::new(range, unknowns);
        };
        let centre = exact::real(op, ranges.map(Interval::middle));
        let (mut form, mut rest) = (Self { range, centre, unknowns: [0; TERMS], factors: [0.0; TERMS] }, error);
        for (operand, slope) in
            operands.into_iter().zip(slopes).filter(|(it, slope)| !it.range.is_point() && !slope.is(0.0))
        {
            form.centre += slope.middle() * (operand.centre - operand.range.middle());
            let (scale, mut lost) = (slope.middle() as f32, [0.0; TERMS]);
            for (place, lost) in lost.iter_mut().enumerate() {
                // Of two unknowns in one place, the smaller is given up. The factors are themselves rounded.
                let (old, new) = (form.factors[place], operand.factors[place] * scale);
                let (is_same, is_larger) = (form.unknowns[place] == operand.unknowns[place], new.abs() > old.abs());
                let (kept, other) = if is_larger { (new, old) } else { (old, new) };
                *lost = if is_same { 0.0 } else { other.abs() } + kept.abs() * (4.0 * f32::EPSILON);
                form.factors[place] = if is_same { old + new } else { kept };
                form.unknowns[place] = if is_larger { operand.unknowns[place] } else { form.unknowns[place] };
            }
            rest += slope.width() * operand.range.width() / 4.0 + total(lost);
        }
        let radius = rest + total(form.factors.map(f32::abs));
        (form.range.low, form.range.high) = (range.low.max(form.centre - radius), range.high.min(form.centre + radius));
        // The first is also false for a slope that is not finite.
        if !(radius < range.width() && form.range.low <= form.range.high) {
            return Self::new(range, unknowns);
        }
        unknowns.add(&mut form, rest, radius);
        form
    }
}

/// At least the sum.
#[inline(always)]
fn total(sizes: [f32; TERMS]) -> f64 {
    let quarters: [f32; 4] = std::array::from_fn(|first| sizes[first..].iter().step_by(4).sum());
    f64::from((quarters[0] + quarters[2]) + (quarters[1] + quarters[3])) * (1.0 + 4.0 * ULP)
}

/// Bounds on the derivative by each operand; `None` if the operation may jump.
#[inline(always)]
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
