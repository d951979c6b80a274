//! A texture, laid out so that filtering needs no decoding and no wrapping.
//!
//! Texels are working values in 15 bits, so sRGB costs nothing at a pixel. Each level has a border of
//! one texel, filled as its wrap mode says, so the four texels round any point are two pairs of
//! neighbours in memory. The smaller levels lie side by side under the first, so the pairs are always one stride apart.

use rayon::prelude::*;

use crate::render::resident::Resident;
use crate::scene::{ColorSpace, Draw, DrawTexture, Frame, Wrap};

/// A texel's value for 1. It is 255 × 128, so raw bytes are kept exactly.
pub(crate) const TEXEL_ONE: f32 = 32_640.0;

/// Enough for the largest texture, and a power of two.
pub(crate) const MOST_LEVELS: usize = 16;

/// One mip level's place among the texels.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct LevelLayout {
    /// Where its border starts.
    pub start: i32,
    pub size: [f32; 2],
    /// Fills a row, for gathering.
    padding: i32,
}

pub(crate) struct Texels {
    pub size: [i32; 2],
    /// How many mip levels there are. A volume has one, and its slices follow one another, each laid out as that.
    pub levels: i32,
    pub layouts: [LevelLayout; MOST_LEVELS],
    /// The texels in a row, and in a slice of a volume.
    pub stride: i32,
    pub slice: i32,
    pub data: Vec<[i16; 4]>,
}

/// What decides the layout, besides the texture.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    space: ColorSpace,
    /// Clamping and mirroring both put the edge's own texels in the border.
    repeats: [bool; 2],
    layers: usize,
}

impl Key {
    fn new(draw: &Draw, texture: &DrawTexture, space: ColorSpace) -> Self {
        let sampler = draw.state.sampler;
        let repeats = [0, 1].map(|axis| sampler.wrap[axis] == Wrap::Repeat);
        Self { space, repeats, layers: texture.layer_count(sampler) }
    }
}

impl Texels {
    fn new(texture: &DrawTexture, key: Key) -> Self {
        let [width, height] = texture.size().map(|side| side as i32);
        let (levels, slices) = match texture {
            DrawTexture::Image(_) => (key.layers as i32, 1),
            DrawTexture::Volume { .. } => (1, key.layers as i32),
        };
        let size = |level: i32| [width, height].map(|side| (side >> level).max(1));
        let left = |level: i32| (1..level).map(|finer| size(finer)[0] + 2).sum::<i32>();
        let stride = left(levels).max(width + 2);
        let slice = stride * (height + 2);
        let mut layouts = [LevelLayout::default(); MOST_LEVELS];
        for (level, layout) in (0..levels).zip(&mut layouts) {
            (layout.start, layout.size) = (level.min(1) * slice + left(level), size(level).map(|side| side as f32));
        }
        // At its far corner, a level is read one row and one texel further, with no weight.
        let below = if levels > 1 { size(1)[1] + 3 } else { 1 };
        let data = vec![[0; 4]; (slice * slices + below * stride + 1) as usize];
        let mut texels = Self { size: [width, height], levels, layouts, stride, slice, data };
        let colors = key.space.byte_table().map(|working| (working * f64::from(TEXEL_ONE) + 0.5) as i16);
        for layer in 0..levels * slices {
            let image = texture.layer(layer as usize, key.space);
            let [width, height] = image.size().map(|side| side as usize);
            let start = (layer / levels * slice + texels.layouts[(layer % levels) as usize].start) as usize;
            let inside = |padded: usize, side: usize, repeats: bool| match repeats {
                true => (padded + side - 1) % side,
                false => padded.clamp(1, side) - 1,
            };
            texels.data[start..].par_chunks_mut(stride as usize).take(height + 2).enumerate().for_each(|(y, row)| {
                let source = &image.pixels()[inside(y, height, key.repeats[1]) * width..][..width];
                for (texel, &[r, g, b, a]) in row[1..].iter_mut().zip(source) {
                    *texel =
                        [colors[usize::from(r)], colors[usize::from(g)], colors[usize::from(b)], i16::from(a) * 128];
                }
                for x in [0, width + 1] {
                    row[x] = row[1 + inside(x, width, key.repeats[0])];
                }
            });
        }
        texels
    }
}

/// The layouts of the textures that recent frames used.
#[derive(Default)]
pub(crate) struct TexelCache(Resident<Vec<(Key, Texels)>>);

impl TexelCache {
    /// The texels of each draw of a frame. The layouts of textures that are gone are dropped.
    pub fn prepare(&mut self, frame: &Frame) -> Vec<Option<&Texels>> {
        self.0.evict();
        let textured = frame.draws.iter().map(|draw| {
            let texture = draw.texture.as_ref()?;
            let (key, known) = (Key::new(draw, texture, frame.color_space), self.0.of(&texture.owner()));
            let index = known.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
                known.push((key, Texels::new(texture, key)));
                known.len() - 1
            });
            Some((texture.owner(), index))
        });
        let places: Vec<_> = textured.collect();
        places.into_iter().map(|place| place.and_then(|(owner, index)| Some(&self.0.get(&owner)?[index].1))).collect()
    }
}
