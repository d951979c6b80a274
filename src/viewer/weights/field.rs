//! A method's values over the whole plot, as colours and isolines.

use std::sync::mpsc::Receiver;

use egui::{
    Align2, Color32, ColorImage, FontId, Mesh, Painter, Rect, Stroke, TextureHandle, TextureOptions, pos2, vec2,
};
use glam::dvec2;
use rayon::prelude::*;

use super::figure::{EXTENT, Figure};
use super::method::{Method, Model};
use super::plot::{Plot, number_text};
use crate::viewer::theme;
use crate::viewer::threads::in_background;
use crate::weights::{self, Isoline};

/// The isolines cut the range of values into this many bands.
const BANDS: usize = 10;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Detail {
    /// Quick enough to follow a drag.
    Draft,
    Full,
}

pub(super) struct Field {
    pub model: Model,
    pub detail: Detail,
    /// The heights at the two ends of the colour bar.
    range: [f64; 2],
    texture: TextureHandle,
    isolines: Vec<Isoline>,
}

impl Field {
    pub fn new(context: &egui::Context, model: Model, detail: Detail) -> Self {
        let (texels_per_unit, cells_per_unit) = match (detail, model.figure.is_large()) {
            (Detail::Full, false) => (48.0, 20.0),
            (Detail::Full, true) => (28.0, 12.0),
            (Detail::Draft, _) => (14.0, 7.0),
        };
        let counts = |per_unit: f64| (EXTENT * per_unit).to_array().map(|count| count as usize);
        let [columns, rows] = counts(texels_per_unit);
        let texel = |index: usize| {
            let offset = (dvec2((index % columns) as f64, (index / columns) as f64) + 0.5) / texels_per_unit;
            let point = model.figure.origin + dvec2(offset.x, EXTENT.y - offset.y) * model.figure.unit;
            let found = model.find(point)?;
            Some((model.height(&found)?, model.interpolates(point, &found)))
        };
        // A large figure keeps out of the pool, where the window's thread would have to wait behind it.
        let texels: Vec<_> = match model.figure.is_large() {
            true => (0..columns * rows).map(texel).collect(),
            false => (0..columns * rows).into_par_iter().map(texel).collect(),
        };

        let range @ [low, high] = match model.method {
            Method::Variance => [0.0, texels.iter().flatten().fold(0.0, |most, &(height, _)| height.max(most))],
            _ => model.figure.range(),
        };
        let colors = texels.iter().map(|texel| match *texel {
            Some((height, true)) => color(height, range),
            Some((height, false)) => color(height, range).lerp_to_gamma(theme::panel(), 0.55),
            None => theme::panel(),
        });
        let image = ColorImage::new([columns, rows], colors.collect());
        let texture = context.load_texture("field", image, TextureOptions::LINEAR);

        // A field of flat steps has no isolines.
        let isolines = if low < high && model.method != Method::Nearest {
            let levels: Vec<_> = (1..BANDS).map(|band| low + (high - low) * band as f64 / BANDS as f64).collect();
            let height = |point| model.height(&model.find(point)?);
            weights::isolines(height, model.figure.bounds(), counts(cells_per_unit), &levels)
        } else {
            Vec::new()
        };
        Self { model, detail, range, texture, isolines }
    }

    pub fn paint_colors(&self, plot: &Plot) {
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        plot.painter.image(self.texture.id(), plot.rect, whole, Color32::WHITE);
    }

    pub fn paint_isolines(&self, plot: &Plot) {
        for isoline in &self.isolines {
            let mut points: Vec<_> = isoline.points.iter().map(|&point| plot.to_window(point)).collect();
            points.dedup_by(|next, last| next.distance(*last) < 0.5);
            plot.painter.line(points, Stroke::new(1.0, theme::strong().gamma_multiply(0.31)));
        }
    }

    /// Paints the colour bar, with a tick for each isoline and a mark at the probe's `height`.
    pub fn paint_bar(&self, painter: &Painter, rect: Rect, height: Option<f64>) {
        const STEPS: u32 = 32;
        let bar = rect.shrink2(vec2(62.0_f32.min(rect.width() / 2.0), 0.0));
        let x = |share: f32| bar.left() + bar.width() * share;
        let mut mesh = Mesh::default();
        for step in 0..=STEPS {
            let share = step as f32 / STEPS as f32;
            for y in [bar.top(), bar.bottom()] {
                mesh.colored_vertex(pos2(x(share), y), color(share.into(), [0.0, 1.0]));
            }
        }
        (0..2 * STEPS).for_each(|index| mesh.add_triangle(index, index + 1, index + 2));
        painter.add(mesh);
        for band in 1..BANDS {
            painter.vline(x(band as f32 / BANDS as f32), bar.y_range(), Stroke::new(1.0, theme::panel()));
        }
        let ends = [(bar.left() - 6.0, Align2::RIGHT_CENTER), (bar.right() + 6.0, Align2::LEFT_CENTER)];
        for ((x, anchor), end) in ends.into_iter().zip(self.range) {
            painter.text(pos2(x, bar.center().y), anchor, number_text(end, 2), FontId::monospace(11.0), theme::muted());
        }
        if let Some(height) = height {
            let center = pos2(x(share(height, self.range)), bar.center().y);
            painter.circle(center, 5.0, theme::strong(), Stroke::new(1.5, theme::backdrop()));
        }
    }
}

/// A pane's field, which is kept until the figure or the method changes.
#[derive(Default)]
pub(super) struct LatestField {
    /// That of a large figure is made on another thread, and may lag behind an edit.
    pub shown: Option<Field>,
    job: Option<Receiver<Field>>,
}

impl LatestField {
    pub fn pursue(&mut self, context: &egui::Context, method: Method, figure: &Figure, detail: Detail) {
        if let Some(field) = self.job.as_ref().and_then(|job| job.try_recv().ok()) {
            (self.shown, self.job) = (Some(field), None);
        }
        self.shown.take_if(|old| old.model.figure.kind != figure.kind || old.model.figure.bounds() != figure.bounds());
        let current = self.shown.as_ref().filter(|old| old.model.method == method && old.model.figure == *figure);
        if current.is_some_and(|field| field.detail >= detail) {
            self.job = None;
        } else if !figure.is_large() {
            (self.shown, self.job) = (Some(Field::new(context, Model::new(method, figure.clone()), detail)), None);
        } else if self.job.is_none() {
            // A draft comes first, so that there is soon something to see.
            let detail = if current.is_some() { detail } else { Detail::Draft };
            let (own, figure) = (context.clone(), figure.clone());
            self.job = Some(in_background(context, move || Field::new(&own, Model::new(method, figure), detail)));
        }
    }
}

/// How far along the colour bar a height lies.
fn share(height: f64, [low, high]: [f64; 2]) -> f32 {
    if low < high { ((height - low) / (high - low)).clamp(0.0, 1.0) as f32 } else { 0.5 }
}

pub(super) fn color(height: f64, range: [f64; 2]) -> Color32 {
    let [r, g, b] = crate::cli::plot::field::ramp(share(height, range).into());
    Color32::from_rgb(r, g, b)
}
