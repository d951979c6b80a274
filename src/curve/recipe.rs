//! Every kind of curve by name, made from the same timed points: what files, commands and the viewer choose from.

use std::ops::RangeInclusive;

use super::spline::lengths;
use super::traits::within;
use super::{BSpline, Bezier, Curve, Ends, Nurbs, Spacing, Spline, Tcb, Vector, check_keys};
use crate::choice::{Choice, choice};
use crate::{Error, Result};

/// The highest degree that can be asked for by name. A value takes time that grows with its square.
pub(crate) const HIGHEST_DEGREE: usize = 100;

choice! {
    /// A kind of curve.
    Kind {
        CatmullRom = "catmull-rom",
        Step = "step",
        Linear = "linear",
        Hermite = "hermite",
        Natural = "natural",
        Clamped = "clamped",
        Centripetal = "centripetal",
        Chordal = "chordal",
        Cardinal = "cardinal",
        KochanekBartels = "kochanek-bartels",
        Bezier = "bezier",
        BSpline = "b-spline",
        UniformBSpline = "uniform-b-spline",
        Nurbs = "nurbs",
        Monotone = "monotone",
        Periodic = "periodic",
    }
}

impl Kind {
    /// The kinds that heed one of a recipe's options, by its name in files and flags.
    pub(crate) fn heeding(option: &str) -> &'static [Self] {
        match option {
            "tension" => &[Self::Cardinal, Self::KochanekBartels],
            "continuity" | "bias" => &[Self::KochanekBartels],
            "slopes" => &[Self::Hermite, Self::Clamped],
            "degree" => &[Self::BSpline, Self::UniformBSpline, Self::Nurbs],
            "knots" => &[Self::BSpline, Self::Nurbs],
            "weights" => &[Self::Nurbs],
            _ => Self::ALL,
        }
    }
}

pub(crate) type AnyCurve<V> = Box<dyn Curve<Value = V> + Send + Sync>;

/// A kind, with all that any kind needs besides the points. A kind passes over what is not its own.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Recipe<V> {
    pub kind: Kind,
    /// `kochanek-bartels` takes all three, and `cardinal` the tension.
    pub tcb: Tcb,
    /// `hermite` takes one for each point, and `clamped` the first and the last. With none, they are zero.
    pub slopes: Vec<V>,
    /// Of the B-splines and `nurbs`. With none, it is 3, or as much as the points allow.
    pub degree: Option<usize>,
    /// Of `b-spline` and `nurbs`. With none, they are even, and repeated at the ends.
    pub knots: Vec<f64>,
    /// Of `nurbs`. With none, they are 1.
    pub weights: Vec<f64>,
}

impl<V: Vector> Recipe<V> {
    /// The curve, from the first time to the last.
    ///
    /// One that passes through its points does so at their times. The others heed only the first time and the last.
    pub fn build(&self, times: &[f64], points: &[V]) -> Result<AnyCurve<V>> {
        self.build_spaced(times, points, &lengths(points))
    }

    /// The same with the distance from each point to the next given.
    pub fn build_spaced(&self, times: &[f64], points: &[V], lengths: &[f64]) -> Result<AnyCurve<V>> {
        check_keys(times, points)?;
        let (count, ends) = (points.len(), vec![times[0], times[times.len() - 1]]);
        let through = |spacing| {
            let curve = Spline::catmull_rom_spaced(points, lengths, spacing)?;
            Retimed::boxed(Spline::linear(times, curve.times())?, curve)
        };
        let end_slopes = [self.slopes.first(), self.slopes.last()].map(|slope| slope.copied().unwrap_or_default());
        Ok(Box::new(match self.kind {
            _ if count == 1 => Spline::step(times, points)?,
            Kind::Step => Spline::step(times, points)?,
            Kind::Linear => Spline::linear(times, points)?,
            Kind::Hermite => Spline::hermite(times, points, &or_all(&self.slopes, V::default(), count))?,
            Kind::Natural => Spline::natural(times, points)?,
            Kind::Monotone => Spline::monotone(times, points)?,
            Kind::Periodic => Spline::periodic(times, points)?,
            Kind::Clamped => Spline::clamped(times, points, end_slopes)?,
            Kind::CatmullRom => Spline::catmull_rom(times, points)?,
            Kind::Cardinal => Spline::cardinal(times, points, self.tcb.tension)?,
            Kind::KochanekBartels => Spline::kochanek_bartels(times, points, &vec![self.tcb; count])?,
            Kind::Centripetal => return through(Spacing::Centripetal),
            Kind::Chordal => return through(Spacing::Chordal),
            Kind::Bezier => {
                check_degree(count - 1)?;
                return Retimed::over(&ends, Bezier::new(points)?);
            }
            Kind::BSpline | Kind::UniformBSpline => return Retimed::over(&ends, self.b_spline(points)?),
            Kind::Nurbs => {
                return Retimed::over(&ends, Nurbs::new(&self.b_spline(points)?, &or_all(&self.weights, 1.0, count))?);
            }
        }))
    }

    fn b_spline(&self, points: &[V]) -> Result<BSpline<V>> {
        let by_knots = self.knots.len().checked_sub(points.len() + 1).filter(|_| self.kind != Kind::UniformBSpline);
        let degree = self.degree.or(by_knots).unwrap_or(3.min(points.len() - 1));
        check_degree(degree)?;
        match self.kind {
            Kind::UniformBSpline => BSpline::uniform(degree, points),
            _ if self.knots.is_empty() => BSpline::clamped(degree, points),
            _ => BSpline::new(degree, &self.knots[..], points),
        }
    }
}

fn check_degree(degree: usize) -> Result<()> {
    if degree <= HIGHEST_DEGREE {
        return Ok(());
    }
    let advice = "use a b-spline of low degree for many points";
    Err(Error::Invalid(format!("the degree is {degree}, but the limit is {HIGHEST_DEGREE}; {advice}")))
}

fn or_all<T: Copy>(given: &[T], default: T, count: usize) -> Vec<T> {
    if given.is_empty() { vec![default; count] } else { given.to_vec() }
}

/// A curve that goes on beyond its ends. A linear end keeps the slope that the curve has there.
pub(crate) fn extended<V: Vector>(curve: AnyCurve<V>, ends: Ends) -> AnyCurve<V> {
    let slopes = [*curve.domain().start(), *curve.domain().end()].map(|time| curve.derivative(time, 1));
    Box::new(Extended { curve, ends, slopes })
}

struct Extended<V> {
    curve: AnyCurve<V>,
    ends: Ends,
    slopes: [V; 2],
}

impl<V: Vector> Curve for Extended<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        self.curve.domain()
    }

    fn derivative(&self, time: f64, order: usize) -> V {
        self.ends.extend(&*self.curve, self.slopes, time, order)
    }
}

/// A curve whose own parameter is a piecewise linear function of time.
struct Retimed<C> {
    clock: Spline,
    curve: C,
}

impl<C: Curve + Send + Sync + 'static> Retimed<C> {
    fn boxed(clock: Spline, curve: C) -> Result<AnyCurve<C::Value>> {
        Ok(Box::new(Self { clock, curve }))
    }

    fn over(ends: &[f64], curve: C) -> Result<AnyCurve<C::Value>> {
        Self::boxed(Spline::linear(ends, &[*curve.domain().start(), *curve.domain().end()])?, curve)
    }
}

impl<C: Curve> Curve for Retimed<C> {
    type Value = C::Value;

    fn domain(&self) -> RangeInclusive<f64> {
        self.clock.domain()
    }

    fn derivative(&self, time: f64, order: usize) -> C::Value {
        let own = within(self.curve.domain(), self.clock.at(time), 0).unwrap_or_default();
        let rate = self.clock.derivative(time, 1);
        (0..order).fold(self.curve.derivative(own, order), |derivative, _| derivative * rate)
    }
}
