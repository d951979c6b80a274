//! `baryscope check`, run as a user runs it, with no adapter.

use std::process::Command;

use baryscope::formats::{read_image, save_scene, write_image};
use baryscope::scene::{Filter, Image, Scene};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Slip, draw, pane, room};

/// The exit status and all that is printed, and the folder that the command ran in.
fn check(scene: &Scene, image: &Image, name: &str, flags: &[&str]) -> (i32, String, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    save_scene(scene, folder.path().join("my scene.toml")).unwrap();
    write_image(image, folder.path().join(name)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.current_dir(&folder).args(["check", "my scene.toml", name]).args(flags);
    command.env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" });
    command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, folder.path());
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), folder)
}

#[test]
fn a_failure_gives_counts_a_remedy_a_picture_and_the_next_command() {
    let (scene, flags) = (pane(), ["--quads", "split", "--report", "out.html", "--size=64x64"]);
    let (status, text, folder) = check(&scene, &draw(&scene, &[Slip::Bgr]), "mine.ppm", &flags);
    assert_eq!(status, 1, "{text}");
    for words in ["  unexplained  ", "worst pixel", "swapped-channels: ", "Store red, green", "baryscope inspect "] {
        assert!(text.contains(words), "{words}: {text}");
    }
    assert!(text.contains(" --image mine.ppm --quads split --size=64x64\n"), "{text}");
    let picture = text.lines().find_map(|line| line.strip_prefix("side by side")).unwrap();
    assert!(read_image(picture.trim()).unwrap().width() > 3 * 384);
    assert!(std::fs::read_to_string(folder.path().join("out.html")).unwrap().contains("swapped-channels"));
}

#[test]
fn a_mistake_that_leaves_pixels_over_is_kept_out_of_the_diagnosis() {
    let scene = room(Filter::Bilinear);
    let found = |slips| {
        let (status, text, _) = check(&scene, &draw(&scene, slips), "mine.png", &["--json"]);
        assert_eq!(status, 1, "{text}");
        serde_json::from_str::<Value>(&text).unwrap()
    };
    let (whole, most) = (found(&[Slip::FlippedV]), found(&[Slip::FlippedV, Slip::SkipsSmallTriangles]));
    assert_eq!((&whole["diagnosis"], &most["diagnosis"]), (&json!(["flipped-v"]), &json!([])));
    assert_eq!(whole["causes"]["unexplained"], whole["unexplained"]);
    assert_eq!(most["accounts"][0]["mistakes"][0]["name"], "flipped-v");
    assert!((1..8).contains(&most["accounts"][0]["remaining"].as_u64().unwrap()), "{most}");
}

#[test]
fn alpha_is_judged_only_if_the_file_has_it() {
    let mut scene = pane();
    scene.background.w = 0.0;
    for (name, expected) in [("opaque.ppm", 0), ("opaque.png", 1)] {
        let (status, text, _) = check(&scene, &draw(&scene, &[]), name, &[]);
        assert_eq!(status, expected, "{text}");
    }
}

#[test]
fn an_image_of_another_size_says_what_to_do() {
    let (status, text, _) = check(&pane(), &Image::from_fn(5, 3, |_, _| [0; 4]).unwrap(), "small.png", &[]);
    assert_eq!(status, 2);
    assert!(text.contains("small.png: the image is 5x3") && text.contains("--size 5x3"), "{text}");
}
