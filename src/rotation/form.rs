//! The ways to write a rotation as a list of numbers, and as a matrix, which need not be quite a rotation.

use std::fmt;
use std::str::FromStr;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, dvec4};

use super::algebra::length;
use super::{EulerSequence, exp, log, normalized};
use crate::{Error, Result};

/// What angles are measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum AngleUnit {
    /// A half turn is π.
    #[default]
    Radians,
    /// A half turn is 180.
    Degrees,
}

impl AngleUnit {
    fn in_radians(self) -> f64 {
        if self == Self::Degrees { 1_f64.to_radians() } else { 1.0 }
    }
}

/// A way to write a rotation. Each has a name, which `Display` writes and `FromStr` reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `wxyz`: a quaternion, scalar first.
    Wxyz,
    /// `xyzw`: a quaternion, scalar last.
    Xyzw,
    /// `matrix`: nine numbers by rows, acting on column vectors.
    Matrix,
    /// `matrix:row-vectors`: nine numbers by rows, acting on row vectors. It is the transpose of the other.
    RowVectorMatrix,
    /// `axis-angle`: an axis of any length, then the angle.
    AxisAngle,
    /// `rotvec`: the axis times the angle.
    RotationVector,
    /// `rpy`: see [`EulerSequence::ROLL_PITCH_YAW`].
    RollPitchYaw,
    /// `euler:ZXZ` and the like.
    Euler(EulerSequence),
}

const NAMES: [(&str, Form); 7] = [
    ("wxyz", Form::Wxyz),
    ("xyzw", Form::Xyzw),
    ("matrix", Form::Matrix),
    ("matrix:row-vectors", Form::RowVectorMatrix),
    ("axis-angle", Form::AxisAngle),
    ("rotvec", Form::RotationVector),
    ("rpy", Form::RollPitchYaw),
];

impl Form {
    /// What each of its numbers is called.
    pub fn labels(self) -> &'static [&'static str] {
        match self {
            Self::Wxyz => &["w", "x", "y", "z"],
            Self::Xyzw => &["x", "y", "z", "w"],
            Self::Matrix | Self::RowVectorMatrix => &["m11", "m12", "m13", "m21", "m22", "m23", "m31", "m32", "m33"],
            Self::AxisAngle => &["x", "y", "z", "angle"],
            Self::RotationVector => &["x", "y", "z"],
            Self::RollPitchYaw => &["roll", "pitch", "yaw"],
            Self::Euler(_) => &["first", "second", "third"],
        }
    }

    /// Its Euler sequence, if it is three angles. [`EulerSequence::angles`] tells of gimbal lock.
    pub fn sequence(self) -> Option<EulerSequence> {
        match self {
            Self::RollPitchYaw => Some(EulerSequence::ROLL_PITCH_YAW),
            Self::Euler(sequence) => Some(sequence),
            _ => None,
        }
    }

    /// The matrix for column vectors, if these are the nine numbers of a matrix form.
    pub(crate) fn matrix(self, numbers: &[f64]) -> Option<DMat3> {
        let transposed = DMat3::from_cols_array(numbers.try_into().ok()?);
        match self {
            Self::Matrix => Some(transposed.transpose()),
            Self::RowVectorMatrix => Some(transposed),
            _ => None,
        }
    }

    /// The unit quaternion that some numbers stand for. A quaternion keeps its sign; any other form gives w ≥ 0.
    ///
    /// Fails for the wrong count, a number that is not finite, a zero quaternion, a zero axis with an angle, and
    /// a matrix that [`from_matrix`] refuses.
    pub fn to_rotation(self, numbers: &[f64], unit: AngleUnit) -> Result<DQuat> {
        let labels = self.labels();
        if numbers.len() != labels.len() {
            let (count, names, given) = (labels.len(), labels.join(" "), numbers.len());
            return Err(Error::Invalid(format!("{self} needs {count} numbers ({names}), but has {given}")));
        }
        if let Some((label, _)) = labels.iter().zip(numbers).find(|(_, number)| !number.is_finite()) {
            return Err(Error::Invalid(format!("{label} is not a finite number")));
        }
        if let Some(matrix) = self.matrix(numbers) {
            return from_matrix(matrix);
        }
        let vector = DVec3::from_slice(numbers);
        let rotation = match (self, self.sequence()) {
            (_, Some(sequence)) => sequence.to_rotation(vector * unit.in_radians()),
            (Self::Wxyz, _) => return normalized(DQuat::from_xyzw(numbers[1], numbers[2], numbers[3], numbers[0])),
            (Self::Xyzw, _) => return normalized(DQuat::from_slice(numbers)),
            (Self::AxisAngle, _) if numbers[3] == 0.0 => DQuat::IDENTITY,
            (Self::AxisAngle, _) => {
                let axis = (vector / vector.abs().max_element()).try_normalize();
                let axis = axis.ok_or_else(|| Error::Invalid("the axis is zero, so it has no direction".into()))?;
                exp(axis * (numbers[3] * unit.in_radians()))
            }
            _ => exp(vector * unit.in_radians()),
        };
        if !rotation.is_finite() {
            return Err(Error::Invalid("the angle is too large".into()));
        }
        Ok(if rotation.w < 0.0 { -rotation } else { rotation })
    }

    /// The numbers of a unit quaternion. An angle about an axis is at most a half turn; no turn has the axis x.
    pub fn numbers(self, rotation: DQuat, unit: AngleUnit) -> Vec<f64> {
        let [x, y, z, w] = rotation.to_array();
        let vector = || log(rotation) / unit.in_radians();
        match (self, self.sequence()) {
            (_, Some(sequence)) => (sequence.angles(rotation).angles / unit.in_radians()).to_array().into(),
            (Self::Wxyz, _) => vec![w, x, y, z],
            (Self::Xyzw, _) => vec![x, y, z, w],
            (Self::Matrix, _) => DMat3::from_quat(rotation).transpose().to_cols_array().into(),
            (Self::RowVectorMatrix, _) => DMat3::from_quat(rotation).to_cols_array().into(),
            (Self::AxisAngle, _) => {
                let angle = length(vector());
                (if angle == 0.0 { DVec3::X } else { vector() / angle }).extend(angle).to_array().into()
            }
            _ => vector().to_array().into(),
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Euler(sequence) => f.pad(&format!("euler:{sequence}")),
            _ => f.pad(NAMES.iter().find(|(_, form)| form == self).map_or("", |(name, _)| name)),
        }
    }
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if let Some((_, form)) = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Ok(*form);
        }
        let message = match (name.split_once(':'), name.to_lowercase().as_str()) {
            (Some((kind, sequence)), _) if kind.eq_ignore_ascii_case("euler") => {
                return sequence.parse().map(Self::Euler);
            }
            (_, "q" | "quat" | "quaternion") => "say in which order a quaternion is written: wxyz or xyzw".to_owned(),
            (_, "euler") => "name the axes, as in euler:ZXZ (intrinsic) or euler:xyz (extrinsic)".to_owned(),
            _ => format!("`{name}` is not one of: {}, euler:AXES", NAMES.map(|(name, _)| name).join(", ")),
        };
        Err(Error::Invalid(message))
    }
}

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
