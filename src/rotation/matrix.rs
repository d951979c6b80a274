//! From matrices, which need not be quite rotations.

use glam::{DMat3, DMat4, DQuat, DVec4, dvec4};

use crate::{Error, Result};

/// How far an entry of MᵀM may lie from the identity's. Rounding to three decimals moves one by up to 2·√3·0.0005.
const ROUNDING: f64 = 2e-3;

/// The rotation of a matrix that acts on column vectors. For row vectors, transpose it first.
///
/// A matrix that is off by rounding, to three decimals or more, gives the nearest rotation. Any other is refused, with
/// how far off it is; see [`from_matrix_projected`].
pub fn from_matrix(matrix: DMat3) -> Result<DQuat> {
    let nearest = from_matrix_projected(matrix)?;
    let off = largest(matrix.transpose() * matrix - DMat3::IDENTITY);
    let determinant = matrix.determinant();
    if off <= ROUNDING && determinant > 0.0 {
        return Ok(nearest);
    }
    let what = if determinant < 0.0 { "it mirrors" } else { "it scales or shears" };
    let distance = largest(matrix - DMat3::from_quat(nearest));
    Err(Error::Invalid(format!(
        "the matrix is not a rotation: {what}. Its determinant is {determinant:.4}, its transpose times itself is \
         {off:.4} off the identity (rounding explains {ROUNDING}), and an entry is {distance:.4} off the nearest \
         rotation's"
    )))
}

/// The rotation nearest to any matrix, by the sum of squared entries, with w ≥ 0.
///
/// Where several are as near, as for a mirror, it is one of them. Fails for a matrix that is zero or not finite.
pub fn from_matrix_projected(matrix: DMat3) -> Result<DQuat> {
    let size = largest(matrix);
    if !(matrix.is_finite() && size > 0.0) {
        return Err(Error::Invalid("a matrix must be finite and not zero".into()));
    }
    let [[xx, yx, zx], [xy, yy, zy], [xz, yz, zz]] = (matrix / size).to_cols_array_2d();
    // The trace of RᵀM is qᵀKq, so q is the eigenvector of K's greatest eigenvalue. None is below −3√3.
    let k = DMat4::from_cols(
        dvec4(xx - yy - zz, xy + yx, xz + zx, zy - yz),
        dvec4(xy + yx, yy - xx - zz, yz + zy, xz - zx),
        dvec4(xz + zx, yz + zy, zz - xx - yy, yx - xy),
        dvec4(zy - yz, xz - zx, yx - xy, xx + yy + zz),
    );
    let mut power = k + DMat4::IDENTITY * 6.0;
    // Each squaring squares the ratio of the eigenvalues, until one is all of the trace.
    for _ in 0..60 {
        power /= power.diagonal().element_sum();
        power *= power;
        if power.diagonal().element_sum() > 1.0 - 1e-9 {
            power *= power;
            break;
        }
    }
    let vector: DVec4 = power.col(power.diagonal().max_position()).normalize();
    Ok(DQuat::from_vec4(if vector.w < 0.0 { -vector } else { vector }))
}

fn largest(matrix: DMat3) -> f64 {
    matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max)
}
