//! The scene, drawn in panes: everything in the window below the bar of commands.

mod anatomy;
mod canvas;
mod comparison;
mod corners;
mod document;
mod gallery;
mod gestures;
mod header;
mod history;
mod inquiry;
mod inspector;
mod keys;
mod legend;
mod marks;
mod panes;
mod scene_panel;
mod side_view;
mod slots;
mod source_panel;
mod stage;
mod status;
mod steering;
mod timeline;
mod toolbar;
mod user_image;
mod worker;
mod zoom;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use egui::{Align, Layout, Rect, Ui, UiBuilder, vec2};

use self::document::Document;
use self::gallery::Gallery;
use self::gestures::Gestures;
use self::history::History;
use self::inspector::InspectorPanel;
use self::panes::{Arrangement, Overrides, judges_user_image};
use self::scene_panel::ScenePanel;
use self::side_view::SideView;
use self::source_panel::SourcePanel;
use self::stage::Stage;
use self::status::Status;
use self::timeline::Timeline;
use self::user_image::UserImage;
use self::worker::{Drawn, Job, Report};
use self::zoom::Zoom;
use super::loader::FailedShader;
use super::threads::DriverThreads;
use super::{Options, layout, theme};
use crate::scene::Scene;
use crate::{Error, Result};

/// The width from which there is room for the panes between the scene panel and the inspector. Below it they take turns.
const ROOMY: f32 = 1000.0;

const SLIDER_HEIGHT: f32 = 30.0;
const REMARK_TIME: Duration = Duration::from_secs(12);

pub(super) struct Pictures {
    /// Only the pictures and their titles are shown.
    pub presenting: bool,
    document: Option<Document>,
    arrangement: Arrangement,
    history: History,
    gallery: Gallery,
    scene_panel: ScenePanel,
    side_view: SideView,
    source_panel: SourcePanel,
    /// What lies over the panes, and until when.
    remark: Option<(String, Instant)>,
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
    /// A later job, in which a shader's loop did not end. The last good pictures stay.
    endless: Option<(Job, Error)>,
    /// It is dropped last, after the senders that they wait on.
    _threads: DriverThreads,
}

impl Pictures {
    pub fn new(context: &egui::Context, options: &Options) -> Result<Self> {
        let mut threads = DriverThreads::default();
        let (jobs, reports) = worker::start(context, options, &mut threads)?;
        let (image_paths, images) = user_image::start(context);
        Ok(Self {
            presenting: false,
            document: None,
            arrangement: Arrangement::default(),
            history: History::default(),
            gallery: Gallery::new(context),
            scene_panel: ScenePanel::new(context),
            side_view: SideView::default(),
            source_panel: SourcePanel::new(context)?,
            remark: None,
            gestures: Gestures::default(),
            stage: Stage::default(),
            status: Status::default(),
            timeline: Timeline::default(),
            inspector: InspectorPanel::new(context, options.adapter.clone(), &mut threads),
            profile_given: options.profile.is_some(),
            default_profile: false,
            image_paths,
            images,
            image: None,
            jobs,
            reports,
            wanted: None,
            drawn: None,
            endless: None,
            _threads: threads,
        })
    }

    /// Shows a scene. A new version of the same one keeps the zoom, the camera and the settings.
    pub fn set_scene(&mut self, scene: Scene, reloaded: bool) {
        self.gestures.release();
        let asked = Arrangement::of(&scene);
        // An image that is being judged stays in its pane.
        let judging = judges_user_image(&self.arrangement.panes);
        if let Some(document) = self.document.as_mut().filter(|_| reloaded) {
            // Edits that are given up for the new version can be brought back.
            if !document.is_edited() {
                self.history.forget_last();
            }
            if scene.presentation.panes != document.scene().presentation.panes && !judging {
                self.arrangement.panes = asked.panes;
            }
            return document.reload(scene);
        }
        self.arrangement = if judging { Arrangement { panes: self.arrangement.panes.clone(), ..asked } } else { asked };
        // A scene that names its moment, or a picture to check it against, is meant to be seen still. A shader is only
        // linted at rest.
        let (moves, has_shaders) = (scene.duration() > 0.0, scene.has_shaders());
        self.timeline.set_playing(moves && scene.time == 0.0 && !judging && !has_shaders);
        self.gestures.show_corners =
            self.document.insert(Document::new(scene)).has_few_quads() && !moves && !has_shaders;
        (self.inspector.pinned, self.inspector.hovered, self.scene_panel.chosen) = (None, None, None);
        (self.history, self.gestures.zoom, self.remark) = Default::default();
    }

    /// Shows the text of a shader that could not be read, or goes back to the scene's own.
    pub fn set_failed_shader(&mut self, shader: Option<FailedShader>) {
        self.source_panel.failed = shader;
    }

    /// The scene as the user has left it, with its panes and their shared settings.
    pub fn scene(&self) -> Option<Scene> {
        let mut scene = self.arrangement.shared.applied_to(self.document.as_ref()?.scene());
        let usual = self.arrangement.panes == Arrangement::default().panes;
        scene.presentation.panes = if usual { Vec::new() } else { self.arrangement.panes.clone() };
        Some(scene)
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
        let (job, document) = (self.wanted.as_ref()?, self.document.as_ref()?);
        let mut scene = job.scene_with(panes::compared(&job.panes)[0].overrides);
        // A film needs the keys of the camera, which a narrow pane has taken from it.
        if document.scene().camera_motion.is_some() && scene.camera_motion.is_none() {
            let Scene { camera, camera_motion, size, .. } = Scene::clone(document.scene());
            scene = Scene { camera, camera_motion, size, ..scene };
        }
        Some(scene)
    }

    /// Fills what is left of `ui`. Returns a gallery scene to open in place of `source`.
    pub fn show(&mut self, ui: &mut Ui, source: Option<&Path>) -> Option<PathBuf> {
        for report in self.reports.try_iter() {
            match report {
                Report::Drawn(drawn) => (self.drawn, self.endless) = (Some(drawn), None),
                Report::Endless(job, error) => self.endless = Some((job, error)),
                Report::Adapter(adapter) => self.status.adapter = Some(adapter),
                Report::Time(renderer, time) => self.status.record(renderer, time),
            }
        }
        self.image = self.images.try_iter().last().map(Arc::new).or(self.image.take());
        self.inspector.receive();
        self.remark.take_if(|(_, until)| *until <= Instant::now());
        self.remark.iter().for_each(|(_, until)| ui.ctx().request_repaint_after(*until - Instant::now()));

        // Each part has a room of a fixed size, so that nothing in it can move the pictures.
        let mut room = ui.available_rect_before_wrap();
        ui.painter().rect_filled(room, 0.0, theme::backdrop());
        let strip = (!self.presenting).then(|| bar(ui, &mut room, Align::Max, gallery::HEIGHT, "gallery"));
        let chosen = strip.and_then(|mut ui| self.gallery.show(&mut ui, source));
        let Some(mut document) = self.document.take() else {
            self.show_source(ui, &mut room, None);
            layout::explain(ui, room, "Choose a scene from the gallery, or drop a file here.", theme::muted());
            return chosen;
        };
        if let Some(remark) = self.scene_panel.place_texture(&mut document) {
            self.remark = Some((remark, Instant::now() + REMARK_TIME));
        }
        if !self.is_drawing() {
            self.timeline.advance(&mut document);
        }
        self.source_panel.check(document.scene(), self.arrangement.shared, self.timeline.is_playing());
        if !self.presenting {
            self.show_controls(ui, &mut room, &mut document);
            self.show_source(ui, &mut room, Some(document.scene()));
        }
        if self.side_view.open {
            let pick = self.inspector.pinned_anatomy().zip(self.inspector.pinned);
            let pick = pick.map(|(anatomy, [column, _])| (column, [anatomy.mesh, anatomy.face]));
            let height = side_view::HEIGHT.min(room.height() * 0.45);
            self.side_view.show(&bar(ui, &mut room, Align::Max, height, "side view"), document.shown(), pick);
        }
        self.show_stage(ui, room, &mut document);
        if !ui.input(|input| input.pointer.any_down()) {
            self.history.note(&document, &self.arrangement);
        }
        self.document = Some(document);
        self.request_pictures(ui.ctx());
        self.follow_pixel(ui.ctx());
        chosen
    }

    /// The bars and the panels, which take their parts of the `room`.
    fn show_controls(&mut self, ui: &mut Ui, room: &mut Rect, document: &mut Document) {
        self.show_toolbar(&mut bar(ui, room, Align::Min, toolbar::HEIGHT, "toolbar"), document);
        toolbar::show_lesson(&mut bar(ui, room, Align::Min, toolbar::LESSON_HEIGHT, "lesson"), document.scene());
        let busy = self.is_drawing() && !self.timeline.is_playing();
        if self.status.show(&mut bar(ui, room, Align::Max, status::HEIGHT, "verdict"), self.drawn.as_ref(), busy) {
            self.arrangement.toggle_difference();
        }
        if document.scene().duration() > 0.0 || document.scene().clip.is_some() {
            self.timeline.show(&mut bar(ui, room, Align::Max, SLIDER_HEIGHT, "timeline"), document);
        }
        if document.scene().has_slices() {
            timeline::show_slice(&mut bar(ui, room, Align::Max, SLIDER_HEIGHT, "slice"), document);
        }
        if self.scene_panel.open && (room.width() >= ROOMY || !self.inspector.is_open()) {
            let mut ui = side(ui, room, Align::Min, scene_panel::WIDTH, "scene");
            self.scene_panel.show(&mut ui, document, &mut self.arrangement);
        }
        if self.inspector.is_open() {
            self.inspector.show(&mut side(ui, room, Align::Max, inspector::WIDTH, "inspector"));
        }
    }

    fn has_source(&self, scene: Option<&Scene>) -> bool {
        self.source_panel.failed.is_some() || scene.is_some_and(Scene::has_shaders)
    }

    fn show_source(&mut self, ui: &mut Ui, room: &mut Rect, scene: Option<&Scene>) {
        if self.source_panel.open && self.has_source(scene) {
            let height = source_panel::HEIGHT.max(room.height() * 0.35).min(room.height() * 0.45);
            let (endless, inspected) = (self.endless.as_ref().map(|(_, error)| error), self.inspector.guilty_line());
            self.source_panel.show(&mut bar(ui, room, Align::Max, height, "source"), scene, endless, inspected);
        }
    }

    fn is_drawing(&self) -> bool {
        let answered = self.endless.as_ref().map(|(job, _)| job).or(self.drawn.as_ref().map(|drawn| &drawn.job));
        self.wanted.as_ref() != answered
    }

    /// Goes back to the scene as its file has it.
    fn reset(&mut self, document: &mut Document) {
        document.reset();
        (self.arrangement.shared, self.gestures.zoom) = (Overrides::default(), Zoom::default());
    }

    fn request_pictures(&mut self, context: &egui::Context) {
        let Some(document) = &self.document else { return };
        let Arrangement { panes, shared } = &self.arrangement;
        let job = Job {
            scene: document.shown().clone(),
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

impl Scene {
    pub(in crate::viewer) fn has_shaders(&self) -> bool {
        self.meshes.iter().any(|mesh| mesh.material.shader.is_some())
    }

    /// Whether shaders colour all its meshes, so that shading and the light do nothing.
    pub(in crate::viewer) fn has_only_shaders(&self) -> bool {
        self.has_shaders() && self.meshes.iter().all(|mesh| mesh.material.shader.is_some())
    }
}

/// Takes a row from the top or the bottom of the `room`.
fn bar(ui: &mut Ui, room: &mut Rect, end: Align, height: f32, name: &str) -> Ui {
    let rect = end.align_size_within_range(height.min(room.height()), room.y_range());
    let rect = Rect::from_x_y_ranges(room.x_range(), rect);
    *room = if end == Align::Min { room.with_min_y(rect.bottom()) } else { room.with_max_y(rect.top()) };
    enclosed(ui, rect, rect.shrink2(vec2(12.0, 0.0)), Layout::left_to_right(Align::Center), name)
}

/// Takes a column from the left or the right of the `room`.
fn side(ui: &mut Ui, room: &mut Rect, end: Align, width: f32, name: &str) -> Ui {
    let rect = end.align_size_within_range(width.min(room.width()), room.x_range());
    let rect = Rect::from_x_y_ranges(rect, room.y_range());
    *room = if end == Align::Min { room.with_min_x(rect.right()) } else { room.with_max_x(rect.left()) };
    enclosed(ui, rect, rect.shrink2(vec2(12.0, 5.0)), Layout::top_down(Align::Min), name)
}

fn enclosed(ui: &mut Ui, rect: Rect, inner: Rect, layout: Layout, name: &str) -> Ui {
    ui.painter().rect_filled(rect, 0.0, theme::panel());
    let mut child = ui.new_child(
        UiBuilder::new().id_salt(name).max_rect(inner.with_max_y(inner.bottom().max(inner.top()))).layout(layout),
    );
    child.set_clip_rect(rect);
    child
}
