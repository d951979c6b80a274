//! The scene, drawn in panes: everything in the window below the bar of commands.

mod canvas;
mod comparison;
mod document;
mod gestures;
mod header;
mod inquiry;
mod inspector;
mod keys;
mod legend;
mod panes;
mod sidebar;
mod stage;
mod status;
mod timeline;
mod user_image;
mod worker;
mod zoom;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use egui::{Align, Button, CentralPanel, Label, Layout, Panel, RichText, ScrollArea, Ui};

use self::document::Document;
use self::gestures::Gestures;
use self::inspector::InspectorPanel;
use self::panes::{Arrangement, MOST_PANES, Overrides, Pane, Preset, Renderer, Source, judges_user_image};
use self::stage::Stage;
use self::status::Status;
use self::timeline::Timeline;
use self::user_image::UserImage;
use self::worker::{Drawn, Job, Report};
use self::zoom::Zoom;
use super::{Options, theme};
use crate::Result;
use crate::choice::Choice;
use crate::scene::Scene;

pub(super) struct Pictures {
    document: Option<Document>,
    arrangement: Arrangement,
    gestures: Gestures,
    stage: Stage,
    status: Status,
    timeline: Timeline,
    inspector: InspectorPanel,
    /// `--profile` takes the place of the adapter's own.
    profile_given: bool,
    /// The CPU panes take neither.
    default_profile: bool,
    image_paths: Sender<PathBuf>,
    images: Receiver<UserImage>,
    image: Option<Arc<UserImage>>,
    jobs: Sender<Job>,
    reports: Receiver<Report>,
    /// The last job that was sent, and the last that came back.
    wanted: Option<Job>,
    drawn: Option<Drawn>,
}

impl Pictures {
    pub fn new(context: &egui::Context, options: &Options) -> Result<Self> {
        let (jobs, reports) = worker::start(context, options)?;
        let (image_paths, images) = user_image::start(context);
        Ok(Self {
            document: None,
            arrangement: Arrangement { panes: Preset::Renderers.panes(), shared: Overrides::default() },
            gestures: Gestures::default(),
            stage: Stage::default(),
            status: Status::default(),
            timeline: Timeline::default(),
            inspector: InspectorPanel::new(context, options.adapter.clone()),
            profile_given: options.profile.is_some(),
            default_profile: false,
            image_paths,
            images,
            image: None,
            jobs,
            reports,
            wanted: None,
            drawn: None,
        })
    }

    /// Shows a scene. A new version of the same one keeps the zoom, the camera and the settings.
    pub fn set_scene(&mut self, scene: Scene, reloaded: bool) {
        self.gestures.release();
        match &mut self.document {
            Some(document) if reloaded => document.reload(scene),
            document => {
                // A scene that names its moment, or a picture to check it against, is meant to be seen still.
                let moves = scene.duration() > 0.0;
                self.timeline.set_playing(moves && scene.time == 0.0 && !judges_user_image(&self.arrangement.panes));
                self.gestures.show_corners = document.insert(Document::new(scene)).has_few_quads() && !moves;
                (self.inspector.pinned, self.inspector.hovered) = (None, None);
                self.reset();
            }
        }
    }

    /// The scene as the user has left it, with the shared settings.
    pub fn scene(&self) -> Option<Scene> {
        Some(self.arrangement.shared.applied_to(self.document.as_ref()?.scene()))
    }

    /// Fills what is left of `ui`. Returns a gallery scene to open in place of `source`.
    pub fn show(&mut self, ui: &mut Ui, source: Option<&Path>) -> Option<PathBuf> {
        for report in self.reports.try_iter() {
            match report {
                Report::Drawn(drawn) => self.drawn = Some(drawn),
                Report::Adapter(adapter) => self.status.adapter = Some(adapter),
                Report::Time(renderer, time) => self.status.record(renderer, time),
            }
        }
        self.image = self.images.try_iter().last().map(Arc::new).or(self.image.take());
        let drawing = self.is_drawing();
        if let Some(document) = self.document.as_mut().filter(|_| !drawing) {
            self.timeline.advance(document);
        }
        let busy = drawing && !self.timeline.is_playing();
        Panel::bottom("status")
            .frame(theme::panel())
            .show(ui, |ui| ui.horizontal(|ui| self.status.show(ui, self.drawn.as_ref(), busy)));
        let sidebar = Panel::left("sidebar").resizable(false).exact_size(240.0).frame(theme::panel());
        let chosen =
            sidebar.show(ui, |ui| ScrollArea::vertical().show(ui, |ui| self.show_sidebar(ui, source)).inner).inner;
        if let Some(document) =
            self.document.as_mut().filter(|it| it.scene().duration() > 0.0 || it.scene().clip.is_some())
        {
            Panel::bottom("timeline")
                .frame(theme::panel())
                .show(ui, |ui| ui.horizontal(|ui| self.timeline.show(ui, document)));
        }
        if self.inspector.open && ui.available_width() >= 1.5 * inspector::WIDTH {
            let panel = Panel::right("inspector").resizable(false).exact_size(inspector::WIDTH).frame(theme::panel());
            panel.show(ui, |ui| self.show_inspector(ui));
        }

        CentralPanel::default().frame(theme::panel().fill(theme::BACKDROP)).show(ui, |ui| {
            self.show_caption(ui);
            self.show_stage(ui);
        });
        self.request_pictures(ui.ctx());
        self.follow_pixel(ui.ctx());
        chosen
    }

    fn is_drawing(&self) -> bool {
        self.wanted.as_ref() != self.drawn.as_ref().map(|drawn| &drawn.job)
    }

    /// Goes back to the scene as its file has it.
    fn reset(&mut self) {
        self.document.iter_mut().for_each(Document::reset);
        self.arrangement.shared = Overrides::default();
        self.gestures.zoom = Zoom::default();
    }

    fn show_caption(&mut self, ui: &mut Ui) {
        let Some(scene) = self.document.as_ref().map(|document| document.scene().clone()) else {
            ui.centered_and_justified(|ui| {
                ui.label(theme::quiet("Choose a scene from the gallery, or drop a file here."))
            });
            return;
        };
        let faces: usize = scene.meshes.iter().map(|mesh| mesh.geometry.faces().len()).sum();
        let counts = format!("Quads: {}.  Triangles: {}.", scene.quad_count(), faces - scene.quad_count());
        let caption = if scene.caption.is_empty() { &counts } else { &scene.caption };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.show_pane_controls(ui);
                let caption = Label::new(RichText::new(caption).size(14.5)).truncate();
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(caption));
            });
        });
        ui.add_space(3.0);
    }

    fn show_pane_controls(&mut self, ui: &mut Ui) {
        if !self.inspector.open {
            self.inspector.open = ui.add(Button::new("Inspector").shortcut_text(theme::key("P"))).clicked();
        }
        let panes = &mut self.arrangement.panes;
        if ui.add_enabled(panes.len() < MOST_PANES, Button::new("Add pane")).clicked() {
            let sources = Source::ALL.iter().filter(|&&source| source != Source::Drawn(Renderer::User));
            let unused = sources.rev().find(|&&source| panes.iter().all(|pane| pane.source != source));
            panes.extend(unused.copied().map(Pane::new));
            self.stage.wipe &= panes.len() == 2;
        }
        let Some(port) = self.stage.port else { return };
        let zoom = &mut self.gestures.zoom;
        ui.menu_button(format!("{:.0}%", zoom.place(&port).scale * 100.0), |ui| {
            if ui.button("Fit").clicked() {
                *zoom = Zoom::default();
            }
            for scale in [1.0, 4.0, 16.0] {
                if ui.button(format!("{}%", scale * 100.0)).clicked() {
                    zoom.set_scale(scale, port.rect.center(), &port);
                }
            }
        });
    }

    fn request_pictures(&mut self, context: &egui::Context) {
        let Some(document) = &self.document else { return };
        let Arrangement { panes, shared } = &self.arrangement;
        let job = Job {
            scene: document.scene().clone(),
            shared: *shared,
            panes: panes.clone(),
            image: self.image.clone(),
            default_profile: self.default_profile,
            playing: self.timeline.is_playing(),
        };
        if self.wanted.as_ref() != Some(&job) {
            self.jobs.send(job.clone()).ok();
            self.wanted = Some(job);
            context.request_repaint();
        }
    }
}
