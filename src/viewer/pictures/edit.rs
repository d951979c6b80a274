//! Changes made by hand: moving the camera, and dragging the corners of quads across the image.

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec2, DVec4, dvec2};

use crate::Result;
use crate::scene::{Camera, Face, Scene};

/// How close an orbit may bring the eye to straight above or below the target, in radians. At the
/// pole itself the picture would flip.
const POLE_GAP: f64 = 0.01;

/// How many times nearer or farther than at first a dolly may take the camera.
const DOLLY_RANGE: f64 = 1000.0;

/// A corner of a quad, and where the image shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Corner {
    pub mesh: usize,
    pub vertex: usize,
    /// In pixels from the top left; it may lie outside the image.
    pub position: DVec2,
}

impl Camera {
    /// Swings the eye round the target: to its right by `turn.x` radians and up by `turn.y`.
    ///
    /// A camera that has no eye stays as it is.
    pub(crate) fn orbit(&mut self, turn: DVec2) {
        let axes = self.axes();
        let (Self::Perspective(view) | Self::Orthographic(view)) = self else { return };
        let up = view.up.normalize_or(axes.y_axis);
        let from_pole = libm::acos(up.dot(axes.z_axis).clamp(-1.0, 1.0));
        let rise = from_pole - (from_pole - turn.y).clamp(POLE_GAP, std::f64::consts::PI - POLE_GAP);
        let rotation = DQuat::from_axis_angle(up, turn.x) * DQuat::from_axis_angle(axes.x_axis, -rise);
        view.eye = view.target + rotation * (view.eye - view.target);
    }

    /// Makes what lies at the target look `factor` times smaller.
    ///
    /// A perspective camera moves, and takes its depth range along from `home`, the camera it began
    /// as. An orthographic one widens its view instead, since moving would only cut into the scene.
    pub(crate) fn dolly(&mut self, factor: f64, home: &Self) {
        match (self, home) {
            (Self::Perspective(view), Self::Perspective(home)) => {
                let start = home.eye.distance(home.target);
                let ratio = (view.eye.distance(view.target) * factor / start).clamp(1.0 / DOLLY_RANGE, DOLLY_RANGE);
                view.eye = view.target + (view.eye - view.target).normalize() * start * ratio;
                // The surface comes closer faster than the target does, so the near plane must too.
                view.near = home.near * ratio * ratio.min(1.0);
                view.far = home.far * ratio.max(1.0);
            }
            (Self::Orthographic(view), _) => {
                let half_height = libm::tan(view.fov_degrees.to_radians() / 2.0) * factor;
                view.fov_degrees = (2.0 * libm::atan(half_height)).to_degrees().clamp(0.05, 179.0);
            }
            _ => {}
        }
    }
}

impl Scene {
    /// How many faces are quads.
    pub(crate) fn quad_count(&self) -> usize {
        self.meshes.iter().map(|mesh| mesh.geometry.quad_count()).sum()
    }

    /// The corners that [`Scene::move_corner`] can move: those of quads, in front of the eye.
    pub(crate) fn quad_corners(&self) -> Vec<Corner> {
        let clip_from_world = self.camera_or_framing().clip_from_world(self.size);
        let mut corners = Vec::new();
        for (index, mesh) in self.meshes.iter().enumerate() {
            let clip_from_object = clip_from_world * mesh.transform_at(self.time);
            if mesh.geometry.quad_count() == 0 || !clip_from_object.determinant().is_normal() {
                continue;
            }
            let quads = mesh.geometry.faces().filter_map(|face| match face {
                Face::Quad(vertices) => Some(vertices),
                Face::Triangle(_) => None,
            });
            let mut vertices: Vec<_> = quads.flatten().map(|vertex| vertex as usize).collect();
            vertices.sort_unstable();
            vertices.dedup();
            corners.extend(vertices.into_iter().filter_map(|vertex| {
                let clip = clip_from_object * mesh.geometry.positions()[vertex].as_dvec4();
                let position = (dvec2(clip.x, -clip.y) / clip.w + 1.0) * self.half_size();
                (clip.w > 0.0 && position.is_finite()).then_some(Corner { mesh: index, vertex, position })
            }));
        }
        corners
    }

    /// Moves a vertex, at its own depth, until the image shows it at `corner.position`.
    ///
    /// Vertices of the mesh at the same place go with it, so that seams stay closed. A camera that
    /// frames the content is fixed where it stands, or the corner would slip from under the pointer.
    pub(crate) fn move_corner(&mut self, corner: Corner) -> Result<()> {
        let camera = *self.camera.get_or_insert(self.camera_or_framing());
        let device = (corner.position / self.half_size() - 1.0) * dvec2(1.0, -1.0);
        let mesh = &mut self.meshes[corner.mesh];
        let clip_from_object: DMat4 = camera.clip_from_world(self.size) * mesh.transform_at(self.time);

        let old = mesh.geometry.positions()[corner.vertex];
        let clip = clip_from_object * old.as_dvec4();
        let shift = DVec4::new(device.x * clip.w - clip.x, device.y * clip.w - clip.y, 0.0, 0.0);
        // Rounding must not touch w: a corner at infinity stays there.
        let new = (old.as_dvec4() + clip_from_object.inverse() * shift).as_vec4().with_w(old.w);

        let positions = mesh.geometry.positions().iter().map(|&point| if point == old { new } else { point });
        mesh.geometry = Arc::new((*mesh.geometry).clone().with_positions(positions.collect())?);
        Ok(())
    }

    /// Whether any mesh is a slice through a 3D texture.
    pub(crate) fn has_slices(&self) -> bool {
        self.meshes.iter().any(|mesh| mesh.material.volume.is_some())
    }

    /// Moves each slice along the normal of its first face, by a share of its volume's extent that way.
    pub(crate) fn move_slices(&mut self, share: f64) {
        for mesh in &mut self.meshes {
            let Some((volume, face)) = mesh.material.volume.zip(mesh.geometry.faces().next()) else { continue };
            let corner = |i: usize| mesh.transform * mesh.geometry.positions()[face.vertices()[i] as usize].as_dvec4();
            let normal =
                (corner(1) - corner(0)).truncate().cross((corner(2) - corner(0)).truncate()).normalize_or_zero();
            let extent = normal.abs().dot((volume.to - volume.from).abs());
            mesh.transform = DMat4::from_translation(normal * extent * share) * mesh.transform;
        }
    }

    fn half_size(&self) -> DVec2 {
        DVec2::from(self.size.map(f64::from)) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use glam::{DVec3, dvec3, vec3};

    use super::*;
    use crate::scene::{Geometry, Mesh, View};

    const FRONT: View =
        View { eye: DVec3::Z, target: DVec3::ZERO, up: DVec3::Y, fov_degrees: 90.0, near: 0.1, far: 9.0 };

    fn square(camera: Option<Camera>) -> Scene {
        let points = [vec3(0., 0., 0.5), vec3(0.25, 0., 0.5), vec3(0.25, 0.25, 0.5), vec3(0., 0.25, 0.5)];
        let geometry = Geometry::new(points, [Face::Quad([0, 1, 2, 3])]).unwrap();
        Scene { camera, size: [200, 100], meshes: vec![Mesh::new(geometry)], ..Scene::default() }
    }

    #[test]
    fn corners_are_where_each_camera_projects_them() {
        for (camera, expected) in [
            (Camera::Perspective(FRONT), dvec2(125.0, 25.0)),
            (Camera::Orthographic(FRONT), dvec2(112.5, 37.5)),
            (Camera::Clip, dvec2(125.0, 37.5)),
            (Camera::Pixels, dvec2(0.25, 0.25)),
        ] {
            assert!(square(Some(camera)).quad_corners()[2].position.abs_diff_eq(expected, 1e-9), "{camera:?}");
        }
    }

    #[test]
    fn dragged_corner_follows_the_pointer_and_the_others_stay() {
        let view = View { eye: dvec3(1.0, 2.0, 3.0), ..FRONT };
        let cameras = [Camera::Perspective(view), Camera::Orthographic(view), Camera::Clip, Camera::Pixels];
        for camera in cameras.map(Some).into_iter().chain([None]) {
            let mut scene = square(camera);
            scene.meshes[0].transform = DMat4::from_rotation_z(0.4) * DMat4::from_scale(dvec3(2.0, -1.0, 1.0));
            let mut expected = scene.quad_corners();
            expected[2].position = dvec2(31.0, 77.0);
            scene.move_corner(expected[2]).unwrap();
            for (corner, expected) in scene.quad_corners().iter().zip(expected) {
                assert!(corner.position.abs_diff_eq(expected.position, 1e-3), "{camera:?}: {corner:?}");
            }
        }
    }

    #[test]
    fn only_slices_move_and_along_their_normals() {
        let mut scene = square(None);
        scene.meshes.push(scene.meshes[0].clone());
        scene.meshes[1].material.volume = Some(crate::scene::Volume::new([1, 1]));
        scene.move_slices(0.25);
        assert_eq!([0, 1].map(|mesh| scene.meshes[mesh].transform.w_axis.truncate()), [DVec3::ZERO, DVec3::Z * 0.5]);
    }

    #[test]
    fn corners_behind_the_eye_cannot_be_dragged() {
        let inside = View { eye: DVec3::Z * 0.25, ..FRONT };
        assert_eq!(square(Some(Camera::Perspective(inside))).quad_corners(), []);
    }

    #[test]
    fn orbit_turns_about_the_target_and_stops_short_of_the_pole() {
        let eye_after = |turn| {
            let mut camera = Camera::Perspective(FRONT);
            camera.orbit(turn);
            camera.axes().z_axis
        };
        assert!(eye_after(dvec2(FRAC_PI_2, 0.0)).abs_diff_eq(DVec3::X, 1e-12));
        assert!(eye_after(dvec2(0.0, 9.0)).abs_diff_eq(dvec3(0.0, POLE_GAP.cos(), POLE_GAP.sin()), 1e-12));
    }

    #[test]
    fn dolly_scales_what_lies_at_the_target_and_never_breaks_the_camera() {
        let view = View { eye: dvec3(0.0, 0.0, 1.5), target: dvec3(0.0, 0.0, 0.5), ..FRONT };
        for home in [Camera::Perspective(view), Camera::Orthographic(view)] {
            let mut camera = home;
            camera.dolly(2.0, &home);
            assert!(square(Some(camera)).quad_corners()[2].position.abs_diff_eq(dvec2(106.25, 43.75), 1e-9));
            for factor in [1e-30, 1e60] {
                camera.dolly(factor, &home);
                camera.check().unwrap();
            }
        }
    }
}
