//! Measuring a graphics adapter.

use super::cache::Entry;
use super::target::ProbeTarget;
use super::{built_ins, horizon, lod, measurements, samples, textures};
use crate::Result;
use crate::compare::{Deviation, Probe};
use crate::render::{GpuRenderer, Profile};
use crate::scene::{Mesh, Scene};

/// Measures an adapter by drawing on it, and leaves `gpu` set to the measured profile.
///
/// ```
/// use baryscope::render::{CpuRenderer, GpuRenderer};
///
/// let found = baryscope::compare::probe(&mut GpuRenderer::new(None)?)?;
/// CpuRenderer::new().set_profile(&found.profile)?;
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn probe(gpu: &mut GpuRenderer) -> Result<Probe> {
    // An earlier profile could hide a fault, by making the renderer avoid it.
    gpu.set_profile(&Profile::default())?;
    let found = Probe { adapter: gpu.adapter().to_owned(), driver: gpu.driver(), ..Probe::default() };
    let mut target = ProbeTarget { device: &mut |scene| gpu.render(&scene.frame()?), found };
    measurements::measure(&mut target)?;
    lod::measure_gradients(&mut target)?;
    let mut found = target.found;
    found.deviations.extend(horizon::linear_interpolation(gpu)?);
    if found.lacks.is_empty() {
        found.deviations.extend(samples::centroid_perspective(gpu)?);
    }
    if !gpu.filters_volumes()? {
        found.deviations.push(Deviation {
            name: "volume-filter".to_owned(),
            description:
                "Filtering a 3D texture mixes in texels of the wrong slice, so our shaders filter it themselves."
                    .to_owned(),
            scene: include_str!("scenes/volume-filter.toml").to_owned(),
        });
    }
    if !gpu.heeds_gradients()? {
        found.deviations.push(Deviation {
            name: "anisotropic-gradients".to_owned(),
            description: "Anisotropic filtering ignores a shader's gradients, so ours take those samples themselves."
                .to_owned(),
            scene: include_str!("scenes/anisotropic-gradients.toml").to_owned(),
        });
    }
    found.deviations.extend(built_ins::measure(gpu, &mut found.profile)?);
    for lack in gpu.lacks()? {
        if !found.lacks.contains(&lack) {
            found.lacks.push(lack);
        }
    }
    gpu.set_profile(&found.profile)?;
    Ok(found)
}

/// As [`probe`], but measures only once for each adapter, back end, driver version and picture of one small scene.
///
/// The result is kept in the user's cache folder, or in the folder that `BARYSCOPE_CACHE` names. A cache that is
/// damaged or cannot be written only costs the time to measure again.
pub fn probe_cached(gpu: &mut GpuRenderer) -> Result<Probe> {
    let Some(found) = entry(gpu)?.and_then(|entry| entry.read()) else {
        return probe_afresh(gpu);
    };
    gpu.set_profile(&found.profile)?;
    Ok(found)
}

/// Measures, and replaces what the cache holds.
pub(crate) fn probe_afresh(gpu: &mut GpuRenderer) -> Result<Probe> {
    let entry = entry(gpu)?;
    let found = probe(gpu)?;
    if let Some(entry) = entry {
        entry.write(&found);
    }
    Ok(found)
}

/// The adapter's place in the cache.
///
/// A driver's settings can change its pictures and leave its version alone, and some drivers report no version. So
/// the key holds a quick draw too: a slanted texture in steep perspective, with its corners off every grid.
fn entry(gpu: &mut GpuRenderer) -> Result<Option<Entry>> {
    let mut scene = Scene { size: [64, 64], ..textures::receding()? };
    let Mesh { transform, .. } = &mut scene.meshes[0];
    *transform = glam::DMat4::from_rotation_z(0.3) * glam::DMat4::from_scale(glam::dvec3(3.1, 2.3, 1.0));
    gpu.set_profile(&Profile::default())?;
    let picture = gpu.render(&scene.frame()?)?;
    Ok(Entry::new((gpu.adapter(), gpu.driver(), picture.pixels())))
}
