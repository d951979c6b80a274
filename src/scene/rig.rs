//! A model's tree of nodes, and the clips that move it.

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::Origin;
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
