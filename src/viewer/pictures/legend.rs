//! What the colours of a difference pane mean.

use egui::{Color32, Frame, Rect, RichText, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2};

use super::comparison::Comparison;
use crate::compare::Difference;
use crate::viewer::theme;

/// A small square of a colour.
pub(super) fn chip(ui: &mut Ui, [r, g, b, a]: [u8; 4]) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(11.0), Sense::HOVER);
    let fill = Color32::from_rgba_unmultiplied(r, g, b, a);
    ui.painter().rect(rect, 2.0, fill, Stroke::new(1.0, theme::CONTROL), StrokeKind::Outside);
}

/// Lies over the top left corner of `pane`.
pub(super) fn show(ui: &mut Ui, index: usize, pane: Rect, comparison: &Comparison) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(("legend", index)).max_rect(pane.shrink(4.0)));
    ui.set_clip_rect(pane);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 15.0;
    let small = |text: String| RichText::new(text).size(12.0);
    let entry = |ui: &mut Ui, color, text| {
        let row = |ui: &mut Ui| {
            chip(ui, color);
            ui.label(small(text))
        };
        ui.horizontal(row).inner
    };
    Frame::new().fill(theme::BACKDROP.gamma_multiply(0.85)).corner_radius(4).inner_margin(5).show(&mut ui, |ui| {
        let note = match comparison.verdict.get() {
            Some(Ok(verdict)) => {
                for &(cause, count) in &verdict.causes {
                    entry(ui, cause.color(), format!("{cause}  {count}")).on_hover_text(cause.meaning());
                }
                if verdict.causes.is_empty() {
                    ui.label(small("no difference".into()));
                }
                return;
            }
            Some(Err(reason)) => reason,
            None if comparison.alike && comparison.playing => "pause to see causes",
            None if comparison.alike => "finding causes…",
            None => "settings differ: amounts only",
        };
        ui.label(small(note.into()).color(theme::QUIET));
        ui.horizontal(|ui| {
            for (least, color) in Difference::BANDS {
                entry(ui, color, format!("{least}+"));
            }
        });
    });
}
