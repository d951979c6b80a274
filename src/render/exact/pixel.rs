//! One pixel: list what covers it, shade that, and merge it.

use glam::{DVec2, DVec4, UVec2};

use super::primitive::{Primitive, Shape};
use super::quad::{Quad, Root};
use super::shade::Shader;
use super::triangle::Triangle;
use crate::render::{Attributes, Derivatives, Profile};
use crate::scene::{AlphaMode, Frame, Varyings};
use crate::weights::{Turn, Weights};

/// One pixel of a frame, under a profile.
#[derive(Clone, Copy)]
pub(crate) struct Pixel<'a> {
    pub frame: &'a Frame,
    pub profile: &'a Profile,
    pub position: UVec2,
}

/// One side of a primitive, where it covers some of a pixel's samples.
#[derive(Clone, Copy)]
pub(crate) struct Hit<'a> {
    pub primitive: &'a Primitive,
    pub turn: Turn,
    /// The depth at each sample that is covered.
    pub depths: [Option<f32>; 4],
    pub place: Place<'a>,
}

/// The point of a primitive that is shaded.
#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    /// A position in the image.
    Triangle(&'a Triangle, DVec2),
    Quad(&'a Quad, Root),
}

/// What is found at that point.
#[derive(Clone, Copy)]
pub(crate) struct Shaded {
    pub weights: Weights<4>,
    pub mip_level: Option<f64>,
    pub color: DVec4,
}

/// What has been drawn at one sample so far.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    color: DVec4,
    depth: f32,
}

impl<'a> Pixel<'a> {
    /// The pixel's bytes, given at least the primitives that cover it, in drawing order.
    pub(crate) fn color(&self, primitives: &[&'a Primitive]) -> [u8; 4] {
        let mut samples = self.cleared();
        for primitive in primitives.iter().filter(|primitive| self.is_near(primitive)) {
            for hit in self.hits(primitive, Attributes::Snapped).iter().flatten() {
                self.merge(hit, &mut samples);
            }
        }
        let count = self.frame.samples.count();
        self.bytes(samples[..count].iter().map(|sample| sample.color).sum::<DVec4>() / count as f64)
    }

    pub(crate) fn is_near(&self, primitive: &Primitive) -> bool {
        primitive.columns.contains(&self.position.x) && primitive.rows.contains(&self.position.y)
    }

    pub(crate) fn cleared(&self) -> [Sample; 4] {
        [Sample { color: self.frame.background.into(), depth: 1.0 }; 4]
    }

    pub(crate) fn center(&self) -> DVec2 {
        self.position.as_dvec2() + 0.5
    }

    /// Where a triangle's depth is taken for a sample.
    pub(crate) fn depth_point(&self, sample: DVec2) -> DVec2 {
        self.center() + (sample - self.center()) * self.profile.sample_depth.scale().as_dvec2()
    }

    /// `visit` at the position of each sample that there is.
    fn at_samples<T: Copy>(&self, visit: impl Fn(DVec2) -> Option<T>) -> [Option<T>; 4] {
        let mut results = [None; 4];
        for (result, &[x, y]) in results.iter_mut().zip(self.profile.samples(self.frame.samples)) {
            *result = visit(self.position.as_dvec2() + DVec2::new(x.into(), y.into()) / 16.0);
        }
        results
    }

    /// Where a primitive covers the pixel. A folded quad may show some samples its other side.
    ///
    /// The picture is drawn with snapped `edges`; unsnapped ones tell what snapping has changed.
    pub(crate) fn hits(&self, primitive: &'a Primitive, edges: Attributes) -> [Option<Hit<'a>>; 2] {
        match &primitive.shape {
            Shape::Triangle(triangle) => [self.triangle_hit(primitive, triangle, edges), None],
            Shape::Quad(quad) => {
                let draw = &self.frame.draws[primitive.mesh];
                let roots = quad.roots(self.center());
                let shown = self.at_samples(|sample| quad.shown(&roots, sample, draw, edges, self.profile.tie_rule));
                roots.both.map(|root| {
                    let depths = shown.map(|shown| shown.filter(|it| it.turn == root.turn).map(|it| it.depth));
                    let hit = Hit { primitive, turn: root.turn, depths, place: Place::Quad(quad, root) };
                    depths.iter().any(Option::is_some).then_some(hit)
                })
            }
        }
    }

    fn triangle_hit(&self, primitive: &'a Primitive, triangle: &'a Triangle, edges: Attributes) -> Option<Hit<'a>> {
        let draw = &self.frame.draws[primitive.mesh];
        let turn = triangle.edges.turn(edges).filter(|&turn| !draw.culls(turn == Turn::Positive))?;
        let covered = self.at_samples(|at| triangle.edges.covers(at, edges, self.profile.tie_rule).then_some(at));
        let first = *covered.iter().flatten().next()?;
        let partly = covered.iter().flatten().count() < self.frame.samples.count();
        let point = if partly && draw.material.varyings == Varyings::Centroid { first } else { self.center() };
        let depths = covered.map(|sample| triangle.depth(self.depth_point(sample?)));
        Some(Hit { primitive, turn, depths, place: Place::Triangle(triangle, point) })
    }

    pub(crate) fn shader(&self, hit: &Hit) -> Shader<'a> {
        self.shader_of(hit.primitive, hit.turn)
    }

    /// The side of a primitive that is seen where it runs the given way.
    pub(crate) fn shader_of(&self, primitive: &Primitive, turn: Turn) -> Shader<'a> {
        let draw = &self.frame.draws[primitive.mesh];
        let front = draw.shows_front(turn == Turn::Positive);
        Shader { frame: self.frame, profile: self.profile, draw, face: primitive.face, front }
    }

    pub(crate) fn shade(&self, hit: &Hit) -> Shaded {
        let interpolation = self.frame.interpolation;
        let weights = match hit.place {
            Place::Triangle(triangle, point) => triangle.weights(point, interpolation),
            Place::Quad(quad, root) => quad.weights(root.uv),
        };
        // A centre outside the face may lie on its very horizon. The first corner stands in there.
        let weights = weights.unwrap_or_else(|| crate::weights::bilinear(DVec2::ZERO));
        let shader = self.shader(hit);
        let mip_level = shader.mip_level(|| self.slopes(hit, self.profile.derivatives));
        Shaded { weights, mip_level, color: self.overlaid(hit, weights, shader.color(weights, mip_level)) }
    }

    /// How much a hit's weights change in one pixel along x and along y. The rule is for triangles.
    pub(super) fn slopes(&self, hit: &Hit, rule: Derivatives) -> [DVec4; 2] {
        match hit.place {
            Place::Triangle(triangle, _) => {
                triangle.slopes(self.position, self.frame.interpolation, rule).unwrap_or([DVec4::INFINITY; 2])
            }
            Place::Quad(quad, root) => quad.slopes(self.center(), &root),
        }
    }

    /// Draws a hit on the samples where it is nearer than what is there, and says which it changed.
    pub(crate) fn merge(&self, hit: &Hit, samples: &mut [Sample; 4]) -> [bool; 4] {
        let material = &self.frame.draws[hit.primitive.mesh].material;
        let mut shaded = None;
        std::array::from_fn(|i| {
            let old = samples[i];
            let Some(depth) = hit.depths[i].filter(|&depth| depth < old.depth) else {
                return false;
            };
            let color = *shaded.get_or_insert_with(|| self.shade(hit).color);
            let (solid, alpha) = (color.with_w(1.0), color.w);
            samples[i] = match material.alpha {
                AlphaMode::Mask if (alpha as f32) < material.alpha_cutoff => return false,
                AlphaMode::Opaque | AlphaMode::Mask => Sample { color: solid, depth },
                AlphaMode::Blend => Sample { color: solid * alpha + old.color * (1.0 - alpha), ..old },
            };
            true
        })
    }

    /// A working colour as it is stored.
    pub(crate) fn bytes(&self, color: DVec4) -> [u8; 4] {
        let stored = color.truncate().map(|channel| self.frame.color_space.encode(channel)).extend(color.w);
        // Through `f32`, or white would be a rounding error short of 255, and round down to 254.
        stored.to_array().map(|channel| self.profile.color_rounding.apply(((channel * 255.0) as f32).into()) as u8)
    }
}
