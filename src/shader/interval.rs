//! Each operation on intervals that hold whatever a device may compute, by WGSL's table of accuracies.
//!
//! `docs/shaders.md` has the table, and what is assumed where the specification is silent.

use std::f64::consts::{LN_2, PI};
use std::hint::select_unpredictable;

use super::exact;
use super::hazard::{Blame, Hazard};
use super::program::{Comparison, Kind, Op, Real, Whole};

/// The most that a unit in the last place (ULP) of an `f32` is, relative to it. "Correctly rounded" may go either way.
pub(super) const ULP: f64 = f32::EPSILON as f64;
/// Below this, a device may flush to zero.
const LEAST_NORMAL: f64 = f32::MIN_POSITIVE as f64;
/// The absolute error of `sin` and `cos` within ±π.
const SINE_ERROR: f64 = 1.0 / 2048.0;
/// The same on a device that the probe has found accurate. NVIDIA publishes about 2⁻²¹, and Mesa's polynomials reach 2⁻²².
const ACCURATE_SINE_ERROR: f64 = 1.0 / 262_144.0;
/// Beyond ±π the angle is taken to be reduced in `f32`, with a rounded constant and a rounded product.
const REDUCTION_ERROR: f64 = 2.0 * ULP;
/// The absolute error of `log` and `log2` from 0.5 to 2.
const LOG_ERROR: f64 = 4.0 * ULP;
/// An input's width counts as magnified by the operation that takes it past this: one byte.
const VISIBLE: f64 = 1.0 / 256.0;

/// The values that one scalar may have. An undefined one has no bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    /// If it is a sum, that of the sizes of its terms, which a device may add in any order; else 0.
    terms: f32,
    pub blame: Blame,
}

impl Interval {
    /// No value at all.
    pub(super) const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub(crate) const ANYTHING: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low, high, terms: 0.0, blame: Blame { site: 0, hazard: Hazard::None } }
    }

    pub(crate) const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub(crate) fn blaming(self, blame: Blame) -> Self {
        Self { blame, ..self }
    }

    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn middle(&self) -> f64 {
        (self.low + self.high) / 2.0
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.high.is_finite()
    }

    pub(super) fn is(&self, value: f64) -> bool {
        self.low == value && self.high == value
    }

    pub(super) fn is_point(&self) -> bool {
        self.low == self.high
    }

    /// The largest absolute value.
    pub(super) fn size(&self) -> f64 {
        greater(-self.low, self.high)
    }

    /// The least absolute value.
    pub(super) fn least_size(&self) -> f64 {
        greater(greater(self.low, -self.high), 0.0)
    }

    /// Both. If they lie far apart, the width is blamed on what `decides` between them.
    pub(crate) fn hull(self, other: Self, decides: Blame) -> Self {
        if self.low > self.high || other.low > other.high {
            return if self.low > self.high { other } else { self };
        }
        let wider = if self.width() >= other.width() { self } else { other };
        let both = Self { low: lesser(self.low, other.low), high: greater(self.high, other.high), ..wider };
        let blame = if both.width() > 2.0 * wider.width() { decides } else { wider.blame };
        Self { blame, terms: self.terms.max(other.terms), ..both }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        spanning([self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high])
    }

    /// For a divisor that does not hold zero.
    pub(super) fn over(&self, other: &Self) -> Self {
        spanning([self.low / other.low, self.low / other.high, self.high / other.low, self.high / other.high])
    }

    fn rising(&self, function: impl Fn(f64) -> f64) -> Self {
        let low = function(self.low);
        Self::new(low, if self.is_point() { low } else { function(self.high) })
    }
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn spanning([a, b, c, d]: [f64; 4]) -> Interval {
    Interval::new(lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)))
}

/// How far a device's result may lie from the true one.
#[derive(Clone, Copy)]
enum Accuracy {
    Exact,
    /// Correctly rounded, so a result that an `f32` holds is exact.
    Rounded,
    /// So many ULP, and an absolute error.
    Within(f64, f64),
}

impl Accuracy {
    #[inline(always)]
    fn at(self, value: f64) -> f64 {
        match self {
            Self::Exact => 0.0,
            // An `f64` has 29 bits more.
            Self::Rounded => select_unpredictable(value.to_bits() << 35 == 0, 0.0, value.abs() * ULP),
            Self::Within(ulps, absolute) => value.abs() * ulps * ULP + absolute,
        }
    }
}

/// Whether a device's own errors count, or only the width of the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errors {
    Counted,
    /// The same, with [`ACCURATE_SINE_ERROR`].
    AccurateSines,
    Ignored,
}

/// The same as [`apply`], for the operations that most steps are. Each has a copy of the rules with nothing to look up.
#[inline(always)]
pub(super) fn apply_common(op: Op, site: u16, operands: [&Interval; 3], errors: Errors) -> Option<(Interval, f64)> {
    let [a, b, _] = operands;
    Some(match op {
        Op::Real(Real::Add) => rules(Op::Real(Real::Add), site, [a, b, b], errors),
        Op::Real(Real::Subtract) => rules(Op::Real(Real::Subtract), site, [a, b, b], errors),
        Op::Real(Real::Multiply) => rules(Op::Real(Real::Multiply), site, [a, b, b], errors),
        Op::Real(Real::Square) => rules(Op::Real(Real::Square), site, [a, a, a], errors),
        Op::Real(Real::Divide) => rules(Op::Real(Real::Divide), site, [a, b, b], errors),
        Op::Real(Real::Min) => rules(Op::Real(Real::Min), site, [a, b, b], errors),
        Op::Real(Real::Max) => rules(Op::Real(Real::Max), site, [a, b, b], errors),
        Op::Whole(op, kind) if op != Whole::Index && a.is_point() && b.is_point() => (of_points(op, kind, a, b), 0.0),
        _ => return None,
    })
}

/// An operation's result, and the most that its own error adds anywhere within that.
#[inline(never)]
pub(super) fn apply(op: Op, site: u16, operands: [&Interval; 3], errors: Errors) -> (Interval, f64) {
    rules(op, site, operands, errors)
}

#[inline(always)]
fn rules(op: Op, site: u16, operands: [&Interval; 3], errors: Errors) -> (Interval, f64) {
    let [a, b, c] = operands;
    let maybe = |from: &Interval| Interval::new(0.0, 1.0).blaming(from.blame);
    match op {
        Op::And | Op::Or => {
            let settles = f64::from(op == Op::Or);
            let result = match (a.is(1.0 - settles), b.is(1.0 - settles)) {
                _ if a.is(settles) || b.is(settles) => Interval::point(settles),
                (true, true) => *a,
                (_, true) => maybe(a),
                _ => maybe(b),
            };
            return (result, 0.0);
        }
        Op::Not => return (if a.is_point() { Interval::point(1.0 - a.low) } else { maybe(a) }, 0.0),
        _ => {}
    }
    if !(a.high + b.high + c.high).is_finite() {
        let rank = |it: &Interval| u8::from(!it.is_bounded()) * (1 + u8::from(it.blame.hazard.is_undefined()));
        let worst = if rank(a) >= rank(b) { a } else { b };
        let worst = if rank(worst) >= rank(c) { worst } else { c };
        return (if matches!(op, Op::Compare(..)) { maybe(worst) } else { *worst }, 0.0);
    }
    let wider = select_unpredictable(a.width() >= b.width(), a, b);
    // An operand that is far from exact was spoilt before it came to a jump.
    let jump = |reach: f64| if wider.width() < reach { Blame { site, hazard: Hazard::Jump } } else { wider.blame };
    let outcome = match op {
        Op::Real(op @ (Real::Floor | Real::Ceil | Real::Trunc | Real::Round)) => {
            return (a.rising(|it| exact::real(op, [it, 0.0, 0.0])).blaming(jump(SPOILT)), 0.0);
        }
        Op::Real(op) => real(op, site, operands, errors),
        Op::Whole(op, kind) => whole(op, kind, a, b).map(|it| (it.blaming(wider.blame), Accuracy::Exact)),
        Op::Compare(comparison, kind) => {
            let (always, ever) = match comparison {
                Comparison::Less => (a.high < b.low, a.low < b.high),
                Comparison::LessEqual => (a.high <= b.low, a.low <= b.high),
                Comparison::Equal => (a.is_point() && b.is(a.low), a.low <= b.high && b.low <= a.high),
            };
            let blame = jump(if kind == Kind::Float { SPOILT * greater(wider.size(), 1.0) } else { 0.0 });
            return (Interval::new(always.into(), ever.into()).blaming(blame), 0.0);
        }
        Op::ToWhole(_) => return (a.rising(|it| exact::apply(op, [it, 0.0, 0.0])).blaming(jump(SPOILT)), 0.0),
        Op::Bitcast(from, to) => bitcast(from, to, a, site).map(|it| (it, Accuracy::Exact)),
        _ => Ok((*a, Accuracy::Rounded)),
    };
    let undefined = |hazard| (Interval::ANYTHING.blaming(Blame { site, hazard }), 0.0);
    let (mut result, accuracy) = match outcome {
        Ok(outcome) => outcome,
        Err(hazard) => return undefined(hazard),
    };
    let (passed_on, mut error) = (result.width(), 0.0);
    if errors != Errors::Ignored && !matches!(accuracy, Accuracy::Exact) {
        let (below, above) = (accuracy.at(result.low), accuracy.at(result.high));
        (result.low, result.high) = (result.low - below, result.high + above);
        error = if result.is_point() { 0.0 } else { greater(greater(below, above), result.size() * ULP) };
        if result.least_size() < LEAST_NORMAL && !result.is(0.0) {
            (result.low, result.high) = (lesser(result.low, 0.0), greater(result.high, 0.0));
        }
    }
    // This is also false for what is not a number.
    if !(result.low >= f32::MIN.into() && result.high <= f32::MAX.into()) {
        return undefined(Hazard::Overflow);
    }
    let crosses = (wider.width() <= VISIBLE) & (c.width() <= VISIBLE) & (result.width() > VISIBLE);
    let is_own = (result.width() > 2.0 * passed_on) | (result.blame.hazard == Hazard::None) & crosses;
    result.blame = select_unpredictable(is_own, Blame { site, hazard: Hazard::Error }, result.blame);
    (result, error)
}

/// From this width on, it is not one last bit that decides at a jump.
const SPOILT: f64 = 1.0 / 16.0;

/// The true results, with the blame of the operand that widens them most.
#[inline(always)]
fn real(op: Real, site: u16, [a, b, c]: [&Interval; 3], errors: Errors) -> Result<(Interval, Accuracy), Hazard> {
    let blame_by = |of_a: f64, of_b: f64| select_unpredictable(of_a >= of_b, a.blame, b.blame);
    let wider = blame_by(a.width(), b.width());
    let by_share = || blame_by(a.width() * b.size(), b.width() * a.size());
    let rising = |accuracy| (a.rising(|it| exact::real(op, [it, 0.0, 0.0])).blaming(a.blame), accuracy);
    Ok(match op {
        Real::Add => sum(a, b, Interval::new(a.low + b.low, a.high + b.high).blaming(wider)),
        Real::Subtract => sum(a, b, Interval::new(a.low - b.high, a.high - b.low).blaming(wider)),
        Real::Multiply => (a.times(b).blaming(by_share()), Accuracy::Rounded),
        Real::Square => (Interval::new(a.least_size().powi(2), a.size().powi(2)).blaming(a.blame), Accuracy::Rounded),
        Real::Divide if b.least_size() < LEAST_NORMAL => return Err(Hazard::Domain),
        Real::Divide if b.size() > 1.0 / LEAST_NORMAL => return Err(Hazard::Overflow),
        Real::Divide => {
            let is_power_of_two = b.is_point() && b.low.to_bits() << 12 == 0;
            (
                a.over(b).blaming(by_share()),
                if is_power_of_two { Accuracy::Rounded } else { Accuracy::Within(2.5, 0.0) },
            )
        }
        Real::Negate => (Interval { low: -a.high, high: -a.low, ..*a }, Accuracy::Exact),
        Real::Abs => (Interval::new(a.least_size(), a.size()).blaming(a.blame), Accuracy::Exact),
        Real::Min | Real::Max => {
            let pick = if op == Real::Min { lesser } else { greater };
            let result = Interval::new(pick(a.low, b.low), pick(a.high, b.high));
            let is = |it: &Interval| (it.low, it.high) == (result.low, result.high);
            (result.blaming([a, b].into_iter().find(|it| is(it)).map_or(wider, |it| it.blame)), Accuracy::Exact)
        }
        Real::Fract => {
            let result = Interval::new((a.low - b.high).clamp(0.0, 1.0), (a.high - b.low).clamp(0.0, 1.0));
            // A device may stop just short of 1, which a rounded difference can reach.
            let accuracy = if a.low < 0.0 { Accuracy::Rounded } else { Accuracy::Exact };
            (result.blaming(if b.is_point() { a.blame } else { b.blame }), accuracy)
        }
        Real::Sqrt if a.low < 0.0 => return Err(Hazard::Domain),
        Real::Sqrt => rising(Accuracy::Within(2.0 + 2.5, 0.0)),
        Real::InverseSqrt | Real::Log | Real::Log2 if a.low < LEAST_NORMAL => return Err(Hazard::Domain),
        Real::InverseSqrt => {
            (Interval::new(1.0 / a.high.sqrt(), 1.0 / a.low.sqrt()).blaming(a.blame), Accuracy::Within(2.0, 0.0))
        }
        // What lies below −128 is flushed, however far.
        Real::Exp | Real::Exp2 => rising(Accuracy::Within(3.0 + 2.0 * lesser(a.size(), 128.0), 0.0)),
        Real::Log | Real::Log2 if a.high < 0.5 || a.low > 2.0 => rising(Accuracy::Within(3.0, 0.0)),
        Real::Log | Real::Log2 if a.low >= 0.5 && a.high <= 2.0 => rising(Accuracy::Within(0.0, LOG_ERROR)),
        Real::Log | Real::Log2 => rising(Accuracy::Within(3.0, LOG_ERROR)),
        Real::Pow if a.low < 0.0 || a.low < LEAST_NORMAL && b.low <= 0.0 => return Err(Hazard::Domain),
        Real::Pow => {
            let exponent = a.rising(libm::log2).times(b);
            let reach = lesser(exponent.size(), 128.0);
            let ulps = LN_2 * (b.size() * LOG_ERROR / ULP + (3.0 + 1.0) * reach) + 3.0 + 2.0 * reach;
            (exponent.rising(libm::exp2).blaming(by_share()), Accuracy::Within(ulps, 0.0))
        }
        Real::Sin | Real::Cos => {
            let ((sine, cosine), radius) = (libm::sincos(a.middle()), a.width() / 2.0);
            let (value, slope) = if op == Real::Sin { (sine, cosine) } else { (cosine, sine) };
            let reduction = if a.size() > PI { a.size() * REDUCTION_ERROR } else { 0.0 };
            let reach = slope.abs() * radius + radius * radius / 2.0;
            let result = Interval::new(greater(value - reach, -1.0), lesser(value + reach, 1.0));
            // The last bits of a large angle matter because it is an angle.
            let is_large = a.size() > PI && a.width() < a.size() * VISIBLE && a.width() > SINE_ERROR;
            let blame = if is_large { Blame { site, hazard: Hazard::Error } } else { a.blame };
            let error = if errors == Errors::AccurateSines { ACCURATE_SINE_ERROR } else { SINE_ERROR };
            (result.blaming(blame), Accuracy::Within(0.0, error + lesser(reduction, 2.0)))
        }
        Real::Tanh if a.size() > 88.0 => return Err(Hazard::Overflow),
        // Each of sinh and cosh is off by the error of `exp` and a rounding, relative to cosh.
        Real::Tanh => rising(Accuracy::Within(0.0, greater(1e-5, (2.0 * (4.0 + 2.0 * a.size()) + 2.5) * ULP))),
        Real::Atan2 if a.least_size() + b.least_size() < LEAST_NORMAL => return Err(Hazard::Domain),
        Real::Atan2 => (angles(a, b, wider, site), Accuracy::Within(4096.0, 0.0)),
        Real::Mix => mix([a, b, c], wider),
        Real::Hermite if a.is(0.0) || a.is(1.0) => (*a, Accuracy::Exact),
        Real::Hermite => rising(Accuracy::Within(4.0, 0.0)),
        Real::Half if a.is(0.0) => (*a, Accuracy::Exact),
        Real::Half if a.size() > 65_504.0 => return Err(Hazard::Overflow),
        Real::Half if a.is_point() && exact::half(a.low) == a.low && a.size() >= LEAST_HALF => (*a, Accuracy::Exact),
        Real::Half => (*a, Accuracy::Within(8192.0, if a.least_size() < LEAST_HALF { LEAST_HALF } else { 0.0 })),
        Real::Loosen => (*a, Accuracy::Within(0.0, b.high)),
        Real::Ordered if b.high > c.low => return Err(Hazard::Order),
        Real::Ordered | Real::Floor | Real::Ceil | Real::Trunc | Real::Round => (*a, Accuracy::Exact),
    })
}

/// The least 16-bit float that is never flushed.
const LEAST_HALF: f64 = 1.0 / 16_384.0;

/// A sum of more than two terms may be taken in any order, so a partial sum may be as large as all of them together.
#[inline(always)]
fn sum(a: &Interval, b: &Interval, result: Interval) -> (Interval, Accuracy) {
    let terms = greater(a.size(), a.terms.into()) + greater(b.size(), b.terms.into());
    let result = Interval { terms: terms as f32, ..result };
    if a.terms == 0.0 && b.terms == 0.0 {
        return (result, Accuracy::Rounded);
    }
    // Every order is exact for multiples of the last place of the largest partial sum.
    let last_place = f64::from_bits(terms.to_bits() & f64::INFINITY.to_bits()) * ULP;
    let is_exact = |it: &Interval| it.is_point() && (it.low / last_place) as i64 as f64 * last_place == it.low;
    if a.is(0.0) || b.is(0.0) || is_exact(a) && is_exact(b) {
        (result, Accuracy::Rounded)
    } else if terms <= result.size() * (1.0 + ULP) {
        // Terms of one sign never sum to the other.
        (result, Accuracy::Within(1.0, 0.0))
    } else {
        (result, Accuracy::Within(0.0, terms * ULP))
    }
}

/// atan2 over a box that does not hold the origin.
fn angles(y: &Interval, x: &Interval, blame: Blame, site: u16) -> Interval {
    let (distance, reach) = (libm::hypot(x.middle(), y.middle()), libm::hypot(x.width(), y.width()) / 2.0);
    if distance <= 2.0 * reach {
        return Interval::new(-PI, PI).blaming(blame);
    } else if x.low < 0.0 && y.least_size() == 0.0 && !(y.is(0.0) && y.low.is_sign_positive()) {
        // A device may drop the sign of −0, but is not taken to give one to 0.
        return Interval::new(-PI, PI).blaming(Blame { site, hazard: Hazard::Jump });
    }
    // The tangent of the angle from the middle is a cross product over a dot product.
    let turn = (x.middle().abs() * y.width() + y.middle().abs() * x.width()) / (2.0 * distance * (distance - reach));
    let middle = libm::atan2(y.middle(), x.middle());
    Interval::new(middle - turn, middle + turn).blaming(blame)
}

/// Devices compute x(1 − t) + yt, or x + (y − x)t. Either takes three roundings, and keeps the sign that x and y share.
#[inline(always)]
fn mix([x, y, t]: [&Interval; 3], wider: Blame) -> (Interval, Accuracy) {
    let at = |t: f64| {
        let (from, to) = (x.times(&Interval::point(1.0 - t)), y.times(&Interval::point(t)));
        Interval::new(from.low + to.low, from.high + to.high)
    };
    let (first, last) = (at(t.low), at(t.high));
    let result = spanning([first.low, first.high, last.low, last.high]);
    let result = result.blaming(if result.width() > 2.0 * first.width() { t.blame } else { wider });
    let gap = y.low - x.low;
    if t.is(0.0) || t.is(1.0) && (y.is(0.0) || x.is_point() && y.is_point() && f64::from(gap as f32) == gap) {
        return (result, Accuracy::Exact);
    }
    let error = 3.0 * ULP * (x.size() * greater(t.size(), 1.0) + y.size() * t.size());
    let is_positive = x.low >= 0.0 && y.low >= 0.0 && t.low >= 0.0 && t.high <= 1.0;
    if is_positive && result.low < error {
        return (Interval { low: 0.0, high: result.high + error, ..result }, Accuracy::Rounded);
    }
    (result, Accuracy::Within(0.0, error))
}

#[inline(always)]
fn of_points(op: Whole, kind: Kind, a: &Interval, b: &Interval) -> Interval {
    Interval::point(kind.value(exact::whole(op, kind, a.low as i64 as u32, b.low as i64 as u32)))
}

fn whole(op: Whole, kind: Kind, a: &Interval, b: &Interval) -> Result<Interval, Hazard> {
    if op == Whole::Index {
        return if a.low < 0.0 || a.high > b.low { Err(Hazard::Domain) } else { Ok(*a) };
    } else if a.is_point() && b.is_point() {
        return Ok(of_points(op, kind, a, b));
    }
    let ([least, greatest], positive) = (kind.limits(), a.low >= 0.0 && b.low > 0.0);
    let period = |value: f64| (value / (b.low + 1.0)).floor();
    let result = match op {
        Whole::Add => Interval::new(a.low + b.low, a.high + b.high),
        Whole::Subtract => Interval::new(a.low - b.high, a.high - b.low),
        Whole::Multiply => a.times(b),
        Whole::Divide if b.least_size() > 0.0 => a.over(b).rising(f64::trunc),
        Whole::Remainder if b.low > 0.0 => Interval::new(if positive { 0.0 } else { 1.0 - b.high }, b.high - 1.0),
        Whole::Min => Interval::new(lesser(a.low, b.low), lesser(a.high, b.high)),
        Whole::Max => Interval::new(greater(a.low, b.low), greater(a.high, b.high)),
        // A mask of the lowest bits takes the same multiple off all numbers that agree in the others.
        Whole::And
            if b.is_point()
                && b.low >= 0.0
                && (b.low as u64 + 1).is_power_of_two()
                && period(a.low) == period(a.high) =>
        {
            a.rising(|it| it - period(it) * (b.low + 1.0))
        }
        Whole::And if b.low >= 0.0 => Interval::new(0.0, b.high),
        Whole::And if a.low >= 0.0 => Interval::new(0.0, a.high),
        Whole::Or | Whole::Xor if a.low >= 0.0 && b.low >= 0.0 => {
            let low = if op == Whole::Or { greater(a.low, b.low) } else { 0.0 };
            Interval::new(low, a.high + b.high)
        }
        Whole::ShiftRight if b.is_point() => a.rising(|it| exact::apply(Op::Whole(op, kind), [it, b.low, 0.0])),
        Whole::ShiftLeft if b.is_point() => a.rising(|it| it * f64::from(1_u32 << (b.low as u32 % 32))),
        Whole::CountOnes | Whole::LeadingZeros => Interval::new(0.0, 32.0),
        _ => Interval::new(least, greatest),
    };
    Ok(if least <= result.low && result.high <= greatest { result } else { Interval::new(least, greatest) })
}

/// The bits of numbers of one sign are in order.
fn bitcast(from: Kind, to: Kind, a: &Interval, site: u16) -> Result<Interval, Hazard> {
    let ends = [a.low, a.high].map(|end| from.bits(end));
    let [first, last] = ends.map(|bits| to.value(bits));
    let is_ordered = (ends[0] ^ ends[1]) >> 31 == 0;
    let is_last_bit = from == Kind::Float && a.width() < SPOILT * a.size();
    let blame = if is_last_bit { Blame { site, hazard: Hazard::Error } } else { a.blame };
    match to {
        Kind::Float if !is_ordered && !a.is_point() => Ok(Interval::new(to.limits()[0], to.limits()[1]).blaming(blame)),
        Kind::Float if !(first + last).is_finite() => Err(Hazard::Domain),
        _ if is_ordered => Ok(spanning([first, last, first, last]).blaming(blame)),
        _ => Ok(Interval::new(to.limits()[0], to.limits()[1]).blaming(blame)),
    }
}
