//! `baryscope check`, run as a user runs it, with no adapter.

use std::process::Command;

use baryscope::formats::{read_image, save_scene, write_image};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Filter, Image, Scene};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Slip, draw, pane, room};

/// The exit status and all that is printed, and the folder that the command ran in.
fn check(scene: &Scene, image: &Image, name: &str, flags: &[&str]) -> (i32, String, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    save_scene(scene, folder.path().join("my scene.toml")).unwrap();
    write_image(image, folder.path().join(name)).unwrap();
    let (status, text) = run(&folder, &[&["check", "my scene.toml", name], flags].concat());
    (status, text, folder)
}

pub(super) fn run(folder: &TempDir, arguments: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.current_dir(folder).args(arguments);
    command.env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" });
    command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, folder.path());
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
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

#[test]
fn a_number_is_estimated() {
    for (slip, filter, words) in [
        (Slip::MipBias(1.7), Filter::Trilinear, "the mip level is too coarse by 1.7"),
        (Slip::HalfTexel, Filter::Bilinear, "0.5 texels right and 0.5 texels down"),
        (Slip::SampleAt(2.5, -0.5), Filter::Bilinear, "the picture is moved 2 pixels left and 1 pixel down"),
    ] {
        let (_, text, _) = check(&room(filter), &draw(&room(filter), &[slip]), "mine.png", &[]);
        assert!(text.contains(words), "{words}: {text}");
    }
}

#[test]
fn coverage_alone_passes_other_shading_and_fails_other_outlines() {
    for samples in ["1", "4"] {
        let (mut scene, flags) = (room(Filter::Bilinear), ["--coverage-only", "--samples", samples]);
        scene.samples = samples.parse().unwrap();
        let mut image = CpuRenderer::new().render(&scene.frame().unwrap());
        image.pixels_mut().iter_mut().for_each(|pixel| *pixel = [255 - pixel[1], pixel[2], pixel[0], 255]);
        assert_eq!(check(&scene, &image, "mine.png", &flags[1..]).0, 1);
        let (status, text, _) = check(&scene, &image, "mine.png", &flags);
        assert!(status == 0 && text.contains("on coverage alone"), "{text}");

        let background = image.pixel(127, 0);
        image.pixels_mut()[48 * 128 + 40..][..5].fill(background);
        let (status, text, _) = check(&scene, &image, "mine.png", &flags);
        assert!(status == 1 && text.contains("5 pixels are unexplained"), "{text}");
    }
}

#[test]
fn a_mask_leaves_out_what_it_marks_and_no_more() {
    let (scene, mut image) = (pane(), draw(&pane(), &[]));
    image.pixels_mut()[..128].fill([255, 0, 255, 255]);
    let (_, _, folder) = check(&scene, &image, "mine.png", &[]);
    for (rows, status, words) in
        [(2, 0, "128 pixels ignored"), (1, 1, "64 pixels are unexpl"), (64, 2, "nothing to judge")]
    {
        let mask = Image::from_fn(64, 64, |_, y| if y < rows { [255; 4] } else { [0, 0, 0, 255] });
        write_image(&mask.unwrap(), folder.path().join("mask.png")).unwrap();
        let found = run(&folder, &["check", "my scene.toml", "mine.png", "--ignore", "mask.png"]);
        assert!(found.0 == status && found.1.contains(words), "{found:?}");
    }
}

#[test]
fn two_images_are_told_that_a_scene_is_needed() {
    let folder = tempfile::tempdir().unwrap();
    for [width, height] in [[64, 48], [640, 480]] {
        let image = Image::from_fn(width, height, |x, y| [x as u8, y as u8, 90, 255]);
        write_image(&image.unwrap(), folder.path().join("a.png")).unwrap();
        for command in ["check", "compare"] {
            let (status, text) = run(&folder, &[command, "a.png", "a.png"]);
            assert!(status == 2 && text.contains("a.png: this is an image, but a scene is needed"), "{text}");
        }
    }
    // As a texture, an image is still a scene.
    assert_eq!(run(&folder, &["render", "a.png", "-o", "b.png"]).0, 0);
    assert_eq!(run(&folder, &["check", "a.png", "b.png"]).0, 0);
}
