//! Whether the picture shows a mistake, and is not merely allowed by it.
//!
//! A mistake can widen the ranges until anything fits. So where it predicts something sharply different, the picture
//! must show that, and in enough places that chance could not.

use std::collections::HashMap;

use super::color::Gamma;
use super::form::Form;
use super::sample::{Colors, Sample, gap};
use super::trial::Trials;
use crate::render::TieRule;

/// Two predictions that are this far apart, in 255ths, can be told from each other.
const SHARP: u8 = 3;
/// The fewest pixels that are evidence of anything.
const LEAST_PIXELS: usize = 3;

/// What the image says of one prediction against another, where they differ sharply.
pub(super) struct Vote {
    /// The places in the sample at which it shows the first.
    agreeing: Vec<usize>,
    /// Their share of all those pixels.
    share: f32,
}

impl Vote {
    /// The image must be within one part in `closeness` of the way from `with` to `without`.
    pub(super) fn new(sample: &Sample, with: &Colors, without: &Colors, closeness: u16) -> Self {
        let (mut agreeing, mut agreed, mut all) = (Vec::new(), 0.0, 0.0);
        for (index, (&seen, &weight)) in sample.seen.iter().zip(&sample.weights).enumerate() {
            let apart = gap(with[index], without[index]);
            if apart >= SHARP {
                all += weight;
                if closeness * u16::from(gap(seen, with[index])) <= u16::from(apart).max(closeness) {
                    agreeing.push(index);
                    agreed += weight;
                }
            }
        }
        Self { agreeing, share: agreed / f32::max(all, 1.0) }
    }

    pub(super) fn carries(&self, share: f32) -> bool {
        self.share >= share && self.agreeing.len() >= LEAST_PIXELS
    }
}

/// The share of the unexplained pixels that a prediction comes at least twice as near to as the `right` one does.
pub(super) fn mended(sample: &Sample, predicted: &Colors, right: &Colors) -> f32 {
    let is_mended = |&i: &usize| gap(sample.seen[i], predicted[i]) <= gap(sample.seen[i], right[i]) / 2;
    (0..sample.wrong).filter(is_mended).count() as f32 / sample.wrong as f32
}

/// The prediction of some forms, if the image shows each of them. The renderer may give ties to any side.
pub(super) fn shown(trials: &mut Trials, forms: &[Form]) -> Option<Colors> {
    let rules = [None, Some(TieRule::BottomLeft), Some(TieRule::TopRight), Some(TieRule::BottomRight)];
    let mut tried = Vec::new();
    for rule in rules {
        let with = trials.predict(trials.fine, forms, rule)?;
        if !tried.contains(&with) && is_shown(trials, forms, &with, rule)? {
            return Some(with);
        }
        tried.push(with);
    }
    None
}

fn is_shown(trials: &mut Trials, forms: &[Form], with: &Colors, rule: Option<TieRule>) -> Option<bool> {
    let right = trials.predict(trials.fine, &[], rule)?;
    let whole = Vote::new(trials.fine, with, &right, 3);
    let lines = forms.iter().map(|&form| lines_needed(form)).sum::<usize>() + 2 * (forms.len() - 1);
    if mended(trials.fine, with, &right) < 2.0 / 3.0 || !spans_lines(trials.fine, &whole.agreeing, lines) {
        return Some(false);
    }
    for &form in forms {
        let others: Vec<_> = forms.iter().copied().filter(|&other| other != form).collect();
        let without = trials.predict(trials.fine, &others, rule)?;
        // Numbers that were fitted to the picture have to fit it well.
        let (closeness, share) = if form.is_estimated() { (5, 0.85) } else { (3, 2.0 / 3.0) };
        let vote = Vote::new(trials.fine, with, &without, closeness);
        let is_curve = matches!(form, Form::Gamma(Gamma::Power(..)));
        if !vote.carries(share) || is_curve && !traces_a_curve(trials.fine, with, &without) {
            return Some(false);
        }
    }
    Some(true)
}

/// A row or a column is one observation of an edge, which many faults could have moved. A form needs so many.
fn lines_needed(form: Form) -> usize {
    match form {
        Form::Scaled { .. } => 6,
        Form::Offset(_) | Form::Corners(_) | Form::Ties(_) | Form::Texels { .. } | Form::Depth(_) => 3,
        _ => 1,
    }
}

/// Whether it takes `count` rows and columns or more to hold some pixels, when the fullest is always taken first.
fn spans_lines(sample: &Sample, places: &[usize], count: usize) -> bool {
    let mut left: Vec<_> = places.iter().map(|&index| sample.pixels[index]).collect();
    for _ in 1..count {
        let mut lines = HashMap::new();
        left.iter().flat_map(|pixel| [(0, pixel[0]), (1, pixel[1])]).for_each(|it| *lines.entry(it).or_insert(0) += 1);
        if let Some(((axis, at), _)) = lines.into_iter().max_by_key(|&(line, pixels)| (pixels, line)) {
            left.retain(|pixel| pixel[axis] != at);
        }
    }
    !left.is_empty()
}

/// A power fits any one value, and passes for a gain or a lift over a few. So the image must follow it from dark to
/// light, and far better than it follows a straight line.
fn traces_a_curve(sample: &Sample, with: &Colors, without: &Colors) -> bool {
    let pixels = sample.seen.iter().zip(with).zip(without);
    let bytes = pixels.flat_map(|((seen, with), without)| (0..3).map(|i| [seen[i], with[i], without[i]]));
    let bytes: Vec<_> = bytes.filter(|&[seen, _, right]| seen < u8::MAX && (1..u8::MAX).contains(&right)).collect();
    let followed = bytes.iter().filter(|[seen, with, _]| seen.abs_diff(*with) <= 1);
    let bands = followed.fold(0_u32, |bits, [.., right]| bits | 1 << (right / 8));
    if bands.count_ones() < 5 || 32 - bands.leading_zeros() - bands.trailing_zeros() < 12 {
        return false;
    }
    let mean =
        |of: &dyn Fn([f64; 3]) -> f64| bytes.iter().map(|it| of(it.map(f64::from))).sum::<f64>() / bytes.len() as f64;
    let (x, y) = (mean(&|[.., right]| right), mean(&|[seen, ..]| seen));
    let slope = mean(&|[seen, _, right]| (right - x) * (seen - y)) / mean(&|[.., right]| (right - x).powi(2));
    // Rounding alone leaves a line half a step off.
    let off_line = mean(&|[seen, _, right]| ((seen - y - slope * (right - x)).abs() - 0.5).max(0.0));
    off_line > 0.05 && off_line > 2.0 * mean(&|[seen, with, _]| ((seen - with).abs() - 1.0).max(0.0))
}
