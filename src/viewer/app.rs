//! What surrounds the content: the bar of tabs and file commands, messages and dropped files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Align, Color32, KeyboardShortcut, Label, Layout, Modifiers, Panel, RichText, Ui};

use super::curves::{CurvesTab, News};
use super::dialog::{Answer, Dialog, Purpose};
use super::loader::{Loader, Report};
use super::pictures::Pictures;
use super::rotations::RotationsTab;
use super::tabs::Tab;
use super::weights::WeightsTab;
use super::{Options, theme};
use crate::scene::Image;
use crate::{Result, formats};

/// The width from which the bar has room for the name of the program and the keys of the tabs and commands.
const ROOMY_BAR: f32 = 1180.0;

/// The most warnings that are spelt out; a damaged model can have thousands.
const WARNINGS_SHOWN: usize = 3;

/// How long a dropped image waits. Most systems tell where the pointer is only once the drag is over.
const DROP_DELAY: Duration = Duration::from_millis(150);

/// A message that stays until it is dismissed or overtaken.
struct Notice {
    color: Color32,
    text: String,
}

impl Notice {
    fn of_warnings(mut lines: Vec<String>) -> Option<Self> {
        if lines.len() > WARNINGS_SHOWN {
            let rest = lines.drain(WARNINGS_SHOWN..).count();
            lines.push(format!("and {rest} more, which `baryscope render` lists"));
        }
        (!lines.is_empty()).then(|| Self { color: theme::WARNING, text: lines.join("\n") })
    }
}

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
        self.source.as_deref().map_or("Baryscope".into(), |source| format!("{} – Baryscope", name(source)))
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
            match news {
                News::Opened(warnings) => self.notice = Notice::of_warnings(warnings),
                News::NotOpened(error) => self.notice = Some(Notice { color: theme::ERROR, text: error.to_string() }),
                News::Saved(outcome) => self.receive(Report::Saved(outcome)),
            }
        }
        self.take_drop(ui);
        if !ui.ctx().text_edit_focused() {
            self.take_keys(ui);
        }

        Panel::top("commands").frame(theme::panel()).show(ui, |ui| ui.horizontal(|ui| self.show_commands(ui)));
        self.show_dialog(ui);
        self.show_notice(ui);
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
                let saved = self.notice.take().filter(|notice| loaded.reloaded && notice.color == theme::ACCENT);
                Notice::of_warnings(loaded.warnings).or(saved)
            }
            Report::NotLoaded(error) => {
                self.opening = None;
                Some(Notice { color: theme::ERROR, text: error.to_string() })
            }
            Report::Saved(Ok(path)) => Some(Notice { color: theme::ACCENT, text: format!("Saved {}", path.display()) }),
            Report::Saved(Err(error)) => Some(Notice { color: theme::ERROR, text: error.to_string() }),
        };
    }

    fn show_commands(&mut self, ui: &mut Ui) {
        let roomy = ui.available_width() >= ROOMY_BAR;
        if roomy {
            ui.label(RichText::new("Baryscope").size(18.0).color(Color32::WHITE));
            ui.add_space(12.0);
        }
        self.tab.show_bar(ui, roomy);
        ui.add_space(12.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for &(purpose, key) in self.tab.commands().iter().rev() {
                let shortcut = KeyboardShortcut::new(Modifiers::COMMAND, key);
                let keys = theme::key(&ui.ctx().format_shortcut(&shortcut));
                let button = egui::Button::new(format!("{}…", purpose.title()));
                let button = if roomy { button.shortcut_text(keys) } else { button };
                let possible = purpose != Purpose::SaveScene || self.source.is_some();
                // With Shift, only the field opens.
                let typed = KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
                let [typed, pressed] =
                    [typed, shortcut].map(|keys| ui.input_mut(|input| input.consume_shortcut(&keys)));
                let clicked = ui.add_enabled(possible, button).clicked();
                if possible && (clicked || pressed || typed) {
                    let dialog = Dialog::new(purpose, &self.suggestion(purpose));
                    self.dialog = Some(if typed { dialog } else { dialog.with_system_dialog(ui.ctx()) });
                }
            }
            let hovering = ui.input(|input| !input.raw.hovered_files.is_empty());
            let state = match (&self.opening, &self.source) {
                _ if hovering && self.tab == Tab::Curves => "Drop a BVH, CSV or JSON file to open it here".into(),
                _ if hovering => "Drop a file to open it, or an image on a pane to check it".into(),
                _ if self.tab == Tab::Curves => match self.curves.opening() {
                    Some(path) => format!("Opening {}…", name(path)),
                    None => self.curves.file().map(name).unwrap_or_default(),
                },
                _ if self.tab != Tab::Pictures => String::new(),
                (Some(source), _) => format!("Opening {}…", name(source)),
                (None, source) => source.as_deref().map(name).unwrap_or_default(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(theme::quiet(state)).truncate())
            });
        });
    }

    /// The folder of what is on show, or a file in it that is named after that.
    fn suggestion(&self, purpose: Purpose) -> PathBuf {
        let source = match purpose {
            Purpose::OpenCurves | Purpose::SaveCurves => self.curves.file().unwrap_or(self.curves.default_name()),
            _ => self.source.as_deref().unwrap_or(Path::new("baryscope")),
        };
        let source = std::path::absolute(source).unwrap_or_else(|_| source.to_owned());
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        source.with_file_name(match purpose {
            Purpose::Open | Purpose::CheckImage | Purpose::OpenCurves => String::new(),
            Purpose::SaveCurves => format!("{stem}.json"),
            Purpose::SaveScene => format!("{stem}.toml"),
            Purpose::Screenshot => format!("{stem}-screenshot.png"),
        })
    }

    fn show_dialog(&mut self, ui: &mut Ui) {
        let Some(dialog) = &mut self.dialog else { return };
        let Some(answer) = Panel::top("dialog").frame(theme::panel()).show(ui, |ui| dialog.show(ui)).inner else {
            return;
        };
        match (answer, dialog.purpose) {
            (Answer::Cancelled, _) => {}
            (Answer::Chosen(path), Purpose::Open) => self.open(path),
            (Answer::Chosen(path), Purpose::CheckImage) => {
                self.tab = Tab::Pictures;
                self.pictures.open_image(path, None);
            }
            (Answer::Chosen(path), Purpose::OpenCurves) => {
                self.tab = Tab::Curves;
                self.curves.open(path);
            }
            (Answer::Chosen(path), Purpose::SaveCurves) => self.curves.save(path),
            (Answer::Chosen(path), Purpose::Screenshot) => (self.screenshot, self.notice) = (Some(path), None),
            (Answer::Chosen(path), Purpose::SaveScene) => {
                if let Some(scene) = self.pictures.scene() {
                    self.loader.save_scene(scene, path);
                }
            }
        }
        self.dialog = None;
        ui.ctx().request_repaint();
    }

    fn show_notice(&mut self, ui: &mut Ui) {
        let Some(Notice { color, text }) = &self.notice else { return };
        let frame = theme::panel().fill(theme::PANEL.lerp_to_gamma(*color, 0.14));
        let row = |ui: &mut Ui| {
            let sides = egui::Sides::new().shrink_left().wrap();
            sides.show(ui, |ui| ui.colored_label(*color, text), |ui| ui.button("Dismiss").clicked()).1
        };
        if Panel::top("notice").frame(frame).show(ui, row).inner {
            self.notice = None;
        }
    }
}

fn name(source: &Path) -> String {
    source.file_name().unwrap_or(source.as_os_str()).to_string_lossy().into_owned()
}
