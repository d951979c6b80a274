//! Measuring a device by drawing on it.
//!
//! Most measurements draw a small scene that magnifies one choice, have the exact renderer draw it under every value
//! of that field, and keep the nearest. So a device that fits no model still gets the best one, and a note that says
//! so. Images have sides that are powers of two, which leaves a device nothing to round but what is being measured.

#[cfg(feature = "gpu")]
pub(crate) mod adapter;
#[cfg(feature = "gpu")]
mod cache;
pub(crate) mod file;
mod findings;
mod horizon;
mod raster;
mod samples;
mod target;
mod textures;

#[cfg(feature = "gpu")]
pub use adapter::{probe, probe_cached};
pub use findings::{Deviation, Probe};
use target::ProbeTarget;

use crate::Result;
use crate::scene::{Image, Scene};

/// Measures any renderer, such as your own engine, that can `draw` a scene. The result calls it `name`.
///
/// The scenes are small and unlit, hold only triangles and split quads, and have the `pixels` or `clip` camera.
/// Fails if `draw` does, or if it returns an image of the wrong size.
///
/// ```
/// use baryscope::render::{CpuRenderer, Profile};
///
/// let (mut cpu, mut profile) = (CpuRenderer::new(), Profile::default());
/// profile.subpixel_bits = 5;
/// cpu.set_profile(&profile)?;
/// let found = baryscope::compare::probe_with("cpu", |scene| Ok(cpu.render(&scene.frame()?)))?;
/// assert_eq!(found.profile, profile);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn probe_with(name: &str, mut draw: impl FnMut(&Scene) -> Result<Image>) -> Result<Probe> {
    let mut target = ProbeTarget { device: &mut draw, found: Probe { adapter: name.to_owned(), ..Probe::default() } };
    // Each measurement relies only on those before it.
    raster::measure(&mut target)?;
    samples::measure(&mut target)?;
    textures::measure(&mut target)?;
    horizon::measure(&mut target)?;
    Ok(target.found)
}
