//! Files as people save them.

use baryscope::formats::open_scene;

use super::{Folder, assert_says};

/// The same text in each encoding and with each line end. It holds nothing beyond Latin-1.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let mut variants = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        variants.push(text.chars().map(|c| c as u8).collect());
        for text in [format!("\u{feff}{text}"), text] {
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            variants.push(text.into_bytes());
        }
    }
    variants
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let folder = Folder::new();
    for bytes in variants("version = 1\n# note\ncaption = 'café'\n") {
        assert_eq!(folder.open("a.TOML", bytes).scene.caption, "café");
    }
    for bytes in variants("v 0 0 0\n\nv 1 0 0\nf 1 2 3\n") {
        assert_says(&folder.refusal("a.OBJ", bytes), "a.OBJ:4: ", "vertex 3");
    }
}

#[test]
fn obj_takes_decimal_commas_tabs_capitals_and_continued_lines() {
    let folder = Folder::new();
    let geometry = |text| folder.open("a.obj", text).scene.meshes.remove(0).geometry;
    let untidy = "# C:\\models\\\nV\t0,5  0 0\n  v +1 0 .0 # right\nv 0 1E0 0\nF 1 \\\n 2 3\n\0\0";
    assert_eq!(geometry(untidy), geometry("v 0.5 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"));
}

#[test]
fn what_is_not_a_scene_says_what_it_is() {
    let folder = Folder::new();
    assert_says(&folder.refusal("a.toml", ""), "a.toml: ", "empty");
    assert_says(&folder.refusal("a.obj", b"\x01\x02\0\0\x03\x04\x05"), "a.obj: ", "not text");
    assert_says(&folder.refusal("a.fbx", "x"), "a.fbx: ", ".obj");
    assert_says(&open_scene(folder.path("gone.obj")).unwrap_err().to_string(), "", "gone.obj: there is no such file");
    assert_says(&open_scene(folder.path(".")).unwrap_err().to_string(), "", "folder");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("a.toml")).unwrap().set_len(65 << 20).unwrap();
    assert_says(&open_scene(folder.path("a.toml")).unwrap_err().to_string(), "", "limit of 64 MiB");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_without_waiting_for_it() {
    let folder = Folder::new();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("a.mtl")).status().unwrap().success());
    let opened = folder.open("a.obj", "mtllib a.mtl\nv 0 0 0\nf 1 1 1");
    assert_says(&opened.warnings[0], "", "only regular files");

    std::fs::hard_link(folder.path("a.mtl"), folder.path("a.mtl.toml")).unwrap();
    let textured = |name| format!("[[mesh]]\nfile = 'torus'\ntexture = '{name}'");
    let model = r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "a.mtl", "byteLength": 1}]}"#;
    for (name, content, refused) in [
        ("a.toml", &*textured("a.mtl"), "a.mtl"),
        ("a.toml", &textured("/dev/zero"), "/dev/zero"),
        ("a.toml", "base = 'a.mtl.toml'", "a.mtl.toml"),
        ("a.gltf", model, "a.gltf: buffer 0: "),
    ] {
        assert_says(&folder.refusal(name, content), refused, "only regular files");
    }
}
