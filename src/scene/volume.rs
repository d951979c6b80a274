//! Textures that fill space.

use glam::{DMat4, DVec3, dvec3};

use super::Image;
use crate::{Error, Result};

/// Reads a material's texture as the slices of a 3D texture, which fills a box in the world.
///
/// A surface shows what it cuts through, so moving the mesh moves the slice. Seen from +z, each slice
/// stands upright, and the first lies at `from.z`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// The columns and rows of slices in the image. They run along each row, from the top left.
    pub slices: [u32; 2],
    /// One corner of the box.
    pub from: DVec3,
    /// The opposite corner.
    pub to: DVec3,
}

impl Volume {
    /// The most slices, and texels along a side of one: what WebGPU promises of every device.
    const SIDE: u32 = 2048;

    /// A volume in the box from −1 to 1.
    pub fn new(slices: [u32; 2]) -> Self {
        Self { slices, from: DVec3::NEG_ONE, to: DVec3::ONE }
    }

    /// Takes a point in the world to its three texture coordinates.
    pub(crate) fn texture_from_world(&self) -> DMat4 {
        let first = dvec3(self.from.x, self.to.y, self.from.z);
        DMat4::from_scale(dvec3(1.0, -1.0, 1.0) / (self.to - self.from)) * DMat4::from_translation(-first)
    }

    /// Refuses a flat box, and an image that cannot be cut as asked.
    pub(crate) fn check(&self, [width, height]: [u32; 2]) -> Result<()> {
        let [columns, rows] = self.slices;
        let problem = if !self.texture_from_world().as_mat4().is_finite() {
            "a volume's `from` and `to` must differ along every axis".to_owned()
        } else if !(width.is_multiple_of(columns) && height.is_multiple_of(rows)) {
            format!("a {width}x{height} texture does not divide into {columns} columns and {rows} rows of slices")
        } else if (columns * rows).max(width / columns).max(height / rows) > Self::SIDE {
            format!("a volume may have at most {} texels along each axis", Self::SIDE)
        } else {
            return Ok(());
        };
        Err(Error::Invalid(problem))
    }
}

/// The texels of a volume: images of one size, from the first slice to the last.
#[derive(Debug)]
pub(crate) struct Slices(pub Vec<Image>);

/// The tiles of an image, row by row.
pub(super) fn cut(image: &Image, [columns, rows]: [u32; 2]) -> Slices {
    let (width, height) = (image.width() / columns, image.height() / rows);
    let tile = |index: u32| {
        let mut tile = Image::blank(width, height);
        for (y, row) in (0..).zip(tile.pixels_mut().chunks_mut(width as usize)) {
            let start = (index / columns * height + y) * image.width() + index % columns * width;
            row.copy_from_slice(&image.pixels()[start as usize..][..width as usize]);
        }
        tile
    };
    Slices((0..columns * rows).map(tile).collect())
}
