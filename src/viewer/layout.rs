//! How the window is cut up: bars, side panels, and panes with their headers.

use egui::{
    Align, CentralPanel, Color32, CornerRadius, FontId, Frame, Layout, Margin, Panel, Rect, Stroke, Ui, UiBuilder,
};

use super::theme;

/// The height of the bar with the menus and the tabs.
pub(super) const TOP_BAR_HEIGHT: f32 = 30.0;
pub(super) const HEADER_HEIGHT: f32 = 32.0;
/// The space between two panes.
pub(super) const PANE_GAP: f32 = 8.0;
/// The height of a row of controls between two panes.
pub(super) const CONTROL_ROW_HEIGHT: f32 = HEADER_HEIGHT + 4.0;

/// The frame of a bar or side panel.
pub(super) fn frame() -> Frame {
    Frame::new().fill(theme::panel()).inner_margin(Margin::symmetric(12, 7))
}

/// The frame of something that floats over the tab, and so moves nothing in it.
pub(super) fn overlay(edge: Color32) -> Frame {
    frame().inner_margin(Margin::symmetric(12, 9)).stroke(Stroke::new(2.0, edge)).corner_radius(6)
}

/// The width inside an overlay: the `wanted` one, if the window has room.
pub(super) fn overlay_width(context: &egui::Context, wanted: f32) -> f32 {
    (context.content_rect().width() - 48.0).clamp(1.0, wanted)
}

/// Shows a panel of fixed width at the left or the right.
pub(super) fn side<R>(ui: &mut Ui, panel: Panel, width: f32, content: impl FnOnce(&mut Ui) -> R) -> R {
    panel.resizable(false).exact_size(width).frame(frame()).show(ui, content).inner
}

/// Fills what the panels have left.
pub(super) fn middle(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    CentralPanel::default().frame(frame().fill(theme::backdrop())).show(ui, content);
}

/// The room of the main pane, of a row of controls below it, and of the small panes below that.
pub(super) fn rows(area: Rect, controls_height: f32) -> [Rect; 3] {
    let (upper, lower) = area.split_top_bottom_at_y((area.bottom() - area.height() * 0.29).round());
    let (main, controls) = upper.split_top_bottom_at_y(upper.bottom() - controls_height.max(PANE_GAP));
    [main, controls, lower]
}

/// Equal panes side by side.
pub(super) fn columns<const N: usize>(row: Rect) -> [Rect; N] {
    let step = (row.width() + PANE_GAP) / N as f32;
    let edge = |index: usize| (row.left() + step * index as f32).round();
    std::array::from_fn(|index| row.with_min_x(edge(index)).with_max_x(edge(index + 1) - PANE_GAP))
}

/// A row of controls between two panes.
pub(super) fn control_row(ui: &mut Ui, rect: Rect) -> Ui {
    ui.new_child(UiBuilder::new().id_salt("controls").max_rect(rect).layout(Layout::left_to_right(Align::Center)))
}

/// Paints the bar above a pane, and returns the row for its controls.
pub(super) fn pane_header(ui: &mut Ui, index: usize, rect: Rect) -> Ui {
    ui.painter().rect_filled(
        rect,
        CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 },
        theme::control().lerp_to_gamma(theme::panel(), 0.7),
    );
    ui.new_child(
        UiBuilder::new().id_salt(index).max_rect(rect.shrink(5.0)).layout(Layout::left_to_right(Align::Center)),
    )
}

/// Paints an empty pane. Returns the row of its header, and the room below.
pub(super) fn pane(ui: &mut Ui, index: usize, rect: Rect) -> (Ui, Rect) {
    let (header, body) = rect.split_top_bottom_at_y(rect.top() + HEADER_HEIGHT);
    ui.painter().rect_filled(body, 0.0, theme::panel());
    let mut header = pane_header(ui, index, header);
    header.add_space(4.0);
    (header, body)
}

/// Says in the middle of a pane's `body` why there is nothing to see.
pub(super) fn explain(ui: &Ui, body: Rect, text: &str, color: Color32) {
    let galley = ui.painter().layout(text.into(), FontId::proportional(13.5), color, body.width() - 24.0);
    ui.painter_at(body).galley(body.center() - galley.size() / 2.0, galley, color);
}
