//! The Weights tab: two methods side by side on the same points, with the weights of a probe.

mod areas;
mod controls;
mod field;
mod figure;
mod marks;
mod method;
mod plot;
mod readout;
mod table;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{
    Align, Button, ComboBox, CursorIcon, Event, Layout, Panel, PointerButton, Pos2, Rect, ScrollArea, Ui, UiBuilder,
    Vec2, vec2,
};
use glam::{DVec2, dvec2};

use self::controls::{LAYERS, Layer};
use self::field::{Detail, Field, LatestField};
use self::figure::{EXTENT, Figure, Kind, Site};
use self::method::Method;
use self::plot::Plot;
use self::table::{Content, Source};
use super::layout::{self, HEADER_HEIGHT};
use super::tab_files::{Files, Finished, News};
use super::{input, theme};
use crate::choice::Choice;

/// Each effect, with its keys or gesture.
pub const KEYS: &[(&str, &str)] = &[
    ("Triangle, quad or samples", "1 2 3"),
    ("Next method at the left, at the right", "N M"),
    ("Field, isolines, areas", "F I A"),
    ("Hull, triangles, walk", "H T W"),
    ("Reset the figure", "R"),
    ("Move the probe", "drag, arrows"),
    ("Move a point", "drag it"),
    ("Snap", "Shift+drag"),
    ("Add or remove a sample", "right click"),
];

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
    /// The file that it was read from or last saved to, and its sites then.
    file: Option<PathBuf>,
    kept: Vec<Site>,
    source: Option<Arc<Source>>,
    /// How often the figure has been replaced as a whole.
    edition: usize,
}

impl Board {
    fn new(kind: Kind) -> Self {
        let (methods, probe) = match kind {
            Kind::Triangle => ([Method::Barycentric, Method::Hyperbolic], dvec2(5.0, 4.0)),
            Kind::Quad => ([Method::Bilinear, Method::SplitAc], dvec2(5.8, 3.4)),
            Kind::Samples => ([Method::Linear, Method::Kriging], dvec2(7.3, 4.0)),
        };
        let figure = Figure::new(kind);
        let (kept, start) = (figure.sites.clone(), dvec2(1.6, 3.2));
        Self { figure, probe, start, methods, grip: None, file: None, kept, source: None, edition: 0 }
    }

    /// Starts afresh with another figure of its kind.
    fn replace(&mut self, figure: Figure) {
        let fresh = Self::new(figure.kind);
        let [probe, start] = [fresh.probe, fresh.start].map(|point| figure.origin + point * figure.unit);
        let (kept, methods, edition) = (figure.sites.clone(), self.methods, self.edition + 1);
        *self = Self { figure, probe, start, methods, kept, edition, ..fresh };
    }

    fn is_unsaved(&self) -> bool {
        self.figure.sites != self.kept
    }

    /// Follows the pointer event by event: on a slow driver, one frame may hold a whole drag.
    fn follow_pointer(&mut self, ui: &Ui, pane: usize, plot: &Plot, walk_shown: bool) {
        let with_start = walk_shown && self.methods[pane] == Method::Linear;
        let (events, snap) = ui.input(|input| (input.events.clone(), input.modifiers.shift));
        let ([low, high], decade) = (self.figure.bounds(), self.figure.decade());
        let place = |position: Pos2| (input::snapped(plot.to_plane(position) / decade, snap) * decade).clamp(low, high);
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
    fields: [LatestField; 2],
    /// A save is of a board's edition and figure.
    files: Files<Content, (usize, Figure)>,
}

impl WeightsTab {
    pub fn new(context: &egui::Context) -> Self {
        Self {
            kind: Kind::Triangle,
            boards: std::array::from_fn(|index| Board::new(Kind::ALL[index])),
            layers: [true; _],
            fields: Default::default(),
            files: Files::new(context),
        }
    }

    pub fn opening(&self) -> Option<&Path> {
        self.files.opening()
    }

    /// The file of the figure on show.
    pub fn file(&self) -> Option<&Path> {
        self.boards[self.kind as usize].file.as_deref()
    }

    pub fn open(&mut self, path: PathBuf) {
        self.files.open(path, table::read);
    }

    /// Writes the figure on show: as the table that it came from, or else as CSV.
    pub fn save(&mut self, path: PathBuf) {
        let Board { figure, source, edition, .. } = &self.boards[self.kind as usize];
        self.files.save(path, (*edition, figure.clone()), table::writer(figure.clone(), source.clone()));
    }

    /// Whether closing the window would lose edits.
    pub fn has_unsaved_work(&self) -> bool {
        self.boards.iter().any(Board::is_unsaved)
    }

    /// Opens a figure that has unsaved edits, if the one on show has none.
    pub fn turn_to_unsaved_work(&mut self) {
        let mut kinds = [self.kind].into_iter().chain(Kind::ALL.iter().copied());
        self.turn_to(kinds.find(|&kind| self.boards[kind as usize].is_unsaved()).unwrap_or(self.kind));
    }

    /// Takes in what a thread has finished.
    pub fn next_news(&mut self) -> Option<News> {
        Some(match self.files.next_finished()? {
            Finished::Read(_, Err(error)) => News::NotOpened(error),
            Finished::Read(path, Ok(Content { figure, source, warnings })) => {
                self.turn_to(figure.kind);
                let board = &mut self.boards[self.kind as usize];
                board.replace(figure);
                (board.source, board.file) = (source, Some(path));
                News::Opened(warnings)
            }
            Finished::Written((edition, figure), outcome) => {
                let board = &mut self.boards[figure.kind as usize];
                if let Some(path) = outcome.as_ref().ok().filter(|_| board.edition == edition) {
                    (board.kept, board.file) = (figure.sites, Some(path.clone()));
                }
                News::Saved(outcome)
            }
        })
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
        let bounds = self.boards[self.kind as usize].figure.bounds();
        let slots = layout::columns::<2>(area).map(|whole| {
            let (header, body) = whole.split_top_bottom_at_y(whole.top() + HEADER_HEIGHT);
            let (width, height) = (body.width(), body.height() - READOUT_HEIGHT.min(0.45 * body.height()));
            let room = Rect::from_min_size(body.min, vec2(width, height.min(width * (EXTENT.y / EXTENT.x) as f32)));
            Slot { header, body, plot: Plot::new(ui.painter_at(room), room, bounds) }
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
            field.pursue(ui.ctx(), method, &board.figure, detail);
        }
        for (pane, (slot, field)) in slots.iter().zip(&self.fields).enumerate() {
            ui.painter().rect_filled(slot.body, 0.0, theme::panel());
            match &field.shown {
                Some(field) => self.show_pane(ui, pane, slot, field),
                None => layout::explain(ui, slot.body, "Working out the field…", theme::muted()),
            }
        }
    }

    fn show_pane(&self, ui: &mut Ui, pane: usize, Slot { body, plot, .. }: &Slot, field: &Field) {
        let (Board { figure, probe, start, .. }, model) = (&self.boards[self.kind as usize], &field.model);
        let found = model.find(*probe);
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
        marks::paint_sites(plot, figure);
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
            if ui.add(Button::new(method.name()).selected(method == *chosen)).on_hover_text(method.summary()).clicked()
            {
                *chosen = method;
            }
        }
    };
    if roomy {
        buttons(ui);
    } else {
        ComboBox::from_id_salt("method")
            .selected_text(name)
            .show_ui(ui, buttons)
            .response
            .on_hover_text("This pane's method");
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
