//! A batch's way from tags to colours, stage by stage.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::weights::Weights;
use crate::render::cpu::geometry::vertex::Surface;
use crate::render::cpu::lanes::{FloatLine, Row, each};
use crate::render::cpu::light::{Reflector, normalize};
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{Batch, Channel};
use crate::render::cpu::raster::record::tag;
use crate::render::cpu::texture::Unit;
use crate::render::cpu::texture::sample::{Coordinates, Taps};
use crate::render::cpu::texture::texels::Texels;
use crate::scene::state::{Blend, Lighting};
use crate::scene::{Attribute, Draw, DrawTexture, NormalInterpolation};
use crate::weights::Winding;

/// What passes from stage to stage.
#[derive(Zeroable)]
pub(crate) struct Shader {
    pub weights: Weights,
    pub coordinates: Coordinates,
    pub(super) taps: Taps,
    /// A factor of the colour, or the input to lighting.
    pub spare: [Channel; 4],
    /// The result, not yet clamped. An opaque draw leaves alpha undefined.
    pub color: [Channel; 4],
}

impl Shader {
    /// Interpolates the texture coordinates, and their steps if asked.
    #[inline(always)]
    pub fn find_uvs<S: Simd>(&mut self, simd: S, draw: &Draw, batch: &Batch, with_steps: bool) {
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
    pub fn shade<S: Simd>(&mut self, simd: S, pass: &Pass, surface: &Surface, texels: Option<&Texels>, batch: &Batch) {
        let (draw, state) = (surface.draw, &surface.draw.state);
        let channels = if state.blend == Blend::Replace { 3 } else { 4 };

        if let Some((texture, texels)) = draw.texture.as_ref().zip(texels) {
            match texture {
                DrawTexture::Image(_) => {
                    self.find_uvs(simd, draw, batch, draw.needs_lod());
                    let unit = Unit {
                        profile: pass.profile,
                        texels,
                        sampler: state.sampler,
                        bias: draw.mip_bias,
                        biases: None,
                    };
                    self.taps.sample(
                        simd,
                        unit,
                        &self.coordinates,
                        batch.indices().len(),
                        (&mut self.color, &mut self.spare),
                    );
                }
                DrawTexture::Volume { slices, from_object } => {
                    let positions: &[Row] = bytemuck::cast_slice(draw.geometry.positions());
                    self.weights.interpolate(simd, positions, batch, &mut self.spare, None);
                    let volume = (slices.0.len() as i32, from_object);
                    self.taps.locate_in_volume(simd, (pass.profile, state.sampler), texels, volume, &self.spare, batch);
                    self.taps.filter(simd, texels, batch.indices().len(), &mut self.color);
                }
            }
        }
        let colors = Some(surface.colors).filter(|colors| !colors.is_empty());
        if let Some(colors) = colors {
            let out = if texels.is_some() { &mut self.spare } else { &mut self.color };
            vary(simd, &self.weights, colors, batch, Attribute::Color.is_flat(state.varyings), channels, out);
            if texels.is_some() {
                for (color, factor) in self.color.iter_mut().zip(&self.spare).take(channels) {
                    for job in batch.indices() {
                        color[job].set(color[job].get(simd) * factor[job].get(simd));
                    }
                }
            }
        }
        for (color, tint) in self.color.iter_mut().zip(draw.color.to_array()).take(channels) {
            if texels.is_none() && colors.is_none() {
                color[batch.indices()].fill(FloatLine([tint; 16]));
            } else if tint != 1.0 {
                for job in batch.indices() {
                    color[job].set(color[job].get(simd) * tint);
                }
            }
        }

        let (width, normals) = match state.shading {
            Lighting::Unlit => return,
            Lighting::Gouraud => (4, None),
            Lighting::Phong(mode) => (3, Some(mode)),
        };
        let flat = Attribute::Normal.is_flat(state.varyings);
        vary(simd, &self.weights, surface.lighting, batch, flat, width, &mut self.spare);
        if let Some(mode) = state.shading.spherical() {
            self.weights.on_sphere(simd, mode, surface.lighting, batch, &mut self.spare);
        }
        // Each loop is kept short, so that many of its rounds overlap.
        for job in batch.indices().filter(|_| normals.is_some_and(|mode| mode != NormalInterpolation::Lerp)) {
            let unit = normalize(each!(i in [0, 1, 2] => self.spare[i][job].get(simd)));
            for i in 0..3 {
                self.spare[i][job].set(unit[i]);
            }
        }
        let reflector = Reflector::new(&pass.frame.light, draw);
        let front = if state.primitive.front_face == Winding::Clockwise { tag::CLOCKWISE } else { 0 };
        let has_backs = !draw.culls(Winding::BOTH[usize::from(front != 0)]);
        for job in batch.indices().filter(|_| has_backs) {
            let is_front = (batch.tags(simd, job) & tag::CLOCKWISE).simd_eq(front);
            let input = each!(i in [0, 1, 2, 3] => self.spare[i][job].get(simd));
            for i in 0..3 {
                self.spare[i][job]
                    .set(is_front.select(input[i], if normals.is_some() { -input[i] } else { input[(i + 2) % 4] }));
            }
        }
        for job in batch.indices().filter(|_| normals.is_some()) {
            let cosines = reflector.cosines(each!(i in [0, 1, 2] => self.spare[i][job].get(simd)));
            for i in 0..2 {
                self.spare[i][job].set(cosines[i]);
            }
        }
        for job in batch.indices() {
            let terms = each!(i in [0, 1] => self.spare[i][job].get(simd));
            let [diffuse, specular] = if normals.is_some() { reflector.terms(terms) } else { terms };
            for color in &mut self.color[..3] {
                color[job].set(color[job].get(simd) * diffuse + specular);
            }
        }
    }
}

/// Gives each lane three or four channels of an attribute.
#[inline(always)]
pub(super) fn vary<S: Simd>(
    simd: S,
    weights: &Weights,
    values: &[Row],
    batch: &Batch,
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
