//! A model, of whichever format.

use crate::scene::{Camera, CameraMotion, Mesh};

/// What a model file holds.
pub(super) struct Model {
    /// In drawing order. A node's transform is in a part's binding, never in the part's own, which must have an inverse.
    pub parts: Vec<Mesh>,
    /// Each with the node that carries it.
    pub cameras: Vec<(Camera, CameraMotion)>,
}

impl From<Vec<Mesh>> for Model {
    fn from(parts: Vec<Mesh>) -> Self {
        Self { parts, cameras: Vec::new() }
    }
}
