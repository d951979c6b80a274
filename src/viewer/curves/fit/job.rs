//! Fitting on another thread, which skips to the newest request.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use super::Recording;
use crate::Result;
use crate::curve::{Channel, Clip, Cursor, fit};
use crate::viewer::threads::in_background;

/// What to fit, and how closely.
#[derive(Clone)]
pub(in crate::viewer::curves) struct Request {
    pub(super) recording: Arc<Recording>,
    pub(super) chosen: usize,
    pub(super) tolerance: f64,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        self.has_samples_of(other) && self.tolerance.to_bits() == other.tolerance.to_bits()
    }
}

pub(super) struct Fit {
    pub channel: Channel,
    pub numbers_stored: usize,
    pub tolerance: f64,
    /// By how much each sample lies above the channel.
    pub errors: Vec<f64>,
    /// The sample that lies furthest off.
    pub worst: usize,
}

impl Request {
    /// For the first channel, at a round tolerance that suits it.
    pub(super) fn new(recording: Arc<Recording>) -> Self {
        let request = Self { recording, chosen: 0, tolerance: 0.0 };
        Self { tolerance: request.tolerances().end() / 100.0, ..request }
    }

    fn has_samples_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recording, &other.recording) && self.chosen == other.chosen
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.recording.channels[self.chosen].1
    }

    /// Those of the slider: four decades, up to the power of ten that is nearest to the values' range.
    pub(super) fn tolerances(&self) -> RangeInclusive<f64> {
        let [low, high] = self.recording.ranges[self.chosen];
        let decade = if high > low { libm::log10(high - low).round().clamp(-300.0, 300.0) } else { 0.0 };
        libm::exp10(decade - 4.0)..=libm::exp10(decade)
    }

    pub(super) fn fit(&self) -> Result<Fit> {
        let (times, mut cursor) = (&self.recording.times, Cursor::default());
        let channel = fit(times, self.values(), self.tolerance)?;
        let samples = times.iter().zip(self.values());
        let errors: Vec<_> = samples.map(|(&time, value)| value - channel.play(&mut cursor, time)).collect();
        let worst = (0..errors.len()).max_by(|&a, &b| errors[a].abs().total_cmp(&errors[b].abs())).unwrap_or(0);
        Ok(Fit { numbers_stored: channel.numbers_stored(), channel, tolerance: self.tolerance, errors, worst })
    }

    /// A fit under its channel's name, lasting as long as the samples.
    pub(super) fn clip(&self, channel: Channel) -> Clip {
        let Recording { times, channels, .. } = &*self.recording;
        Clip::new([(channels[self.chosen].0.clone(), channel)]).covering(times[0]..=times[times.len() - 1])
    }
}

#[derive(Default)]
pub(super) struct Fitter {
    running: Option<(Request, Receiver<Result<Fit>>)>,
    done: Option<(Request, Result<Fit>)>,
}

impl Fitter {
    /// Takes in a finished fit, and starts the wanted one unless another is under way.
    pub fn pursue(&mut self, context: &egui::Context, wanted: &Request) {
        if let Some(outcome) = self.running.as_ref().and_then(|(_, job)| job.try_recv().ok()) {
            self.done = self.running.take().map(|(request, _)| (request, outcome));
            context.request_repaint();
        }
        // A fit cannot be stopped, but a newly opened file need not wait for it.
        self.running.take_if(|(request, _)| !Arc::ptr_eq(&request.recording, &wanted.recording));
        if self.running.is_none() && !self.has_answered(wanted) {
            let request = wanted.clone();
            self.running = Some((wanted.clone(), in_background(context, move || request.fit())));
        }
    }

    pub fn has_answered(&self, wanted: &Request) -> bool {
        self.done.as_ref().is_some_and(|(request, _)| request == wanted)
    }

    /// The latest for the wanted samples, whatever its tolerance.
    pub fn outcome(&self, wanted: &Request) -> Option<&Result<Fit>> {
        self.done.as_ref().filter(|(request, _)| request.has_samples_of(wanted)).map(|(_, outcome)| outcome)
    }
}
