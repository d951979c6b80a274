//! The depths and weights that a triangle may have at a pixel.
//!
//! Moving the corners by δᵢ gives the pixel p the weights that p − Σαᵢδᵢ had before. So the freedom
//! of three corners is that of one point, within a small square.

use glam::{DVec2, DVec4, UVec2};
use smallvec::SmallVec;

use super::face::Face;
use super::freedoms::Freedoms;
use super::layer::Layers;
use super::maybe::Maybe;
use super::query::{Query, around};
use super::tolerances::{SET_UP_ERROR, TRIANGLE_DEPTH_ERROR};
use super::weight_bounds::{Place, Slopes, WeightBounds};
use crate::compare::Cause;
use crate::render::exact::pixel::Pixel;
use crate::render::exact::triangle::Triangle;
use crate::render::{Attributes, Derivatives, Rounding};
use crate::scene::{Interpolation, SampleCount, Varyings};
use crate::weights::Winding;

/// How a triangle's barycentric weights answer to the movement of its corners.
struct Leverage {
    /// How far each corner may move.
    moves: [f64; 3],
    /// The gradient of each screen weight.
    gradients: [DVec2; 3],
    /// How much that may change any length in the triangle, as a fraction of it.
    stretch: f64,
    /// How much of each move is from snapping the corners that a device may make by clipping.
    resnapped: f64,
}

impl Leverage {
    fn new(query: &Query, triangle: &Triangle, face: &Face, freedoms: Freedoms) -> Self {
        let corners = face.corners[0];
        let is_snapped = query.pixel.profile.attributes == Attributes::Snapped;
        let is_resnapped = is_snapped && corners.iter().any(|corner| corner.cut > 0.0);
        let resnapped = if is_resnapped { freedoms.of(Cause::Clipping, query.tolerances.clipping) } else { 0.0 };
        let moves = corners.map(|corner| {
            freedoms.of(Cause::Snapping, corner.attribute.into())
                + freedoms.of(Cause::Clipping, corner.cut.into())
                + resnapped
        });
        let [a, b, c] = triangle.corners;
        let area = (b - a).perp_dot(c - a);
        let gradients = [c - b, a - c, b - a].map(|edge| edge.perp() / area);
        let stretch = (0..3).map(|i| moves[i] * gradients[i].abs().element_sum()).sum();
        Self { moves, gradients, stretch, resnapped }
    }

    /// The radius of the square that a point with these screen weights may in effect move within.
    fn radius(&self, weights: [f64; 3], covered: bool) -> f64 {
        let direct: f64 = (0..3).map(|i| weights[i].abs() * self.moves[i]).sum();
        // The moved weights are what count. Inside the moved triangle they are at most one in all.
        let inside = if covered { self.moves.into_iter().fold(direct, f64::max) } else { f64::INFINITY };
        if self.stretch < 1.0 { inside.min(direct / (1.0 - self.stretch)) } else { inside }
    }

    /// How far that square's centre lies from the point, and how much less its radius then is.
    ///
    /// A step of `resnapped` is half for the device's corners and half for ours. On a known grid, ours is no doubt.
    fn centering(&self, query: &Query, triangle: &Triangle, weights: [f64; 3]) -> (DVec2, f64) {
        if self.resnapped == 0.0 || query.tolerances.snapping > 0.0 || self.stretch >= 0.25 {
            return (DVec2::ZERO, 0.0);
        }
        let ours: DVec2 = (0..3).map(|i| (triangle.corners[i] - triangle.edges.unsnapped[i]) * weights[i]).sum();
        let theirs = if query.pixel.profile.snap_rounding == Rounding::Down { -self.resnapped / 2.0 } else { 0.0 };
        (ours - theirs, self.resnapped * (0.5 - self.stretch))
    }

    /// What is added to the radius, and to the stretch, if the device takes its planes from the snapped corners of the
    /// triangle before it is cut.
    ///
    /// With a corner behind the eye, a point lies outside those corners, and its weights among them exceed one in all.
    fn uncut(query: &Query, triangle: &Triangle, point: DVec2, freedoms: Freedoms) -> [f64; 2] {
        if query.pixel.profile.attributes == Attributes::Unsnapped || triangle.face_w.iter().all(|&w| w > 0.0) {
            return [0.0; 2];
        }
        let [here, right, below] = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|step| {
            triangle.weights(point + step, Interpolation::Affine).map_or(DVec4::ZERO, |it| it.to_array().into())
        });
        let gradients = (right - here).abs() + (below - here).abs();
        [(here.abs().element_sum() - 1.0).max(0.0), gradients.element_sum()]
            .map(|lever| freedoms.of(Cause::Clipping, query.tolerances.clipping * lever))
    }

    /// The error in each screen weight of a plane that is set up in `f32` and taken from a far origin.
    fn rounding_errors(&self, query: &Query, triangle: &Triangle, face: &Face) -> [f64; 3] {
        let image = UVec2::from(query.pixel.frame.size).as_dvec2().max(face.distant_origin);
        let distance = triangle.corners.iter().fold(image, |far, corner| far.max(corner.abs()));
        let errors = self.gradients.map(|gradient| gradient.abs().dot(distance) * SET_UP_ERROR);
        if face.distant_origin == DVec2::ZERO {
            return errors;
        }
        // From a distant corner, the area that the weights are divided by is as rough as they are together. Once it may
        // be zero, the plane may be any: a million stands for that, and zero times it is still zero.
        let least_area = (1.0 - errors.iter().sum::<f64>()).max(1e-6);
        errors.map(|error| error / least_area)
    }
}

/// Fills in the depths of the sides that may be seen.
pub(super) fn place_sides(query: &Query, triangle: &Triangle, layers: &mut Layers) {
    let possible = Winding::BOTH.map(|winding| layers.may_wind(winding));
    if possible == [false; 2] {
        return;
    }
    let face = layers.face;
    let mut depths = [[0.0, 1.0]; 4];
    let leverage = Leverage::new(query, triangle, face, Freedoms::ALL);
    let rise = triangle.depths.map(|depth| depth - triangle.depths[0]);
    let slope = (leverage.gradients[1] * rise[1] + leverage.gradients[2] * rise[2]).abs().element_sum();
    let rounding = leverage.rounding_errors(query, triangle, layers.face);
    let spread = rise[1].abs().max(rise[2].abs()).max((rise[1] - rise[2]).abs());
    for (depths, sample) in depths.iter_mut().zip(query.pixel.samples()) {
        let sample = query.pixel.depth_point(sample);
        let Some((weights, depth)) = triangle.barycentric(sample).zip(triangle.depth(sample)) else {
            continue;
        };
        let mut error = 0.0;
        if query.freedoms.has(Cause::DepthTie) && !face.level {
            let weights = weights.0.to_array();
            let corners: f64 =
                (0..3).map(|i| weights[i].abs() * (face.depth_error / triangle.w[i] + TRIANGLE_DEPTH_ERROR)).sum();
            let radius = leverage.radius(weights, true) + Leverage::uncut(query, triangle, sample, Freedoms::ALL)[0];
            error = corners + slope * radius + spread * rounding.iter().sum::<f64>();
        }
        *depths = [-error, error].map(|error| (f64::from(depth) + error).clamp(0.0, 1.0) as f32);
    }
    for (side, possible) in layers.sides.iter_mut().zip(possible) {
        (side.drawn, side.depths) = (Maybe::known(possible), depths);
    }
}

pub(super) fn place(
    query: &Query,
    triangle: &Triangle,
    layers: &Layers,
    (interpolation, slopes): (Interpolation, Slopes),
    step: DVec2,
) -> Place {
    let (frame, freedoms) = (query.pixel.frame, query.freedoms);
    let weights_at = |point| triangle.weights(point, interpolation).map(|weights| DVec4::from(weights.to_array()));
    let leverage = Leverage::new(query, triangle, layers.face, freedoms);

    // Ours is the centre if every sample is covered, and else the first that is.
    let centroid = match frame.draws[layers.face.primitive.draw].state.varyings {
        Varyings::Centroid => frame.samples != SampleCount::One,
        Varyings::Center | Varyings::Flat => false,
    };
    let samples = || query.pixel.samples().zip(&layers.conditions);
    let partial = centroid && samples().any(|(_, conditions)| conditions.is_empty());
    let first = samples().find(|(_, conditions)| !conditions.is_empty()).filter(|_| partial);
    let point = first.map_or(query.pixel.center(), |(sample, _)| sample) + step;

    let [uncut_radius, uncut_stretch] = Leverage::uncut(query, triangle, point, freedoms);
    let mut bounds = WeightBounds { centre: DVec4::X, unbounded: true, ..WeightBounds::default() };
    if let Some((centre, screen)) = weights_at(point).zip(triangle.barycentric(point)) {
        (bounds.centre, bounds.unbounded) = (centre, false);
        let screen = screen.0.to_array();
        let inverse_w: f64 = (0..3).map(|i| screen[i] / triangle.w[i]).sum();
        let mut steps_to = |points: &mut dyn Iterator<Item = DVec2>| {
            let steps: Option<SmallVec<[DVec4; 5]>> = points.map(|point| Some(weights_at(point)? - centre)).collect();
            bounds.unbounded |= steps.is_none();
            steps.unwrap_or_default()
        };
        let is_covered = step == DVec2::ZERO && (centroid || frame.samples == SampleCount::One);
        let radius = leverage.radius(screen, is_covered) + uncut_radius;
        let snapping_offsets = if radius > 0.0 {
            let (offset, less) = leverage.centering(query, triangle, screen);
            steps_to(&mut around(point + offset, DVec2::splat(radius - less)).into_iter())
        } else {
            Default::default()
        };
        if centroid && freedoms.has(Cause::InterpolationPrecision) {
            // A device may cut the face into other pieces, which cover other samples than this one.
            let cut = layers.face.corners[0].iter().any(|corner| corner.cut > 0.0);
            let covered = samples().filter(|(_, conditions)| cut || !conditions.is_empty());
            bounds.centroid_offsets = steps_to(&mut covered.map(|(sample, _)| sample).chain([point]));
        }
        bounds.snapping_offsets = snapping_offsets;

        // Across the horizon, where 1/w changes sign, the weights pass through infinity.
        let fall = (0..3).map(|i| leverage.gradients[i] / triangle.w[i]).sum::<DVec2>().abs().element_sum();
        let perspective = interpolation == Interpolation::Perspective;
        bounds.unbounded |= radius.is_infinite() || perspective && fall * radius >= inverse_w.abs();

        if freedoms.has(Cause::InterpolationPrecision) {
            bounds.relative = query.tolerances.interpolation;
            // A plane may be measured from any corner, so each corner's value meets the steepest gradient.
            let rounding = leverage.rounding_errors(query, triangle, layers.face).into_iter().fold(0.0, f64::max);
            let distant = layers.face.distant_error / inverse_w.abs();
            bounds.unbounded |= distant >= 0.5;
            for i in 0..3 {
                // Devices interpolate a/w and 1/w, so a corner's error counts as its 1/w does.
                let factor = if perspective { 1.0 / (triangle.w[i] * inverse_w) } else { 1.0 };
                let error = rounding * factor.abs() + 2.0 * distant.min(0.5);
                bounds.rounding_errors[i] = (weights_at(triangle.corners[i]).unwrap_or(centre) - centre) * error;
                bounds.relative += rounding * (factor - 1.0).abs() + distant.min(0.5);
            }
        }
    }

    let slopes = slopes_by_rule(query, slopes, |at| triangle.linear_weights(at, interpolation));
    Place { weights: bounds, slopes, explicit_gradients: centroid, stretch: leverage.stretch + uncut_stretch }
}

/// The weights' steps by each rule that is wanted. `linear` gives the weights before they are scaled to sum to one.
pub(super) fn slopes_by_rule(
    query: &Query,
    wanted: Slopes,
    linear: impl Fn(DVec2) -> Option<DVec4>,
) -> SmallVec<[[DVec4; 2]; 5]> {
    let mut slopes = SmallVec::new();
    if wanted == Slopes::None {
        return slopes;
    }
    let free = wanted == Slopes::ForLod && query.tolerances.any_derivatives && query.freedoms.has(Cause::MipLevel);
    let own = if wanted == Slopes::Exact { Derivatives::Analytic } else { query.pixel.profile.derivatives };
    // OpenGL counts its 2×2 blocks from the bottom, so in a picture of odd height they start a row above ours.
    for shift in (0..=query.pixel.frame.size[1] % 2).filter(|_| free).map(|rows| UVec2::Y * rows) {
        let block = [0, 1, 2, 3].map(|i| (query.pixel.position + shift) / 2 * 2 + UVec2::new(i % 2, i / 2));
        slopes.extend(block.map(|position| {
            Pixel { position, ..query.pixel }.derivatives(Derivatives::Fine, |at| linear(at - shift.as_dvec2()))
        }));
    }
    slopes.push(query.pixel.derivatives(if free { Derivatives::Analytic } else { own }, linear));
    slopes
}
