//! Any count of channels that share their times, as a table or a motion capture has them.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::curve::recipe::{AnyCurve, Recipe, extended};
use crate::curve::{Channel, Clip, Cursor, Ends, Extrapolation, fit};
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
            Ok(extended(recipe.build_spaced(&self.times, values, &lengths)?, ends))
        };
        self.values.iter().enumerate().map(curve).collect()
    }

    /// Each column [`fit`]ted, and the largest error that playing each gives at the samples.
    pub fn fit(&self, tolerance: f64, ends: Ends) -> Result<(Clip, Vec<f64>)> {
        let fit = |(name, values): (&String, &Vec<f64>)| {
            let named = |error| Error::Invalid(format!("channel `{}`: {error}", name.escape_debug()));
            let channel = fit(&self.times, values, tolerance).and_then(|it| with_ends(it, ends)).map_err(named)?;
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

/// A linear end of a fitted channel leaves along its curve, and not along the last chord.
fn with_ends(channel: Channel, ends: Ends) -> Result<Channel> {
    let mut keys = channel.keys().to_vec();
    if let [first, .., last] = &mut keys[..] {
        if ends.before == Extrapolation::Linear {
            first.incoming = first.outgoing;
        }
        if ends.after == Extrapolation::Linear {
            last.outgoing = last.incoming;
        }
    }
    Ok(Channel::new(keys)?.with_ends(ends))
}
