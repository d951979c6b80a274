//! Bézier curves of any degree.

use std::ops::RangeInclusive;

use glam::{DMat4, dvec4};

use super::spline::Cubic;
use super::traits::within;
use super::{Curve, Vector, check_points};
use crate::Result;

/// Takes (1, t, t², t³) to a cubic's four Bernstein weights.
const CUBIC_BASIS: DMat4 = DMat4::from_cols(
    dvec4(1.0, 0.0, 0.0, 0.0),
    dvec4(-3.0, 3.0, 0.0, 0.0),
    dvec4(3.0, -6.0, 3.0, 0.0),
    dvec4(-1.0, 3.0, -3.0, 1.0),
);

/// A polynomial from its first control point at 0 to its last at 1. [`Curve::at`] is de Casteljau's construction.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier<V = f64> {
    points: Vec<V>,
}

/// The weight of each control point at `t`: C(n, i)·tⁱ·(1 − t)ⁿ⁻ⁱ, by a recurrence that cannot overflow.
pub fn bernstein(degree: usize, t: f64) -> Vec<f64> {
    let mut weights = vec![0.0; degree + 1];
    weights[0] = 1.0;
    for level in 1..=degree {
        for i in (0..=level).rev() {
            weights[i] = weights[i] * (1.0 - t) + if i > 0 { weights[i - 1] * t } else { 0.0 };
        }
    }
    weights
}

impl<V: Vector> Bezier<V> {
    /// Fails unless there is at least one control point, and all are finite.
    pub fn new(points: impl Into<Vec<V>>) -> Result<Self> {
        let points = points.into();
        check_points(&points)?;
        Ok(Self { points })
    }

    /// The cubic with given values and slopes at 0 and 1.
    pub fn from_hermite([from, to]: [V; 2], [out, into]: [V; 2]) -> Result<Self> {
        Self::new([from, from + out / 3.0, to - into / 3.0, to])
    }

    /// The values and the slopes at 0 and 1, if it is a cubic.
    pub fn to_hermite(&self) -> Option<([V; 2], [V; 2])> {
        let [a, b, c, d] = self.cubic()?;
        Some(([a, d], [(b - a) * 3.0, (d - c) * 3.0]))
    }

    /// The coefficients of 1, t, t² and t³, if it is a cubic.
    pub fn to_power(&self) -> Option<[V; 4]> {
        self.to_hermite().map(|(values, slopes)| Cubic::hermite(values, slopes, 1.0).0)
    }

    /// The control points; there is one more than the degree.
    pub fn points(&self) -> &[V] {
        &self.points
    }

    /// The value as the sum of the control points by their [`bernstein`] weights.
    ///
    /// Beyond 0…1, where [`Curve::at`] stands still, this and the other forms go on along the polynomial.
    pub fn bernstein_at(&self, t: f64) -> V {
        self.weighted(bernstein(self.points.len() - 1, t))
    }

    /// The value by Horner's rule on the power form, if it is a cubic.
    pub fn power_at(&self, t: f64) -> Option<V> {
        self.to_power().map(|coefficients| Cubic(coefficients).at(t))
    }

    /// The value as control points × basis matrix × (1, t, t², t³), if it is a cubic.
    pub fn matrix_at(&self, t: f64) -> Option<V> {
        self.cubic().map(|_| self.weighted((CUBIC_BASIS * dvec4(1.0, t, t * t, t * t * t)).to_array()))
    }

    /// The rows of de Casteljau's construction: the control points first, and the value alone last.
    pub fn construction(&self, t: f64) -> Vec<Vec<V>> {
        let next = |row: &Vec<V>| (row.len() > 1).then(|| row.windows(2).map(|it| lerp(it[0], it[1], t)).collect());
        std::iter::successors(Some(self.points.clone()), next).collect()
    }

    /// The parts before and after a finite `t`, each running from 0 to 1.
    pub fn split(&self, t: f64) -> [Self; 2] {
        let rows = self.construction(t);
        let (first, second) = (rows.iter().map(|row| row[0]), rows.iter().rev().map(|row| row[row.len() - 1]));
        [Self { points: first.collect() }, Self { points: second.collect() }]
    }

    fn cubic(&self) -> Option<[V; 4]> {
        self.points[..].try_into().ok()
    }

    fn weighted(&self, weights: impl IntoIterator<Item = f64>) -> V {
        self.points.iter().zip(weights).fold(V::default(), |sum, (&point, weight)| sum + point * weight)
    }
}

impl<V: Vector> Curve for Bezier<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }

    fn derivative(&self, time: f64, order: usize) -> V {
        let Some(t) = within(self.domain(), time, order).filter(|_| order < self.points.len()) else {
            return V::default();
        };
        let mut row = smallvec::SmallVec::<[V; 8]>::from_slice(&self.points);
        for (level, degree) in (1..row.len()).rev().enumerate() {
            for i in 0..degree {
                row[i] =
                    if level < order { (row[i + 1] - row[i]) * degree as f64 } else { lerp(row[i], row[i + 1], t) };
            }
        }
        row[0]
    }
}

/// Exact at both ends.
fn lerp<V: Vector>(a: V, b: V, t: f64) -> V {
    a * (1.0 - t) + b * t
}
