//! Multisampling (MSAA): where the samples lie, where their depth is taken, and how they are resolved.

use glam::vec2;

use super::target::{ProbeTarget, both_ways, outside};
use crate::choice::Choice;
use crate::formats::embedded_scene;
use crate::render::{Profile, SampleDepth};
use crate::scene::SampleCount;
use crate::{Error, Result};

/// A device rounds each sample and then their mean, and the exact renderer only the mean.
const ROUNDING: u8 = 1;

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    if !multisamples(target)? {
        target.found.lacks.push("four samples a pixel (MSAA)".to_owned());
        return Ok(());
    }
    positions(target)?;
    depth(target)?;
    resolve(target)
}

/// Whether the device draws four samples at all. If it does, some pixels on these edges are partly covered.
fn multisamples(target: &mut ProbeTarget) -> Result<bool> {
    match target.draw(&embedded_scene(include_str!("scenes/sample-positions.toml"))?) {
        Ok(image) => Ok(image.pixels().iter().any(|pixel| (32..224).contains(&pixel[0]))),
        Err(Error::Unavailable(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Finds the four x and the four y apart, and then which belong together. Samples are listed from the top.
fn positions(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/sample-positions.toml");

    // This edge sinks a sixteenth of a pixel in four columns. In column 4n + 1, it leaves covered the samples that lie
    // more than n sixteenths down. Its corners are whole pixels, so neither the grid nor the tie rule matters.
    let (start, across) = (vec2(0.0, 1.0), vec2(64.0, 4.0));
    let mut wedges = both_ways([64, 4], &[[start, vec2(64.0, 2.0), across], [start, across, vec2(0.0, 4.0)]])?;
    wedges.iter_mut().for_each(|scene| scene.samples = SampleCount::Four);
    let (level, upright) = (target.draw(&wedges[0])?, target.draw(&wedges[1])?);
    let ys = coordinates(|along| level.pixel(along, 1)[3]);
    let xs = coordinates(|along| upright.pixel(1, along)[3]);

    let orders = (0..256_usize).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
    let pairings = orders.filter(|order| (0..4).all(|index| order.contains(&index)));
    let patterns = pairings.map(|order| [0, 1, 2, 3].map(|sample| [xs[order[sample]], ys[sample]]));
    target.fit("sample_positions", &[embedded_scene(SCENE)?], ROUNDING, patterns, |profile, pattern| {
        profile.sample_positions = pattern;
    })?;

    let (found, [standard, mirrored]) = (target.found.profile.sample_positions, Profile::conforming_sample_positions());
    if found != standard && found != mirrored {
        let description =
            format!("The samples lie at {found:?} sixteenths of a pixel, not at the standard {standard:?}.");
        target.deviates("sample-positions", description, SCENE);
    }
    Ok(())
}

/// The samples' coordinates across a wedge, least first, given its alpha at each pixel along it.
fn coordinates(alpha: impl Fn(u32) -> u8) -> [u8; 4] {
    let beyond = |sixteenths: u32| (u32::from(alpha(4 * sixteenths + 1)) + 32) / 64;
    [4, 3, 2, 1].map(|count| (0..15).filter(|&sixteenths| beyond(sixteenths) >= count).count() as u8)
}

fn depth(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/sample-depth.toml");

    let scene = embedded_scene(SCENE)?;
    let wrong = target.distance(scene.clone(), ROUNDING)?.pixels;
    target.fit("sample_depth", &[scene], ROUNDING, SampleDepth::ALL, |profile, &place| profile.sample_depth = place)?;
    let place = target.found.profile.sample_depth;
    if place != SampleDepth::AtSample {
        let description = format!(
            "With four samples, depth is not taken where coverage is ({place}), so {wrong} pixels are wrong where two \
             faces meet."
        );
        target.deviates("sample-depth", description, SCENE);
    }
    Ok(())
}

fn resolve(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/srgb-resolve.toml");

    let scene = embedded_scene(SCENE)?;
    let largest = target.distance(scene.clone(), ROUNDING)?.largest;
    if largest <= ROUNDING {
        return Ok(());
    }
    let mut as_stored = target.found.profile.clone();
    as_stored.bounds.stored_resolve = true;
    if outside(&scene, &target.draw(&scene)?, &as_stored)? == 0 {
        target.found.profile = as_stored;
        target.misfit(format!("sRGB samples are averaged as stored, which Vulkan allows: up to {largest}/255 from the mean of their light."));
    } else {
        let description = format!(
            "The mean of sRGB samples is off by up to {largest}/255, whether it is taken in linear light or as stored."
        );
        target.deviates("srgb-resolve", description, SCENE);
    }
    Ok(())
}

/// Tries `centroid` without the division that the renderer adds to it. The barycentric weights must sum to one.
#[cfg(feature = "gpu")]
pub(super) fn centroid_perspective(gpu: &crate::render::GpuRenderer) -> Result<Option<crate::compare::Deviation>> {
    const SCENE: &str = include_str!("scenes/centroid-perspective.toml");
    /// Four channels, each rounded when it is stored and again when it is resolved.
    const ROUNDING: u32 = 8;

    let Some(image) = gpu.render_weights("perspective, centroid", &embedded_scene(SCENE)?)? else {
        return Ok(None);
    };
    let errors = image.pixels().iter().map(|pixel| pixel.map(u32::from)).map(|[r, g, b, a]| (r + g + b).abs_diff(a));
    let error = errors.max().unwrap_or(0);
    Ok((error > ROUNDING).then(|| crate::compare::Deviation {
        name: "centroid-perspective".to_owned(),
        description: format!("At a centroid, perspective weights do not sum to one: a pixel is off by {error}/255."),
        scene: SCENE.to_owned(),
    }))
}
