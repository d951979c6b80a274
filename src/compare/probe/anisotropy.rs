//! Whether a device filters anisotropically, how far, and whether it then reads the right texels.

use std::sync::Arc;

use glam::{DVec2, vec2};

use super::lod::read;
use super::target::{ProbeTarget, UNIT_SQUARE, flat, outside};
use super::textures::textured;
use crate::scene::sampler::MOST_ANISOTROPY;
use crate::scene::{Image, QuadMode, Sampler, Texture};
use crate::{Error, Result};

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    most_samples(target)?;
    texels(target)
}

/// Finds how many levels finer a long, thin footprint is read with anisotropic filtering than without.
fn most_samples(target: &mut ProbeTarget) -> Result<()> {
    let mut lod = |anisotropy: u32| {
        let steps = [DVec2::X * 2.0 * f64::from(MOST_ANISOTROPY), DVec2::Y];
        let mut from =
            |first| Result::Ok(read(target, (QuadMode::Split, anisotropy), first, [steps].into_iter())?[0].lod);
        from(0).and_then(|lod| if lod < 2.9 { Ok(lod) } else { from(3) })
    };
    let levels = match (lod(1)?, lod(MOST_ANISOTROPY)) {
        // A renderer need not filter anisotropically.
        (_, Err(Error::Unavailable(_))) => 0.0,
        (isotropic, anisotropic) => isotropic - anisotropic?,
    };
    target.found.profile.max_anisotropy = (1 << levels.round().clamp(0.0, 8.0) as u32).min(MOST_ANISOTROPY);
    Ok(())
}

/// Reads stripes of odd width far from the origin, where rounding a level's size in the wrong way moves them far.
fn texels(target: &mut ProbeTarget) -> Result<()> {
    let corners = UNIT_SQUARE.map(|corner| (flat(32.0 * corner), vec2(16.0, 0.0) + corner * vec2(1.0, 0.5)));
    let mut scene = textured([32, 32], 1.0, corners)?;
    let material = &mut scene.meshes[0].material;
    material.texture =
        Some(Arc::new(Texture::new(Image::from_fn(195, 195, |x, _| [if x < 98 { 0 } else { 255 }; 4])?)));
    material.sampler = Sampler { anisotropy: Some(2), ..Sampler::default() };
    if target.found.profile.max_anisotropy > 1 && outside(&scene, &target.draw(&scene)?, &target.found.profile)? > 0 {
        target.found.profile.bounds.anisotropic_texels = true;
        let description = "Anisotropic filtering reads the wrong texels where a texture's side is no power of two.";
        target.deviates("anisotropic-texels", description.to_owned(), include_str!("scenes/anisotropic-texels.toml"));
    }
    Ok(())
}
