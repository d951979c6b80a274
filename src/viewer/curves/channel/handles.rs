//! The keys and their tangents, as things to see and drag.

use egui::{Pos2, vec2};
use glam::{DVec2, dvec2};

use super::ChannelMode;
use crate::curve::{Curve, Extrapolation, Key, Tangent};
use crate::viewer::curves::graph::{Bounds, Graph, around};
use crate::viewer::curves::history::Steps;
use crate::viewer::curves::view::Subject;
use crate::viewer::theme;

/// The length of a tangent's handle, in points.
const ARM: f32 = 34.0;

/// With more keys in view, only the selected one shows its tangents.
const FEW_KEYS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::viewer::curves) enum Side {
    In,
    Out,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::In, Self::Out];

    pub(super) fn rule(self, key: &mut Key) -> &mut Tangent {
        if self == Self::In { &mut key.incoming } else { &mut key.outgoing }
    }

    /// Which way in time its handle points.
    fn sign(self) -> f64 {
        if self == Self::In { -1.0 } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
pub(in crate::viewer::curves) enum Handle {
    Key(usize),
    Tangent(usize, Side),
}

fn place(key: Key) -> DVec2 {
    dvec2(key.time, key.value)
}

impl ChannelMode {
    /// The slope on one side of a key, unless its rule has no say there: in a step, or beyond an end that is not linear.
    pub(super) fn slope(&self, index: usize, side: Side) -> Option<f64> {
        let (channel, keys) = (self.channel(), self.channel().keys());
        let (span, end, time) = match side {
            Side::In => (index.checked_sub(1), channel.ends().before, keys[index].time.next_down()),
            Side::Out => (Some(index), channel.ends().after, keys[index].time.next_up()),
        };
        let heeded = match span.and_then(|span| keys.get(span..span + 2)) {
            Some([from, to]) => from.outgoing != Tangent::Step && to.incoming != Tangent::Step,
            _ => end == Extrapolation::Linear,
        };
        heeded.then(|| channel.derivative(time, 1))
    }

    pub(super) fn paint_handles(&self, graph: &Graph) {
        let keys = self.channel().keys();
        let radius = if graph.keys_in_view(self.channel()).is_some_and(|keys| keys.len() <= 60) { 5.0 } else { 3.0 };
        for (handle, position) in self.handles(graph).into_iter().rev() {
            match handle {
                Handle::Key(index) if index == self.selected() => graph.dot(place(keys[index]), 6.0, theme::pin()),
                Handle::Key(index) => graph.dot(place(keys[index]), radius, theme::text()),
                Handle::Tangent(index, side) => {
                    let fixed = matches!(side.rule(&mut { keys[index] }), Tangent::Fixed(_));
                    graph.knob(graph.to_window(place(keys[index])), position, theme::warning(), fixed);
                }
            }
        }
    }
}

impl Subject for ChannelMode {
    type Handle = Handle;

    fn identity(&self) -> [usize; 2] {
        [self.history.edition(), self.history.work().chosen]
    }

    /// The keys, and enough beyond each end to show its mode.
    fn extent(&self) -> Bounds {
        let channel = self.channel();
        let keys = channel.keys().iter().copied().map(place);
        let [low, high] = around(keys.clone(), DVec2::ZERO);
        let room = |end| (high.x - low.x) * if end == Extrapolation::Constant { 0.08 } else { 0.55 };
        let (start, end) = (low.x - room(channel.ends().before), high.x + room(channel.ends().after));
        let times = (0..=200).map(|step| start + (end - start) * f64::from(step) / 200.0);
        around(keys.chain(times.map(|time| dvec2(time, channel.at(time)))), dvec2(0.0, 0.1))
    }

    fn handles(&self, graph: &Graph) -> Vec<(Handle, Pos2)> {
        let (in_view, mut handles) = (graph.keys_in_view(self.channel()).unwrap_or_default(), Vec::new());
        for index in in_view.clone() {
            let center = graph.to_window(place(self.channel().keys()[index]));
            handles.push((Handle::Key(index), center));
            for side in Side::BOTH.into_iter().filter(|_| in_view.len() <= FEW_KEYS || index == self.selected()) {
                let Some(slope) = self.slope(index, side) else { continue };
                let way = (dvec2(1.0, slope) * graph.scale() * side.sign()).normalize_or_zero().as_vec2();
                handles.push((Handle::Tangent(index, side), center + vec2(way.x, way.y) * ARM));
            }
        }
        handles
    }

    fn select(&mut self, (Handle::Key(index) | Handle::Tangent(index, _)): Handle) {
        self.selected = index;
    }

    fn drag(&mut self, handle: Handle, to: Pos2, graph: &Graph, shift: bool) {
        let (Handle::Key(index) | Handle::Tangent(index, _)) = handle;
        let Some(&key) = self.channel().keys().get(index) else { return };
        let (to, pixel) = (graph.to_plane(to), graph.scale().x.recip());
        match handle {
            Handle::Key(_) => self.edit(|keys, _| {
                // It stops a pixel short of each neighbour, or where it is if that is nearer.
                let earliest = index.checked_sub(1).map_or(f64::MIN, |before| key.time.min(keys[before].time + pixel));
                let latest = keys.get(index + 1).map_or(f64::MAX, |after| key.time.max(after.time - pixel));
                keys[index].time = if shift { key.time } else { to.x.max(earliest).min(latest) };
                keys[index].value = to.y;
            }),
            Handle::Tangent(_, held) => {
                let slope = (to.y - key.value) / ((to.x - key.time) * held.sign()).max(pixel) * held.sign();
                let moved = Side::BOTH
                    .map(|side| (side == held || !shift && self.slope(index, side).is_some()).then_some(side));
                self.edit(|keys, _| {
                    moved.into_iter().flatten().for_each(|side| *side.rule(&mut keys[index]) = Tangent::Fixed(slope));
                });
            }
        }
    }

    fn remove(&mut self, handle: Handle) {
        match handle {
            Handle::Key(_) if self.channel().keys().len() == 1 => {
                self.refusal = Some("Not removed: a channel needs at least one key.".into());
            }
            Handle::Key(index) => self.edit(|keys, _| _ = keys.remove(index)),
            Handle::Tangent(index, side) => self.edit(|keys, _| *side.rule(&mut keys[index]) = Tangent::Smooth),
        }
    }

    fn add(&mut self, point: DVec2) {
        let index = self.channel().keys().partition_point(|key| key.time < point.x);
        self.edit(|keys, _| keys.insert(index, Key::new(point.x, point.y)));
        self.selected = index;
    }

    fn settle(&mut self) {
        self.history.record();
    }
}
