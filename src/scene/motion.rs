//! What moves a mesh or the camera.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::keys::{Keys, Turns};
use super::{Rig, View};

/// A mesh's keyed transform: scaled first, then turned, then moved.
#[derive(Debug, Default)]
pub(crate) struct Motion {
    pub translation: Option<Keys<DVec3>>,
    pub rotation: Option<Turns>,
    pub scale: Option<Keys<DVec3>>,
}

impl Motion {
    pub(super) fn at(&self, time: f64) -> DMat4 {
        let parts = [
            self.translation.as_ref().map(|keys| DMat4::from_translation(keys.at(time))),
            self.rotation.as_ref().map(|turns| DMat4::from_mat3(turns.matrix_at(time))),
            self.scale.as_ref().map(|keys| DMat4::from_scale(keys.at(time))),
        ];
        parts.into_iter().flatten().fold(DMat4::IDENTITY, |whole, part| whole * part)
    }

    pub(super) fn duration(&self) -> f64 {
        let vectors = self.translation.iter().chain(&self.scale).map(Keys::duration);
        vectors.chain(self.rotation.iter().map(Turns::duration)).fold(0.0, f64::max)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum CameraMotion {
    Keyed(Arc<CameraKeys>),
    /// A model's camera, by its number, which looks down its node's −z with +y up.
    Carried {
        rig: Arc<Rig>,
        node: usize,
        number: usize,
    },
}

#[derive(Debug, Default)]
pub(crate) struct CameraKeys {
    pub eye: Option<Keys<DVec3>>,
    pub target: Option<Keys<DVec3>>,
    pub up: Option<Keys<DVec3>>,
    pub fov: Option<Keys<f64>>,
    /// Swings the camera about its target.
    pub orbit: Option<Turns>,
    /// Turns the camera where it stands.
    pub rotation: Option<Turns>,
}

impl CameraMotion {
    pub(super) fn apply(&self, view: &mut View, clip: Option<&str>, time: f64) {
        match self {
            Self::Keyed(keys) => keys.apply(view, time),
            Self::Carried { rig, node, .. } => {
                let (matrix, distance) = (rig.pose(clip, time).matrices[*node], view.eye.distance(view.target));
                view.eye = matrix.w_axis.truncate();
                view.target = view.eye - matrix.z_axis.truncate().normalize_or(DVec3::Z) * distance;
                view.up = matrix.y_axis.truncate().normalize_or(DVec3::Y);
            }
        }
    }
}

impl CameraKeys {
    fn apply(&self, view: &mut View, time: f64) {
        for (keys, vector) in [(&self.eye, &mut view.eye), (&self.target, &mut view.target), (&self.up, &mut view.up)] {
            *vector = keys.as_ref().map_or(*vector, |keys| keys.at(time));
        }
        view.fov_degrees = self.fov.as_ref().map_or(view.fov_degrees, |keys| keys.at(time));
        if let Some(turn) = self.orbit.as_ref().map(|turns| turns.at(time)) {
            (view.eye, view.up) = (view.target + turn * (view.eye - view.target), turn * view.up);
        }
        if let Some(turn) = self.rotation.as_ref().map(|turns| turns.at(time)) {
            (view.target, view.up) = (view.eye + turn * (view.target - view.eye), turn * view.up);
        }
    }

    pub(super) fn duration(&self) -> f64 {
        let vectors = [&self.eye, &self.target, &self.up].into_iter().flatten().map(Keys::duration);
        let turns = self.orbit.iter().chain(&self.rotation).map(Turns::duration);
        vectors.chain(turns).chain(self.fov.iter().map(Keys::duration)).fold(0.0, f64::max)
    }
}
