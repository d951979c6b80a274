//! The numbers under a plot: the value at the probe, and each weight with a bar.

use egui::{Align2, FontId, Frame, Label, Margin, Rect, RichText, Stroke, Ui, pos2, vec2};
use glam::DVec2;

use super::areas;
use super::figure::Kind;
use super::method::{Found, Model};
use super::plot::number_text;
use crate::viewer::theme;

const ROW_HEIGHT: f32 = 17.0;
const DIAGRAM_WIDTH: f32 = 170.0;
/// A column of weights has room for a name, a number and a bar.
const COLUMN_WIDTH: f32 = 150.0;

pub(super) fn show(ui: &mut Ui, model: &Model, probe: DVec2, found: Option<&Found>) {
    ui.horizontal_wrapped(|ui| {
        let (verdict, color) = match found {
            Some(found) if model.interpolates(probe, found) => ("interpolated", theme::accent()),
            Some(_) => ("extrapolated", theme::warning()),
            None => ("no weights", theme::error()),
        };
        let chip = Frame::new().fill(color).corner_radius(4).inner_margin(Margin::symmetric(7, 2));
        chip.show(ui, |ui| ui.label(RichText::new(verdict).monospace().color(theme::backdrop())));
        let Some(found) = found else { return };
        let uv = if let Found::Square(uv) = found { Some(uv) } else { None };
        let figures = [
            ("value", Some(model.value(found))),
            ("variance", found.variance()),
            ("u", uv.map(|uv| uv.x)),
            ("v", uv.map(|uv| uv.y)),
        ];
        for (name, figure) in figures.into_iter().filter_map(|(name, figure)| Some((name, figure?))) {
            ui.add(Label::new(RichText::new(format!(" {name} {}", number_text(figure, 4))).monospace()).extend());
        }
    });
    match model.remark(probe) {
        Some(remark) => ui.colored_label(theme::warning(), remark),
        None => ui.label(theme::note(model.method.summary())),
    };
    let Some(found) = found else { return };
    let mut room = ui.available_rect_before_wrap();
    room.min.y += 4.0;
    // The diagram goes beside the corners' weights, or below them in a narrow pane.
    let (rest, diagram) = match room.width() > DIAGRAM_WIDTH + COLUMN_WIDTH {
        true => room.split_left_right_at_x(room.right() - DIAGRAM_WIDTH),
        false => room.split_top_bottom_at_y(room.top() + 4.5 * ROW_HEIGHT),
    };
    if model.figure.kind != Kind::Samples && diagram.height() > 2.0 * ROW_HEIGHT {
        areas::paint_diagram(ui.painter().clone(), diagram.shrink(2.0), model, found);
        room = rest;
    }
    paint_weights(ui, room, model, found);
}

/// Lists the weights in columns. If they do not all fit, the smallest are summed in the last row.
fn paint_weights(ui: &Ui, room: Rect, model: &Model, found: &Found) {
    let rows = ((room.height() / ROW_HEIGHT) as usize).max(1);
    let places = rows * ((room.width() / COLUMN_WIDTH) as usize).max(1);
    let mut weights = found.weights();
    weights.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let rest = weights.split_off(if weights.len() > places { places - 1 } else { weights.len() });
    weights.sort_by_key(|&(index, _)| index);
    let figure = &model.figure;
    let mut entries: Vec<_> =
        weights.iter().map(|&(i, weight)| (figure.name(i), areas::tint(figure, i), weight)).collect();
    if !rest.is_empty() {
        entries.push(("rest".into(), theme::muted(), rest.iter().map(|(_, weight)| weight).sum()));
    }

    let (low, high) = entries.iter().fold((0.0, 1.0), |(low, high), entry| (entry.2.min(low), entry.2.max(high)));
    let size = vec2(room.width() / entries.len().div_ceil(rows).max(1) as f32, ROW_HEIGHT);
    let (painter, font) = (ui.painter(), FontId::monospace(12.0));
    for (place, (name, tint, weight)) in entries.into_iter().enumerate() {
        let cell = Rect::from_min_size(room.min + size * vec2((place / rows) as f32, (place % rows) as f32), size);
        let (ink, fill) = if weight < 0.0 { (theme::error(), theme::error()) } else { (theme::text(), tint) };
        painter.text(cell.left_center(), Align2::LEFT_CENTER, name, font.clone(), tint);
        // Adding zero turns a negative zero into a plain one.
        let number = format!("{:.4}", weight + 0.0);
        painter.text(cell.left_center() + vec2(84.0, 0.0), Align2::RIGHT_CENTER, number, font.clone(), ink);
        let track = Rect::from_min_max(cell.min + vec2(92.0, 4.0), cell.max - vec2(16.0, 4.0));
        let x = |weight: f64| track.left() + track.width() * ((weight - low) / (high - low)) as f32;
        painter.rect_filled(track, 2.0, theme::control());
        painter.rect_filled(Rect::from_two_pos(pos2(x(0.0), track.top()), pos2(x(weight), track.bottom())), 2.0, fill);
        painter.vline(x(0.0), track.y_range().expand(2.0), Stroke::new(1.0, theme::muted()));
    }
}
