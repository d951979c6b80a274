//! Pictures that have been given a false name, or passed in silence.

use baryscope::formats::write_image;
use baryscope::scene::Image;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::command::run;

const SQUARE: &str = "size = [16, 16]\ncamera = { kind = 'pixels' }\n[[mesh]]\n\
    positions = [[2, 2], [14, 2], [14, 14], [2, 14]]\nfaces = [[0, 1, 2], [0, 2, 3]]\n";
const TRIANGLE: &str = "size = [16, 16]\nsamples = 4\ncamera = { kind = 'pixels' }\n[[mesh]]\n\
    positions = [[1.2, 1.1], [14.7, 4.3], [5.1, 14.6]]\nfaces = [[0, 1, 2]]\n";

/// A checkered floor that starts so far towards the eye, which is at 3.
fn floor(start: i32, more: &str) -> String {
    format!(
        "size = [40, 30]\ncamera = {{ eye = [0.3, 1, 3] }}\n[[mesh]]\n\
         positions = [[-4, 0, {start}], [4, 0, {start}], [4, 0, -20], [-4, 0, -20]]\nfaces = [[0, 1, 2], [0, 2, 3]]\n\
         uvs = [[0, 12], [4, 12], [4, 0], [0, 0]]\ntexture = 'checker'\n{more}"
    )
}

/// A folder with `scene.toml`, and `mine.png` drawn from `drawn` with some flags.
fn folder(scene: &str, drawn: &str, flags: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), scene).unwrap();
    std::fs::write(folder.path().join("drawn.toml"), drawn).unwrap();
    assert_eq!(run(&folder, &[&["render", "drawn.toml", "-o", "mine.png"], flags].concat()).0, 0);
    folder
}

/// The exit status, the diagnosis and the stage.
fn found(folder: &TempDir) -> Value {
    let (status, text) = run(folder, &["check", "scene.toml", "mine.png", "--json"]);
    let report: Value = serde_json::from_str(&text).unwrap();
    json!([status, report["diagnosis"], report["stage"]])
}

#[test]
fn a_missing_last_row_or_column_fails_at_coverage_with_no_name() {
    let folder = folder(SQUARE, SQUARE, &[]);
    assert_eq!(found(&folder), json!([0, [], null]));
    for (right, bottom) in [(14, 13), (13, 14), (13, 13)] {
        let shade = |x, y| if (2..right).contains(&x) && (2..bottom).contains(&y) { [255; 4] } else { [0, 0, 0, 255] };
        write_image(&Image::from_fn(16, 16, shade).unwrap(), folder.path().join("mine.png")).unwrap();
        assert_eq!(found(&folder), json!([1, [], "coverage"]), "{right} {bottom}");
    }
}

#[test]
fn one_sample_for_four_is_named() {
    assert_eq!(found(&folder(TRIANGLE, TRIANGLE, &["--samples", "1"])), json!([1, ["no-multisampling"], "coverage"]));
}

#[test]
fn another_texture_fails_at_texture_with_no_name() {
    for scene in [floor(2, ""), floor(5, "")] {
        assert_eq!(found(&folder(&scene, &scene, &["--texture", "brick"])), json!([1, [], "texture"]));
    }
}

#[test]
fn what_could_not_be_judged_is_said_and_can_be_limited() {
    let folder = folder(&floor(2, "filter = 'nearest'"), &floor(2, ""), &["--texture", "brick"]);
    let check =
        |more: &[&str]| run(&folder, &[&["check", "scene.toml", "mine.png", "--interpolation=affine"], more].concat());
    let (_, text) = check(&[]);
    assert!(text.lines().any(|line| line.contains("unexplained, ") && line.contains("could not be judged")), "{text}");
    let (status, text) = check(&["--max-unchecked", "25%"]);
    assert!(status == 1 && text.contains("FAIL") && text.contains("more than --max-unchecked 0.25"), "{text}");
    assert_eq!(check(&["--max-unchecked", "25"]).0, 2);

    let sharp = self::folder(SQUARE, SQUARE, &[]);
    assert_eq!(run(&sharp, &["check", "scene.toml", "mine.png", "--max-unchecked", "0.25"]).0, 0);
}

#[test]
fn faults_with_no_name_are_put_down_to_their_stage() {
    let ball = "size = [96, 72]\n[[mesh]]\nfile = 'torus'\nshading = 'phong'\ncolor = [0.9, 0.6, 0.3]\n";
    let cards = |z: f32| {
        let card = |x: i32, z: f32, color: &str| {
            format!(
                "[[mesh]]\npositions = [[{x}, 2, {z}], [30, 9, {z}], [9, 30, {z}]]\nfaces = [[0, 1, 2]]\ncolor = {color}\n"
            )
        };
        let meshes = [card(1, 0.5, "[1, 0, 0]"), card(8, z, "[0, 1, 0]"), card(20, 0.6, "[0, 0, 1]")];
        format!("size = [32, 32]\ncamera = {{ kind = 'pixels' }}\n{}", meshes.concat())
    };
    let (lit, textured) = ("[light]\ndirection = [1, 0.3, 0.6]\n", format!("{ball}texture = 'checker'\n"));
    for (scene, drawn, stage) in [
        (ball.to_owned(), format!("{ball}{lit}"), "lighting"),
        (textured.clone(), format!("{textured}{lit}"), "lighting"),
        (textured.clone(), textured.replace("checker", "brick"), "texture"),
        (cards(0.7), cards(0.55), "depth"),
        (cards(0.7), cards(0.7).replace("[1, 0, 0]", "[0.7, 0.2, 0.4]"), "color"),
        (cards(0.7), cards(0.7).replace("[1, 2, ", "[4, 6, "), "coverage"),
    ] {
        assert_eq!(found(&folder(&scene, &drawn, &[])), json!([1, [], stage]), "{drawn}");
    }
}

#[test]
#[cfg(feature = "gpu")]
fn the_gpu_is_not_blamed_for_an_image() {
    let folder = folder(&floor(2, ""), &floor(2, ""), &["--texture", "brick"]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_baryscope"));
    let output =
        command.current_dir(&folder).args(["inspect", "scene.toml", "20", "25", "--image", "mine.png"]).output();
    let text = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(text.contains("it did not draw what the image has") && !text.contains("GPU's weights"), "{text}");
}
