//! The (u, v) of a bilinear quad at a part's pixels; `docs/rendering.md` has the formulae.

use fearless_simd::prelude::*;

use crate::render::cpu::lanes::part::{MaskPart, Part, splat};
use crate::render::cpu::lanes::{at_least, each};
use crate::render::rules::FARTHEST_ROOT;

/// The coefficients of 1, u, v and uv.
pub(crate) type Bilinear<S> = [Part<S>; 4];

#[inline(always)]
pub(crate) fn evaluate<S: Simd>([a, b, c, d]: Bilinear<S>, [u, v]: [Part<S>; 2]) -> Part<S> {
    a + b * u + (c + d * u) * v
}

/// The surface as seen from each pixel: the equation is `x(u, v) = y(u, v) = 0`.
pub(crate) struct Equation<S: Simd> {
    pub x: Bilinear<S>,
    pub y: Bilinear<S>,
    /// The constant, linear and square coefficients of the quadratic in u, and of that in v.
    quadratics: [[Part<S>; 3]; 2],
    pub discriminant: Part<S>,
}

impl<S: Simd> Equation<S> {
    #[inline(always)]
    pub fn new([x, y, w]: [Bilinear<S>; 3], pixel: [Part<S>; 2]) -> Self {
        let x = each!(i in [0, 1, 2, 3] => x[i] - w[i] * pixel[0]);
        let y = each!(i in [0, 1, 2, 3] => y[i] - w[i] * pixel[1]);
        let [ab, ac, ad, bc, bd, cd] =
            each!(p in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] => x[p.0] * y[p.1] - y[p.0] * x[p.1]);
        let (linear_u, linear_v) = (ad + bc, ad - bc);
        // The two quadratics have one discriminant. The smaller terms lose less when they cancel.
        let of_u = linear_u.abs().simd_lt(linear_v.abs());
        let linear = of_u.select(linear_u, linear_v);
        let discriminant = linear * linear - of_u.select(bd * ac, cd * ab) * 4.0;
        Self { x, y, quadratics: [[ac, linear_u, bd], [ab, linear_v, cd]], discriminant }
    }

    /// The root at which the surface runs `clockwise` or not. It may lie anywhere, or be NaN.
    #[inline(always)]
    pub fn root(&self, clockwise: MaskPart<S>) -> [Part<S>; 2] {
        let root = at_least(self.discriminant, 0.0).sqrt();
        let signed = clockwise.select(root, -root);
        let slopes = [signed, -signed];
        each!(i in [0, 1] => {
            let ([constant, linear, square], slope) = (self.quadratics[i], slopes[i]);
            let cancels = (linear * slope).simd_gt(0.0);
            cancels.select(constant * -2.0, slope - linear) / cancels.select(linear + slope, square + square)
        })
    }
}

/// The steps of a root along x and along y, from an [`Equation`]'s `x` and `y` and the surface's W.
#[inline(always)]
pub(crate) fn root_steps<S: Simd>([x, y, w]: [Bilinear<S>; 3], [u, v]: [Part<S>; 2]) -> [[Part<S>; 2]; 2] {
    let [x_u, y_u] = each!(q in [x, y] => q[1] + q[3] * v);
    let [x_v, y_v] = each!(q in [x, y] => q[2] + q[3] * u);
    let scale = evaluate::<S>(w, [u, v]) / (x_u * y_v - y_u * x_v);
    [[y_v * scale, -y_u * scale], [-x_v * scale, x_u * scale]]
}

/// A root moved into the unit square. Where an equation says 0 = 0, the middle is as good as any.
#[inline(always)]
pub(crate) fn in_square<S: Simd>(root: [Part<S>; 2]) -> [Part<S>; 2] {
    each!(t in [root[0], root[1]] => t.abs().simd_le(FARTHEST_ROOT).select(t.max(0.0).min(1.0), splat(t.token(), 0.5)))
}

/// How far inside the unit square a root lies. NaN counts as the middle.
#[inline(always)]
pub(crate) fn margin<S: Simd>([u, v]: [Part<S>; 2]) -> Part<S> {
    let [u, v] = each!(t in [u, v] => splat(t.token(), 0.5) - at_least((t - 0.5).abs(), 0.0));
    u.min(v)
}
