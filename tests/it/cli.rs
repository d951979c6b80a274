//! The commands, run as a user runs them.

use std::process::{Command, Output};

use baryscope::formats::{gallery, read_image};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A white rectangle whose left edge is a hair right of the centres of column 2.
const SCENE: &str = r#"
version = 1
size = [8, 4]
[camera]
kind = "pixels"
[[mesh]]
positions = [[2.501, 0, 0.25], [6.501, 0, 0.25], [6.501, 4, 0.25], [2.501, 4, 0.25]]
faces = [[0, 1, 2, 3]]
uvs = [[0, 0], [1, 0], [1, 1], [0, 1]]
"#;

/// A folder that holds `scene.toml`, to run commands in.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("scene.toml"), SCENE).unwrap();
        Self(folder)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// Asks for a back end that this platform does not have.
    pub fn run_without_adapter(&self, line: &str) -> Output {
        self.command(line).env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" }).output().unwrap()
    }

    pub fn image(&self, name: &str) -> baryscope::scene::Image {
        read_image(self.0.path().join(name)).unwrap()
    }
}

#[track_caller]
pub fn text(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn report(output: Output) -> Value {
    serde_json::from_str(&text(output)).unwrap()
}

#[test]
fn cpu_renderers_need_no_adapter_and_obey_the_flags() {
    let folder = Folder::new();
    for renderer in ["cpu", "exact"] {
        let flags = "--size 16x8 --background 0,0,1,0 --samples 4 --threads 1 --repeat 2 --json";
        let line = format!("render scene.toml -o {renderer}.png --renderer {renderer} {flags}");
        assert_eq!(report(folder.run_without_adapter(&line))["frames"], 2);
        let image = folder.image(&format!("{renderer}.png"));
        assert_eq!((image.size(), image.pixel(4, 1), image.pixel(9, 6)), ([16, 8], [255; 4], [0, 0, 255, 0]));
        assert_eq!(image.pixel(2, 1), [255, 255, 255, 128], "{renderer} covers half of the samples");
    }
}

#[test]
fn gpu_commands_exit_3_without_an_adapter() {
    for line in ["compare scene.toml", "render scene.toml -o out.png --renderer gpu"] {
        let output = Folder::new().run_without_adapter(line);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(3), 0), "{output:?}");
    }
}

#[cfg(feature = "gpu")]
#[test]
fn compare_counts_pixels_and_writes_three_panels() {
    let folder = Folder::new();
    let found = report(folder.run("compare scene.toml -o both.png --json"));
    assert_eq!([&found["pixels"], &found["unexplained"]], [32, 0]);
    if crate::gpu::is_known() {
        assert_eq!([&found["differing"], &found["coverage_differing"]], [0, 0]);
    }
    // The 4×4 rectangle is enlarged 48 times, in the CPU's panel and in the GPU's.
    let white = folder.image("both.png").pixels().iter().filter(|&&pixel| pixel == [255; 4]).count();
    assert_eq!(white, 2 * 192 * 192);
}

#[test]
fn inspect_gives_weights_uv_and_depth() {
    let found = report(Folder::new().run_without_adapter("inspect scene.toml 3 1 --json"));
    let fragment = &found["fragments"][0];
    let weights = json!([0.46875, 0.15625, 0.09375, 0.28125]);
    assert_eq!([&fragment["mesh"], &fragment["face"]], [0, 0]);
    assert_eq!([&fragment["screen_weights"], &fragment["weights"]], [&weights; 2]);
    assert_eq!((&fragment["uv"], &fragment["depth"]), (&json!([0.25, 0.375]), &json!(0.25)));
}

#[test]
fn inspect_names_snapping_only_where_coverage_hangs_on_it() {
    let folder = Folder::new();
    for quads in ["bilinear", "split"] {
        let at = |x| text(folder.run(&format!("inspect scene.toml {x} 1 --quads {quads}")));
        assert!(at(2).contains("snapping: mesh 0, face 0 covers this pixel"), "{}", at(2));
        assert!(at(6).contains("snapping: mesh 0, face 0 misses this pixel"), "{}", at(6));
        assert!(!at(5).contains("snapping") && !at(1).contains("snapping"));
    }
}

#[test]
fn gallery_lists_its_scenes_and_draws_them_without_an_adapter() {
    let folder = Folder::new();
    let listing = text(folder.run("gallery"));
    assert!(listing.lines().map(|line| line.split(' ').next().unwrap()).eq(gallery()));
    let output = folder.run_without_adapter("gallery -o pictures --size 32x24");
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: drawing on the CPU only"));
    let listing = text(output);
    for name in gallery() {
        assert!(listing.contains(&format!("{name}.png")));
        assert!(folder.image(&format!("pictures/{name}.png")).width() >= 384);
    }
}

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let folder = Folder::new();
    for (line, cause) in [
        ("render missing.toml -o out.png", "missing.toml"),
        ("render scene.toml -o out.png --texture missing.png", "missing.png"),
        ("render scene.toml -o scene.toml/out.png", "out.png"),
        ("render scene.toml -o out.png --size 640", "640x480"),
        ("render scene.toml -o out.png --size 0x4", "at least 1"),
        ("render scene.toml -o out.png --size 99999x4", "16384"),
        ("render scene.toml -o out.png --background 255,0,0", "from 0 to 1"),
        ("render scene.toml -o out.png --quads bilinaer", "split-flipped"),
        ("render scene.toml -o out.png --repeat 0", "--repeat"),
        ("inspect scene.toml 8 0", "outside the 8x4 image"),
        ("inspect scene.toml -1 0", "-1"),
    ] {
        let output = folder.run(line);
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
    assert!(!folder.0.path().join("out.png").exists());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::new().command("inspect scene.toml 3 1").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
