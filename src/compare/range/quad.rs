//! The roots, depths and weights that a solved quad may have at a pixel.
//!
//! As for a triangle, the movement of its corners is in effect that of the pixel, so it is solved at
//! the corners of a small square too.

use glam::{DVec2, DVec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::face::{Face, in_pixels, is_convex, largest_move};
use super::freedoms::Freedoms;
use super::layer::Layers;
use super::maybe::Maybe;
use super::query::{Query, around};
use super::tolerances::{QUAD_DEPTH_ERROR, SET_UP_ERROR};
use super::weight_bounds::{Place, WeightBounds};
use crate::compare::Cause;
use crate::render::exact::quad::{Quad, Root, Roots};
use crate::render::rules::{LEAST_MARGINS, Outline};
use crate::weights::{Winding, bilinear};

/// Keeps the radius finite at a root on the horizon, where W is zero.
const MOST_RADIUS: f64 = 16.0;

/// How far the pixel may in effect move, near one root.
fn radius(query: &Query, quad: &Quad, face: &Face, root: &Root, freedoms: Freedoms) -> DVec2 {
    let point = query.pixel.center();
    // Rounding moves each qᵢ by a fraction of its length; the ray's point moves by their weighted sum over W.
    let weights = bilinear(root.uv);
    let length = weights.apply(quad.surface.corners.map(|corner| (corner.xy() - point * corner.w).abs().element_sum()));
    let w = root.w.abs().max(f64::MIN_POSITIVE);
    let rounding = (length * SET_UP_ERROR + face.unsnapped_error * weights.apply(face.scales(quad))) / w;
    let precise = freedoms.has(Cause::InterpolationPrecision) || freedoms.has(Cause::TexelBoundary);
    let snapping = weights.apply([0, 1, 2, 3].map(|i| {
        let corner = quad.surface.corners[i];
        face.quad_moves[i] * corner.w.abs() + (corner.xy() - point * corner.w).abs() * face.rescaling.min(1.0)
    })) / w;
    snapping.min(DVec2::splat(MOST_RADIUS)) * freedoms.of(Cause::Snapping, 1.0)
        + if precise { rounding.min(MOST_RADIUS) } else { 0.0 }
}

/// Fills in the depths of the sides that may be seen, and whether a fold may be.
///
/// If the quad is `alone` in the pixel, rough bounds on its depth will do.
pub(super) fn place_sides(query: &Query, quad: &Quad, layers: &mut Layers, alone: bool) {
    let (face, freedoms, point) = (layers.face, query.freedoms, query.pixel.center());
    let folds = face.folds && (freedoms.has(Cause::Snapping) || !is_convex(quad));
    if !folds && let Outline::Convex(winding) = quad.surface.outline {
        // Whichever way a piece of it runs, a convex quad shows the root that runs as its outline does.
        layers.conditions.iter_mut().flatten().for_each(|condition| condition.winding = winding);
    }
    layers.folds = folds;
    let wound = Winding::BOTH.map(|winding| layers.may_wind(winding));
    if !folds && wound == [false; 2] {
        return;
    }

    if let Some(depths) = face.depths.filter(|_| alone && !folds) {
        for (side, wound) in layers.sides.iter_mut().zip(wound) {
            (side.drawn, side.depths) = (Maybe::known(wound), [depths; 4]);
        }
        return;
    }

    let here = quad.roots(point);
    let nearby = |freedoms: Freedoms| -> SmallVec<[Roots; 4]> {
        let roots = here.both.iter().zip(wound).filter(|&(_, wound)| wound || folds);
        let radius = roots.map(|(root, _)| radius(query, quad, face, root, freedoms)).fold(DVec2::ZERO, DVec2::max);
        around(point, radius).into_iter().filter(|_| radius != DVec2::ZERO).map(|point| quad.roots(point)).collect()
    };
    if folds {
        let mut on_outline = false;
        if let Some(corners) = quad.surface.snapped.map(in_pixels) {
            let (low, high) =
                (corners.into_iter().fold(corners[0], DVec2::min), corners.into_iter().fold(corners[0], DVec2::max));
            let room =
                if freedoms.move_edges { freedoms.of(Cause::Snapping, largest_move(face.quad_moves)) } else { 0.0 };
            for (boxed, sample) in layers.boxed.iter_mut().zip(query.pixel.samples()) {
                let inside = (sample - low).min(high - sample).min_element();
                *boxed = Maybe { possible: inside >= -room, certain: inside >= room };
            }
            on_outline = (0..4).any(|i| {
                let (from, along) = (corners[i], corners[(i + 1) % 4] - corners[i]);
                let nearest = from + along * ((point - from).dot(along) / along.length_squared()).clamp(0.0, 1.0);
                nearest.distance(point) < room * std::f64::consts::SQRT_2
            });
        }
        let seen = |roots: &Roots, side: usize| match quad.surface.outline {
            Outline::Unbounded => {
                roots.discriminant >= 0.0 && roots.both[side].margin >= 0.0 && roots.both[side].w > 0.0
            }
            _ => roots.discriminant > 0.0 && roots.both[0].margin + roots.both[1].margin >= LEAST_MARGINS.into(),
        };
        let moved = if freedoms.move_edges { nearby(freedoms) } else { SmallVec::new() };
        for side in 0..2 {
            let cases = moved.iter().map(|roots| Maybe::known(seen(roots, side)));
            layers.beyond_outline[side] = cases.fold(Maybe::known(seen(&here, side)), Maybe::either);
            // A fold thinner than the square can pass between its corners, or leave it altogether.
            let sliver = moved.iter().any(|roots| (roots.discriminant > 0.0) != (here.discriminant > 0.0));
            layers.beyond_outline[side].possible |= sliver && here.both[side].margin >= 0.0;
            // So can a sliver between two edges, so an edge that may move across the centre settles nothing.
            if on_outline {
                layers.beyond_outline[side] = Maybe { possible: true, certain: false };
            }
        }
    }

    let loose = (freedoms.has(Cause::DepthTie) || freedoms.has(Cause::Clipping)) && !face.level;
    let wanted = [0, 1].map(|side| wound[side] || layers.beyond_outline[side].possible);
    let moved = if loose && wanted != [false; 2] { nearby(Freedoms::ALL) } else { SmallVec::new() };
    for side in (0..2).filter(|&side| wanted[side]) {
        let root = &here.both[side];
        let (mut low, mut high) = (f64::from(root.depth), f64::from(root.depth));
        if loose {
            for other in moved.iter().map(|roots| f64::from(roots.both[side].depth)) {
                (low, high) = (low.min(other), high.max(other));
            }
            let error = face.depth_error * bilinear(root.uv).apply(face.scales(quad)) / root.w.abs() + QUAD_DEPTH_ERROR;
            (low, high) = (low - error, high + error);
        }
        let nominal = [root.depth.into(); 2];
        let [least, greatest] = if freedoms.has(Cause::Clipping) { [low, high] } else { nominal };
        layers.sides[side].drawn =
            Maybe { possible: greatest >= 0.0 && least <= 1.0, certain: least >= 0.0 && greatest <= 1.0 };
        let depths = if freedoms.has(Cause::DepthTie) { [low, high] } else { nominal };
        layers.sides[side].depths = [depths.map(|depth| depth.clamp(0.0, 1.0) as f32); 4];
    }
}

pub(super) fn place(
    query: &Query,
    quad: &Quad,
    face: &Face,
    (winding, step): (Winding, DVec2),
    with_slopes: bool,
) -> Place {
    let point = query.pixel.center() + step;
    let weights = |root: &Root| quad.weights(root.uv).map(|weights| DVec4::from(weights.to_array()));
    let root = quad.root(point, winding);
    let centre = weights(&root);
    let mut bounds =
        WeightBounds { centre: centre.unwrap_or(DVec4::X), unbounded: centre.is_none(), ..WeightBounds::default() };
    bounds.unbounded |= face.rescaling >= 1.0 && query.freedoms.has(Cause::Snapping);
    bounds.relative = query.freedoms.of(Cause::InterpolationPrecision, query.tolerances.interpolation);

    let radius = radius(query, quad, face, &root, query.freedoms);
    let moved: SmallVec<[(DVec2, Root); 4]> = around(point, radius)
        .into_iter()
        .filter(|_| radius != DVec2::ZERO)
        .map(|point| (point, quad.root(point, winding)))
        .collect();
    bounds.snapping_offsets = moved.iter().filter_map(|(_, root)| Some(weights(root)? - bounds.centre)).collect();

    // The fraction of the unit square that the movement spans is how far it can stretch the quad.
    let stretch = query.freedoms.of(Cause::Snapping, 2.0 * face.rescaling)
        + 4.0 * moved.iter().map(|(_, moved)| (moved.uv - root.uv).abs().max_element()).fold(0.0, f64::max);
    let mut place = Place { weights: bounds, slopes: SmallVec::new(), explicit_gradients: true, stretch };
    if with_slopes {
        place.slopes.push(quad.slopes(point, &root));
        // Near a fold, the steps change faster than that says.
        if face.folds {
            place.slopes.extend(moved.iter().map(|(point, root)| quad.slopes(*point, root)));
        }
    }
    place
}
