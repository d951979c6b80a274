//! Measuring a user's renderer, which may keep no alpha, and may fail on some scenes.

use glam::Vec4;

use super::measurements::MEASUREMENTS;
use super::{Probe, ProbeTarget};
use crate::render::Renderer;
use crate::scene::{ColorSpace, Geometry, Image, Scene};
use crate::{Error, Result};

/// As [`probe_with`](super::probe_with), but a measurement that fails does not stop the others.
///
/// One that the renderer does not support is listed in [`Probe::lacks`], and any other in [`Probe::failures`]; the profile keeps
/// its defaults there. Fails if no scene at all is drawn.
pub fn probe_renderer(renderer: &mut dyn Renderer) -> Result<Probe> {
    let found = Probe { adapter: renderer.name(), ..Probe::default() };
    let mut has_drawn = false;
    let mut device = |scene: &Scene| draw(renderer, scene).inspect(|_| has_drawn = true);
    let mut target = ProbeTarget { device: &mut device, found };
    let errors = MEASUREMENTS.into_iter().filter_map(|(what, measure)| Some((what, measure(&mut target).err()?)));
    let (errors, mut found): (Vec<_>, _) = (errors.collect(), target.found);

    for (what, error) in errors {
        match error {
            error if !has_drawn => return Err(Error::Invalid(format!("{} drew no scene: {error}", found.adapter))),
            Error::Unavailable(_) => found.lacks.push(format!("the scenes that measure {what}")),
            error => {
                found.misfits.push(format!("The renderer failed on a scene that measures {what}."));
                found.failures.push(format!("measuring {what}: {error}"));
            }
        }
    }
    Ok(found)
}

/// The probe reads coverage from alpha. A renderer without that draws the scene again, in white on black.
fn draw(renderer: &mut dyn Renderer, scene: &Scene) -> Result<Image> {
    let mut frame = scene.frame()?;
    let picture = renderer.try_render(&frame)?;
    let is_whole = picture.has_alpha || scene.background.w == 1.0;
    let mut image = picture.fit(&mut frame)?;
    if !is_whole {
        let mut frame = silhouette(scene)?.frame()?;
        let coverage = renderer.try_render(&frame)?.fit(&mut frame)?;
        image.pixels_mut().iter_mut().zip(coverage.pixels()).for_each(|(pixel, covered)| pixel[3] = covered[0]);
    }
    Ok(image)
}

/// A scene whose grey is the alpha of `scene`, which must be opaque and unlit.
fn silhouette(scene: &Scene) -> Result<Scene> {
    let background = Vec4::splat(scene.background.w).with_w(1.0);
    let mut scene = Scene { background, color_space: ColorSpace::Raw, ..scene.clone() };
    for mesh in &mut scene.meshes {
        (mesh.material.color, mesh.material.texture) = (Vec4::ONE, None);
        let white = vec![Vec4::ONE; mesh.geometry.positions().len()];
        mesh.geometry = Geometry::clone(&mesh.geometry).with_colors(white)?.into();
    }
    Ok(scene)
}
