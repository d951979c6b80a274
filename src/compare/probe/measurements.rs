//! The order of the measurements. Each relies only on those before it.

use super::target::ProbeTarget;
use super::{anisotropy, horizon, lines, raster, samples, textures};
use crate::Result;

type Measure = fn(&mut ProbeTarget) -> Result<()>;

/// What each is of.
pub(super) const MEASUREMENTS: [(&str, Measure); 5] = [
    ("coverage", raster::measure),
    ("multisampling", samples::measure),
    ("textures", |target| textures::measure(target).and_then(|()| anisotropy::measure(target))),
    ("lines", lines::measure),
    ("distant corners", horizon::measure),
];

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    MEASUREMENTS.iter().try_for_each(|(_, measure)| measure(target))
}
