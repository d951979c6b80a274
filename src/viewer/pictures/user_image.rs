//! An image from the user's own renderer: read on a thread, and again whenever its file changes.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::Pictures;
use super::panes::{Pane, Source};
use crate::formats::image::read_stored_image;
use crate::scene::Image;
use crate::viewer::threads::Outbox;
use crate::viewer::watch::{WATCH_INTERVAL, Watch};

/// One reading of the file.
pub(super) struct UserImage {
    pub path: PathBuf,
    pub image: Result<Arc<Image>, String>,
    /// The file has no alpha channel.
    pub opaque: bool,
}

/// Starts the thread, which follows the last path that it was sent.
pub(super) fn start(context: &egui::Context) -> (Sender<PathBuf>, Receiver<UserImage>) {
    let (paths, queue) = mpsc::channel::<PathBuf>();
    let (outbox, images) = Outbox::new(context);
    std::thread::spawn(move || {
        let (mut path, mut watch) = (PathBuf::new(), Watch::default());
        loop {
            match queue.recv_timeout(if watch.is_empty() { Duration::MAX } else { WATCH_INTERVAL }) {
                Ok(new) => {
                    path = new;
                    watch.set(vec![path.clone()]);
                }
                Err(RecvTimeoutError::Timeout) if watch.settled_after_change() => {}
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => return,
            }
            let stored = read_stored_image(&path);
            let opaque = stored.as_ref().is_ok_and(|stored| !stored.has_alpha);
            let image = stored.map(|stored| Arc::new(stored.image)).map_err(|error| error.to_string());
            outbox.send(UserImage { path: path.clone(), image, opaque });
        }
    });
    (paths, images)
}

impl Pictures {
    /// The pane that the pointer is over, if it shows the user's image.
    pub(in crate::viewer) fn image_pane_under_pointer(&self) -> Option<usize> {
        self.stage
            .hovered_pane
            .filter(|&index| self.arrangement.panes.get(index).is_some_and(|pane| pane.source == Source::Image))
    }

    /// Reads an image, to go on the chosen mesh or else on a new quad.
    pub(in crate::viewer) fn put_texture(&mut self, path: PathBuf) {
        self.scene_panel.read_texture(path);
    }

    /// Puts an image in the given pane, or else between the CPU's picture and the difference.
    pub(in crate::viewer) fn open_image(&mut self, path: PathBuf, pane: Option<usize>) {
        self.image_paths.send(path).ok();
        let (panes, user) = (&mut self.arrangement.panes, Source::Image);
        match pane.filter(|&index| index < panes.len()) {
            Some(index) => panes[index] = Pane::new(user),
            None if panes.iter().any(|pane| pane.source == user) => {}
            None => *panes = [Source::Cpu, user, Source::Difference].map(Pane::new).into(),
        }
    }
}
