//! One animated value, as an animator keys it: its keys, what it does beyond its ends, and clips of several.

use std::ops::RangeInclusive;

use super::spline::{chord, parabola_slope};
use super::{Cursor, Curve, Spline, Vector, check_keys};
use crate::choice::choice;
use crate::{Error, Result};

/// The rule that gives the slope on one side of a key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Tangent<V = f64> {
    /// Zero.
    Flat,
    /// Towards the neighbour on that side.
    Linear,
    /// As [`Spline::catmull_rom`] has it.
    #[default]
    Smooth,
    /// This slope, in value for a unit of time.
    Fixed(V),
    /// The span on that side holds its first value, whatever the rule at its other end.
    Step,
}

impl<V> Tangent<V> {
    /// The rules that have no number, by their names in files.
    pub(crate) const NAMED: [(&'static str, Self); 4] =
        [("smooth", Self::Smooth), ("flat", Self::Flat), ("linear", Self::Linear), ("step", Self::Step)];

    pub(crate) fn name(&self) -> &'static str {
        let same = |(_, rule): &(_, Self)| std::mem::discriminant(rule) == std::mem::discriminant(self);
        Self::NAMED.into_iter().find(same).map_or("fixed", |(name, _)| name)
    }

    pub(crate) fn from_name(name: &str) -> Result<Self> {
        let found = Self::NAMED.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let unknown = || Error::Invalid(format!("`{name}` is not smooth, flat, linear or step, nor a fixed slope"));
        found.map(|(_, rule)| rule).ok_or_else(unknown)
    }
}

/// A value at a time, with the rules for reaching it and leaving it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key<V = f64> {
    /// When.
    pub time: f64,
    /// What.
    pub value: V,
    /// The rule before it.
    pub incoming: Tangent<V>,
    /// The rule after it.
    pub outgoing: Tangent<V>,
}

impl<V: Vector> Key<V> {
    /// A key that is smooth on both sides.
    pub fn new(time: f64, value: V) -> Self {
        Self { time, value, incoming: Tangent::Smooth, outgoing: Tangent::Smooth }
    }

    /// The same key with other rules.
    pub fn with_tangents(self, incoming: Tangent<V>, outgoing: Tangent<V>) -> Self {
        Self { incoming, outgoing, ..self }
    }
}

/// Keys with each span's cubic worked out, and a way to go on beyond each end.
///
/// ```
/// use baryscope::curve::{Channel, Cursor, Ends, Extrapolation, Key, Tangent};
///
/// let eased = |time, value| Key::new(time, value).with_tangents(Tangent::Flat, Tangent::Flat);
/// let ends = Ends { after: Extrapolation::Bounce, ..Ends::default() };
/// let channel = Channel::new([eased(0.0, 0.0), eased(1.0, 8.0)])?.with_ends(ends);
/// let mut cursor = Cursor::default();
/// assert_eq!([0.25, 1.75].map(|time| channel.play(&mut cursor, time)), [1.25; 2]);
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Channel<V = f64> {
    keys: Vec<Key<V>>,
    ends: Ends,
    spline: Spline<V>,
    /// Those before the first key and after the last.
    outer_slopes: [V; 2],
}

impl<V: Vector> Channel<V> {
    /// A channel that is constant beyond its ends.
    ///
    /// Fails unless there is at least one key, all numbers are finite, and times rise.
    pub fn new(keys: impl Into<Vec<Key<V>>>) -> Result<Self> {
        let keys = keys.into();
        let (times, values): (Vec<_>, Vec<_>) = keys.iter().map(|key| (key.time, key.value)).unzip();
        check_keys(&times, &values)?;
        let is_bad = |rule| matches!(rule, Tangent::<V>::Fixed(slope) if !slope.norm().is_finite());
        if let Some(key) = keys.iter().position(|key| is_bad(key.incoming) || is_bad(key.outgoing)) {
            return Err(Error::Invalid(format!("key {} has a slope that is not finite, or is too large", key + 1)));
        }
        let last = keys.len() - 1;
        let slope = |rule, key: usize, span: usize| match rule {
            Tangent::Step => None,
            Tangent::Fixed(slope) => Some(slope),
            Tangent::Linear if last > 0 => Some(chord(&times, &values, span.min(last - 1))),
            Tangent::Smooth if last > 0 => Some(parabola_slope(&times, &values, key, [1.0; 2])),
            _ => Some(V::default()),
        };
        let slopes = |at: usize| Some([slope(keys[at].outgoing, at, at)?, slope(keys[at + 1].incoming, at + 1, at)?]);
        let spline = Spline::from_slopes(&times, &values, slopes)?;
        let outer_slopes = [slope(keys[0].incoming, 0, 0), slope(keys[last].outgoing, last, last)];
        Ok(Self { ends: Ends::default(), spline, outer_slopes: outer_slopes.map(Option::unwrap_or_default), keys })
    }

    /// The same with other ends. A linear end takes the slope of the first key's incoming or the last one's outgoing rule.
    pub fn with_ends(self, ends: Ends) -> Self {
        Self { ends, ..self }
    }

    /// The keys, in order of time.
    pub fn keys(&self) -> &[Key<V>] {
        &self.keys
    }

    /// How it goes on beyond its ends.
    pub fn ends(&self) -> Ends {
        self.ends
    }

    /// The same as [`Curve::at`], but in constant time during playback. Each player keeps a cursor of its own.
    #[inline]
    pub fn play(&self, cursor: &mut Cursor, time: f64) -> V {
        if self.ends == Ends::default() {
            return self.spline.play(cursor, time);
        }
        let folded = self.ends.fold(self.domain(), time);
        let inner = self.spline.play(cursor, folded.time);
        if folded.laps != 0.0 {
            inner + (self.keys[self.keys.len() - 1].value - self.keys[0].value) * folded.laps
        } else {
            inner + self.outer_slopes[usize::from(folded.overrun > 0.0)] * folded.overrun
        }
    }
}

impl Channel {
    /// What it takes to store: a time and a value for each key, and each fixed slope.
    pub fn numbers_stored(&self) -> usize {
        let fixed = |rule| usize::from(matches!(rule, Tangent::Fixed(_)));
        self.keys.iter().map(|key| 2 + fixed(key.incoming) + fixed(key.outgoing)).sum()
    }
}

impl<V: Vector> Curve for Channel<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        self.spline.domain()
    }

    fn derivative(&self, time: f64, order: usize) -> V {
        self.ends.extend(&self.spline, self.outer_slopes, time, order)
    }
}

/// Named channels on one clock. Playing never changes it, so any number of [`Player`]s can share one.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    channels: Vec<(String, Channel)>,
    domain: RangeInclusive<f64>,
}

impl Clip {
    /// A clip that lasts from its earliest key to its latest, or from 0 to 0 if it has no channels.
    pub fn new(channels: impl IntoIterator<Item = (String, Channel)>) -> Self {
        let channels: Vec<_> = channels.into_iter().collect();
        let domain = channels.iter().map(|(_, channel)| channel.domain()).reduce(union).unwrap_or(0.0..=0.0);
        Self { channels, domain }
    }

    /// The same, lasting at least over `domain`. A channel that stands still has one key, and so no length of its own.
    pub fn covering(self, domain: RangeInclusive<f64>) -> Self {
        Self { domain: union(self.domain, domain), ..self }
    }

    /// The channels, with their names.
    pub fn channels(&self) -> &[(String, Channel)] {
        &self.channels
    }

    /// From its start to its end.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.domain.clone()
    }
}

fn union(a: RangeInclusive<f64>, b: RangeInclusive<f64>) -> RangeInclusive<f64> {
    a.start().min(*b.start())..=a.end().max(*b.end())
}

/// One playback of a clip: a cursor on each channel.
#[derive(Clone, Debug, Default)]
pub struct Player {
    cursors: Vec<Cursor>,
    values: Vec<f64>,
}

impl Player {
    /// The value of each channel at a time. Any clip and any time will do; going on through one clip is fastest.
    pub fn play(&mut self, clip: &Clip, time: f64) -> &[f64] {
        self.cursors.resize(clip.channels.len(), Cursor::default());
        self.values.clear();
        let channels = clip.channels.iter().zip(&mut self.cursors);
        self.values.extend(channels.map(|((_, channel), cursor)| channel.play(cursor, time)));
        &self.values
    }
}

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
