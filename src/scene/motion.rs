//! What moves a mesh or the camera. A keyed property keeps what it was made from, so that it can be saved.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3};

use super::{Rig, View};
use crate::curve::recipe::{AnyCurve, Kind, Recipe, extended};
use crate::curve::{Channel, Ends, Key, Tangent, Vector};
use crate::rotation::{self, AngleUnit, Form, Method, Path};
use crate::{Error, Result};

/// A mesh's keyed transform: scaled first, then turned, then moved.
#[derive(Debug, Default)]
pub(crate) struct Motion {
    pub translation: Option<Keys<DVec3>>,
    pub rotation: Option<Turns>,
    pub scale: Option<Keys<DVec3>>,
}

impl Motion {
    pub(super) fn at(&self, time: f64) -> DMat4 {
        let parts = [
            self.translation.as_ref().map(|keys| DMat4::from_translation(keys.at(time))),
            self.rotation.as_ref().map(|turns| DMat4::from_mat3(turns.matrix_at(time))),
            self.scale.as_ref().map(|keys| DMat4::from_scale(keys.at(time))),
        ];
        parts.into_iter().flatten().fold(DMat4::IDENTITY, |whole, part| whole * part)
    }

    /// Those of all its keys, in no order.
    pub(super) fn times(&self) -> Vec<f64> {
        let vectors = self.translation.iter().chain(&self.scale).map(|keys| &keys.times);
        vectors.chain(self.rotation.iter().map(|turns| &turns.times)).flatten().copied().collect()
    }

    pub(super) fn duration(&self) -> f64 {
        let vectors = self.translation.iter().chain(&self.scale).map(Keys::duration);
        vectors.chain(self.rotation.iter().map(Turns::duration)).fold(0.0, f64::max)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum CameraMotion {
    Keyed(Arc<CameraKeys>),
    /// A model's camera, by its number, which looks down its node's −z with +y up.
    Carried {
        rig: Arc<Rig>,
        node: usize,
        number: usize,
    },
}

#[derive(Debug, Default)]
pub(crate) struct CameraKeys {
    pub eye: Option<Keys<DVec3>>,
    pub target: Option<Keys<DVec3>>,
    pub up: Option<Keys<DVec3>>,
    pub fov: Option<Keys<f64>>,
    /// Swings the camera about its target.
    pub orbit: Option<Turns>,
    /// Turns the camera where it stands.
    pub rotation: Option<Turns>,
}

impl CameraMotion {
    pub(super) fn apply(&self, view: &mut View, clip: Option<&str>, time: f64) {
        match self {
            Self::Keyed(keys) => keys.apply(view, time),
            Self::Carried { rig, node, .. } => {
                let (matrix, distance) = (rig.pose(clip, time).matrices[*node], view.eye.distance(view.target));
                view.eye = matrix.w_axis.truncate();
                view.target = view.eye - matrix.z_axis.truncate().normalize_or(DVec3::Z) * distance;
                view.up = matrix.y_axis.truncate().normalize_or(DVec3::Y);
            }
        }
    }
}

impl CameraKeys {
    fn apply(&self, view: &mut View, time: f64) {
        for (keys, vector) in [(&self.eye, &mut view.eye), (&self.target, &mut view.target), (&self.up, &mut view.up)] {
            *vector = keys.as_ref().map_or(*vector, |keys| keys.at(time));
        }
        view.fov_degrees = self.fov.as_ref().map_or(view.fov_degrees, |keys| keys.at(time));
        if let Some(turn) = self.orbit.as_ref().map(|turns| turns.at(time)) {
            (view.eye, view.up) = (view.target + turn * (view.eye - view.target), turn * view.up);
        }
        if let Some(turn) = self.rotation.as_ref().map(|turns| turns.at(time)) {
            (view.target, view.up) = (view.eye + turn * (view.target - view.eye), turn * view.up);
        }
    }

    pub(super) fn duration(&self) -> f64 {
        let vectors = [&self.eye, &self.target, &self.up].into_iter().flatten().map(Keys::duration);
        let turns = self.orbit.iter().chain(&self.rotation).map(Turns::duration);
        vectors.chain(turns).chain(self.fov.iter().map(Keys::duration)).fold(0.0, f64::max)
    }
}

/// What lies between the keys of a number or a vector.
#[derive(Debug)]
pub(crate) enum Between<V> {
    Curve(Recipe<V>),
    /// The rules before and after each key.
    Tangents(Vec<[Tangent<V>; 2]>),
}

/// A keyed number or vector.
pub(crate) struct Keys<V> {
    pub times: Vec<f64>,
    pub values: Vec<V>,
    pub between: Between<V>,
    pub ends: Ends,
    curve: AnyCurve<V>,
}

impl<V: Vector> Keys<V> {
    pub fn new(times: Vec<f64>, values: Vec<V>, between: Between<V>, ends: Ends) -> Result<Self> {
        let curve: AnyCurve<V> = match &between {
            Between::Curve(recipe) => extended(recipe.build(&times, &values)?, ends),
            Between::Tangents(rules) if times.len() != values.len() || rules.len() != values.len() => {
                return Err(Error::Invalid("give a time and tangents for each value".into()));
            }
            Between::Tangents(rules) => {
                let key = |i: usize| Key::new(times[i], values[i]).with_tangents(rules[i][0], rules[i][1]);
                Box::new(Channel::new((0..values.len()).map(key).collect::<Vec<_>>())?.with_ends(ends))
            }
        };
        Ok(Self { times, values, between, ends, curve })
    }

    pub fn constant(value: V) -> Result<Self> {
        Self::new(
            vec![0.0],
            vec![value],
            Between::Curve(Recipe { kind: Kind::Linear, ..Recipe::default() }),
            Ends::default(),
        )
    }

    pub(super) fn at(&self, time: f64) -> V {
        self.curve.at(time)
    }

    pub(super) fn duration(&self) -> f64 {
        duration(self.ends, self.curve.domain())
    }
}

impl<V: Vector> std::fmt::Debug for Keys<V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Keys({:?}, {:?}, {:?}, {:?})", self.times, self.values, self.between, self.ends)
    }
}

/// A keyed rotation.
#[derive(Debug)]
pub(crate) struct Turns {
    pub times: Vec<f64>,
    /// Each key's numbers in `form`, with angles in degrees.
    pub values: Vec<Vec<f64>>,
    pub form: Form,
    pub method: Method,
    pub ends: Ends,
    path: Path,
}

impl Turns {
    pub fn new(times: Vec<f64>, values: Vec<Vec<f64>>, form: Form, method: Method, ends: Ends) -> Result<Self> {
        let key = |(numbers, key): (&Vec<f64>, usize)| {
            form.to_rotation(numbers, AngleUnit::Degrees).map_err(|error| Error::Invalid(format!("key {key}: {error}")))
        };
        let keys = values.iter().zip(1..).map(key).collect::<Result<Vec<_>>>()?;
        Ok(Self { path: Path::new(method, &times, &keys)?, times, values, form, method, ends })
    }

    /// What the method does to a body, which for `lerp` and `matrix` is not a rotation.
    pub(super) fn matrix_at(&self, time: f64) -> glam::DMat3 {
        let (beyond, time) = self.fold(time);
        glam::DMat3::from_quat(beyond) * self.path.matrix_at(time)
    }

    pub(super) fn at(&self, time: f64) -> DQuat {
        let (beyond, time) = self.fold(time);
        beyond * self.path.at(time)
    }

    /// The turn that the ends add, and the time on the path.
    fn fold(&self, time: f64) -> (DQuat, f64) {
        let folded = self.ends.fold(self.path.domain(), time);
        let (start, end) = self.path.domain().into_inner();
        let beyond = match folded.overrun {
            0.0 => rotation::pow(self.path.at(end) * self.path.at(start).conjugate(), folded.laps),
            overrun => rotation::exp(self.path.angular_velocity(folded.time) * overrun),
        };
        (beyond, folded.time)
    }

    pub(super) fn duration(&self) -> f64 {
        duration(self.ends, self.path.domain())
    }
}

/// A lone key moves nothing, whenever it is.
fn duration(ends: Ends, domain: RangeInclusive<f64>) -> f64 {
    if domain.start() == domain.end() { 0.0 } else { ends.period_end(domain) }
}
