//! The flags that choose a method, and the method that they choose.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use glam::DVec2;
use serde_json::{Value, json};

use super::samples::SampleFile;
use crate::cli::flags::{named, spelling};
use crate::cli::numbers::rounded;
use crate::cli::output::counted;
use crate::weights::{Kriging, SampleWeights, Samples, Triangulation, Variogram, VariogramModel};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// The nearest sample's value
    Nearest,
    /// Inverse distance weighting
    Idw,
    /// Barycentric weights on triangles
    Linear,
    /// Ordinary kriging
    Kriging,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(super) struct MethodFlags {
    /// How to weigh the samples
    #[arg(long, value_enum, ignore_case = true, default_value = "linear")]
    method: Kind,
    /// idw: the power of the distance [default: 2]
    #[arg(long, value_name = "P")]
    power: Option<f64>,
    /// idw, kriging: use only the nearest N samples [default: all; for kriging, 32 if there are over 500]
    #[arg(long, alias = "neighbours", value_name = "N")]
    neighbors: Option<std::num::NonZeroUsize>,
    /// linear: your own triangles, each a row of three samples counted from 0 [default: Delaunay's]
    #[arg(long, value_name = "FILE")]
    triangles: Option<PathBuf>,
    /// kriging: the variogram's model [default: spherical or exponential, whichever fits better]
    #[arg(long, value_parser = named::<VariogramModel>(), ignore_case = true, value_name = "MODEL")]
    variogram: Option<VariogramModel>,
    /// kriging: fix the variogram, with this sill (nugget included)
    #[arg(long, requires_all = ["range", "variogram"])]
    sill: Option<f64>,
    /// kriging: the fixed variogram's range
    #[arg(long, requires = "sill")]
    range: Option<f64>,
    /// kriging: the fixed variogram's nugget [default: 0]
    #[arg(long, requires = "sill")]
    nugget: Option<f64>,
    /// kriging: add a column of variances, or plot them in place of the values
    #[arg(long)]
    pub variance: bool,
}

pub(super) enum Method {
    Nearest(Samples),
    InverseDistance { samples: Samples, power: f64, neighbors: usize },
    Linear(Triangulation),
    Kriging(Kriging),
}

impl MethodFlags {
    /// Refuses a flag that the method would ignore.
    pub(super) fn check(&self) -> Result<()> {
        let flags: [(_, _, &[Kind]); 5] = [
            ("--power", self.power.is_some(), &[Kind::Idw]),
            ("--neighbors", self.neighbors.is_some(), &[Kind::Idw, Kind::Kriging]),
            ("--triangles", self.triangles.is_some(), &[Kind::Linear]),
            ("--variogram", self.variogram.is_some(), &[Kind::Kriging]),
            ("--variance", self.variance, &[Kind::Kriging]),
        ];
        if let Some((flag, _, kinds)) = flags.iter().find(|(_, given, kinds)| *given && !kinds.contains(&self.method)) {
            let names: Vec<_> = kinds.iter().map(spelling).collect();
            return Err(Error::Invalid(format!("{flag} needs --method {}", names.join(" or "))));
        }
        match self.power {
            Some(power) if !(power.is_finite() && power > 0.0) => {
                Err(Error::Invalid(format!("--power must be positive, not {power}")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn name(&self) -> String {
        spelling(&self.method)
    }

    /// Sets the method up for the samples that were read from `path`.
    pub(super) fn prepare(&self, file: &SampleFile, path: &Path) -> Result<Method> {
        let (samples, neighbors) = (&file.samples, self.neighbors.map(usize::from));
        let in_samples = |error| Error::in_file(path, error);
        Ok(match self.method {
            Kind::Nearest => Method::Nearest(samples.clone()),
            Kind::Idw => Method::InverseDistance {
                samples: samples.clone(),
                power: self.power.unwrap_or(2.0),
                neighbors: neighbors.unwrap_or(usize::MAX).min(file.values.len()),
            },
            Kind::Linear => Method::Linear(match &self.triangles {
                Some(triangles) => file.read_triangles(triangles)?,
                None => Triangulation::delaunay(samples).map_err(in_samples)?,
            }),
            Kind::Kriging => {
                let variogram = match (self.variogram, self.sill.zip(self.range)) {
                    (Some(model), Some((sill, range))) => {
                        Variogram::new(model, sill, range, self.nugget.unwrap_or(0.0))?
                    }
                    (Some(model), None) => Variogram::fit_model(samples, &file.values, model).map_err(in_samples)?,
                    (None, _) => Variogram::fit(samples, &file.values).map_err(in_samples)?,
                };
                Method::Kriging(match neighbors {
                    Some(count) => Kriging::with_neighbors(samples, variogram, count)?,
                    None => Kriging::new(samples, variogram)?,
                })
            }
        })
    }
}

impl Method {
    /// The weights at a point, and kriging's variance.
    pub(super) fn weights(&self, point: DVec2) -> Option<(SampleWeights, Option<f64>)> {
        let weights = match self {
            Self::Nearest(samples) => samples.nearest(point),
            Self::InverseDistance { samples, power, neighbors } => {
                samples.inverse_distance(point, *power, Some(*neighbors))
            }
            Self::Linear(mesh) => mesh.weights(point),
            Self::Kriging(kriging) => {
                return kriging.weights(point).map(|(weights, variance)| (weights, Some(variance)));
            }
        };
        Some((weights?, None))
    }

    /// The most samples that have a weight at one point.
    pub(super) fn reach(&self) -> usize {
        match self {
            Self::Nearest(_) => 1,
            Self::InverseDistance { neighbors, .. } => *neighbors,
            Self::Linear(_) => 3,
            Self::Kriging(kriging) => kriging.neighbors(),
        }
    }

    /// The settings in use, in words and as JSON.
    pub(super) fn settings(&self) -> (String, Value) {
        match self {
            Self::Nearest(_) => ("nearest sample".into(), json!({})),
            Self::InverseDistance { power, neighbors, .. } => (
                format!("inverse distance to the power {power}, from {}", counted(*neighbors, "sample")),
                json!({ "power": power, "neighbors": neighbors }),
            ),
            Self::Linear(mesh) => {
                let count = mesh.triangles().len();
                (format!("linear on {}", counted(count, "triangle")), json!({ "triangles": count }))
            }
            Self::Kriging(kriging) => {
                let (variogram, neighbors) = (kriging.variogram(), kriging.neighbors());
                let (model, numbers) =
                    (variogram.model().to_string(), [variogram.sill(), variogram.range(), variogram.nugget()]);
                let [sill, range, nugget] = numbers.map(|number| rounded(number, 4));
                let samples = counted(neighbors, "sample");
                let words =
                    format!("kriging from {samples}; {model}, sill {sill:?}, range {range:?}, nugget {nugget:?}");
                let [sill, range, nugget] = numbers;
                let variogram = json!({ "model": model, "sill": sill, "range": range, "nugget": nugget });
                (words, json!({ "neighbors": neighbors, "variogram": variogram }))
            }
        }
    }
}
