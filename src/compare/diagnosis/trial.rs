//! Judging an image on the supposition that its renderer made certain mistakes.

use rayon::prelude::*;

use super::form::Form;
use crate::Result;
use crate::compare::{Judge, Standard};
use crate::render::{Attributes, CpuRenderer, Profile};
use crate::scene::{Frame, Image};

/// The least and greatest value of each channel.
type Span = [[u8; 2]; 4];

/// A frame and an image, as they stand once some mistakes are allowed for.
pub(super) struct Trial<'a> {
    frame: Frame,
    standard: &'a Standard,
    mirrored: bool,
    /// A second frame, whose picture may stand at any pixel: the one with all its ties or none.
    ties: Option<(Frame, Standard)>,
    image: &'a Image,
    flipped: Option<usize>,
    /// Where the image keeps red, green, blue and alpha.
    channels: [usize; 4],
    /// The bytes of the frame's picture that each colour byte of the image may stand for.
    sources: [[u8; 2]; 256],
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        frame: &Frame,
        image: &'a Image,
        (standard, mirrored): (&'a Standard, bool),
        forms: &[Form],
    ) -> Result<Self> {
        let (frame, sources) = (frame.clone(), std::array::from_fn(|byte| [byte as u8; 2]));
        let mut trial =
            Self { frame, standard, mirrored, ties: None, image, flipped: None, channels: [0, 1, 2, 3], sources };
        for &form in forms {
            form.apply(&mut trial.frame)?;
            match form {
                Form::Gamma(gamma) => trial.sources = std::array::from_fn(|byte| gamma.sources(byte as u8)),
                Form::Flipped(axis) => trial.flipped = Some(axis),
                Form::Channels(order) => trial.channels = ['R', 'G', 'B', 'A'].map(|it| order.find(it).unwrap_or(0)),
                Form::Ties(ties) => {
                    let mut frame = trial.frame.clone();
                    ties.apply(&mut frame)?;
                    // Coarser snapping would undo the hair's breadth, or excuse any crack at all.
                    let fine = Profile { subpixel_bits: 8, attributes: Attributes::Unsnapped, ..standard.drawing() };
                    trial.ties = Some((frame, Standard::Device(fine)));
                }
                _ => {}
            }
        }
        Ok(trial)
    }

    /// For each of some pixels of the image, how far it lies from what is allowed; 0 if it is allowed.
    pub(super) fn misses(&self, pixels: &[usize]) -> Result<Vec<u8>> {
        let judges = self.judges()?;
        Ok(pixels.iter().map(|&index| self.read(index)).map(|(at, span)| miss(&judges, at, span)).collect())
    }

    /// The pixels of the whole image that are not allowed, or any `most` of them.
    pub(super) fn unexplained(&self, most: usize) -> Result<Vec<usize>> {
        let mut renderer = CpuRenderer::new();
        renderer.set_profile(&self.standard.drawing())?;
        let (reference, judges) = (renderer.render(&self.frame), self.judges()?);
        let fails = |&index: &usize| {
            let (at, span) = self.read(index);
            let ours = reference.pixel(at[0], at[1]);
            !(0..4).all(|i| (span[i][0]..=span[i][1]).contains(&ours[i])) && miss(&judges, at, span) > 0
        };
        Ok((0..self.image.pixels().len()).into_par_iter().filter(fails).take_any(most).collect())
    }

    fn judges(&self) -> Result<Vec<Judge<'_>>> {
        let ties = self.ties.iter().map(|(frame, standard)| Judge::new(frame, standard, self.mirrored));
        std::iter::once(Judge::new(&self.frame, self.standard, self.mirrored)).chain(ties).collect()
    }

    /// Where a pixel of the image lies in the frame's picture, and the values it stands for there.
    fn read(&self, index: usize) -> ([u32; 2], Span) {
        let size = self.image.size();
        let mut at = [index as u32 % size[0], index as u32 / size[0]];
        if let Some(axis) = self.flipped {
            at[axis] = size[axis] - 1 - at[axis];
        }
        let [r, g, b, a] = self.channels.map(|channel| self.image.pixels()[index][channel]);
        let [r, g, b] = [r, g, b].map(|byte| self.sources[usize::from(byte)]);
        (at, [r, g, b, [a; 2]])
    }
}

/// How far the nearest value in a span lies from what any of the judges allows.
fn miss(judges: &[Judge], at: [u32; 2], span: Span) -> u8 {
    /// Past this many values, it is enough that they lie between the least and the greatest allowed.
    const MOST_TRIED: usize = 125;
    let mut least = u8::MAX;
    for judge in judges {
        let [low, high] = judge.range(at);
        let overlap = [0, 1, 2, 3].map(|i| [span[i][0].max(low[i]), span[i][1].min(high[i])]);
        let gap = overlap.iter().map(|[from, to]| from.saturating_sub(*to)).max().unwrap_or(0);
        if gap == 0 {
            // At an edge the range has holes: either face's colour is allowed, but no mixture.
            let [reds, greens, blues, _] = overlap.map(|[from, to]| from..=to);
            let allows = |r, g, b| judge.allows(at, [r, g, b, span[3][0]]);
            if reds.len() * greens.len() * blues.len() > MOST_TRIED
                || reds.into_iter().any(|r| greens.clone().any(|g| blues.clone().any(|b| allows(r, g, b))))
            {
                return 0;
            }
        }
        least = least.min(gap.max(1));
    }
    least
}
