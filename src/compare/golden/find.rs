//! Which files in a folder are scenes.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::{Error, Result, formats};

pub(super) struct SceneFile {
    /// Its path below the folder, with `/` and without `.toml`.
    pub name: String,
    pub path: PathBuf,
    pub golden: PathBuf,
}

pub(super) struct Found {
    /// In the order of their names' bytes, which is the same on every system.
    pub scenes: Vec<SceneFile>,
    /// TOML files that are not scenes.
    pub others: Vec<PathBuf>,
}

/// Looks through `folder` and all below it, but for hidden files and folders. Fails if there is no scene.
pub(super) fn find(folder: &Path) -> Result<Found> {
    if !folder.is_dir() {
        let why = if folder.exists() { "this is a file; name its folder" } else { "there is no such folder" };
        return Err(Error::in_file(folder, why));
    }
    let (mut scenes, mut others) = (Vec::new(), Vec::new());
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(|entry| !is_hidden(entry.path())) {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) => match error.path() {
                // What a link back up leads to is found anyway.
                _ if error.loop_ancestor().is_some() => continue,
                // A broken link fails by itself, if it is named like a scene.
                Some(path) if path.is_symlink() && !path.exists() => path.to_owned(),
                path => return Err(Error::in_file(path.unwrap_or(folder), "this folder cannot be read")),
            },
        };
        if is_hidden(&path) || !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            continue;
        }
        // With a golden beside it, a file is a scene however wrong its keys are.
        let golden = path.with_extension("png");
        if !golden.exists() && formats::is_other_toml(&path) {
            others.push(path);
            continue;
        }
        let below = path.strip_prefix(folder).unwrap_or(&path).with_extension("");
        let name = below.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        scenes.push(SceneFile { name, path, golden });
    }
    if scenes.is_empty() {
        return Err(Error::in_file(folder, "there is no scene file (.toml) in this folder or below it"));
    }
    scenes.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Found { scenes, others })
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
