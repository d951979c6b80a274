//! Measuring a graphics adapter.

use super::cache::Entry;
use super::{horizon, probe_with, samples};
use crate::Result;
use crate::compare::Probe;
use crate::render::{GpuRenderer, Profile};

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
    let name = gpu.adapter().to_owned();
    let mut found = probe_with(&name, |scene| gpu.render(&scene.frame()?))?;
    found.driver = gpu.driver();
    found.deviations.extend(horizon::linear_interpolation(gpu)?);
    found.deviations.extend(samples::centroid_perspective(gpu)?);
    gpu.set_profile(&found.profile)?;
    Ok(found)
}

/// As [`probe`], but measures only once for each adapter, back end and driver version.
///
/// The result is kept in the user's cache folder, or in the folder that `BARYSCOPE_CACHE` names. A cache that is
/// damaged or cannot be written only costs the time to measure again.
pub fn probe_cached(gpu: &mut GpuRenderer) -> Result<Probe> {
    let Some(found) = Entry::new(gpu.adapter(), &gpu.driver()).and_then(|entry| entry.read()) else {
        return probe_afresh(gpu);
    };
    gpu.set_profile(&found.profile)?;
    Ok(found)
}

/// Measures, and replaces what the cache holds.
pub(crate) fn probe_afresh(gpu: &mut GpuRenderer) -> Result<Probe> {
    let found = probe(gpu)?;
    if let Some(entry) = Entry::new(&found.adapter, &found.driver) {
        entry.write(&found);
    }
    Ok(found)
}
