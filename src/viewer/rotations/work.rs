//! The keys with the file that they are of: reading it, writing it, and telling whether they have changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::DQuat;

use super::keys::{Key, Keys, MOST_KEYS};
use super::recording::Recording;
use crate::cli::rotation::trajectory::{MEANINGS, Reading, Trajectory};
use crate::cli::table::{Table, TableWriter};
use crate::formats::write_atomically;
use crate::rotation::AngleUnit;
use crate::viewer::tab_files::Writer;
use crate::{Error, Result};

/// The columns of the tab's own files, which are those that `baryscope rotation resample` writes.
const HEADER: [&str; 5] = ["t", "qw", "qx", "qy", "qz"];

/// All that a save would write, beyond what a recording's file holds.
#[derive(Clone, PartialEq)]
pub(super) enum Edits {
    Keys(Vec<(f64, DQuat)>),
    Poses(BTreeMap<usize, DQuat>),
}

pub(super) struct Work {
    pub keys: Keys,
    /// With one, the keys are some of its poses, and only their rotations can change.
    pub recording: Option<Recording>,
    pub file: Option<PathBuf>,
    /// As it was opened or last saved.
    pub kept: Edits,
}

impl Work {
    pub fn of_keys(keys: Keys) -> Self {
        Self { kept: Edits::Keys(timed(&keys)), keys, recording: None, file: None }
    }

    /// Any trajectory, with warnings. One that holds nothing but a few keys can be edited in every way.
    pub fn read(path: &Path) -> Result<(Self, Vec<String>)> {
        let (table, mut warnings) = (Table::open(path, &MEANINGS)?, Vec::new());
        let mut warn = |text: &str| warnings.push(format!("{}: {text}", path.display()));
        let read = |angle_unit| Trajectory::of(&table, &Reading { sort: true, angle_unit, ..Reading::default() });
        let trajectory = match read(None) {
            Ok(trajectory) => trajectory,
            Err(_) => {
                let in_degrees = read(Some(AngleUnit::Degrees)).map_err(with_whose_flags)?;
                warn("some angles are over a full turn in radians, so all are taken as degrees");
                in_degrees
            }
        };
        let poses = &trajectory.keys;
        if poses.len() < 2 {
            return Err(Error::in_file(path, "there is one pose, but a path needs two"));
        }
        if !poses.is_sorted_by_key(|pose| pose.line) {
            warn("the rows are not in order of time; they are shown in order, and saved as they stand");
        }
        if let Some([kept, line]) = trajectory.repeats.first() {
            let count = trajectory.repeats.len();
            warn(&format!(
                "rows that repeat a time are saved but not shown: {count}, as line {line} repeats line {kept}"
            ));
        }

        let is_own = table.preamble().trim() == HEADER.join(",") && table.line_count() == poses.len() + 1;
        let keys =
            poses.iter().take(MOST_KEYS).map(|pose| Key::new(pose.time.since(Default::default()), pose.rotation));
        let keys = Keys { all: keys.collect(), selected: 0 };
        let work = if is_own && poses.len() <= MOST_KEYS && keys.typed_times().is_ok() {
            Self::of_keys(keys)
        } else {
            let recording = Recording::new(table, trajectory);
            Self { keys: recording.keys(), recording: Some(recording), file: None, kept: Edits::Poses(BTreeMap::new()) }
        };
        Ok((Self { file: Some(path.to_owned()), ..work }, warnings))
    }

    pub fn edits(&self) -> Edits {
        self.recording.as_ref().map_or_else(|| Edits::Keys(timed(&self.keys)), |it| Edits::Poses(it.turns(&self.keys)))
    }

    pub fn is_unsaved(&self) -> bool {
        self.edits() != self.kept
    }

    /// Makes other poses of the recording the keys. What was done to the old ones stays.
    pub fn show_poses(&mut self, first: usize, stride: usize) {
        let Some(recording) = &mut self.recording else { return };
        recording.turned = recording.turns(&self.keys);
        recording.stride = stride.clamp(1, recording.widest_stride());
        recording.first = first.min(recording.last_start());
        self.keys = recording.keys();
    }

    pub fn writer(&self) -> Writer {
        if let Some(recording) = &self.recording {
            return recording.writer(&self.keys);
        }
        let mut table = TableWriter::new(&HEADER);
        for (time, q) in timed(&self.keys) {
            table.row([time, q.w, q.x, q.y, q.z].map(|number| Some(number + 0.0)));
        }
        Box::new(move |path| write_atomically(path, table.finish()))
    }
}

fn timed(keys: &Keys) -> Vec<(f64, DQuat)> {
    keys.all.iter().map(|key| (key.time, key.rotation())).collect()
}

/// The reader's advice names flags, which the window does not have.
fn with_whose_flags(error: Error) -> Error {
    if !error.to_string().contains(" --") {
        return error;
    }
    Error::Invalid(format!("{error}. The flags are those of `baryscope rotation resample`, whose output opens here"))
}
