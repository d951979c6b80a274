//! A scene file that starts from another scene.

use std::fs;

use baryscope::formats::open_scene;
use baryscope::scene::{Interpolation, SampleCount};

#[test]
fn keys_replace_and_meshes_follow() {
    let folder = tempfile::tempdir().unwrap();
    let [top, middle] = ["top.toml", "shared/middle.toml"].map(|name| folder.path().join(name));
    fs::create_dir(folder.path().join("shared")).unwrap();
    fs::write(&middle, "base = 'floor'\nsize = [8, 6]\nsamples = 4").unwrap();
    fs::write(&top, "base = 'shared/middle.toml'\nsamples = 1\ninterpolation = 'affine'\n[[mesh]]\nfile = 'torus'")
        .unwrap();

    let opened = open_scene(&top).unwrap();
    let (scene, floor) = (opened.scene, open_scene("floor").unwrap().scene);
    assert_eq!((scene.size, scene.samples, scene.interpolation), ([8, 6], SampleCount::One, Interpolation::Affine));
    assert_eq!((scene.background, scene.camera), (floor.background, floor.camera));
    assert!(scene.meshes.iter().map(|mesh| mesh.name.as_str()).eq(["floor", "sky", "torus"]));
    assert!(opened.files.contains(&middle));
}

#[test]
fn missing_or_circular_base_names_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    for (base, cause) in [("flor", "floor"), ("a.toml", "circle")] {
        fs::write(&path, format!("version = 1\nbase = '{base}'")).unwrap();
        let message = open_scene(&path).unwrap_err().to_string();
        assert!(message.contains("a.toml:2: ") && message.contains(cause), "{message}");
    }
}
