//! A texture, laid out so that filtering needs no decoding and no wrapping.
//!
//! Texels are working values in 15 bits, so sRGB costs nothing at a pixel. Each level has a border of
//! one texel, filled as its wrap mode says, so the four texels round any point are two pairs of
//! neighbours in memory.

use std::sync::{Arc, Weak};

use rayon::prelude::*;

use crate::scene::{ColorSpace, Filter, Frame, Material, Texture, Wrap};

/// A texel's value for 1. It is 255 × 128, so raw bytes are kept exactly.
pub(super) const TEXEL_ONE: f32 = 32_640.0;

/// Enough for the largest texture, and a power of two.
pub(super) const MOST_LEVELS: usize = 16;

/// One mip level's place among the texels.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct LevelLayout {
    /// Where its border starts, and the length of a row with the border.
    pub start: i32,
    pub stride: i32,
    pub size: [f32; 2],
}

pub(super) struct Texels {
    source: Weak<Texture>,
    key: Key,
    pub size: [i32; 2],
    pub levels: i32,
    /// How many slices follow one another, each laid out as level 0; none unless it is a volume.
    pub slices: i32,
    pub layouts: [LevelLayout; MOST_LEVELS],
    pub data: Vec<[i16; 4]>,
}

/// What decides the layout, besides the texture.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    space: ColorSpace,
    /// Clamping and mirroring both put the edge's own texels in the border.
    repeats: [bool; 2],
    mipmapped: bool,
}

impl Key {
    fn new(material: &Material, space: ColorSpace) -> Self {
        let sampler = material.sampler;
        Self {
            space,
            repeats: sampler.wrap.map(|wrap| wrap == Wrap::Repeat),
            mipmapped: sampler.filter == Filter::Trilinear,
        }
    }
}

impl Texels {
    fn new(texture: &Arc<Texture>, key: Key) -> Self {
        let [width, height] = texture.image().size().map(|side| side as i32);
        let mut texels = Self {
            source: Arc::downgrade(texture),
            key,
            size: [width, height],
            levels: if key.mipmapped && !texture.is_volume() { texture.level_count() as i32 } else { 1 },
            slices: if texture.is_volume() { texture.level_count() as i32 } else { 0 },
            layouts: Default::default(),
            data: Vec::new(),
        };
        let mut start = 0;
        for (level, layout) in (0..texels.levels).zip(&mut texels.layouts) {
            let [width, height] = texels.size.map(|side| (side >> level).max(1));
            *layout = LevelLayout { start, stride: width + 2, size: [width as f32, height as f32] };
            start += (width + 2) * (height + 2);
        }
        // At its far corner, a level is read one row and one texel further, with no weight.
        texels.data = vec![[0; 4]; (start * texels.slices.max(1) + width + 4) as usize];
        let colors = key.space.byte_table().map(|working| (working * f64::from(TEXEL_ONE) + 0.5) as i16);
        let slice_room = start;
        for level in 0..texels.levels.max(texels.slices) {
            let image = texture.level(level as usize, key.space);
            let [width, height] = image.size().map(|side| side as usize);
            let start =
                if texels.slices > 0 { level * slice_room } else { texels.layouts[level as usize].start } as usize;
            let inside = |padded: usize, side: usize, repeats: bool| match repeats {
                true => (padded + side - 1) % side,
                false => padded.clamp(1, side) - 1,
            };
            texels.data[start..][..(width + 2) * (height + 2)].par_chunks_mut(width + 2).enumerate().for_each(
                |(y, row)| {
                    let source = &image.pixels()[inside(y, height, key.repeats[1]) * width..][..width];
                    for (texel, &[r, g, b, a]) in row[1..].iter_mut().zip(source) {
                        *texel = [
                            colors[usize::from(r)],
                            colors[usize::from(g)],
                            colors[usize::from(b)],
                            i16::from(a) * 128,
                        ];
                    }
                    for x in [0, width + 1] {
                        row[x] = row[1 + inside(x, width, key.repeats[0])];
                    }
                },
            );
        }
        texels
    }
}

/// The layouts of the textures that recent frames used.
#[derive(Default)]
pub(super) struct TexelCache(Vec<Texels>);

impl TexelCache {
    /// Lays out the frame's textures, and drops the layouts of textures that are gone.
    pub fn prepare(&mut self, frame: &Frame) {
        self.0.retain(|texels| texels.source.strong_count() > 0);
        for material in frame.draws.iter().map(|draw| &draw.material) {
            if let Some(texture) = &material.texture
                && self.get(material, frame.color_space).is_none()
            {
                self.0.push(Texels::new(texture, Key::new(material, frame.color_space)));
            }
        }
    }

    pub fn get(&self, material: &Material, space: ColorSpace) -> Option<&Texels> {
        let (texture, key) = (Arc::as_ptr(material.texture.as_ref()?), Key::new(material, space));
        self.0.iter().find(|texels| texels.source.as_ptr() == texture && texels.key == key)
    }
}
