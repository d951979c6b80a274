//! Measuring a device by drawing on it.
//!
//! Most measurements draw a small scene that magnifies one choice, have the exact renderer draw it under every value
//! of that field, and keep the nearest. A device that fits no formula gets bounds beside the nearest one, and a note.
//! Images have sides that are powers of two, which leaves a device nothing to round but what is being measured.

#[cfg(feature = "gpu")]
pub(crate) mod adapter;
mod anisotropy;
pub(crate) mod bounds_table;
#[cfg(feature = "gpu")]
mod built_ins;
#[cfg(feature = "gpu")]
mod cache;
pub(crate) mod file;
mod findings;
mod horizon;
mod lines;
mod lod;
mod measurements;
mod raster;
mod renderer;
mod samples;
mod target;
mod textures;

#[cfg(feature = "gpu")]
pub use adapter::{probe, probe_cached};
pub use findings::{Deviation, Probe};
pub use renderer::probe_renderer;
use target::ProbeTarget;

use crate::Result;
use crate::scene::{Image, Scene};

/// Measures any renderer, such as your own engine, that can `draw` a scene. The result calls it `name`.
///
/// The scenes are small and unlit, hold triangles, split quads and lines, and have the `pixels` or `clip` camera.
/// Fails if `draw` does, or if it returns an image of the wrong size. A renderer without MSAA may draw one sample
/// where four are asked for, and one without lines may leave them out; or either may fail with
/// [`Error::Unavailable`](crate::Error::Unavailable).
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
    measurements::measure(&mut target)?;
    Ok(target.found)
}
