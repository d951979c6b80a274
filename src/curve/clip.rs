//! Channels that play together.

use std::ops::RangeInclusive;

use super::{Channel, Cursor, Curve};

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
