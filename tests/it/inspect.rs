//! `baryscope inspect`: the working that it shows, against closed forms.

use std::process::Command;

use baryscope::formats::write_image;
use baryscope::scene::Image;
use serde_json::{Value, json};

/// At pixel (4, 2) its screen weights are 1/4, 1/2 and 1/4, and its w are 1, 4 and 2.
const TRIANGLE: &str = r#"
version = 1
size = [16, 16]
[camera]
kind = "clip"
[[mesh]]
positions = [[-0.9375, 0.9375, 0.5, 1], [0.25, 3.75, 2, 4], [-1.875, -0.125, 1, 2]]
faces = [[0, 1, 2]]
uvs = [[0, 0], [1, 0], [0, 1]]
texture = "grey.png"
filter = "bilinear"
"#;

/// At pixel (2, 2) it is seen twice: at u = v = 1/2 and at u = v = 5/6.
const CONCAVE: &str = r#"
version = 1
size = [16, 16]
[camera]
kind = "pixels"
[[mesh]]
positions = [[0, 0, 0.5], [8, 0, 0.5], [2, 2, 0.5], [0, 8, 0.5]]
faces = [[0, 1, 2, 3]]
"#;

/// What the command prints for a scene beside `grey.png`, which is 16×16 and all 100.
fn inspect(scene: &str, arguments: &str, with_adapter: bool) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), scene).unwrap();
    write_image(&Image::from_fn(16, 16, |_, _| [100, 100, 100, 255]).unwrap(), folder.path().join("grey.png")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.current_dir(&folder).args(["inspect", "scene.toml"]).args(arguments.split(' '));
    if !with_adapter {
        command.env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" });
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn report(scene: &str, arguments: &str, with_adapter: bool) -> Value {
    serde_json::from_str(&inspect(scene, &format!("{arguments} --json"), with_adapter)).unwrap()
}

fn numbers(list: &Value, key: &str) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|item| item[key].as_f64().unwrap()).collect()
}

#[test]
fn formulas_are_filled_in_and_a_missing_gpu_is_named() {
    let text = inspect(TRIANGLE, "4 2", false);
    for line in ["E(2→0) = 32", "α1 = 32 / 64 = 0.5", "β1 = (0.5 / 4) / 0.5 = 0.25", "The GPU's side is missing"] {
        assert!(text.contains(line), "{line} is not in {text}");
    }
    let found = report(TRIANGLE, "4 2", false);
    assert!(found["gpu_fragments"].is_null() && found["gpu_missing"].is_string());
    // uv (1/4, 1/4) is the corner that four texels share.
    assert_eq!(numbers(&found["fragments"][0]["working"]["texels"], "weight"), [0.25; 4]);
}

#[test]
fn folded_quad_shows_both_roots() {
    let roots = &report(CONCAVE, "2 2", false)["fragments"][0]["working"]["roots"];
    for (root, expected) in [(0, 0.5), (1, 5.0 / 6.0)] {
        assert!([0, 1].iter().all(|&i| (roots[root]["uv"][i].as_f64().unwrap() - expected).abs() < 1e-12), "{roots}");
    }
    assert_eq!([&roots[0]["shown"], &roots[1]["shown"]], [true, false]);
}

#[test]
fn wrong_pixel_of_an_image_gets_a_sentence_with_its_numbers() {
    let found = report(TRIANGLE, "15 15 --image grey.png", false);
    assert_eq!((&found["cause"], &found["judged_color"]), (&json!("unexplained"), &json!([100, 100, 100, 255])));
    assert!(found["reason"].as_str().unwrap().starts_with("Red is 0 from the CPU and 100 from the image: no freedom"));
    assert!(report(TRIANGLE, "4 2 --image grey.png", false)["cause"].is_null());
}

#[test]
#[cfg(feature = "gpu")]
fn gpus_numbers_stand_beside_the_cpus() {
    let found = report(TRIANGLE, "4 2", true);
    let fragment = &found["fragments"][0];
    assert_eq!(fragment["weights"], json!([0.5, 0.25, 0.25]));
    assert!(found["judged_color"].is_array() && found["cause"] != "unexplained");
    if has_gpu_fragments(&found) {
        assert!((fragment["gpu"]["weights"][1].as_f64().unwrap() - 0.25).abs() < 1e-4, "{found}");
    }
}

/// Checks that they are missing only if the adapter lacks what they need, and that the report says so.
#[cfg(feature = "gpu")]
fn has_gpu_fragments(found: &serde_json::Value) -> bool {
    let refusal = crate::gpu::pair().inspection_refusal(&Default::default());
    assert_eq!(found["gpu_missing"], json!(refusal));
    refusal.is_none()
}

#[test]
#[cfg(feature = "gpu")]
fn the_gpu_reports_fragments_whose_normals_lie_on_the_sphere() {
    let found = report("base = 'normals'", "520 130", true);
    if !has_gpu_fragments(&found) {
        return;
    }
    let fragment = &found["fragments"][0];
    assert_eq!(found["gpu_fragments"][0]["face"].as_u64().unwrap(), fragment["face"]);
    for corner in 0..3 {
        let [cpu, gpu] = [fragment, &fragment["gpu"]].map(|it| it["weights"][corner].as_f64().unwrap());
        // The device may interpolate from unsnapped corners: 1/512 of a pixel, in a face tens of pixels wide.
        assert!((cpu - gpu).abs() < 1e-3, "{fragment}");
    }
}
