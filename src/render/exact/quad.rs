//! A quad's surface, solved at a pixel.

use glam::{DVec2, DVec4, Vec4, Vec4Swizzles};

use super::edges::Edges;
use super::primitive::bounds;
use super::triangle::slope_of_weights;
use crate::render::rules::{ClipDepth, FARTHEST_ROOT, LEAST_MARGINS, Outline, ScreenQuad, Viewport};
use crate::render::{Attributes, TieRule};
use crate::scene::{Draw, Frame, Overlay};
use crate::weights::{Patch, Turn, Weights, bilinear, bilinear_slopes};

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
    pub turn: Turn,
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
        let under = |interpolation| Some(Self::on(viewport.quad(clip, frame.quads, interpolation)?, clip, viewport));
        let mut quad = under(frame.interpolation)?;
        if draw.material.overlay == Overlay::AffineError {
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
            Outline::Convex { .. } => halves
                .flat_map(|half| viewport.fan(half, ClipDepth::Ignore))
                .map(|piece| edges(piece.map(|corner| corner.position)))
                .collect(),
            Outline::Folded => halves.map(edges).collect(),
            Outline::Unbounded => Default::default(),
        };
        Self { surface, triangles, triangle_w, counterpart: None }
    }

    /// The least and greatest coordinates that it can cover.
    pub(crate) fn bounds(&self) -> [DVec2; 2] {
        match self.surface.outline {
            Outline::Unbounded => [DVec2::NEG_INFINITY, DVec2::INFINITY],
            _ => bounds(&self.triangles),
        }
    }

    /// The surface as seen along the ray through `point`: qᵢ = (Xᵢ − x·Wᵢ, Yᵢ − y·Wᵢ).
    pub(crate) fn patch(&self, point: DVec2) -> Patch {
        Patch::new(self.surface.corners.map(|corner| corner.xy() - point * corner.w))
    }

    pub(crate) fn roots(&self, point: DVec2) -> Roots {
        let patch = self.patch(point);
        let both = [Turn::Positive, Turn::Negative].map(|turn| self.root_of(&patch, turn));
        Roots { discriminant: patch.discriminant(), both }
    }

    /// One of the two roots.
    pub(crate) fn root(&self, point: DVec2, turn: Turn) -> Root {
        self.root_of(&self.patch(point), turn)
    }

    fn root_of(&self, patch: &Patch, turn: Turn) -> Root {
        // Where a whole line of the square lands on the point, its middle stands for it.
        let unclamped = patch.root(turn).map(|t| if t.is_nan() { 0.5 } else { t });
        let uv = unclamped.map(|t| if t.abs() <= FARTHEST_ROOT.into() { t.clamp(0.0, 1.0) } else { 0.5 });
        let DVec4 { z, w, .. } = bilinear(uv).apply(self.surface.corners);
        Root { turn, uv, margin: unclamped.min(1.0 - unclamped).min_element(), w, depth: (z / w) as f32 }
    }

    /// The root that a sample shows, of those at its pixel's centre; `None` if it is not covered.
    pub(crate) fn shown(
        &self,
        roots: &Roots,
        sample: DVec2,
        draw: &Draw,
        which: Attributes,
        rule: TieRule,
    ) -> Option<Root> {
        let mut covering = self.triangles.iter().filter(|edges| edges.covers(sample, which, rule));
        let (first, second) = (covering.next(), covering.next());
        let is_candidate = |root: &Root| match (self.surface.outline, first, second) {
            (Outline::Convex { clockwise }, ..) => first.is_some() && clockwise == (root.turn == Turn::Positive),
            (Outline::Folded, Some(only), None) => only.turn(which) == Some(root.turn),
            (Outline::Folded, ..) => {
                let margins = roots.both[0].margin + roots.both[1].margin;
                roots.discriminant > 0.0 && margins >= LEAST_MARGINS.into() && self.box_holds(sample)
            }
            (Outline::Unbounded, ..) => roots.discriminant >= 0.0 && root.margin >= 0.0 && root.w > 0.0,
        };
        let is_drawn = |root: &Root| !draw.culls(root.turn == Turn::Positive) && (0.0..=1.0).contains(&root.depth);
        let candidates = roots.both.into_iter().filter(is_candidate).filter(is_drawn);
        candidates.reduce(|first, second| if second.depth < first.depth { second } else { first })
    }

    /// Whether the snapped corners' bounding box holds a point.
    fn box_holds(&self, point: DVec2) -> bool {
        let corners = || self.triangles.iter().flat_map(|edges| edges.snapped);
        (0..2).all(|axis| corners().any(|p| p[axis] <= point[axis]) && corners().any(|p| p[axis] >= point[axis]))
    }

    fn scales(&self) -> DVec4 {
        self.surface.weight_scales.map_or(DVec4::ONE, DVec4::from)
    }

    fn shares(&self, uv: DVec2) -> DVec4 {
        DVec4::from(bilinear(uv).to_array()) * self.scales()
    }

    /// The weights of the corners' attributes at (u, v).
    pub(crate) fn weights(&self, uv: DVec2) -> Option<Weights<4>> {
        Weights::new(self.shares(uv).to_array())
    }

    /// How much the weights change in one pixel along x and along y.
    ///
    /// A step in the image keeps q at zero if q_u·du + q_v·dv = W·step; Cramer's rule solves that.
    pub(crate) fn slopes(&self, point: DVec2, root: &Root) -> [DVec4; 2] {
        let [q_u, q_v] = self.patch(point).tangents(root.uv);
        let [along_u, along_v] = bilinear_slopes(root.uv).map(|slope| DVec4::from(slope) * self.scales());
        DVec2::AXES.map(|step| {
            let [du, dv] = [step.perp_dot(q_v), q_u.perp_dot(step)].map(|area| area * root.w / q_u.perp_dot(q_v));
            slope_of_weights(self.shares(root.uv), along_u * du + along_v * dv)
        })
    }
}
