//! Filter weights, mip weights, and how the level of detail (LOD) is chosen.
//!
//! The bits of a weight are read from the height of the stairs in a ramp, not fitted: a device that rounds the other
//! way is nearer to the unrounded ramp than to the model with its own number of bits.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::target::{ProbeTarget, REQUIRED_BITS, UNIT_SQUARE, flat, quads, stage};
use crate::Result;
use crate::choice::Choice;
use crate::render::{Derivatives, Footprint, Logarithm};
use crate::scene::{Image, Mesh, Sampler, Scene, Texture, Wrap};

/// Each ramp takes a weight from 0 to 1/gain, and multiplies the colour by the gain. The last shows up to 13 bits.
const GAINS: [f32; 3] = [1.0, 16.0, 256.0];

/// The weights in a ramp.
const STEPS: u32 = 256;

/// The side of the texture: white, with a black texel at the top left. Its only other level is a single texel.
const TEXELS: f32 = 3.0;

/// That texel's byte, 8/9 of 255. Where u and v are negative, a sample is this times the mip weight.
const MEAN: f32 = 227.0;

/// A ramp of LODs is a square of this many cells a side. Each is one block of 2×2 pixels.
const CELLS: u32 = STEPS.isqrt();

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    filter_weights(target)?;
    mip_weights(target)?;
    lod(target)
}

/// Quads with the texture on them, from the position and the uv of each corner.
fn textured(size: [u32; 2], gain: f32, corners: impl IntoIterator<Item = (Vec4, Vec2)>) -> Result<Scene> {
    let (positions, uvs) = corners.into_iter().unzip();
    let image =
        Image::from_fn(TEXELS as u32, TEXELS as u32, |x, y| if x + y == 0 { [0, 0, 0, 255] } else { [255; 4] })?;
    let mut mesh = Mesh::new(quads(positions)?.with_uvs(uvs)?);
    mesh.material.color = Vec3::splat(gain).extend(1.0);
    mesh.material.texture = Some(Arc::new(Texture::new(image)));
    mesh.material.sampler = Sampler { wrap: [Wrap::Clamp; 2], ..Sampler::default() };
    Ok(stage(size, [mesh]))
}

/// The bits of a weight, from a `ramp` of bytes for each gain, in which a whole weight is worth `full` × gain.
fn weight_bits(full: f32, mut ramp: impl FnMut(f32) -> Result<Vec<u8>>) -> Result<Option<u32>> {
    /// A smooth ramp rises by 2 at most, and one with 32 stairs by 7 at least.
    const LEAST_STAIR: u8 = 6;

    for gain in GAINS {
        let stair = ramp(gain)?.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max().unwrap_or(0);
        if stair >= LEAST_STAIR {
            return Ok(Some(libm::log2f(full * gain / f32::from(stair)).round() as u32));
        }
    }
    Ok(None)
}

/// The fraction of a ramp's range at one of its steps. It ends a little beyond 1, to show even a single stair.
fn rise(step: f32) -> f32 {
    step / (STEPS - 4) as f32
}

fn filter_weights(target: &mut ProbeTarget) -> Result<()> {
    let bits = weight_bits(255.0, |gain| {
        let corners = UNIT_SQUARE.map(|corner| corner * vec2(STEPS as f32, 1.0));
        let corners = corners.map(|at| (flat(at), vec2((0.5 + rise(at.x) / gain) / TEXELS, 0.0)));
        Ok(target.draw(&textured([STEPS, 1], gain, corners)?)?.pixels().iter().map(|pixel| pixel[0]).collect())
    })?;
    target.found.profile.filter_weight_bits = bits;
    if let Some(bits) = bits.filter(|&bits| bits < REQUIRED_BITS) {
        let description = format!("Weights between texels keep {bits} bits; Vulkan requires {REQUIRED_BITS}.");
        target.deviates("filter-weights", description, include_str!("scenes/filter-weights.toml"));
    }
    Ok(())
}

/// Cells that each ask for one LOD, by a step in uv along `direction` from one pixel to the next.
fn lod_cells(gain: f32, direction: Vec2, lod: impl Fn(f32) -> f32) -> Result<Scene> {
    let cell = |index: u32| {
        let origin = vec2((index % CELLS) as f32, (index / CELLS) as f32);
        let step = direction * libm::exp2f(lod(index as f32)) / TEXELS;
        UNIT_SQUARE.map(|corner| (flat(2.0 * (origin + corner)), -2.0 * corner.x * step))
    };
    textured([2 * CELLS; 2], gain, (0..STEPS).flat_map(cell))
}

fn mip_weights(target: &mut ProbeTarget) -> Result<()> {
    /// At LOD 0.25, the crudest logarithm and the fewest bits that are allowed still give 3/16.
    const LEAST_AT_A_QUARTER: f32 = 0.125;

    let bits = weight_bits(MEAN, |gain| {
        let image = target.draw(&lod_cells(gain, Vec2::X, |step| rise(step) / gain)?)?;
        Ok((0..STEPS).map(|index| image.pixel(index % CELLS * 2, index / CELLS * 2)[0]).collect())
    })?;
    target.found.profile.mip_weight_bits = bits;

    let weight = f32::from(target.draw(&lod_cells(1.0, Vec2::X, |_| 0.25)?)?.pixel(0, 0)[0]) / MEAN;
    let coarse = bits.filter(|&bits| bits < REQUIRED_BITS);
    if coarse.is_some() || weight < LEAST_AT_A_QUARTER {
        let kept = coarse.map(|bits| format!(", and keeps {bits} bits")).unwrap_or_default();
        let description = format!(
            "At mip level 0.25 the coarser level has a weight of {weight:.2}{kept}; Vulkan requires {REQUIRED_BITS} bits."
        );
        target.deviates("mip-weights", description, include_str!("scenes/mip-weights.toml"));
    }
    Ok(())
}

fn lod(target: &mut ProbeTarget) -> Result<()> {
    // The weight and the colour are both rounded, and an LOD on the brink of a stair may fall either way.
    let stair = target.found.profile.mip_weight_bits.map_or(0.0, |bits| MEAN / (1 << bits) as f32);
    let tolerance = 2 + stair.ceil() as u8;

    // Along an axis, all footprints agree; where uv changes evenly, all derivatives do.
    let along_u = lod_cells(1.0, Vec2::X, rise)?;
    target.fit("logarithm", &[along_u], tolerance, Logarithm::ALL, |profile, &rule| profile.logarithm = rule)?;
    let diagonal = lod_cells(1.0, Vec2::ONE, |step| rise(step) - 0.25)?;
    target.fit("footprint", &[diagonal], tolerance, Footprint::ALL, |profile, &rule| profile.footprint = rule)?;
    target.fit("derivatives", &[receding()?], tolerance, Derivatives::ALL, |profile, &rule| profile.derivatives = rule)
}

/// Four squares in such steep perspective that the step in u changes by about a tenth from pixel to pixel.
fn receding() -> Result<Scene> {
    let squares = UNIT_SQUARE.into_iter().zip([2.0, 3.0, 4.0, 6.0]).flat_map(|(origin, texels)| {
        UNIT_SQUARE.map(|corner| {
            let w = 1.0 / (1.0 + corner.x + 2.0 * corner.y);
            (flat(8.0 * (origin + corner)) * w, vec2(-8.0 * corner.x * w * texels / TEXELS, 0.0))
        })
    });
    textured([16, 16], 1.0, squares)
}
