//! The colour of a point on a face, from its weights. Triangles and quads share it.

use glam::{DVec2, DVec3, DVec4, UVec2, Vec4Swizzles, dvec2};

use super::pixel::Pixel;
use super::texture::{Lookup, Reading};
use super::{normal, overlay};
use crate::render::{Derivatives, Profile};
use crate::scene::state::{Contoured, Lighting, Marks};
use crate::scene::{Attribute, Draw, DrawTexture, Frame, Interpolation, NormalInterpolation};
use crate::weights::{WeightedSum, Weights, Winding, bilinear};

/// One side of one face, with all that colours it.
#[derive(Clone, Copy)]
pub(crate) struct Shader<'a> {
    pub frame: &'a Frame,
    pub profile: &'a Profile,
    pub draw: &'a Draw,
    pub face: usize,
    pub front: bool,
    /// What the user's shader gave, if the draw has one and it has been run.
    pub painted: Option<DVec4>,
}

/// What is found at a point.
#[derive(Clone, Copy)]
pub(crate) struct Shaded {
    pub weights: Weights<4>,
    /// `None` without a texture.
    pub reading: Option<Reading>,
    /// The working colour and alpha, from 0 to 1.
    pub color: DVec4,
    /// The user's shader has left the fragment out.
    pub discarded: bool,
}

impl<'a> Shader<'a> {
    /// The side of a face that is seen where it has the given winding.
    pub(crate) fn new(&Pixel { frame, profile, .. }: &Pixel<'a>, draw: usize, face: usize, winding: Winding) -> Self {
        let draw = &frame.draws[draw];
        Self { frame, profile, draw, face, front: winding == draw.state.primitive.front_face, painted: None }
    }

    /// Shades a point, given its weights under either interpolation and their derivatives by any rule.
    pub(crate) fn shade(
        &self,
        weights_under: impl Fn(Interpolation) -> Option<Weights<4>>,
        derivatives: impl Fn(Derivatives) -> [DVec4; 2],
    ) -> Shaded {
        // A centre outside the face may lie on its very horizon. The first corner stands in there.
        let weights = weights_under(self.frame.interpolation).unwrap_or_else(|| bilinear(DVec2::ZERO));
        let (color, reading) = self.painted.map_or_else(|| self.surface(weights, &derivatives), |color| (color, None));

        let mark = match self.draw.state.marks {
            Marks::None => return Shaded { weights, reading, color, discarded: false },
            Marks::Isolines { of, per_unit } => {
                let corners = self.contoured(of, per_unit);
                overlay::ink(mix(corners, weights), overlay::steepness(corners, derivatives(Derivatives::Analytic)))
            }
            Marks::AffineError => {
                let other = weights_under(self.frame.interpolation.other());
                let gap = other.map_or(DVec2::INFINITY, |other| self.uv(other) - self.uv(weights));
                overlay::heat((gap * UVec2::from(self.draw.texels()).as_dvec2()).length())
            }
        };
        Shaded { weights, reading, color: overlay::marked(color, mark), discarded: false }
    }

    /// The base colour times the light, and where the texture was read.
    fn surface(
        &self,
        weights: Weights<4>,
        derivatives: impl Fn(Derivatives) -> [DVec4; 2],
    ) -> (DVec4, Option<Reading>) {
        let mut base = self.draw.color.as_dvec4() * self.interpolate(Attribute::Color, weights);
        let reading = self.lookup().map(|lookup| {
            let steps = || derivatives(self.profile.derivatives).map(|slope| self.uv_step(slope));
            let reading = lookup.reading(self.texture_point(weights), steps);
            base *= lookup.sample(reading);
            reading
        });
        let DVec2 { x: diffuse, y: specular } = match self.draw.state.shading {
            Lighting::Unlit => dvec2(1.0, 0.0),
            Lighting::Gouraud => weights.apply(self.normals().map(|normal| self.lighting(normal))),
            Lighting::Phong(mode) => self.lighting(self.normal_between(mode, self.normals(), weights)),
        };
        ((base.truncate() * diffuse + specular).extend(base.w).clamp(DVec4::ZERO, DVec4::ONE), reading)
    }

    /// An attribute's value at each corner.
    pub(crate) fn corners(&self, attribute: Attribute) -> [DVec4; 4] {
        self.draw.corners(self.face, attribute, self.frame.color_space)
    }

    pub(crate) fn interpolate(&self, attribute: Attribute, weights: Weights<4>) -> DVec4 {
        mix(self.corners(attribute), weights)
    }

    pub(crate) fn uv(&self, weights: Weights<4>) -> DVec2 {
        self.interpolate(Attribute::Uv, weights).xy()
    }

    /// The change in texture coordinates that goes with a change in the weights.
    pub(crate) fn uv_step(&self, slope: DVec4) -> DVec2 {
        DVec2::weighted_sum(slope.to_array().into_iter().zip(self.corners(Attribute::Uv).map(DVec4::xy)))
    }

    pub(crate) fn lookup(&self) -> Option<Lookup<'a>> {
        let (texture, sampler) = (self.draw.texture.as_ref()?, self.draw.state.sampler);
        Some(Lookup {
            texture,
            sampler,
            bias: self.draw.mip_bias.into(),
            space: self.frame.color_space,
            profile: self.profile,
        })
    }

    /// Where the texture is read: at uv, or at the three coordinates in a volume.
    pub(crate) fn texture_point(&self, weights: Weights<4>) -> DVec3 {
        match &self.draw.texture {
            None | Some(DrawTexture::Image(_)) => self.uv(weights).extend(0.0),
            Some(DrawTexture::Volume { from_object, .. }) => {
                let point = from_object.as_dmat4() * self.interpolate(Attribute::Position, weights);
                (point.truncate() / point.w).map(|coordinate| if coordinate.is_finite() { coordinate } else { 0.0 })
            }
        }
    }

    /// The corners' unit normals in world space, on the side that is seen.
    pub(crate) fn normals(&self) -> [DVec3; 4] {
        let (matrix, side) = (self.draw.normal_matrix.as_dmat3(), if self.front { 1.0 } else { -1.0 });
        self.corners(Attribute::Normal).map(|normal| (matrix * normal.truncate()).normalize_or_zero() * side)
    }

    /// The normal at a point, from those of the corners.
    pub(crate) fn normal_between(&self, mode: NormalInterpolation, normals: [DVec3; 4], weights: Weights<4>) -> DVec3 {
        normal::interpolate(mode, normals, weights, self.draw.geometry.face(self.face).vertices().len() == 3)
    }

    /// The diffuse and the specular term for a normal: Lambert's, and Blinn and Phong's.
    fn lighting(&self, normal: DVec3) -> DVec2 {
        self.lighting_with(normal, |cosine, exponent| libm::pow(cosine, exponent.into()))
    }

    /// The same, with some way of raising to a `power`.
    #[inline]
    pub(crate) fn lighting_with(&self, normal: DVec3, power: impl Fn(f64, u32) -> f64) -> DVec2 {
        let light = &self.frame.light;
        let facing = normal.dot(light.direction.into()).max(0.0);
        let mirroring = if facing > 0.0 { normal.dot(light.halfway.into()).clamp(0.0, 1.0) } else { 0.0 };
        let highlight = f64::from(self.draw.specular) * power(mirroring, self.draw.shininess);
        dvec2(light.ambient.into(), 0.0) + dvec2(facing, highlight) * f64::from(light.intensity)
    }

    /// At each corner, up to four values that have an isoline wherever they are whole.
    pub(crate) fn contoured(&self, of: Contoured, per_unit: u8) -> [DVec4; 4] {
        let values = match of {
            Contoured::Weights => DVec4::AXES,
            Contoured::Uv => self.corners(Attribute::Uv),
        };
        values.map(|value| value * f64::from(per_unit))
    }
}

/// The weighted sum, measured from the first corner's value so that a constant is exact.
fn mix(corners: [DVec4; 4], weights: Weights<4>) -> DVec4 {
    corners[0] + weights.apply(corners.map(|value| value - corners[0]))
}
