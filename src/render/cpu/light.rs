//! The light that a surface sends back, for corners and for pixels.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::lanes::each;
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
    pub fn reflect<S: Simd, V: SimdFloat<S, Element = f32>>(&self, normal: [V; 3]) -> [V; 2] {
        self.terms(self.cosines(normal))
    }

    /// Its first half: the cosines to the light and to the halfway vector, or zero where they add nothing.
    #[inline(always)]
    pub fn cosines<S: Simd, V: SimdFloat<S, Element = f32>>(&self, normal: [V; 3]) -> [V; 2] {
        let (facing, cosine) = (dot(normal, self.light.direction), dot(normal, self.light.halfway));
        let (zero, lit) = (V::splat(facing.token(), 0.0), facing.simd_gt(0.0));
        [lit.select(facing, zero), (lit & cosine.simd_gt(self.faintest)).select(cosine.min(1.0), zero)]
    }

    /// Its second half.
    #[inline(always)]
    pub fn terms<S: Simd, V: SimdFloat<S, Element = f32>>(&self, [facing, cosine]: [V; 2]) -> [V; 2] {
        let (mut power, squarings) = (cosine, self.shininess.trailing_zeros());
        for bit in (squarings..self.shininess.ilog2()).rev() {
            power *= power;
            if self.shininess >> bit & 1 == 1 {
                power *= cosine;
            }
        }
        for _ in 0..squarings {
            power *= power;
        }
        [facing * self.light.intensity + self.light.ambient, power * self.strength]
    }
}

#[inline(always)]
fn dot<S: Simd, V: SimdFloat<S, Element = f32>>([x, y, z]: [V; 3], other: Vec3) -> V {
    x * other.x + y * other.y + z * other.z
}

/// The unit vector, or zero for zero.
#[inline(always)]
pub(super) fn normalize<S: Simd, V: SimdFloat<S, Element = f32>>(v: [V; 3]) -> [V; 3] {
    let simd = v[0].token();
    let squared = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
    let scale = squared.simd_gt(0.0).select(V::splat(simd, 1.0) / squared.sqrt(), V::splat(simd, 0.0));
    each!(i in [0, 1, 2] => v[i] * scale)
}
