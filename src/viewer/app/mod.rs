//! What surrounds the tabs, and takes keys, files and news to the right one.

mod commands;
mod dialog;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Panel, Sides, Ui};

use self::commands::Tab;
use self::dialog::Dialog;
use super::curves::CurvesTab;
use super::loader::{Loader, Report};
use super::pictures::Pictures;
use super::rotations::RotationsTab;
use super::tab_files::News;
use super::weights::WeightsTab;
use super::{Options, layout, theme};
use crate::cli::output::file_name;
use crate::scene::Image;
use crate::{Error, Result, formats};

/// How long a dropped image waits. Most systems tell where the pointer is only once the drag is over.
const DROP_DELAY: Duration = Duration::from_millis(150);

/// Everything in the window.
pub(super) struct App {
    loader: Loader,
    tab: Tab,
    pictures: Pictures,
    weights: WeightsTab,
    rotations: RotationsTab,
    curves: CurvesTab,
    /// Where the scene on show came from.
    source: Option<PathBuf>,
    /// The source that is being read.
    opening: Option<PathBuf>,
    /// An image that was dropped, and when to see whether that was on a pane.
    dropped: Option<(PathBuf, Instant)>,
    dialog: Option<Dialog>,
    notice: Option<Notice>,
    /// Where to save the next frame, which is the first without the dialog.
    screenshot: Option<PathBuf>,
}

impl App {
    pub fn new(context: &egui::Context, options: Options) -> Result<Self> {
        theme::install(context);
        let mut app = Self {
            tab: Tab::Pictures,
            pictures: Pictures::new(context, &options)?,
            weights: WeightsTab::new(context),
            rotations: RotationsTab::new(context),
            curves: CurvesTab::new(context),
            loader: Loader::start(context, options.adjust),
            source: None,
            opening: None,
            dropped: None,
            dialog: None,
            notice: None,
            screenshot: None,
        };
        if let Some(source) = options.source.or_else(|| formats::gallery().next().map(PathBuf::from)) {
            app.open(source);
        }
        if let Some(image) = options.image {
            app.pictures.open_image(image, None);
        }
        Ok(app)
    }

    pub fn title(&self) -> String {
        let subject = self.source.as_deref().filter(|_| self.tab == Tab::Pictures);
        format!("{} – Baryscope", subject.map_or(self.tab.name().into(), file_name))
    }

    /// Answers a request to close the window. Unsaved work is shown instead, unless that has just been done.
    pub fn may_close(&mut self) -> bool {
        if matches!(self.notice, Some(Notice::Unsaved)) || !self.curves.turn_to_unsaved_work() {
            return true;
        }
        (self.tab, self.notice) = (Tab::Curves, Some(Notice::Unsaved));
        false
    }

    /// Where the frame that is about to be laid out should be saved, if anywhere.
    pub fn take_screenshot_request(&mut self) -> Option<PathBuf> {
        self.screenshot.take()
    }

    pub fn save_screenshot(&mut self, image: Result<Image>, path: PathBuf) {
        self.loader.save_image(image, path);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        while let Some(report) = self.loader.next_report() {
            self.receive(report);
        }
        while let Some(news) = self.curves.next_news() {
            self.notice = match news {
                News::Opened(warnings) => Notice::of_warnings(warnings),
                News::NotOpened(error) => Some(Notice::Error(error)),
                News::Saved(outcome) => Some(Notice::of_save(outcome)),
            };
        }
        self.take_drop(ui);
        if !ui.ctx().text_edit_focused() {
            self.take_keys(ui);
        }

        layout::bar(ui, Panel::top("commands"), |ui| self.show_commands(ui));
        self.show_dialog(ui);
        self.notice.take_if(|notice| notice.show(ui));
        match self.tab {
            Tab::Pictures => {
                if let Some(source) = self.pictures.show(ui, self.source.as_deref()) {
                    self.open(source);
                }
            }
            Tab::Weights => self.weights.show(ui),
            Tab::Rotations => self.rotations.show(ui),
            Tab::Curves => self.curves.show(ui),
        }
    }

    /// Gives each key to the tab that was open when it was pressed. A slow frame may hold a switch and keys for both.
    fn take_keys(&mut self, ui: &Ui) {
        loop {
            let switch = ui.input_mut(|input| Tab::split_at_switch(&mut input.events));
            match self.tab {
                Tab::Pictures => {
                    if let Some(source) =
                        self.pictures.take_keys(ui, self.opening.as_deref().or(self.source.as_deref()))
                    {
                        self.open(source);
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

    fn open(&mut self, source: PathBuf) {
        self.tab = Tab::Pictures;
        self.opening = Some(source.clone());
        self.loader.open(source);
    }

    fn receive(&mut self, report: Report) {
        self.notice = match report {
            Report::Loaded(loaded) => {
                self.opening.take_if(|source| *source == loaded.source);
                self.source = Some(loaded.source);
                self.pictures.set_scene(loaded.scene, loaded.reloaded);
                // Saving over the open file reloads it, which must not hide that it was saved.
                let saved = self.notice.take().filter(|notice| loaded.reloaded && matches!(notice, Notice::Saved(_)));
                Notice::of_warnings(loaded.warnings).or(saved)
            }
            Report::NotLoaded(error) => {
                self.opening = None;
                Some(Notice::Error(error))
            }
            Report::Saved(outcome) => Some(Notice::of_save(outcome)),
        };
    }

    /// An image that is dropped on a pane goes in that pane. The Curves tab takes its own files while it is open.
    /// Anything else is opened as a scene.
    fn take_drop(&mut self, ui: &Ui) {
        match ui.input(|input| input.raw.dropped_files.last().map(|file| file.path().to_owned())) {
            Some(path) if self.tab == Tab::Curves && CurvesTab::takes(&path) => self.curves.open(path),
            Some(path) if image::ImageFormat::from_path(&path).is_ok() => {
                self.dropped = Some((path, Instant::now() + DROP_DELAY));
            }
            Some(path) => self.open(path),
            None => {}
        }
        let pane = self.pictures.pane_under_pointer().filter(|_| self.tab == Tab::Pictures);
        match (self.dropped.take_if(|(_, due)| *due <= Instant::now()), pane) {
            (Some((path, _)), Some(pane)) => self.pictures.open_image(path, Some(pane)),
            (Some((path, _)), None) => self.open(path),
            (None, _) if self.dropped.is_some() => ui.ctx().request_repaint_after(DROP_DELAY),
            (None, _) => {}
        }
    }
}

/// The most warnings that are spelt out; a damaged model can have thousands.
const WARNINGS_SHOWN: usize = 3;

/// The message below the bar, which stays until it is dismissed or overtaken.
enum Notice {
    Saved(PathBuf),
    Unsaved,
    Warnings(String),
    Error(Error),
}

impl Notice {
    pub fn of_warnings(mut lines: Vec<String>) -> Option<Self> {
        if lines.len() > WARNINGS_SHOWN {
            let rest = lines.drain(WARNINGS_SHOWN..).count();
            lines.push(format!("and {rest} more, which `baryscope render` lists"));
        }
        (!lines.is_empty()).then(|| Self::Warnings(lines.join("\n")))
    }

    pub fn of_save(outcome: Result<PathBuf>) -> Self {
        outcome.map_or_else(Self::Error, Self::Saved)
    }

    /// Returns whether it was dismissed.
    pub fn show(&self, ui: &mut Ui) -> bool {
        let (color, text) = match self {
            Self::Saved(path) => (theme::accent(), format!("Saved {}", path.display())),
            Self::Unsaved => {
                (theme::warning(), "These curves are not saved. Close the window again to discard them.".into())
            }
            Self::Warnings(lines) => (theme::warning(), lines.clone()),
            Self::Error(error) => (theme::error(), error.to_string()),
        };
        let frame = layout::frame().fill(theme::panel().lerp_to_gamma(color, 0.14));
        let row = |ui: &mut Ui| {
            let sides = Sides::new().shrink_left().wrap();
            sides.show(ui, |ui| ui.colored_label(color, text), |ui| ui.button("Dismiss").clicked()).1
        };
        Panel::top("notice").frame(frame).show(ui, row).inner
    }
}
