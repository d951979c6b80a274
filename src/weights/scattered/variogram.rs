//! How unlike two values are expected to be, by their distance.

use super::Samples;
use crate::choice::choice;
use crate::{Error, Result};

choice! {
    /// How a variogram rises, with h the distance over the range. The constants are PyKrige's.
    VariogramModel {
        /// 1.5h − 0.5h³, and 1 beyond the range.
        Spherical = "spherical",
        /// 1 − exp(−3h).
        Exponential = "exponential",
        /// 1 − exp(−(7h/4)²), for very smooth fields. Without a nugget its systems are soon singular.
        Gaussian = "gaussian",
    }
}

impl VariogramModel {
    fn rise(self, h: f64) -> f64 {
        match self {
            Self::Spherical if h >= 1.0 => 1.0,
            Self::Spherical => h * (1.5 - 0.5 * h * h),
            Self::Exponential => -libm::expm1(-3.0 * h),
            Self::Gaussian => -libm::expm1(-(1.75 * h) * (1.75 * h)),
        }
    }
}

/// Half the expected squared difference of two values: γ = nugget + (sill − nugget) · model(distance / range).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variogram {
    model: VariogramModel,
    sill: f64,
    range: f64,
    nugget: f64,
}

/// The mean distance and semivariance of some pairs of samples.
#[derive(Clone, Copy, Default)]
struct Lag {
    distance: f64,
    semivariance: f64,
    pairs: f64,
}

impl Variogram {
    /// Fails unless the numbers are finite, the range is positive and 0 ≤ nugget ≤ sill. The sill includes the nugget.
    pub fn new(model: VariogramModel, sill: f64, range: f64, nugget: f64) -> Result<Self> {
        if !(range.is_finite() && range > 0.0) {
            Err(Error::Invalid(format!("the range must be a positive number, not {range}")))
        } else if !(sill.is_finite() && (0.0..=sill).contains(&nugget)) {
            Err(Error::Invalid(format!(
                "the sill ({sill}) must be finite, and the nugget ({nugget}) from 0 to the sill"
            )))
        } else {
            Ok(Self { model, sill, range, nugget })
        }
    }

    /// The spherical or exponential variogram that best fits one value for each sample.
    ///
    /// Pairs are sorted into 15 classes of distance, and the fit is by least squares, each class weighing its pairs
    /// over its squared distance. Equal values give a sill of zero. Fails with fewer than two samples.
    pub fn fit(samples: &Samples, values: &[f64]) -> Result<Self> {
        Self::fit_among(samples, values, &[VariogramModel::Spherical, VariogramModel::Exponential])
    }

    /// As [`fit`](Self::fit), for one model. A Gaussian one gets a nugget of at least a millionth of its sill.
    pub fn fit_model(samples: &Samples, values: &[f64], model: VariogramModel) -> Result<Self> {
        Self::fit_among(samples, values, &[model])
    }

    fn fit_among(samples: &Samples, values: &[f64], models: &[VariogramModel]) -> Result<Self> {
        /// Ranges are tried from twice the diagonal down, each 2% below the last, to a two-hundredth of it.
        const RANGES: usize = 300;
        const GAUSSIAN_NUGGET: f64 = 1e-6;

        let count = samples.points().len();
        if values.len() != count {
            return Err(Error::Invalid(format!("there are {count} samples, but {} values", values.len())));
        } else if let Some(sample) = values.iter().position(|value| !value.is_finite()) {
            return Err(Error::Invalid(format!("the value of sample {sample} is not finite")));
        } else if count < 2 {
            return Err(Error::Invalid("a variogram cannot be fitted to one sample".into()));
        }
        let [low, high] = samples.bounds();
        let diagonal = low.distance(high);
        let lags = lags(samples, values, diagonal);
        // The fit is made in units of the diagonal and of the largest semivariance.
        let unit = lags.iter().fold(f64::MIN_POSITIVE, |largest, lag| largest.max(lag.semivariance));
        let lags: Vec<_> = lags.into_iter().map(|lag| Lag { semivariance: lag.semivariance / unit, ..lag }).collect();

        let ranges = std::iter::successors(Some(2.0), |range| Some(range * 0.98)).take(RANGES);
        let trials = ranges.flat_map(|range| models.iter().map(move |&model| (model, range)));
        let fits = trials.flat_map(|(model, range)| candidates(&lags, model, range));
        // Only a clear gain counts, so that rounding does not choose between fits that are equally good.
        let total: f64 = lags.iter().map(Lag::weight).sum();
        let best = fits.reduce(|best, fit| if fit.0 < best.0 - 1e-12 * total { fit } else { best });
        let Some((_, Self { model, sill, range, nugget })) = best.filter(|(misfit, _)| misfit.is_finite()) else {
            return Err(Error::Invalid(
                "the values or distances are too extreme to be squared; change their unit".into(),
            ));
        };
        let least_nugget = if model == VariogramModel::Gaussian { GAUSSIAN_NUGGET * sill } else { 0.0 };
        Self::new(model, sill * unit, range * diagonal, nugget.max(least_nugget) * unit)
    }

    /// The shape of the rise.
    pub fn model(self) -> VariogramModel {
        self.model
    }

    /// The semivariance of values that are far apart.
    pub fn sill(self) -> f64 {
        self.sill
    }

    /// The distance at which the sill is reached, or 95% of the rise to it.
    pub fn range(self) -> f64 {
        self.range
    }

    /// The semivariance of values that are all but in one place.
    pub fn nugget(self) -> f64 {
        self.nugget
    }

    /// γ at a distance. It is zero at zero, whatever the nugget.
    pub fn semivariance(self, distance: f64) -> f64 {
        if distance > 0.0 {
            self.nugget + (self.sill - self.nugget) * self.model.rise(distance / self.range)
        } else {
            0.0
        }
    }

    /// 1 − γ/sill for two distinct places. With no sill, it is that of the model alone.
    pub(super) fn correlation(self, distance: f64) -> f64 {
        let structured = if self.sill > 0.0 { 1.0 - self.nugget / self.sill } else { 1.0 };
        structured * (1.0 - self.model.rise(distance / self.range))
    }
}

impl Lag {
    fn weight(&self) -> f64 {
        self.pairs / (self.distance * self.distance)
    }
}

/// The empirical variogram, with distances in diagonals.
fn lags(samples: &Samples, values: &[f64], diagonal: f64) -> Vec<Lag> {
    const CLASSES: usize = 15;
    /// Two million pairs say as much as more would. Of more samples, this many are taken, evenly through the list.
    const MOST_SAMPLES: usize = 2000;

    let taken: Vec<_> = samples.points().iter().zip(values).step_by(values.len().div_ceil(MOST_SAMPLES)).collect();
    let within = |reach: f64| {
        let mut sums = [Lag::default(); CLASSES];
        for (index, &(a, a_value)) in taken.iter().enumerate() {
            for &(b, b_value) in &taken[..index] {
                let distance = a.distance(*b) / diagonal;
                if let Some(sum) = sums.get_mut((distance / reach * CLASSES as f64) as usize) {
                    sum.distance += distance;
                    sum.semivariance += 0.5 * (a_value - b_value) * (a_value - b_value);
                    sum.pairs += 1.0;
                }
            }
        }
        let mean =
            |sum: Lag| Lag { distance: sum.distance / sum.pairs, semivariance: sum.semivariance / sum.pairs, ..sum };
        sums.into_iter().filter(|sum| sum.pairs > 0.0).map(mean).collect::<Vec<_>>()
    };
    // Pairs over half the diagonal apart come only from the rim. They count if three parameters need them.
    Some(within(0.5)).filter(|lags| lags.len() > 3).unwrap_or_else(|| within(1.01))
}

/// At one range, γ is linear in the nugget and the rise. These are the best fit without a nugget and, if neither
/// part of it is negative, the best with one; each with its misfit.
fn candidates(lags: &[Lag], model: VariogramModel, range: f64) -> impl Iterator<Item = (f64, Variogram)> {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        lags.iter().map(|lag| lag.weight() * term(model.rise(lag.distance / range), lag.semivariance)).sum()
    };
    let total = sum(&|_, _| 1.0);
    let (mean_x, mean_y) = (sum(&|x, _| x) / total, sum(&|_, y| y) / total);
    let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x) * (x - mean_x));
    let fits = [(0.0, sum(&|x, y| x * y) / sum(&|x, _| x * x)), (mean_y - slope * mean_x, slope)];
    let judged = fits.map(|(nugget, rise)| {
        let misfit = sum(&|x, y| (nugget + rise * x - y) * (nugget + rise * x - y));
        (nugget >= 0.0 && rise >= 0.0).then_some((misfit, Variogram { model, sill: nugget + rise, range, nugget }))
    });
    judged.into_iter().flatten()
}
