//! The scene on show, with the changes that the user has made to it.

use std::sync::Arc;

use glam::DVec2;

use super::edit::Corner;
use crate::scene::{Camera, Scene};

/// The most quads whose corners can be dragged: they are all projected when the camera moves.
const MOST_QUADS_DRAGGED: usize = 20_000;

/// The most quads whose corners are marked without being asked for. More marks would hide the mesh.
const MOST_QUADS_MARKED: usize = 12;

pub(super) struct Document {
    /// As it was read.
    original: Arc<Scene>,
    /// A new `Arc` after each change, which is how the worker knows of one.
    scene: Arc<Scene>,
    corners: Option<Vec<Corner>>,
    /// How far the slices through volumes have been moved, as a share of their extent.
    slice: f64,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        let scene = Arc::new(scene);
        Self { original: scene.clone(), scene, corners: None, slice: 0.0 }
    }

    /// Takes a new version of the file. The user's camera, time and clip stay, unless the file changed its own.
    pub fn reload(&mut self, scene: Scene) {
        let old = std::mem::replace(self, Self::new(scene));
        self.edit(|scene| {
            if let Some(steered) =
                old.scene.camera.filter(|&own| Some(own) != scene.camera && scene.camera == old.original.camera)
            {
                scene.set_camera(steered);
            }
            if scene.time == old.original.time {
                scene.time = old.scene.time;
            }
            if scene.clip == old.original.clip
                && old.scene.clip.as_deref().is_none_or(|clip| scene.clips().contains(&clip))
            {
                scene.clip.clone_from(&old.scene.clip);
            }
        });
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    pub fn is_edited(&self) -> bool {
        self.slice != 0.0
    }

    pub fn mark_saved(&mut self) {}

    pub fn reset(&mut self) {
        (self.scene, self.corners, self.slice) = (self.original.clone(), None, 0.0);
    }

    pub fn set_time(&mut self, time: f64) {
        if time != self.scene.time {
            self.edit(|scene| scene.time = time);
        }
    }

    pub fn set_clip(&mut self, clip: Option<String>) {
        self.edit(|scene| (scene.clip, scene.time) = (clip, 0.0));
    }

    pub fn slice(&self) -> f64 {
        self.slice
    }

    pub fn set_slice(&mut self, share: f64) {
        let step = share - std::mem::replace(&mut self.slice, share);
        self.edit(|scene| scene.move_slices(step));
    }

    pub fn can_orbit(&self) -> bool {
        matches!(self.scene.camera, Some(Camera::Perspective(_) | Camera::Orthographic(_)))
    }

    pub fn orbit(&mut self, turn: DVec2) {
        self.steer(|camera| camera.orbit(turn));
    }

    pub fn dolly(&mut self, factor: f64) {
        let home = self.original.camera_or_framing();
        self.steer(|camera| camera.dolly(factor, &home));
    }

    /// Takes a camera that has an eye from its keys or its model, where it now stands, and changes it.
    fn steer(&mut self, change: impl FnOnce(&mut Camera)) {
        if self.can_orbit() {
            let mut camera = self.scene.camera_or_framing();
            change(&mut camera);
            self.edit(|scene| scene.set_camera(camera));
        }
    }

    pub fn has_few_quads(&self) -> bool {
        self.scene.quad_count() <= MOST_QUADS_MARKED
    }

    pub fn can_drag_corners(&self) -> bool {
        (1..=MOST_QUADS_DRAGGED).contains(&self.scene.quad_count())
    }

    pub fn corners(&mut self) -> &[Corner] {
        if !self.can_drag_corners() {
            return &[];
        }
        self.corners.get_or_insert_with(|| self.scene.quad_corners())
    }

    pub fn move_corner(&mut self, corner: Corner) {
        // A place that `f32` cannot hold is refused, and the corner stays where it was.
        self.edit(|scene| _ = scene.move_corner(corner));
    }

    fn edit(&mut self, change: impl FnOnce(&mut Scene)) {
        let mut scene = Scene::clone(&self.scene);
        change(&mut scene);
        (self.scene, self.corners) = (Arc::new(scene), None);
    }
}
