//! A model's tree of nodes, the clips that move it, and how a mesh follows it: carried, morphed and skinned.

use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, Vec3};
use rayon::prelude::*;

use super::geometry::cofactors;
use super::{Geometry, Origin};
use crate::Result;
use crate::curve::{Channel, Curve, Skeleton, Transform};
use crate::rotation::{self, Path};

/// What the parts and cameras of one model hang from.
#[derive(Debug)]
pub(crate) struct Rig {
    pub skeleton: Skeleton,
    /// One for each joint of the skeleton.
    pub nodes: Vec<Node>,
    /// No two have the same name.
    pub animations: Vec<Animation>,
    pub origin: Origin,
}

/// A node as it is while nothing moves it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub transform: Transform,
    /// Stands for `transform` in a node that no track moves, and may shear.
    pub matrix: Option<DMat4>,
    /// Those of the morph targets of its mesh.
    pub weights: Vec<f64>,
}

#[derive(Debug)]
pub(crate) struct Animation {
    pub name: String,
    /// Each with the node that it moves.
    pub tracks: Vec<(usize, Track)>,
}

#[derive(Debug)]
pub(crate) enum Track {
    Translation(Channel<DVec3>),
    Scale(Channel<DVec3>),
    Rotation(Path),
    /// x, y, z and w one by one, made unit length afterwards: glTF's step and cubic rotations.
    Quaternion(Channel<DVec4>),
    /// The weight of one morph target.
    Weight(usize, Channel),
}

/// A rig at one time.
pub(super) struct Posed {
    /// From each node's space to the model's.
    pub matrices: Vec<DMat4>,
    pub nodes: Vec<Node>,
}

impl Rig {
    /// The clip of that name. Failing that, all of them if no two move the same node, and otherwise the first.
    pub fn playing(&self, clip: Option<&str>) -> &[Animation] {
        if let Some(named) = self.animations.iter().find(|animation| Some(animation.name.as_str()) == clip) {
            return std::slice::from_ref(named);
        }
        let mut movers = vec![None; self.nodes.len()];
        let apart = self.animations.iter().enumerate().all(|(index, animation)| {
            animation.tracks.iter().all(|&(node, _)| *movers[node].get_or_insert(index) == index)
        });
        if apart { &self.animations } else { &self.animations[..1] }
    }

    pub(super) fn duration(&self, clip: Option<&str>) -> f64 {
        let tracks = self.playing(clip).iter().flat_map(|animation| &animation.tracks);
        tracks.map(|(_, track)| track.end()).fold(0.0, f64::max)
    }

    pub(super) fn pose(&self, clip: Option<&str>, time: f64) -> Posed {
        let mut nodes = self.nodes.clone();
        for (node, track) in self.playing(clip).iter().flat_map(|animation| &animation.tracks) {
            track.apply(&mut nodes[*node], time);
        }
        Posed { matrices: self.skeleton.chain(nodes.iter().map(Node::to_matrix)), nodes }
    }
}

impl Node {
    /// From its space to its parent's.
    pub fn to_matrix(&self) -> DMat4 {
        self.matrix.unwrap_or_else(|| self.transform.to_matrix())
    }
}

impl Track {
    /// Those of its keys.
    pub(super) fn times(&self) -> Vec<f64> {
        match self {
            Self::Translation(channel) | Self::Scale(channel) => channel.keys().iter().map(|key| key.time).collect(),
            Self::Rotation(path) => path.times().to_vec(),
            Self::Quaternion(channel) => channel.keys().iter().map(|key| key.time).collect(),
            Self::Weight(_, channel) => channel.keys().iter().map(|key| key.time).collect(),
        }
    }

    /// What it gives at a time, padded with zeros.
    pub(super) fn numbers(&self, time: f64) -> DVec4 {
        match self {
            Self::Translation(channel) | Self::Scale(channel) => channel.at(time).extend(0.0),
            Self::Rotation(path) => path.at(time).into(),
            Self::Quaternion(channel) => channel.at(time),
            Self::Weight(_, channel) => DVec4::X * channel.at(time),
        }
    }

    fn end(&self) -> f64 {
        *match self {
            Self::Translation(channel) | Self::Scale(channel) => channel.domain(),
            Self::Rotation(path) => path.domain(),
            Self::Quaternion(channel) => channel.domain(),
            Self::Weight(_, channel) => channel.domain(),
        }
        .end()
    }

    fn apply(&self, Node { transform, weights, .. }: &mut Node, time: f64) {
        match self {
            Self::Translation(channel) => transform.translation = channel.at(time),
            Self::Scale(channel) => transform.scale = channel.at(time),
            Self::Rotation(path) => transform.rotation = path.at(time),
            Self::Quaternion(channel) => {
                let unit = rotation::normalized(DQuat::from_vec4(channel.at(time)));
                transform.rotation = unit.unwrap_or(transform.rotation);
            }
            Self::Weight(target, channel) => weights.get_mut(*target).into_iter().for_each(|it| *it = channel.at(time)),
        }
    }
}

/// How a mesh follows a rig. Every index in it is in range.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub rig: Arc<Rig>,
    /// The node that has the morph weights and, unless there is a skin, carries the mesh.
    pub node: usize,
    pub targets: Arc<[MorphTarget]>,
    pub skin: Option<Skin>,
}

/// What a weight of 1 adds to each vertex. A list is empty if it adds nothing.
#[derive(Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

#[derive(Clone, Debug)]
pub(crate) struct Skin {
    /// Each joint's node, and the matrix from the mesh's space to that node's.
    pub joints: Arc<[(usize, DMat4)]>,
    /// The same count for each vertex, one vertex after another: a joint, and its weight. They sum to one.
    pub influences: Arc<[(u32, f32)]>,
}

impl Binding {
    /// About the most that [`Binding::apply`] allocates.
    pub(super) fn bytes(&self, rest: &Geometry) -> usize {
        let is_rigid = self.targets.is_empty() && self.skin.is_none();
        if is_rigid { 0 } else { 80 * rest.positions().len() + 16 * rest.faces().len() }
    }

    /// The mesh's shape in a pose, and the matrix that takes that to the model's space.
    pub(super) fn apply(&self, rest: &Arc<Geometry>, posed: &Posed) -> Result<(Arc<Geometry>, DMat4)> {
        let carrier = if self.skin.is_some() { DMat4::IDENTITY } else { posed.matrices[self.node] };
        let weights = posed.nodes[self.node].weights.iter().copied();
        let targets: Vec<_> = self.targets.iter().zip(weights).filter(|&(_, weight)| weight != 0.0).collect();
        let count = rest.positions().len();
        if count == 0 || targets.is_empty() && self.skin.is_none() {
            return Ok((Arc::clone(rest), carrier));
        }

        let joints = self.skin.iter().flat_map(|skin| skin.joints.iter());
        let joints: Vec<_> = joints.map(|&(node, bind)| posed.matrices[node] * bind).collect();
        let vertex = |index: usize| {
            let morphed = |start: Vec3, list: fn(&MorphTarget) -> &[Vec3]| -> DVec3 {
                let moves = targets.iter().filter_map(|(it, weight)| Some(list(it).get(index)?.as_dvec3() * weight));
                moves.fold(start.as_dvec3(), |sum, step| sum + step)
            };
            let matrix = self.skin.as_ref().map_or(DMat4::IDENTITY, |Skin { influences, .. }| {
                let each = influences.len() / count;
                let parts = influences[index * each..][..each].iter().filter(|(_, weight)| *weight != 0.0);
                parts.fold(DMat4::ZERO, |sum, &(joint, weight)| sum + joints[joint as usize] * f64::from(weight))
            });
            let position = matrix.transform_point3(morphed(rest.positions()[index].truncate(), |it| &it.positions));
            let normal = rest.normals().map_or(DVec3::ZERO, |normals| {
                let linear = DMat3::from_mat4(matrix);
                cofactors(linear) * morphed(normals[index], |it| &it.normals) * linear.determinant().signum()
            });
            (position.as_vec3().extend(1.0), normal.normalize_or_zero().as_vec3())
        };
        let (positions, normals) = (0..count).into_par_iter().with_min_len(4096).map(vertex).unzip();
        let moved = Geometry::clone(rest).with_positions(positions)?;
        Ok((Arc::new(if rest.normals().is_some() { moved.with_normals(normals)? } else { moved }), carrier))
    }
}
