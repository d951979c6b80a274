//! What OBJ, PLY and STL share: from polygons to triangles and convex quads, with [`normals`], round a good origin.

pub(super) mod normals;

use earcut::Earcut;
use glam::{DVec2, DVec3, dvec2};

use crate::scene::Face;

/// The normal of a polygon, flat or not, with twice its area as length.
fn area_normal(mut outline: impl Iterator<Item = DVec3> + Clone) -> DVec3 {
    // Measuring from a corner keeps the digits of a polygon that lies far from the origin.
    let first = outline.next().unwrap_or_default();
    outline.clone().zip(outline.skip(1)).map(|(a, b)| (a - first).cross(b - first)).sum()
}

/// Adds faces that cover the polygon with these `vertices` at the points of `outline`.
pub(super) fn cover(vertices: &[u32], outline: &[DVec3], faces: &mut Vec<Face>) {
    if let [a, b, c] = *vertices {
        return faces.push(Face::Triangle([a, b, c]));
    }
    let normal = area_normal(outline.iter().copied());
    if let [a, b, c, d] = *vertices
        && is_convex(outline, normal)
    {
        return faces.push(Face::Quad([a, b, c, d]));
    }
    // The outline runs anticlockwise in this plane. One without area has no plane, and no faces.
    let Some(normal) = normal.try_normalize() else { return };
    let across = normal.any_orthonormal_vector();
    let up = normal.cross(across);
    let flat: Vec<DVec2> =
        outline.iter().map(|&point| point - outline[0]).map(|point| dvec2(point.dot(across), point.dot(up))).collect();
    let mut indices: Vec<usize> = Vec::new();
    Earcut::new().earcut(flat.iter().map(DVec2::to_array), &[], &mut indices);
    faces.extend(indices.as_chunks().0.iter().map(|&[a, b, c]| {
        let anticlockwise = (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]) >= 0.0;
        Face::Triangle(if anticlockwise { [a, b, c] } else { [a, c, b] }.map(|index| vertices[index]))
    }));
}

/// Whether a quad turns left at every corner, seen along its normal.
///
/// That normal is square to both diagonals, so no amount of twist makes a quad look concave.
fn is_convex(quad: &[DVec3], normal: DVec3) -> bool {
    (0..4).all(|i| (quad[(i + 1) % 4] - quad[i]).cross(quad[(i + 2) % 4] - quad[(i + 1) % 4]).dot(normal) > 0.0)
}

/// The centre of a model that lies far from the origin, as surveyed ones do; otherwise zero.
///
/// Positions are stored relative to it, since `f32` would spend its digits on the distance.
pub(super) fn distant_centre(points: impl Iterator<Item = DVec3>) -> DVec3 {
    /// At this many times its own size, a model has lost 6 of its 24 bits.
    const DISTANT: f64 = 64.0;
    let (low, high) =
        points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)));
    let centre = (low + high) / 2.0;
    if centre.length() > DISTANT * low.distance(high) { centre } else { DVec3::ZERO }
}
