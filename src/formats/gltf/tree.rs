//! The file's nodes, put in the order that a rig needs: parents first. And the cameras that they carry.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3};

use super::accessor::Data;
use super::schema::{self, Document};
use super::{Budget, Source, entry, label, part, within};
use crate::curve::Transform;
use crate::scene::{Animation, Camera, CameraMotion, Mesh, Node, Rig, Scene, Track, View, limits};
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
    /// For each place whose mesh is instanced, the places of the copies. They have no index.
    copies: HashMap<usize, Range<usize>>,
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
        let mut hidden = vec![false; nodes.len()];
        for (place, parent) in parents.iter().enumerate() {
            hidden[place] =
                nodes[order[place]].extensions.visibility.visible == Some(false) || parent.is_some_and(|it| hidden[it]);
            drawn[place] &=
                !hidden[place] || nodes[order[place]].camera.is_some() && nodes[order[place]].mesh.is_none();
        }
        Ok(Self { order, places, parents, drawn, copies: HashMap::new() })
    }

    /// Gives each instanced node a child for each copy of its mesh.
    pub fn add_copies(&mut self, source: &mut Source, data: &Data, nodes: &mut Vec<Node>) -> Result<()> {
        let (mut budget, mut weights) =
            (Budget::new(limits::NODES, "instances"), Budget::new(limits::SAMPLES, "morph weights"));
        for (place, index) in self.drawn().collect::<Vec<_>>() {
            let node = &data.document.nodes[index];
            let Some(instancing) = node.extensions.instancing.as_ref().filter(|it| !it.attributes.is_empty()) else {
                continue;
            };
            let name = label("node", index, &node.name);
            let transforms =
                instances(data, &instancing.attributes, &mut budget).map_err(|error| within(&name, error))?;
            if instancing.attributes.keys().any(|name| name.contains("COLOR")) {
                source.warn(format!("{name}: the colours of its instances are left out"));
            }
            weights.spend(transforms.len().saturating_mul(nodes[place].weights.len()))?;
            self.copies.insert(place, nodes.len()..nodes.len() + transforms.len());
            for transform in transforms {
                nodes.push(Node { transform, matrix: None, weights: nodes[place].weights.clone() });
                self.parents.push(Some(place));
            }
        }
        Ok(())
    }

    /// The places that carry the mesh of the node at a place.
    pub fn carriers(&self, place: usize) -> Range<usize> {
        self.copies.get(&place).cloned().unwrap_or(place..place + 1)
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

/// Where each copy lies in its node.
fn instances(data: &Data, attributes: &schema::Attributes, budget: &mut Budget) -> Result<Vec<Transform>> {
    let counts = attributes.values().map(|&accessor| Ok(data.accessor(accessor)?.count)).collect::<Result<Vec<_>>>()?;
    if counts.iter().any(|&count| count != counts[0]) {
        return Err(Error::Invalid("the attributes of its instances differ in their counts".into()));
    }
    budget.spend(counts[0])?;
    let vectors =
        |name| attributes.get(name).map(|&it| data.floats::<3>(it).map_err(|error| within(name, error))).transpose();
    let rotations =
        attributes.get("ROTATION").map(|&it| data.floats::<4>(it).map_err(|error| within("ROTATION", error)));
    let (translations, rotations, scales) = (vectors("TRANSLATION")?, rotations.transpose()?, vectors("SCALE")?);
    let copy = |copy: usize| {
        transform(&schema::Node {
            translation: translations.as_ref().map(|all| all[copy].map(f64::from)),
            rotation: rotations.as_ref().map(|all| all[copy].map(f64::from)),
            scale: scales.as_ref().map(|all| all[copy].map(f64::from)),
            ..schema::Node::default()
        })
    };
    (0..counts[0]).map(copy).collect()
}

fn transform(node: &schema::Node) -> Result<Transform> {
    Ok(Transform {
        translation: node.translation.map_or(DVec3::ZERO, DVec3::from),
        rotation: rotation::normalized(node.rotation.map_or(DQuat::IDENTITY, DQuat::from_array))?,
        scale: node.scale.map_or(DVec3::ONE, DVec3::from),
    })
}

/// Those of the drawn nodes. One that could make no picture is left out, with a warning.
pub(super) fn cameras(
    source: &mut Source,
    document: &Document,
    tree: &Tree,
    rig: &Arc<Rig>,
    parts: &[Mesh],
) -> Vec<(Camera, CameraMotion)> {
    let carriers: Vec<_> =
        tree.drawn().filter_map(|(place, index)| Some((place, document.nodes[index].camera?))).collect();
    if carriers.is_empty() {
        return Vec::new();
    }
    let matrices = rig.skeleton.chain(rig.nodes.iter().map(|node| node.to_matrix()));
    let centre = match (Scene { meshes: parts.to_vec(), ..Scene::default() }).camera_or_framing() {
        Camera::Perspective(view) => view.target,
        _ => DVec3::ZERO,
    };
    let mut cameras = Vec::new();
    for (node, index) in carriers {
        let found = part(&document.cameras, "camera", index).and_then(|given| {
            camera(given, matrices[node], centre).map_err(|error| within(label("camera", index, &given.name), error))
        });
        match found {
            Ok(camera) => {
                cameras.push((camera, CameraMotion::Carried { rig: Arc::clone(rig), node, number: cameras.len() }));
            }
            Err(error) => source.warn(format!("{error}; it is left out")),
        }
    }
    cameras
}

/// glTF's cameras have no target. Ours lies as far off as the model's `centre`, which is good to orbit round.
fn camera(given: &schema::Camera, matrix: DMat4, centre: DVec3) -> Result<Camera> {
    let eye = matrix.w_axis.truncate();
    let distance = Some(eye.distance(centre)).filter(|&distance| distance > eye.length() * 1e-6).unwrap_or(1.0);
    let view = |lens: &schema::Lens, fov: f64| View {
        eye,
        target: eye - matrix.z_axis.truncate().normalize_or(DVec3::Z) * distance,
        up: matrix.y_axis.truncate().normalize_or(DVec3::Y),
        fov_degrees: fov.to_degrees(),
        near: lens.znear,
        far: lens.zfar.unwrap_or(f64::INFINITY),
    };
    let camera = match (&given.perspective, &given.orthographic) {
        (Some(lens), _) => Camera::Perspective(view(lens, lens.yfov)),
        (_, Some(lens)) => Camera::Orthographic(view(lens, 2.0 * libm::atan(lens.ymag.abs() / distance))),
        _ => return Err(Error::Invalid("it has neither `perspective` nor `orthographic`".into())),
    };
    camera.check().map(|()| camera)
}
