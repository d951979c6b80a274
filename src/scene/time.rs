//! A scene at one time.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DMat4, DVec3, DVec4};

use super::camera::outermost;
use super::{Camera, CameraMotion, Material, Mesh, Rig, Scene, memory};
use crate::{Error, Result};

/// The seconds that are played of a shader which reads the time, and so has no end of its own.
const SHADER_DURATION: f64 = 10.0;

impl Scene {
    /// The names of its models' clips, for [`Scene::clip`].
    pub fn clips(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let names = self.rigs().flat_map(|rig| &rig.animations).map(|animation| animation.name.as_str());
        names.filter(|&name| seen.insert(name)).collect()
    }

    /// The seconds from 0 until everything has played once: 0 if nothing moves, and 10 if only a shader does.
    pub fn duration(&self) -> f64 {
        let camera = match &self.camera_motion {
            Some(CameraMotion::Keyed(keys)) => keys.duration(),
            _ => 0.0,
        };
        let keyed = self.meshes.iter().flat_map(|mesh| &mesh.motion).map(|motion| motion.duration());
        let keyed = keyed.chain(self.rigs().map(|rig| rig.duration(self.clip.as_deref()))).fold(camera, f64::max);
        let reads_time = |it: &Material| it.shader.as_ref().is_some_and(|shader| shader.reads_time(&it.uniforms));
        if keyed == 0.0 && self.meshes.iter().any(|mesh| reads_time(&mesh.material)) { SHADER_DURATION } else { keyed }
    }

    /// The scene as it is at [`Scene::time`], with nothing left that moves. It gives the same frame.
    ///
    /// Fails if the time is not finite, the clip is not one of [`Scene::clips`], or a vertex goes beyond `f32`.
    pub fn still(&self) -> Result<Self> {
        if !self.time.is_finite() {
            return Err(Error::Invalid(format!("the time is {}, but must be finite", self.time)));
        }
        self.check_clip()?;
        // A camera that frames what moves must go on seeing all of it.
        let camera = (self.camera.is_some() || self.duration() > 0.0).then(|| self.camera_or_framing());
        let meshes = self.placed(self.meshes.iter(), self.time)?;
        let (caption, presentation) = (self.caption.clone(), self.presentation.clone());
        Ok(Self { meshes, camera, camera_motion: None, clip: None, caption, presentation, ..*self })
    }

    /// The scene's own camera at its time, or one that frames all that its meshes do.
    pub fn camera_or_framing(&self) -> Camera {
        let Some(mut camera) = self.camera else { return self.framing() };
        if let (Camera::Perspective(view) | Camera::Orthographic(view), Some(motion)) =
            (&mut camera, &self.camera_motion)
        {
            motion.apply(view, self.clip.as_deref(), self.time);
        }
        camera
    }

    /// Motion is looked at in even steps, and at its keys. A camera that the steps give stands if it shows those too.
    fn framing(&self) -> Camera {
        const STEPS: u32 = 24;
        let (duration, first) = (self.duration(), self.placed(self.meshes.iter(), 0.0).unwrap_or_default());
        let reach = |time| outermost(&self.placed(self.moving(), time).unwrap_or_default());
        let steps = (1..=STEPS).filter(|_| duration > 0.0).map(|step| duration * f64::from(step) / f64::from(STEPS));
        let mut later: Vec<_> = steps.flat_map(reach).collect();
        let camera = Camera::framing(&first, &later, self.size);

        let at_keys: Vec<_> = self.key_times(duration).into_iter().flat_map(reach).collect();
        let clip_from_world = camera.clip_from_world(self.size, false);
        let is_shown = |point: &DVec3| {
            let DVec4 { x, y, z, w } = clip_from_world * point.extend(1.0);
            x.abs().max(y.abs()) <= w && (0.0..=w).contains(&z)
        };
        if at_keys.iter().all(is_shown) {
            return camera;
        }
        later.extend(at_keys);
        Camera::framing(&first, &later, self.size)
    }

    fn moving(&self) -> impl Iterator<Item = &Mesh> + Clone {
        self.meshes.iter().filter(|mesh| mesh.motion.is_some() || mesh.binding.is_some())
    }

    /// The times of its keys and some between them or, if posing it at all those would take long, those of the extremes.
    fn key_times(&self, duration: f64) -> Vec<f64> {
        /// How many vertices and nodes may be posed in all, and the times that are looked at whatever they cost.
        const WORK: usize = 400_000;
        const LEAST: usize = 32;
        let (mut all, mut extremes) = (Vec::new(), Vec::new());
        let mut add = |times: &[f64], value: &dyn Fn(f64) -> DVec4| {
            let keys: Vec<_> = times.iter().map(|&time| (time, value(time))).collect();
            for axis in (0..4).filter(|&axis| keys.iter().any(|key| key.1[axis] != keys[0].1[axis])) {
                let by_value = |a: &&(f64, DVec4), b: &&(f64, DVec4)| a.1[axis].total_cmp(&b.1[axis]);
                extremes.extend(
                    [keys.iter().min_by(by_value), keys.iter().max_by(by_value)].iter().flatten().map(|key| key.0),
                );
            }
            all.extend(times);
        };
        for animation in self.rigs().flat_map(|rig| rig.playing(self.clip.as_deref())) {
            animation.tracks.iter().for_each(|(_, track)| add(&track.times(), &|time| track.numbers(time)));
        }
        for motion in self.meshes.iter().flat_map(|mesh| &mesh.motion) {
            add(&motion.times(), &|time| motion.at(time) * DVec4::ONE);
        }

        let vertices = self.moving().map(|mesh| mesh.geometry.positions().len()).sum::<usize>();
        let most = (WORK / (1 + vertices + self.rigs().map(|rig| rig.nodes.len()).sum::<usize>())).max(LEAST);
        for times in [&mut all, &mut extremes] {
            times.retain(|time| duration > 0.0 && (0.0..=duration).contains(time));
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
        // A turn or a cubic may reach furthest between two keys.
        let parts = (most / all.len().max(1)).min(8);
        let between =
            |&[from, to]: &[f64; 2]| (1..parts).map(move |part| from + (to - from) * part as f64 / parts as f64);
        match parts {
            0 => extremes.iter().copied().step_by(extremes.len().div_ceil(most).max(1)).collect(),
            _ => all.array_windows().flat_map(between).chain(all.iter().copied()).collect(),
        }
    }

    pub(crate) fn check_clip(&self) -> Result<()> {
        let Some(clip) = self.clip.as_deref().filter(|clip| !self.clips().contains(clip)) else { return Ok(()) };
        let known = Some(self.clips().join(", ")).filter(|names| !names.is_empty());
        Err(Error::Invalid(format!("there is no clip `{clip}`; it has {}", known.as_deref().unwrap_or("none"))))
    }

    fn placed<'a>(&self, meshes: impl Iterator<Item = &'a Mesh> + Clone, time: f64) -> Result<Vec<Mesh>> {
        let bytes = meshes.clone().filter_map(|mesh| Some(mesh.binding.as_ref()?.bytes(&mesh.geometry))).sum();
        memory::check_room("posing the meshes", bytes)?;
        let mut poses = HashMap::new();
        let place = |mesh: &Mesh| {
            let mut still = Mesh { transform: mesh.transform_at(time), motion: None, binding: None, ..mesh.clone() };
            if let Some(binding) = &mesh.binding {
                let pose = || binding.rig.pose(self.clip.as_deref(), time);
                let posed = poses.entry(Arc::as_ptr(&binding.rig)).or_insert_with(pose);
                let (geometry, carrier) = binding.apply(&mesh.geometry, posed)?;
                (still.geometry, still.transform) = (geometry, still.transform * carrier);
            }
            Ok(still)
        };
        meshes.map(place).collect()
    }

    /// Each once.
    pub(crate) fn rigs(&self) -> impl Iterator<Item = &Rig> {
        let camera = match &self.camera_motion {
            Some(CameraMotion::Carried { rig, .. }) => Some(rig),
            _ => None,
        };
        let mut seen = HashSet::new();
        let all = self.meshes.iter().flat_map(|mesh| &mesh.binding).map(|binding| &binding.rig).chain(camera);
        all.filter(move |rig| seen.insert(Arc::as_ptr(rig))).map(|rig| &**rig)
    }
}

impl Mesh {
    /// Its transform with its keys, but without its place within a model.
    pub(crate) fn transform_at(&self, time: f64) -> DMat4 {
        self.motion.as_ref().map_or(self.transform, |motion| motion.at(time) * self.transform)
    }
}
