//! Notices that files have changed.
//!
//! Files are looked up by name a few times a second. Unlike a subscription to the file system, that
//! follows editors which save by renaming, files that do not exist yet, and network drives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// The time between two looks at the watched files.
pub(super) const WATCH_INTERVAL: Duration = Duration::from_millis(250);

/// What tells one version of a file from the next.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    #[cfg(unix)]
    inode: u64,
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = std::fs::metadata(path).ok()?;
    Some(Stamp {
        modified: metadata.modified().ok(),
        length: metadata.len(),
        #[cfg(unix)]
        inode: std::os::unix::fs::MetadataExt::ino(&metadata),
    })
}

/// Some files, as they were last seen.
#[derive(Default)]
pub(super) struct Watch {
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
    changing: bool,
}

impl Watch {
    /// Watches `paths` too. A file that is already watched keeps its stamp, so that a change made
    /// while it was being read is not missed.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.stamps.entry(path).or_insert_with_key(|path| stamp(path));
        }
    }

    /// Watches `paths` and no others.
    pub fn set(&mut self, paths: Vec<PathBuf>) {
        self.stamps.retain(|path, _| paths.contains(path));
        self.add(paths);
    }

    pub fn is_empty(&self) -> bool {
        self.stamps.is_empty()
    }

    /// Whether files changed and have been still since the last call: a half-written one is no use.
    pub fn settled_after_change(&mut self) -> bool {
        let mut changed = false;
        for (path, known) in &mut self.stamps {
            let now = stamp(path);
            changed |= std::mem::replace(known, now) != now;
        }
        std::mem::replace(&mut self.changing, changed) && !changed
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn creating_replacing_and_removing_are_each_reported_once_they_are_over() {
        let folder = tempfile::tempdir().unwrap();
        let [file, draft] = ["a.mtl", "draft"].map(|name| folder.path().join(name));
        let mut watch = Watch::default();
        watch.set(vec![file.clone()]);
        let mut looks = || [(); 3].map(|()| watch.settled_after_change());
        assert_eq!(looks(), [false; 3]);

        fs::write(&file, "one").unwrap();
        assert_eq!(looks(), [false, true, false]);
        fs::write(&draft, "three").unwrap();
        fs::rename(&draft, &file).unwrap();
        assert_eq!(looks(), [false, true, false]);
        fs::remove_file(&file).unwrap();
        assert_eq!(looks(), [false, true, false]);
    }
}
