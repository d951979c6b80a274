//! The colours that a face may have, given the weights that it may have.

use glam::{DVec3, DVec4, dvec4};

use super::cloud::Cloud;
use super::latitude::{LIGHTING_ERROR, SPHERICAL_SLOPE};
use super::layer::Place;
use super::span::Span;
use super::{Query, texture};
use crate::compare::Cause;
use crate::render::exact::normal::are_close;
use crate::render::exact::shade::Shader;
use crate::scene::{Draw, NormalInterpolation, Shading};
use crate::weights::Weights;

/// [`Shader::color`], for intervals.
pub(super) fn shade(query: &Query, shader: &Shader, place: &Place) -> Span {
    let Draw { material, geometry, .. } = shader.draw;
    let (vertices, weights) = (shader.shaded_vertices(), &place.weights);

    let mut color = Span::point(material.color.as_dvec4());
    if let Some(colors) = geometry.working_colors(shader.frame.color_space) {
        color = color.times(weights.apply(vertices.map(|vertex| colors[vertex].as_dvec4())));
    }
    if let Some(lookup) = shader.lookup() {
        color = color.times(texture::sample(query, shader, &lookup, place));
    }

    let normals = || vertices.map(|vertex| shader.normal(vertex).extend(0.0));
    let light = match material.shading {
        Shading::Unlit => return color.saturated(),
        Shading::Phong => lighting(query, shader, normal(query, shader, normals(), weights)),
        Shading::Gouraud => {
            let corners = normals().map(|normal| lighting(query, shader, Span::point(normal)));
            let doubt = corners.iter().fold(DVec4::ZERO, |doubt, corner| doubt.max(corner.high - corner.low));
            weights.apply(corners.map(|corner| corner.low)).widened(doubt * weights.centre.abs().element_sum())
        }
    };
    let diffuse = Span { low: DVec3::splat(light.low.x).extend(1.0), high: DVec3::splat(light.high.x).extend(1.0) };
    let specular = Span { low: DVec3::splat(light.low.y).extend(0.0), high: DVec3::splat(light.high.y).extend(0.0) };
    color.times(diffuse).plus(specular).saturated()
}

/// A box that holds the normal, up to its length, which only `lerp` keeps.
fn normal(query: &Query, shader: &Shader, normals: [DVec4; 4], weights: &Cloud) -> Span {
    let corners = normals.map(DVec4::truncate);
    let spherical = shader.draw.material.normal_interpolation.is_spherical() && are_close(corners);
    let Some(centre) = Weights::new(weights.centre.to_array()).filter(|_| spherical) else {
        return weights.apply(normals);
    };
    let each = weights.apply(DVec4::AXES);
    let change = (each.high - weights.centre).max(weights.centre - each.low).element_sum();
    let spread = corners.iter().flat_map(|a| corners.map(|b| a.distance(b))).fold(0.0, f64::max);
    let reach = SPHERICAL_SLOPE * spread * change + query.freedoms.of(Cause::InterpolationPrecision, LIGHTING_ERROR);
    Span::point(shader.normal_between(corners, centre).extend(0.0)).widened(DVec3::splat(reach).extend(0.0))
}

/// The diffuse term in x and the specular in y, for normals of any length within a box.
fn lighting(query: &Query, shader: &Shader, normals: Span) -> Span {
    let (light, material) = (&shader.frame.light, &shader.draw.material);
    let middle = (normals.low + normals.high).truncate() / 2.0;
    let (length, radius) = (middle.length(), (normals.high - normals.low).length() / 2.0);
    // The box is seen from the origin within a cone; this is the sine of its half angle.
    let sine = if radius > 0.0 { radius / length } else { 0.0 };
    let error = query.freedoms.of(Cause::InterpolationPrecision, LIGHTING_ERROR);
    let cosines = |towards: DVec3| {
        if material.normal_interpolation == NormalInterpolation::Lerp {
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
            mirroring[end].min(1.0).powi(material.shininess.min(i32::MAX as u32) as i32)
        } else {
            0.0
        };
        let gained =
            dvec4(facing[end], f64::from(material.specular) * highlight, 0.0, 0.0) * f64::from(light.intensity);
        Span::point(gained + DVec4::X * f64::from(light.ambient))
    });
    low.hull(high)
}
