//! Colours, type and the few widgets that every part of the window shares.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{
    Align, Button, Color32, CornerRadius, DragValue, FontData, FontDefinitions, FontFamily, FontId, Frame, Layout,
    Margin, Rect, RichText, Stroke, TextStyle, Ui, UiBuilder, vec2,
};

pub(super) const BACKDROP: Color32 = Color32::from_rgb(15, 17, 21);
pub(super) const PANEL: Color32 = Color32::from_rgb(25, 28, 35);
pub(super) const CONTROL: Color32 = Color32::from_rgb(41, 46, 57);
pub(super) const TEXT: Color32 = Color32::from_rgb(226, 230, 237);
pub(super) const QUIET: Color32 = Color32::from_rgb(154, 163, 178);
pub(super) const ACCENT: Color32 = Color32::from_rgb(112, 184, 255);
pub(super) const WARNING: Color32 = Color32::from_rgb(245, 196, 96);
pub(super) const PIN: Color32 = Color32::from_rgb(190, 255, 90);
pub(super) const ERROR: Color32 = Color32::from_rgb(255, 138, 128);

pub(super) const HEADER_HEIGHT: f32 = 32.0;
/// The space between two panes.
pub(super) const PANE_GAP: f32 = 8.0;

pub(super) fn install(context: &egui::Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        for (text, size) in [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 11.5)] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(7.0, 2.5);
        style.spacing.scroll.floating_allocated_width = 6.0;
        style.interaction.selectable_labels = false;
        // Every frame of an animation would be a repaint, on a driver that may be slow.
        style.animation_time = 0.0;

        let visuals = &mut style.visuals;
        visuals.text_cursor.blink = false;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, BACKDROP);
        visuals.selection.bg_fill = Color32::from_rgb(38, 92, 158);
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = CONTROL;
        widgets.inactive.weak_bg_fill = CONTROL;
        widgets.hovered.weak_bg_fill = Color32::from_rgb(57, 64, 79);
        for state in [&mut widgets.noninteractive, &mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            state.fg_stroke.color = TEXT;
            state.corner_radius = CornerRadius::same(4);
        }
    });
}

/// The two faces that the binary embeds; each stands in for letters that the other lacks.
pub(super) fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, data) in [("text", epaint_default_fonts::UBUNTU_LIGHT), ("code", epaint_default_fonts::HACK_REGULAR)] {
        fonts.font_data.insert(name.into(), FontData::from_static(data).into());
    }
    fonts.families.insert(FontFamily::Proportional, vec!["text".into(), "code".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["code".into(), "text".into()]);
    fonts
}

/// The frame of a bar or side panel.
pub(super) fn panel() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(12, 7))
}

pub(super) fn quiet(text: impl Into<String>) -> RichText {
    RichText::new(text).color(QUIET)
}

/// The name of a key, as on its cap.
pub(super) fn key(text: &str) -> RichText {
    RichText::new(text).font(FontId::monospace(11.0)).color(ACCENT)
}

/// The heading of a group of controls, with the keys that work them.
pub(super) fn section(ui: &mut Ui, title: &str, keys: &str) {
    ui.add_space(5.0);
    egui::Sides::new().height(14.0).show(
        ui,
        |ui| ui.label(quiet(title.to_uppercase()).small().extra_letter_spacing(0.8)),
        |ui| ui.label(key(keys)),
    );
}

/// Rows of equal buttons, each lit or not. Returns the index of the one that was clicked.
pub(super) fn buttons<'a>(ui: &mut Ui, columns: usize, items: impl Iterator<Item = (&'a str, bool)>) -> Option<usize> {
    const GAP: f32 = 4.0;
    let size = vec2(((ui.available_width() + GAP) / columns as f32 - GAP).floor(), 22.0);
    let items: Vec<_> = items.enumerate().collect();
    let mut clicked = None;
    for row in items.chunks(columns) {
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (GAP, 0.0);
            for &(index, (name, lit)) in row {
                if ui.add_sized(size, Button::new(name).selected(lit).truncate()).clicked() {
                    clicked = Some(index);
                }
            }
        });
    }
    clicked
}

/// Two columns of switches, each with a name, the colour of its line, a hint, and whether it is on.
/// Returns the index of the one that was clicked.
pub(super) fn switches<'a>(
    ui: &mut Ui,
    items: impl Iterator<Item = (String, Color32, &'a str, bool)>,
) -> Option<usize> {
    let size = vec2(((ui.available_width() - 4.0) / 2.0).floor().max(1.0), 22.0);
    let items: Vec<_> = items.enumerate().collect();
    let mut clicked = None;
    for row in items.chunks(2) {
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 0.0);
            for &(index, (ref name, color, about, on)) in row {
                let button = if on {
                    let fill = PANEL.lerp_to_gamma(color, 0.2);
                    Button::new(RichText::new(name).color(color)).fill(fill).stroke(Stroke::new(1.0, color))
                } else {
                    Button::new(name)
                };
                if ui.add_sized(size, button.truncate()).on_hover_text(about).clicked() {
                    clicked = Some(index);
                }
            }
        });
    }
    clicked
}

/// A number to drag or type. Text that is not a finite number leaves it as it was.
pub(super) fn number<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> DragValue<'_> {
    let parse = |text: &str| text.trim().replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite());
    DragValue::new(value).range(range).speed(0.05).custom_parser(parse)
}

/// Lists the effects that have no control of their own, each with its keys or gesture.
pub(super) fn input_list(ui: &mut Ui, inputs: &[(&str, &str)]) {
    section(ui, "In a pane", "");
    ui.spacing_mut().item_spacing.y = 0.0;
    for &(effect, keys) in inputs {
        egui::Sides::new().height(17.0).show(
            ui,
            |ui| ui.label(RichText::new(effect).size(12.5)),
            |ui| ui.label(key(keys)),
        );
    }
}

/// Paints the bar above a pane, and returns the row for its controls.
pub(super) fn pane_header(ui: &mut Ui, index: usize, rect: Rect) -> Ui {
    ui.painter().rect_filled(rect, CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 }, CONTROL.lerp_to_gamma(PANEL, 0.7));
    ui.new_child(
        UiBuilder::new().id_salt(index).max_rect(rect.shrink(5.0)).layout(Layout::left_to_right(Align::Center)),
    )
}

/// Paints an empty pane. Returns the row of its header, and the room below.
pub(super) fn pane(ui: &mut Ui, index: usize, rect: Rect) -> (Ui, Rect) {
    let (header, body) = rect.split_top_bottom_at_y(rect.top() + HEADER_HEIGHT);
    ui.painter().rect_filled(body, 0.0, PANEL);
    let mut header = pane_header(ui, index, header);
    header.add_space(4.0);
    (header, body)
}
