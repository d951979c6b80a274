//! Triangles with a corner beside or behind the eye.

use glam::Vec4;

use super::target::ProbeTarget;
use crate::Result;
use crate::formats::embedded_scene;
use crate::scene::{Geometry, Scene};

/// Clipping moves these barycentric weights by well under a byte. The faults that are looked for move them by tens.
const TOLERANCE: u8 = 4;

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    corner_at_infinity(target)?;
    distant_corner(target)
}

/// Looks for a device that measures attributes from a distant corner when the other two tie for the largest w.
///
/// No range avoids that: one small enough would bend the triangle's edges.
fn distant_corner(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/distant-corner.toml");

    let error = target.distance(embedded_scene(SCENE)?, TOLERANCE)?.largest;
    if error > TOLERANCE {
        let description = format!(
            "With one corner far outside the image and the other two at one w, attributes are off by up to {:.2}.",
            f32::from(error) / 255.0
        );
        target.found.profile.bounds.distant_corner = true;
        target.deviates("distant-corner", description, SCENE);
    }
    Ok(())
}

/// Looks for a device that projects a corner before it clips, and finds how far off a corner may then lie.
fn corner_at_infinity(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/corner-at-infinity.toml");

    let scene = embedded_scene(SCENE)?;
    let error = target.distance(scene.clone(), TOLERANCE)?.largest;
    if error <= TOLERANCE {
        return Ok(());
    }
    for bits in 16..=32 {
        // Half as far again, so that the last distance to pass is safely within the range.
        if target.distance(brought_in(&scene, 1.5 * (1_u64 << bits) as f32)?, TOLERANCE)?.pixels > 0 {
            break;
        }
        target.found.profile.corner_range_bits = Some(bits);
    }
    let range =
        target.found.profile.corner_range_bits.map(|bits| format!("; it takes corners up to 2^{bits} pixels away"));
    let description = format!(
        "A corner with w = 0 puts its triangle's attributes off by up to {:.2}{}.",
        f32::from(error) / 255.0,
        range.unwrap_or_default()
    );
    target.deviates("corner-at-infinity", description, SCENE);
    Ok(())
}

/// The scene with its corner at infinity moved to so many `pixels` below the centre.
fn brought_in(scene: &Scene, pixels: f32) -> Result<Scene> {
    let (mut scene, half) = (scene.clone(), scene.size[1] as f32 / 2.0);
    let geometry = &mut scene.meshes[0].geometry;
    let moved = |&corner: &Vec4| if corner.w == 0.0 { corner.with_w(corner.y.abs() * half / pixels) } else { corner };
    let positions = geometry.positions().iter().map(moved).collect();
    *geometry = Geometry::clone(geometry).with_positions(positions)?.into();
    Ok(scene)
}

/// Tries `@interpolate(linear)`, which no scene can ask for, on a triangle that reaches behind the eye.
#[cfg(feature = "gpu")]
pub(super) fn linear_interpolation(gpu: &crate::render::GpuRenderer) -> Result<Option<crate::compare::Deviation>> {
    const SCENE: &str = include_str!("scenes/linear-interpolation.toml");

    let scene = embedded_scene(SCENE)?;
    let Some(image) = gpu.render_weights("linear", &scene)? else {
        return Ok(None);
    };
    let error = super::target::Distance::new(&[scene], &[image], &Default::default(), TOLERANCE)?.largest;
    Ok((error > TOLERANCE).then(|| crate::compare::Deviation {
        name: "linear-interpolation".to_owned(),
        description: format!(
            "With a corner behind the eye, `@interpolate(linear)` gives weights that are off by up to {:.2}.",
            f32::from(error) / 255.0
        ),
        scene: SCENE.to_owned(),
    }))
}
