//! A column of the picture from the side: the eye, the screen, and where even steps on it land on the surface.

use std::sync::Arc;

use egui::{Align2, FontId, Pos2, Rect, Stroke, Ui, pos2, vec2};
use glam::{DVec2, DVec4, dvec2};

use crate::scene::{Camera, Scene};
use crate::viewer::{layout, theme};

pub(super) const HEIGHT: f32 = 190.0;
const STEPS: usize = 8;

/// A pixel's column, and the mesh and the face that it shows.
pub(super) type Pick = (u32, [usize; 2]);

/// Where one face crosses the plane of a column. The eye is at the origin, and looks along x.
struct Section {
    /// The ends of what is in view, the nearer first.
    ends: [DVec2; 2],
    /// How far the camera looks up, as a rotation.
    pitch: DVec2,
}

impl Section {
    /// Of the picked face, or else of the one in the middle column that affine interpolation gets most wrong.
    fn new(scene: &Scene, pick: Option<Pick>) -> Result<Self, &'static str> {
        let camera = scene.camera_or_framing();
        let (half_height, near) = match camera {
            Camera::Perspective(view) => (view.half_height(), view.near),
            Camera::Clip => (1.0, 1e-6),
            Camera::Matrix(own) if own.projection.row(3).truncate() != glam::DVec3::ZERO => {
                (1.0 / own.projection.row(1).truncate().length(), 1e-6)
            }
            Camera::Orthographic(_) | Camera::Pixels | Camera::Matrix(_) => {
                return Err("This camera's rays are parallel, so even steps on the screen land evenly on a face.");
            }
        };
        let x = pick.map_or(0.0, |(column, _)| (f64::from(column) + 0.5) / f64::from(scene.size[0]) * 2.0 - 1.0);
        let frame = scene.frame().map_err(|_| "The scene cannot be drawn.")?;
        let mut cuts = Vec::new();
        for draw in &frame.draws {
            let faces = draw.geometry.faces().enumerate();
            for (_, face) in
                faces.filter(|&(face, _)| pick.is_none_or(|(_, picked)| picked == [draw.mesh, draw.first_face + face]))
            {
                let points = face.four_corners().map(|vertex| draw.geometry.positions()[vertex]);
                if points.iter().all(|point| point.w != 0.0) {
                    cuts.extend(cut(points.map(|point| (draw.clip_from_object * point).as_dvec4()), x, near));
                }
            }
        }
        let error = |[a, b]: &[DVec2; 2]| (a.y / a.x - b.y / b.x).abs() * (b.x - a.x) / (a.x + b.x);
        let ends = cuts.into_iter().max_by(|a, b| error(a).total_cmp(&error(b)));
        let ends = ends.ok_or("No face with finite corners crosses this column. Pin a pixel of one.")?;
        let axes = camera.axes();
        let pitch = dvec2(axes.y_axis.y, -axes.z_axis.y).normalize_or(DVec2::X);
        Ok(Self { ends: ends.map(|end| end * dvec2(1.0, half_height)), pitch })
    }

    /// A point on the screen, at distance 1, and where its ray lands. `step` runs from 0 to 1.
    fn ray(&self, step: f64) -> [DVec2; 2] {
        let [a, b] = self.ends;
        let on_screen = (a / a.x).lerp(b / b.x, step);
        [on_screen, on_screen / ((1.0 - step) / a.x + step / b.x)]
    }
}

/// The w and y of the ends of what is in view of a face, in the column at `x`. The nearer is first.
fn cut(corners: [DVec4; 4], x: f64, near: f64) -> Option<[DVec2; 2]> {
    let mut crossings = (0..4).filter_map(|i| {
        let (from, to) = (corners[i], corners[(i + 1) % 4]);
        let [a, b] = [from, to].map(|corner| corner.x - x * corner.w);
        ((a < 0.0) != (b < 0.0)).then(|| from.lerp(to, a / (a - b))).map(|point| dvec2(point.w, point.y))
    });
    let mut ends = [crossings.next()?, crossings.next()?];
    for (normal, least) in [(DVec2::X, near), (dvec2(1.0, 1.0), 0.0), (dvec2(1.0, -1.0), 0.0)] {
        match ends.map(|end| end.dot(normal) - least) {
            [a, b] if a < 0.0 && b < 0.0 => return None,
            [a, b] if a < 0.0 || b < 0.0 => ends[usize::from(b < 0.0)] = ends[0].lerp(ends[1], a / (a - b)),
            _ => {}
        }
    }
    ends.sort_by(|a, b| a.x.total_cmp(&b.x));
    Some(ends).filter(|[a, b]| a.is_finite() && b.is_finite() && a != b)
}

#[derive(Default)]
pub(super) struct SideView {
    pub open: bool,
    made_of: Option<(Arc<Scene>, Option<Pick>)>,
    section: Option<Result<Section, &'static str>>,
}

impl SideView {
    pub fn show(&mut self, ui: &Ui, scene: &Arc<Scene>, pick: Option<Pick>) {
        if self.made_of.as_ref().is_none_or(|(old, picked)| !Arc::ptr_eq(old, scene) || *picked != pick) {
            (self.made_of, self.section) = (Some((scene.clone(), pick)), Some(Section::new(scene, pick)));
        }
        match &self.section {
            Some(Ok(section)) => paint(ui, ui.max_rect(), section),
            Some(Err(reason)) => layout::explain(ui, ui.max_rect(), reason, theme::muted()),
            None => {}
        }
    }
}

fn paint(ui: &Ui, rect: Rect, section: &Section) {
    let painter = ui.painter_at(rect);
    let ends = section.ends.map(|end| section.pitch.rotate(end));
    let (low, high) = (ends[0].min(ends[1]).min(DVec2::ZERO), ends[0].max(ends[1]).max(DVec2::ZERO));
    let room = Rect::from_min_max(rect.min + vec2(44.0, 44.0), rect.max - vec2(30.0, 30.0));
    // A long, low section is stretched upwards, which keeps straight lines straight and even steps even.
    let most = dvec2(room.width().into(), room.height().into()) / (high - low);
    let scale = dvec2(most.x.min(most.y * 3.0), most.y.min(most.x * 4.0));
    let place = |point: DVec2| {
        let offset = (section.pitch.rotate(point) - low) * scale;
        pos2(room.left() + offset.x as f32, room.bottom() - offset.y as f32)
    };
    let label =
        |at: Pos2, anchor: Align2, text: &str, color| painter.text(at, anchor, text, FontId::proportional(12.5), color);

    let (eye, surface, distance) = (place(DVec2::ZERO), section.ends.map(place), section.ends[0].x * 0.85);
    let screen = [0.0, 1.0].map(|step| place(section.ray(step)[0] * distance));
    painter.line_segment(surface, Stroke::new(3.0, theme::muted()));
    painter.line_segment(screen, Stroke::new(2.0, theme::text()));
    for step in (0..=STEPS).map(|step| step as f64 / STEPS as f64) {
        let [on_screen, landing] = section.ray(step);
        painter.line_segment([eye, place(landing)], Stroke::new(1.0, theme::accent().gamma_multiply(0.5)));
        painter.circle_filled(place(on_screen * distance), 2.5, theme::text());
        painter.circle_stroke(surface[0].lerp(surface[1], step as f32), 6.0, Stroke::new(1.5, theme::warning()));
        painter.circle_filled(place(landing), 3.5, theme::accent());
    }
    painter.circle_filled(eye, 5.0, theme::text());
    label(eye - vec2(9.0, 0.0), Align2::RIGHT_CENTER, "eye", theme::text());
    label(screen[0].min(screen[1]) + vec2(6.0, -4.0), Align2::LEFT_BOTTOM, "screen", theme::text());
    label(surface[0].lerp(surface[1], 0.56) + vec2(10.0, 8.0), Align2::LEFT_TOP, "surface", theme::muted());
    let first = label(
        rect.left_top(),
        Align2::LEFT_TOP,
        "● Even steps on the screen land unevenly on the surface.",
        theme::accent(),
    );
    label(
        first.right_top() + vec2(16.0, 0.0),
        Align2::LEFT_TOP,
        "○ Affine takes them to land evenly.",
        theme::warning(),
    );
    if !(0.8..1.25).contains(&(scale.y / scale.x)) {
        label(
            rect.right_bottom(),
            Align2::RIGHT_BOTTOM,
            &format!("heights × {:.1}", scale.y / scale.x),
            theme::muted(),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_steps_land_on_the_floor_ever_farther_apart() {
        let section = Section::new(&crate::formats::open_scene("floor").unwrap().scene, None).unwrap();
        let landings = [0.0, 0.25, 0.5, 0.75, 1.0].map(|step| section.pitch.rotate(section.ray(step)[1]));
        // The eye is 2 above the floor, and 58 from its far end.
        assert!(landings.iter().all(|landing| (landing.y + 2.0).abs() < 1e-4), "{landings:?}");
        assert!((landings[4].x - 58.0).abs() < 1e-3);
        assert!(landings.windows(3).all(|three| three[2].x - three[1].x > 1.5 * (three[1].x - three[0].x)));
    }
}
