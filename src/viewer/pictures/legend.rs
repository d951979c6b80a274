//! What the colours of a difference pane mean.

use egui::{Color32, Frame, Label, Rect, Response, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2};

use super::comparison::Comparison;
use crate::compare::Difference;
use crate::viewer::{layout, theme};

/// A small square of a colour.
pub(super) fn chip(ui: &mut Ui, [r, g, b, a]: [u8; 4]) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(11.0), Sense::HOVER);
    let fill = Color32::from_rgba_unmultiplied(r, g, b, a);
    ui.painter().rect(rect, 2.0, fill, Stroke::new(1.0, theme::control()), StrokeKind::Outside);
}

/// Lies over the top left corner of `pane`. Pointing at a cause tells what it means.
pub(super) fn show_over(ui: &mut Ui, index: usize, pane: Rect, comparison: &Comparison) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(("legend", index)).max_rect(pane.shrink(4.0)));
    ui.set_clip_rect(pane);
    let frame = Frame::new().fill(theme::backdrop().gamma_multiply(0.85)).corner_radius(4).inner_margin(5);
    frame.show(&mut ui, |ui| {
        show_entries(ui, comparison, |_, entry, meaning| _ = entry.on_hover_text(meaning));
    });
}

/// Takes a pane of its own, where there is room to spell out what each cause means.
pub(super) fn show_as_pane(ui: &mut Ui, index: usize, rect: Rect, comparison: &Comparison) {
    let (mut header, body) = layout::pane(ui, index, rect);
    header.add(Label::new("Why the pixels differ").truncate());
    let mut ui = ui.new_child(UiBuilder::new().id_salt(("legend", index)).max_rect(body.shrink(9.0)));
    ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(&mut ui, |ui| {
        show_entries(ui, comparison, |ui, _, meaning| {
            ui.label(theme::note(meaning));
            ui.add_space(7.0);
        });
    });
}

/// Lists the causes, and has `explain` add to each; or else the bands of the amounts.
fn show_entries(ui: &mut Ui, comparison: &Comparison, explain: impl Fn(&mut Ui, Response, &str)) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 16.0;
    let entry = |ui: &mut Ui, color, text: String| {
        chip(ui, color);
        ui.label(theme::note(text).color(theme::text()))
    };
    let note = match comparison.verdict.get() {
        Some(Ok(verdict)) => {
            for (cause, count) in verdict.explanation.causes() {
                let label = ui.horizontal(|ui| entry(ui, cause.color(), format!("{cause}  {count}"))).inner;
                explain(ui, label, cause.meaning());
            }
            if verdict.explanation.differing() == 0 {
                ui.label(theme::note("no difference"));
            }
            return;
        }
        Some(Err(reason)) => reason,
        None if comparison.alike && comparison.playing => "pause to see causes",
        None if comparison.alike => "finding causes…",
        None => "settings differ: amounts only",
    };
    ui.label(theme::note(note));
    ui.horizontal(|ui| {
        for (least, color) in Difference::BANDS {
            entry(ui, color, format!("{least}+"));
        }
    });
}
