//! The message below the bar, which stays until it is dismissed or overtaken.

use std::path::PathBuf;

use egui::{Panel, Sides, Ui};

use crate::viewer::{layout, theme};
use crate::{Error, Result};

/// The most warnings that are spelt out; a damaged model can have thousands.
const WARNINGS_SHOWN: usize = 3;

pub(super) enum Notice {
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
            Self::Saved(path) => (theme::ACCENT, format!("Saved {}", path.display())),
            Self::Unsaved => {
                (theme::WARNING, "These curves are not saved. Close the window again to discard them.".into())
            }
            Self::Warnings(lines) => (theme::WARNING, lines.clone()),
            Self::Error(error) => (theme::ERROR, error.to_string()),
        };
        let frame = layout::frame().fill(theme::PANEL.lerp_to_gamma(color, 0.14));
        let row = |ui: &mut Ui| {
            let sides = Sides::new().shrink_left().wrap();
            sides.show(ui, |ui| ui.colored_label(color, text), |ui| ui.button("Dismiss").clicked()).1
        };
        Panel::top("notice").frame(frame).show(ui, row).inner
    }
}
