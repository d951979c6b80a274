//! A quad's surface, solved at a pixel.

use glam::{DVec2, DVec4, Vec4, Vec4Swizzles};

use super::pixel::{Coverage, Pixel, quotient_rule};
use super::shade::{Shaded, Shader};
use super::triangle::Edges;
use crate::render::rules::{ClipDepth, FARTHEST_ROOT, LEAST_MARGINS, Outline, ScreenQuad, Viewport};
use crate::render::{Attributes, TieRule};
use crate::scene::state::Marks;
use crate::scene::{Draw, Frame};
use crate::weights::{Patch, Weights, Winding, bilinear, bilinear_slopes};

/// A quad that is solved by pixel.
#[derive(Clone, Debug)]
pub(crate) struct Quad {
    pub surface: ScreenQuad,
    /// Triangles 0-1-2 and 0-2-3, or their pieces. They settle the straight edges.
    pub triangles: Vec<Edges>,
    /// The clip w of their corners.
    pub triangle_w: Vec<[f64; 3]>,
    /// The same quad under the other interpolation, if the affine error is to be shown.
    pub counterpart: Option<Box<Quad>>,
}

/// One of the two places where the ray through a pixel meets the surface, or would if it went on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub winding: Winding,
    /// Clamped to the unit square.
    pub uv: DVec2,
    /// min(u, 1−u, v, 1−v) before clamping: negative outside the square.
    pub margin: f64,
    pub w: f64,
    pub depth: f32,
}

/// What the quadratic says at one pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roots {
    pub discriminant: f64,
    /// The clockwise root, then the other.
    pub both: [Root; 2],
}

impl Quad {
    pub(crate) fn new(clip: [Vec4; 4], frame: &Frame, draw: &Draw, viewport: &Viewport) -> Option<Self> {
        let under = |interpolation| {
            Some(Self::on(viewport.quad(clip, draw.state.primitive.quads, interpolation)?, clip, viewport))
        };
        let mut quad = under(frame.interpolation)?;
        if draw.state.marks == Marks::AffineError {
            quad.counterpart = under(frame.interpolation.other()).map(Box::new);
        }
        Some(quad)
    }

    fn on(surface: ScreenQuad, clip: [Vec4; 4], viewport: &Viewport) -> Self {
        let halves = [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|i| clip[i])).into_iter();
        let edges = |corners: [Vec4; 3]| {
            (Edges::new(corners.map(|corner| viewport.project(corner))), corners.map(|corner| f64::from(corner.w)))
        };
        let (triangles, triangle_w) = match surface.outline {
            Outline::Convex(_) => halves
                .flat_map(|half| viewport.fan(half, ClipDepth::Ignore))
                .map(|piece| edges(piece.map(|corner| corner.position)))
                .collect(),
            Outline::Folded => halves.map(edges).collect(),
            Outline::Unbounded => Default::default(),
        };
        Self { surface, triangles, triangle_w, counterpart: None }
    }

    /// What each side covers of a pixel. A folded quad may show some samples its other side.
    pub(crate) fn rasterize(&self, pixel: &Pixel, draw: &Draw, which: Attributes) -> [Option<Coverage>; 2] {
        let (point, roots) = (pixel.center(), self.roots(pixel.center()));
        let shown = pixel.at_samples(|sample| self.shown(&roots, sample, draw, which, pixel.profile.tie_rule));
        Winding::BOTH.map(|winding| {
            let depths = shown.map(|shown| shown.filter(|root| root.winding == winding).map(|root| root.depth));
            depths.iter().any(Option::is_some).then_some(Coverage { winding, depths, point })
        })
    }

    /// The colour of one side. A quad's derivatives are always taken by calculus.
    pub(crate) fn shade(&self, shader: &Shader, point: DVec2, winding: Winding) -> Shaded {
        let root = self.root(point, winding);
        let weights = |interpolation| match interpolation == shader.frame.interpolation {
            true => self.weights(root.uv),
            false => self.counterpart.as_ref().and_then(|other| other.weights(other.root(point, winding).uv)),
        };
        shader.shade(weights, |_| self.slopes(point, &root))
    }

    /// The surface as seen along the ray through `point`: qᵢ = (Xᵢ − x·Wᵢ, Yᵢ − y·Wᵢ).
    pub(crate) fn patch(&self, point: DVec2) -> Patch {
        Patch::new(self.surface.corners.map(|corner| corner.xy() - point * corner.w))
    }

    pub(crate) fn roots(&self, point: DVec2) -> Roots {
        let patch = self.patch(point);
        let both = Winding::BOTH.map(|winding| self.root_of(&patch, winding));
        Roots { discriminant: patch.discriminant(), both }
    }

    /// One of the two roots.
    pub(crate) fn root(&self, point: DVec2, winding: Winding) -> Root {
        self.root_of(&self.patch(point), winding)
    }

    fn root_of(&self, patch: &Patch, winding: Winding) -> Root {
        // Where a whole line of the square lands on the point, its middle stands for it.
        let unclamped = patch.root(winding).map(|t| if t.is_nan() { 0.5 } else { t });
        let uv = unclamped.map(|t| if t.abs() <= FARTHEST_ROOT.into() { t.clamp(0.0, 1.0) } else { 0.5 });
        let DVec4 { z, w, .. } = bilinear(uv).apply(self.surface.corners);
        Root { winding, uv, margin: unclamped.min(1.0 - unclamped).min_element(), w, depth: (z / w) as f32 }
    }

    /// The root that a sample shows, of those at its pixel's centre; `None` if it is not covered.
    fn shown(&self, roots: &Roots, sample: DVec2, draw: &Draw, which: Attributes, rule: TieRule) -> Option<Root> {
        let mut covering = self.triangles.iter().filter(|edges| edges.covers(sample, which, rule));
        let (first, second) = (covering.next(), covering.next());
        let is_candidate = |root: &Root| match (self.surface.outline, first, second) {
            (Outline::Convex(winding), ..) => first.is_some() && winding == root.winding,
            (Outline::Folded, Some(only), None) => only.winding(which) == Some(root.winding),
            (Outline::Folded, ..) => {
                let margins = roots.both[0].margin + roots.both[1].margin;
                roots.discriminant > 0.0 && margins >= LEAST_MARGINS.into() && self.box_holds(sample)
            }
            (Outline::Unbounded, ..) => roots.discriminant >= 0.0 && root.margin >= 0.0 && root.w > 0.0,
        };
        let is_drawn = |root: &Root| !draw.culls(root.winding) && (0.0..=1.0).contains(&root.depth);
        let candidates = roots.both.into_iter().filter(is_candidate).filter(is_drawn);
        let is_nearer = |a: f32, b: f32| if draw.state.depth.reversed { a > b } else { a < b };
        candidates.reduce(|first, second| if is_nearer(second.depth, first.depth) { second } else { first })
    }

    /// Whether the snapped corners' bounding box holds a point.
    fn box_holds(&self, point: DVec2) -> bool {
        let corners = || self.triangles.iter().flat_map(|edges| edges.snapped);
        (0..2).all(|axis| corners().any(|p| p[axis] <= point[axis]) && corners().any(|p| p[axis] >= point[axis]))
    }

    fn scales(&self) -> DVec4 {
        self.surface.weight_scales.map_or(DVec4::ONE, DVec4::from)
    }

    fn scaled_weights(&self, uv: DVec2) -> DVec4 {
        DVec4::from(bilinear(uv).to_array()) * self.scales()
    }

    /// The weights of the corners' attributes at (u, v).
    pub(crate) fn weights(&self, uv: DVec2) -> Option<Weights<4>> {
        Weights::new(self.scaled_weights(uv).to_array())
    }

    /// How much the weights change in one pixel along x and along y.
    ///
    /// A step in the image keeps q at zero if q_u·du + q_v·dv = W·step; Cramer's rule solves that.
    pub(crate) fn slopes(&self, point: DVec2, root: &Root) -> [DVec4; 2] {
        let [q_u, q_v] = self.patch(point).tangents(root.uv);
        let [along_u, along_v] = bilinear_slopes(root.uv).map(|slope| DVec4::from(slope) * self.scales());
        DVec2::AXES.map(|step| {
            let [du, dv] = [step.perp_dot(q_v), q_u.perp_dot(step)].map(|area| area * root.w / q_u.perp_dot(q_v));
            quotient_rule(self.scaled_weights(root.uv), along_u * du + along_v * dv)
        })
    }
}
