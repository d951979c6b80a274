//! The definition of the right picture: scalar `f64`, one pixel at a time.
//!
//! Start with [`triangle`], which goes from clip coordinates to a colour; [`quad`] and [`line`](mod@line) do the same.
//! All end in [`shade`], which reads a [`texture`], or in a user's [`program`], and [`merge`] puts their colours into the pixel.

pub(crate) mod inspect;
pub(crate) mod line;
pub(crate) mod merge;
pub(crate) mod normal;
pub(crate) mod overlay;
pub(crate) mod pixel;
pub(crate) mod primitive;
pub(crate) mod program;
pub(crate) mod quad;
pub(crate) mod shade;
pub(crate) mod texture;
pub(crate) mod triangle;

use std::ops::Range;

use glam::UVec2;
use rayon::prelude::*;

use super::Profile;
use crate::Result;
use crate::scene::{Frame, Image};
pub use inspect::Fragment;
use pixel::Pixel;
use primitive::Primitive;

/// The side of the squares that primitives are sorted into, so that a pixel tries only a few.
const TILE: usize = 8;

/// The reference renderer: slow, plain, and right by definition.
///
/// ```
/// use baryscope::glam::vec3;
/// use baryscope::render::ExactRenderer;
/// use baryscope::scene::{Camera, Face, Geometry, Mesh, Scene};
///
/// let corners = [vec3(0., 0., 0.), vec3(4., 0., 0.), vec3(0., 4., 0.)];
/// let mut scene = Scene::default();
/// scene.size = [4, 4];
/// scene.camera = Some(Camera::Pixels);
/// scene.meshes.push(Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])])?));
///
/// let (renderer, frame) = (ExactRenderer::new(), scene.frame()?);
/// assert_eq!(renderer.render(&frame).pixel(0, 0), [255; 4]);
/// assert_eq!(renderer.inspect(&frame, 0, 0)?[0].weights, [0.75, 0.125, 0.125]);
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ExactRenderer {
    profile: Profile,
}

impl ExactRenderer {
    /// A renderer with the default profile.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws as the device that `profile` describes. Fails if a field is out of range.
    pub fn set_profile(&mut self, profile: &Profile) -> Result<()> {
        profile.check()?;
        self.profile = profile.clone();
        Ok(())
    }

    /// Draws a frame. If a shader's loop does not end, it is all magenta; [`Renderer::try_render`](super::Renderer) says why.
    pub fn render(&self, frame: &Frame) -> Image {
        let [width, height] = frame.size;
        let mut image = Image::blank(width, height);
        if super::check_loops(frame).is_err() {
            image.pixels_mut().fill(super::rules::ENDLESS_COLOR);
            return image;
        }
        let primitives = primitive::prepare(frame, &self.profile);
        let bands = bin(&primitives, height, |primitive| primitive.rows.clone());

        let width = width as usize;
        image.pixels_mut().par_chunks_mut(width * TILE).zip(bands).enumerate().for_each(|(band, (colors, near))| {
            let tiles = bin(near, width as u32, |primitive| primitive.columns.clone());
            for (index, color) in colors.iter_mut().enumerate() {
                let (x, y) = (index % width, band * TILE + index / width);
                let pixel = Pixel { frame, profile: &self.profile, position: UVec2::new(x as u32, y as u32) };
                *color = merge::color(&pixel, &tiles[x / TILE]);
            }
        });
        image
    }

    /// Every fragment at a pixel, hidden ones too, nearest first. Fails outside the image.
    pub fn inspect(&self, frame: &Frame, x: u32, y: u32) -> Result<Vec<Fragment>> {
        frame.check_pixel([x, y])?;
        let pixel = Pixel { frame, profile: &self.profile, position: UVec2::new(x, y) };
        let primitives = primitive::prepare(frame, &self.profile);
        let near: Vec<_> = primitives.iter().filter(|primitive| primitive.is_near(&pixel)).collect();
        Ok(inspect::fragments(&pixel, &near).into_iter().map(|(fragment, _)| fragment).collect())
    }
}

/// For each run of [`TILE`] pixels along an axis, the primitives that reach it, in drawing order.
fn bin<'a>(
    primitives: impl IntoIterator<Item = &'a Primitive>,
    length: u32,
    reach: impl Fn(&Primitive) -> Range<u32>,
) -> Vec<Vec<&'a Primitive>> {
    let mut bins = vec![Vec::new(); (length as usize).div_ceil(TILE)];
    for primitive in primitives {
        let Range { start, end } = reach(primitive);
        for bin in &mut bins[start as usize / TILE..(end as usize).div_ceil(TILE)] {
            bin.push(primitive);
        }
    }
    bins
}
