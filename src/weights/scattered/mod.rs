//! Weights of samples that lie anywhere in the plane.

mod boxes;
mod cholesky;
mod hull;
mod isolines;
mod kriging;
mod neighbors;
mod predicates;
mod samples;
mod sparse;
mod starts;
mod triangulation;
mod variogram;

pub use isolines::{Isoline, isolines};
pub use kriging::Kriging;
pub use samples::Samples;
pub use sparse::SampleWeights;
pub use triangulation::Triangulation;
pub use variogram::{Variogram, VariogramModel};
