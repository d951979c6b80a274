//! The strip of built-in scenes.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use egui::{
    Align2, Color32, ColorImage, FontId, Rect, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle, Ui, Vec2, pos2,
    vec2,
};

use crate::render::CpuRenderer;
use crate::scene::{SampleCount, Scene};
use crate::viewer::theme;
use crate::viewer::threads::Outbox;
use crate::{Result, formats};

pub(super) const HEIGHT: f32 = 58.0;
const THUMBNAIL: Vec2 = vec2(84.0, 50.0);

/// A scene's picture and its caption.
type Thumbnail = Option<(TextureHandle, String)>;

pub(super) struct Gallery {
    arriving: Receiver<Thumbnail>,
    thumbnails: Vec<Thumbnail>,
    /// The scene that the strip was last scrolled to.
    shown: Option<&'static str>,
}

impl Gallery {
    pub fn new(context: &egui::Context) -> Self {
        let ((outbox, arriving), context) = (Outbox::new(context), context.clone());
        std::thread::spawn(move || {
            for name in formats::gallery() {
                let load = |(image, caption)| (context.load_texture(name, image, Default::default()), caption);
                outbox.send(draw(name).ok().map(load));
            }
        });
        Self { arriving, thumbnails: Vec::new(), shown: None }
    }

    /// Returns the scene that was clicked.
    pub fn show(&mut self, ui: &mut Ui, source: Option<&Path>) -> Option<PathBuf> {
        self.thumbnails.extend(self.arriving.try_iter());
        let mut chosen = None;
        ui.style_mut().always_scroll_the_only_direction = true;
        let strip =
            ScrollArea::horizontal().scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden);
        strip.show(ui, |ui| {
            for (index, name) in formats::gallery().enumerate() {
                let (rect, response) = ui.allocate_exact_size(THUMBNAIL, Sense::click());
                let (thumbnail, open) =
                    (self.thumbnails.get(index).and_then(Option::as_ref), source == Some(Path::new(name)));
                paint(ui, rect, name, thumbnail.map(|(texture, _)| texture));
                if open || response.hovered() || response.has_focus() {
                    let color = if open { theme::accent() } else { theme::muted() };
                    ui.painter().rect_stroke(rect, 2.0, Stroke::new(2.0, color), StrokeKind::Inside);
                }
                if open && self.shown.replace(name) != Some(name) {
                    response.scroll_to_me(None);
                }
                let caption = thumbnail.map_or("", |(_, caption)| caption);
                if response.on_hover_text(format!("{caption}\nPage Up and Page Down go through the gallery.")).clicked()
                {
                    chosen = Some(name.into());
                }
            }
        });
        chosen
    }
}

fn draw(name: &str) -> Result<(ColorImage, String)> {
    let size = [THUMBNAIL.x, THUMBNAIL.y].map(|side| side as u32 * 2);
    let scene = Scene { size, samples: SampleCount::Four, ..formats::open_scene(name)?.scene };
    let image = CpuRenderer::new().render(&scene.frame()?);
    let bytes = image.pixels().as_flattened();
    Ok((ColorImage::from_rgba_unmultiplied(size.map(|side| side as usize), bytes), scene.caption))
}

fn paint(ui: &Ui, rect: Rect, name: &str, texture: Option<&TextureHandle>) {
    let painter = ui.painter();
    painter.rect_filled(rect, 2.0, theme::control());
    if let Some(texture) = texture {
        painter.image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    }
    painter.rect_stroke(rect, 2.0, Stroke::new(1.0, theme::control()), StrokeKind::Outside);
    let band = rect.with_min_y(rect.bottom() - 16.0);
    painter.rect_filled(band, 0.0, Color32::from_black_alpha(190));
    let font = FontId::proportional(if name.len() > 12 { 11.0 } else { 12.0 });
    painter.text(band.center(), Align2::CENTER_CENTER, name, font, Color32::from_gray(240));
}
