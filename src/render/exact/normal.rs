//! The normal at a point of a face, from those at its corners.

use glam::{DVec3, DVec4};

use crate::render::rules::LEAST_NORMAL_COSINE;
use crate::scene::NormalInterpolation;
use crate::weights::{self, Weights};

/// `normals` are unit vectors or zero. A triangle's fourth repeats its first, and has no weight.
#[inline]
pub(crate) fn interpolate(
    mode: NormalInterpolation,
    normals: [DVec3; 4],
    weights: Weights<4>,
    triangle: bool,
) -> DVec3 {
    let sum = weights.apply(normals);
    // A pixel's centre may lie outside the face.
    let inside =
        || Weights::new(DVec4::from(weights.to_array()).max(DVec4::ZERO).to_array()).filter(|_| are_close(normals));
    let on_sphere = match mode {
        NormalInterpolation::Lerp => return sum,
        NormalInterpolation::NormalizedLerp => None,
        NormalInterpolation::Slerp => inside().and_then(|weights| nested_slerp(normals, weights.to_array())),
        NormalInterpolation::Area if triangle => inside().and_then(|weights| {
            let ([a, b, c, _], [x, y, z, _]) = (normals, weights.to_array());
            weights::inverse_spherical_triangle([a, b, c], Weights::new([x, y, z])?)
        }),
        NormalInterpolation::Area | NormalInterpolation::Mean => {
            inside().and_then(|weights| weights::spherical_mean(normals, weights))
        }
    };
    on_sphere.unwrap_or_else(|| sum.normalize_or_zero())
}

/// Whether the corners' normals are close enough for the modes that work on the sphere.
pub(crate) fn are_close(normals: [DVec3; 4]) -> bool {
    normals.iter().all(|&a| a != DVec3::ZERO && normals.iter().all(|&b| a.dot(b) > LEAST_NORMAL_COSINE.into()))
}

fn nested_slerp(normals: [DVec3; 4], weights: [f64; 4]) -> Option<DVec3> {
    let (mut normal, mut sum) = (normals[0], weights[0]);
    for i in (1..4).filter(|&i| weights[i] > 0.0) {
        sum += weights[i];
        normal = weights::slerp(normal, normals[i], weights[i] / sum).ok()?;
    }
    Some(normal)
}
