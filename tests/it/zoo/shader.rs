//! What is programmable on a real device: the transform, the light and the base colour.

use baryscope::glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec4, dvec3, dvec4};
use baryscope::scene::{Camera, Material, Mesh, NormalInterpolation, Scene, Shading, Varyings};

use super::texture::{TextureUnit, decode};

#[derive(Clone, Copy)]
pub struct Vertex {
    pub clip: Vec4,
    world: DVec4,
    color: DVec4,
    pub uv: DVec2,
    normal: DVec3,
}

pub struct Shader<'a> {
    scene: &'a Scene,
    pub material: &'a Material,
    texture: Option<TextureUnit<'a>>,
    color: DVec4,
    to_light: DVec3,
    halfway: DVec3,
    vertices: Vec<Vertex>,
}

/// The matrix from world space to clip space, and the directions right, up and towards the viewer.
fn camera(scene: &Scene) -> (DMat4, DMat3) {
    let [width, height] = scene.size.map(f64::from);
    let (view, is_perspective) = match scene.camera_or_framing() {
        Camera::Clip => return (DMat4::IDENTITY, DMat3::IDENTITY),
        Camera::Pixels => {
            let scale = DMat4::from_scale(dvec3(2.0 / width, -2.0 / height, 1.0));
            let axes = DMat3::from_diagonal(dvec3(1.0, -1.0, -1.0));
            return (DMat4::from_translation(dvec3(-1.0, 1.0, 0.0)) * scale, axes);
        }
        Camera::Perspective(view) => (view, true),
        Camera::Orthographic(view) => (view, false),
        other => panic!("the zoo has no {other:?}"),
    };
    let back = (view.eye - view.target).normalize();
    let right = view.up.cross(back).normalize();
    let axes = DMat3::from_cols(right, back.cross(right), back);
    let [x, y, distance] = [right, axes.y_axis, -back].map(|axis| axis.extend(-axis.dot(view.eye)));
    let beyond_near = distance - dvec4(0.0, 0.0, 0.0, view.near);
    let slope = (view.fov_degrees.to_radians() / 2.0).tan();
    let (top, z, w) = if is_perspective {
        (slope, beyond_near / (1.0 - view.near / view.far), distance)
    } else {
        (slope * view.eye.distance(view.target), beyond_near / (view.far - view.near), DVec4::W)
    };
    (DMat4::from_cols(x / top * height / width, y / top, z, w).transpose(), axes)
}

/// The mesh's own normals, or else the sum at each vertex of its faces' normals, weighted by area.
fn normals(mesh: &Mesh) -> Vec<DVec3> {
    if let Some(given) = mesh.geometry.normals() {
        return given.iter().map(|normal| normal.as_dvec3()).collect();
    }
    let positions = mesh.geometry.positions();
    let mut sums = vec![DVec3::ZERO; positions.len()];
    for face in mesh.geometry.faces() {
        let corners = face.vertices();
        for pair in corners[1..].windows(2) {
            let [a, b, c] = [corners[0], pair[0], pair[1]].map(|index| positions[index as usize].as_dvec4());
            let term = |p: DVec4, q: DVec4, r: DVec4| p.truncate().cross(q.truncate()) * r.w;
            corners.iter().for_each(|&index| sums[index as usize] += term(a, b, c) + term(b, c, a) + term(c, a, b));
        }
    }
    sums
}

impl<'a> Shader<'a> {
    pub fn new(scene: &'a Scene, mesh: &'a Mesh, texture: Option<TextureUnit<'a>>) -> Self {
        let ((clip_from_world, axes), geometry, space) = (camera(scene), &mesh.geometry, scene.color_space);
        let clip_from_object = (clip_from_world * mesh.transform).as_mat4();
        let normal_matrix = DMat3::from_mat4(mesh.transform).inverse().transpose();
        let vertex = |(index, (&position, normal)): (usize, (&Vec4, DVec3))| Vertex {
            clip: clip_from_object * position,
            world: mesh.transform * position.as_dvec4(),
            color: geometry.colors().map_or(DVec4::ONE, |colors| decode(space, colors[index].as_dvec4())),
            uv: geometry.uvs().map_or(DVec2::ZERO, |uvs| uvs[index].as_dvec2()),
            normal: (normal_matrix * normal).normalize_or_zero(),
        };
        let vertices = geometry.positions().iter().zip(normals(mesh)).enumerate().map(vertex).collect();
        let to_light = scene.light.direction.unwrap_or(axes * dvec3(-0.4, 0.55, 0.75)).normalize();
        let (material, halfway) = (&mesh.material, (to_light + axes.z_axis).normalize_or_zero());
        Self { scene, material, texture, color: decode(space, material.color.as_dvec4()), to_light, halfway, vertices }
    }

    /// A corner of the face whose first vertex is `provoking`.
    pub fn vertex(&self, index: u32, provoking: u32) -> Vertex {
        let source = if self.material.varyings == Varyings::Flat { provoking } else { index };
        let Vertex { color, normal, .. } = self.vertices[source as usize];
        Vertex { color, normal, ..self.vertices[index as usize] }
    }

    /// The diffuse and the specular term.
    fn light(&self, normal: DVec3) -> DVec2 {
        let (facing, intensity) = (normal.dot(self.to_light), f64::from(self.scene.light.intensity));
        let highlight = normal.dot(self.halfway).max(0.0).powi(self.material.shininess as i32);
        let specular = if facing > 0.0 { intensity * f64::from(self.material.specular) * highlight } else { 0.0 };
        DVec2::new(f64::from(self.scene.light.ambient) + intensity * facing.max(0.0), specular)
    }

    /// The colour at some barycentric weights. `side` is 1 on a front face, and −1 on a back face.
    pub fn fragment(
        &self,
        [a, b, c]: &[Vertex; 3],
        DVec3 { x, y, z }: DVec3,
        side: f64,
        uv: DVec2,
        uv_steps: impl FnOnce() -> [DVec2; 2],
    ) -> DVec4 {
        let mut base = self.color * (a.color * x + b.color * y + c.color * z);
        if let Some(texture) = &self.texture {
            base *= texture.sample(uv, a.world * x + b.world * y + c.world * z, uv_steps);
        }
        let normal = || (a.normal * x + b.normal * y + c.normal * z) * side;
        let at = |corner: &Vertex| self.light(corner.normal * side);
        let light = match (self.material.shading, self.material.normal_interpolation) {
            (Shading::Unlit, _) => DVec2::X,
            (Shading::Gouraud, _) => at(a) * x + at(b) * y + at(c) * z,
            (Shading::Phong, NormalInterpolation::Lerp) => self.light(normal()),
            (Shading::Phong, NormalInterpolation::NormalizedLerp) => self.light(normal().normalize_or_zero()),
            other => panic!("the zoo has no {other:?}"),
        };
        (base.truncate() * light.x + light.y).extend(base.w).clamp(DVec4::ZERO, DVec4::ONE)
    }
}
