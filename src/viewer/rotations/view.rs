//! Draws in three dimensions with egui's painter, in parallel projection and with z up.

use std::f64::consts::{FRAC_PI_2, TAU};

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Stroke, Vec2, vec2};
use glam::{DMat3, DVec3, dvec3};

use crate::viewer::theme;

/// That of x, y or z.
pub(super) fn axis_color(axis: usize) -> Color32 {
    theme::legible([[240, 84, 84], [96, 205, 96], [84, 124, 255]][axis])
}

pub(super) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// How far a drag of one point turns things, in radians.
pub(super) const TURN_PER_POINT: f64 = 0.008;

/// The cubes of the body: arms of three, two and one along x, y and z, so that no turn or mirror leaves it the same.
const CUBES: [[i8; 3]; 7] = [[0, 0, 0], [1, 0, 0], [2, 0, 0], [0, 1, 0], [3, 0, 0], [0, 2, 0], [0, 0, 1]];
/// The last three cubes end the arms, and have their axes' colours.
const FIRST_TIP: usize = 4;

/// Where the eye is, in radians.
#[derive(Clone, Copy)]
pub(super) struct Orbit {
    azimuth: f64,
    elevation: f64,
}

impl Orbit {
    pub const HOME: Self = Self { azimuth: 0.6, elevation: 0.3 };

    /// Looks at the point of the sphere in a direction.
    pub fn facing(way: DVec3) -> Self {
        Self { azimuth: libm::atan2(way.y, way.x), elevation: libm::atan2(way.z, way.truncate().length()) }
    }

    pub fn drag(&mut self, by: Vec2) {
        self.azimuth -= f64::from(by.x) * TURN_PER_POINT;
        self.elevation = (self.elevation + f64::from(by.y) * TURN_PER_POINT).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// From the world's axes to right, up and towards the eye.
    fn matrix(self) -> DMat3 {
        let ((sin, cos), (rise, run)) = (libm::sincos(self.azimuth), libm::sincos(self.elevation));
        let (right, eye) = (dvec3(-sin, cos, 0.0), dvec3(cos * run, sin * run, rise));
        DMat3::from_cols(right, eye.cross(right), eye).transpose()
    }
}

pub(super) struct View {
    pub painter: Painter,
    pub center: Pos2,
    /// The length of a unit, in points.
    pub radius: f32,
    to_eye: DMat3,
}

impl View {
    pub fn new(painter: Painter, center: Pos2, radius: f32, orbit: Orbit) -> Self {
        Self { painter, center, radius: radius.max(1.0), to_eye: orbit.matrix() }
    }

    pub fn place(&self, point: DVec3) -> Pos2 {
        let seen = (self.to_eye * point).as_vec3();
        self.center + vec2(seen.x, -seen.y) * self.radius
    }

    /// How much nearer to the eye than the origin a point is.
    pub fn nearness(&self, point: DVec3) -> f64 {
        (self.to_eye * point).z
    }

    /// The point of the unit sphere at a place, on the same side as `beside`. Beyond the rim it is on the rim.
    pub fn on_sphere(&self, place: Pos2, beside: DVec3) -> DVec3 {
        let offset = (place - self.center) / self.radius;
        // Just short of the rim, a point still has a side.
        let flat = dvec3(offset.x.into(), (-offset.y).into(), 0.0).clamp_length_max(0.9999);
        self.to_eye.transpose() * flat.with_z((1.0 - flat.length_squared()).sqrt().copysign(self.nearness(beside)))
    }

    pub fn line(&self, ends: [DVec3; 2], stroke: Stroke) {
        self.painter.line_segment(ends.map(|end| self.place(end)), stroke);
    }

    /// The parts of a curve that lie in front of the origin, or those behind.
    pub fn half_curve(&self, points: &[DVec3], front: bool, stroke: Stroke) {
        let mut run: Vec<Pos2> = Vec::new();
        for pair in points.windows(2) {
            if (self.nearness(pair[0] + pair[1]) >= 0.0) == front {
                run.extend([self.place(pair[0]), self.place(pair[1])]);
            } else if !run.is_empty() {
                self.polyline(std::mem::take(&mut run), stroke);
            }
        }
        self.polyline(run, stroke);
    }

    fn polyline(&self, mut places: Vec<Pos2>, stroke: Stroke) {
        places.dedup_by(|next, last| next.distance(*last) < 0.5);
        if places.len() > 1 {
            self.painter.line(places, stroke);
        }
    }

    pub fn label(&self, point: DVec3, text: &str, color: Color32) {
        self.painter.text(self.place(point), Align2::CENTER_CENTER, text, FontId::proportional(13.0), color);
    }

    /// The body under a matrix, with its corner cube at `origin` and its longest arm `reach` long.
    pub fn body(&self, origin: DVec3, matrix: DMat3, reach: f64, color: Color32) {
        let matrix = matrix * (reach / 3.5);
        let colors = (0..CUBES.len()).map(|cube| cube.checked_sub(FIRST_TIP).map_or(color, axis_color));
        let centers = CUBES.map(|cube| origin + matrix * DVec3::from(cube.map(f64::from)));
        let mut cubes: Vec<_> = centers.into_iter().zip(colors).collect();
        cubes.sort_by(|a, b| self.nearness(a.0).total_cmp(&self.nearness(b.0)));
        for (center, color) in cubes {
            for axis in 0..3 {
                let [out, u, v] = [0, 1, 2].map(|next| matrix.col((axis + next) % 3) / 2.0);
                let normal = (self.to_eye * u.cross(v)).normalize_or_zero();
                // Of two opposite faces, one is seen.
                let side = normal.z.signum();
                let light = 0.68 + 0.32 * (normal * side).dot(dvec3(-0.36, 0.8, 0.48));
                let corners = [u + v, v - u, -u - v, u - v].map(|corner| self.place(center + out * side + corner));
                self.face(corners, Color32::BLACK.lerp_to_gamma(color, light as f32));
            }
        }
    }

    /// A mesh, because a smoothed polygon grows spikes when it is seen edge on.
    fn face(&self, corners: [Pos2; 4], color: Color32) {
        let mut mesh = Mesh::default();
        corners.iter().for_each(|&corner| mesh.colored_vertex(corner, color));
        mesh.indices.extend([0, 1, 2, 0, 2, 3]);
        self.painter.add(mesh);
        let edge = Stroke::new(1.0, color.lerp_to_gamma(theme::backdrop(), 0.5));
        for corner in 0..4 {
            self.painter.line_segment([corners[corner], corners[(corner + 1) % 4]], edge);
        }
    }
}

/// The circle with two radii at right angles.
pub(super) fn circle(center: DVec3, u: DVec3, v: DVec3) -> Vec<DVec3> {
    const STEPS: u8 = 96;
    let turns = (0..=STEPS).map(|step| libm::sincos(TAU * f64::from(step) / f64::from(STEPS)));
    turns.map(|(sin, cos)| center + u * cos + v * sin).collect()
}
