//! The panel that shows a shader's source, with the lines that are at fault.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};

use egui::{Button, Color32, ComboBox, Label, RichText, ScrollArea, Shape, Stroke, StrokeKind, Ui, UiBuilder, vec2};

use super::comparison::{PAUSE_BEFORE_EXPLAINING, spare_threads};
use super::inspector::code;
use super::legend;
use super::panes::Overrides;
use crate::cli::output::file_name;
use crate::compare::lint::lint_with;
use crate::compare::{GuiltyLine, Lint};
use crate::scene::Scene;
use crate::viewer::loader::FailedShader;
use crate::viewer::theme;
use crate::viewer::threads::outlive_panic;
use crate::{Error, Result};

pub(super) const HEIGHT: f32 = 200.0;
const ROW: f32 = 15.0;
const MESSAGES_WIDTH: f32 = 380.0;

/// The most pixels that are linted: a quarter of the usual picture, and a fraction of a second without long loops.
const MOST_PIXELS: u64 = 320 * 240;

/// A scene to lint. The work is given up when the panel lets go of it.
struct Check {
    scene: Arc<Scene>,
    shared: Overrides,
    lint: OnceLock<Result<Lint>>,
}

impl Check {
    fn run(self: &Arc<Self>) -> Result<Lint> {
        // Halving keeps the scene's shape, and most coincidences between its pixels and its patterns.
        let mut size = self.scene.size;
        while u64::from(size[0]) * u64::from(size[1]) > MOST_PIXELS {
            size = size.map(|side| side.div_ceil(2));
        }
        let scene = self.shared.applied_to(&self.scene);
        let scene = if size == scene.size { scene } else { scene.fitted(size) };
        lint_with(&scene.frame()?, &|_, _| {
            // A long loop can take minutes, which the next save must not wait for. This prints no panic message.
            if Arc::strong_count(self) == 1 {
                std::panic::resume_unwind(Box::new(()));
            }
        })
    }
}

/// A line that is marked, and what is said beside it.
struct Mark<'a> {
    file: &'a Path,
    line: Option<usize>,
    color: [u8; 4],
    title: String,
    message: &'a str,
}

impl<'a> Mark<'a> {
    fn of_line(GuiltyLine { file, line, cause, message, .. }: &'a GuiltyLine, extent: &str) -> Self {
        Self { file, line: Some(*line), color: cause.color(), title: format!("{cause}, {extent}"), message }
    }

    fn of_error(error: &'a Error) -> Option<Self> {
        let Error::File { path, line, message } = error else { return None };
        Some(Self { file: path, line: *line, color: theme::error().to_array(), title: "error".into(), message })
    }

    fn place(&self) -> Option<Place> {
        Some((self.file.to_owned(), self.line?))
    }
}

/// A file, and a line that is counted from 1.
type Place = (PathBuf, usize);

pub(super) struct SourcePanel {
    pub open: bool,
    /// It is shown in place of the scene's shaders.
    pub failed: Option<FailedShader>,
    checks: Sender<Arc<Check>>,
    asked: Option<Arc<Check>>,
    /// The last that was finished. Its lines stay marked for as long as the shaders are the same.
    finished: Option<Arc<Check>>,
    /// Which of several shaders is on show.
    file: PathBuf,
    /// The first mark, when the text was last scrolled to it.
    followed: Option<Place>,
    scroll_to: Option<Place>,
}

impl SourcePanel {
    /// Starts the thread that lints. It skips to the newest scene, and is not waited for at exit.
    pub fn new(context: &egui::Context) -> Result<Self> {
        let ((checks, queue), pool, context) = (mpsc::channel::<Arc<Check>>(), spare_threads()?, context.clone());
        std::thread::spawn(move || {
            while let Ok(mut newest) = queue.recv() {
                while let Ok(newer) = queue.recv_timeout(PAUSE_BEFORE_EXPLAINING) {
                    newest = newer;
                }
                newest.lint.get_or_init(|| outlive_panic(|| pool.install(|| newest.run())));
                context.request_repaint();
            }
        });
        let file = PathBuf::new();
        Ok(Self {
            open: true,
            failed: None,
            checks,
            asked: None,
            finished: None,
            file,
            followed: None,
            scroll_to: None,
        })
    }

    /// Has a scene linted, unless it `moves` or the panel is shut.
    pub fn check(&mut self, scene: &Arc<Scene>, shared: Overrides, moves: bool) {
        let wanted = self.open && !moves && scene.has_shaders();
        self.asked.take_if(|check| !wanted || !Arc::ptr_eq(&check.scene, scene) || check.shared != shared);
        if wanted && self.asked.is_none() {
            let check = self.asked.insert(Arc::new(Check { scene: scene.clone(), shared, lint: OnceLock::new() }));
            self.checks.send(check.clone()).ok();
        }
        self.finished = self.asked.clone().filter(|check| check.lint.get().is_some()).or(self.finished.take());
        self.finished.take_if(|check| texts(&check.scene) != texts(scene));
    }

    /// `endless` is why the scene cannot be drawn as it now is, and `inspected` the line behind the inspector's pixel.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: Option<&Scene>,
        endless: Option<&Error>,
        inspected: Option<&GuiltyLine>,
    ) {
        let (failed, finished) = (self.failed.take(), self.finished.clone());
        let lint = finished.as_ref().and_then(|check| check.lint.get());
        let texts = match &failed {
            Some(FailedShader { path, text, .. }) => BTreeMap::from([(path.as_path(), text.as_str())]),
            None => scene.map(texts).unwrap_or_default(),
        };
        let error = failed.as_ref().map(|it| &it.error).or(endless).or(lint.and_then(|lint| lint.as_ref().err()));
        let (lint, inspected) = (lint.and_then(|lint| lint.as_ref().ok()), inspected.filter(|_| error.is_none()));
        let (marks, summary) = match error {
            Some(error @ Error::File { .. }) => (Vec::from_iter(Mark::of_error(error)), "Save it to try again.".into()),
            Some(error) => (Vec::new(), format!("It could not be checked: {error}")),
            None => (marks(lint, inspected), self.summary(lint)),
        };
        let first = inspected.map(|it| (it.file.clone(), it.line)).or_else(|| marks.first()?.place());
        if first != self.followed {
            (self.followed, self.scroll_to) = (first.clone(), first);
        }

        let room = ui.max_rect().shrink2(vec2(0.0, 5.0));
        let (left, right) = room.split_left_right_at_x(room.right() - MESSAGES_WIDTH.min(room.width() * 0.4));
        ui.painter().hline(ui.clip_rect().x_range(), ui.max_rect().top() + 0.5, Stroke::new(1.0, theme::control()));
        let mut part = |rect: egui::Rect, name| {
            let mut part = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(Default::default()));
            part.shrink_clip_rect(rect.expand(2.0));
            part
        };
        self.show_messages(&mut part(right.with_min_x(right.left() + 12.0), "messages"), &texts, &marks, summary);
        self.show_text(&mut part(left, "text"), &texts, &marks, inspected);
        self.failed = failed;
    }

    fn summary(&self, lint: Option<&Lint>) -> String {
        let lint = match (&self.asked, lint) {
            (Some(check), Some(lint)) if check.lint.get().is_some() => lint,
            (Some(_), _) => return "Looking for lines that depend on the device…".into(),
            (None, _) => return "Pause to look for lines that depend on the device.".into(),
        };
        let [width, height] = lint.image().size();
        let found = if lint.findings().is_empty() { "No line was found to depend on the device. " } else { "" };
        let unchecked = match lint.unchecked_share() * 100.0 {
            share if share >= 1.0 => format!(", but for {share:.0}% of the pixels, whose range is too wide"),
            _ => String::new(),
        };
        format!("{found}Checked at {width}×{height}{unchecked}.")
    }

    fn show_messages(&mut self, ui: &mut Ui, texts: &BTreeMap<&Path, &str>, marks: &[Mark], summary: String) {
        if texts.len() > 1 {
            ComboBox::from_id_salt("file").truncate().selected_text(file_name(&self.file)).show_ui(ui, |ui| {
                for &file in texts.keys() {
                    ui.selectable_value(&mut self.file, file.to_owned(), file_name(file));
                }
            });
        } else {
            let name = Label::new(RichText::new(file_name(&self.file)).color(theme::strong())).truncate();
            ui.add(name).on_hover_text(self.file.display().to_string());
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for mark in marks {
                let file = if texts.len() > 1 { format!(" of {}", file_name(mark.file)) } else { String::new() };
                let line = mark.line.map(|line| format!("Line {line}{file}: ")).unwrap_or_default();
                ui.horizontal(|ui| {
                    legend::chip(ui, mark.color);
                    let button = Button::selectable(false, line + &mark.title).truncate();
                    if ui.add(button).on_hover_text("Go to this line").clicked() {
                        self.scroll_to = mark.place();
                    }
                });
                ui.add(Label::new(theme::note(mark.message).color(theme::text())).selectable(true));
            }
            ui.label(theme::note(summary));
        });
    }

    fn show_text(
        &mut self,
        ui: &mut Ui,
        texts: &BTreeMap<&Path, &str>,
        marks: &[Mark],
        inspected: Option<&GuiltyLine>,
    ) {
        let mut area = ScrollArea::both().auto_shrink(false);
        let target = self.scroll_to.take();
        if let Some((_, line)) = target {
            area = area.vertical_scroll_offset(((line as f32 - 0.5) * ROW - ui.available_height() / 2.0).max(0.0));
        }
        let wanted = target.as_ref().map_or(&self.file, |(file, _)| file);
        let Some((&file, text)) = texts.get_key_value(wanted.as_path()).or(texts.first_key_value()) else { return };
        if self.file != file {
            self.file = file.to_owned();
            ui.ctx().request_repaint();
        }

        ui.painter().rect_filled(ui.max_rect(), 4.0, theme::backdrop());
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, ROW);
        area.id_salt(file).show_rows(ui, ROW, text.lines().count(), |ui, rows| {
            for (number, line) in (1..).zip(text.lines()).take(rows.end).skip(rows.start) {
                let mark = marks.iter().find(|mark| (mark.file, mark.line) == (file, Some(number)));
                let is_inspected = inspected.is_some_and(|it| (it.file.as_path(), it.line) == (file, number));
                show_line(ui, number, line, mark, is_inspected);
            }
        });
    }
}

/// The text of each of a scene's shaders.
fn texts(scene: &Scene) -> BTreeMap<&Path, &str> {
    scene.meshes.iter().flat_map(|mesh| &mesh.material.shader).map(|it| (it.path(), it.text())).collect()
}

/// The findings, after the `inspected` line if that is none of them.
fn marks<'a>(lint: Option<&'a Lint>, inspected: Option<&'a GuiltyLine>) -> Vec<Mark<'a>> {
    let (findings, pixels) = lint.map_or((&[][..], 1), |lint| (lint.findings(), lint.image().pixels().len()));
    let is_new = |it: &&GuiltyLine| findings.iter().all(|old| (&old.file, old.line) != (&it.file, it.line));
    let found = findings.iter().map(|line| match line.pixels as f64 * 100.0 / pixels as f64 {
        share if share >= 1.0 => Mark::of_line(line, &format!("{share:.0}% of the pixels")),
        _ => Mark::of_line(line, &format!("{} of {pixels} pixels", line.pixels)),
    });
    inspected.filter(is_new).map(|line| Mark::of_line(line, "at this pixel")).into_iter().chain(found).collect()
}

fn show_line(ui: &mut Ui, number: usize, line: &str, mark: Option<&Mark>, is_inspected: bool) {
    /// A shader that has been minified is one line, which would take long to lay out.
    const MOST_LETTERS: usize = 400;

    let tint = ui.painter().add(Shape::Noop);
    let row = ui.horizontal(|ui| {
        ui.label(code(format!("{number:>4} ")).color(if mark.is_some() { theme::strong() } else { theme::muted() }));
        let mut letters = line.chars();
        let shown: String = letters.by_ref().take(MOST_LETTERS).collect();
        let shown = shown.replace('\t', "    ") + letters.next().map_or("", |_| "…");
        let color = if line.trim_start().starts_with("//") { theme::muted() } else { theme::text() };
        ui.add(Label::new(code(shown).color(color)).extend());
    });
    let Some(&Mark { color: [r, g, b, _], .. }) = mark else { return };
    let across = ui.clip_rect().x_range().shrink(2.0);
    let (rect, color) = (egui::Rect::from_x_y_ranges(across, row.response.rect.y_range()), Color32::from_rgb(r, g, b));
    ui.painter().set(tint, Shape::rect_filled(rect, 0.0, theme::backdrop().lerp_to_gamma(color, 0.3)));
    ui.painter().rect_filled(rect.with_max_x(rect.left() + 5.0), 0.0, color);
    if is_inspected {
        ui.painter().rect_stroke(rect, 0.0, Stroke::new(1.0, theme::pin()), StrokeKind::Inside);
    }
}
