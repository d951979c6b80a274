//! Skeletons, and where their joints are.

use glam::{DMat4, DQuat, DVec3};

use crate::{Error, Result, rotation};

/// A joint's place in its parent: scaled first, then turned, then moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// The move.
    pub translation: DVec3,
    /// The turn, a unit quaternion.
    pub rotation: DQuat,
    /// The scale along each of its own axes.
    pub scale: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl Transform {
    /// The matrix that takes the joint's space to its parent's.
    pub fn to_matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// This at 0 and `other` at 1: slerp by the short way for the rotation, and linear for the rest.
    pub fn blend(&self, other: &Self, share: f64) -> Self {
        Self {
            translation: self.translation.lerp(other.translation, share),
            rotation: rotation::slerp(self.rotation, other.rotation, share),
            scale: self.scale.lerp(other.scale, share),
        }
    }
}

/// A transform for each joint of a skeleton.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// In the order of [`Skeleton::parents`].
    pub joints: Vec<Transform>,
}

impl Pose {
    /// From each joint's place in its parent.
    pub fn new(joints: impl Into<Vec<Transform>>) -> Self {
        Self { joints: joints.into() }
    }

    /// Blends each joint as [`Transform::blend`] does. Returns `None` if the poses have different counts of joints.
    pub fn blend(&self, other: &Self, share: f64) -> Option<Self> {
        let joints = self.joints.iter().zip(&other.joints).map(|(own, other)| own.blend(other, share));
        (self.joints.len() == other.joints.len()).then(|| Self { joints: joints.collect() })
    }
}

/// Which joint hangs from which.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skeleton {
    parents: Vec<Option<usize>>,
}

impl Skeleton {
    /// From each joint's parent, or `None` for a root. Fails unless parents come before their children.
    pub fn new(parents: impl Into<Vec<Option<usize>>>) -> Result<Self> {
        let parents = parents.into();
        match parents.iter().enumerate().position(|(joint, parent)| parent.is_some_and(|parent| parent >= joint)) {
            Some(joint) => Err(Error::Invalid(format!("joint {joint} does not come after its parent"))),
            None => Ok(Self { parents }),
        }
    }

    /// Each joint's parent.
    pub fn parents(&self) -> &[Option<usize>] {
        &self.parents
    }

    /// The matrix from each joint's space to the world. Returns `None` if the pose has another count of joints.
    pub fn world_matrices(&self, pose: &Pose) -> Option<Vec<DMat4>> {
        (pose.joints.len() == self.parents.len()).then(|| self.chain(pose.joints.iter().map(Transform::to_matrix)))
    }

    /// The same from each joint's matrix in its parent.
    pub(crate) fn chain(&self, locals: impl Iterator<Item = DMat4>) -> Vec<DMat4> {
        let mut world: Vec<DMat4> = Vec::with_capacity(self.parents.len());
        for (parent, local) in self.parents.iter().zip(locals) {
            world.push(parent.map_or(local, |parent| world[parent] * local));
        }
        world
    }
}
