//! What happens before the first key and after the last.

use std::ops::RangeInclusive;

use super::Curve;
use crate::choice::choice;

choice! {
    /// How a channel goes on beyond one of its ends.
    Extrapolation {
        /// It holds the end's value.
        Constant = "constant",
        /// It keeps the end's slope.
        Linear = "linear",
        /// It repeats.
        Cycle = "cycle",
        /// It repeats, each time going on from where it ended.
        CycleOffset = "cycle-offset",
        /// It runs backwards and forwards in turn.
        Bounce = "bounce",
    }
}

/// How a channel goes on beyond each end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ends {
    /// Before the first key.
    pub before: Extrapolation,
    /// After the last.
    pub after: Extrapolation,
}

/// A time taken back into the domain, and what was left over.
pub(crate) struct Folded {
    pub time: f64,
    /// How many times to add the change over the whole domain.
    pub laps: f64,
    /// For how long to go on at the slope that there is at `time`.
    pub overrun: f64,
    /// 1, −1 while running backwards, or 0 while not running through the keys.
    direction: f64,
}

impl Ends {
    pub(crate) fn fold(self, domain: RangeInclusive<f64>, time: f64) -> Folded {
        let (start, end) = (*domain.start(), *domain.end());
        let held = Folded { time: time.max(start).min(end), laps: 0.0, overrun: 0.0, direction: 0.0 };
        if domain.contains(&time) {
            return Folded { direction: 1.0, ..held };
        }
        let laps = ((time - start) / (end - start)).floor();
        let elapsed = (time - start - laps * (end - start)).max(0.0).min(end - start);
        let forwards = Folded { time: (start + elapsed).min(end), direction: 1.0, ..held };
        match if time < start { self.before } else { self.after } {
            Extrapolation::Linear if time.is_finite() => Folded { overrun: time - held.time, ..held },
            // A lone key has no period.
            _ if !laps.is_finite() => held,
            Extrapolation::Constant | Extrapolation::Linear => held,
            Extrapolation::CycleOffset => Folded { laps, ..forwards },
            Extrapolation::Bounce if laps % 2.0 != 0.0 => {
                Folded { time: (end - elapsed).max(start), direction: -1.0, ..held }
            }
            Extrapolation::Cycle | Extrapolation::Bounce => forwards,
        }
    }

    /// A derivative of a curve that is extended by these ends. `slopes` are those that it keeps before and after.
    pub(crate) fn extend<C: Curve + ?Sized>(
        self,
        curve: &C,
        slopes: [C::Value; 2],
        time: f64,
        order: usize,
    ) -> C::Value {
        let Folded { time, laps, overrun, direction } = self.fold(curve.domain(), time);
        let (inner, slope) = (curve.derivative(time, order), slopes[usize::from(overrun > 0.0)]);
        match order {
            0 if laps != 0.0 => inner + (curve.at(*curve.domain().end()) - curve.at(*curve.domain().start())) * laps,
            0 if overrun != 0.0 => inner + slope * overrun,
            0 => inner,
            1 if overrun != 0.0 => slope,
            _ => inner * if order.is_multiple_of(2) { direction.abs() } else { direction },
        }
    }

    /// When all that a curve with this domain does has been seen once.
    pub(crate) fn period_end(self, domain: RangeInclusive<f64>) -> f64 {
        domain.end() + if self.after == Extrapolation::Bounce { domain.end() - domain.start() } else { 0.0 }
    }
}
