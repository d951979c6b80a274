//! Mistakes that are expressed by changing a frame's textures, or where they are read.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Mat4, UVec2, Vec2, Vec4};

use crate::Result;
use crate::scene::state::SamplerState;
use crate::scene::{Draw, DrawTexture, Filter, Frame, Image, Sampler, Slices, Texture};

/// What becomes of the mip levels that were made from a texture, when it changes.
#[derive(Clone, Copy)]
pub(crate) enum Levels {
    /// Each is changed too.
    Kept,
    /// They are made again.
    Remade,
}

/// Changes every image of every texture.
pub(crate) fn retexture(frame: &mut Frame, levels: Levels, change: impl Fn(&Image) -> Image) {
    let space = frame.color_space;
    replace_images(frame, |old| {
        let level = |level: usize| Texture::new(change(old.level(level, space)));
        let mut new = level(0);
        if matches!(levels, Levels::Kept) || old.given.is_some() {
            new.given = Some((1..old.level_count()).map(|index| level(index).into()).collect());
        }
        new
    });
    let mut volumes = HashMap::new();
    for texture in frame.draws.iter_mut().filter_map(|draw| draw.texture.as_mut()) {
        if let DrawTexture::Volume { slices: old, .. } = texture {
            let new = || (Arc::clone(old), Arc::new(Slices(old.0.iter().map(&change).collect())));
            *old = Arc::clone(&volumes.entry(Arc::as_ptr(old)).or_insert_with(new).1);
        }
    }
}

/// Makes each mip level of one texel in four of the last.
pub(super) fn decimate_levels(frame: &mut Frame) {
    let halve = |last: &Arc<Texture>| {
        let (last, [width, height]) = (last.image(), last.image().size().map(|side| (side / 2).max(1)));
        Image::from_fn(width, height, |x, y| last.pixel(2 * x, 2 * y)).ok().map(|half| Arc::new(Texture::new(half)))
    };
    replace_images(frame, |old| {
        let levels = std::iter::successors(Some(Arc::new(Texture::new(old.image().clone()))), halve);
        let mut new = Texture::new(old.image().clone());
        new.given = Some(levels.take(old.level_count()).skip(1).collect());
        new
    });
}

/// Replaces each texture once, however many meshes share it.
fn replace_images(frame: &mut Frame, change: impl Fn(&Texture) -> Texture) {
    // The old ones are kept, so that no other can take their addresses.
    let mut known = HashMap::new();
    for texture in frame.draws.iter_mut().filter_map(|draw| draw.texture.as_mut()) {
        if let DrawTexture::Image(old) = texture {
            let new = || (Arc::clone(old), Arc::new(change(old)));
            *old = Arc::clone(&known.entry(Arc::as_ptr(old)).or_insert_with(new).1);
        }
    }
}

pub(super) fn flip_v(draw: &mut Draw) -> Result<()> {
    if let Some(DrawTexture::Volume { from_object, .. }) = &mut draw.texture {
        *from_object = Mat4::from_cols(Vec4::X, Vec4::NEG_Y, Vec4::Z, Vec4::Y + Vec4::W) * *from_object;
    }
    change_uvs(draw, |uv| uv.with_y(1.0 - uv.y))
}

/// Reads so many texels further on, and if `shrunk`, at uv times one less than the size.
pub(super) fn offset_texels(draw: &mut Draw, offset: [f32; 2], shrunk: bool) -> Result<()> {
    let size = UVec2::from(draw.texels()).as_vec2();
    change_uvs(draw, |uv| (uv * (size - f32::from(u8::from(shrunk))) + Vec2::from(offset)) / size)
}

fn change_uvs(draw: &mut Draw, change: impl Fn(Vec2) -> Vec2) -> Result<()> {
    if let Some(uvs) = draw.geometry.uvs().filter(|_| draw.texture.is_some()) {
        let changed = uvs.iter().copied().map(change).collect();
        draw.geometry = Arc::new((*draw.geometry).clone().with_uvs(changed)?);
    }
    Ok(())
}

/// A draw's sampler with a whole other filter.
pub(super) fn with_filter(draw: &Draw, filter: Filter) -> SamplerState {
    let (old, wrap) = (draw.state.sampler, [0, 1].map(|axis| draw.state.sampler.wrap[axis]));
    let sampler = SamplerState {
        most_levels: old.most_levels,
        ..SamplerState::new(Sampler { filter, wrap, ..Sampler::default() })
    };
    match draw.texture {
        Some(DrawTexture::Volume { .. }) => sampler.for_volume(),
        Some(DrawTexture::Image(_)) | None => sampler,
    }
}

/// How many mip levels a draw reads.
pub(super) fn level_count(draw: &Draw) -> u32 {
    match &draw.texture {
        Some(texture @ DrawTexture::Image(_)) => texture.layer_count(draw.state.sampler) as u32,
        Some(DrawTexture::Volume { .. }) | None => 1,
    }
}
