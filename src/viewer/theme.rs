//! Colours and type.

use std::sync::atomic::{AtomicBool, Ordering};

use egui::style::ScrollStyle;
use egui::{Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, RichText, Stroke, TextStyle, vec2};

static LIGHT: AtomicBool = AtomicBool::new(false);

pub(super) fn is_light() -> bool {
    LIGHT.load(Ordering::Relaxed)
}

/// Declares a function for each colour, with its value in the dark theme and in the light one.
macro_rules! colors {
    ($($name:ident: $dark:expr, $light:expr;)*) => {
        $(pub(super) fn $name() -> Color32 {
            let [r, g, b] = if is_light() { $light } else { $dark };
            Color32::from_rgb(r, g, b)
        })*
    };
}
colors! {
    backdrop: [15, 17, 21], [226, 229, 234];
    panel: [25, 28, 35], [246, 247, 249];
    control: [41, 46, 57], [217, 221, 228];
    text: [226, 230, 237], [24, 28, 36];
    strong: [255, 255, 255], [0, 0, 0];
    muted: [154, 163, 178], [84, 93, 108];
    accent: [112, 184, 255], [12, 92, 184];
    warning: [245, 196, 96], [140, 88, 0];
    pin: [190, 255, 90], [50, 125, 0];
    error: [255, 138, 128], [190, 30, 25];
    hovered: [57, 64, 79], [200, 206, 216];
    rail: [74, 82, 99], [172, 180, 194];
    selected: [38, 92, 158], [176, 210, 250];
}

/// A colour that was chosen for the dark theme. In the light one it keeps its hue, and is deepened to be read as text.
pub(super) fn legible(color: [u8; 3]) -> Color32 {
    let [r, g, b] = if is_light() { deepened(color) } else { color };
    Color32::from_rgb(r, g, b)
}

/// Takes most of the white out of a colour, and scales the rest to one luma.
fn deepened(color: [u8; 3]) -> [u8; 3] {
    let color = glam::Vec3::from(color.map(f32::from));
    let pure = color - 0.7 * color.min_element();
    let scale = (85.0 / pure.dot(glam::vec3(0.3, 0.59, 0.11))).min(200.0 / pure.max_element());
    (pure * scale).to_array().map(|level| level as u8)
}

pub(super) fn install(context: &egui::Context) {
    context.set_fonts(fonts());
    restyle(context);
}

/// Switches to the light theme or the dark one, from the next frame on.
pub(super) fn choose(context: &egui::Context, light: bool) {
    if LIGHT.swap(light, Ordering::Relaxed) != light {
        restyle(context);
        context.request_repaint();
    }
}

fn restyle(context: &egui::Context) {
    let theme = if is_light() { egui::Theme::Light } else { egui::Theme::Dark };
    context.set_theme(theme);
    context.style_mut_of(theme, |style| {
        for (text, size) in [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 11.5)] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(7.0, 2.5);
        // A floating bar would be unseen until pointed at, and then lie over the names of keys.
        style.spacing.scroll = ScrollStyle { bar_width: 4.0, bar_inner_margin: 3.0, ..ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
        // Every frame of an animation would be a repaint, on a driver that may be slow.
        style.animation_time = 0.0;

        let visuals = &mut style.visuals;
        visuals.text_cursor.blink = false;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (self::panel(), self::panel(), self::backdrop());
        visuals.selection.bg_fill = selected();
        visuals.selection.stroke = Stroke::new(1.0, strong());
        (visuals.warn_fg_color, visuals.error_fg_color, visuals.hyperlink_color) = (warning(), error(), accent());
        visuals.window_stroke.color = rail();
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = self::control();
        widgets.inactive.weak_bg_fill = self::control();
        // Scroll bars and the rails of sliders.
        widgets.inactive.bg_fill = rail();
        widgets.hovered.weak_bg_fill = hovered();
        widgets.open.weak_bg_fill = hovered();
        for state in [&mut widgets.noninteractive, &mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            state.fg_stroke.color = self::text();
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

pub(super) fn quiet(text: impl Into<String>) -> RichText {
    RichText::new(text).color(self::muted())
}

pub(super) fn heading(text: &str) -> RichText {
    quiet(text.to_uppercase()).small().extra_letter_spacing(0.8)
}

/// A remark in smaller letters.
pub(super) fn note(text: impl Into<String>) -> RichText {
    quiet(text).size(12.5)
}

/// The name of a key, as on its cap.
pub(super) fn key(text: &str) -> RichText {
    RichText::new(text).font(FontId::monospace(11.0)).color(self::accent())
}
