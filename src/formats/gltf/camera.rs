//! The cameras that the drawn nodes carry.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::schema::{self, Document};
use super::tree::Tree;
use super::{Source, entry, label, within};
use crate::scene::{Camera, CameraMotion, Mesh, Rig, Scene, View};
use crate::{Error, Result};

/// One that could make no picture is left out, with a warning.
pub(super) fn read(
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
        let found = entry(&document.cameras, "camera", index).and_then(|given| {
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
