//! The scene on show, with the changes that the user has made to it.
//!
//! An *edit* changes what the scene holds, and is not given up without a question. The camera and the time only
//! change the view of it.

use std::sync::Arc;

use super::corners::Corner;
use crate::scene::{Camera, Scene};

/// The most quads whose corners can be dragged: they are all projected when the camera moves.
const MOST_QUADS_DRAGGED: usize = 20_000;

/// The most quads whose corners are marked without being asked for. More marks would hide the mesh.
const MOST_QUADS_MARKED: usize = 12;

/// The scene after some edits.
#[derive(Clone)]
pub(super) struct Version {
    scene: Arc<Scene>,
    /// How far the slices through volumes have been moved, as a share of their extent.
    slice: f64,
    /// The same for versions that hold the same.
    pub revision: u64,
}

pub(super) struct Document {
    /// As it was read.
    original: Version,
    current: Version,
    /// The revision that a file holds, and the highest that was given out.
    saved: u64,
    latest: u64,
    /// The camera from which a dolly takes its range of depths.
    home: Camera,
    /// The size of the pictures, if that is not the scene's own.
    size: Option<[u32; 2]>,
    /// The scene at that size. A new `Arc` after each change, which is how the worker knows of one.
    shown: Arc<Scene>,
    corners: Option<Vec<Corner>>,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        let home = scene.camera_or_framing();
        let original = Version { scene: Arc::new(scene), slice: 0.0, revision: 0 };
        let (current, shown) = (original.clone(), original.scene.clone());
        Self { original, current, saved: 0, latest: 0, home, size: None, shown, corners: None }
    }

    /// Takes a new version of the file. The user's camera, time and clip stay, unless the file changed its own.
    pub fn reload(&mut self, scene: Scene) {
        let (old, was) = (self.current.scene.clone(), self.original.scene.clone());
        self.latest += 1;
        self.original = Version { scene: Arc::new(scene), slice: 0.0, revision: self.latest };
        self.saved = self.latest;
        self.reset();
        self.look(|scene| {
            if let Some(steered) = old.camera.filter(|&own| Some(own) != scene.camera && scene.camera == was.camera) {
                scene.set_camera(steered);
            }
            if scene.time == was.time {
                scene.time = old.time;
            }
            if scene.clip == was.clip && old.clip.as_deref().is_none_or(|clip| scene.clips().contains(&clip)) {
                scene.clip.clone_from(&old.clip);
            }
        });
    }

    /// The scene as a file would hold it.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.current.scene
    }

    /// The scene as the panes draw it.
    pub fn shown(&self) -> &Arc<Scene> {
        &self.shown
    }

    /// Draws the pictures at a size of the window's choosing, or else at the scene's own.
    pub fn set_size(&mut self, size: Option<[u32; 2]>) {
        if std::mem::replace(&mut self.size, size) != size {
            self.refresh();
        }
    }

    pub fn is_edited(&self) -> bool {
        self.current.revision != self.saved
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.current.revision;
    }

    pub fn version(&self) -> &Version {
        &self.current
    }

    /// Goes to another version, and looks at it as at this one.
    pub fn restore(&mut self, version: Version) {
        let view = std::mem::replace(&mut self.current, version).scene;
        self.look(|scene| {
            if view.camera_motion.is_none() {
                view.camera.into_iter().for_each(|camera| scene.set_camera(camera));
            }
            if scene.clip == view.clip {
                scene.time = view.time;
            }
        });
    }

    pub fn reset(&mut self) {
        self.current = self.original.clone();
        self.home = self.original.scene.camera_or_framing();
        self.refresh();
    }

    pub fn set_time(&mut self, time: f64) {
        if time != self.scene().time {
            self.look(|scene| scene.time = time);
        }
    }

    pub fn set_clip(&mut self, clip: Option<String>) {
        self.look(|scene| (scene.clip, scene.time) = (clip, 0.0));
    }

    pub fn slice(&self) -> f64 {
        self.current.slice
    }

    pub fn set_slice(&mut self, share: f64) {
        let step = share - std::mem::replace(&mut self.current.slice, share);
        self.edit(|scene| scene.move_slices(step));
    }

    pub fn has_eye(&self) -> bool {
        matches!(self.scene().camera, Some(Camera::Perspective(_) | Camera::Orthographic(_)))
    }

    pub fn orbit(&mut self, angles: glam::DVec2) {
        self.steer(|camera| camera.orbit(angles));
    }

    pub fn dolly(&mut self, factor: f64) {
        let home = self.home;
        self.steer(|camera| camera.dolly(factor, &home));
    }

    /// Moves the camera and its target, so that what lies at the target moves by so many of the pictures' pixels.
    pub fn pan(&mut self, pixels: glam::DVec2) {
        let shown = self.shown.camera_or_framing();
        let heights = pixels / f64::from(self.shown.size[1]);
        self.steer(|camera| camera.pan(heights, &shown));
    }

    /// Brings every mesh into view, from the side that the camera is on.
    pub fn frame(&mut self) {
        let mut unframed = Scene::clone(self.scene());
        (unframed.camera, unframed.camera_motion) = (None, None);
        self.steer(|camera| camera.frame(&unframed.camera_or_framing()));
        self.home = self.scene().camera_or_framing();
    }

    /// Takes a camera that has an eye from its keys or its model, where it now stands, and changes it.
    fn steer(&mut self, change: impl FnOnce(&mut Camera)) {
        if self.has_eye() {
            let mut camera = self.scene().camera_or_framing();
            change(&mut camera);
            self.look(|scene| scene.set_camera(camera));
        }
    }

    pub fn has_few_quads(&self) -> bool {
        self.scene().quad_count() <= MOST_QUADS_MARKED
    }

    pub fn can_drag_corners(&self) -> bool {
        (1..=MOST_QUADS_DRAGGED).contains(&self.scene().quad_count())
    }

    pub fn corners(&mut self) -> &[Corner] {
        if !self.can_drag_corners() {
            return &[];
        }
        self.corners.get_or_insert_with(|| self.shown.quad_corners())
    }

    pub fn move_corner(&mut self, corner: Corner) {
        let mut shown = Scene::clone(&self.shown);
        // A place that `f32` cannot hold is refused, and the corner stays where it was.
        if shown.move_corner(corner).is_ok() {
            self.edit(|scene| scene.meshes = shown.meshes);
        }
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Scene)) {
        self.latest += 1;
        self.current.revision = self.latest;
        self.look(change);
    }

    fn look(&mut self, change: impl FnOnce(&mut Scene)) {
        change(Arc::make_mut(&mut self.current.scene));
        self.refresh();
    }

    fn refresh(&mut self) {
        let scene = self.scene();
        self.shown = Arc::new(self.size.map_or_else(|| Scene::clone(scene), |size| scene.fitted(size)));
        self.corners = None;
    }
}
