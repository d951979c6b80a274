//! A part for each primitive of each node that is drawn.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{DMat4, Mat4};

use super::accessor::Data;
use super::material::{Surfaces, adds_emission};
use super::primitive::{self, Shape, TRIANGLES};
use super::schema::{self, Document};
use super::tree::Tree;
use super::{Budget, Source, entry, label, within};
use crate::formats::paths;
use crate::scene::{Binding, Material, Mesh, Rig, Shading, Skin, limits, memory};
use crate::{Error, Result};

/// One primitive, as one node shows it.
#[derive(Clone, Copy)]
struct Instance {
    /// The node's numbers in the rig and in the file.
    place: usize,
    node: usize,
    mesh: usize,
    primitive: usize,
    /// It is only the light that the primitive emits, which is added in a pass of its own.
    emission: bool,
}

impl Instance {
    /// What is the same in those that share their geometry.
    fn shape(&self) -> (usize, usize, bool) {
        (self.mesh, self.primitive, self.emission)
    }
}

/// In the order of the tree, but with the blended ones last; then lines and points, further instances, and emission.
pub(super) fn read(source: &mut Source, data: &Data, tree: &Tree, rig: &Arc<Rig>) -> Result<Vec<Mesh>> {
    let document = data.document;
    let instances = instances(document, tree)?;
    let mut budget = check_size(data, &instances)?;
    let (mut surfaces, mut shapes, mut skins) = (Surfaces::new(), HashMap::new(), HashMap::new());
    let mut parts = Vec::new();
    for instance in instances {
        let (node, mesh) = (&document.nodes[instance.node], &document.meshes[instance.mesh]);
        let in_node = |error| within(label("node", instance.node, &node.name), error);
        let known: &Option<(Shape, Material)> = match shapes.entry(instance.shape()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => {
                let given = &mesh.primitives[instance.primitive];
                let place = format!("{}, primitive {}", label("mesh", instance.mesh, &mesh.name), instance.primitive);
                let mut surface = surfaces.get(source, data, given.material, instance.emission)?;
                if given.mode.is_some_and(|mode| mode < TRIANGLES) && !given.attributes.contains_key("NORMAL") {
                    surface.material.shading = Shading::Unlit;
                }
                let mut warn = |fault: String| source.warn(format!("{place}: {fault}"));
                let shape = primitive::read(data, given, &surface, (rig.origin.clone(), parts.len()), &mut warn);
                let shape = shape.map_err(|error| within(&place, error))?;
                match &shape {
                    None => source.warn(format!("{place}: it has no triangle, line or point")),
                    Some(shape) if surface.material.texture.is_some() && shape.geometry.uvs().is_none() => {
                        source.warn(format!("{place}: it has a texture, but no TEXCOORD_{}", surface.uv_set));
                    }
                    Some(_) => {}
                }
                unknown.insert(shape.map(|shape| (shape, surface.material)))
            }
        };
        let Some((shape, material)) = known else { continue };

        let mut skin = None;
        if let Some(index) = node.skin.filter(|_| shape.joints > 0) {
            let given = entry(&document.skins, "skin", index).map_err(in_node)?;
            let in_skin = |error| within(label("skin", index, &given.name), error);
            entry(&given.joints, "joint", shape.joints - 1).map_err(|error| in_node(in_skin(error)))?;
            budget.spend(given.joints.len())?;
            let joints = match skins.entry(index) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(joints(data, tree, given, &mut budget).map_err(in_skin)?),
            };
            skin = Some(Skin { joints: Arc::clone(joints), influences: Arc::clone(&shape.influences) });
        }
        let binding = Binding { rig: Arc::clone(rig), node: instance.place, targets: Arc::clone(&shape.targets), skin };
        parts.push(Mesh {
            name: name(node, mesh).unwrap_or_else(|| paths::stem(source.path)),
            material: material.clone(),
            binding: Some(binding),
            ..Mesh::new(Arc::clone(&shape.geometry))
        });
    }
    surfaces.warn_of_unread(source);
    if parts.is_empty() {
        return Err(Error::Invalid("the model's scene has no triangles, lines or points".into()));
    }
    Ok(parts)
}

/// Refuses too many vertices before any is read, and returns what is left for the skins.
fn check_size(data: &Data, instances: &[Instance]) -> Result<Budget> {
    /// With every attribute, and the lists that it is read through.
    const VERTEX_BYTES: usize = 64;

    let mut shown = Budget::new(limits::MESH_ELEMENTS, "vertices or faces, with its copies and morph targets,");
    let (mut unpacked, mut costs) = (Budget::new(limits::MESH_ELEMENTS, "vertices or faces"), HashMap::new());
    for instance in instances {
        let given = &data.document.meshes[instance.mesh].primitives[instance.primitive];
        let mut new = 0;
        let cost = *costs.entry(instance.shape()).or_insert_with(|| {
            // What else is wrong with it is left for the reading to say.
            new = primitive::extent(data, given).ok().flatten().map_or(0, |extent| extent.cost);
            new
        });
        shown.spend(cost)?;
        unpacked.spend(new)?;
    }
    let bytes = unpacked.unpacked_from(data.buffers.stored)? * VERTEX_BYTES + instances.len() * memory::MESH_BYTES;
    memory::check_room("reading its meshes", bytes).map(|()| shown)
}

fn instances(document: &Document, tree: &Tree) -> Result<Vec<Instance>> {
    let (mut all, mut later, mut budget) = (Vec::new(), Vec::new(), Budget::new(limits::NODES, "parts"));
    for (place, node) in tree.drawn() {
        let Some(mesh) = document.nodes[node].mesh else { continue };
        let count = entry(&document.meshes, "mesh", mesh)?.primitives.len();
        budget.spend(count.saturating_mul(tree.carriers(place).len()))?;
        for (copy, place) in tree.carriers(place).enumerate() {
            let list = if copy == 0 { &mut all } else { &mut later };
            list.extend((0..count).map(|primitive| Instance { place, node, mesh, primitive, emission: false }));
        }
    }
    let primitive = |instance: &Instance| &document.meshes[instance.mesh].primitives[instance.primitive];
    let material = |instance: &Instance| document.materials.get(primitive(instance).material?)?.get().ok();
    // Scene files go by the numbers of parts, so the kinds that older releases left out come after the rest.
    all.sort_by_key(|instance| {
        let alpha = material(instance).and_then(|material| material.alpha_mode.as_deref());
        (primitive(instance).mode.is_some_and(|mode| mode < TRIANGLES), alpha == Some("BLEND"))
    });
    all.append(&mut later);
    later.extend(
        all.iter().filter(|it| material(it).is_some_and(adds_emission)).map(|&it| Instance { emission: true, ..it }),
    );
    budget.spend(later.len())?;
    all.append(&mut later);
    Ok(all)
}

fn name(node: &schema::Node, mesh: &schema::Mesh) -> Option<String> {
    /// Each part has its own copy.
    const LONGEST: usize = 120;

    let name = node.name.iter().chain(&mesh.name).find(|name| !name.is_empty())?;
    Some(name.chars().take(LONGEST).collect())
}

fn joints(data: &Data, tree: &Tree, skin: &schema::Skin, budget: &mut Budget) -> Result<Arc<[(usize, DMat4)]>> {
    let count = skin.joints.len();
    let matrices = match skin.inverse_bind_matrices {
        Some(accessor) => {
            // A matrix takes the room of four positions.
            budget.spend(data.accessor(accessor)?.count.saturating_mul(4))?;
            data.floats::<16>(accessor)?
        }
        None => vec![Mat4::IDENTITY.to_cols_array(); count],
    };
    if matrices.len() < count {
        return Err(Error::Invalid(format!("it has {count} joints, but {} inverse bind matrices", matrices.len())));
    }
    let joint = |(&node, matrix)| Ok((tree.place(node)?, Mat4::from_cols_array(matrix).as_dmat4()));
    skin.joints.iter().zip(&matrices).map(joint).collect()
}
