//! The part of a path between two keys, as a function of s from 0 to 1.

use glam::{DMat3, DQuat, DVec3};

use super::algebra::{arc, de_casteljau, length, signed_log};
use super::{EulerSequence, exp, log};

#[derive(Clone, Debug)]
pub(super) enum Span {
    /// `from`·cos(s·angle) + `towards`·sin(s·angle): a great circle.
    Arc {
        from: DQuat,
        towards: DQuat,
        angle: f64,
    },
    /// A straight line between quaternions, which turn a body as they are or at unit length.
    Chord {
        ends: [DQuat; 2],
        unit: bool,
    },
    /// A straight line between matrices.
    Entries([DQuat; 2]),
    /// A straight line between Euler angles. The sign keeps the quaternion from jumping at the key.
    Angles {
        sequence: EulerSequence,
        from: DVec3,
        change: DVec3,
        sign: f64,
    },
    Squad([DQuat; 4]),
    Bezier([DQuat; 4]),
    /// The span's keys between those before and after, and the values of s at those two.
    Pyramid([DQuat; 4], [f64; 2]),
    /// A turn from a key by the rotation vector with these coefficients of s, s² and s³.
    Cubic(DQuat, [DVec3; 3]),
}

impl Span {
    pub fn arc(from: DQuat, to: DQuat) -> Self {
        let turn = signed_log(from.conjugate() * to);
        let angle = length(turn);
        // Between keys that are equal but for rounding, a full turn would have no axis.
        if angle == 0.0 || std::f64::consts::TAU - angle < 1e-12 {
            return Self::Arc { from, towards: from, angle: 0.0 };
        }
        Self::Arc { from, towards: from * DQuat::from_vec4((turn / angle).extend(0.0)), angle: angle / 2.0 }
    }

    /// The quaternion, which has unit length unless this is a chord. It is smooth a little beyond the ends too.
    #[inline]
    pub fn at(&self, s: f64) -> DQuat {
        match *self {
            Self::Arc { from, towards, angle } => {
                let (sine, cosine) = libm::sincos(s * angle);
                from * cosine + towards * sine
            }
            Self::Chord { ends: [from, to], .. } => from + (to - from) * s,
            Self::Entries([from, to]) => {
                // Across the axis, the mix of 1 and e^iθ is a complex number: a turn, and a shrinking.
                let turn = log(from.conjugate() * to);
                let (sine, cosine) = libm::sincos(length(turn));
                from * exp(turn.normalize_or_zero() * libm::atan2(s * sine, 1.0 - s + s * cosine))
            }
            Self::Angles { sequence, from, change, sign } => sequence.to_rotation(from + change * s) * sign,
            Self::Squad([from, a, b, to]) => arc(arc(from, to, s), arc(a, b, s), 2.0 * s * (1.0 - s)),
            Self::Bezier(mut controls) => de_casteljau(&mut controls, s),
            Self::Pyramid([a, b, c, d], [before, after]) => {
                let over = |start: f64, end: f64| (s - start) / (end - start);
                let (first, middle, last) = (arc(a, b, over(before, 0.0)), arc(b, c, s), arc(c, d, over(1.0, after)));
                arc(arc(first, middle, over(before, 1.0)), arc(middle, last, over(0.0, after)), s)
            }
            Self::Cubic(from, [a, b, c]) => from * exp(((c * s + b) * s + a) * s),
        }
    }

    /// What it does to a body, shrinking and all.
    pub fn matrix_at(&self, s: f64) -> DMat3 {
        if let Self::Entries(ends) = *self {
            let [from, to] = ends.map(DMat3::from_quat);
            return from + (to - from) * s;
        }
        let quaternion = self.at(s);
        let scale = if let Self::Chord { unit: false, .. } = self { quaternion.length_squared() } else { 1.0 };
        DMat3::from_quat(quaternion.normalize()) * scale
    }

    /// The angular velocity in the world's axes, in radians for a unit of s.
    pub fn velocity(&self, s: f64) -> DVec3 {
        /// A difference of the fourth order is then off by about 1e-12, and rounding adds as much.
        const STEP: f64 = 1.0 / 4096.0;

        let back = self.at(s).normalize().conjugate();
        let turn = |steps: f64| log(self.at(s + steps * STEP).normalize() * back);
        ((turn(1.0) - turn(-1.0)) * 8.0 - (turn(2.0) - turn(-2.0))) / (12.0 * STEP)
    }
}
