//! What surrounds the tabs, and takes keys, files and news to the right one.

mod commands;
mod dialog;
mod drops;
mod notice;
mod tabs;

use std::path::PathBuf;
use std::time::Instant;

use egui::{Panel, Ui};

use self::dialog::Dialog;
use self::notice::Notice;
use self::tabs::Tab;
use super::curves::{CurvesTab, News};
use super::loader::{Loader, Report};
use super::pictures::Pictures;
use super::rotations::RotationsTab;
use super::weights::WeightsTab;
use super::{Options, layout, theme};
use crate::cli::output::file_name;
use crate::scene::Image;
use crate::{Result, formats};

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
            weights: WeightsTab::default(),
            rotations: RotationsTab::default(),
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
}
