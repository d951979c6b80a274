//! An image and its mip levels, or its slices if it fills space.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DMat4, DVec3, DVec4, dvec3};

use super::color::PerColorSpace;
use super::{ColorSpace, Image, Origin, memory};
use crate::{Error, Result};

/// An image to put on a surface. Texture coordinate (0, 0) is its top left corner.
///
/// Its mip levels are built once, on first use, and every renderer is given the same ones.
#[derive(Debug)]
pub struct Texture {
    image: Image,
    pub(crate) origin: Option<Origin>,
    smaller: PerColorSpace<Vec<Image>>,
    /// The mip levels after the first, if they are not made by halving it.
    pub(crate) given: Option<Vec<Arc<Texture>>>,
    /// What has been made from this texture. It is kept so that renderers can keep their copies.
    tinted: PerColorSpace<Arc<Texture>>,
    sliced: Mutex<HashMap<[u32; 2], Arc<Slices>>>,
}

/// The tints of mip levels 0, 1, 2 and so on. They repeat.
const TINTS: [[u8; 3]; 8] = [
    [235, 50, 50],
    [250, 150, 20],
    [245, 235, 40],
    [50, 200, 60],
    [30, 210, 225],
    [50, 90, 245],
    [160, 60, 235],
    [250, 130, 200],
];

impl Texture {
    /// One white texel, for a shader that reads a texture where there is none.
    pub(super) fn white() -> Arc<Self> {
        static WHITE: OnceLock<Arc<Texture>> = OnceLock::new();
        let image = || Image::new(1, 1, vec![[u8::MAX; 4]]).expect("the size fits");
        Arc::clone(WHITE.get_or_init(|| Arc::new(Self::new(image()))))
    }

    /// A texture of any size.
    pub fn new(image: Image) -> Self {
        let (smaller, tinted) = (PerColorSpace::new(), PerColorSpace::new());
        Self { image, origin: None, smaller, given: None, tinted, sliced: Mutex::default() }
    }

    /// A copy with mip levels of your own: the images of levels 1 and on. They may end before 1×1.
    ///
    /// Fails unless each halves the sides of the last, rounding down to no less than 1.
    pub fn with_mips(&self, levels: impl IntoIterator<Item = Arc<Self>>) -> Result<Self> {
        let levels: Vec<_> = levels.into_iter().collect();
        let mut last = self.image.size();
        for (level, given) in (1..).zip(&levels) {
            let ([width, height], [across, down]) = (given.image.size(), last.map(|side| (side / 2).max(1)));
            if last == [1, 1] {
                return Err(Error::Invalid(format!("there can be no mip level {level}, since the one before is 1x1")));
            } else if [width, height] != [across, down] {
                return Err(Error::Invalid(format!(
                    "mip level {level} is {width}x{height}, but must be {across}x{down}; the texture itself is level 0"
                )));
            }
            last = [width, height];
        }
        self.check_room()?;
        Ok(Self { origin: self.origin.clone(), given: Some(levels), ..Self::new(self.image.clone()) })
    }

    /// The full-size image.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The number of mip levels. Each halves the sides of the last, rounding down, until 1×1.
    pub(crate) fn level_count(&self) -> usize {
        match &self.given {
            Some(rest) => rest.len() + 1,
            None => self.image.width().max(self.image.height()).ilog2() as usize + 1,
        }
    }

    /// The volume whose slices are this image's tiles. The grid must divide it.
    pub(super) fn sliced(&self, grid: [u32; 2]) -> Result<Arc<Slices>> {
        let mut known = self.sliced.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(&grid) {
            self.check_room()?;
        }
        Ok(Arc::clone(known.entry(grid).or_insert_with(|| Arc::new(cut_into_slices(&self.image, grid)))))
    }

    /// A copy with each mip level in its own colour, so that any sampler shows which it reads.
    pub(super) fn tinted(&self, space: ColorSpace) -> Result<Arc<Self>> {
        let tinted = |level: usize| {
            let mut image = self.level(level, space).clone();
            for texel in image.pixels_mut() {
                for (channel, tint) in texel.iter_mut().zip(TINTS[level % TINTS.len()]) {
                    *channel = ((u16::from(*channel) + 3 * u16::from(tint)) / 4) as u8;
                }
            }
            image
        };
        if self.tinted.get(space).is_none() {
            self.check_room()?;
        }
        let given = || Some((1..self.level_count()).map(|level| Self::new(tinted(level)).into()).collect());
        Ok(Arc::clone(self.tinted.get_or_init(space, || Arc::new(Self { given: given(), ..Self::new(tinted(0)) }))))
    }

    fn check_room(&self) -> Result<()> {
        memory::check_room("copying a texture", 2 * size_of_val(self.image.pixels()))
    }

    /// One mip level, as stored bytes; level 0 is the image itself.
    pub(crate) fn level(&self, level: usize, space: ColorSpace) -> &Image {
        let Some(index) = level.checked_sub(1) else {
            return &self.image;
        };
        if let Some(rest) = &self.given {
            return rest[index].image();
        }
        &self.smaller.get_or_init(space, || {
            let mut levels: Vec<Image> = Vec::new();
            for _ in 1..self.level_count() {
                levels.push(halve(levels.last().unwrap_or(&self.image), space));
            }
            levels
        })[index]
    }
}

/// Averages working values over the area of each new texel, so odd sizes lose no row or column.
fn halve(image: &Image, space: ColorSpace) -> Image {
    let table = space.byte_table();
    // The working values at which the nearest byte changes: a search is cheaper than a power.
    let steps: [f64; 255] = std::array::from_fn(|byte| space.decode((byte as f64 + 0.5) / 255.0));
    let byte = |working: f64| steps.partition_point(|&step| step <= working) as u8;

    let [width, height] = image.size().map(|side| (side / 2).max(1));
    let mut half = Image::blank(width, height);
    for (y, row) in (0..).zip(half.pixels_mut().chunks_mut(width as usize)) {
        for (x, texel) in (0..).zip(row) {
            let mut sum = DVec4::ZERO;
            for (source_y, share_y) in shares(y, height, image.height()) {
                for (source_x, share_x) in shares(x, width, image.width()) {
                    let [r, g, b, a] = image.pixel(source_x, source_y);
                    let [r, g, b] = [r, g, b].map(|channel| table[usize::from(channel)]);
                    sum += DVec4::new(r, g, b, a.into()) * (share_x * share_y);
                }
            }
            *texel = [byte(sum.x), byte(sum.y), byte(sum.z), (sum.w + 0.5) as u8];
        }
    }
    half
}

/// The old texels under texel `index` of `new` along one axis, and the share of each.
fn shares(index: u32, new: u32, old: u32) -> impl Iterator<Item = (u32, f64)> {
    // In units of 1/new of an old texel, every boundary is a whole number.
    let (start, end) = (index * old, (index + 1) * old);
    (start / new..end.div_ceil(new)).map(move |source| {
        let overlap = end.min((source + 1) * new) - start.max(source * new);
        (source, f64::from(overlap) / f64::from(old))
    })
}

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
fn cut_into_slices(image: &Image, [columns, rows]: [u32; 2]) -> Slices {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn row_of_greys(greys: &[u8]) -> Texture {
        let pixels = greys.iter().map(|&grey| [grey, grey, grey, 255]).collect();
        Texture::new(Image::new(greys.len() as u32, 1, pixels).unwrap())
    }

    #[test]
    fn mip_levels_average_light_not_bytes() {
        let texture = row_of_greys(&[0, 255]);
        assert_eq!(texture.level(1, ColorSpace::Srgb).pixels(), [[188, 188, 188, 255]]);
        assert_eq!(texture.level(1, ColorSpace::Raw).pixels(), [[128, 128, 128, 255]]);
    }

    #[test]
    fn odd_sizes_share_the_middle_texel() {
        let texture = row_of_greys(&[0, 0, 200, 0, 50]);
        assert_eq!(texture.level_count(), 3);
        assert_eq!(texture.level(1, ColorSpace::Raw).pixels(), [[40, 40, 40, 255], [60, 60, 60, 255]]);
    }
}
