//! What surrounds the tabs, and takes keys, files and news to the right one.

mod bar;
mod commands;
mod dialog;
mod key_list;
mod notice;
mod tabs;
#[cfg(test)]
mod tests;
mod unsaved;

use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use egui::{Context, Key, Modifiers, Ui};

use self::dialog::Dialog;
use self::notice::Notice;
use self::tabs::{Editor, Tab};
use self::unsaved::{Question, Step};
use super::curves::CurvesTab;
use super::loader::{Loaded, Loader, Report};
use super::pictures::Pictures;
use super::rotations::RotationsTab;
use super::settings::{Settings, SettingsFile, Theme};
use super::suited::{self, Suited};
use super::tab_files::News;
use super::threads::in_background;
use super::weights::WeightsTab;
use super::{Options, theme};
use crate::cli::output::file_name;
use crate::formats::paths::extension;
use crate::scene::Image;
use crate::{Result, formats};

/// How long a dropped image waits. Most systems tell where the pointer is only once the drag is over.
const DROP_DELAY: Duration = Duration::from_millis(150);

/// Everything in the window.
pub(super) struct App {
    loader: Loader,
    settings: Settings,
    settings_file: SettingsFile,
    /// In logical pixels. It joins the settings at the end, so that resizing writes nothing.
    pub window_size: [u32; 2],
    tab: Tab,
    pictures: Pictures,
    weights: WeightsTab,
    rotations: RotationsTab,
    curves: CurvesTab,
    /// Where the scene on show came from, or was last saved.
    source: Option<PathBuf>,
    /// A save of the scene is under way, or has failed.
    scene_unwritten: bool,
    /// The scene's files may have changed since it was read.
    scene_outdated: bool,
    /// A file that is being looked into, to find its tab.
    sorting: Option<Receiver<(Tab, PathBuf)>>,
    /// The scene that is being read.
    opening: Option<PathBuf>,
    /// A scene that has been read, and is not yet on show.
    arrived: Option<Loaded>,
    /// An image that was dropped, and when to see whether that was on a pane.
    dropped: Option<(PathBuf, Instant)>,
    dialog: Option<Dialog>,
    question: Option<Question>,
    /// A question that was answered with Save, until that is done.
    after_save: Option<Question>,
    notice: Option<Notice>,
    listing_keys: bool,
    quit_requested: bool,
    /// Nothing is left to ask before the window closes.
    closing: bool,
    /// Where to save the next frame, which is the first without the dialog.
    screenshot: Option<PathBuf>,
}

impl App {
    /// With no `settings_path`, nothing is remembered.
    pub fn new(context: &Context, options: Options, settings_path: Option<PathBuf>) -> Result<Self> {
        theme::install(context);
        // The size of text is a setting, with limits and commands of its own.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let (settings_file, settings) = SettingsFile::open(settings_path);
        let mut app = Self {
            window_size: settings.window,
            settings,
            settings_file,
            tab: Tab::Pictures,
            pictures: Pictures::new(context, &options)?,
            weights: WeightsTab::new(context),
            rotations: RotationsTab::new(context),
            curves: CurvesTab::new(context),
            loader: Loader::start(context, options.adjust),
            source: None,
            scene_unwritten: false,
            scene_outdated: false,
            sorting: None,
            opening: None,
            arrived: None,
            dropped: None,
            dialog: None,
            question: None,
            after_save: None,
            notice: None,
            listing_keys: false,
            quit_requested: false,
            closing: false,
            screenshot: None,
        };
        app.apply_settings(context);
        let file = options.source.map(|path| sorted(path, Tab::Pictures));
        if !matches!(file, Some((Tab::Pictures, _))) {
            formats::gallery().take(1).for_each(|name| app.open_scene(name.into()));
        }
        file.into_iter().for_each(|(tab, path)| app.open_in(tab, path));
        if let Some(image) = options.image {
            app.pictures.open_image(image, None);
        }
        Ok(app)
    }

    pub fn title(&self) -> String {
        let subject = self.source.as_deref().filter(|_| self.tab == Tab::Pictures);
        format!("{} – Baryscope", subject.map_or(self.tab.name().into(), file_name))
    }

    /// Whether the window should fill the screen.
    pub fn is_presenting(&self) -> bool {
        self.pictures.presenting
    }

    /// Where the frame that is about to be laid out should be saved, if anywhere.
    pub fn take_screenshot_request(&mut self) -> Option<PathBuf> {
        self.screenshot.take()
    }

    pub fn save_screenshot(&mut self, image: Result<Image>, path: PathBuf) {
        self.loader.save_image(image, path);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        self.take_news();
        self.take_drop(context);
        if !self.is_waiting() {
            self.go_on_opening();
        }
        if !(self.is_waiting() || self.listing_keys || context.text_edit_focused()) {
            self.take_escape(context);
            self.take_keys(ui);
        }
        if self.question.is_none() {
            self.take_commands(ui);
        }

        if !self.is_presenting() {
            self.show_bar(ui);
        }
        match self.tab {
            Tab::Pictures => {
                if let Some(source) = self.pictures.show(ui, self.source.as_deref()) {
                    self.open_scene(source);
                }
            }
            Tab::Weights => self.weights.show(ui),
            Tab::Rotations => self.rotations.show(ui),
            Tab::Curves => self.curves.show(ui),
        }
        if let Some(notice) = self.notice.take_if(|notice| notice.show(context)) {
            if matches!(notice, Notice::Progress(_)) {
                self.loader.stop_film();
            }
            context.request_repaint();
        }
        if self.listing_keys && key_list::show(context, self.tab) {
            self.listing_keys = false;
            context.request_repaint();
        }
        self.show_dialog(context);
        self.show_question(context);
        self.apply_settings(context);
    }

    /// Whether a question or a path is being asked for, or a step waits for its save.
    fn is_waiting(&self) -> bool {
        self.dialog.is_some() || self.question.is_some() || self.after_save.is_some()
    }

    fn editor(&mut self, tab: Tab) -> Option<&mut dyn Editor> {
        match tab {
            Tab::Pictures => None,
            Tab::Weights => Some(&mut self.weights),
            Tab::Rotations => Some(&mut self.rotations),
            Tab::Curves => Some(&mut self.curves),
        }
    }

    /// The file of the work in a tab.
    fn file(&mut self, tab: Tab) -> Option<PathBuf> {
        if tab == Tab::Pictures { self.source.clone() } else { self.editor(tab)?.file().map(PathBuf::from) }
    }

    fn apply_settings(&mut self, context: &Context) {
        theme::choose(context, self.settings.theme == Theme::Light);
        context.set_zoom_factor(self.settings.text_size() as f32 / 100.0);
        self.settings_file.store(&self.settings);
    }

    /// Escape dismisses a complaint, or else ends presenting. If there is neither, it is left to the tab.
    fn take_escape(&mut self, context: &Context) {
        let complains = matches!(self.notice, Some(Notice::Warnings(_) | Notice::Error(_)));
        if (complains || self.is_presenting())
            && !egui::Popup::is_any_open(context)
            && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape))
        {
            self.pictures.presenting &= complains;
            self.notice.take_if(|notice| !matches!(notice, Notice::Progress(_)));
        }
    }

    /// Gives each key to the tab that was open when it was pressed. A slow frame may hold a switch and keys for both.
    fn take_keys(&mut self, ui: &Ui) {
        loop {
            let switch = ui.input_mut(|input| Tab::split_at_switch(&mut input.events));
            match self.tab {
                Tab::Pictures => {
                    let latest = self.opening.as_deref().or(self.source.as_deref());
                    if let Some(source) = self.pictures.take_keys(ui, latest) {
                        self.open_scene(source);
                    }
                }
                Tab::Weights => self.weights.take_keys(ui),
                Tab::Rotations => self.rotations.take_keys(ui),
                Tab::Curves => self.curves.take_keys(ui),
            }
            let Some((tab, later)) = switch else { return };
            self.tab = tab;
            ui.input_mut(|input| input.events.extend(later));
        }
    }

    /// Opens a file in the tab that suits it.
    fn open_any(&mut self, context: &Context, path: PathBuf) {
        let open = self.tab;
        self.sorting = Some(in_background(context, move || sorted(path, open)));
    }

    fn open_in(&mut self, tab: Tab, path: PathBuf) {
        self.tab = tab;
        if tab == Tab::Pictures {
            self.open_scene(path);
        } else {
            self.attempt(Question { tab, step: Step::Open(path) });
        }
    }

    fn open_scene(&mut self, source: PathBuf) {
        self.opening = Some(source.clone());
        self.loader.open(source);
    }

    /// Takes the next step with a file that has been sorted or read.
    fn go_on_opening(&mut self) {
        if let Some((tab, path)) = self.sorting.as_ref().and_then(|sorting| sorting.try_recv().ok()) {
            self.open_in(tab, path);
        }
        if self.arrived.is_some() && !self.is_waiting() {
            self.attempt(Question { tab: Tab::Pictures, step: Step::ShowScene });
        }
    }

    fn take_news(&mut self) {
        while let Some(report) = self.loader.next_report() {
            self.receive(report);
        }
        for tab in Tab::ALL {
            while let Some(news) = self.editor(tab).and_then(|editor| editor.next_news()) {
                match news {
                    News::Opened(warnings) => {
                        self.file(tab).iter().for_each(|file| self.settings.note_file(file));
                        self.replace_complaint(warnings);
                    }
                    News::NotOpened(error) => self.notice = Some(Notice::Error(error)),
                    News::Saved(outcome) => self.finish_save(tab, outcome),
                }
            }
        }
    }

    fn receive(&mut self, report: Report) {
        match report {
            Report::Loaded(mut loaded) => {
                self.opening.take_if(|source| *source == loaded.source);
                let is_shown = self.source.as_ref() == Some(&loaded.source);
                match &self.arrived {
                    // It has changed again while the user was being asked.
                    Some(waiting) if waiting.source == loaded.source => loaded.reloaded &= waiting.reloaded,
                    // The user has turned this scene down.
                    _ if loaded.reloaded && !is_shown => return,
                    _ => {}
                }
                self.scene_outdated |= is_shown;
                self.pictures.set_failed_shader(None);
                self.arrived = Some(*loaded);
            }
            Report::NotLoaded(error, shader) => {
                self.pictures.set_failed_shader(shader);
                // It may be the file on show, half way through an edit.
                (self.opening, self.scene_outdated, self.notice) = (None, true, Some(Notice::Error(error)));
            }
            Report::SceneSaved(Ok((path, warning))) => {
                (self.source, self.scene_unwritten, self.scene_outdated) = (Some(path.clone()), false, false);
                self.arrived.take_if(|loaded| loaded.reloaded);
                self.pictures.set_failed_shader(None);
                self.finish_save(Tab::Pictures, Ok(path));
                // It must be seen, so a window that was about to close stays.
                if let Some(warning) = warning {
                    self.closing = false;
                    self.notice = Some(Notice::Warnings(warning));
                }
            }
            Report::SceneSaved(Err(error)) => self.finish_save(Tab::Pictures, Err(error)),
            Report::Exporting { path, frame, count } => {
                if matches!(self.notice, None | Some(Notice::Progress(_))) {
                    self.notice = Some(Notice::of_progress(&path, frame, count));
                }
            }
            Report::Saved(outcome) => self.notice = Some(Notice::of_save(outcome)),
            Report::Stopped => self.notice = Some(Notice::brief("The film was stopped".into())),
        }
    }

    fn finish_save(&mut self, tab: Tab, outcome: Result<PathBuf>) {
        match &outcome {
            Ok(path) => {
                self.settings.note_file(path);
                self.go_on_after_save(tab);
            }
            Err(_) => self.give_up_saving(),
        }
        self.notice = Some(Notice::of_save(outcome));
    }

    /// An image that is dropped on the user's own takes its place, and anywhere else becomes a texture.
    fn take_drop(&mut self, context: &Context) {
        match context.input(|input| input.raw.dropped_files.last().map(|file| file.path().to_owned())) {
            Some(path) if image::ImageFormat::from_path(&path).is_ok() => {
                self.dropped = Some((path, Instant::now() + DROP_DELAY));
            }
            Some(path) => self.open_any(context, path),
            None => {}
        }
        let waiting = self.is_waiting();
        if let Some((path, _)) = self.dropped.take_if(|(_, due)| *due <= Instant::now() && !waiting) {
            let pane = self.pictures.image_pane_under_pointer().filter(|_| self.tab == Tab::Pictures);
            self.tab = Tab::Pictures;
            match pane {
                Some(pane) => self.pictures.open_image(path, Some(pane)),
                None => self.pictures.put_texture(path),
            }
        } else if self.dropped.is_some() && !waiting {
            context.request_repaint_after(DROP_DELAY);
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.settings.window = self.window_size;
        self.settings_file.store(&self.settings);
    }
}

/// A file with the tab that suits it. A BVH recording is both a moving scene and curves, so it may stay in the `open` one.
fn sorted(path: PathBuf, open: Tab) -> (Tab, PathBuf) {
    if extension(&path) == "bvh" && matches!(open, Tab::Pictures | Tab::Curves) {
        return (open, path);
    }
    let tab = match suited::tab_for(&path) {
        None => Tab::Pictures,
        Some(Suited::Weights) => Tab::Weights,
        Some(Suited::Rotations) => Tab::Rotations,
        Some(Suited::Curves) => Tab::Curves,
    };
    (tab, path)
}
