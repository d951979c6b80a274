//! Undo and redo.

use std::path::{Path, PathBuf};

use egui::util::undoer::Undoer;

/// Some work, with the states that it has been in.
pub(super) struct History<T> {
    now: State<T>,
    undoer: Undoer<State<T>>,
    /// For each edition, the file that it was read from or last saved to.
    files: Vec<Option<PathBuf>>,
    /// The work as it was last opened or saved, if it can be had again that way.
    kept: Option<T>,
}

#[derive(Clone, PartialEq)]
struct State<T> {
    edition: usize,
    work: T,
}

/// What can be done with a history, whatever it is of.
pub(super) trait Steps {
    /// Ends a step, if anything has changed since the last.
    fn record(&mut self);
    fn undo(&mut self);
    fn redo(&mut self);
    fn can_undo(&self) -> bool;
    fn can_redo(&self) -> bool;
    fn set_file(&mut self, path: PathBuf);
    /// Notes whether the work, as it is now, can be had again from a file or an example.
    fn set_kept(&mut self, kept: bool);
}

impl<T: Clone + PartialEq> History<T> {
    pub fn new(work: T) -> Self {
        let kept = Some(work.clone());
        let mut history = Self { now: State { edition: 0, work }, undoer: Undoer::default(), files: vec![None], kept };
        history.record();
        history
    }

    pub fn work(&self) -> &T {
        &self.now.work
    }

    pub fn work_mut(&mut self) -> &mut T {
        &mut self.now.work
    }

    /// A number that changes when the work is replaced as a whole, and when that is undone.
    pub fn edition(&self) -> usize {
        self.now.edition
    }

    pub fn file(&self) -> Option<&Path> {
        self.files[self.now.edition].as_deref()
    }

    pub fn kept(&self) -> Option<&T> {
        self.kept.as_ref()
    }

    /// Takes other work, as a step of its own.
    pub fn replace(&mut self, work: T, file: Option<PathBuf>) {
        self.record();
        self.now = State { edition: self.files.len(), work };
        self.files.push(file);
        self.set_kept(true);
        self.record();
    }
}

impl<T: Clone + PartialEq> Steps for History<T> {
    fn record(&mut self) {
        // The first drops what could be redone; the second does not wait for time to pass.
        self.undoer.feed_state(0.0, &self.now);
        self.undoer.add_undo(&self.now);
    }

    fn undo(&mut self) {
        self.record();
        if let Some(state) = self.undoer.undo(&self.now) {
            self.now = state.clone();
        }
    }

    fn redo(&mut self) {
        if let Some(state) = self.undoer.redo(&self.now) {
            self.now = state.clone();
        }
    }

    fn can_undo(&self) -> bool {
        self.undoer.has_undo(&self.now)
    }

    fn can_redo(&self) -> bool {
        self.undoer.has_redo(&self.now)
    }

    fn set_file(&mut self, path: PathBuf) {
        self.files[self.now.edition] = Some(path);
    }

    fn set_kept(&mut self, kept: bool) {
        self.kept = kept.then(|| self.now.work.clone());
    }
}
