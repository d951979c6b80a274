//! Filter weights, mip weights, derivatives, and the precision of texture coordinates.
//!
//! The bits of a weight are read from the height of the stairs in a ramp, not fitted: a device that rounds the other
//! way is nearer to the unrounded ramp than to the model with its own number of bits.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::lod;
use super::target::{Distance, ProbeTarget, UNIT_SQUARE, flat, outside, quads, stage};
use crate::choice::Choice;
use crate::compare::range::tolerances::{CONFORMING_INTERPOLATION, REQUIRED_BITS};
use crate::render::{Derivatives, Profile};
use crate::scene::{Filter, Geometry, Image, Mesh, Sampler, Scene, Texture, Wrap};
use crate::{Error, Result};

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
    lod::measure(target)?;
    derivatives(target)?;
    interpolation(target)?;
    filter_rounding(target)?;
    mix_error(target)?;
    texture_cache(target)?;
    mirror_texels(target)
}

/// Reads the centre of a black texel in the texture's mirror image.
fn mirror_texels(target: &mut ProbeTarget) -> Result<()> {
    let mut scene = textured([2, 2], 1.0, UNIT_SQUARE.map(|corner| (flat(2.0 * corner), vec2(1.75, 0.5))))?;
    let image = Image::from_fn(2, 1, |x, _| if x == 0 { [0, 0, 0, 255] } else { [255; 4] })?;
    let material = &mut scene.meshes[0].material;
    material.texture = Some(Arc::new(Texture::new(image)));
    material.sampler = Sampler { filter: Filter::Bilinear, wrap: [Wrap::Mirror; 2], ..Sampler::default() };
    let mut beside = scene.clone();
    beside.meshes[0].geometry = Geometry::clone(&scene.meshes[0].geometry).with_uvs(vec![vec2(1.76, 0.5); 4])?.into();
    // A renderer that cannot mirror at all has another fault, which is not to be excused.
    let mut red = |scene| match target.draw(scene) {
        Err(Error::Unavailable(_)) => Ok(0),
        drawn => drawn.map(|image| image.pixel(0, 0)[0]),
    };
    if red(&scene)? > 192 && red(&beside)? < 64 {
        target.found.profile.bounds.mirror_texels = true;
        let description = "Where a texture is mirrored, the very centre of a texel reads as the next one.";
        target.deviates("mirror-texels", description.to_owned(), include_str!("scenes/mirror-texels.toml"));
    }
    Ok(())
}

/// Reads four black texels in four tiles, where the texture wraps. With too few slots, one tile's white texel is read.
fn texture_cache(target: &mut ProbeTarget) -> Result<()> {
    let mut scene = textured([2, 2], 1.0, UNIT_SQUARE.map(|corner| (flat(2.0 * corner), vec2(0.5, 1.0))))?;
    let image = Image::from_fn(256, 256, |x, y| if [x, y] == [96, 31] { [255; 4] } else { [0, 0, 0, 255] })?;
    scene.meshes[0].material.texture = Some(Arc::new(Texture::new(image)));
    scene.meshes[0].material.sampler = Sampler { filter: Filter::Bilinear, ..Sampler::default() };
    if target.draw(&scene)?.pixel(0, 0)[0].abs_diff(64) <= 2 {
        target.found.profile.bounds.texture_cache = true;
        let description = "Where a texture wraps, one of the four texels that are mixed may come from another tile.";
        target.deviates("texture-cache", description.to_owned(), include_str!("scenes/texture-cache.toml"));
    }
    Ok(())
}

/// Quads with the texture on them, from the position and the uv of each corner.
pub(super) fn textured(size: [u32; 2], gain: f32, corners: impl IntoIterator<Item = (Vec4, Vec2)>) -> Result<Scene> {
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

/// Cells that each ask for one LOD, by a step in u from one pixel to the next.
fn lod_cells(gain: f32, lod: impl Fn(f32) -> f32) -> Result<Scene> {
    let cell = |index: u32| {
        let origin = vec2((index % CELLS) as f32, (index / CELLS) as f32);
        let step = Vec2::X * libm::exp2f(lod(index as f32)) / TEXELS;
        UNIT_SQUARE.map(|corner| (flat(2.0 * (origin + corner)), -2.0 * corner.x * step))
    };
    textured([2 * CELLS; 2], gain, (0..STEPS).flat_map(cell))
}

fn mip_weights(target: &mut ProbeTarget) -> Result<()> {
    let bits = weight_bits(MEAN, |gain| {
        let image = target.draw(&lod_cells(gain, |step| rise(step) / gain)?)?;
        Ok((0..STEPS).map(|index| image.pixel(index % CELLS * 2, index / CELLS * 2)[0]).collect())
    })?;
    target.found.profile.mip_weight_bits = bits;
    Ok(())
}

/// Takes the rule that leaves the fewest pixels out of range and, of those, the nearest.
fn derivatives(target: &mut ProbeTarget) -> Result<()> {
    let scene = receding()?;
    let image = target.draw(&scene)?;
    let rules = Derivatives::ALL.iter().map(|&derivatives| {
        let profile = Profile { derivatives, ..target.found.profile.clone() };
        let distance = Distance::new(std::slice::from_ref(&scene), std::slice::from_ref(&image), &profile, 0)?;
        Ok((outside(&scene, &image, &profile)?, distance.squares, derivatives))
    });
    let mut rules = rules.collect::<Result<Vec<_>>>()?;
    rules.sort_by_key(|&(outside, squares, _)| (outside, squares));
    // Only an odd height shows that a device counts its 2×2 blocks from the bottom.
    let odd = Scene { size: [16, 17], ..scene };
    let odd_image = target.draw(&odd)?;
    let profile = &mut target.found.profile;
    profile.derivatives = rules[0].2;
    let holds = rules[0].0 == 0 && outside(&odd, &odd_image, profile)? == 0;
    // Without a formula for the LOD, being nearer to our picture is no evidence for a rule.
    if !holds || rules[1].0 == 0 && profile.bounds.lod.is_some() {
        profile.bounds.any_derivatives = true;
        target
            .misfit("No one rule for derivatives could be settled, so any that Vulkan allows may be used.".to_owned());
    }
    Ok(())
}

/// A texture of noise in perspective, whose uv starts and spans as given. `shade` makes a random byte a texel's.
fn noise([from, span]: [Vec2; 2], shade: fn(u8) -> u8) -> Result<Scene> {
    let corners = UNIT_SQUARE.map(|corner| {
        let w = 1.0 + 0.5 * corner.x + 0.25 * corner.y;
        (flat(32.0 * corner) * w, from + corner * span)
    });
    let mut scene = textured([32, 32], 1.0, corners)?;
    let noise = |x: u32, y: u32| (x + 64 * y).wrapping_mul(0x9e37_79b9).wrapping_pow(3).to_be_bytes().map(shade);
    let material = &mut scene.meshes[0].material;
    material.texture = Some(Arc::new(Texture::new(Image::from_fn(64, 64, noise)?)));
    material.sampler = Sampler { filter: Filter::Bilinear, ..Sampler::default() };
    Ok(scene)
}

/// The profile so far, for a scene whose corners lie on every grid. Doubt that they do would hide what is measured.
fn on_the_grid(target: &ProbeTarget) -> Profile {
    let mut profile = target.found.profile.clone();
    profile.bounds.snapping = 0.0;
    profile
}

fn black_or_white(byte: u8) -> u8 {
    (byte >> 7) * 255
}

/// Finds whether a filter's mixes are rounded to the nearest byte, or better. The noise is faint, so that doubt in the
/// weights hides nothing.
fn mix_error(target: &mut ProbeTarget) -> Result<()> {
    let mut scene = noise([Vec2::ZERO, vec2(0.83, 0.71)], |byte| 120 + (byte >> 4))?;
    scene.meshes[0].material.sampler.filter = Filter::Trilinear;
    // A pixel's own rounding allows a byte more. With that, a sixth in each of three mixes is as much as a half in each.
    let mut profile = on_the_grid(target);
    profile.bounds.confirmed.mix_error = Some(1.0 / 6.0);
    if outside(&scene, &target.draw(&scene)?, &profile)? == 0 {
        target.found.profile.bounds.confirmed.mix_error = Some(0.5);
    }
    Ok(())
}

/// Finds which way coarse weights between texels are rounded. With 8 bits, a step is too small to tell or to matter.
fn filter_rounding(target: &mut ProbeTarget) -> Result<()> {
    if target.found.profile.filter_weight_bits.is_none_or(|bits| bits >= 8) {
        return Ok(());
    }
    let (scene, mut profile) = (noise([vec2(-0.4, -0.3), vec2(0.83, 0.61)], black_or_white)?, on_the_grid(target));
    let image = target.draw(&scene)?;
    for share in [0.5, 0.0] {
        profile.bounds.confirmed.filter_rounding = Some(share);
        if outside(&scene, &image, &profile)? == 0 {
            target.found.profile.bounds.confirmed.filter_rounding = Some(share);
            break;
        }
    }
    Ok(())
}

/// Reads noise a thousand repeats from the origin, where a small error in uv is a large one in texels.
fn interpolation(target: &mut ProbeTarget) -> Result<()> {
    let scene = noise([vec2(1000.0, -700.0), vec2(0.83, 0.61)], black_or_white)?;
    let image = target.draw(&scene)?;

    let mut profile = on_the_grid(target);
    if outside(&scene, &image, &profile)? == 0 {
        return Ok(());
    }
    // The least error that will do is doubled, for the attributes that were not drawn.
    let mut sentence = "could not be bounded, so it has Vulkan's bound of 1 part in 10⁵".to_owned();
    let mut bound = CONFORMING_INTERPOLATION;
    for fraction in [0.125, 0.25, 0.5, 1.0] {
        profile.bounds.interpolation = fraction * CONFORMING_INTERPOLATION;
        if outside(&scene, &image, &profile)? == 0 {
            sentence = format!("is more than that of f32: up to {:.1e} of its size", profile.bounds.interpolation);
            bound = bound.min(2.0 * profile.bounds.interpolation);
            break;
        }
    }
    target.found.profile.bounds.interpolation = bound;
    target.misfit(format!("The error of an attribute {sentence}."));
    Ok(())
}

/// Four squares in such steep perspective that the step in u changes by about a tenth from pixel to pixel.
pub(super) fn receding() -> Result<Scene> {
    let squares = UNIT_SQUARE.into_iter().zip([2.0, 3.0, 4.0, 6.0]).flat_map(|(origin, texels)| {
        UNIT_SQUARE.map(|corner| {
            let w = 1.0 / (1.0 + corner.x + 2.0 * corner.y);
            (flat(8.0 * (origin + corner)) * w, vec2(-8.0 * corner.x * w * texels / TEXELS, 0.0))
        })
    });
    textured([16, 16], 1.0, squares)
}
