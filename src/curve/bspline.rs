//! B-splines, by the recurrence of Cox and de Boor.
//!
//! Rational ones hold conics exactly, and stay what they are in perspective.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::RangeInclusive;

use glam::{DMat4, DVec3};

use super::traits::within;
use super::{Curve, Vector, check_count, check_points};
use crate::{Error, Result};

/// Polynomials of one degree that join at knots, each shaped by degree + 1 control points.
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline<V = f64> {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<V>,
}

impl<V: Vector> BSpline<V> {
    /// The curve from `knots[degree]` to `knots[points.len()]`.
    ///
    /// Fails unless there are more points than the degree, and points + degree + 1 finite knots that never fall and leave
    /// it some length.
    pub fn new(degree: usize, knots: impl Into<Vec<f64>>, points: impl Into<Vec<V>>) -> Result<Self> {
        let (knots, points) = (knots.into(), points.into());
        check_points(&points)?;
        check_degree(degree, points.len())?;
        let (count, wanted) = (points.len(), points.len() + degree + 1);
        let problem = if knots.len() != wanted {
            format!("{count} points of degree {degree} need {wanted} knots, but there are {}", knots.len())
        } else if !(knots.is_sorted() && (knots[wanted - 1] - knots[0]).is_finite()) {
            "knots must be finite, and never fall".to_owned()
        } else if knots[degree] == knots[count] {
            format!("knots {} and {} are equal, so the curve has no length", degree + 1, count + 1)
        } else {
            return Ok(Self { degree, knots, points });
        };
        Err(Error::Invalid(problem))
    }

    /// With a knot at every whole number, and the domain starting at 0. It does not reach its end points.
    pub fn uniform(degree: usize, points: impl Into<Vec<V>>) -> Result<Self> {
        Self::evenly(degree, points.into(), |knot, _| knot)
    }

    /// The same with the end knots repeated, so that it starts at its first point and ends at its last.
    pub fn clamped(degree: usize, points: impl Into<Vec<V>>) -> Result<Self> {
        Self::evenly(degree, points.into(), |knot, end| knot.clamp(0.0, end))
    }

    fn evenly(degree: usize, points: Vec<V>, place: fn(f64, f64) -> f64) -> Result<Self> {
        check_degree(degree, points.len())?;
        let knot = |index: usize| place(index as f64 - degree as f64, (points.len() - degree) as f64);
        Self::new(degree, (0..=points.len() + degree).map(knot).collect::<Vec<_>>(), points)
    }

    /// The degree of its polynomials.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The knots.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The control points.
    pub fn points(&self) -> &[V] {
        &self.points
    }

    /// The first control point that counts at a time, and the weights of it and of the next `degree`. They sum to one.
    pub fn basis(&self, time: f64) -> (usize, Vec<f64>) {
        self.basis_derivative(within(self.domain(), time, 0).unwrap_or(time), 0)
    }

    fn basis_derivative(&self, time: f64, order: usize) -> (usize, Vec<f64>) {
        let (degree, knots, end) = (self.degree, &self.knots, *self.domain().end());
        // The end belongs to the last span that has a length; a half-open test would give zero there.
        let span = knots.partition_point(|&knot| knot <= time && knot < end) - 1;
        let mut weights = vec![0.0; degree + 1];
        weights[0] = if order > degree { 0.0 } else { 1.0 };
        for level in 1..=degree {
            let mut carried = 0.0;
            for (i, weight) in weights[..level].iter_mut().enumerate() {
                let (low, high) = (knots[span + 1 + i - level], knots[span + 1 + i]);
                // The last `order` levels differentiate instead of blending.
                let [falling, rising] =
                    if level + order > degree { [-(level as f64), level as f64] } else { [high - time, time - low] };
                let share = |part: f64| *weight * (part / (high - low));
                (*weight, carried) = (carried + share(falling), share(rising));
            }
            weights[level] = carried;
        }
        (span - degree, weights)
    }
}

fn check_degree(degree: usize, count: usize) -> Result<()> {
    if count > degree {
        return Ok(());
    }
    Err(Error::Invalid(format!("degree {degree} needs more than {degree} points, but there are {count}")))
}

impl<V: Vector> Curve for BSpline<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        self.knots[self.degree]..=self.knots[self.points.len()]
    }

    fn derivative(&self, time: f64, order: usize) -> V {
        let Some(time) = within(self.domain(), time, order) else { return V::default() };
        let (first, weights) = self.basis_derivative(time, order);
        self.points[first..].iter().zip(weights).fold(V::default(), |sum, (&point, weight)| sum + point * weight)
    }
}

/// A B-spline whose control points have weights: Σ Nᵢwᵢpᵢ / Σ Nᵢwᵢ.
#[derive(Clone, Debug, PartialEq)]
pub struct Nurbs<V = f64> {
    points: Vec<V>,
    numerator: BSpline<V>,
    denominator: BSpline<f64>,
}

impl<V: Vector> Nurbs<V> {
    /// Gives each control point of a B-spline a weight, which must be finite and above zero.
    pub fn new(spline: &BSpline<V>, weights: &[f64]) -> Result<Self> {
        check_count(weights, "weights", spline.points().len())?;
        if let Some((weight, number)) = weights.iter().zip(1..).find(|(it, _)| !(it.is_normal() && **it > 0.0)) {
            return Err(Error::Invalid(format!("weight {number} is {weight}, but must be finite and above 0")));
        }
        let weighted: Vec<_> = spline.points().iter().zip(weights).map(|(&point, &weight)| point * weight).collect();
        Ok(Self {
            points: spline.points().to_vec(),
            numerator: BSpline::new(spline.degree(), spline.knots(), weighted)?,
            denominator: BSpline::new(spline.degree(), spline.knots(), weights)?,
        })
    }

    /// The conic from the first point at 0 to the last at 1, with its end tangents meeting at the middle one.
    ///
    /// A weight below 1 gives an ellipse, 1 a parabola, and more a hyperbola.
    pub fn conic(points: [V; 3], weight: f64) -> Result<Self> {
        Self::new(&BSpline::clamped(2, points)?, &[1.0, weight, 1.0])
    }

    /// The arc `centre + axes[0]·cos θ + axes[1]·sin θ` from θ = 0 at time 0 to `sweep` radians, at most a full turn, at 1.
    pub fn arc(centre: V, axes: [V; 2], sweep: f64) -> Result<Self> {
        if !(sweep != 0.0 && sweep.abs() <= TAU) {
            return Err(Error::Invalid(format!("the sweep is {sweep}, but must lie within ±2π and not be 0")));
        }
        let pieces = (sweep.abs() / FRAC_PI_2).ceil() as usize;
        let half = sweep / (2 * pieces) as f64;
        let control = |index: usize| {
            let weight = if index.is_multiple_of(2) { 1.0 } else { libm::cos(half) };
            let (sine, cosine) = libm::sincos(half * index as f64);
            (centre + (axes[0] * cosine + axes[1] * sine) / weight, weight)
        };
        let (points, weights): (Vec<_>, Vec<_>) = (0..=2 * pieces).map(control).unzip();
        let knot = |index: usize| (index.saturating_sub(1) / 2).min(pieces) as f64 / pieces as f64;
        Self::new(&BSpline::new(2, (0..2 * pieces + 4).map(knot).collect::<Vec<_>>(), points)?, &weights)
    }

    /// The control points.
    pub fn points(&self) -> &[V] {
        &self.points
    }

    /// The control points' weights.
    pub fn weights(&self) -> &[f64] {
        self.denominator.points()
    }

    /// The knots.
    pub fn knots(&self) -> &[f64] {
        self.denominator.knots()
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.denominator.degree()
    }
}

impl Nurbs<DVec3> {
    /// The curve seen through a projective matrix, made by projecting only its control points.
    ///
    /// Fails if they do not all lie on one side of the eye.
    pub fn projected(&self, matrix: DMat4) -> Result<Self> {
        let clip: Vec<_> = self.points.iter().map(|point| matrix * point.extend(1.0)).collect();
        if !clip.iter().all(|point| point.w * clip[0].w > 0.0) {
            return Err(Error::Invalid("the control points do not all lie on one side of the eye".into()));
        }
        let project = |(point, weight): (&glam::DVec4, &f64)| (point.truncate() / point.w, weight * point.w.abs());
        let (points, weights): (Vec<_>, Vec<_>) = clip.iter().zip(self.weights()).map(project).unzip();
        Self::new(&BSpline::new(self.degree(), self.knots(), points)?, &weights)
    }
}

impl<V: Vector> Curve for Nurbs<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        self.denominator.domain()
    }

    /// By Leibniz's rule for numerator = denominator × curve, solved for one order after another.
    fn derivative(&self, time: f64, order: usize) -> V {
        let weights: Vec<_> = (0..=order.min(self.degree())).map(|k| self.denominator.derivative(time, k)).collect();
        let mut found: Vec<V> = Vec::new();
        for k in 0..=order {
            let (mut rest, mut binomial) = (self.numerator.derivative(time, k), 1.0);
            for (i, weight) in weights.iter().enumerate().take(k + 1).skip(1) {
                binomial = binomial * (k + 1 - i) as f64 / i as f64;
                rest = rest - found[k - i] * (binomial * weight);
            }
            found.push(rest / weights[0]);
        }
        found[order]
    }
}
