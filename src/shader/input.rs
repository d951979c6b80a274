//! What a rasterizer hands to a shader.

use super::interval::Interval;
use crate::choice::{Choice, choice};

choice! {
    /// What a rasterizer can hand to a shader. Each has four numbers, and is padded with (0, 0, 0, 1).
    Input {
        /// The texture coordinates.
        Uv = "uv",
        /// The mesh's colour times that of the vertices.
        Color = "color",
        /// The corners' unit normals in world space, interpolated.
        Normal = "normal",
        /// The point in world space.
        WorldPosition = "world_position",
        /// The pixel's centre, the depth, and 1/w.
        Position = "position",
        /// Whether the face shows its front.
        FrontFacing = "front_facing",
    }
}

/// Each number of each [`Input`] at one pixel.
pub(crate) type Varyings = [[Interval; 4]; Input::COUNT];

impl Input {
    pub(crate) const COUNT: usize = Self::ALL.len();

    pub(crate) fn gather(value: impl Fn(Self) -> [Interval; 4]) -> Varyings {
        std::array::from_fn(|index| value(Self::ALL[index]))
    }
}
