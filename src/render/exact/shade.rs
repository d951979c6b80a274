//! The colour of a point on a face.

use glam::{DVec2, DVec3, DVec4, dvec2};

use super::normal;
use super::primitive::four_corners;
use super::texture::Lookup;
use crate::render::Profile;
use crate::scene::{Draw, Frame, Shading, Varyings};
use crate::weights::{WeightedSum, Weights};

/// One side of one face, with all that colours it.
#[derive(Clone, Copy)]
pub(crate) struct Shader<'a> {
    pub frame: &'a Frame,
    pub profile: &'a Profile,
    pub draw: &'a Draw,
    pub face: usize,
    pub front: bool,
}

impl Shader<'_> {
    fn vertices(&self) -> [usize; 4] {
        four_corners(self.draw.geometry.face(self.face))
    }

    /// The vertices that colour and normal come from.
    pub(crate) fn shaded_vertices(&self) -> [usize; 4] {
        if self.draw.material.varyings == Varyings::Flat { [self.vertices()[0]; 4] } else { self.vertices() }
    }

    pub(crate) fn uvs(&self) -> [DVec2; 4] {
        self.draw.geometry.uvs().map_or([DVec2::ZERO; 4], |uvs| self.vertices().map(|vertex| uvs[vertex].into()))
    }

    /// The texture coordinates at a point.
    pub(crate) fn uv(&self, weights: Weights<4>) -> DVec2 {
        let uvs = self.uvs();
        // Measured from the first corner's, so that a constant coordinate is exact.
        uvs[0] + weights.apply(uvs.map(|uv| uv - uvs[0]))
    }

    /// The corners' positions in the mesh's own space.
    pub(crate) fn positions(&self) -> [DVec4; 4] {
        self.vertices().map(|vertex| self.draw.geometry.positions()[vertex].as_dvec4())
    }

    /// Where the texture is read: at uv and a mip level, or at the three coordinates in a volume.
    pub(crate) fn texture_point(&self, weights: Weights<4>, mip_level: f64) -> DVec3 {
        if !self.draw.has_volume() {
            return self.uv(weights).extend(mip_level);
        }
        let positions = self.positions();
        let position = positions[0] + weights.apply(positions.map(|position| position - positions[0]));
        let point = self.draw.volume_from_object.as_dmat4() * position;
        (point.truncate() / point.w).map(|coordinate| if coordinate.is_finite() { coordinate } else { 0.0 })
    }

    pub(crate) fn lookup(&self) -> Option<Lookup<'_>> {
        let material = &self.draw.material;
        let texture = material.texture.as_deref()?;
        Some(Lookup { texture, sampler: material.sampler, space: self.frame.color_space, profile: self.profile })
    }

    /// The mip level, from the weights' change along x and along y; `None` without a texture.
    pub(crate) fn mip_level(&self, slopes: impl FnOnce() -> [DVec4; 2]) -> Option<f64> {
        Some(self.lookup()?.mip_level(slopes().map(|slope| self.uv_step(slope))))
    }

    /// The change in texture coordinates that goes with a change in the weights.
    pub(crate) fn uv_step(&self, slope: DVec4) -> DVec2 {
        DVec2::weighted_sum(slope.to_array().into_iter().zip(self.uvs()))
    }

    /// The working colour and alpha at a point, from 0 to 1.
    pub(crate) fn color(&self, weights: Weights<4>, mip_level: Option<f64>) -> DVec4 {
        let Draw { material, geometry, .. } = self.draw;
        let vertices = self.shaded_vertices();

        let mut base = material.color.as_dvec4();
        if let Some(colors) = geometry.working_colors(self.frame.color_space) {
            let colors = vertices.map(|vertex| colors[vertex].as_dvec4());
            // As for uv: an alpha that equals the cutoff at every corner must do so between them.
            base *= colors[0] + weights.apply(colors.map(|color| color - colors[0]));
        }
        if let Some((lookup, level)) = self.lookup().zip(mip_level) {
            base *= lookup.sample(self.texture_point(weights, level));
        }

        let normals = || vertices.map(|vertex| self.normal(vertex));
        let DVec2 { x: diffuse, y: specular } = match material.shading {
            Shading::Unlit => dvec2(1.0, 0.0),
            Shading::Gouraud => weights.apply(normals().map(|normal| self.lighting(normal))),
            Shading::Phong => self.lighting(self.normal_between(normals(), weights)),
        };
        (base.truncate() * diffuse + specular).extend(base.w).clamp(DVec4::ZERO, DVec4::ONE)
    }

    /// The normal at a point, from those of the corners.
    pub(crate) fn normal_between(&self, normals: [DVec3; 4], weights: Weights<4>) -> DVec3 {
        let triangle = self.draw.geometry.face(self.face).vertices().len() == 3;
        normal::interpolate(self.draw.material.normal_interpolation, normals, weights, triangle)
    }

    /// A vertex's unit normal in world space, on the side that is seen.
    pub(crate) fn normal(&self, vertex: usize) -> DVec3 {
        let normal = self.draw.normal_matrix.as_dmat3() * self.draw.geometry.shading_normals()[vertex].as_dvec3();
        normal.normalize_or_zero() * if self.front { 1.0 } else { -1.0 }
    }

    /// The diffuse and the specular term for a normal.
    pub(crate) fn lighting(&self, normal: DVec3) -> DVec2 {
        let (light, material) = (&self.frame.light, &self.draw.material);
        let facing = normal.dot(light.direction.into()).max(0.0);
        let mirroring = if facing > 0.0 { normal.dot(light.halfway.into()).clamp(0.0, 1.0) } else { 0.0 };
        let highlight = f64::from(material.specular) * libm::pow(mirroring, material.shininess.into());
        dvec2(light.ambient.into(), 0.0) + dvec2(facing, highlight) * f64::from(light.intensity)
    }
}
