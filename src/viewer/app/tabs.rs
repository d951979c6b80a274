//! The tabs, and what those that keep their own files have in common.

use std::path::{Path, PathBuf};

use egui::{Event, Key};

use crate::viewer::curves::{self, CurvesTab};
use crate::viewer::pictures::Pictures;
use crate::viewer::rotations::{self, RotationsTab};
use crate::viewer::tab_files::News;
use crate::viewer::weights::{self, WeightsTab};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tab {
    Pictures,
    Weights,
    Rotations,
    Curves,
}

impl Tab {
    pub const ALL: [Self; 4] = [Self::Pictures, Self::Weights, Self::Rotations, Self::Curves];

    pub fn name(self) -> &'static str {
        ["Pictures", "Weights", "Rotations", "Curves"][self as usize]
    }

    pub fn key(self) -> Key {
        [Key::F1, Key::F2, Key::F3, Key::F4][self as usize]
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Pictures => "A scene, as the CPU and the GPU draw it",
            Self::Weights => "Barycentric coordinates and other weights, on a triangle, a quad or scattered samples",
            Self::Rotations => "Ways to turn from one rotation to the next",
            Self::Curves => "Splines, keyframes, and the fitting of keys to samples",
        }
    }

    /// Each effect in the tab, with its keys or gesture.
    pub fn own_keys(self) -> &'static [(&'static str, &'static str)] {
        [Pictures::KEYS, weights::KEYS, rotations::KEYS, curves::KEYS][self as usize]
    }

    /// Cuts `events` at the first key that opens a tab. Returns that tab and the events after the key.
    pub fn split_at_switch(events: &mut Vec<Event>) -> Option<(Self, Vec<Event>)> {
        let (index, tab) = events.iter().enumerate().find_map(|(index, event)| {
            let Event::Key { key, pressed: true, .. } = *event else { return None };
            Some((index, Self::ALL.into_iter().find(|tab| tab.key() == key)?))
        })?;
        Some((tab, events.drain(index..).skip(1).collect()))
    }
}

/// A tab that opens and saves its own files, on other threads. All but Pictures do.
pub(super) trait Editor {
    fn open(&mut self, path: PathBuf);
    fn save(&mut self, path: PathBuf);
    fn file(&self) -> Option<&Path>;
    fn next_news(&mut self) -> Option<News>;
    fn opening(&self) -> Option<&Path>;
    fn has_unsaved_work(&self) -> bool;
    /// Puts it on show, since that is what `save` writes.
    fn turn_to_unsaved_work(&mut self);
}

macro_rules! editors {
    ($($tab:ty),*) => {$(
        impl Editor for $tab {
            fn open(&mut self, path: PathBuf) {
                Self::open(self, path);
            }

            fn save(&mut self, path: PathBuf) {
                Self::save(self, path);
            }

            fn file(&self) -> Option<&Path> {
                Self::file(self)
            }

            fn next_news(&mut self) -> Option<News> {
                Self::next_news(self)
            }

            fn opening(&self) -> Option<&Path> {
                Self::opening(self)
            }

            fn turn_to_unsaved_work(&mut self) {
                Self::turn_to_unsaved_work(self);
            }

            fn has_unsaved_work(&self) -> bool {
                Self::has_unsaved_work(self)
            }
        }
    )*};
}
editors!(WeightsTab, RotationsTab, CurvesTab);
