//! The Weights tab: two methods side by side on the same points, with the weights of a probe.

mod areas;
mod controls;
mod field;
mod figure;
mod marks;
mod method;
mod plot;
mod readout;

use egui::{
    Align, Button, ComboBox, CursorIcon, Event, Layout, Panel, PointerButton, Pos2, Rect, ScrollArea, Ui, UiBuilder,
    Vec2, vec2,
};
use glam::{DVec2, dvec2};

use self::controls::{LAYERS, Layer};
use self::field::{Detail, Field};
use self::figure::{EXTENT, Figure, Kind};
use self::method::{Method, Model};
use self::plot::Plot;
use super::layout::{self, HEADER_HEIGHT};
use super::{input, theme};
use crate::choice::Choice;

/// The most height that is kept for the colour bar and the numbers before the plot has its share.
const READOUT_HEIGHT: f32 = 200.0;

/// A figure as the user has left it.
struct Board {
    figure: Figure,
    probe: DVec2,
    /// Where the walk to the probe begins.
    start: DVec2,
    /// Those of the left and the right pane.
    methods: [Method; 2],
    grip: Option<Grip>,
}

impl Board {
    fn new(kind: Kind) -> Self {
        let (methods, probe) = match kind {
            Kind::Triangle => ([Method::Barycentric, Method::Hyperbolic], dvec2(5.0, 4.0)),
            Kind::Quad => ([Method::Bilinear, Method::SplitAc], dvec2(5.8, 3.4)),
            Kind::Samples => ([Method::Linear, Method::Kriging], dvec2(7.3, 4.0)),
        };
        Self { figure: Figure::new(kind), probe, start: dvec2(1.6, 3.2), methods, grip: None }
    }

    /// Follows the pointer event by event: on a slow driver, one frame may hold a whole drag.
    fn follow_pointer(&mut self, ui: &Ui, pane: usize, plot: &Plot, walk_shown: bool) {
        let with_start = walk_shown && self.methods[pane] == Method::Linear;
        let (events, snap) = ui.input(|input| (input.events.clone(), input.modifiers.shift));
        let place = |position: Pos2| input::snapped(plot.to_plane(position).clamp(DVec2::ZERO, EXTENT), snap);
        // A site on the border can be taken from just outside it.
        let near = |position: Pos2| plot.rect.expand(3.0).contains(position);
        for event in events {
            let grip = self.grip.filter(|grip| grip.pane == pane);
            match (event, grip) {
                (Event::PointerMoved(pos), Some(grip)) => self.put(grip.handle, place(pos + grip.offset)),
                (Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }, Some(_)) => {
                    self.grip = None
                }
                (Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. }, _) if near(pos) => {
                    let held = nearest(self.handles(with_start), plot, pos);
                    if held.is_none() {
                        self.probe = place(pos);
                    }
                    let (handle, offset) = held.unwrap_or((Handle::Probe, Vec2::ZERO));
                    self.grip = Some(Grip { pane, handle, offset });
                }
                (Event::PointerButton { pos, button: PointerButton::Secondary, pressed: true, .. }, None)
                    if near(pos) =>
                {
                    match nearest(self.sites(), plot, pos) {
                        Some((Handle::Site(index), _)) => self.figure.remove(index),
                        _ => self.figure.add(place(pos)),
                    }
                }
                _ => {}
            }
        }
        let hovered = ui.input(|input| input.pointer.hover_pos()).filter(|&position| near(position));
        if self.grip.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        } else if let Some(position) = hovered {
            let over = nearest(self.handles(with_start), plot, position).is_some();
            ui.ctx().set_cursor_icon(if over { CursorIcon::Grab } else { CursorIcon::Crosshair });
        }
    }

    fn sites(&self) -> impl Iterator<Item = (Handle, DVec2)> {
        self.figure.sites.iter().enumerate().map(|(index, site)| (Handle::Site(index), site.point))
    }

    fn handles(&self, with_start: bool) -> impl Iterator<Item = (Handle, DVec2)> {
        let start = with_start.then_some((Handle::Start, self.start));
        [(Handle::Probe, self.probe)].into_iter().chain(start).chain(self.sites())
    }

    fn put(&mut self, handle: Handle, point: DVec2) {
        match handle {
            Handle::Probe => self.probe = point,
            Handle::Start => self.start = point,
            Handle::Site(index) => self.figure.sites.get_mut(index).into_iter().for_each(|site| site.point = point),
        }
    }
}

pub(super) struct WeightsTab {
    kind: Kind,
    boards: [Board; Kind::ALL.len()],
    layers: [bool; LAYERS.len()],
    /// What each pane last showed. It is kept until the figure or the method changes.
    fields: [Option<Field>; 2],
}

impl Default for WeightsTab {
    fn default() -> Self {
        Self {
            kind: Kind::Triangle,
            boards: std::array::from_fn(|index| Board::new(Kind::ALL[index])),
            layers: [true; _],
            fields: [None, None],
        }
    }
}

/// The parts of the window that belong to one pane.
struct Slot {
    header: Rect,
    body: Rect,
    plot: Plot,
}

impl WeightsTab {
    /// Fills what is left of `ui`.
    pub fn show(&mut self, ui: &mut Ui) {
        layout::side(ui, Panel::left("weights sidebar"), 240.0, |ui| {
            ScrollArea::vertical().show(ui, |ui| self.show_sidebar(ui));
        });
        layout::middle(ui, |ui| self.show_panes(ui));
    }

    fn shows(&self, layer: Layer) -> bool {
        self.layers[layer as usize]
    }

    fn show_panes(&mut self, ui: &mut Ui) {
        let area = ui.available_rect_before_wrap();
        if area.size().min_elem() < 4.0 * HEADER_HEIGHT {
            return;
        }
        let slots = layout::columns::<2>(area).map(|whole| {
            let (header, body) = whole.split_top_bottom_at_y(whole.top() + HEADER_HEIGHT);
            let (width, height) = (body.width(), body.height() - READOUT_HEIGHT.min(0.45 * body.height()));
            let room = Rect::from_min_size(body.min, vec2(width, height.min(width * (EXTENT.y / EXTENT.x) as f32)));
            Slot { header, body, plot: Plot::new(ui.painter_at(room), room, [DVec2::ZERO, EXTENT]) }
        });

        // Both panes take their input before either is drawn, so that they show the same figure.
        let (walk_shown, in_menu) = (self.shows(Layer::Walk), egui::Popup::is_any_open(ui.ctx()));
        let board = &mut self.boards[self.kind as usize];
        let before = (board.figure.clone(), board.probe, board.methods);
        for (pane, slot) in slots.iter().enumerate() {
            show_header(&mut layout::pane_header(ui, pane, slot.header), pane, board);
            if !in_menu {
                board.follow_pointer(ui, pane, &slot.plot, walk_shown);
            }
        }
        // The controls were laid out before the change.
        if before != (board.figure.clone(), board.probe, board.methods) {
            ui.ctx().request_repaint();
        }
        let dragging = ui.input(|input| input.pointer.primary_down());
        board.grip.take_if(|_| !dragging);

        let detail = if dragging { Detail::Draft } else { Detail::Full };
        for (field, method) in self.fields.iter_mut().zip(board.methods) {
            field.take_if(|old| old.model.method != method || old.model.figure != board.figure || old.detail < detail);
            field.get_or_insert_with(|| Field::new(ui.ctx(), Model::new(method, board.figure.clone()), detail));
        }
        for (pane, (slot, field)) in slots.iter().zip(self.fields.iter().flatten()).enumerate() {
            self.show_pane(ui, pane, slot, field);
        }
    }

    fn show_pane(&self, ui: &mut Ui, pane: usize, Slot { body, plot, .. }: &Slot, field: &Field) {
        let (Board { probe, start, .. }, model) = (&self.boards[self.kind as usize], &field.model);
        let found = model.find(*probe);
        ui.painter().rect_filled(*body, 0.0, theme::panel());
        for layer in [Layer::Colors, Layer::Isolines, Layer::Triangles, Layer::Hull, Layer::Walk, Layer::Areas] {
            match layer {
                _ if !self.shows(layer) => {}
                Layer::Colors => field.paint_colors(plot),
                Layer::Isolines => field.paint_isolines(plot),
                Layer::Triangles => marks::paint_triangles(plot, model),
                Layer::Hull => marks::paint_hull(plot, model),
                Layer::Walk => marks::paint_walk(plot, model, *start, *probe),
                Layer::Areas => found.iter().for_each(|found| areas::paint(plot, model, *probe, found)),
            }
        }
        marks::paint_sites(plot, &model.figure);
        marks::paint_probe(plot, *probe);

        let below = body.with_min_y(plot.rect.bottom()).shrink(10.0);
        let bar = below.with_max_y(below.top() + 9.0);
        field.paint_bar(&ui.painter_at(*body), bar, found.as_ref().and_then(|found| model.height(found)));
        let rest = below.with_min_y(bar.bottom() + 12.0);
        let mut ui = ui.new_child(UiBuilder::new().id_salt(("readout", pane)).max_rect(rest));
        ui.set_clip_rect(*body);
        readout::show(&mut ui, model, *probe, found.as_ref());
    }
}

/// Chooses a pane's method: by a row of buttons, or from a list where they would not fit.
fn show_header(ui: &mut Ui, pane: usize, board: &mut Board) {
    const ROW_WIDTH: f32 = 460.0;
    let (methods, chosen) = (Method::all(board.figure.kind), &mut board.methods[pane]);
    let roomy = ui.available_width() >= ROW_WIDTH;
    let name = chosen.name();
    let mut buttons = |ui: &mut Ui| {
        for &method in methods {
            if ui.add(Button::new(method.name()).selected(method == *chosen)).clicked() {
                *chosen = method;
            }
        }
    };
    if roomy {
        buttons(ui);
    } else {
        ComboBox::from_id_salt("method").selected_text(name).show_ui(ui, buttons);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.add_space(4.0);
        ui.label(theme::key(["N", "M"][pane])).on_hover_text("The key for this pane's next method");
        ui.label(theme::note("next"));
    });
}

#[derive(Clone, Copy)]
enum Handle {
    Probe,
    Start,
    Site(usize),
}

/// A drag that is under way.
#[derive(Clone, Copy)]
struct Grip {
    pane: usize,
    handle: Handle,
    /// From the pointer to what it holds, so that nothing jumps when it is picked up.
    offset: Vec2,
}

fn nearest(handles: impl Iterator<Item = (Handle, DVec2)>, plot: &Plot, position: Pos2) -> Option<(Handle, Vec2)> {
    input::nearest(handles.map(|(handle, point)| (handle, plot.to_window(point))), position)
}
