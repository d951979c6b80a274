//! The normal at a point of a face, from those at its corners.

use glam::{DVec3, DVec4};

use crate::render::rules::LEAST_NORMAL_COSINE;
use crate::scene::NormalInterpolation;
use crate::weights::{self, Weights};

/// `normals` are unit vectors or zero. A triangle's fourth repeats its first, and has no weight.
pub(crate) fn interpolate(
    mode: NormalInterpolation,
    normals: [DVec3; 4],
    weights: Weights<4>,
    triangle: bool,
) -> DVec3 {
    let sum = weights.apply(normals);
    match mode {
        NormalInterpolation::Lerp => sum,
        _ => on_sphere(mode, normals, weights, triangle).unwrap_or_else(|| sum.normalize_or_zero()),
    }
}

/// Whether the corners' normals are close enough for the modes that work on the sphere.
pub(crate) fn are_close(normals: [DVec3; 4]) -> bool {
    normals.iter().all(|&a| a != DVec3::ZERO && normals.iter().all(|&b| a.dot(b) > LEAST_NORMAL_COSINE.into()))
}

fn on_sphere(mode: NormalInterpolation, normals: [DVec3; 4], weights: Weights<4>, triangle: bool) -> Option<DVec3> {
    if !mode.is_spherical() || !are_close(normals) {
        return None;
    }
    // A pixel's centre may lie outside the face.
    let weights = Weights::new(DVec4::from(weights.to_array()).max(DVec4::ZERO).to_array())?;
    let shares = weights.to_array();
    match mode {
        NormalInterpolation::Slerp => {
            let (mut normal, mut sum) = (normals[0], shares[0]);
            for i in (1..4).filter(|&i| shares[i] > 0.0) {
                sum += shares[i];
                normal = weights::slerp(normal, normals[i], shares[i] / sum).ok()?;
            }
            Some(normal)
        }
        NormalInterpolation::Area if triangle => {
            let [a, b, c, _] = normals;
            weights::inverse_spherical_triangle([a, b, c], Weights::new([shares[0], shares[1], shares[2]])?)
        }
        _ => weights::spherical_mean(normals, weights),
    }
}
