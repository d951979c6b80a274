//! Weights of samples that lie anywhere in the plane.

mod boxes;
mod delaunay;
mod isolines;
mod kriging;
mod predicates;
mod samples;
mod triangulation;
mod variogram;

pub use isolines::{Isoline, isolines};
pub use kriging::Kriging;
pub use samples::Samples;
use smallvec::SmallVec;
pub use triangulation::Triangulation;
pub use variogram::{Variogram, VariogramModel};

use crate::weights::WeightedSum;

/// The share of each sample that has one in a point. They sum to one; only kriging gives negative ones.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleWeights(SmallVec<[(usize, f64); 3]>);

impl SampleWeights {
    /// All the weight on one sample.
    fn only(sample: usize) -> Self {
        Self(smallvec::smallvec![(sample, 1.0)])
    }

    /// Scales shares to sum to one. Returns `None` unless their sum is finite and positive.
    fn from_shares(shares: impl IntoIterator<Item = (usize, f64)>) -> Option<Self> {
        let mut shares: SmallVec<[(usize, f64); 3]> = shares.into_iter().collect();
        let sum: f64 = shares.iter().map(|&(_, share)| share).sum();
        shares.iter_mut().for_each(|(_, share)| *share /= sum);
        (sum.is_finite() && sum > 0.0).then_some(Self(shares))
    }

    /// Each sample's index, and its weight. Samples that are left out weigh nothing.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().copied()
    }

    /// The value at the point, given one for each sample: Σ weightᵢ · valueᵢ.
    ///
    /// # Panics
    ///
    /// If a sample that has a weight has no value.
    pub fn apply<T: WeightedSum + Copy>(&self, values: &[T]) -> T {
        T::weighted_sum(self.iter().map(|(sample, weight)| (weight, values[sample])))
    }
}
