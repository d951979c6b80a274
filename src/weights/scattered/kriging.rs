//! Ordinary kriging: the weights that sum to one and make the expected squared error least.

use glam::DVec2;

use super::{SampleWeights, Samples, Variogram};
use crate::{Error, Result};

/// The most samples that are all used unasked. A point then costs a quarter of a million multiplications.
const ALL_UP_TO: usize = 500;

/// The neighbours used beyond that. Nearer samples screen farther ones, which would get next to no weight.
const NEIGHBORS: usize = 32;

/// The most samples in one system. It takes cubic time to factor: about a second for this many.
const MOST_NEIGHBORS: usize = 2000;

/// Ordinary kriging of samples under a variogram.
///
/// With C the correlations between samples and c those with the point, the weights w solve
/// C·w = c + μ·1 and Σw = 1. The variance is sill · (1 − w·c + μ).
///
/// ```
/// use baryscope::glam::dvec2;
/// use baryscope::weights::{Kriging, Samples, Variogram, VariogramModel};
///
/// let samples = Samples::new(vec![dvec2(0., 0.), dvec2(10., 0.)])?;
/// let kriging = Kriging::new(&samples, Variogram::new(VariogramModel::Spherical, 2.0, 1.0, 0.0)?)?;
/// let (weights, variance) = kriging.weights(dvec2(3., 0.)).unwrap();
/// assert_eq!((weights.apply(&[4.0, 8.0]), variance), (6.0, 3.0));
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kriging {
    samples: Samples,
    variogram: Variogram,
    neighbors: usize,
    /// Factored once, if every point uses every sample.
    global: Option<System>,
}

#[derive(Clone, Debug)]
struct System {
    factor: Cholesky,
    /// C⁻¹·1.
    drift: Vec<f64>,
}

impl Kriging {
    /// Uses every sample if there are at most 500, and otherwise the 32 nearest to each point.
    ///
    /// Fails if the system of all samples is too nearly singular, which a nugget cures.
    pub fn new(samples: &Samples, variogram: Variogram) -> Result<Self> {
        let count = samples.points().len();
        Self::with_neighbors(samples, variogram, if count <= ALL_UP_TO { count } else { NEIGHBORS })
    }

    /// Uses the `neighbors` samples nearest to each point: at least 1, and at most 2,000.
    pub fn with_neighbors(samples: &Samples, variogram: Variogram, neighbors: usize) -> Result<Self> {
        let points = samples.points();
        let neighbors = neighbors.min(points.len());
        if !(1..=MOST_NEIGHBORS).contains(&neighbors) {
            return Err(Error::Invalid(format!("kriging takes 1 to {MOST_NEIGHBORS} neighbours, not {neighbors}")));
        }
        let singular =
            || Error::Invalid("some samples are too close for this variogram to tell apart; give it a nugget".into());
        let global =
            (neighbors == points.len()).then(|| System::new(points, variogram).ok_or_else(singular)).transpose()?;
        Ok(Self { samples: samples.clone(), variogram, neighbors, global })
    }

    /// The variogram in use.
    pub fn variogram(&self) -> Variogram {
        self.variogram
    }

    /// How many samples each point uses.
    pub fn neighbors(&self) -> usize {
        self.neighbors
    }

    /// The weights at a point, and the variance of the estimate's error.
    ///
    /// At a sample, all the weight is that sample's and the variance is zero, with a nugget too. Returns
    /// `None` for a point that is out of range, or whose neighbours give a nearly singular system.
    pub fn weights(&self, point: DVec2) -> Option<(SampleWeights, f64)> {
        let near = self.samples.neighbors(point, self.neighbors)?;
        if let Some(&(sample, _)) = near.iter().find(|&&(_, squared)| squared == 0.0) {
            return Some((SampleWeights::only(sample), 0.0));
        }
        let local;
        let system = match &self.global {
            Some(global) => global,
            None => {
                let points: Vec<_> = near.iter().map(|&(sample, _)| self.samples.points()[sample]).collect();
                local = System::new(&points, self.variogram)?;
                &local
            }
        };
        let correlations: Vec<_> = near.iter().map(|(_, squared)| self.variogram.correlation(squared.sqrt())).collect();
        let mut weights = system.factor.solve(correlations.clone());
        let multiplier = (1.0 - weights.iter().sum::<f64>()) / system.drift.iter().sum::<f64>();
        weights.iter_mut().zip(&system.drift).for_each(|(weight, drift)| *weight += multiplier * drift);
        let variance = self.variogram.sill() * (1.0 - dot(&weights, &correlations) + multiplier).max(0.0);
        Some((SampleWeights::from_shares(near.iter().map(|&(sample, _)| sample).zip(weights))?, variance))
    }
}

impl System {
    fn new(points: &[DVec2], variogram: Variogram) -> Option<Self> {
        let factor = Cholesky::new(points.len(), |a, b| variogram.correlation(points[a].distance(points[b])))?;
        Some(Self { drift: factor.solve(vec![1.0; points.len()]), factor })
    }
}

/// A pivot is the share of a sample's variance that those before it leave unexplained. Rounding errors grow by at
/// least its inverse, so below this, fewer than five digits of a weight would be right.
const LEAST_PIVOT: f64 = 1e-11;

/// The factor L of a symmetric, positive definite matrix L·Lᵀ. Row `i` holds `i + 1` numbers.
#[derive(Clone, Debug)]
struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Factors the matrix with ones on its diagonal and `entry(row, column)` below it, unless it is nearly singular.
    fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut factor = Self(Vec::with_capacity(size));
        for index in 0..size {
            let mut row = Vec::with_capacity(index + 1);
            row.extend((0..index).map(|column| entry(index, column)));
            factor.forward(&mut row);
            let pivot = Some(1.0 - dot(&row, &row)).filter(|&pivot| pivot > LEAST_PIVOT)?;
            row.push(pivot.sqrt());
            factor.0.push(row);
        }
        Some(factor)
    }

    /// The x for which L·Lᵀ·x is `vector`.
    fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.forward(&mut vector);
        for (index, row) in self.0.iter().enumerate().rev() {
            let solved = vector[index] / row[index];
            vector[..index].iter_mut().zip(row).for_each(|(rest, entry)| *rest -= entry * solved);
            vector[index] = solved;
        }
        vector
    }

    fn forward(&self, vector: &mut [f64]) {
        for (index, row) in self.0.iter().enumerate() {
            vector[index] = (vector[index] - dot(&row[..index], &vector[..index])) / row[index];
        }
    }
}

/// Keeps four sums, so that each addition need not wait for the last.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
