//! Saves a scene in the words of the file that it came from: with its comments, its order and its spelling.

mod merge;

use std::path::Path;

use toml_edit::DocumentMut;

use crate::formats::loader::Loader;
use crate::formats::scene_file::write::scene_text;
use crate::formats::{self, is_other_toml, open, paths, read_text, write_atomically};
use crate::scene::{Scene, limits};
use crate::{Error, Result};

/// Whether `path` is a scene file that exists, and not a model, an image or a name from the gallery.
pub(super) fn is_scene_file(path: &Path) -> bool {
    paths::extension(path) == "toml" && path.is_file() && !is_other_toml(path)
}

/// As [`save_scene`](formats::save_scene), but changes no more than it must of the scene file at `source`, or else of
/// the one that it replaces. Returns a warning if that text could not be kept.
pub(super) fn resave_scene(scene: &Scene, source: &Path, path: &Path) -> Result<Option<String>> {
    let plain = scene_text(scene, path)?;
    let kept = [source, path].into_iter().find(|file| is_scene_file(file)).map(|file| {
        let warning = "its comments and order could not be kept, so the scene was written afresh";
        in_words_of(file, &plain, path).ok_or_else(|| Error::in_file(file, warning).to_string())
    });
    write_atomically(path, kept.as_ref().and_then(|kept| kept.as_ref().ok()).unwrap_or(&plain))?;
    Ok(kept.and_then(|kept| kept.err()))
}

/// The text of `file`, changed so that at `path` it opens to the same scene as `plain`.
fn in_words_of(file: &Path, plain: &str, path: &Path) -> Option<String> {
    let text = read_text(file, limits::SCENE_FILE_BYTES).ok()?;
    let mut own: DocumentMut = text.parse().ok()?;
    // Reading text makes all line ends alike.
    let crlf = formats::file::read(file, limits::SCENE_FILE_BYTES).ok()?.windows(2).any(|pair| pair == b"\r\n");
    let [from, to] = [file, path].map(|file| paths::absolute(paths::folder(file)));
    if from != to {
        let rename = |name: &str| paths::name_from(&to, &paths::absolute(&Loader::default().find(&from, name)?));
        merge::rename_files(own.as_table_mut(), &rename);
    }
    let (wanted, after) = (respelt(plain, path)?, plain.parse().ok()?);
    let before = respelt(&own.to_string(), path).and_then(|before| before.parse::<DocumentMut>().ok());
    // Some changes cannot be said in the author's words, such as one to a mesh of a `base`. Against `own` itself,
    // every key that the writer would not write counts as removed, and every one that it would as added.
    let merged = before.iter().chain([&own]).map(|before| merge::merge(&own, before, &after));
    merged
        .filter(|merged| respelt(merged, path).as_ref() == Some(&wanted))
        .map(|merged| if crlf { merged.replace('\n', "\r\n") } else { merged })
        .find(|merged| merged.len() as u64 <= limits::SCENE_FILE_BYTES)
}

/// The writer's spelling of the scene that `text` would open to at `path`. Equal spellings mean equal scenes.
fn respelt(text: &str, path: &Path) -> Option<String> {
    let mut loader = Loader::default();
    let scene = open::read_text_at(&mut loader, path, text).ok()?;
    // A scene that is saved over its own `base` would start from itself.
    let target = paths::absolute(path);
    scene_text(&scene, path).ok().filter(|_| loader.files.iter().all(|file| paths::absolute(file) != target))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use glam::{DMat4, dvec3, vec4};

    use super::*;
    use crate::formats::{gallery, open_scene, write_image};
    use crate::scene::{Image, Interpolation};

    const OWN: &str = r#"# For the second lecture.
version = 1
background = [0.50, 0.25, 1e-1]  # dusk
samples = 1 # the default, spelt out

# The left one.
[[mesh]]
faces = [[0, 1, 2]]
positions = [
    [0.0, 0.0], # origin
    [1.0, 0.0],
    [0.0, 1.0],
]
name = 'left'
rotation = { axis = [0, 0, 1], degrees = 30 }

# The right one.
[[mesh]]
file = "right.obj"
# Why it is red.
color = [1.0, 0.0, 0.0]
texture = "a.png"

[camera] # last, on purpose
eye = [0, 0, 5.00]
"#;

    fn folder_with(text: &str) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.toml"), text).unwrap();
        fs::write(folder.path().join("right.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n").unwrap();
        write_image(&Image::blank(2, 2), folder.path().join("a.png")).unwrap();
        fs::create_dir(folder.path().join("below")).unwrap();
        folder
    }

    /// The text that is saved as `name`, which must open to the changed scene.
    fn saved_as(name: &str, text: &str, change: impl FnOnce(&mut Scene)) -> String {
        let folder = folder_with(text);
        let [source, path] = ["a.toml", name].map(|name| folder.path().join(name));
        let mut scene = open_scene(&source).unwrap().scene;
        change(&mut scene);
        assert_eq!(resave_scene(&scene, &source, &path).unwrap(), None);
        assert_eq!(scene_text(&open_scene(&path).unwrap().scene, &path).unwrap(), scene_text(&scene, &path).unwrap());
        fs::read_to_string(path).unwrap()
    }

    fn saved(text: &str, change: impl FnOnce(&mut Scene)) -> String {
        saved_as("a.toml", text, change)
    }

    #[test]
    fn only_what_changed_is_rewritten() {
        assert_eq!(saved(OWN, |_| ()), OWN);
        let windows = OWN.replace('\n', "\r\n");
        assert_eq!(saved(&windows, |scene| scene.background.y = 1.0), windows.replace("0.25", "1"));
        let affine = OWN.replace("spelt out\n", "spelt out\ninterpolation = \"affine\"\n");
        assert_eq!(saved(OWN, |scene| scene.interpolation = Interpolation::Affine), affine);
    }

    #[test]
    fn comment_outlives_its_key() {
        let white = saved(OWN, |scene| {
            scene.meshes[1].material.color = open_scene("floor").unwrap().scene.meshes[0].material.color
        });
        assert!(white.contains("# Why it is red.\n") && !white.contains("[1.0, 0.0, 0.0]"), "{white}");
    }

    #[test]
    fn comments_follow_their_meshes() {
        let [left, right, camera] = ["\n# The left", "\n# The right", "\n[camera]"].map(|it| OWN.find(it).unwrap());
        assert_eq!(saved(OWN, |scene| drop(scene.meshes.remove(0))), [&OWN[..left], &OWN[right..]].concat());
        let swapped = saved(OWN, |scene| scene.meshes.reverse());
        assert_eq!(swapped, [&OWN[..left], &OWN[right..camera], &OWN[left..right], &OWN[camera..]].concat());
        let added = saved(OWN, |scene| scene.meshes.extend(open_scene("floor").unwrap().scene.meshes));
        assert!(added.starts_with(&OWN[..camera]) && added.ends_with(&OWN[camera..]), "{added}");
    }

    #[test]
    fn change_that_the_authors_keys_cannot_hold_keeps_the_comments() {
        let moved = saved(OWN, |scene| scene.meshes[0].transform *= DMat4::from_translation(dvec3(1.0, 0.0, 0.0)));
        assert!(moved.contains("matrix") && !moved.contains("rotation"), "{moved}");
        assert_eq!(moved.matches('#').count(), OWN.matches('#').count(), "{moved}");
    }

    #[test]
    fn base_stays_until_one_of_its_meshes_changes() {
        let own = "version = 1\n# From the gallery.\nbase = \"floor\"\n\n# Mine.\n[[mesh]]\nfile = \"right.obj\"\n";
        let blue = vec4(0.0, 0.0, 1.0, 1.0);
        let mine = saved(own, |scene| scene.meshes.last_mut().unwrap().material.color = blue);
        assert_eq!(mine, format!("{own}color = [0, 0, 1]\n"));
        let theirs = saved(own, |scene| scene.meshes[0].material.color = blue);
        assert!(!theirs.contains("base =") && theirs.contains("# From") && theirs.contains("# Mine.\n[[mesh]]\nfile"));
    }

    #[test]
    fn scene_that_is_saved_over_its_base_does_not_start_from_itself() {
        let folder = folder_with(OWN);
        let [base, source] = ["a.toml", "b.toml"].map(|name| folder.path().join(name));
        fs::write(&source, "version = 1\nbase = \"a.toml\"\n").unwrap();
        resave_scene(&open_scene(&source).unwrap().scene, &source, &base).unwrap();
        assert_eq!(open_scene(&base).unwrap().scene.meshes.len(), 2);
    }

    #[test]
    fn copy_in_another_folder_names_the_same_files() {
        let expected = OWN.replace("\"right.obj", "\"../right.obj").replace("\"a.png", "\"../a.png");
        assert_eq!(saved_as("below/b.toml", OWN, |_| ()), expected);
    }

    #[test]
    fn shader_keeps_its_name_and_is_never_written_over() {
        const SHADER: &str = "@fragment fn paint() -> @location(0) vec4f { return vec4f(1.0); }";
        let own = "version = 1\n[[mesh]]\nfile = \"right.obj\"\nshader = \"a.wgsl\" # mine\n";
        let folder = folder_with(own);
        let [scene, shader, copy] = ["a.toml", "a.wgsl", "below/b.toml"].map(|name| folder.path().join(name));
        fs::write(&shader, SHADER).unwrap();
        assert_eq!(resave_scene(&open_scene(&scene).unwrap().scene, &scene, &copy).unwrap(), None);
        assert_eq!(fs::read_to_string(&copy).unwrap(), own.replace("= \"", "= \"../"));

        let alone = open_scene(&shader).unwrap().scene;
        assert!(resave_scene(&alone, &shader, &shader).is_err());
        // The file is half way through an edit, so the text on show is saved beside the scene.
        fs::write(&shader, "@frag").unwrap();
        assert_eq!(resave_scene(&alone, &shader, &scene).unwrap(), None);
        assert_eq!(open_scene(&scene).unwrap().scene.meshes[0].material.shader.as_ref().unwrap().text(), SHADER);
        assert_eq!(fs::read_to_string(&shader).unwrap(), "@frag");
    }

    #[test]
    fn any_gallery_scene_is_saved_over_the_file_of_another() {
        for name in gallery() {
            saved(OWN, |scene| *scene = open_scene(name).unwrap().scene);
        }
    }

    #[test]
    fn damaged_file_is_replaced_with_a_warning() {
        let folder = folder_with("version = [");
        let path = folder.path().join("a.toml");
        let warning = resave_scene(&open_scene("floor").unwrap().scene, &path, &path).unwrap();
        assert!(warning.unwrap().contains("a.toml") && open_scene(&path).is_ok());
    }
}
