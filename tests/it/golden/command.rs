//! `baryscope test`, run as a user runs it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use baryscope::formats::{read_image, write_image};
use serde_json::{Value, json};
use tempfile::TempDir;

/// One grey triangle that covers the whole image. Its 127.5 may be rounded either way.
const SCENE: &str = r#"
size = [32, 32]
color_space = "raw"
camera = { kind = "pixels" }
mesh = [{ positions = [[-8, -8], [90, -8], [-8, 90]], faces = [[0, 1, 2]], color = [0.5, 0.5, 0.5] }]
"#;

/// A working folder, with scenes in its folder `in`.
struct Suite(TempDir);

impl Suite {
    fn new(names: &[&str]) -> Self {
        let suite = Self(tempfile::tempdir().unwrap());
        names.iter().for_each(|name| suite.write(&format!("{name}.toml"), SCENE));
        suite
    }

    fn with_goldens(names: &[&str]) -> Self {
        let suite = Self::new(names);
        suite.json("--cpu-only --update", 0);
        suite
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("in").join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn paint(&self, name: &str, change: impl Fn(usize, usize, &mut [u8; 4])) {
        let mut image = read_image(self.path(name)).unwrap();
        image.pixels_mut().iter_mut().enumerate().for_each(|(index, pixel)| change(index % 32, index / 32, pixel));
        write_image(&image, self.path(name)).unwrap();
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
        command.current_dir(self.0.path()).args(["test", "in", "--differences", "out"]).args(flags.split_whitespace());
        command
    }

    #[track_caller]
    fn run(&self, flags: &str, status: i32) -> Output {
        let output = self.command(flags).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        output
    }

    #[track_caller]
    fn json(&self, flags: &str, status: i32) -> Value {
        serde_json::from_slice(&self.run(&format!("--json {flags}"), status).stdout).unwrap()
    }
}

fn column<'a>(results: &'a Value, key: &str) -> Vec<&'a str> {
    results["scenes"].as_array().unwrap().iter().map(|scene| scene[key].as_str().unwrap()).collect()
}

#[test]
fn only_update_writes_goldens_and_only_those_that_changed() {
    let suite = Suite::with_goldens(&["damaged", "missing", "other-size", "right", "stale"]);
    suite.write("damaged.png", "not an image");
    fs::remove_file(suite.path("missing.png")).unwrap();
    suite.write("other-size.toml", &SCENE.replace("32, 32", "16, 16"));
    suite.paint("stale.png", |x, y, pixel| pixel[0] -= u8::from([x, y] == [3, 4]));
    // The same pixels in other bytes, which a rewrite would lose.
    let marked = [fs::read(suite.path("right.png")).unwrap(), b"mark".to_vec()].concat();
    fs::write(suite.path("right.png"), &marked).unwrap();

    for _ in 0..2 {
        assert_eq!(column(&suite.json("--cpu-only", 1), "verdict"), ["failed", "failed", "failed", "passed", "failed"]);
    }
    let updated = suite.json("--cpu-only --update", 0);
    assert_eq!(column(&updated, "verdict"), ["updated", "updated", "updated", "passed", "updated"]);
    assert_eq!(fs::read(suite.path("right.png")).unwrap(), marked);
    assert_eq!(suite.json("--cpu-only", 0)["passed"], 5);
    assert_eq!(fs::read_dir(suite.path("")).unwrap().count(), 10);
}

#[test]
fn failure_gives_causes_the_worst_pixel_and_a_difference_image() {
    let suite = Suite::with_goldens(&["deep/block"]);
    suite.paint("deep/block.png", |x, y, pixel| {
        if (8..16).contains(&x) && (16..24).contains(&y) {
            pixel[1] += if [x, y] == [9, 20] { 110 } else { 100 };
        }
    });
    let text = String::from_utf8(suite.run("--cpu-only", 1).stdout).unwrap();
    for part in ["deep/block", "unexplained 64", "worst pixel 9 20", "block.cpu-difference.png"] {
        assert!(text.contains(part), "{text}");
    }
    let comparison = &suite.json("--cpu-only", 1)["scenes"][0]["comparisons"][0];
    assert_eq!(comparison["causes"], json!({ "unexplained": 64 }));
    let difference = read_image(suite.0.path().join(comparison["difference_image"].as_str().unwrap())).unwrap();
    assert_eq!(difference.pixels().iter().filter(|&&pixel| pixel == difference.pixel(9, 20)).count(), 64);
}

#[test]
fn cpu_may_not_differ_even_with_a_cause() {
    let suite = Suite::with_goldens(&["a"]);
    suite.paint("a.png", |_, _, pixel| pixel[0] = 255 - pixel[0]);
    assert_eq!(suite.json("--cpu-only", 1)["scenes"][0]["comparisons"][0]["causes"], json!({ "color-rounding": 1024 }));
}

#[cfg(feature = "gpu")]
#[test]
fn gpu_is_beyond_a_profile_that_is_not_its_own_and_fails_if_held_to_it() {
    // This left edge runs through the centres of column 2, which every device that we know of draws.
    let suite = Suite::new(&[]);
    suite.write("edge.toml", &SCENE.replace("[[-8, -8], [90, -8], [-8, 90]]", "[[2.5, 2], [30, 2], [2.5, 30]]"));
    assert!(suite.json("--update", 0)["adapter"].is_string());
    // Of two opposite fill rules, one at least is not the adapter's.
    let mut beyond = 0;
    for rule in ["top-left", "bottom-right"] {
        suite.write("other.profile", &format!("version = 1\ntie_rule = '{rule}'"));
        let auto = suite.json("--profile in/other.profile", 0);
        let count = auto["scenes"][0]["comparisons"][0]["beyond_profile"].as_u64().unwrap();
        let strict = suite.json("--profile in/other.profile --standard profile", i32::from(count > 0));
        assert_eq!((&auto["standard"], &strict["standard"]), (&"auto".into(), &"profile".into()));
        assert_eq!(strict["scenes"][0]["comparisons"][0]["unexplained"], count);
        beyond += count;
    }
    assert!(beyond >= 20);
}

#[test]
fn missing_adapter_is_not_a_pass() {
    let suite = Suite::with_goldens(&["a"]);
    let absent = if cfg!(windows) { "metal" } else { "dx12" };
    let run = |flags| suite.command(flags).env("WGPU_BACKEND", absent).output().unwrap();
    assert_eq!([run("").status.code(), run("--cpu-only").status.code()], [Some(3), Some(0)]);
    assert!(String::from_utf8_lossy(&run("").stderr).contains("--cpu-only"));
}

#[test]
fn shards_are_a_partition_of_a_stable_order() {
    let names = ["B", "a", "a-b", "a/b", "a/c/d", "v1.2", "z"];
    let suite = Suite::with_goldens(&names);
    assert_eq!(column(&suite.json("--cpu-only", 0), "name"), names);
    for count in [1, 3, 8] {
        let shards: Vec<_> =
            (1..=count).map(|index| suite.json(&format!("--cpu-only --shard {index}/{count}"), 0)).collect();
        let mut all: Vec<_> = shards.iter().flat_map(|shard| column(shard, "name")).collect();
        all.sort_unstable();
        assert_eq!(all, names);
    }
    for bad in ["0/2", "3/2", "1/0", "2", "a/b"] {
        suite.run(&format!("--cpu-only --shard {bad}"), 2);
    }
}

#[test]
fn other_toml_is_named_and_a_bad_scene_stops_no_other() {
    let suite = Suite::with_goldens(&["a", "c", "z"]);
    suite.write("b.toml", "size = [4, 4");
    suite.write("c.toml", "sise = [4, 4]");
    suite.write("device.toml", "version = 1\nsubpixel_bits = 4");
    suite.write(".hidden/d.toml", SCENE);
    assert_eq!(column(&suite.json("--cpu-only", 2), "verdict"), ["passed", "broken", "broken", "passed"]);
    assert!(String::from_utf8_lossy(&suite.run("--cpu-only", 2).stderr).contains("device.toml: passed over"));
}

#[test]
fn folder_without_scenes_is_an_error() {
    let suite = Suite::new(&[]);
    assert!(String::from_utf8_lossy(&suite.run("--cpu-only", 2).stderr).contains("no such folder"));
    suite.write("Cargo.toml", "[package]");
    assert!(String::from_utf8_lossy(&suite.run("--cpu-only", 2).stderr).contains("no scene file"));
}

#[test]
fn update_spares_a_texture_with_the_goldens_name() {
    let suite = Suite::with_goldens(&["wall"]);
    let texture = fs::read(suite.path("wall.png")).unwrap();
    suite.write("wall.toml", "base = 'wall.png'");
    suite.run("--cpu-only --update", 2);
    assert_eq!(fs::read(suite.path("wall.png")).unwrap(), texture);
}

#[cfg(unix)]
#[test]
fn junit_is_xml_whatever_the_names() {
    let suite = Suite::with_goldens(&["good"]);
    suite.write("<a b=\"c\">&]]>\u{1}\n.toml", SCENE);
    suite.write("bad.toml", "size = '<'");
    suite.run("--cpu-only --junit out.xml", 2);
    let xml = fs::read_to_string(suite.0.path().join("out.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase"));
    let cases: Vec<_> = cases
        .map(|case| (case.attribute("name").unwrap(), case.first_child().map(|child| child.tag_name().name())))
        .collect();
    assert_eq!(cases, [(r#"<a b="c">&]]>\u{1}\n"#, Some("failure")), ("bad", Some("error")), ("good", None)]);
    let totals = ["tests", "failures", "errors"].map(|key| document.root_element().attribute(key).unwrap());
    assert_eq!(totals, ["3", "1", "1"]);
}
