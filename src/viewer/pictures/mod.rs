//! The scene, drawn in panes: everything in the window below the bar of commands.

mod canvas;
mod caption;
mod comparison;
mod document;
mod edit;
mod gestures;
mod header;
mod inquiry;
mod inspector;
mod keys;
mod legend;
mod marks;
mod panes;
mod sidebar;
mod slots;
mod stage;
mod status;
mod timeline;
mod user_image;
mod worker;
mod zoom;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use egui::{Panel, ScrollArea, Slider, Ui};

use self::document::Document;
use self::gestures::Gestures;
use self::inspector::InspectorPanel;
use self::panes::{Arrangement, Overrides, Preset, judges_user_image};
use self::stage::Stage;
use self::status::Status;
use self::timeline::Timeline;
use self::user_image::UserImage;
use self::worker::{Drawn, Job, Report};
use self::zoom::Zoom;
use super::{Options, layout, widgets};
use crate::Result;
use crate::scene::Scene;

/// The width from which there is room for the panes between the controls and the inspector. Below it they take turns.
const ROOMY: f32 = 1120.0;

pub(super) struct Pictures {
    /// Only the pictures and their titles are shown.
    pub presenting: bool,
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
            presenting: false,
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

    /// Whether the scene has edits that no file holds.
    pub fn has_unsaved_edits(&self) -> bool {
        self.document.as_ref().is_some_and(Document::is_edited)
    }

    /// Notes that a file now holds the scene as it is.
    pub fn mark_saved(&mut self) {
        self.document.iter_mut().for_each(Document::mark_saved);
    }

    /// The scene as the first picture shows it, at that picture's size: what an exported picture or film is of.
    pub fn scene_to_export(&self) -> Option<Scene> {
        let job = self.wanted.as_ref()?;
        Some(job.scene_with(panes::compared(&job.panes)[0].overrides))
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
        let narrow = ui.available_width() < ROOMY;
        self.inspector.adapt(narrow);
        Panel::bottom("status")
            .frame(layout::frame())
            .show(ui, |ui| self.status.show(ui, self.drawn.as_ref(), busy, narrow));
        if narrow {
            self.show_sliders(ui);
        }
        let mut chosen = None;
        if !(narrow && self.inspector.open) {
            layout::side(ui, Panel::left("sidebar"), 240.0, |ui| {
                ScrollArea::vertical().show(ui, |ui| chosen = self.show_sidebar(ui, source));
            });
        }
        if !narrow {
            self.show_sliders(ui);
        }
        if self.inspector.open {
            layout::side(ui, Panel::right("inspector"), inspector::WIDTH, |ui| self.show_inspector(ui));
        }
        layout::middle(ui, |ui| {
            self.show_caption(ui);
            self.show_stage(ui);
        });
        self.request_pictures(ui.ctx());
        self.follow_pixel(ui.ctx());
        chosen
    }

    /// The bars below the panes, for a scene that has a time or slices.
    fn show_sliders(&mut self, ui: &mut Ui) {
        let Some(document) = &mut self.document else { return };
        if document.scene().duration() > 0.0 || document.scene().clip.is_some() {
            layout::bar(ui, Panel::bottom("timeline"), |ui| self.timeline.show(ui, document));
        }
        if document.scene().has_slices() {
            layout::bar(ui, Panel::bottom("slice"), |ui| {
                let mut share = document.slice();
                ui.label("Slice");
                if widgets::long_slider(ui, Slider::new(&mut share, -0.5..=0.5), 44.0).changed() {
                    document.set_slice(share);
                }
                ui.monospace(format!("{:+.0}%", share * 100.0));
            });
        }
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
