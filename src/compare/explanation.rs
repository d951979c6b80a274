//! A cause for every pixel at which two pictures differ.

use rayon::prelude::*;

use super::judge::Judge;
use super::{Cause, Difference, Standard};
use crate::choice::Choice;
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// Judges `image` at each pixel where it differs from `reference`, our own picture of the frame.
///
/// The reference may have been drawn with the standard's profile or, as a golden image is, with the
/// default one. Fails if an image's size is not the frame's, or the profile is out of range.
///
/// ```
/// use baryscope::compare::{Cause, Standard, explain};
/// use baryscope::{formats, render::CpuRenderer};
///
/// let mut scene = formats::open_scene("colors")?.scene;
/// scene.size = [64, 48];
/// let frame = scene.frame()?;
/// let ours = CpuRenderer::new().render(&frame);
/// let mut theirs = ours.clone();
/// theirs.pixels_mut()[24 * 64 + 32][0] ^= 32;
///
/// let explanation = explain(&frame, &ours, &theirs, &Standard::AnyDevice)?;
/// assert_eq!(explanation.cause_at(32, 24), Some(Cause::Unexplained));
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn explain(frame: &Frame, reference: &Image, image: &Image, standard: &Standard) -> Result<Explanation> {
    let [width, height] = frame.size();
    if let Some([other_width, other_height]) =
        [image, reference].map(Image::size).into_iter().find(|&size| size != frame.size())
    {
        return Err(Error::Invalid(format!(
            "the image is {other_width}x{other_height}, but the scene is {width}x{height}"
        )));
    }
    let difference = Difference::new(reference, image)?;
    let judge = Judge::new(frame, standard)?;
    let mut causes = vec![None; difference.pixel_count()];
    let rows = causes.par_chunks_mut(width as usize).enumerate().map(|(y, row)| {
        let (mut coverage, mut wide) = (0, 0);
        for (x, cause) in (0..).zip(row) {
            let verdict = judge.verdict([x, y as u32], reference.pixel(x, y as u32), image.pixel(x, y as u32));
            *cause = verdict.cause;
            coverage += usize::from(verdict.coverage);
            wide += usize::from(verdict.wide);
        }
        (coverage, wide)
    });
    let (coverage_differing, wide) = rows.reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    let mut counts = vec![0; Cause::ALL.len()];
    for &cause in causes.iter().flatten() {
        counts[cause as usize] += 1;
    }
    Ok(Explanation { width, difference, causes, counts, coverage_differing, wide })
}

/// What [`explain`] found.
#[derive(Clone)]
pub struct Explanation {
    width: u32,
    difference: Difference,
    causes: Vec<Option<Cause>>,
    counts: Vec<usize>,
    coverage_differing: usize,
    wide: usize,
}

impl Explanation {
    /// The number of pixels in either image.
    pub fn pixel_count(&self) -> usize {
        self.causes.len()
    }

    /// The number of pixels that differ at all.
    pub fn differing(&self) -> usize {
        self.counts.iter().sum()
    }

    /// The number of pixels that differ because an edge falls on the other side of a sample, or
    /// that are unexplained and show the background in one image only.
    pub fn coverage_differing(&self) -> usize {
        self.coverage_differing
    }

    /// The number of pixels that no freedom accounts for. The image passes if there is none.
    pub fn unexplained(&self) -> usize {
        self.count(Cause::Unexplained)
    }

    /// The number of pixels with one cause.
    pub fn count(&self, cause: Cause) -> usize {
        self.counts[cause as usize]
    }

    /// Each cause that occurs, with its number of pixels.
    pub fn causes(&self) -> impl Iterator<Item = (Cause, usize)> + '_ {
        Cause::ALL.iter().map(|&cause| (cause, self.count(cause))).filter(|&(_, count)| count > 0)
    }

    /// The cause at a pixel; `None` where the images agree, and outside them.
    pub fn cause_at(&self, x: u32, y: u32) -> Option<Cause> {
        *self.causes.get(y as usize * self.width as usize + x as usize).filter(|_| x < self.width)?
    }

    /// The fraction of all pixels, from 0 to 1, whose allowed range is wider than 8/255.
    ///
    /// A fault can hide in such a pixel, so the smaller this is, the sharper the check was.
    pub fn wide_share(&self) -> f64 {
        self.wide as f64 / self.pixel_count() as f64
    }

    /// The unexplained pixel that differs most or, if there is none, the one of all that does.
    pub fn worst_pixel(&self) -> Option<[u32; 2]> {
        let unexplained = (0..self.causes.len()).filter(|&index| self.causes[index] == Some(Cause::Unexplained));
        // Of equals, `max_by_key` takes the last.
        let worst = unexplained.rev().max_by_key(|&index| self.difference.amounts()[index]);
        worst
            .map(|index| [index as u32 % self.width, index as u32 / self.width])
            .or_else(|| self.difference.worst_pixel())
    }

    /// How much the images differ, whatever the cause.
    pub fn difference(&self) -> &Difference {
        &self.difference
    }

    /// A map of the causes, over a dim grey copy of the reference. Unexplained pixels are white.
    pub fn image(&self) -> Image {
        let mut image = self.difference.image();
        for (pixel, cause) in image.pixels_mut().iter_mut().zip(&self.causes) {
            *pixel = cause.map_or(*pixel, Cause::color);
        }
        image
    }
}

impl std::fmt::Debug for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {} pixels differ ", self.differing(), self.pixel_count())?;
        f.debug_map().entries(self.causes()).finish()?;
        self.worst_pixel().map_or(Ok(()), |[x, y]| write!(f, "; the worst is ({x}, {y})"))
    }
}
