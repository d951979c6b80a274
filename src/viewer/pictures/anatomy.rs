//! How a pixel's colour comes from its face's corners: drawn on the picture, and as bars.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};
use glam::DVec2;

use super::zoom::Placement;
use crate::cli::inspection::working::Findings;
use crate::viewer::theme;

/// Each corner's colour, for its number, its area and its bars.
const COLORS: [Color32; 4] = [
    Color32::from_rgb(255, 159, 67),
    Color32::from_rgb(84, 200, 255),
    Color32::from_rgb(255, 120, 200),
    Color32::from_rgb(240, 228, 66),
];

struct Corner {
    /// Its place in the face.
    number: usize,
    /// In pixels; `None` behind the eye.
    position: Option<DVec2>,
    w: f64,
    screen_weight: f64,
    surface_weight: f64,
}

pub(super) struct Anatomy {
    pub mesh: usize,
    pub face: usize,
    /// Those of the triangle or the quad that is drawn. Half of a split quad has three.
    corners: Vec<Corner>,
    point: DVec2,
    /// Where the point lies in a whole quad.
    quad_uv: Option<DVec2>,
    /// The pixel with affine interpolation, and with correct.
    colors: [[u8; 4]; 2],
}

impl Anatomy {
    /// Of the nearest face that shows, if there is one.
    pub fn new(correct: &Findings, affine: &Findings) -> Option<Self> {
        let (fragment, working) = correct.fragments.iter().find(|(fragment, _)| fragment.visible)?;
        let corner = |number: usize| Corner {
            number,
            position: working.corners[number].position.map(DVec2::from),
            w: working.surface_w[number],
            screen_weight: fragment.screen_weights[number],
            surface_weight: fragment.weights[number],
        };
        let mut corners: Vec<_> = (0..working.corners.len()).map(corner).collect();
        if fragment.quad_uv.is_none() && corners.len() == 4 {
            let unused = |corner: &Corner| corner.screen_weight == 0.0 && corner.surface_weight == 0.0;
            corners.remove(corners.iter().position(unused)?);
        }
        Some(Self {
            mesh: fragment.mesh,
            face: fragment.face,
            corners,
            point: working.point.into(),
            quad_uv: fragment.quad_uv,
            colors: [affine.color, correct.color],
        })
    }

    /// For each corner, the part of the face that lies across the point from it.
    fn areas(&self, places: &[DVec2]) -> Vec<Vec<DVec2>> {
        let Some(uv) = self.quad_uv else {
            if places.len() < 3 {
                return Vec::new();
            }
            return (0..3).map(|i| vec![self.point, places[(i + 1) % 3], places[(i + 2) % 3]]).collect();
        };
        // Where the lines of constant u and v through the point meet each side.
        let on_side = |side: usize| {
            let (along, next) = ([uv.x, uv.y, 1.0 - uv.x, 1.0 - uv.y][side], (side + 1) % 4);
            let [from, to] = [self.corners[side].w * (1.0 - along), self.corners[next].w * along];
            places[side].lerp(places[next], to / (from + to))
        };
        (0..4).map(|i| vec![self.point, on_side((i + 1) % 4), places[(i + 2) % 4], on_side((i + 2) % 4)]).collect()
    }

    /// Outlines the face, tints the area that is each corner's weight, and numbers the corners.
    pub fn paint(&self, painter: &Painter, placement: Placement) {
        let place = |point: DVec2| placement.to_window(pos2(point.x as f32, point.y as f32));
        let line = |from: Pos2, to: Pos2, width: f32| {
            painter.line_segment([from, to], Stroke::new(width + 2.0, Color32::from_black_alpha(160)));
            painter.line_segment([from, to], Stroke::new(width, Color32::WHITE));
        };
        let places: Option<Vec<_>> = self.corners.iter().map(|corner| corner.position).collect();
        // Close up, the colours of the pixels matter more, and a tint would falsify them.
        if let Some(places) = places.filter(|_| placement.pixel_side() < super::canvas::GRID_FROM) {
            let areas = self.areas(&places);
            for (area, corner) in areas.iter().zip(&self.corners) {
                let mut mesh = egui::Mesh::default();
                let tint = COLORS[corner.number].gamma_multiply(0.62);
                area.iter().for_each(|&point| mesh.colored_vertex(place(point), tint));
                (2..area.len() as u32).for_each(|i| mesh.add_triangle(0, i - 1, i));
                painter.add(Shape::mesh(mesh));
            }
            areas.iter().for_each(|area| line(place(area[0]), place(area[1]), 1.0));
        }
        for (corner, next) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            corner.position.zip(next.position).into_iter().for_each(|(from, to)| line(place(from), place(to), 2.0));
        }
        let room = painter.clip_rect().shrink(12.0);
        for (corner, position) in self.corners.iter().filter_map(|corner| Some((corner, corner.position?))) {
            // The number of a corner that lies outside stays at the border, on the way to it.
            let from = place(self.point).max(room.min).min(room.max);
            let way = place(position) - from;
            let reach =
                |axis: usize| (if way[axis] > 0.0 { room.max } else { room.min }[axis] - from[axis]) / way[axis];
            paint_number(painter, from + way * reach(0).abs().min(reach(1).abs()).min(1.0), corner.number);
        }
    }

    pub fn show(&self, ui: &mut Ui) {
        let colors = ["affine", "correct"].into_iter().zip(self.colors);
        ui.columns(2, |columns| {
            columns.iter_mut().zip(colors).for_each(|(ui, (name, color))| show_color(ui, name, color))
        });
        ui.add_space(4.0);

        let divided: Vec<_> = self.corners.iter().map(|corner| corner.screen_weight / corner.w).collect();
        let greatest = divided.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let area = match self.corners.len() {
            3 => "the area in its colour",
            4 => "the part in its colour",
            _ => "the pixel's nearness to it",
        };
        let hints = [
            ("Screen weight", format!("A corner's weight on the screen grows with {area}. Affine stops here.")),
            ("÷ w", "Divided by the corner's w, its distance. A far corner counts for less.".into()),
            ("Surface weight", "Scaled to add up to 1 again. Correct interpolation uses these.".into()),
        ];
        let width = (ui.available_width() - 24.0) / 3.0;
        let cell = |row: Rect, column: usize| {
            Rect::from_min_size(row.min + vec2(24.0 + width * column as f32, 0.0), vec2(width - 6.0, row.height()))
        };
        let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 16.0), Sense::HOVER);
        for (column, (title, hint)) in hints.iter().enumerate() {
            let rect = cell(row, column);
            ui.painter().text(
                rect.left_center(),
                Align2::LEFT_CENTER,
                title,
                FontId::proportional(12.5),
                theme::muted(),
            );
            ui.interact(rect, ui.scope_id().with(title), Sense::HOVER).on_hover_text(hint);
        }
        for (corner, divided) in self.corners.iter().zip(divided) {
            let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::HOVER);
            response.on_hover_text(format!("Corner {} has w = {:.4}", corner.number, corner.w));
            paint_number(ui.painter(), row.left_center() + vec2(10.0, 0.0), corner.number);
            let bars = [(corner.screen_weight, 1.0), (divided, greatest), (corner.surface_weight, 1.0)];
            for (column, (value, full)) in bars.into_iter().enumerate() {
                paint_bar(ui.painter(), cell(row, column), value, full, COLORS[corner.number]);
            }
        }
        if self.corners.iter().any(|corner| corner.position.is_none()) {
            ui.label(theme::note("A corner lies behind the eye or far outside the picture, so no areas are drawn."));
        }
    }
}

fn paint_number(painter: &Painter, center: Pos2, number: usize) {
    painter.circle(center, 9.0, COLORS[number], Stroke::new(1.0, Color32::BLACK));
    painter.text(center, Align2::CENTER_CENTER, number, FontId::monospace(12.0), Color32::BLACK);
}

fn paint_bar(painter: &Painter, rect: Rect, value: f64, full: f64, color: Color32) {
    let (label, rail) = rect.split_top_bottom_at_y(rect.bottom() - 6.0);
    let length = (value.abs() / full).min(1.0) as f32;
    painter.rect_filled(rail, 1.0, theme::control());
    let color = if value < 0.0 { theme::error() } else { color };
    painter.rect_filled(rail.with_max_x(rail.left() + rail.width() * length), 1.0, color);
    let text = if value.is_finite() { format!("{value:.3}") } else { "–".into() };
    painter.text(label.left_center(), Align2::LEFT_CENTER, text, FontId::monospace(11.5), theme::text());
}

fn show_color(ui: &mut Ui, name: &str, [r, g, b, a]: [u8; 4]) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 30.0), Sense::HOVER);
    let fill = Color32::from_rgba_unmultiplied(r, g, b, a);
    ui.painter().rect(rect, 4.0, fill, Stroke::new(1.0, theme::control()), egui::StrokeKind::Inside);
    let ink = if fill.intensity() > 0.5 { Color32::BLACK } else { Color32::WHITE };
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, name, FontId::proportional(13.5), ink);
    response.on_hover_text(format!("The pixel with {name} interpolation: {r}, {g}, {b}, {a}"));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::inspection::working::Survey;
    use crate::render::Profile;
    use crate::scene::{QuadMode, Scene};

    #[test]
    fn the_areas_that_are_drawn_are_the_screen_weights() {
        let scene = Scene { quads: QuadMode::Split, ..crate::formats::open_scene("trapezoid").unwrap().scene };
        let found = Survey::new(&scene.frame().unwrap(), &Profile::default()).at([380, 300], &[]).unwrap();
        let anatomy = Anatomy::new(&found, &found).unwrap();
        let places: Vec<_> = anatomy.corners.iter().map(|corner| corner.position.unwrap()).collect();
        let area = |points: &[DVec2]| (points[1] - points[0]).perp_dot(points[2] - points[0]);
        assert_eq!(places.len(), 3);
        for (part, corner) in anatomy.areas(&places).iter().zip(&anatomy.corners) {
            assert!((area(part) / area(&places) - corner.screen_weight).abs() < 1e-4);
        }
    }
}
