//! A trajectory's poses at other times.

use glam::DQuat;

use super::{Time, Trajectory};
use crate::curve::{Cursor, Spline};
use crate::rotation::{Method, Path};
use crate::{Error, Result};

pub(crate) struct Poses {
    times: Vec<Time>,
    rotations: Vec<DQuat>,
    /// The carried columns of each pose in turn, `width` numbers at a time.
    carried: Vec<f64>,
    width: usize,
}

impl Poses {
    /// Each time, with its rotation and its carried numbers, of which the position's come first.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Time, DQuat, &[f64])> {
        let pose = |row: usize| (self.times[row], self.rotations[row], &self.carried[row * self.width..][..self.width]);
        (0..self.times.len()).map(pose)
    }
}

impl Trajectory {
    /// Positions follow a cubic under the smooth methods, and straight lines under the others. The ends are held.
    pub(crate) fn resample(&self, method: Method, times: Vec<Time>) -> Result<Poses> {
        let [origin, _] = self.span();
        let (knots, keys): (Vec<_>, Vec<_>) =
            self.keys.iter().map(|key| (key.time.since(origin), key.rotation)).unzip();
        let seconds: Vec<_> = times.iter().map(|time| time.since(origin)).collect();
        let rotations = Path::new(method, &knots, &keys)?.sample(&seconds);

        let is_smooth = matches!(method, Method::Squad | Method::Bezier | Method::CatmullRom | Method::Spline);
        let width = self.layout.carried.len();
        let too_large = || Error::Invalid("the positions are too large to interpolate".into());
        let mut carried = vec![0.0; times.len() * width];
        for column in 0..width {
            let values: Vec<_> = self.keys.iter().map(|key| key.carried[column]).collect();
            let spline = if is_smooth { Spline::catmull_rom(&knots, &values) } else { Spline::linear(&knots, &values) };
            let (spline, mut cursor) = (spline.map_err(|_| too_large())?, Cursor::default());
            for (pose, &time) in carried.chunks_mut(width).zip(&seconds) {
                pose[column] = spline.play(&mut cursor, time);
            }
        }
        if !carried.iter().all(|number| number.is_finite()) {
            return Err(too_large());
        }
        Ok(Poses { times, rotations, carried, width })
    }
}
