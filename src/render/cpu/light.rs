//! The light that a surface sends back, for corners and for pixels.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::lanes::{Floats, each, floats};
use crate::scene::{Draw, FrameLight};

/// A light and a material.
pub(super) struct Reflector {
    light: FrameLight,
    strength: f32,
    shininess: u32,
    /// Below this cosine the highlight is under 2⁻³⁰. Dropping it there keeps its powers clear of
    /// subnormal numbers, which some processors are very slow with.
    faintest: f32,
}

impl Reflector {
    pub fn new(light: &FrameLight, draw: &Draw) -> Self {
        // 2^(−30/n) ≥ 1 − 30·ln 2/n, so this errs on the side of keeping the highlight.
        let faintest = (1.0 - 20.8 / draw.shininess as f32).max(0.0);
        Self { light: *light, strength: draw.specular * light.intensity, shininess: draw.shininess, faintest }
    }

    /// The diffuse factor and the specular term for unit normals.
    #[inline(always)]
    pub fn reflect<S: Simd>(&self, normal: [Floats<S>; 3]) -> [Floats<S>; 2] {
        let zero = floats(normal[0].simd, 0.0);
        let facing = dot(normal, self.light.direction);
        let lit = facing.simd_gt(0.0);
        let diffuse = lit.select(facing, zero) * self.light.intensity + self.light.ambient;

        let cosine = dot(normal, self.light.halfway);
        let cosine = (lit & cosine.simd_gt(self.faintest)).select(cosine.min(1.0), zero);
        let mut power = cosine;
        for bit in (0..self.shininess.ilog2()).rev() {
            power *= power;
            if self.shininess >> bit & 1 == 1 {
                power *= cosine;
            }
        }
        [diffuse, power * self.strength]
    }
}

#[inline(always)]
fn dot<S: Simd>([x, y, z]: [Floats<S>; 3], other: Vec3) -> Floats<S> {
    x * other.x + y * other.y + z * other.z
}

/// The unit vector, or zero for zero.
#[inline(always)]
pub(super) fn normalize<S: Simd>(v: [Floats<S>; 3]) -> [Floats<S>; 3] {
    let simd = v[0].simd;
    let squared = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
    let scale = squared.simd_gt(0.0).select(floats(simd, 1.0) / squared.sqrt(), floats(simd, 0.0));
    each!(i in [0, 1, 2] => v[i] * scale)
}
