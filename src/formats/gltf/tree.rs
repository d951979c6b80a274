//! The file's nodes, put in the order that a rig needs: parents first.

use glam::{DMat4, DQuat, DVec3};

use super::schema::{self, Document};
use super::{Budget, entry, label, within};
use crate::curve::Transform;
use crate::scene::{Animation, Node, Track, limits};
use crate::{Error, Result, rotation};

/// An *index* is a node's number in the file, and a *place* its number in the rig.
pub(super) struct Tree {
    /// The index at each place.
    order: Vec<usize>,
    /// The place of each index.
    places: Vec<usize>,
    /// The parent's place for each place.
    pub parents: Vec<Option<usize>>,
    /// Whether each place is in the scene that is drawn.
    drawn: Vec<bool>,
}

impl Tree {
    pub fn new(document: &Document) -> Result<Self> {
        let nodes = &*document.nodes;
        let name = |index: usize| label("node", index, &nodes[index].name);
        let mut parents = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            for &child in node.children.iter() {
                entry(nodes, "node", child).map_err(|error| within(name(index), error))?;
                if let Some(other) = parents[child].replace(index) {
                    let (child, first, second) = (name(child), name(other), name(index));
                    return Err(Error::Invalid(format!("{child} is a child twice: of {first} and of {second}")));
                }
            }
        }

        let (mut order, mut places) = (Vec::new(), vec![usize::MAX; nodes.len()]);
        let mut waiting: Vec<_> = (0..nodes.len()).rev().filter(|&index| parents[index].is_none()).collect();
        while let Some(index) = waiting.pop() {
            places[index] = order.len();
            order.push(index);
            waiting.extend(nodes[index].children.iter().rev());
        }
        // What no root leads to is in a circle, or hangs from one.
        if let Some(lost) = places.iter().position(|&place| place == usize::MAX) {
            let in_circle = nodes.iter().fold(lost, |index, _| parents[index].unwrap_or(index));
            return Err(Error::Invalid(format!("{} is its own ancestor", name(in_circle))));
        }
        let parents: Vec<_> = order.iter().map(|&index| parents[index].map(|parent| places[parent])).collect();

        let mut drawn = vec![document.scenes.is_empty(); nodes.len()];
        if !document.scenes.is_empty() {
            let scene = document.scene.unwrap_or(0);
            for &root in entry(&document.scenes, "scene", scene)?.nodes.iter() {
                drawn[*entry(&places, "node", root).map_err(|error| within(format!("scene {scene}"), error))?] = true;
            }
        }
        for (place, parent) in parents.iter().enumerate() {
            drawn[place] |= parent.is_some_and(|parent| drawn[parent]);
        }
        Ok(Self { order, places, parents, drawn })
    }

    pub fn place(&self, index: usize) -> Result<usize> {
        entry(&self.places, "node", index).copied()
    }

    /// The place and the index of each node that is drawn.
    pub fn drawn(&self) -> impl Iterator<Item = (usize, usize)> {
        self.order.iter().copied().enumerate().filter(|&(place, _)| self.drawn[place])
    }

    /// The nodes at rest. The index of each one's mesh is checked too.
    pub fn nodes(&self, document: &Document, animations: &[Animation]) -> Result<Vec<Node>> {
        let count = |mesh: &schema::Mesh| mesh.primitives.iter().map(|primitive| primitive.targets.len()).max();
        let targets: Vec<_> = document.meshes.iter().map(|mesh| count(mesh).unwrap_or(0)).collect();
        let mut budget = Budget::new(limits::SAMPLES, "morph weights");
        document.nodes.iter().filter_map(|node| targets.get(node.mesh?)).try_for_each(|&count| budget.spend(count))?;
        let read = |node: &schema::Node| {
            let mut weights = Vec::new();
            if let Some(mesh) = node.mesh {
                let given = node.weights.as_ref().unwrap_or(&entry(&document.meshes, "mesh", mesh)?.weights);
                weights.extend(given.iter().copied().chain(std::iter::repeat(0.0)).take(targets[mesh]));
            }
            let matrix = node.matrix.as_deref().map(DMat4::from_cols_array);
            Ok(Node { transform: transform(node)?, matrix, weights })
        };
        let nodes = self.order.iter().map(|&index| {
            let node = &document.nodes[index];
            read(node).map_err(|error: Error| within(label("node", index, &node.name), error))
        });
        let mut nodes = nodes.collect::<Result<Vec<_>>>()?;

        // glTF forbids a matrix in a node that is animated, but exporters write one.
        let tracks = animations.iter().flat_map(|animation| &animation.tracks);
        for &(place, _) in tracks.filter(|(_, track)| !matches!(track, Track::Weight(..))) {
            if let Some(matrix) = nodes[place].matrix.take() {
                let (scale, turn, translation) = matrix.to_scale_rotation_translation();
                let rotation = rotation::normalized(turn).unwrap_or_default();
                nodes[place].transform = Transform { translation, rotation, scale };
            }
        }
        Ok(nodes)
    }
}

fn transform(node: &schema::Node) -> Result<Transform> {
    Ok(Transform {
        translation: node.translation.map_or(DVec3::ZERO, DVec3::from),
        rotation: rotation::normalized(node.rotation.map_or(DQuat::IDENTITY, DQuat::from_array))?,
        scale: node.scale.map_or(DVec3::ONE, DVec3::from),
    })
}
