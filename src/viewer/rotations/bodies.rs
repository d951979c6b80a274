//! A body for each method, side by side.

use egui::{Align2, FontId, Rect, Sense, Ui, vec2};
use glam::DVec3;

use super::view::View;
use super::{RotationsTab, Track};
use crate::viewer::{layout, theme};

const CAPTION_HEIGHT: f32 = 15.0;
/// Room for the name of most methods.
const CAPTION_WIDTH: f32 = 72.0;

/// A body with less of its volume than this has it written beside it.
const WHOLE: f64 = 0.995;

impl RotationsTab {
    /// A click on a body puts it in the gimbal.
    pub(super) fn show_bodies(&mut self, ui: &Ui, rect: Rect, tracks: &[Track]) {
        let tile = |columns: usize| rect.size() / vec2(columns as f32, tracks.len().div_ceil(columns) as f32);
        let room = |columns: usize| (tile(columns) - vec2(0.0, CAPTION_HEIGHT)).min_elem();
        let most = ((rect.width() / CAPTION_WIDTH) as usize).max(2).min(tracks.len());
        let Some(columns) = (1..=most).max_by(|&a, &b| room(a).total_cmp(&room(b))) else {
            return layout::explain(ui, rect, "Switch on a method", theme::muted());
        };
        for (index, track) in tracks.iter().enumerate() {
            let corner = rect.min + tile(columns) * vec2((index % columns) as f32, (index / columns) as f32);
            let rect = Rect::from_min_size(corner, tile(columns)).shrink(2.0);
            let response = ui.interact(rect, ui.scope_id().with(("body", track.slot)), Sense::CLICK | Sense::DRAG);
            let response = response.on_hover_text(format!("Click to put {} in the gimbal", track.method));
            self.orbit.drag(response.drag_delta());
            if response.clicked() {
                self.followed = track.slot;
            }
            let center = rect.center() - vec2(0.0, CAPTION_HEIGHT / 2.0);
            let view = View::new(ui.painter_at(rect), center, room(columns) / 2.0, self.orbit);
            if self.followed(tracks).is_some_and(|followed| followed.slot == track.slot) {
                view.painter.rect_filled(rect, 4.0, theme::control().lerp_to_gamma(theme::panel(), 0.4));
            }
            let matrix = track.path.matrix_at(self.time);
            // It turns about the middle of its bounds, to fill the tile.
            view.body(matrix * DVec3::new(-0.55, -0.35, -0.15), matrix, 1.35, track.color);
            let font = FontId::proportional(12.0);
            view.painter.text(rect.center_bottom(), Align2::CENTER_BOTTOM, track.method, font.clone(), track.color);
            if matrix.determinant() < WHOLE {
                let volume = format!("volume {:.0}%", matrix.determinant().abs() * 100.0);
                view.painter.text(rect.center_top(), Align2::CENTER_TOP, volume, font, theme::warning());
            }
        }
    }
}
