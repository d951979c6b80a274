//! A batch's way from tags to colours, stage by stage.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lanes::{FloatLine, Row, each};
use super::light::{Reflector, normalize};
use super::pass::{Pass, Surface};
use super::queue::Batch;
use super::record::clockwise;
use super::sample::{Coordinates, Taps};
use super::varyings::Channel;
use super::weights::Weights;
use crate::scene::{AlphaMode, Draw, NormalInterpolation, Shading, Varyings};

/// What passes from stage to stage.
#[derive(Zeroable)]
pub(super) struct Shader {
    pub weights: Weights,
    pub coordinates: Coordinates,
    taps: Taps,
    /// A factor of the colour, or the input to lighting.
    pub spare: [Channel; 4],
    /// The result, not yet clamped. An opaque draw leaves alpha undefined.
    pub color: [Channel; 4],
}

impl Shader {
    /// Interpolates the texture coordinates, and their steps if asked.
    #[inline(always)]
    pub fn find_uvs<S: Simd>(&mut self, simd: S, draw: &Draw, batch: Batch, with_steps: bool) {
        let Coordinates { uv, steps } = &mut self.coordinates;
        let uvs: &[[f32; 2]] = bytemuck::cast_slice(draw.geometry.uvs().unwrap_or_default());
        if uvs.is_empty() {
            self.coordinates = Coordinates::zeroed();
        } else {
            self.weights.interpolate(simd, uvs, batch, uv, with_steps.then_some(steps));
        }
    }

    /// Colours a batch whose weights have been worked out.
    #[simd]
    #[inline(never)]
    pub fn shade<S: Simd>(&mut self, simd: S, pass: &Pass, surface: &Surface, batch: Batch) {
        let material = &surface.draw.material;
        let channels = if material.alpha == AlphaMode::Opaque { 3 } else { 4 };
        let flat = material.varyings == Varyings::Flat;
        let tint = material.color.to_array();

        if let Some(texels) = surface.texels {
            if texels.slices > 0 {
                let positions: &[Row] = bytemuck::cast_slice(surface.draw.geometry.positions());
                self.weights.interpolate(simd, positions, batch, &mut self.spare, None);
                self.taps.locate_in_volume(simd, pass.profile, texels, surface.draw, &self.spare, batch);
            } else {
                self.find_uvs(simd, surface.draw, batch, texels.levels > 1);
                self.taps.locate(simd, pass.profile, texels, material.sampler, &self.coordinates, batch);
            }
            self.taps.filter(simd, texels, batch, &mut self.color);
        }
        if let Some(colors) = surface.colors {
            let out = if surface.texels.is_some() { &mut self.spare } else { &mut self.color };
            vary(simd, &self.weights, colors, batch, flat, channels, out);
            if surface.texels.is_some() {
                for (color, factor) in self.color.iter_mut().zip(&self.spare).take(channels) {
                    for job in batch.indices() {
                        color[job].set(color[job].get(simd) * factor[job].get(simd));
                    }
                }
            }
        }
        for (color, tint) in self.color.iter_mut().zip(tint).take(channels) {
            if surface.texels.is_none() && surface.colors.is_none() {
                color[batch.indices()].fill(FloatLine([tint; 16]));
            } else if tint != 1.0 {
                for job in batch.indices() {
                    color[job].set(color[job].get(simd) * tint);
                }
            }
        }

        if material.shading != Shading::Unlit {
            let gouraud = material.shading == Shading::Gouraud;
            vary(simd, &self.weights, surface.lighting, batch, flat, if gouraud { 4 } else { 3 }, &mut self.spare);
            let mode = material.normal_interpolation;
            if mode.is_spherical() {
                self.weights.on_sphere(simd, mode, surface.lighting, batch, &mut self.spare);
            }
            let reflector = Reflector::new(&pass.frame.light, material);
            for job in batch.indices() {
                let clockwise = clockwise(batch.tags(simd, job));
                let front = if surface.draw.shows_front(true) { clockwise } else { !clockwise };
                let input = each!(i in [0, 1, 2, 3] => self.spare[i][job].get(simd));
                let [diffuse, specular] = match gouraud {
                    true => each!(i in [0, 1] => front.select(input[i], input[i + 2])),
                    false => {
                        let normal = each!(i in [0, 1, 2] => front.select(input[i], -input[i]));
                        reflector.reflect(if mode == NormalInterpolation::Lerp { normal } else { normalize(normal) })
                    }
                };
                for color in &mut self.color[..3] {
                    color[job].set(color[job].get(simd) * diffuse + specular);
                }
            }
        }
    }
}

/// Gives each lane three or four channels of an attribute.
#[inline(always)]
fn vary<S: Simd>(
    simd: S,
    weights: &Weights,
    values: &[Row],
    batch: Batch,
    flat: bool,
    channels: usize,
    out: &mut [Channel; 4],
) {
    match out {
        _ if flat => weights.take_first(simd, values, batch, out),
        _ if channels == 4 => weights.interpolate(simd, values, batch, out, None),
        _ => weights.interpolate(simd, values, batch, out.first_chunk_mut::<3>().expect("three of four"), None),
    }
}
