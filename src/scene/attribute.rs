//! The one table of what a vertex carries.

use crate::scene::Varyings;

/// A value that each vertex has, and that is interpolated across a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute {
    Position,
    Color,
    Uv,
    Normal,
}

/// An attribute's row of the table.
pub(crate) struct AttributeFormat {
    /// As messages call it.
    pub name: &'static str,
    /// How many numbers it has.
    pub width: usize,
    /// Its value where a mesh gives none.
    pub absent: [f32; 4],
    /// Whether flat shading takes it from the provoking vertex, which is a face's first.
    provoked: bool,
}

impl Attribute {
    pub(crate) const ALL: [Self; 4] = [Self::Position, Self::Color, Self::Uv, Self::Normal];

    pub(crate) const fn format(self) -> AttributeFormat {
        match self {
            Self::Position => AttributeFormat { name: "position", width: 4, absent: [0.0; 4], provoked: false },
            Self::Color => AttributeFormat { name: "colour", width: 4, absent: [1.0; 4], provoked: true },
            Self::Uv => AttributeFormat { name: "uv", width: 2, absent: [0.0; 4], provoked: false },
            Self::Normal => AttributeFormat { name: "normal", width: 3, absent: [0.0; 4], provoked: true },
        }
    }

    /// Whether a whole face has the value of its first corner.
    pub(crate) fn is_flat(self, varyings: Varyings) -> bool {
        match varyings {
            Varyings::Center | Varyings::Centroid => false,
            Varyings::Flat => self.format().provoked,
        }
    }
}
