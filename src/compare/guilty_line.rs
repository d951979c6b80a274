//! The line of a shader that lets pixels differ between devices.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Cause;
use super::range::Study;
use crate::scene::Frame;
use crate::shader::hazard::{Blame, Site};

/// A line of a shader that makes a picture depend on the device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GuiltyLine {
    /// The shader's file.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// [`Cause::ShaderPrecision`] or [`Cause::ShaderUndefined`].
    pub cause: Cause,
    /// How many pixels it accounts for.
    pub pixels: usize,
    /// Why, and how to write it portably.
    pub message: String,
}

/// An operation in the shader of one of a frame's draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Culprit {
    pub draw: usize,
    pub blame: Blame,
}

/// A shader, a line of it, and whether that is undefined.
pub(super) type Place = (u64, usize, bool);

impl Culprit {
    /// What gave the widest of a study's outcomes its width, and how many rounds that one's loops took.
    pub(crate) fn of(frame: &Frame, study: &Study) -> Option<(Self, u32)> {
        let found = study.found.borrow();
        let widths = found.iter().filter_map(|(draw, _, outcome)| {
            let (width, blame) = outcome.widest(frame.draws[*draw].shader.as_ref()?.channels);
            Some((width, Self { draw: *draw, blame }, outcome.rounds))
        });
        widths.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, culprit, rounds)| (culprit, rounds))
    }

    fn site(self, frame: &Frame) -> (&crate::shader::Shader, Site) {
        let shader = &frame.draws[self.draw].shader.as_ref().expect("a culprit lies in a shader").shader;
        (shader, shader.program.sites[usize::from(self.blame.site)])
    }

    pub(super) fn place(self, frame: &Frame) -> Place {
        let (shader, site) = self.site(frame);
        (shader.program.id, site.line, self.blame.hazard.is_undefined())
    }

    pub(crate) fn cause(self) -> Cause {
        if self.blame.hazard.is_undefined() { Cause::ShaderUndefined } else { Cause::ShaderPrecision }
    }

    pub(crate) fn line(self, frame: &Frame, pixels: usize) -> GuiltyLine {
        let (shader, Site { line, name }) = self.site(frame);
        let message = self.blame.hazard.message(name);
        GuiltyLine { file: shader.path().to_owned(), line, cause: self.cause(), pixels, message }
    }
}

impl GuiltyLine {
    /// The lines of some culprits with their pixels, the worst first. Each takes the message of its worst operation.
    pub(super) fn gather(frame: &Frame, culprits: impl Iterator<Item = (Culprit, usize)>) -> Vec<Self> {
        let mut places = BTreeMap::new();
        for (culprit, pixels) in culprits {
            let (all, worst) = places.entry(culprit.place(frame)).or_insert((0, (0, culprit)));
            (*all, *worst) = (*all + pixels, (pixels, culprit).max(*worst));
        }
        let mut lines: Vec<_> =
            places.into_values().map(|(pixels, (_, culprit))| culprit.line(frame, pixels)).collect();
        lines.sort_by_key(|line| std::cmp::Reverse(line.pixels));
        lines
    }
}

/// As a compiler would put it: `file:line: cause, 12 pixels: why`.
impl std::fmt::Display for GuiltyLine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { file, line, cause, pixels, message } = self;
        write!(
            f,
            "{}:{line}: {cause}, {pixels} pixel{}: {message}",
            file.display(),
            if *pixels == 1 { "" } else { "s" }
        )
    }
}
