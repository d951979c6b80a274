//! The panel that shows the pixel under the pointer, or the pinned one.

use std::sync::mpsc::{Receiver, Sender};

use egui::collapsing_header::CollapsingState;
use egui::{CollapsingHeader, Label, RichText, ScrollArea, Sides, Ui};

use super::anatomy::Anatomy;
use super::inquiry::{self, Answer, Question};
use super::{Pictures, legend};
use crate::cli::inspection::Inspection;
use crate::cli::inspection::sections::Section;
use crate::compare::{Cause, GuiltyLine};
use crate::viewer::threads::DriverThreads;
use crate::viewer::{theme, widgets};

/// Room for so many letters of the fixed-width font, the margins and a scroll bar.
pub(super) const WIDTH: f32 = 350.0;
const LETTERS: usize = 46;
const CODE_SIZE: f32 = 11.5;

/// The zoom that a jump goes to, unless it is closer already.
const JUMP_SCALE: f32 = 16.0;

pub(super) struct InspectorPanel {
    /// It stays open when no pixel is pinned, and follows the pointer.
    held_open: bool,
    pub pinned: Option<[u32; 2]>,
    /// Jumps that were asked for, which wait for the causes.
    pub jumps: usize,
    /// The pixel that was last under the pointer. It stays, so that the pointer can go and scroll.
    pub hovered: Option<[u32; 2]>,
    questions: Sender<Question>,
    answers: Receiver<Answer>,
    asked: Option<Question>,
    answer: Option<Answer>,
}

impl InspectorPanel {
    pub fn new(context: &egui::Context, adapter: Option<String>, threads: &mut DriverThreads) -> Self {
        let (questions, answers) = inquiry::start(context, adapter, threads);
        Self { held_open: false, pinned: None, jumps: 0, hovered: None, questions, answers, asked: None, answer: None }
    }

    pub fn is_open(&self) -> bool {
        self.held_open || self.pinned.is_some()
    }

    pub fn toggle(&mut self) {
        (self.held_open, self.pinned) = (!self.is_open(), None);
    }

    /// Pins a pixel, or lets go of it if it is the pinned one.
    pub fn click(&mut self, pixel: [u32; 2]) {
        self.pinned = (self.pinned != Some(pixel)).then_some(pixel);
    }

    /// How the pinned pixel came about, once that is known.
    pub fn pinned_anatomy(&self) -> Option<&Anatomy> {
        let (inspection, anatomy) = self.answer.as_ref()?.as_ref().ok()?;
        anatomy.as_ref().filter(|_| Some(inspection.pixel) == self.pinned && self.asked.is_some())
    }

    /// The line of a shader that is behind the pixel on show.
    pub fn guilty_line(&self) -> Option<&GuiltyLine> {
        self.answer.as_ref()?.as_ref().ok()?.0.guilty_line.as_ref()
    }

    pub fn receive(&mut self) {
        self.answer = self.answers.try_iter().last().or(self.answer.take()).filter(|_| self.asked.is_some());
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let hint = "Go to the next pixel of the cause that is chosen in the legend, or the next unexplained one";
            if ui.add(widgets::keyed_button("Next differing pixel", "N")).on_hover_text(hint).clicked() {
                self.jumps += 1;
            }
            let unpin = ui.add_enabled(self.pinned.is_some(), widgets::keyed_button("Unpin", "U"));
            if unpin.on_hover_text("Let go of this pixel").clicked() {
                self.pinned = None;
            }
        });
        ui.separator();
        match &self.answer {
            None if self.pinned.is_some() => _ = ui.label(theme::quiet("Looking into the pixel…")),
            None => _ = ui.label(theme::quiet("Point at a pixel to inspect it. Click to pin it.")),
            Some(Err(reason)) => _ = ui.colored_label(theme::error(), reason),
            Some(Ok((inspection, anatomy))) => {
                let area = ScrollArea::vertical().auto_shrink(false);
                area.show(ui, |ui| show_inspection(ui, inspection, anatomy.as_ref(), self.pinned));
            }
        }
    }
}

impl Pictures {
    /// Makes the jumps that can be made, and asks about the pixel that is to be shown.
    pub(super) fn follow_pixel(&mut self, context: &egui::Context) {
        let busy = self.is_drawing();
        let Some(comparison) = self.drawn.as_ref().and_then(|drawn| drawn.comparison.as_ref()) else { return };
        let panel = &mut self.inspector;
        if panel.jumps > 0 && !busy && !comparison.is_pending() {
            for _ in 0..std::mem::take(&mut panel.jumps) {
                let next =
                    comparison.verdict().and_then(|verdict| verdict.next_pixel(panel.pinned, self.stage.isolated));
                if let Some((pixel, port)) = next.zip(self.stage.port) {
                    panel.pinned = Some(pixel);
                    self.gestures.zoom.center_on(pixel, JUMP_SCALE, &port);
                    context.request_repaint();
                }
            }
        }

        panel.hovered = self.stage.hovered.or(panel.hovered);
        for pixel in [&mut panel.pinned, &mut panel.hovered] {
            pixel.take_if(|pixel| comparison.frame.check_pixel(*pixel).is_err());
        }
        let pixel = panel.pinned.or(panel.hovered).filter(|_| panel.is_open());
        let question = pixel.map(|pixel| Question { comparison: comparison.clone(), pixel });
        // While the camera is dragged or the scene plays, the cores are for the pictures.
        let question = question.filter(|_| !self.timeline.is_playing());
        if question != panel.asked && !self.gestures.is_dragging() {
            if let Some(question) = &question {
                panel.questions.send(question.clone()).ok();
            }
            panel.asked = question;
        }
    }
}

pub(super) fn code(text: impl Into<String>) -> RichText {
    RichText::new(text).monospace().size(CODE_SIZE)
}

fn show_inspection(ui: &mut Ui, inspection: &Inspection, anatomy: Option<&Anatomy>, pinned: Option<[u32; 2]>) {
    let [x, y] = inspection.pixel;
    let state =
        if pinned == Some([x, y]) { RichText::new("pinned").color(theme::pin()) } else { theme::quiet("click to pin") };
    let title = RichText::new(format!("Pixel {x}, {y}")).size(16.0).color(theme::strong());
    Sides::new().show(ui, |ui| ui.label(title), |ui| ui.label(state));
    let face = anatomy.map(|it| inspection.face_name(it.mesh, it.face));
    ui.add(Label::new(theme::note(face.unwrap_or_default())).truncate());
    anatomy.iter().for_each(|anatomy| anatomy.show(ui));

    ui.separator();
    let drawn = [Some(&inspection.reference), inspection.judged.as_ref().ok()].into_iter().flatten();
    show_colors(ui, drawn.map(|swatch| (swatch.name.trim_start_matches("the "), swatch.color)));
    if let Some(cause) = inspection.cause {
        ui.horizontal(|ui| {
            legend::chip(ui, cause.color());
            let color = if cause == Cause::Unexplained { theme::error() } else { theme::strong() };
            ui.colored_label(color, cause.to_string()).on_hover_text(cause.meaning());
        });
    }
    ui.label(inspection.reason());
    for note in inspection.notes() {
        ui.label(theme::note(note));
    }

    ui.separator();
    let fold = CollapsingHeader::new("All the numbers").show_unindented(ui, |ui| {
        show_colors(ui, ["least allowed", "greatest allowed"].into_iter().zip(inspection.range));
        for (index, section) in inspection.sections().iter().enumerate() {
            show_section(ui, index, section);
        }
    });
    fold.header_response.on_hover_text("Every step from the corners to the colour, on the CPU and the GPU");
}

fn show_colors<'a>(ui: &mut Ui, colors: impl Iterator<Item = (&'a str, [u8; 4])>) {
    for (name, color @ [r, g, b, a]) in colors {
        ui.horizontal(|ui| {
            legend::chip(ui, color);
            ui.label(code(format!("{name:18}{r:5}{g:5}{b:5}{a:5}")));
        });
    }
}

fn show_section(ui: &mut Ui, index: usize, section: &Section) {
    let title = RichText::new(&section.title).color(if section.matters { theme::accent() } else { theme::muted() });
    let id = ui.scope_id().with((index, section.matters));
    // The title names a mesh, and so may have any length.
    let fold = CollapsingState::load_with_default_open(ui.ctx(), id, section.matters);
    fold.show_header(ui, |ui| ui.add(Label::new(title).truncate())).body_unindented(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for block in &section.blocks {
            ui.add_space(4.0);
            ui.label(theme::note(&block.heading));
            // A shader's value and its range are parted whole, where wrapping would cut the range in two.
            let parted = |line: &String| line.replacen("  in [", "\n      in [", usize::from(line.len() > LETTERS));
            let lines: Vec<_> = block.lines.iter().map(parted).collect();
            ui.add(Label::new(code(lines.join("\n"))).selectable(true).wrap());
        }
    });
}
