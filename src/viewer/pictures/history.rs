//! Undo and redo, for the scene's edits and the panes' settings.

use super::document::{Document, Version};
use super::panes::Arrangement;

/// The most steps that can be undone. Each may hold a copy of a mesh.
const MOST_STEPS: usize = 200;

type Step = (Version, Arrangement);

#[derive(Default)]
pub(super) struct History {
    /// The last is how things stood when they were last noted.
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl History {
    /// Makes a step of whatever has changed. It is not called during a drag, which so becomes one step.
    pub fn note(&mut self, document: &Document, arrangement: &Arrangement) {
        let version = document.version();
        if self.done.last().is_none_or(|(last, was)| last.revision != version.revision || was != arrangement) {
            self.done.push((version.clone(), arrangement.clone()));
            self.done.drain(..self.done.len().saturating_sub(MOST_STEPS + 1));
            self.undone.clear();
        }
    }

    /// Lets the next change take the place of the last step.
    pub fn forget_last(&mut self) {
        self.done.pop();
    }

    pub fn can_undo(&self) -> bool {
        self.done.len() > 1
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self, document: &mut Document, arrangement: &mut Arrangement) {
        self.note(document, arrangement);
        if self.can_undo() {
            self.undone.extend(self.done.pop());
            self.restore(document, arrangement);
        }
    }

    pub fn redo(&mut self, document: &mut Document, arrangement: &mut Arrangement) {
        self.note(document, arrangement);
        self.done.extend(self.undone.pop());
        self.restore(document, arrangement);
    }

    fn restore(&self, document: &mut Document, arrangement: &mut Arrangement) {
        if let Some((version, panes)) = self.done.last().cloned() {
            document.restore(version);
            *arrangement = panes;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::open_scene;

    #[test]
    fn undo_takes_back_an_edit_a_reset_and_a_reload_but_leaves_the_camera() {
        let scene = open_scene("cube").unwrap().scene;
        let (mut document, mut panes) = (Document::new(scene.clone()), Arrangement::default());
        let mut history = History::default();
        history.note(&document, &panes);
        for discard in [&Document::reset as &dyn Fn(&mut Document), &|document| document.reload(scene.clone())] {
            document.edit(|scene| scene.light.ambient = 0.75);
            history.note(&document, &panes);
            discard(&mut document);
            assert!(!document.is_edited());
            history.undo(&mut document, &mut panes);
            assert_eq!((document.scene().light.ambient, document.is_edited()), (0.75, true));

            document.orbit(glam::DVec2::ONE);
            let camera = document.scene().camera;
            history.undo(&mut document, &mut panes);
            assert_eq!((document.scene().light, document.scene().camera), (scene.light, camera));
            assert!(history.can_redo() && !history.can_undo());
        }
    }
}
