//! Changes made by hand: dragging the corners of quads across the image, and moving slices.

use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, DVec4, dvec2};

use crate::Result;
use crate::scene::{Face, Scene};

/// A corner of a quad, and where the image shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Corner {
    pub mesh: usize,
    pub vertex: usize,
    /// In pixels from the top left; it may lie outside the image.
    pub position: DVec2,
    depth: f64,
    /// A face lies between it and the eye.
    pub hidden: bool,
}

impl Corner {
    fn is_behind(&self, triangle: &[DVec3; 3]) -> bool {
        /// Less than this is rounding, as where the corner is the triangle's own.
        const LEAST_DEPTH: f64 = 1e-7;

        let [a, b, c] = triangle.map(|point| point.truncate() - self.position);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let weights = areas / areas.element_sum();
        let depth = weights.dot(triangle.map(|point| point.z).into());
        weights.cmpge(DVec3::ZERO).all() && (0.0..self.depth - LEAST_DEPTH).contains(&depth)
    }
}

impl Scene {
    /// How many faces are quads.
    pub(crate) fn quad_count(&self) -> usize {
        self.meshes.iter().map(|mesh| mesh.geometry.quad_count()).sum()
    }

    /// The corners that [`Scene::move_corner`] can move: those of quads, in front of the eye.
    pub(crate) fn quad_corners(&self) -> Vec<Corner> {
        let clip_from_world = self.camera_or_framing().clip_from_world(self.size, false);
        let mut corners = Vec::new();
        for (index, mesh) in self.meshes.iter().enumerate() {
            let clip_from_object = clip_from_world * mesh.transform_at(self.time);
            if mesh.geometry.quad_count() == 0 || !mesh.material.visible || !clip_from_object.determinant().is_normal()
            {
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
                let point = self.projected(clip)?;
                Some(Corner { mesh: index, vertex, position: point.truncate(), depth: point.z, hidden: false })
            }));
        }
        corners.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        self.mark_hidden(&mut corners, clip_from_world);
        corners.sort_by_key(|corner| (corner.mesh, corner.vertex));
        corners
    }

    /// Pixels from the top left, and depth; `None` behind the eye.
    fn projected(&self, clip: DVec4) -> Option<DVec3> {
        let point = ((dvec2(clip.x, -clip.y) / clip.w + 1.0) * self.half_size()).extend(clip.z / clip.w);
        (clip.w > 0.0 && point.is_finite()).then_some(point)
    }

    /// Finds which of the `corners`, which run from left to right, lie behind a face. Quads count as split.
    fn mark_hidden(&self, corners: &mut [Corner], clip_from_world: DMat4) {
        for mesh in self.meshes.iter().filter(|mesh| mesh.material.visible) {
            let clip_from_object = clip_from_world * mesh.transform_at(self.time);
            let place = |vertex: usize| self.projected(clip_from_object * mesh.geometry.positions()[vertex].as_dvec4());
            for face in mesh.geometry.faces() {
                let [Some(a), Some(b), Some(c), Some(d)] = face.four_corners().map(place) else { continue };
                let (low, high) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
                let first = corners.partition_point(|corner| corner.position.x < low.x);
                for corner in corners[first..].iter_mut().take_while(|corner| corner.position.x <= high.x) {
                    corner.hidden |= (low.y..=high.y).contains(&corner.position.y)
                        && [[a, b, c], [a, c, d]].iter().any(|triangle| corner.is_behind(triangle));
                }
            }
        }
    }

    /// Moves a vertex, at its own depth, until the image shows it at `corner.position`.
    ///
    /// Vertices of the mesh at the same place go with it, so that seams stay closed. A camera that
    /// frames the content is fixed where it stands, or the corner would slip from under the pointer.
    pub(crate) fn move_corner(&mut self, corner: Corner) -> Result<()> {
        let camera = *self.camera.get_or_insert(self.camera_or_framing());
        let device = (corner.position / self.half_size() - 1.0) * dvec2(1.0, -1.0);
        let mesh = &mut self.meshes[corner.mesh];
        let clip_from_object: DMat4 = camera.clip_from_world(self.size, false) * mesh.transform_at(self.time);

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
pub(super) mod tests {
    use glam::{dvec3, vec3};

    use super::*;
    use crate::scene::{Camera, Geometry, Mesh, View};

    pub const FRONT: View =
        View { eye: DVec3::Z, target: DVec3::ZERO, up: DVec3::Y, fov_degrees: 90.0, near: 0.1, far: 9.0 };

    pub fn square(camera: Option<Camera>) -> Scene {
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
    fn only_the_far_corner_of_a_cube_is_hidden() {
        let cube = crate::formats::open_scene("cube").unwrap().scene;
        for corner in cube.quad_corners() {
            let far = cube.meshes[0].geometry.positions()[corner.vertex].truncate() == glam::Vec3::NEG_ONE;
            assert_eq!(corner.hidden, far, "{corner:?}");
        }
    }
}
