//! Exact times. An `f64` holds seconds since 1970 only to a quarter of a microsecond.

use std::fmt;

use crate::cli::limits;
use crate::formats::text::quote;
use crate::{Error, Result};

/// The decimals of a second that are kept.
const DECIMALS: u32 = 18;
const SECOND: i128 = 10_i128.pow(DECIMALS);
const NANOSECOND: i128 = SECOND / 1_000_000_000;
/// Times stay below 10¹⁹ s, so that no sum or difference of two overflows.
const LIMIT: i128 = 10_i128.pow(19 + DECIMALS);

/// A reading of a file's clock, in units of 10⁻¹⁸ s. It is displayed in seconds, with every digit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(i128);

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
}

impl TimeUnit {
    fn decimals(self) -> u32 {
        DECIMALS - 3 * self as u32
    }

    pub(super) fn name(self) -> &'static str {
        ["seconds", "milliseconds", "microseconds", "nanoseconds"][self as usize]
    }
}

impl Time {
    /// Reads the text of a finite number, with a decimal point or comma and perhaps an exponent.
    pub(super) fn parse(text: &str, unit: TimeUnit) -> Result<Self> {
        let count = || {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let digits = mantissa.trim_start_matches(['-', '−', '+']);
            let (whole, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
            let kept = whole.len() as i64 + i64::from(exponent.parse::<i16>().ok()?) + i64::from(unit.decimals());
            let digits = whole.chars().chain(fraction.chars()).chain(std::iter::repeat('0'));
            let append = |count: i128, digit: char| count.checked_mul(10)?.checked_add(digit.to_digit(10)?.into());
            let count = digits.take(kept.max(0) as usize).try_fold(0, append).filter(|&count| count < LIMIT)?;
            Some(if mantissa.starts_with(['-', '−']) { -count } else { count })
        };
        count().map(Self).ok_or_else(|| Error::Invalid(format!("the time {} is out of range", quote(text))))
    }

    /// The seconds from an earlier time to this one.
    pub(crate) fn since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / SECOND as f64
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// The time of a tick, counted from this one, to the nearest nanosecond.
    pub(super) fn tick(self, tick: usize, rate: f64) -> Self {
        let nanoseconds = (tick as f64 * 1e9 / rate).round() as i128;
        Self(self.0 + nanoseconds.min(4 * LIMIT / NANOSECOND) * NANOSECOND)
    }

    /// Ticks from this time to `end`. One that only rounding puts past `end` is moved onto it.
    pub(crate) fn ticks_to(self, end: Self, rate: f64) -> Result<Vec<Self>> {
        let (duration, limit) = (end.since(self), limits::TABLE_ROWS);
        if duration * rate >= limit as f64 {
            let rows = (duration * rate).floor() + 1.0;
            return Err(Error::Invalid(format!(
                "{rate} Hz for {duration} s gives {rows:.0} rows, past the limit of {limit}; use a lower --rate"
            )));
        }
        let ticks = (0..).map(|tick| self.tick(tick, rate)).take_while(|time| time.0 - end.0 < NANOSECOND);
        Ok(ticks.map(|time| time.min(end)).collect())
    }

    /// The whole seconds, rounded down, and the rest.
    pub(super) fn split(self) -> [Self; 2] {
        let rest = self.0.rem_euclid(SECOND);
        [Self(self.0 - rest), Self(rest)]
    }

    /// Its digits in a unit. Nanoseconds are rounded to whole ones, which is what their readers expect.
    pub(super) fn in_unit(self, unit: TimeUnit) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let one = 10_i128.pow(unit.decimals());
            let count = if unit == TimeUnit::Ns { (self.0.abs() + one / 2) / one * one } else { self.0.abs() };
            write!(f, "{}{}", if self.0 < 0 && count > 0 { "-" } else { "" }, count / one)?;
            match format!("{:01$}", count % one, unit.decimals() as usize).trim_end_matches('0') {
                "" => Ok(()),
                fraction => write!(f, ".{fraction}"),
            }
        })
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.in_unit(TimeUnit::S).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_keeps_its_digits() {
        for (text, unit, seconds) in [
            ("1403715524907143169", TimeUnit::Ns, "1403715524.907143169"),
            ("1.305031098665900040e+09", TimeUnit::S, "1305031098.66590004"),
            ("-,5", TimeUnit::Ms, "-0.0005"),
            ("+12.E-1", TimeUnit::Us, "0.0000012"),
            ("1e-300", TimeUnit::S, "0"),
        ] {
            assert_eq!(Time::parse(text, unit).unwrap().to_string(), seconds);
        }
        assert!(Time::parse("1e19", TimeUnit::S).is_err());
    }
}
