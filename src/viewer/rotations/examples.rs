//! Sets of keys that each show one thing.

use egui::Key;
use glam::DVec3;

use super::keys::{self, Keys};
use crate::rotation::EulerSequence;

pub(super) struct Example {
    pub name: &'static str,
    pub shortcut: Key,
    pub lesson: &'static str,
    sequence: &'static str,
    /// Times, and angles of the sequence in degrees.
    keys: &'static [(f64, [f64; 3])],
    pub methods: &'static [&'static str],
}

impl Example {
    pub fn sequence(&self) -> EulerSequence {
        self.sequence.parse().unwrap_or(EulerSequence::ROLL_PITCH_YAW)
    }

    pub fn keys(&self) -> Keys {
        let key = |&(time, angles): &(f64, [f64; 3])| {
            keys::Key::new(time, self.sequence().to_rotation(DVec3::from(angles.map(f64::to_radians))))
        };
        Keys { all: self.keys.iter().map(key).collect(), selected: 1 }
    }
}

pub(super) const EXAMPLES: [Example; 6] = [
    Example {
        name: "even speed",
        shortcut: Key::Num1,
        lesson: "Slerp turns at even speed. Nlerp takes the same track, but hurries in the middle. Linear ZXZ angles \
                 are even here too, on a longer way; roll, pitch and yaw are not.",
        sequence: "ZXZ",
        keys: &[(0.0, [0.0; 3]), (1.0, [0.0, 135.0, -90.0])],
        methods: &["slerp", "nlerp", "euler:ZXZ", "rpy"],
    },
    Example {
        name: "gimbal lock",
        shortcut: Key::Num2,
        lesson: "At key 2 two rings lie flat, and the first and third angles turn about one axis: drag either. Near \
                 there, a small turn needs a large change of angles.",
        sequence: "ZYX",
        keys: &[(0.0, [70.0, -20.0, 0.0]), (1.0, [50.0, -90.0, 20.0]), (2.0, [-40.0, -55.0, 120.0])],
        methods: &["slerp", "euler:ZYX"],
    },
    Example {
        name: "across ±180°",
        shortcut: Key::Num3,
        lesson: "Yaw goes from 150° to −150°. Linear angles swing 300° through zero; unwrapped, they go 60° through \
                 180°, as slerp does.",
        sequence: "ZYX",
        keys: &[(0.0, [150.0, -35.0, 0.0]), (1.0, [-150.0, -10.0, 0.0])],
        methods: &["slerp", "rpy", "rpy-unwrapped"],
    },
    Example {
        name: "shrinking",
        shortcut: Key::Num4,
        lesson: "A mix of two rotation matrices is no rotation: the body collapses towards the axis of the turn. A \
                 quaternion that is not made unit length shrinks it evenly.",
        sequence: "ZYX",
        keys: &[(0.0, [-30.0, 0.0, 0.0]), (1.0, [100.0, -30.0, 40.0])],
        methods: &["slerp", "lerp", "matrix"],
    },
    Example {
        name: "uneven keys",
        shortcut: Key::Num5,
        lesson: "Slerp has a corner and a jump in speed at each key. The others have neither, and spline's \
                 acceleration is continuous too.",
        sequence: "ZYX",
        keys: &[
            (0.0, [-20.0, 10.0, 0.0]),
            (1.0, [10.0, -50.0, 30.0]),
            (1.6, [45.0, -10.0, 60.0]),
            (3.2, [95.0, -40.0, 0.0]),
            (4.0, [80.0, 25.0, -40.0]),
        ],
        methods: &["slerp", "squad", "bezier", "catmull-rom", "spline"],
    },
    Example {
        name: "the long way",
        shortcut: Key::Num6,
        lesson: "A quaternion and its negative are one rotation, so two arcs lead to it: one of 90°, and one of 270° \
                 the other way round.",
        sequence: "ZYX",
        keys: &[(0.0, [0.0, -25.0, 0.0]), (1.0, [90.0, -25.0, 0.0])],
        methods: &["slerp", "slerp-long"],
    },
];
