//! How a mesh follows a rig: carried by a node, morphed, and bent by a skin.

use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::Geometry;
use super::geometry::cofactors;
use super::rig::{Posed, Rig};
use crate::Result;

/// Every index in it is in range.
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
