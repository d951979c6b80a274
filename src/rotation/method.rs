//! The ways to get from one orientation to the next.

use std::fmt;
use std::str::FromStr;

use super::EulerSequence;
use crate::{Error, Result};

/// How a [`Path`](super::Path) passes through its keys. Each has a name, which `Display` writes and `FromStr` reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `slerp`: about one axis at even speed, by the short way.
    #[default]
    Slerp,
    /// `slerp-long`: the same by the long way. Between equal keys it stays still.
    SlerpLong,
    /// `nlerp`: linear in the quaternion, made unit length. It follows slerp's track, but is faster in the middle.
    Nlerp,
    /// `lerp`: linear in the quaternion, as it is. The body shrinks between keys.
    Lerp,
    /// `matrix`: linear in the matrix's entries. The body shrinks across the axis, and so shears.
    Matrix,
    /// `euler:ZXZ` and the like, or `rpy`: linear in the angles, so that 170° goes to −170° through 0.
    Euler(EulerSequence),
    /// `euler-unwrapped:ZXZ`, or `rpy-unwrapped`: the same, but 170° goes to −170° through 180°.
    EulerUnwrapped(EulerSequence),
    /// `squad`: Shoemake's blend of two slerps, with continuous angular velocity.
    Squad,
    /// `bezier`: cubic Bézier spans by de Casteljau's construction, with squad's velocities at the keys.
    Bezier,
    /// `catmull-rom`: Barry and Goldman's pyramid of slerps through four keys at a time.
    CatmullRom,
    /// `spline`: cubic in the rotation vector, with continuous angular acceleration. It is SciPy's `RotationSpline`.
    Spline,
}

const NAMES: [(&str, Method); 11] = [
    ("slerp", Method::Slerp),
    ("slerp-long", Method::SlerpLong),
    ("nlerp", Method::Nlerp),
    ("lerp", Method::Lerp),
    ("matrix", Method::Matrix),
    ("rpy", Method::Euler(EulerSequence::ROLL_PITCH_YAW)),
    ("rpy-unwrapped", Method::EulerUnwrapped(EulerSequence::ROLL_PITCH_YAW)),
    ("squad", Method::Squad),
    ("bezier", Method::Bezier),
    ("catmull-rom", Method::CatmullRom),
    ("spline", Method::Spline),
];

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMES.iter().find(|(_, method)| method == self), self) {
            (None, Self::Euler(sequence)) => f.pad(&format!("euler:{sequence}")),
            (None, Self::EulerUnwrapped(sequence)) => f.pad(&format!("euler-unwrapped:{sequence}")),
            (named, _) => f.pad(named.map_or("", |(name, _)| name)),
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.split_once(':') {
            Some((kind, axes)) if kind.eq_ignore_ascii_case("euler") => axes.parse().map(Self::Euler),
            Some((kind, axes)) if kind.eq_ignore_ascii_case("euler-unwrapped") => {
                axes.parse().map(Self::EulerUnwrapped)
            }
            _ => NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, it)| it).ok_or_else(|| {
                let names = NAMES.map(|(name, _)| name).join(", ");
                Error::Invalid(format!("`{name}` is not one of: {names}, euler:AXES, euler-unwrapped:AXES"))
            }),
        }
    }
}
