//! Any count of channels that share their times, as a table or a motion capture has them.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::recipe::{AnyCurve, Recipe};
use super::{Channel, Clip, Cursor, Curve, Ends, fit};
use crate::{Error, Result};

pub(crate) struct Columns {
    /// At least one, and rising.
    pub times: Vec<f64>,
    pub names: Vec<String>,
    /// For each name, a value at each time.
    pub values: Vec<Vec<f64>>,
}

impl Columns {
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.times[0]..=self.times[self.times.len() - 1]
    }

    /// A curve for each column, with its own list of `slopes` if there are any. Distances are between whole rows.
    pub fn curves(&self, recipe: &Recipe<f64>, slopes: &[Vec<f64>], ends: Ends) -> Result<Vec<AnyCurve<f64>>> {
        let length = |row: usize| self.values.iter().fold(0.0, |sum, it| libm::hypot(sum, it[row] - it[row - 1]));
        let lengths: Vec<_> = (1..self.times.len()).map(length).collect();
        let curve = |(column, values): (usize, &Vec<f64>)| {
            let recipe = Recipe { slopes: slopes.get(column).cloned().unwrap_or_default(), ..recipe.clone() };
            let curve = recipe.build_spaced(&self.times, values, &lengths)?;
            let slopes = [*curve.domain().start(), *curve.domain().end()].map(|time| curve.derivative(time, 1));
            Ok(Box::new(Extended { curve, ends, slopes }) as AnyCurve<f64>)
        };
        self.values.iter().enumerate().map(curve).collect()
    }

    /// Each column [`fit`]ted, and the largest error that playing each gives at the samples.
    pub fn fit(&self, tolerance: f64, ends: Ends) -> Result<(Clip, Vec<f64>)> {
        let fit = |(name, values): (&String, &Vec<f64>)| {
            let named = |error| Error::Invalid(format!("channel `{}`: {error}", name.escape_debug()));
            let channel = fit(&self.times, values, tolerance).map_err(named)?.with_ends(ends);
            let error = self.largest_error(&channel, values);
            Ok(((name.clone(), channel), error))
        };
        // Collected whole, so that the first error is the same on every run.
        let fitted: Vec<Result<_>> = self.names.par_iter().zip(&self.values).map(fit).collect();
        let (channels, errors): (Vec<_>, _) = fitted.into_iter().collect::<Result<_>>()?;
        Ok((Clip::new(channels).covering(self.domain()), errors))
    }

    fn largest_error(&self, channel: &Channel, values: &[f64]) -> f64 {
        let mut cursor = Cursor::default();
        let errors =
            self.times.iter().zip(values).map(|(&time, value)| (channel.play(&mut cursor, time) - value).abs());
        errors.fold(0.0, f64::max)
    }
}

/// A curve that goes on beyond its ends.
struct Extended {
    curve: AnyCurve<f64>,
    ends: Ends,
    slopes: [f64; 2],
}

impl Curve for Extended {
    type Value = f64;

    fn domain(&self) -> RangeInclusive<f64> {
        self.curve.domain()
    }

    fn derivative(&self, time: f64, order: usize) -> f64 {
        self.ends.extend(&*self.curve, self.slopes, time, order)
    }
}
