//! The names by which one file refers to another.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use super::text;

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether it is `-`, which on a command line stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The file's name without its extension.
pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The folder that holds `path`; empty for a bare name.
pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The path from the root, without `..` or links if it exists.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
}

/// What follows the last slash of either kind.
pub(super) fn last_part(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// The path that `name` spells in a file that lies in `folder`. Either slash separates.
pub(super) fn join(folder: &Path, name: &str) -> PathBuf {
    let name = name.replace('\\', "/");
    // On Windows, merely looking at //server/share would contact that server.
    let name = if name.starts_with("//") { last_part(&name) } else { name.trim_start_matches("./") };
    folder.join(name)
}

/// The file at `path`, or else one whose path differs only in letter case or in its encoding.
pub(super) fn find_loosely(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for part in path.components() {
        if !matches!(part, Component::Normal(_)) || found.join(part).exists() {
            found.push(part);
            continue;
        }
        let wanted = spellings(part.as_os_str());
        // An earlier spelling is a surer match.
        let rank = |name: &OsStr| {
            let known = spellings(name);
            wanted.iter().position(|spelling| known.contains(spelling))
        };
        let names = Path::new(".").join(&found).read_dir().ok()?.flatten().map(|entry| entry.file_name());
        found.push(names.filter_map(|name| Some((rank(&name)?, name))).min()?.1);
    }
    is_present(&found).then_some(found)
}

/// An old archive can leave a file's name in its code page.
fn spellings(name: &OsStr) -> Vec<Vec<u8>> {
    let as_it_is = || vec![name.as_encoded_bytes().to_ascii_lowercase()];
    name.to_str().map_or_else(as_it_is, |name| text::spellings(name).collect())
}

/// Whether something other than a folder is at `path`.
pub(super) fn is_present(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

/// How a file in `folder` should name `target`; both are absolute.
///
/// Files close by are likely to move together, so their names are relative. Others are absolute.
pub(crate) fn name_from(folder: &Path, target: &Path) -> Option<String> {
    /// The most `..` in a relative name.
    const STEPS_UP: usize = 2;

    let mut shared = folder.ancestors().take(STEPS_UP + 1).filter(|ancestor| ancestor.parent().is_some()).enumerate();
    let (up, rest) = shared.find_map(|(up, above)| Some((up, target.strip_prefix(above).ok()?))).unwrap_or((0, target));
    let rest = rest.to_str()?.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
    Some("../".repeat(up) + &rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_files_get_relative_names() {
        let name = |folder: &str, target: &str| name_from(Path::new(folder), Path::new(target)).unwrap();
        assert_eq!(name("/a/b", "/a/b/c/d.png"), "c/d.png");
        assert_eq!(name("/a/b", "/a/c/d.png"), "../c/d.png");
        assert_eq!(name("/a/b", "/c/d.png"), "/c/d.png");
        assert_eq!(name("/a/b/c/d", "/a/e.png"), "/a/e.png");
    }

    #[test]
    fn a_network_path_is_reduced_to_its_file_name() {
        assert_eq!(join(Path::new("models"), r"\\server\share\wood.png"), Path::new("models/wood.png"));
    }
}
