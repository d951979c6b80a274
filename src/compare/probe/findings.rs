//! What measuring a device gives.

use crate::render::Profile;

/// What was measured on one device.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The adapter's name and back end.
    pub adapter: String,
    /// The driver's name and version; may be empty.
    pub driver: String,
    /// The model that is nearest to the device.
    pub profile: Profile,
    /// Where the device breaks a graphics specification.
    pub deviations: Vec<Deviation>,
    /// A sentence for each measurement that no formula matches, and the bounds that it got. The device may be within its rights.
    pub misfits: Vec<String>,
    /// What the device cannot draw at all. That is no deviation.
    pub lacks: Vec<String>,
    /// Each measurement that a renderer failed in, with its error. A profile's file keeps only a misfit for it.
    pub failures: Vec<String>,
}

/// One way in which a device breaks a graphics specification.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deviation {
    /// A fixed name, such as `mip-weights`.
    pub name: String,
    /// What the device does, with the measured figure.
    pub description: String,
    /// The text of a small scene file that shows it.
    pub scene: String,
}
