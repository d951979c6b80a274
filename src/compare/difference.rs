//! Where two images differ, and by how much.

use rayon::prelude::*;

use crate::scene::Image;
use crate::{Error, Result};

/// The pixel-by-pixel difference of two images of one size.
///
/// ```
/// use baryscope::{compare::Difference, scene::Image};
///
/// let first = Image::new(2, 1, vec![[10, 20, 30, 255]; 2])?;
/// let second = Image::new(2, 1, vec![[10, 20, 30, 255], [10, 27, 29, 255]])?;
/// let difference = Difference::new(&first, &second)?;
/// assert_eq!((difference.pixel_count(), difference.differing(), difference.largest()), (2, 1, 7));
/// assert_eq!(difference.worst_pixel(), Some([1, 0]));
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Difference {
    size: [u32; 2],
    /// For each pixel, the largest difference in any channel, alpha included.
    amounts: Vec<u8>,
    /// The first image's brightness, which shows where in the picture a difference lies.
    backdrop: Vec<u8>,
}

impl Difference {
    /// The least difference of each band, and its colour in [`Self::image`]. The colours grow
    /// lighter, so they keep their order for colour-blind eyes.
    pub(crate) const BANDS: [(u8, [u8; 4]); 4] =
        [(1, [40, 90, 200, 255]), (2, [0, 170, 190, 255]), (4, [255, 160, 30, 255]), (16, [255, 255, 210, 255])];

    /// Compares two images. Fails if their sizes differ.
    pub fn new(first: &Image, second: &Image) -> Result<Self> {
        if first.size() != second.size() {
            let ([a, b], [c, d]) = (first.size(), second.size());
            return Err(Error::Invalid(format!("a {a}x{b} image cannot be compared with a {c}x{d} one")));
        }
        let amount = |(a, b): (&[u8; 4], &[u8; 4])| (0..4).fold(0, |largest, i| a[i].abs_diff(b[i]).max(largest));
        let brightness = |&[r, g, b, _]: &[u8; 4]| r / 4 + g / 2 + b / 4;
        let pixels = || first.pixels().par_iter().with_min_len(1 << 16);
        Ok(Self {
            size: first.size(),
            amounts: pixels().zip(second.pixels()).map(amount).collect(),
            backdrop: pixels().map(brightness).collect(),
        })
    }

    /// For each pixel, row by row, the largest difference in any channel.
    pub(super) fn amounts(&self) -> &[u8] {
        &self.amounts
    }

    /// The number of pixels in either image.
    pub fn pixel_count(&self) -> usize {
        self.amounts.len()
    }

    /// The number of pixels that differ at all, in any channel.
    pub fn differing(&self) -> usize {
        self.amounts.iter().filter(|&&amount| amount > 0).count()
    }

    /// The largest difference in any channel of any pixel.
    pub fn largest(&self) -> u8 {
        self.amounts.iter().copied().max().unwrap_or(0)
    }

    /// The column and row of the first pixel with the largest difference; `None` if none differs.
    pub fn worst_pixel(&self) -> Option<[u32; 2]> {
        let largest = self.largest();
        let index = self.amounts.iter().position(|&amount| amount > 0 && amount == largest)? as u32;
        Some([index % self.size[0], index / self.size[0]])
    }

    /// A map of the differences, over a dim grey copy of the first image.
    ///
    /// A pixel that is off by 1 is blue, by 2 or 3 teal, by 4 to 15 orange, and by more near white.
    pub fn image(&self) -> Image {
        let mut image = Image::blank(self.size[0], self.size[1]);
        for ((pixel, &amount), &brightness) in image.pixels_mut().iter_mut().zip(&self.amounts).zip(&self.backdrop) {
            let band = Self::BANDS.iter().rfind(|&&(least, _)| amount >= least);
            let grey = brightness / 6;
            *pixel = band.map_or([grey, grey, grey, 255], |&(_, color)| color);
        }
        image
    }
}

impl std::fmt::Debug for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Difference({} of {} pixels, by up to {})", self.differing(), self.pixel_count(), self.largest())
    }
}
