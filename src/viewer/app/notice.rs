//! The message that floats over a tab.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Align2, Area, Context, Id, Label, Order, RichText, vec2};

use crate::cli::output::file_name;
use crate::viewer::{layout, theme};
use crate::{Error, Result};

/// The most warnings that are spelt out; a damaged model can have thousands.
const WARNINGS_SHOWN: usize = 3;
/// How long good news stays.
const BRIEF: Duration = Duration::from_secs(4);
/// From the top of the window, which leaves a tab's first row of controls in reach.
const DROP: f32 = 88.0;

/// All but a brief one stay until they are dismissed or overtaken.
#[derive(Debug)]
pub(super) enum Notice {
    /// With the time at which it goes.
    Brief(String, Instant),
    /// A film is being drawn.
    Progress(String),
    Warnings(String),
    Error(Error),
}

impl Notice {
    pub fn brief(text: String) -> Self {
        Self::Brief(text, Instant::now() + BRIEF)
    }

    pub fn of_warnings(mut lines: Vec<String>) -> Option<Self> {
        if lines.len() > WARNINGS_SHOWN {
            let rest = lines.drain(WARNINGS_SHOWN..).count();
            lines.push(format!("and {rest} more, which `baryscope render` lists"));
        }
        (!lines.is_empty()).then(|| Self::Warnings(lines.join("\n")))
    }

    pub fn of_save(outcome: Result<PathBuf>) -> Self {
        outcome.map_or_else(Self::Error, |path| Self::brief(format!("Saved {}", path.display())))
    }

    pub fn of_progress(path: &Path, frame: u32, count: u32) -> Self {
        Self::Progress(format!("Exporting {}: frame {frame} of {count}", file_name(path)))
    }

    /// Returns whether it is over.
    pub fn show(&self, context: &Context) -> bool {
        const DISMISS: (&str, &str) = ("Dismiss", "Hide this message (Escape)");
        let (color, text, button) = match self {
            Self::Brief(text, end) => {
                let Some(left) = end.checked_duration_since(Instant::now()) else { return true };
                context.request_repaint_after(left);
                (theme::accent(), text.clone(), None)
            }
            Self::Progress(text) => (theme::accent(), text.clone(), Some(("Stop", "Give up this film"))),
            Self::Warnings(lines) => (theme::warning(), lines.clone(), Some(DISMISS)),
            Self::Error(error) => (theme::error(), error.to_string(), Some(DISMISS)),
        };
        let area = Area::new(Id::unique("notice")).order(Order::Foreground).interactable(button.is_some());
        let row = |ui: &mut egui::Ui| {
            let width = layout::overlay_width(context, 620.0);
            ui.set_width(width);
            let label = |ui: &mut egui::Ui| ui.add(Label::new(RichText::new(text).color(color)).wrap());
            let button =
                |ui: &mut egui::Ui| button.is_some_and(|(name, hint)| ui.button(name).on_hover_text(hint).clicked());
            egui::Sides::new().shrink_left().wrap().show(ui, label, button).1
        };
        let frame = layout::overlay(color).fill(theme::panel().lerp_to_gamma(color, 0.1));
        area.anchor(Align2::CENTER_TOP, vec2(0.0, DROP)).show(context, |ui| frame.show(ui, row).inner).inner
    }
}
