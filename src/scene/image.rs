//! A rectangle of pixels.

use super::limits;
use crate::{Error, Result};

/// Red, green, blue and alpha bytes, row by row from the top left.
///
/// Every renderer returns one, and textures are made of them.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    /// An image of the given pixels. Fails if their count is wrong or the size is past the limit.
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Result<Self> {
        limits::check_image_size(width, height)?;
        let needed = width as usize * height as usize;
        if pixels.len() != needed {
            return Err(Error::Invalid(format!(
                "a {width}x{height} image has {needed} pixels, but {} were given",
                pixels.len()
            )));
        }
        Ok(Self { width, height, pixels })
    }

    /// An image whose pixel in column `x` and row `y` is `pixel(x, y)`.
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Result<Self> {
        limits::check_image_size(width, height)?;
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Ok(Self { width, height, pixels })
    }

    /// A transparent black image, of a size that is known to be within the limits.
    pub(crate) fn blank(width: u32, height: u32) -> Self {
        Self { width, height, pixels: vec![[0; 4]; width as usize * height as usize] }
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.height]
    }

    /// The pixel in column `x` and row `y`.
    ///
    /// # Panics
    /// If that lies outside the image.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        assert!(x < self.width && y < self.height, "pixel ({x}, {y}) is outside {self:?}");
        self.pixels[y as usize * self.width as usize + x as usize]
    }

    /// All pixels, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Whether any pixel is less than opaque.
    pub(crate) fn has_transparency(&self) -> bool {
        self.pixels.iter().any(|pixel| pixel[3] < u8::MAX)
    }

    /// All pixels, row by row, for changing.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        &mut self.pixels
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Image({}x{})", self.width, self.height)
    }
}
