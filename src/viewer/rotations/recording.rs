//! A trajectory from a file, of which a few poses at a time are the keys.
//!
//! Saving writes the file's own text with only the turned poses changed, so that nothing else in it is lost.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DQuat;

use super::keys::{Key, Keys, MOST_KEYS};
use crate::cli::rotation::trajectory::Trajectory;
use crate::cli::table::Table;
use crate::formats::write_atomically;
use crate::rotation::angle_between;
use crate::viewer::tab_files::Writer;

/// The most poses that are drawn as the recorded path.
const MOST_DRAWN: usize = 1500;

pub(super) struct Recording {
    /// With at least two poses.
    source: Arc<(Table, Trajectory)>,
    /// The rotations that the user had changed when the keys were last chosen, by pose.
    pub turned: BTreeMap<usize, DQuat>,
    /// The pose that is the first key, and how many poses on each next key is.
    pub first: usize,
    pub stride: usize,
}

impl Recording {
    /// With keys that span the whole file.
    pub fn new(table: Table, trajectory: Trajectory) -> Self {
        let mut recording =
            Self { source: Arc::new((table, trajectory)), turned: BTreeMap::new(), first: 0, stride: 1 };
        recording.stride = recording.widest_stride();
        recording
    }

    pub fn trajectory(&self) -> &Trajectory {
        &self.source.1
    }

    pub fn pose_count(&self) -> usize {
        self.trajectory().keys.len()
    }

    /// The stride at which the keys span the whole file.
    pub fn widest_stride(&self) -> usize {
        (self.pose_count() - 1).div_ceil(MOST_KEYS - 1)
    }

    /// The latest pose that can be the first key, with as many keys after it as there can be.
    pub fn last_start(&self) -> usize {
        (self.pose_count() - 1).saturating_sub(self.stride * (MOST_KEYS - 1))
    }

    /// The poses from the first key to the last.
    pub fn stretch(&self) -> RangeInclusive<usize> {
        self.first..=(self.first + self.stride * (MOST_KEYS - 1)).min(self.pose_count() - 1)
    }

    /// Every `step`th pose of the stretch, and its last.
    fn poses(&self, step: usize) -> impl Iterator<Item = usize> + use<> {
        let (first, last) = self.stretch().into_inner();
        (first..last).step_by(step).chain([last])
    }

    /// The pose that each key is.
    pub fn key_poses(&self) -> impl Iterator<Item = usize> + use<> {
        self.poses(self.stride)
    }

    /// In seconds from the first pose.
    fn time(&self, pose: usize) -> f64 {
        let keys = &self.trajectory().keys;
        keys[pose].time.since(keys[0].time)
    }

    fn rotation(&self, pose: usize) -> DQuat {
        self.turned.get(&pose).copied().unwrap_or(self.trajectory().keys[pose].rotation)
    }

    pub fn keys(&self) -> Keys {
        Keys { all: self.key_poses().map(|pose| Key::new(self.time(pose), self.rotation(pose))).collect(), selected: 0 }
    }

    /// The turned poses, with the [`keys`](Self::keys) as the user has left them.
    pub fn turns(&self, keys: &Keys) -> BTreeMap<usize, DQuat> {
        let mut turned = self.turned.clone();
        turned.extend(self.key_poses().zip(keys.all.iter().map(Key::rotation)));
        turned.retain(|&pose, rotation| *rotation != self.trajectory().keys[pose].rotation);
        turned
    }

    /// How many poses lie from one that is drawn to the next.
    pub fn drawn_step(&self) -> usize {
        self.stretch().count().div_ceil(MOST_DRAWN)
    }

    /// The times and rotations along the stretch, as they were recorded.
    pub fn drawn(&self) -> impl Iterator<Item = (f64, DQuat)> {
        self.poses(self.drawn_step()).map(|pose| (self.time(pose), self.trajectory().keys[pose].rotation))
    }

    /// The angular speed from each drawn pose to the next, in radians a second, at the time between them.
    pub fn speeds(&self) -> impl Iterator<Item = [f64; 2]> {
        let pairs = self.drawn().zip(self.drawn().skip(1));
        pairs.map(|((start, from), (end, to))| [start.midpoint(end), angle_between(from, to) / (end - start)])
    }

    pub fn writer(&self, keys: &Keys) -> Writer {
        let (source, turned) = (self.source.clone(), self.turns(keys));
        Box::new(move |path| {
            let (table, Trajectory { layout, keys, .. }) = &*source;
            let rows = turned.into_iter().map(|(pose, rotation)| (keys[pose].line, Some(layout.cells(rotation))));
            write_atomically(path, table.rewritten(&rows.collect(), &[])?)
        })
    }
}
