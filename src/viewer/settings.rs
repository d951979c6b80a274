//! What the viewer remembers from one run to the next.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use serde::{Deserialize, Serialize};

use crate::formats::{read_text, versioned_json, write_atomically};

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;
const MOST_BYTES: u64 = 1 << 20;
const MOST_RECENT: usize = 10;
const TEXT_SIZES: RangeInclusive<u32> = 70..=250;
/// The least size of the window, in logical pixels.
pub(super) const SMALLEST_WINDOW: [u32; 2] = [640, 400];
/// The longest side of a window that is taken for true.
const LONGEST_SIDE: u32 = 16_384;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Theme {
    Dark,
    Light,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Settings {
    version: u32,
    pub theme: Theme,
    /// In percent.
    text_size: u32,
    /// Width and height, in logical pixels.
    pub window: [u32; 2],
    /// Absolute paths, the latest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { version: VERSION, theme: Theme::Dark, text_size: 100, window: [1280, 720], recent: Vec::new() }
    }
}

impl Settings {
    pub fn text_size(&self) -> u32 {
        self.text_size
    }

    pub fn set_text_size(&mut self, percent: u32) {
        self.text_size = percent.clamp(*TEXT_SIZES.start(), *TEXT_SIZES.end());
    }

    /// Puts a file first among the recent ones. A name from the gallery is none, and JSON holds only Unicode.
    pub fn note_file(&mut self, path: &Path) {
        if let Some(path) = std::path::absolute(path).ok().filter(|path| path.is_file() && path.to_str().is_some()) {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
    }

    fn parse(path: &Path, text: &str) -> Option<Self> {
        let mut settings: Self = versioned_json::parse(path, text, "settings file", VERSION).ok()?;
        settings.set_text_size(settings.text_size);
        settings.window = [0, 1].map(|axis| settings.window[axis].clamp(SMALLEST_WINDOW[axis], LONGEST_SIDE));
        settings.recent.truncate(MOST_RECENT);
        Some(settings)
    }
}

/// The file's place: in the folder that `BARYSCOPE_CONFIG` names, or else in the user's own.
pub(super) fn usual_path() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let system = || {
        if cfg!(windows) {
            variable("APPDATA")
        } else if cfg!(target_os = "macos") {
            Some(variable("HOME")?.join("Library/Application Support"))
        } else {
            let home = || Some(variable("HOME")?.join(".config"));
            variable("XDG_CONFIG_HOME").filter(|path| path.is_absolute()).or_else(home)
        }
    };
    Some(variable("BARYSCOPE_CONFIG").or_else(|| Some(system()?.join("baryscope")))?.join("viewer.json"))
}

/// Where the settings are kept. One that is damaged or cannot be written only costs the user their preferences.
pub(super) struct SettingsFile {
    path: Option<PathBuf>,
    stored: Settings,
    writing: Option<JoinHandle<()>>,
}

impl SettingsFile {
    pub fn open(path: Option<PathBuf>) -> (Self, Settings) {
        let text = path.as_ref().and_then(|path| read_text(path, MOST_BYTES).ok()).unwrap_or_default();
        let stored = path.as_ref().and_then(|path| Settings::parse(path, &text)).unwrap_or_default();
        // The file of a later release is left for that release.
        let version = serde_json::from_str::<serde_json::Value>(&text).ok().and_then(|json| json["version"].as_u64());
        let path = path.filter(|_| version.is_none_or(|version| version <= VERSION.into()));
        (Self { path, stored: stored.clone(), writing: None }, stored)
    }

    /// Writes `settings` on another thread, if they have changed.
    pub fn store(&mut self, settings: &Settings) {
        if *settings == self.stored {
            return;
        }
        self.stored = settings.clone();
        let (Some(path), Ok(text)) = (self.path.clone(), serde_json::to_string_pretty(settings)) else { return };
        let earlier = self.writing.take();
        self.writing = Some(std::thread::spawn(move || {
            earlier.map(JoinHandle::join);
            path.parent().map(std::fs::create_dir_all);
            write_atomically(&path, text + "\n").ok();
        }));
    }
}

impl Drop for SettingsFile {
    fn drop(&mut self) {
        self.writing.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn read(text: &str) -> Settings {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("viewer.json"), text).unwrap();
        SettingsFile::open(Some(folder.path().join("viewer.json"))).1
    }

    #[test]
    fn settings_and_the_latest_files_are_remembered() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/viewer.json");
        let (mut file, mut settings) = SettingsFile::open(Some(path.clone()));
        (settings.theme, settings.text_size, settings.window) = (Theme::Light, 130, [800, 600]);
        let model = |number: usize| folder.path().join(format!("{number}.obj"));
        for number in (0..12).chain([5]) {
            fs::write(model(number), "").unwrap();
            settings.note_file(&model(number));
            file.store(&settings);
        }
        settings.note_file(Path::new("floor"));
        assert_eq!(settings.recent, [5, 11, 10, 9, 8, 7, 6, 4, 3, 2].map(model));
        drop(file);
        assert_eq!(SettingsFile::open(Some(path)).1, settings);
    }

    #[test]
    fn version_1_is_read_and_its_numbers_are_kept_in_range() {
        let settings =
            read(r#"{"version": 1, "theme": "light", "text_size": 0, "window": [1, 99999], "recent": ["/a"]}"#);
        let recent = vec!["/a".into()];
        assert_eq!(
            settings,
            Settings { version: 1, theme: Theme::Light, text_size: 70, window: [640, 16_384], recent }
        );
    }

    #[test]
    fn damaged_file_is_ignored() {
        for text in ["", "\0\0", "[1]", r#"{"version": 1, "theme": "li"#, r#"{"version": 1, "text_size": -1}"#] {
            assert_eq!(read(text), Settings::default(), "{text}");
        }
    }

    #[test]
    fn later_releases_file_is_neither_read_nor_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let (path, text) = (folder.path().join("viewer.json"), r#"{"version": 2, "theme": "light"}"#);
        fs::write(&path, text).unwrap();
        let (mut file, settings) = SettingsFile::open(Some(path.clone()));
        assert_eq!(settings, Settings::default());
        file.store(&Settings { text_size: 150, ..settings });
        drop(file);
        assert_eq!(fs::read_to_string(path).unwrap(), text);
    }
}
