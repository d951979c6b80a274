//! Mistakes that are made after drawing, and so are undone by reading the image otherwise.

use super::form::Form;

/// How the image stands to the picture of a frame.
pub(super) struct Reading {
    flipped: Option<usize>,
    /// Where the image keeps red, green, blue and alpha.
    channels: [usize; 4],
    /// The least and greatest byte of the picture that each colour byte of the image may stand for.
    sources: [[u8; 2]; 256],
    /// The same, the other way round.
    shown: [[u8; 2]; 256],
}

impl Reading {
    pub(super) fn new(forms: &[Form]) -> Self {
        let same = std::array::from_fn(|byte| [byte as u8; 2]);
        let mut reading = Self { flipped: None, channels: [0, 1, 2, 3], sources: same, shown: same };
        for &form in forms {
            match form {
                Form::Gamma(gamma) => {
                    let sources = std::array::from_fn(|byte| gamma.sources(byte as u8));
                    let shown = |byte: usize| {
                        let first = sources.partition_point(|&[_, high]| usize::from(high) < byte).min(255);
                        let end = sources.partition_point(|&[low, _]| usize::from(low) <= byte);
                        let span = first..=end.saturating_sub(1).max(first);
                        // Near black, a steep curve allows many values, the right one too. That predicts nothing.
                        let is_vague = span.contains(&byte) && span.end() - span.start() > 3;
                        if is_vague { [byte as u8; 2] } else { [*span.start() as u8, *span.end() as u8] }
                    };
                    (reading.shown, reading.sources) = (std::array::from_fn(shown), sources);
                }
                Form::Flipped(axis) => reading.flipped = Some(axis),
                Form::Channels(order) => reading.channels = ['R', 'G', 'B', 'A'].map(|it| order.find(it).unwrap_or(0)),
                _ => {}
            }
        }
        reading
    }

    /// Where a pixel of the image lies in the picture.
    pub(super) fn place(&self, mut pixel: [u32; 2], size: [u32; 2]) -> [u32; 2] {
        if let Some(axis) = self.flipped {
            pixel[axis] = size[axis] - 1 - pixel[axis];
        }
        pixel
    }

    /// The least and the greatest value of the picture that a value of the image stands for.
    pub(super) fn span(&self, seen: [u8; 4]) -> [[u8; 4]; 2] {
        let [r, g, b, a] = self.channels.map(|channel| seen[channel]);
        let [r, g, b] = [r, g, b].map(|byte| self.sources[usize::from(byte)]);
        [0, 1].map(|end| [r[end], g[end], b[end], a])
    }

    /// What the image would show for a value of the picture. Of several values, it is the nearest to that `seen`.
    pub(super) fn predict(&self, drawn: [u8; 4], seen: [u8; 4]) -> [u8; 4] {
        let mut predicted = [0; 4];
        for (index, (byte, channel)) in drawn.into_iter().zip(self.channels).enumerate() {
            let [low, high] = if index < 3 { self.shown[usize::from(byte)] } else { [byte; 2] };
            predicted[channel] = seen[channel].clamp(low, high);
        }
        predicted
    }
}
