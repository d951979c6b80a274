//! The bars below the panes: one plays a scene that moves, and one moves slices.

use std::time::Instant;

use egui::{Align, ComboBox, DragValue, Layout, Slider, SliderClamping, Ui, vec2};

use super::document::Document;
use crate::scene::Scene;
use crate::viewer::{theme, widgets};

/// How far a key moves the time, in seconds.
const STEP: f64 = 1.0 / 30.0;

#[derive(Default)]
pub(super) struct Timeline {
    /// While it plays, when the time was last moved on.
    ticked: Option<Instant>,
}

impl Timeline {
    pub fn is_playing(&self) -> bool {
        self.ticked.is_some()
    }

    pub fn set_playing(&mut self, playing: bool) {
        self.ticked = playing.then(Instant::now);
    }

    /// Moves on by the time that has passed, and round at the end. Slow renderers drop frames; they do not slow it down.
    pub fn advance(&mut self, document: &mut Document) {
        let duration = document.scene().duration();
        if let Some(ticked) = self.ticked.take().filter(|_| duration > 0.0) {
            document.set_time((document.scene().time + ticked.elapsed().as_secs_f64()).rem_euclid(duration));
            self.set_playing(true);
        }
    }

    pub fn step(&mut self, document: &mut Document, steps: f64) {
        self.set_playing(false);
        let time = ((document.scene().time / STEP).round() + steps) * STEP;
        document.set_time(time.clamp(0.0, document.scene().duration()));
    }

    pub fn next_clip(document: &mut Document) {
        let (scene, choices) = (document.scene(), choices(document));
        let index = choices.iter().position(|clip| clip.as_deref() == playing_clip(scene)).unwrap_or(0);
        choices.get((index + 1) % choices.len().max(1)).into_iter().for_each(|clip| document.set_clip(clip.clone()));
    }

    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) {
        let play = widgets::keyed_button(if self.is_playing() { "Pause" } else { "Play" }, "K");
        if ui.add(play.min_size(vec2(76.0, 0.0))).on_hover_text("Play the scene, or hold it still").clicked() {
            self.set_playing(!self.is_playing());
        }
        for (text, key, steps, hint) in
            [("Back", ",", -1.0, "1/30 s back (comma)"), ("Step", ".", 1.0, "1/30 s on (full stop)")]
        {
            if ui.add(widgets::keyed_button(text, key)).on_hover_text(hint).clicked() {
                self.step(document, steps);
            }
        }
        show_clips(ui, document);
        let (mut time, duration) = (document.scene().time, document.scene().duration());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(theme::quiet(format!("of {duration:.2} s")));
            let typed = ui
                .add_sized([56.0, 20.0], DragValue::new(&mut time).speed(0.01).fixed_decimals(2))
                .on_hover_text("The time, in seconds");
            let slider = Slider::new(&mut time, 0.0..=duration).clamping(SliderClamping::Edits).smart_aim(false);
            let scrubbed = widgets::long_slider(ui, slider, 0.0).on_hover_text("Drag to move through time");
            if [typed, scrubbed].iter().any(|it| it.changed() || it.dragged() || it.gained_focus()) && time.is_finite()
            {
                self.set_playing(false);
                document.set_time(time);
            }
        });
    }
}

pub(super) fn show_slice(ui: &mut Ui, document: &mut Document) {
    let mut share = document.slice();
    ui.label("Slice");
    let slider = widgets::long_slider(ui, Slider::new(&mut share, -0.5..=0.5), 44.0);
    if slider.on_hover_text("Move the slices through the 3D texture").changed() {
        document.set_slice(share);
    }
    ui.monospace(format!("{:+.0}%", share * 100.0));
}

/// The clip that plays when none is chosen, if that is just one.
fn default_clip(scene: &Scene) -> Option<&str> {
    let mut names = scene.rigs().flat_map(|rig| rig.playing(None)).map(|animation| animation.name.as_str());
    names.next().filter(|first| names.all(|name| name == *first))
}

fn playing_clip(scene: &Scene) -> Option<&str> {
    scene.clip.as_deref().or(default_clip(scene))
}

/// The clips, after `None` if they can play together.
fn choices(document: &Document) -> Vec<Option<String>> {
    let scene = document.scene();
    let names = scene.clips().into_iter().map(|name| Some(name.to_owned()));
    default_clip(scene).is_none().then_some(None).into_iter().chain(names).collect()
}

fn show_clips(ui: &mut Ui, document: &mut Document) {
    if document.scene().clips().is_empty() {
        return;
    }
    let name = |clip: &Option<String>| clip.clone().unwrap_or_else(|| "all clips".into());
    let playing = playing_clip(document.scene()).map(str::to_owned);
    ui.allocate_ui(vec2(120.0, 20.0), |ui| {
        ComboBox::from_id_salt("clip")
            .width(120.0)
            .truncate()
            .selected_text(name(&playing))
            .show_ui(ui, |ui| {
                for clip in choices(document) {
                    if ui.selectable_label(clip == playing, name(&clip)).clicked() {
                        document.set_clip(clip);
                    }
                }
            })
            .response
            .on_hover_text("The clip that plays")
    });
    ui.label(theme::key("L")).on_hover_text("The key for the next clip");
}
