//! Moves the camera as the user asks, and fits its view to a pane.

use glam::{DQuat, DVec2};

use crate::scene::{Camera, Scene, View};

/// How close an orbit may bring the eye to straight above or below the target, in radians. At the
/// pole itself the picture would flip.
const POLE_GAP: f64 = 0.01;

/// How many times nearer or farther than at first a dolly may take the camera.
const DOLLY_RANGE: f64 = 1000.0;

impl Camera {
    /// Swings the eye round the target: to its right by `angles.x` radians and up by `angles.y`.
    ///
    /// A camera that has no eye stays as it is.
    pub(crate) fn orbit(&mut self, angles: DVec2) {
        let axes = self.axes();
        let (Self::Perspective(view) | Self::Orthographic(view)) = self else { return };
        let up = view.up.normalize_or(axes.y_axis);
        let from_pole = libm::acos(up.dot(axes.z_axis).clamp(-1.0, 1.0));
        let rise = from_pole - (from_pole - angles.y).clamp(POLE_GAP, std::f64::consts::PI - POLE_GAP);
        let rotation = DQuat::from_axis_angle(up, angles.x) * DQuat::from_axis_angle(axes.x_axis, -rise);
        view.eye = view.target + rotation * (view.eye - view.target);
    }

    /// Makes what lies at the target look `factor` times smaller.
    ///
    /// A perspective camera moves, and takes its depth range along from `home`, the camera it began
    /// as. An orthographic one widens its view instead, since moving would only cut into the scene.
    pub(crate) fn dolly(&mut self, factor: f64, home: &Self) {
        match (self, home) {
            (Self::Perspective(view), Self::Perspective(home)) => {
                let start = home.eye.distance(home.target);
                let ratio = (view.eye.distance(view.target) * factor / start).clamp(1.0 / DOLLY_RANGE, DOLLY_RANGE);
                view.eye = view.target + (view.eye - view.target).normalize() * start * ratio;
                // The surface comes closer faster than the target does, so the near plane must too.
                view.near = home.near * ratio * ratio.min(1.0);
                view.far = home.far * ratio.max(1.0);
            }
            (Self::Orthographic(view), _) => view.fov_degrees = widened(view, factor),
            _ => {}
        }
    }

    /// Moves eye and target together, so that what lies at the target moves right and down by so many `heights`
    /// of the picture that `shown` makes.
    pub(crate) fn pan(&mut self, heights: DVec2, shown: &Self) {
        let axes = self.axes();
        let (Self::Perspective(view) | Self::Orthographic(view)) = self else { return };
        let (Self::Perspective(shown) | Self::Orthographic(shown)) = shown else { return };
        let height = 2.0 * shown.half_height() * view.eye.distance(view.target);
        let shift = (axes.y_axis * heights.y - axes.x_axis * heights.x) * height;
        (view.eye, view.target) = (view.eye + shift, view.target + shift);
    }

    /// Takes in the sphere round all that `framing` frames, and keeps its own direction and lens.
    pub(crate) fn frame(&mut self, framing: &Self) {
        let back = self.axes().z_axis;
        let (Self::Perspective(view) | Self::Orthographic(view), Self::Perspective(all)) = (self, framing) else {
            return;
        };
        let radius = all.eye.distance(all.target) - 2.0 * all.near;
        let distance = radius * libm::hypot(1.0, 1.0 / view.half_height()).max(1.25);
        *view = view.framing(all.target, back, distance, radius);
    }
}

impl Scene {
    /// The scene at another size, with all that it showed still in view.
    pub(crate) fn fitted(&self, size: [u32; 2]) -> Self {
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let (mut fitted, narrower) = (Self { size, ..self.clone() }, aspect(self.size) / aspect(size));
        let mut camera = self.camera_or_framing();
        match &mut camera {
            Camera::Perspective(view) | Camera::Orthographic(view) if narrower > 1.0 => {
                *view = View { fov_degrees: widened(view, narrower), ..*view };
                fitted.set_camera(camera);
            }
            Camera::Perspective(_) | Camera::Orthographic(_) => {}
            // Clip coordinates would stretch with the picture, so it keeps its shape.
            Camera::Clip | Camera::Matrix(_) if narrower > 1.0 => {
                fitted.size[1] = ((f64::from(size[1]) / narrower) as u32).max(1)
            }
            Camera::Clip | Camera::Matrix(_) => fitted.size[0] = ((f64::from(size[0]) * narrower) as u32).max(1),
            Camera::Pixels => fitted.size = self.size,
        }
        fitted
    }
}

/// The field of view that takes in `factor` times the height.
fn widened(view: &View, factor: f64) -> f64 {
    (2.0 * libm::atan(view.half_height() * factor)).to_degrees().clamp(0.05, 179.0)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use glam::{DVec3, dvec2, dvec3};

    use super::super::corners::tests::{FRONT, square};
    use super::*;

    #[test]
    fn orbit_turns_about_the_target_and_stops_short_of_the_pole() {
        let eye_after = |turn| {
            let mut camera = Camera::Perspective(FRONT);
            camera.orbit(turn);
            camera.axes().z_axis
        };
        assert!(eye_after(dvec2(FRAC_PI_2, 0.0)).abs_diff_eq(DVec3::X, 1e-12));
        assert!(eye_after(dvec2(0.0, 9.0)).abs_diff_eq(dvec3(0.0, POLE_GAP.cos(), POLE_GAP.sin()), 1e-12));
    }

    #[test]
    fn dolly_scales_what_lies_at_the_target_and_never_breaks_the_camera() {
        let view = View { eye: dvec3(0.0, 0.0, 1.5), target: dvec3(0.0, 0.0, 0.5), ..FRONT };
        for home in [Camera::Perspective(view), Camera::Orthographic(view)] {
            let mut camera = home;
            camera.dolly(2.0, &home);
            assert!(square(Some(camera)).quad_corners()[2].position.abs_diff_eq(dvec2(106.25, 43.75), 1e-9));
            for factor in [1e-30, 1e60] {
                camera.dolly(factor, &home);
                camera.check().unwrap();
            }
        }
    }

    #[test]
    fn pan_keeps_the_target_under_the_pointer_and_framing_brings_it_back() {
        let mut camera = Camera::Perspective(View { target: DVec3::Z * 0.5, ..FRONT });
        camera.pan(dvec2(3.0, 0.1), &camera.clone());
        assert!(square(Some(camera)).quad_corners()[0].position.abs_diff_eq(dvec2(400.0, 60.0), 1e-9));
        camera.frame(&square(None).camera_or_framing());
        let places: Vec<_> = square(Some(camera)).quad_corners().iter().map(|corner| corner.position).collect();
        assert!(places[0].abs_diff_eq(dvec2(75.0, 75.0), 1e-6) && places[2].abs_diff_eq(dvec2(125.0, 25.0), 1e-6));
    }

    #[test]
    fn a_narrow_pane_loses_nothing_at_the_sides() {
        for camera in [Camera::Perspective(FRONT), Camera::Orthographic(FRONT), Camera::Clip] {
            let across = |scene: &Scene| scene.quad_corners()[2].position.x / f64::from(scene.size[0]);
            let scene = square(Some(camera));
            assert!((across(&scene.fitted([100, 300])) - across(&scene)).abs() < 1e-9, "{camera:?}");
        }
    }
}
