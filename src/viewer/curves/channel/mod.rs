//! The Channel mode: keys of one value against time, with their tangent rules and end modes.

mod handles;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Label, Rect, Stroke, Ui};
use glam::{DVec2, dvec2};

use self::handles::{Handle, Side};
use super::graph::Graph;
use super::history::{History, Steps};
use super::view::{Subject, View};
use super::{Mode, Writer, choose_channel, next_channel};
use crate::choice::Choice;
use crate::curve::{Channel, Clip, Curve, Ends, Extrapolation, Key, Tangent};
use crate::formats::write_clip;
use crate::viewer::widgets::{self, number};
use crate::viewer::{layout, theme};

/// A clip, of which one channel is edited. The steps of its history share the others.
#[derive(Clone, PartialEq)]
pub(super) struct EditedClip {
    /// At least one.
    channels: Vec<(String, Arc<Channel>)>,
    chosen: usize,
    /// The clip's, if it is longer than its keys make it.
    domain: Option<RangeInclusive<f64>>,
}

impl EditedClip {
    fn of(clip: &Clip) -> Self {
        let channels = clip.channels().iter().map(|(name, channel)| (name.clone(), Arc::new(channel.clone())));
        let by_keys = |time: &f64| {
            clip.channels()
                .iter()
                .any(|(_, channel)| [channel.domain().start(), channel.domain().end()].contains(&time))
        };
        let domain = Some(clip.domain()).filter(|domain| !(by_keys(domain.start()) && by_keys(domain.end())));
        Self { channels: channels.collect(), chosen: 0, domain }
    }

    /// One key for each rule.
    fn example() -> Self {
        use Tangent::{Fixed, Flat, Linear, Smooth, Step};
        let keys = [
            (0.0, 0.0, Flat, Flat),
            (1.0, 2.0, Smooth, Smooth),
            (2.0, 3.0, Flat, Flat),
            (3.0, 0.5, Fixed(-5.0), Fixed(4.0)),
            (4.0, 2.0, Smooth, Step),
            (5.0, 0.5, Step, Linear),
            (6.0, 1.5, Linear, Linear),
        ];
        let keys =
            keys.map(|(time, value, incoming, outgoing)| Key::new(time, value).with_tangents(incoming, outgoing));
        let ends = Ends { before: Extrapolation::Constant, after: Extrapolation::CycleOffset };
        let channel = Channel::new(keys).expect("the example's times rise").with_ends(ends);
        Self::of(&Clip::new([("value".to_owned(), channel)]))
    }
}

pub(super) struct ChannelMode {
    pub history: History<EditedClip>,
    view: View<Handle>,
    selected: usize,
    /// Why the last change was not made.
    refusal: Option<String>,
}

impl ChannelMode {
    pub fn new() -> Self {
        Self { history: History::new(EditedClip::example()), view: View::FRESH, selected: 3, refusal: None }
    }

    pub fn open(&mut self, clip: &Clip, file: Option<PathBuf>) {
        self.history.replace(EditedClip::of(clip), file);
        (self.selected, self.refusal) = (0, None);
    }

    fn channel(&self) -> &Channel {
        let edited = self.history.work();
        &edited.channels[edited.chosen].1
    }

    fn selected(&self) -> usize {
        self.selected.min(self.channel().keys().len() - 1)
    }

    /// Changes the keys and the ends, unless they would no longer make a channel.
    fn edit(&mut self, change: impl FnOnce(&mut Vec<Key>, &mut Ends)) {
        let (mut keys, mut ends) = (self.channel().keys().to_vec(), self.channel().ends());
        change(&mut keys, &mut ends);
        let edited = self.history.work_mut();
        let made =
            Channel::new(keys).map(|channel| edited.channels[edited.chosen].1 = Arc::new(channel.with_ends(ends)));
        self.refusal = made.err().map(|error| format!("Not changed: {error}."));
    }

    fn show_key(&mut self, ui: &mut Ui) {
        let (index, [low, high]) = (self.selected(), self.extent());
        let (mut key, size, mut changed) = (self.channel().keys()[index], high - low, false);
        widgets::section(ui, &format!("Key {} of {}", index + 1, self.channel().keys().len()), "← → Delete");
        ui.horizontal(|ui| {
            ui.label("time");
            changed |= field(ui, &mut key.time, size.x, "When the key is: drag or type");
            ui.label("value");
            changed |= field(ui, &mut key.value, size.y, "The channel's value then: drag or type");
        });
        for (side, title) in Side::BOTH.into_iter().zip(["Tangent in", "Tangent out"]) {
            widgets::section(ui, title, "");
            let (rule, heeded) = (side.rule(&mut key), self.slope(index, side));
            let mut slope = if let Tangent::Fixed(slope) = *rule { slope } else { heeded.unwrap_or_default() };
            let rules = [Tangent::Smooth, Tangent::Flat, Tangent::Linear, Tangent::Step, Tangent::Fixed(slope)];
            let hints = [
                "Follows the keys on both sides",
                "Level, so that the motion eases",
                "Points at the neighbouring key",
                "Holds the value, and jumps at the later key",
                "Keeps the slope that you give it",
            ];
            let items = rules.iter().zip(hints).map(|(other, hint)| (other.name(), hint, other == rule));
            if let Some(chosen) = widgets::hinted_buttons(ui, 3, items) {
                (*rule, changed) = (rules[chosen], true);
            }
            ui.horizontal(|ui| {
                ui.label("slope");
                if field(ui, &mut slope, 10.0 * size.y / size.x, "Changing the slope makes the tangent fixed") {
                    (*rule, changed) = (Tangent::Fixed(slope), true);
                }
                if heeded.is_none() {
                    let outer = index == if side == Side::In { 0 } else { self.channel().keys().len() - 1 };
                    ui.label(theme::note(if outer { "for a linear end only" } else { "the span is a step" }));
                }
            });
        }
        if changed {
            self.edit(|keys, _| keys[index] = key);
        }
        if let Some(refusal) = &self.refusal {
            ui.label(theme::note(refusal).color(theme::error()));
        }
    }
}

impl Mode for ChannelMode {
    fn history(&mut self) -> &mut dyn Steps {
        &mut self.history
    }

    fn press(&mut self, key: egui::Key) -> bool {
        use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Delete, K, Num0, R};
        let count = self.channel().keys().len();
        match key {
            ArrowLeft => self.selected = (self.selected() + count - 1) % count,
            ArrowRight | K => self.selected = (self.selected() + 1) % count,
            ArrowUp | ArrowDown => {
                let edited = self.history.work_mut();
                edited.chosen = next_channel(edited.chosen, edited.channels.len(), key);
            }
            Delete => self.remove(Handle::Key(self.selected())),
            Num0 => self.view = View::FRESH,
            R => self.history.replace(EditedClip::example(), None),
            _ => return false,
        }
        true
    }

    fn show_controls(&mut self, ui: &mut Ui) {
        let edited = self.history.work_mut();
        choose_channel(ui, &edited.channels, &mut edited.chosen);
        self.show_key(ui);
        for (index, title) in ["Before the first key", "After the last key"].into_iter().enumerate() {
            widgets::section(ui, title, "");
            let now = [self.channel().ends().before, self.channel().ends().after][index];
            let modes = Extrapolation::ALL.iter().map(|&mode| (mode.name(), about(mode), mode == now));
            if let Some(mode) = widgets::hinted_buttons(ui, 3, modes) {
                self.edit(|_, ends| *[&mut ends.before, &mut ends.after][index] = Extrapolation::ALL[mode]);
            }
        }
        widgets::input_list(
            ui,
            &[
                ("Key or tangent", "drag it"),
                ("Only its value, or side", "Shift+drag"),
                ("Add or remove", "right click"),
                ("Pan, zoom time", "drag, wheel"),
                ("Zoom the value", "Shift+wheel"),
                ("Back to the example", "R"),
            ],
        );
    }

    fn show_panes(&mut self, ui: &mut Ui, area: Rect) {
        let [main, _, lower] = layout::rows(area, 0.0);
        let (mut header, body) = layout::pane(ui, 0, main);
        let graph;
        (self.view, graph) = self.view.show(ui, body, self);
        let channel = self.channel();
        let (start, end) = channel.domain().into_inner();
        let [left, right] = [start, end].map(|time| graph.to_window(dvec2(time, 0.0)).x);
        for beyond in [graph.rect.with_max_x(left), graph.rect.with_min_x(right)] {
            if beyond.is_positive() {
                graph.painter.rect_filled(beyond, 0.0, theme::backdrop().gamma_multiply(0.6));
            }
        }
        let trace = graph.trace(channel, 0);
        graph.path(trace.iter().copied(), Stroke::new(1.5, theme::accent().gamma_multiply(0.6)));
        let keyed = trace.into_iter().filter(|point| channel.domain().contains(&point.x));
        graph.path(keyed, Stroke::new(2.4, theme::accent()));
        self.paint_handles(&graph);

        for (index, rect) in layout::columns::<2>(lower).into_iter().enumerate() {
            let (mut header, body) = layout::pane(ui, index + 1, rect);
            header.label(["Slope", "Second derivative"][index]);
            let across = Graph::new(ui, body, graph.bounds);
            let line: (Vec<DVec2>, _) = (across.trace(channel, index + 1), Stroke::new(1.6, theme::accent()));
            Graph::of_lines(ui, body, graph.times(), &[line]).rule(channel.keys()[self.selected()].time, theme::text());
        }

        let dense = if graph.keys_in_view(channel).is_none() { "; zoom in to edit them" } else { "" };
        let counts = format!("keys: {}, numbers stored: {}{dense}", channel.keys().len(), channel.numbers_stored());
        self.view.show_header(&mut header, |ui| {
            ui.label("Value against time");
            ui.add(Label::new(theme::note(counts)).truncate());
        });
    }

    fn is_unsaved(&self) -> bool {
        self.history.kept().is_none_or(|kept| kept.channels != self.history.work().channels)
    }

    fn writer(&self) -> Writer {
        let EditedClip { channels, domain, .. } = self.history.work().clone();
        Box::new(move |path| {
            let clip = Clip::new(channels.into_iter().map(|(name, channel)| (name, Arc::unwrap_or_clone(channel))));
            write_clip(&domain.into_iter().fold(clip, Clip::covering), path)
        })
    }
}

fn about(mode: Extrapolation) -> &'static str {
    match mode {
        Extrapolation::Constant => "Holds the end's value",
        Extrapolation::Linear => "Goes on at the end's slope",
        Extrapolation::Cycle => "Repeats the keys",
        Extrapolation::CycleOffset => "Repeats the keys, each time from where the last ended",
        Extrapolation::Bounce => "Repeats the keys, backwards and forwards in turn",
    }
}

/// Any finite number, which a drag across the window changes by about `size`.
fn field(ui: &mut Ui, value: &mut f64, size: f64, hint: &str) -> bool {
    ui.add(number(value, f64::MIN..=f64::MAX).speed(size / 1000.0)).on_hover_text(hint).changed()
}
