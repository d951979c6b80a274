//! The colours that a face may have, given the weights that it may have.

use glam::{DVec2, DVec3, DVec4, dvec4};

use super::interval::Interval;
use super::layer::Layers;
use super::maybe::Maybe;
use super::query::Query;
use super::tolerances::{LIGHTING_ERROR, SPHERICAL_SLOPE};
use super::weight_bounds::{Place, Slopes, WeightBounds};
use super::{line, overlay, program, quad, texture, triangle};
use crate::compare::Cause;
use crate::render::exact::normal::are_close;
use crate::render::exact::pixel::Coverage;
use crate::render::exact::primitive::{Hit, Shape};
use crate::render::exact::shade::Shader;
use crate::scene::state::{Lighting, Marks};
use crate::scene::{Attribute, Interpolation, NormalInterpolation};
use crate::shader::Binding;
use crate::weights::{Weights, Winding};

/// The colours and alphas that one side of a face may have, and whether it is discarded: [`Shader::shade`], for intervals.
pub(super) fn side(query: &Query, layers: &Layers, winding: Winding) -> (Interval, Maybe) {
    let (primitive, own) = (&layers.face.primitive, query.pixel.frame.interpolation);
    let shader = Shader::new(&query.pixel, primitive.draw, primitive.face, winding);
    let place = |interpolation, slopes| place(query, layers, winding, (interpolation, slopes), DVec2::ZERO);
    let here = || place(own, if shader.draw.needs_lod() { Slopes::ForLod } else { Slopes::None });
    let (color, discarded) = match &shader.draw.shader {
        None => (surface(query, &shader, &here()), Maybe::NO),
        Some(binding) => painted(query, &shader, binding, layers, winding),
    };
    let marked = match shader.draw.state.marks {
        Marks::None => color,
        Marks::Isolines { of, per_unit } => {
            overlay::lines(shader.contoured(of, per_unit), &place(own, Slopes::Exact), color)
        }
        Marks::AffineError => overlay::error(&shader, [&here(), &place(own.other(), Slopes::None)], color),
    };
    (marked, discarded)
}

/// A point of a face: the pixel's own, or a `step` from that.
fn place(
    query: &Query,
    layers: &Layers,
    winding: Winding,
    (interpolation, slopes): (Interpolation, Slopes),
    step: DVec2,
) -> Place {
    let mut place = match &layers.face.primitive.shape {
        Shape::Triangle(shape) => return triangle::place(query, shape, layers, (interpolation, slopes), step),
        Shape::Line(shape) => line::place(query, shape, layers.face, slopes),
        Shape::Quad(shape) => {
            let other = shape.counterpart.as_deref().filter(|_| interpolation != query.pixel.frame.interpolation);
            quad::place(query, other.unwrap_or(shape), layers.face, (winding, step), slopes != Slopes::None)
        }
    };
    // Nothing says what lies beside a line, and a neighbour on a folded quad may show its other side.
    let is_line = matches!(layers.face.primitive.shape, Shape::Line(_));
    let is_open = query.freedoms.has(Cause::ShaderPrecision) || query.freedoms.has(Cause::MipLevel);
    place.weights.unbounded |= is_open && step != DVec2::ZERO && (is_line || layers.face.folds);
    place
}

/// The colour from a user's shader, and whether it is discarded.
fn painted(query: &Query, shader: &Shader, binding: &Binding, layers: &Layers, winding: Winding) -> (Interval, Maybe) {
    let (primitive, own) = (&layers.face.primitive, query.pixel.frame.interpolation);
    // A line that magnifies the last bits of an input is to blame for them.
    let is_precise = query.freedoms.has(Cause::ShaderPrecision);
    let freedoms = if is_precise { query.freedoms.with(Cause::InterpolationPrecision) } else { query.freedoms };
    let query = &Query { freedoms, ..*query };
    let weights = |step| place(query, layers, winding, (own, Slopes::None), step).weights;
    let mut outcome = program::run(query, shader, binding, weights);
    if !freedoms.has(Cause::ShaderUndefined) && outcome.widest(binding.channels).1.hazard.is_undefined() {
        let coverage = Coverage { winding, depths: [None; 4], point: query.pixel.center() };
        outcome = Hit { primitive, coverage }.run(&query.pixel, binding.program()).unwrap_or(outcome);
    }
    let ends = outcome.color.map(|it| if it.low <= it.high { [it.low, it.high] } else { [0.0, 1.0] });
    let color = Interval { low: ends.map(|it| it[0]).into(), high: ends.map(|it| it[1]).into() }.saturated();
    let discarded = Maybe { possible: outcome.discarded.high != 0.0, certain: outcome.discarded.low == 1.0 };
    if let Some(study) = query.study {
        study.found.borrow_mut().push((primitive.draw, primitive.face, outcome));
    }
    (color, discarded)
}

fn surface(query: &Query, shader: &Shader, place: &Place) -> Interval {
    let weights = &place.weights;
    let mut color = Interval::point(shader.draw.color.as_dvec4());
    if shader.draw.geometry.colors().is_some() {
        color = color.times(weights.apply(shader.corners(Attribute::Color)));
    }
    if let Some(lookup) = shader.lookup() {
        color = color.times(texture::sample(query, shader, &lookup, place));
    }

    let normals = || shader.normals().map(|normal| normal.extend(0.0));
    let light = match shader.draw.state.shading {
        Lighting::Unlit => return color.saturated(),
        Lighting::Phong(_) => lighting(query, shader, normal(query, shader, normals(), weights)),
        Lighting::Gouraud => {
            let corners = normals().map(|normal| lighting(query, shader, Interval::point(normal)));
            let doubt = corners.iter().fold(DVec4::ZERO, |doubt, corner| doubt.max(corner.high - corner.low));
            weights.apply(corners.map(|corner| corner.low)).widened(doubt * weights.centre.abs().element_sum())
        }
    };
    let diffuse = Interval { low: DVec3::splat(light.low.x).extend(1.0), high: DVec3::splat(light.high.x).extend(1.0) };
    let specular =
        Interval { low: DVec3::splat(light.low.y).extend(0.0), high: DVec3::splat(light.high.y).extend(0.0) };
    color.times(diffuse).plus(specular).saturated()
}

/// A box that holds the normal, up to its length, which only `lerp` keeps.
fn normal(query: &Query, shader: &Shader, normals: [DVec4; 4], weights: &WeightBounds) -> Interval {
    let corners = normals.map(DVec4::truncate);
    let spherical = shader.draw.state.shading.spherical().filter(|_| are_close(corners));
    let Some((mode, centre)) = spherical.zip(Weights::new(weights.centre.to_array())) else {
        return weights.apply(normals);
    };
    let each = weights.apply(DVec4::AXES);
    let change = (each.high - weights.centre).max(weights.centre - each.low).element_sum();
    let spread = corners.iter().flat_map(|a| corners.map(|b| a.distance(b))).fold(0.0, f64::max);
    let reach = SPHERICAL_SLOPE * spread * change + query.freedoms.of(Cause::InterpolationPrecision, LIGHTING_ERROR);
    Interval::point(shader.normal_between(mode, corners, centre).extend(0.0)).widened(DVec3::splat(reach).extend(0.0))
}

/// The diffuse term in x and the specular in y, for normals of any length within a box.
fn lighting(query: &Query, shader: &Shader, normals: Interval) -> Interval {
    let (light, draw) = (&shader.frame.light, shader.draw);
    let middle = (normals.low + normals.high).truncate() / 2.0;
    let (length, radius) = (middle.length(), (normals.high - normals.low).length() / 2.0);
    // The box is seen from the origin within a cone; this is the sine of its half angle.
    let sine = if radius > 0.0 { radius / length } else { 0.0 };
    let error = query.freedoms.of(Cause::InterpolationPrecision, LIGHTING_ERROR);
    let cosines = |towards: DVec3| {
        if draw.state.shading == Lighting::Phong(NormalInterpolation::Lerp) {
            return [-radius - error, radius + error].map(|change| (middle.dot(towards) + change).max(0.0));
        }
        let cosine = middle.normalize_or_zero().dot(towards);
        let change =
            if sine < 1.0 { sine * (1.0 - cosine * cosine).max(0.0).sqrt() + sine * sine + error } else { 2.0 };
        [cosine - change, cosine + change].map(|cosine| cosine.clamp(0.0, 1.0))
    };
    let (facing, mirroring) = (cosines(light.direction.into()), cosines(light.halfway.into()));
    let [low, high] = [0, 1].map(|end| {
        let highlight = if facing[end] > 0.0 {
            mirroring[end].min(1.0).powi(draw.shininess.min(i32::MAX as u32) as i32)
        } else {
            0.0
        };
        let gained = dvec4(facing[end], f64::from(draw.specular) * highlight, 0.0, 0.0) * f64::from(light.intensity);
        Interval::point(gained + DVec4::X * f64::from(light.ambient))
    });
    low.hull(high)
}
