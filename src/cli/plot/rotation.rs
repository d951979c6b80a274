//! Paths between orientations: their traces on the unit sphere, beside their speeds.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DMat3, DQuat, DVec2, DVec3, dvec2, dvec3};

use super::figure::{Anchor, Figure, Format, INK, PAPER};
use super::lines::{Panel, color, legend};
use crate::Result;

/// More dots than this along a trace would run together.
const MOST_DOTS: usize = 120;

/// One method's samples.
pub(crate) struct Track {
    pub name: String,
    pub rotations: Vec<DQuat>,
    /// What it does to a body.
    pub matrices: Vec<DMat3>,
    pub velocities: Vec<DVec3>,
    /// The sampled speed V.
    pub steps: Vec<f64>,
}

pub(crate) struct RotationPlot<'a> {
    pub keys: &'a [DQuat],
    pub times: &'a [f64],
    pub tracks: &'a [Track],
    /// The unit vector in the body whose tip is traced.
    pub traced: DVec3,
    /// Velocities are in degrees.
    pub degrees: bool,
}

impl RotationPlot<'_> {
    pub(crate) fn save(&self, path: &Path, format: Format, size: [u32; 2]) -> Result<()> {
        let mut figure = Figure::blank(size)?;
        legend(&mut figure, self.tracks.iter().map(|track| track.name.as_str()));
        let room = DVec2::from(size.map(f64::from)) - dvec2(0.0, 50.0);
        let width = (room.x * 0.45).min(room.y);
        self.draw_sphere(&mut figure, dvec2(width / 2.0, 40.0 + room.y / 2.0), width * 0.4);

        let speeds = self.tracks.iter().map(|track| track.velocities.iter().map(|it| it.length()).collect());
        let charts: [(_, Vec<Vec<f64>>); 2] = [
            (if self.degrees { "angular speed, degrees" } else { "angular speed, radians" }, speeds.collect()),
            ("sampled speed V", self.tracks.iter().map(|track| track.steps.clone()).collect()),
        ];
        for (row, (name, values)) in [0.0, 1.0].into_iter().zip(charts) {
            let over_time = |values: Vec<f64>| self.times.iter().zip(values).map(|(&time, y)| dvec2(time, y)).collect();
            let series: Vec<_> = values.into_iter().map(over_time).collect();
            let panel =
                Panel { corner: dvec2(width, 50.0 + row * room.y / 2.0), size: dvec2(room.x - width, room.y / 2.0) };
            panel.chart(&mut figure, &series, &[dvec2(self.times[0], 0.0)], ["time", name]);
        }
        figure.save(path, format)
    }

    /// The sphere is seen from the side that the traces lie on, with z up as far as may be.
    fn draw_sphere(&self, figure: &mut Figure, centre: DVec2, radius: f64) {
        let tips = |track: &Track| track.matrices.iter().map(|matrix| *matrix * self.traced).collect::<Vec<_>>();
        let towards = self.tracks.iter().flat_map(tips).sum::<DVec3>().normalize_or(DVec3::X);
        let towards = (towards + dvec3(0.12, 0.08, 0.1)).normalize();
        let right = DVec3::Z.cross(towards).normalize_or(DVec3::Y);
        let place = |point: DVec3| centre + dvec2(point.dot(right), -point.dot(towards.cross(right))) * radius;
        let shade = |color: [u8; 3], point: DVec3| match point.dot(towards) < -1e-9 {
            true => [0, 1, 2].map(|i| ((u16::from(color[i]) + 2 * u16::from(PAPER[i])) / 3) as u8),
            false => color,
        };
        let line = |figure: &mut Figure, points: Vec<DVec3>, width: f64, color: [u8; 3]| {
            let mut start = 0;
            for run in points.chunk_by(|&a, &b| shade(color, a) == shade(color, b)) {
                let joined = points[start..].iter().take(run.len() + 1).copied().map(place);
                figure.line(joined, width, shade(color, run[0]));
                start += run.len();
            }
        };
        let circle = |axis: DVec3, height: f64| {
            let start = axis * height + axis.any_orthonormal_vector() * (1.0 - height * height).sqrt();
            (0..=120).map(|step| DQuat::from_axis_angle(axis, f64::from(step) / 120.0 * TAU) * start).collect()
        };

        for step in 0..6 {
            let angle = f64::from(step) / 12.0 * TAU;
            line(figure, circle(DVec2::from_angle(angle).extend(0.0), 0.0), 1.0, [205; 3]);
            line(figure, circle(DVec3::Z, libm::cos(angle)), 1.0, [205; 3]);
        }
        line(figure, circle(towards, 0.0), 1.0, [120; 3]);
        for (axis, name) in DVec3::AXES.into_iter().zip(["x", "y", "z"]) {
            line(figure, vec![axis * 0.001, axis * 1.08], 1.0, [110; 3]);
            figure.text(name, place(axis * 1.15), Anchor::Middle, f64::INFINITY);
        }
        for (index, track) in self.tracks.iter().enumerate() {
            line(figure, tips(track), 1.5, color(index));
            // Methods may share a track, so each has smaller dots than the last.
            let radius = (4.0 - index as f64 * 0.8).max(2.0);
            let dots = tips(track).into_iter().filter(|_| self.times.len() <= MOST_DOTS);
            dots.for_each(|tip| figure.dot(place(tip), radius, shade(color(index), tip)));
        }
        for (number, &key) in (1..).zip(self.keys) {
            let tip = key * self.traced;
            figure.dot(place(tip), 5.5, shade(INK, tip));
            figure.text(&format!("key {number}"), place(tip) + dvec2(10.0, -12.0), Anchor::Start, f64::INFINITY);
        }
    }
}
