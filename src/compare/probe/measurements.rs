//! The order of the measurements. Each relies only on those before it.

use super::target::ProbeTarget;
use super::{horizon, lines, raster, samples, textures};
use crate::Result;

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    raster::measure(target)?;
    samples::measure(target)?;
    textures::measure(target)?;
    lines::measure(target)?;
    horizon::measure(target)
}
