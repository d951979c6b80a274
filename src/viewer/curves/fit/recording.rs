//! The samples that are fitted: a file's, or made-up ones.

use crate::cli::numbers::extremes;

/// At least one channel, each with a value at each of at least one rising time.
pub(in crate::viewer::curves) struct Recording {
    pub(super) times: Vec<f64>,
    pub(super) channels: Vec<(String, Vec<f64>)>,
    /// Each channel's least value and its greatest.
    pub(super) ranges: Vec<[f64; 2]>,
}

impl Recording {
    pub fn new(times: Vec<f64>, channels: Vec<(String, Vec<f64>)>) -> Self {
        Self { ranges: channels.iter().map(|(_, values)| extremes(values.iter().copied())).collect(), times, channels }
    }

    /// Signals with corners, with rising speed, and with jitter that a small tolerance must follow.
    pub(super) fn example() -> Self {
        let times: Vec<_> = (0..=360).map(|frame| f64::from(frame) / 60.0).collect();
        let signal = |name: &str, at: fn(f64) -> f64| (name.to_owned(), times.iter().map(|&time| at(time)).collect());
        let channels = vec![
            signal("bounces", |t| 10.0 * libm::exp(-0.4 * t) * libm::cos(t + 0.2 * t * t).abs()),
            signal("chirp", |t| 5.0 * libm::sin(t * t)),
            signal("jittery wave", |t| 5.0 * libm::sin(2.0 * t) + 0.15 * libm::sin(9973.0 * t * t)),
        ];
        Self::new(times, channels)
    }
}
