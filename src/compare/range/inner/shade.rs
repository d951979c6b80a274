//! `exact`'s colours in a span, and how far filtering may surely move them.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec2, DVec3, DVec4, dvec2};

use super::texture::{self, FARTHEST};
use super::{Doubles, Four, LANES, Plane, by_channel, columns, each_lane, lane_at};

use crate::render::Derivatives;
use crate::render::exact::pixel::Pixel;
use crate::render::exact::primitive::{Primitive, Shape};
use crate::render::exact::quad::Quad;
use crate::render::exact::shade::Shader;

use crate::scene::state::{Blend, Lighting, Marks};
use crate::scene::{Attribute, DrawTexture, SampleCount, Varyings};
use crate::weights::{Weights, Winding};

/// Weights whose sizes sum to more than this are too rough to go by: the pixel's centre lies near the face's horizon.
const LARGEST_WEIGHTS: f64 = 1024.0;

/// A fragment's colours, channel by channel.
pub(super) struct Shaded<S: Simd> {
    pub color: Four<S>,
    /// Their least and greatest with the errors of filtering, if there are any.
    pub filtered: Option<[Four<S>; 2]>,
    /// The lanes for which nothing is known.
    pub doubtful: u8,
}

/// One side of a face, with what its pixels share.
pub(super) struct Surface<'a> {
    primitive: &'a Primitive,
    winding: Winding,
    shader: Shader<'a>,
    weights: Weighing<'a>,
    colors: [DVec4; 4],
    uvs: [DVec4; 4],
    normals: [DVec3; 4],
}

/// Where a pixel's weights come from.
enum Weighing<'a> {
    /// A triangle's or a line's, before they are scaled to sum to one.
    Planes([Plane; 4]),
    Roots(&'a Quad),
    /// `exact` shades each pixel by itself.
    None,
    /// The device's level of detail has measured bounds, which need not hold `exact`'s.
    Unknown,
}

impl<'a> Surface<'a> {
    #[inline(always)]
    pub fn new(corner: &Pixel<'a>, primitive: &'a Primitive, winding: Winding) -> Self {
        let shader = Shader::new(corner, primitive.draw, primitive.face, winding);
        let (Shader { draw, frame, .. }, bounds) = (shader, &corner.profile.bounds);
        let is_plain = draw.shader.is_none()
            && draw.state.marks == Marks::None
            && !matches!(draw.texture, Some(DrawTexture::Volume { .. }))
            && (draw.state.varyings != Varyings::Centroid || frame.samples == SampleCount::One);
        let origin = corner.position.max([primitive.columns.start, primitive.rows.start].into()).as_dvec2();
        let weights = match &primitive.shape {
            _ if draw.needs_lod() && (bounds.lod.is_some() || bounds.gradient_lod.is_some()) => Weighing::Unknown,
            Shape::Triangle(triangle) if is_plain => {
                planes(origin, |at| triangle.linear_weights(at, frame.interpolation).unwrap_or(DVec4::NAN))
            }
            Shape::Line(line) if is_plain => {
                planes(origin, |at| line.linear_weights(line.segment.along(at), frame.interpolation))
            }
            Shape::Quad(quad) if is_plain => Weighing::Roots(quad),
            _ => Weighing::None,
        };
        let normals = if draw.state.shading == Lighting::Unlit { [DVec3::ZERO; 4] } else { shader.normals() };
        let colors = shader.corners(Attribute::Color).map(|color| color * draw.color.as_dvec4());
        let uvs = if draw.texture.is_some() { shader.corners(Attribute::Uv) } else { [DVec4::ZERO; 4] };
        Self { primitive, winding, shader, weights, colors, uvs, normals }
    }

    pub fn blend(&self) -> Blend {
        self.shader.draw.state.blend
    }

    pub fn is_anisotropic(&self) -> bool {
        self.shader.lookup().is_some_and(|lookup| lookup.anisotropy() > 1)
    }

    /// Colours some lanes of a span.
    #[inline(always)]
    pub fn shade<S: Simd>(&self, simd: S, span: &Pixel, lanes: u8) -> Shaded<S> {
        let (zero, needs_lod) = (Doubles::splat(simd, 0.0), self.shader.draw.needs_lod());
        let (weights, slopes) = match &self.weights {
            Weighing::Planes(planes) => {
                let weights = weights_at(planes, columns(simd, span.center().x), span.center().y);
                (weights, if needs_lod { slopes(simd, planes, span) } else { [[zero; 4]; 2] })
            }
            Weighing::Roots(quad) => self.solve(simd, quad, span, lanes),
            Weighing::None => return self.lane_by_lane(simd, span, lanes),
            Weighing::Unknown => return Shaded { color: [zero; 4], filtered: None, doubtful: lanes },
        };
        let size = weights[0].abs() + weights[1].abs() + weights[2].abs() + weights[3].abs();
        let mut doubtful = lanes & !size.simd_lt(LARGEST_WEIGHTS).to_bitmask() as u8;

        let (base, lanes) = (mix(&self.colors, &weights), lanes & !doubtful);
        let light = self.light(simd, &weights, lanes);
        let Some(lookup) = self.shader.lookup() else {
            return Shaded { color: lit(base, &light), filtered: None, doubtful };
        };
        let rises = self.uvs.map(|uv| uv - self.uvs[0]);
        let ([u, v, ..], [ux, vx, ..], [uy, vy, ..]) =
            (mix(&self.uvs, &weights), mix(&rises, &slopes[0]), mix(&rises, &slopes[1]));
        let size = u.abs() + v.abs() + ux.abs() + vx.abs() + uy.abs() + vy.abs();
        doubtful |= lanes & !size.simd_lt(FARTHEST).to_bitmask() as u8;
        let (uv, steps) = (&[u, v], &[[ux, vx], [uy, vy]]);
        let mut colors = match lookup.anisotropy() {
            1 => texture::read(simd, &lookup, uv, steps),
            _ => texture::read_along_footprints(simd, &lookup, uv, steps, lanes & !doubtful),
        };
        for color in &mut colors {
            for i in 0..4 {
                color[i] *= base[i];
            }
            *color = lit(*color, &light);
        }
        // Beyond a face's edge, a factor may be negative.
        let [color, mut low, mut high] = colors;
        for i in 0..4 {
            (low[i], high[i]) = (low[i].min(high[i]), low[i].max(high[i]));
        }
        Shaded { color, filtered: Some([low, high]), doubtful }
    }

    /// A quad's weights and their slopes.
    #[simd]
    #[inline(never)]
    fn solve<S: Simd>(&self, simd: S, quad: &Quad, span: &Pixel, lanes: u8) -> (Four<S>, [Four<S>; 2]) {
        let mut found = [[DVec4::ZERO; LANES]; 3];
        for lane in each_lane(lanes) {
            let point = lane_at(span, lane).center();
            let root = quad.root(point, self.winding);
            found[0][lane] = quad.weights(root.uv).map_or(DVec4::NAN, |weights| weights.to_array().into());
            if self.shader.draw.needs_lod() {
                [found[1][lane], found[2][lane]] = quad.slopes(point, &root);
            }
        }
        (by_channel(simd, &found[0]), [by_channel(simd, &found[1]), by_channel(simd, &found[2])])
    }

    #[simd]
    #[inline(never)]
    fn lane_by_lane<S: Simd>(&self, simd: S, span: &Pixel, lanes: u8) -> Shaded<S> {
        let (mut colors, mut doubtful) = ([DVec4::ZERO; LANES], 0);
        for lane in each_lane(lanes) {
            match self.primitive.shade_side(&lane_at(span, lane), self.winding) {
                Some(shaded) if shaded.color.is_finite() => colors[lane] = shaded.color,
                _ => doubtful |= 1 << lane,
            }
        }
        Shaded { color: by_channel(simd, &colors), filtered: None, doubtful }
    }

    /// The diffuse and the specular term, if there is light.
    #[inline(always)]
    fn light<S: Simd>(&self, simd: S, weights: &Four<S>, lanes: u8) -> Option<Four<S>> {
        let power = |cosine: f64, exponent: u32| cosine.powi(exponent.min(i32::MAX as u32) as i32);
        let terms = |normal| self.shader.lighting_with(normal, power).extend(0.0).extend(0.0);
        match self.shader.draw.state.shading {
            Lighting::Unlit => None,
            Lighting::Gouraud => Some(mix(&self.normals.map(terms), weights)),
            Lighting::Phong(mode) => {
                let mut found = [DVec4::ZERO; LANES];
                for lane in each_lane(lanes) {
                    let weights = Weights([weights[0][lane], weights[1][lane], weights[2][lane], weights[3][lane]]);
                    found[lane] = terms(self.shader.normal_between(mode, self.normals, weights));
                }
                Some(by_channel(simd, &found))
            }
        }
    }
}

/// Weights that are linear on the screen, measured from a point near them.
#[inline(always)]
fn planes<'a>(origin: DVec2, at: impl Fn(DVec2) -> DVec4) -> Weighing<'a> {
    let [here, right, below] = [at(origin), at(origin + DVec2::X), at(origin + DVec2::Y)];
    let plane = |i| Plane { origin, value: here[i], slope: dvec2(right[i], below[i]) - here[i] };
    Weighing::Planes([plane(0), plane(1), plane(2), plane(3)])
}

#[inline(always)]
fn weights_at<S: Simd>(planes: &[Plane; 4], x: Doubles<S>, y: f64) -> Four<S> {
    let [a, b, c, d] = [planes[0].at(x, y), planes[1].at(x, y), planes[2].at(x, y), planes[3].at(x, y)];
    let inverse = Doubles::splat(x.simd, 1.0) / (a + b + c + d);
    [a * inverse, b * inverse, c * inverse, d * inverse]
}

/// As [`Pixel::derivatives`]. With w = L/S, the derivative is (L′ − w·S′)/S, and the difference to the next pixel is the
/// same over that pixel's S.
#[inline(always)]
fn slopes<S: Simd>(simd: S, planes: &[Plane; 4], span: &Pixel) -> [Four<S>; 2] {
    let (center, rule) = (span.center(), span.profile.derivatives);
    let (x, block_x) = (columns(simd, center.x), (columns(simd, center.x) * 0.5).floor() * 2.0 + 0.5);
    let block_y = f64::from(span.position.y / 2 * 2) + 0.5;
    let sum = Plane {
        origin: planes[0].origin,
        value: planes.iter().map(|plane| plane.value).sum(),
        slope: planes.iter().map(|plane| plane.slope).sum(),
    };
    let mut slopes = [[x; 4]; 2];
    for axis in 0..2 {
        let (x, y) = match (rule, axis) {
            (Derivatives::Analytic, _) => (x, center.y),
            (Derivatives::Coarse, _) => (block_x, block_y),
            (Derivatives::Fine, 0) => (block_x, center.y),
            (Derivatives::Fine, _) => (x, block_y),
        };
        let step = if rule == Derivatives::Analytic { 0.0 } else { sum.slope[axis] };
        let (weights, inverse) = (weights_at(planes, x, y), Doubles::splat(simd, 1.0) / (sum.at(x, y) + step));
        for i in 0..4 {
            slopes[axis][i] = (weights[i] * -sum.slope[axis] + planes[i].slope[axis]) * inverse;
        }
    }
    slopes
}

/// The weighted sum, measured from the first corner's value so that a constant is exact.
#[inline(always)]
fn mix<S: Simd>([first, b, c, d]: &[DVec4; 4], weights: &Four<S>) -> Four<S> {
    let (mut sum, [b, c, d]) = (*weights, [b - first, c - first, d - first]);
    for i in 0..4 {
        sum[i] = weights[1] * b[i] + weights[2] * c[i] + weights[3] * d[i] + first[i];
    }
    sum
}

#[inline(always)]
fn lit<S: Simd>(mut color: Four<S>, light: &Option<Four<S>>) -> Four<S> {
    for i in 0..4 {
        if let Some([diffuse, specular, ..]) = light.filter(|_| i < 3) {
            color[i] = color[i] * diffuse + specular;
        }
        color[i] = color[i].max_precise(0.0).min(1.0);
    }
    color
}
