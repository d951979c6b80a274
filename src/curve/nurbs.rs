//! Rational B-splines, which hold conics exactly and stay what they are in perspective.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::RangeInclusive;

use glam::{DMat4, DVec3};

use super::checks::check_count;
use super::{BSpline, Curve, Vector};
use crate::{Error, Result};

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
