//! The pixels of an image that predictions are compared with.

use crate::compare::Case;

/// A value for each pixel of a sample.
pub(super) type Colors = Vec<[u8; 4]>;

/// Pixels spread over an image, the unexplained ones first.
pub(super) struct Sample {
    pub pixels: Vec<[u32; 2]>,
    pub seen: Colors,
    /// How many of the image's pixels each stands for.
    pub weights: Vec<f32>,
    /// How many of them are unexplained.
    pub wrong: usize,
}

impl Sample {
    /// At most `size` pixels. `wrong` has the unexplained ones, in order.
    pub(super) fn new(case: Case, wrong: &[usize], size: usize) -> Self {
        let (width, mut is_wrong) = (case.frame.size[0] as usize, vec![false; case.image.pixels().len()]);
        wrong.iter().for_each(|&index| is_wrong[index] = true);
        // Right pixels beside wrong ones say where a moved edge has stopped.
        let is_beside = |&index: &usize| {
            let near = [index.wrapping_sub(width), index.wrapping_sub(1), index + 1, index + width];
            near.into_iter().any(|near| is_wrong.get(near) == Some(&true))
        };
        let right = (0..is_wrong.len()).filter(|&index| !is_wrong[index] && !case.ignores(index));
        let (beside, apart): (Vec<_>, Vec<_>) = right.partition(is_beside);
        let count = wrong.len().min(size / 2);
        let mut chosen: Vec<_> = spread(wrong, count).chain(spread(&beside, (size - count) / 2)).collect();
        chosen.extend(spread(&apart, size - chosen.len()));
        let (indices, weights): (Vec<_>, Vec<_>) = chosen.into_iter().unzip();
        let seen = indices.iter().map(|&index| case.image.pixels()[index]).collect();
        Self { pixels: indices.into_iter().map(|index| case.place(index)).collect(), seen, weights, wrong: count }
    }

    /// How far a prediction is from the image. Being concave, it shows one mistake while another hides it.
    pub(super) fn distance(&self, predicted: &Colors) -> f32 {
        let apart = |(a, b): (&[u8; 4], &[u8; 4])| (0..4).map(|i| u16::from(a[i].abs_diff(b[i]))).sum::<u16>();
        predicted.iter().zip(&self.seen).map(|pair| f32::from(apart(pair)).sqrt()).sum()
    }
}

/// The largest difference between two values in any channel.
pub(super) fn gap(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..4).fold(0, |gap, i| gap.max(a[i].abs_diff(b[i])))
}

/// At most `count` of some pixels, each with the number that it stands for.
pub(super) fn spread(pixels: &[usize], count: usize) -> impl Iterator<Item = (usize, f32)> {
    let count = pixels.len().min(count);
    (0..count).map(move |run| {
        // One from each equal run. The golden ratio keeps them from lining up in a column.
        let [start, end] = [run, run + 1].map(|run| run * pixels.len() / count);
        let along = (run as f64 * std::f64::consts::GOLDEN_RATIO).fract();
        (pixels[start + (along * (end - start) as f64) as usize], (end - start) as f32)
    })
}
