//! Guessing which way is up, since BVH does not say.

use glam::DVec3;

use crate::scene::Scene;

/// How the warning ends that tells of the guess.
pub(crate) const GUESS: &str = "z seems to be up, so the figure is turned to stand; `--up y` leaves it as it is";

/// Whether a figure is tall along z, and stands on the plane z = 0 if on any.
///
/// An animal, or somebody who lies down, is long in z too, but rests on y = 0.
pub(in crate::formats) fn is_z_up(scene: &Scene) -> bool {
    const MOMENTS: u32 = 9;
    let (mut scene, duration, mut votes) = (scene.clone(), scene.duration(), 0);
    // Or each moment would be framed.
    scene.set_camera(crate::scene::Camera::Clip);
    for moment in 0..MOMENTS {
        scene.time = duration * f64::from(moment) / f64::from(MOMENTS - 1);
        let Ok(still) = scene.still() else { return false };
        let points =
            still.meshes.iter().flat_map(|mesh| mesh.geometry.positions()).map(|point| point.truncate().as_dvec3());
        let (low, high) =
            points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), it| (low.min(it), high.max(it)));
        let (extent, rests) = (high - low, low.abs().cmplt((high - low) * 0.2));
        votes += u32::from(!rests.y && extent.z > extent.y * if rests.z { 0.8 } else { 2.5 });
    }
    2 * votes > MOMENTS
}
