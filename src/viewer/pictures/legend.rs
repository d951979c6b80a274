//! What the colours of a difference pane mean.

use egui::{Button, Color32, Frame, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2};

use super::comparison::Comparison;
use crate::compare::{Cause, Difference};
use crate::viewer::theme;

/// A small square of a colour.
pub(super) fn chip(ui: &mut Ui, [r, g, b, a]: [u8; 4]) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(11.0), Sense::HOVER);
    let fill = Color32::from_rgba_unmultiplied(r, g, b, a);
    ui.painter().rect(rect, 2.0, fill, Stroke::new(1.0, theme::muted()), StrokeKind::Outside);
}

/// Lies over the top left corner of `pane`. A click on a cause makes it the `isolated` one, or ends that.
pub(super) fn show(ui: &mut Ui, index: usize, pane: Rect, comparison: &Comparison, isolated: &mut Option<Cause>) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(("legend", index)).max_rect(pane.shrink(4.0)));
    ui.set_clip_rect(pane);
    let frame = Frame::new().fill(theme::backdrop().gamma_multiply(0.9)).corner_radius(4).inner_margin(5);
    frame.show(&mut ui, |ui| {
        let spacing = ui.spacing_mut();
        (spacing.item_spacing, spacing.button_padding, spacing.interact_size.y) = (Vec2::X * 4.0, Vec2::X * 3.0, 17.0);
        let note = match comparison.verdict.get() {
            Some(Ok(verdict)) if verdict.explanation.causes().next().is_none() => {
                ui.label(theme::note("no difference"));
                return;
            }
            Some(Ok(verdict)) => {
                return verdict.explanation.causes().for_each(|(cause, count)| show_cause(ui, cause, count, isolated));
            }
            Some(Err(reason)) => reason,
            None if comparison.alike && comparison.playing => "pause to see causes",
            None if comparison.alike => "finding causes…",
            None => "settings differ: amounts only",
        };
        ui.label(theme::note(note));
        ui.horizontal_wrapped(|ui| {
            for (least, color) in Difference::BANDS {
                chip(ui, color);
                ui.label(theme::note(format!("{least}+")).color(theme::text()));
            }
        });
    });
}

fn show_cause(ui: &mut Ui, cause: Cause, count: usize, isolated: &mut Option<Cause>) {
    ui.horizontal(|ui| {
        chip(ui, cause.color());
        // The count comes first, so that a narrow pane cuts the name and never the number.
        let text = egui::RichText::new(format!("{count} {cause}")).size(12.5);
        let hint = format!("{}\nClick to see only these pixels; N then visits them.", cause.meaning());
        if ui.add(Button::selectable(*isolated == Some(cause), text).truncate()).on_hover_text(hint).clicked() {
            *isolated = Some(cause).filter(|_| *isolated != Some(cause));
        }
    });
}
