//! The one light.

use glam::DVec3;

/// A white light from far away, and an even glow from all round.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The way to the light in world space; `None` keeps it above the camera's left shoulder.
    pub direction: Option<DVec3>,
    /// The share of the base colour that a surface facing the light gains.
    pub intensity: f32,
    /// The share of the base colour that every surface shows.
    pub ambient: f32,
}

impl Default for Light {
    fn default() -> Self {
        Self { direction: None, intensity: 0.82, ambient: 0.18 }
    }
}
