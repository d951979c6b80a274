//! Standing a model upright.

use glam::{DMat4, DVec4};

use super::{CameraMotion, Scene};
use crate::choice::choice;

choice! {
    /// The axis that points up in a model.
    Up {
        Y = "y",
        Z = "z",
    }
}

impl Scene {
    /// Turns the meshes so that an axis of theirs points up. A model that is seen through its own camera stays as it is.
    pub(crate) fn stand(&mut self, up: Up) {
        if up == self.up || matches!(self.camera_motion, Some(CameraMotion::Carried { .. })) {
            return;
        }
        let z_to_y = DMat4::from_cols(DVec4::X, DVec4::NEG_Z, DVec4::Y, DVec4::W);
        let turn = if up == Up::Z { z_to_y } else { z_to_y.transpose() };
        self.meshes.iter_mut().for_each(|mesh| mesh.transform = turn * mesh.transform);
        self.up = up;
    }
}
