//! The panel that shows the pixel under the pointer, or the pinned one.

use std::sync::mpsc::{Receiver, Sender};

use egui::{CollapsingHeader, Color32, Label, RichText, ScrollArea, Sides, Ui};

use super::inquiry::{self, Answer, Question};
use super::{Pictures, legend};
use crate::cli::inspection::Inspection;
use crate::cli::inspection::sections::Section;
use crate::compare::Cause;
use crate::viewer::{theme, widgets};

/// Room for 46 letters of the fixed-width font, the margins and a scroll bar.
pub(super) const WIDTH: f32 = 350.0;
const CODE_SIZE: f32 = 11.5;

/// The zoom that a jump goes to, unless it is closer already.
const JUMP_SCALE: f32 = 16.0;

pub(super) struct InspectorPanel {
    pub open: bool,
    /// Whether the window is narrow, and whether the panel is open when that is the other way.
    narrow: bool,
    open_otherwise: bool,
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
    pub fn new(context: &egui::Context, adapter: Option<String>) -> Self {
        let (questions, answers) = inquiry::start(context, adapter);
        Self {
            open: true,
            narrow: false,
            open_otherwise: false,
            pinned: None,
            jumps: 0,
            hovered: None,
            questions,
            answers,
            asked: None,
            answer: None,
        }
    }

    /// A narrow window has its own choice of whether the panel is open, and starts without it.
    pub fn adapt(&mut self, narrow: bool) {
        if std::mem::replace(&mut self.narrow, narrow) != narrow {
            std::mem::swap(&mut self.open, &mut self.open_otherwise);
        }
    }

    /// Pins a pixel, or lets go of it if it is the pinned one.
    pub fn click(&mut self, pixel: [u32; 2]) {
        self.pinned = (self.pinned != Some(pixel)).then_some(pixel);
        self.open |= self.pinned.is_some();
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
                let next = comparison.verdict().and_then(|verdict| verdict.next_unexplained(panel.pinned));
                if let Some((pixel, port)) = next.zip(self.stage.port) {
                    (panel.pinned, panel.open) = (Some(pixel), true);
                    self.gestures.zoom.center_on(pixel, JUMP_SCALE, &port);
                    context.request_repaint();
                }
            }
        }

        panel.hovered = self.stage.hovered.or(panel.hovered);
        for pixel in [&mut panel.pinned, &mut panel.hovered] {
            pixel.take_if(|pixel| comparison.frame.check_pixel(*pixel).is_err());
        }
        let pixel = panel.pinned.or(panel.hovered).filter(|_| panel.open);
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

    pub(super) fn show_inspector(&mut self, ui: &mut Ui) {
        self.show_profile_choice(ui);
        let panel = &mut self.inspector;
        panel.answer = panel.answers.try_iter().last().or(panel.answer.take()).filter(|_| panel.asked.is_some());
        widgets::section(ui, "Inspector", "");
        ui.horizontal(|ui| {
            let verdict = self.drawn.as_ref().and_then(|drawn| drawn.comparison.as_ref()?.verdict());
            let any = verdict.is_some_and(|verdict| verdict.explanation.unexplained() > 0);
            if ui.add_enabled(any, widgets::keyed_button("Next unexplained", "N")).clicked() {
                panel.jumps += 1;
            }
            if ui.add_enabled(panel.pinned.is_some(), widgets::keyed_button("Unpin", "U")).clicked() {
                panel.pinned = None;
            }
            if ui.add(widgets::keyed_button("Hide", "P")).clicked() {
                panel.open = false;
            }
        });
        ui.separator();
        match &panel.answer {
            None => _ = ui.label(theme::quiet("Point at a pixel to inspect it. Click to pin it.")),
            Some(Err(reason)) => _ = ui.colored_label(theme::error(), reason),
            Some(Ok(inspection)) => {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| show_inspection(ui, inspection, panel.pinned));
            }
        }
    }

    fn show_profile_choice(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Profile of the CPU panes", "D");
        let own = if self.profile_given { "from --profile" } else { "the adapter's" };
        // A user's image did not come from this adapter, so the adapter's profile has no bearing on it.
        let possible = self.profile_given || !super::panes::judges_user_image(&self.arrangement.panes);
        let default = self.default_profile || !possible;
        ui.add_enabled_ui(possible, |ui| {
            if let Some(index) = widgets::buttons(ui, 2, [(own, !default), ("default", default)].into_iter()) {
                self.default_profile = index == 1;
            }
        });
    }
}

fn code(text: impl Into<String>) -> RichText {
    RichText::new(text).monospace().size(CODE_SIZE)
}

fn show_inspection(ui: &mut Ui, inspection: &Inspection, pinned: Option<[u32; 2]>) {
    let [x, y] = inspection.pixel;
    let state =
        if pinned == Some([x, y]) { RichText::new("pinned").color(theme::pin()) } else { theme::quiet("click to pin") };
    let title = RichText::new(format!("Pixel {x}, {y}")).size(16.0).color(Color32::WHITE);
    Sides::new().show(ui, |ui| ui.label(title), |ui| ui.label(state));

    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 14.0;
        let drawn = [Some(&inspection.reference), inspection.judged.as_ref().ok()].into_iter().flatten();
        let drawn = drawn.map(|swatch| (swatch.name.trim_start_matches("the "), swatch.color));
        for (name, color) in drawn.chain(["least allowed", "greatest allowed"].into_iter().zip(inspection.range)) {
            let [r, g, b, a] = color;
            ui.horizontal(|ui| {
                legend::chip(ui, color);
                ui.label(code(format!("{name:18}{r:5}{g:5}{b:5}{a:5}")));
            });
        }
    });
    ui.add_space(3.0);
    if let Some(cause) = inspection.cause {
        ui.horizontal(|ui| {
            legend::chip(ui, cause.color());
            let color = if cause == Cause::Unexplained { theme::error() } else { Color32::WHITE };
            ui.colored_label(color, cause.to_string()).on_hover_text(cause.meaning());
        });
    }
    ui.label(inspection.reason());
    for note in inspection.notes() {
        ui.label(theme::note(note));
    }
    for (index, section) in inspection.sections().iter().enumerate() {
        ui.separator();
        show_section(ui, index, section);
    }
}

fn show_section(ui: &mut Ui, index: usize, section: &Section) {
    let title = RichText::new(&section.title).color(if section.matters { theme::accent() } else { theme::muted() });
    let header = CollapsingHeader::new(title).id_salt((index, section.matters)).default_open(section.matters);
    header.show_unindented(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for block in &section.blocks {
            ui.add_space(4.0);
            ui.label(theme::note(&block.heading));
            ui.add(Label::new(code(block.lines.join("\n"))).selectable(true));
        }
    });
}
