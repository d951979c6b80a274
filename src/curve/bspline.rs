//! B-splines, by the recurrence of Cox and de Boor.

use std::ops::RangeInclusive;

use super::checks::check_points;
use super::traits::within;
use super::{Curve, Vector};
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
