//! The output merger: the depth test, blending, and the MSAA resolve.

use glam::DVec4;

use super::pixel::Pixel;
use super::primitive::{Hit, Primitive};
use super::shade::Shaded;
use crate::render::Attributes;
use crate::scene::state::Blend;

/// What has been drawn at one sample so far.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    color: DVec4,
    depth: f32,
}

/// A pixel's bytes, given at least the primitives that cover it, in drawing order.
pub(crate) fn color(pixel: &Pixel, primitives: &[&Primitive]) -> [u8; 4] {
    let mut samples = cleared(pixel);
    for primitive in primitives.iter().filter(|primitive| primitive.is_near(pixel)) {
        for hit in primitive.hits(pixel, Attributes::Snapped).iter().flatten() {
            merge(pixel, hit, &mut samples);
        }
    }
    let count = pixel.frame.samples.count();
    pixel.bytes(samples[..count].iter().map(|sample| sample.color).sum::<DVec4>() / count as f64)
}

pub(super) fn cleared(pixel: &Pixel) -> [Sample; 4] {
    [Sample { color: pixel.frame.background.into(), depth: pixel.frame.depth_clear }; 4]
}

/// Draws a hit on the samples where it passes the depth test, and says which it changed.
pub(super) fn merge(pixel: &Pixel, hit: &Hit, samples: &mut [Sample; 4]) -> [bool; 4] {
    let draw = &pixel.frame.draws[hit.primitive.draw];
    let mut shaded = None;
    std::array::from_fn(|i| {
        let old = samples[i];
        let [if_less, if_equal, if_greater] = draw.state.depth.compare.passes();
        let passes = |&depth: &f32| {
            if depth == old.depth {
                if_equal
            } else if depth < old.depth {
                if_less
            } else {
                if_greater
            }
        };
        let Some(depth) = hit.coverage.depths[i].filter(passes) else {
            return false;
        };
        let Shaded { color, discarded, .. } = *shaded.get_or_insert_with(|| hit.shade(pixel));
        let (solid, alpha) = (color.with_w(1.0), color.w);
        samples[i].color = match draw.state.blend {
            _ if discarded => return false,
            Blend::Mask if (alpha as f32) < draw.alpha_cutoff => return false,
            Blend::Replace | Blend::Mask => solid,
            Blend::Over => solid * alpha + old.color * (1.0 - alpha),
            Blend::Premultiplied => (color + old.color * (1.0 - alpha)).min(DVec4::ONE),
            Blend::Add => (solid * alpha + old.color).min(DVec4::ONE),
        };
        if draw.state.depth.write {
            samples[i].depth = depth;
        }
        true
    })
}
