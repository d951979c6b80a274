//! Files that are dropped on the window.

use std::time::{Duration, Instant};

use egui::Ui;

use super::App;
use super::tabs::Tab;
use crate::viewer::curves::CurvesTab;

/// How long a dropped image waits. Most systems tell where the pointer is only once the drag is over.
const DROP_DELAY: Duration = Duration::from_millis(150);

impl App {
    /// An image that is dropped on a pane goes in that pane. The Curves tab takes its own files while it is open.
    /// Anything else is opened as a scene.
    pub(super) fn take_drop(&mut self, ui: &Ui) {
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
