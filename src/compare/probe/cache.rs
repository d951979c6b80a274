//! Measurements kept between runs: a profile file for each device.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use crate::compare::Probe;
use crate::formats::{read_text, write_atomically};
use crate::scene::limits;

/// Goes up whenever a measurement changes, so that old results are not used.
const REVISION: u32 = 10;

/// The place of one device's measurements.
pub(super) struct Entry {
    path: PathBuf,
    key: u64,
}

impl Entry {
    /// `None` if the user has no cache folder.
    pub fn new(device: impl Hash) -> Option<Self> {
        // Metal reports no driver version, since its drivers come with the system.
        let system =
            cfg!(target_os = "macos").then(|| std::fs::read("/System/Library/CoreServices/SystemVersion.plist").ok());
        let key = hash((env!("CARGO_PKG_VERSION"), REVISION, system, device));
        Some(Self { path: folder()?.join(format!("profile-{key:016x}.toml")), key })
    }

    /// What was written, if it is there and whole.
    pub fn read(&self) -> Option<Probe> {
        let text = read_text(&self.path, limits::PROFILE_BYTES).ok()?;
        let (first, rest) = text.split_once('\n')?;
        if first == self.seal(rest) { super::file::parse(&self.path, rest).ok() } else { None }
    }

    pub fn write(&self, probe: &Probe) {
        let text = super::file::to_text(probe);
        // Without a cache the device is measured again, so a failure is not worth a message.
        if self.path.parent().is_some_and(|folder| std::fs::create_dir_all(folder).is_ok()) {
            crate::formats::file::release(&self.path);
            let _ = write_atomically(&self.path, format!("{}\n{text}", self.seal(&text)));
        }
    }

    /// The first line. Keys may be left out of a profile, so half of one would otherwise pass for all of it.
    fn seal(&self, text: &str) -> String {
        format!("# checksum {:016x}", hash((self.key, text)))
    }
}

/// It may change with the compiler, which only makes the cache miss.
fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let system = || {
        if cfg!(windows) {
            variable("LOCALAPPDATA")
        } else if cfg!(target_os = "macos") {
            Some(variable("HOME")?.join("Library/Caches"))
        } else {
            variable("XDG_CACHE_HOME")
                .filter(|path| path.is_absolute())
                .or(variable("HOME").map(|it| it.join(".cache")))
        }
    };
    variable("BARYSCOPE_CACHE").or_else(|| Some(system()?.join("baryscope")))
}
