//! Opening and saving for the Weights, Rotations and Curves tabs, on other threads.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};

use super::threads::{in_background, outlive_panic};
use crate::{Error, Result};

/// Writes a file, on another thread.
pub(super) type Writer = Box<dyn FnOnce(&Path) -> Result<()> + Send>;

/// How a request ended, for the user.
pub(super) enum News {
    /// With the warnings about the file.
    Opened(Vec<String>),
    NotOpened(Error),
    Saved(Result<PathBuf>),
}

/// How a request ended, for the tab.
pub(super) enum Finished<Content, Work> {
    Read(PathBuf, Result<Content>),
    Written(Work, Result<PathBuf>),
}

/// Reading gives `Content`. `Work` tells what a save was of, since the tab may have moved on when it ends.
pub(super) struct Files<Content, Work> {
    context: egui::Context,
    /// Only the latest request counts.
    opening: Option<(PathBuf, Receiver<Result<Content>>)>,
    saving: VecDeque<(Work, Receiver<Result<PathBuf>>)>,
    /// Closes when the latest save ends. The next waits for that, so that the last to a file is the one that stays.
    last_save: Option<Receiver<()>>,
}

impl<Content: Send + 'static, Work> Files<Content, Work> {
    pub fn new(context: &egui::Context) -> Self {
        Self { context: context.clone(), opening: None, saving: VecDeque::new(), last_save: None }
    }

    pub fn opening(&self) -> Option<&Path> {
        self.opening.as_ref().map(|(path, _)| path.as_path())
    }

    pub fn open(&mut self, path: PathBuf, read: fn(&Path) -> Result<Content>) {
        self.opening = Some((path.clone(), in_background(&self.context, move || outlive_panic(|| read(&path)))));
    }

    pub fn save(&mut self, path: PathBuf, work: Work, write: Writer) {
        let (running, ended) = mpsc::channel();
        let earlier = self.last_save.replace(ended);
        let job = move || {
            let _running = running;
            earlier.and_then(|ended| ended.recv().ok());
            outlive_panic(|| write(&path)).map(|()| path)
        };
        self.saving.push_back((work, in_background(&self.context, job)));
    }

    pub fn next_finished(&mut self) -> Option<Finished<Content, Work>> {
        if let Some(outcome) = self.saving.front().and_then(|(_, job)| job.try_recv().ok()) {
            return Some(Finished::Written(self.saving.pop_front()?.0, outcome));
        }
        let content = self.opening.as_ref()?.1.try_recv().ok()?;
        Some(Finished::Read(self.opening.take()?.0, content))
    }
}

impl<Content, Work> Drop for Files<Content, Work> {
    /// Closing the window must not cut a save short.
    fn drop(&mut self) {
        for (_, outcome) in &self.saving {
            outcome.recv().ok();
        }
    }
}

/// Waits for a tab's next news, and gives its warnings or its error.
#[cfg(test)]
pub(super) fn wait(mut next_news: impl FnMut() -> Option<News>) -> Result<Vec<String>> {
    loop {
        match next_news() {
            Some(News::Opened(warnings)) => return Ok(warnings),
            Some(News::NotOpened(error)) => return Err(error),
            Some(News::Saved(outcome)) => return outcome.map(|_| Vec::new()),
            None => std::thread::yield_now(),
        }
    }
}
