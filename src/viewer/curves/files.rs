//! Opening and saving, on other threads.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use super::fit::Recording;
use super::points_file::Drawing;
use super::{CurvesTab, Page};
use crate::cli::channels::Columns;
use crate::cli::channels::Source;
use crate::curve::Clip;
use crate::formats::paths::extension;
use crate::viewer::threads::in_background;
use crate::{Error, Result};

/// How a request ended.
pub(in crate::viewer) enum News {
    /// With the warnings about the file.
    Opened(Vec<String>),
    NotOpened(Error),
    Saved(Result<PathBuf>),
}

enum Content {
    Drawing(Drawing),
    Clip(Clip),
    Recording(Recording, Vec<String>),
}

pub(super) struct Files {
    context: egui::Context,
    /// Only the latest request counts.
    opening: Option<(PathBuf, Receiver<Result<Content>>)>,
    saving: Vec<(Page, Receiver<Result<PathBuf>>)>,
}

impl Files {
    pub fn new(context: &egui::Context) -> Self {
        Self { context: context.clone(), opening: None, saving: Vec::new() }
    }
}

impl Drop for Files {
    /// Closing the window must not cut a save short.
    fn drop(&mut self) {
        for (_, outcome) in &self.saving {
            outcome.recv().ok();
        }
    }
}

fn holds_samples(path: &Path) -> bool {
    ["bvh", "csv", "tsv"].contains(&extension(path).as_str())
}

fn read(path: &Path) -> Result<Content> {
    if !holds_samples(path)
        && let Some(drawing) = Drawing::read(path)?
    {
        return Ok(Content::Drawing(drawing));
    }
    Ok(match Source::read(path, &[])? {
        (Source::Keys(clip), _) => Content::Clip(clip),
        (Source::Samples(Columns { times, names, values }), warnings) => {
            Content::Recording(Recording::new(times, names.into_iter().zip(values).collect()), warnings)
        }
    })
}

impl CurvesTab {
    /// Whether a dropped file is for this tab.
    pub fn takes(path: &Path) -> bool {
        holds_samples(path) || extension(path) == "json"
    }

    pub fn opening(&self) -> Option<&Path> {
        self.files.opening.as_ref().map(|(path, _)| path.as_path())
    }

    /// The file of the work on show.
    pub fn file(&self) -> Option<&Path> {
        match self.page {
            Page::Splines => self.splines.history.file(),
            Page::Channel => self.channel.history.file(),
            Page::Fit => self.fit.history.file(),
        }
    }

    /// What to call work that has no file.
    pub fn default_name(&self) -> &'static Path {
        Path::new(if self.page == Page::Splines { "points" } else { "keys" })
    }

    pub fn open(&mut self, path: PathBuf) {
        self.files.opening = Some((path.clone(), in_background(&self.files.context, move || read(&path))));
    }

    pub fn save(&mut self, path: PathBuf) {
        let write = self.mode(self.page).writer();
        self.mode(self.page).history().set_kept(true);
        self.files.saving.push((self.page, in_background(&self.files.context, move || write(&path).map(|()| path))));
    }

    /// Takes in what a thread has finished. A file that was read goes to the mode that it is for.
    pub fn next_news(&mut self) -> Option<News> {
        if let Some((page, outcome)) =
            self.files.saving.first().and_then(|(page, job)| Some((*page, job.try_recv().ok()?)))
        {
            self.files.saving.remove(0);
            match &outcome {
                // The file of a fit is that of its samples.
                Ok(_) if page == Page::Fit => {}
                Ok(path) => self.mode(page).history().set_file(path.clone()),
                Err(_) => self.mode(page).history().set_kept(false),
            }
            return Some(News::Saved(outcome));
        }
        let content = self.files.opening.as_ref()?.1.try_recv().ok()?;
        let path = self.files.opening.take().map(|(path, _)| path);
        match content {
            Err(error) => return Some(News::NotOpened(error)),
            Ok(Content::Drawing(drawing)) => {
                self.page = Page::Splines;
                self.splines.history.replace(drawing, path);
            }
            Ok(Content::Clip(clip)) => {
                self.page = Page::Channel;
                self.channel.open(&clip, path);
            }
            Ok(Content::Recording(recording, warnings)) => {
                self.page = Page::Fit;
                self.fit.open(recording, path);
                return Some(News::Opened(warnings));
            }
        }
        Some(News::Opened(Vec::new()))
    }
}
