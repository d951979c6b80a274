//! Euler angles, in all 24 conventions.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::fmt;
use std::str::FromStr;

use glam::{DQuat, DVec3, dvec3};

use super::exp;
use crate::{Error, Result};

/// Within this angle of gimbal lock, in radians, the last digits of the input decide the outer angles.
const LOCK: f64 = 1e-7;

/// Within this the third angle is set to zero, which moves the rotation by under 1e-9.
const EXACT_LOCK: f64 = 4e-10;

/// Three axes to turn about in order, written as in SciPy.
///
/// `ZXZ`, in upper case, is intrinsic: each axis has turned with the body. `zxz` is extrinsic: they stay with the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EulerSequence {
    axes: [usize; 3],
    intrinsic: bool,
}

/// The angles of a rotation in one sequence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EulerAngles {
    /// In radians. The outer two lie within ±π. The middle one lies within ±π/2 or, if the outer axes are the same, in 0…π.
    pub angles: DVec3,
    /// Gimbal lock: the outer axes line up, so that only their sum or difference counts. The angles still give the rotation.
    pub locked: bool,
}

impl EulerSequence {
    /// Roll about x, then pitch about y, then yaw about z, all fixed in the world: `xyz`.
    pub const ROLL_PITCH_YAW: Self = Self { axes: [0, 1, 2], intrinsic: false };

    /// The 12 intrinsic sequences, then the 12 extrinsic ones.
    pub fn all() -> impl Iterator<Item = Self> {
        let orders = (0..27).map(|n| [n / 9, n / 3 % 3, n % 3]).filter(|[a, b, c]| a != b && b != c);
        [true, false].into_iter().flat_map(move |intrinsic| orders.clone().map(move |axes| Self { axes, intrinsic }))
    }

    /// The unit axes, in the order of the angles.
    pub fn axes(self) -> [DVec3; 3] {
        self.axes.map(|axis| DVec3::AXES[axis])
    }

    /// Whether the axes turn with the body.
    pub fn is_intrinsic(self) -> bool {
        self.intrinsic
    }

    /// The rotation by three angles in radians, right-handed.
    pub fn to_rotation(self, angles: DVec3) -> DQuat {
        let [first, second, third] = [0, 1, 2].map(|i| exp(self.axes()[i] * angles[i]));
        if self.intrinsic { first * second * third } else { third * second * first }
    }

    /// The angles of a unit quaternion. At gimbal lock the third is zero.
    ///
    /// They are read from the quaternion as half their sum and half their difference (Bernardes and Viollet, 2022),
    /// so that no step loses precision near 0° or 180°.
    pub fn angles(self, rotation: DQuat) -> EulerAngles {
        // An intrinsic sequence is the extrinsic one in reverse.
        let [i, j, last] = if self.intrinsic { [self.axes[2], self.axes[1], self.axes[0]] } else { self.axes };
        let handedness = if j == (i + 1) % 3 { 1.0 } else { -1.0 };
        let (w, x, y, z) = (rotation.w, rotation.xyz()[i], rotation.xyz()[j], rotation.xyz()[3 - i - j] * handedness);
        // Three different axes become two alike after a quarter turn about the middle one.
        let proper = i == last;
        let (a, b, c, d) = if proper { (w, x, y, z) } else { (w - y, x + z, y + w, z - x) };

        let (near, far) = (libm::hypot(a, b), libm::hypot(c, d));
        let bend = 2.0 * libm::atan2(far, near);
        let (mut sum, mut difference) = (libm::atan2(b, a), libm::atan2(d, c));
        let spare = if self.intrinsic { 1.0 } else { -1.0 };
        if bend < EXACT_LOCK {
            difference = spare * sum;
        } else if PI - bend < EXACT_LOCK {
            sum = spare * difference;
        }
        let (first, third) = (sum - difference, sum + difference);
        let (second, third) = if proper { (bend, third) } else { (bend - FRAC_PI_2, third * handedness) };
        let [first, third] = [first, third].map(principal);
        EulerAngles {
            angles: if self.intrinsic { dvec3(third, second, first) } else { dvec3(first, second, third) },
            locked: bend.min(PI - bend) < LOCK,
        }
    }
}

/// The same angle within ±π.
pub(super) fn principal(angle: f64) -> f64 {
    if angle.abs() <= PI { angle } else { angle - (angle / TAU).round() * TAU }
}

impl fmt::Display for EulerSequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = if self.intrinsic { ["X", "Y", "Z"] } else { ["x", "y", "z"] };
        f.pad(&self.axes.map(|axis| letters[axis]).concat())
    }
}

impl FromStr for EulerSequence {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|sequence| sequence.to_string() == name).ok_or_else(|| {
            Error::Invalid(format!(
                "`{name}` is not an Euler sequence; give three axes, none twice in a row, all in upper case (intrinsic, \
                 as in ZXZ) or all in lower case (extrinsic, as in xyz)"
            ))
        })
    }
}
