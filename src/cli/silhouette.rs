//! Setting shading aside, so that only coverage is judged.

use std::collections::HashMap;

use glam::{Vec3, Vec4};

use crate::Result;
use crate::compare::diagnosis::background;
use crate::compare::diagnosis::color::{mapped, recolor};
use crate::compare::diagnosis::textures::{Levels, retexture};
use crate::compare::{Judge, Standard};
use crate::render::CpuRenderer;
use crate::scene::state::{Blend, Lighting, Marks};
use crate::scene::{ColorSpace, Frame, Image, SampleCount};

const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];

/// A frame that is white wherever `frame` shows a face and black elsewhere, and the same of its `image`.
///
/// A renderer may treat its background as it likes: that is the colour that the image has most where no face is.
pub(super) fn silhouettes(
    frame: &Frame,
    image: &Image,
    standard: &Standard,
    ignored: &[bool],
) -> Result<(Frame, Image)> {
    let (white, mut renderer) = (whitened(frame)?, CpuRenderer::new());
    let (outline, shaded) = (renderer.render(&white), renderer.render(frame));
    let mut counts = HashMap::new();
    let is_bare = |&index: &usize| outline.pixels()[index] == BLACK && ignored.get(index) != Some(&true);
    (0..image.pixels().len()).filter(is_bare).for_each(|index| *counts.entry(image.pixels()[index]).or_insert(0) += 1);
    let ours = background(frame);
    let theirs = counts.into_iter().max_by_key(|&(color, count)| (count, color)).map_or(ours, |(color, _)| color);

    let judge = (frame.samples != SampleCount::One).then(|| Judge::new(&white, standard, false)).transpose()?;
    let covered = Image::from_fn(frame.size[0], frame.size[1], |x, y| {
        match (image.pixel(x, y) == theirs, outline.pixel(x, y)) {
            // A face may have the background's own colour.
            (true, drawn) if shaded.pixel(x, y) == ours => drawn,
            (true, _) => BLACK,
            // How much of the pixel is covered cannot be told, so it is taken to be as much as may be.
            (false, BLACK) => {
                let most = judge.as_ref().map(|judge| judge.range([x, y])[1]);
                most.filter(|&most| most != BLACK).unwrap_or([u8::MAX; 4])
            }
            (false, drawn) => drawn,
        }
    })?;
    Ok((white, covered))
}

fn whitened(frame: &Frame) -> Result<Frame> {
    let mut frame = frame.clone();
    // Alpha is kept, since it cuts holes.
    retexture(&mut frame, Levels::Kept, |image| mapped(image, &[u8::MAX; 256]));
    (frame.background, frame.color_space) = (Vec4::W, ColorSpace::Raw);
    for draw in &mut frame.draws {
        recolor(draw, |color| Vec3::ONE.extend(color.w))?;
        draw.color = Vec3::ONE.extend(draw.color.w);
        (draw.state.shading, draw.state.marks) = (Lighting::Unlit, Marks::None);
        match draw.state.blend {
            Blend::Replace => (draw.texture, draw.shader) = (None, None),
            _ if draw.shader.is_some() => {
                let why = "coverage alone cannot be judged where a shader discards or blends";
                return Err(crate::Error::Invalid(format!("mesh {}: {why}", draw.mesh)));
            }
            Blend::Mask => {}
            Blend::Over | Blend::Premultiplied | Blend::Add => {
                (draw.state.blend, draw.alpha_cutoff) = (Blend::Mask, 0.5 / 255.0);
            }
        }
    }
    Ok(frame)
}
