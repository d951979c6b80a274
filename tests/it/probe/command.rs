//! `baryscope probe`, `--profile` and the cache.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use baryscope::compare::read_probe;
use baryscope::formats::read_image;

const DRAW: &str = "render trapezoid --size 16x16 --renderer gpu -o out.png";

fn run(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.current_dir(folder).env("BARYSCOPE_CACHE", folder.join("cache")).args(line.split(' ')).output().unwrap()
}

fn succeed(folder: &Path, line: &str) -> Vec<u8> {
    let output = run(folder, line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn only_entry(folder: &Path) -> PathBuf {
    let entries: Vec<_> = fs::read_dir(folder.join("cache")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(entries.len(), 1, "{entries:?}");
    entries[0].clone()
}

#[test]
fn report_and_file_hold_the_same_profile() {
    let folder = tempfile::tempdir().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&succeed(folder.path(), "probe --json -o it.toml")).unwrap();
    let profile = read_probe(folder.path().join("it.toml")).unwrap().profile;
    assert_eq!(json["subpixel_bits"], profile.subpixel_bits);
    assert_eq!(json["tie_rule"], profile.tie_rule.to_string());
    assert!(json["adapter"].is_string() && json["deviations"].is_array(), "{json}");
    assert_eq!(run(folder.path(), "probe --adapter no-such-card").status.code(), Some(3));
}

#[test]
fn page_holds_the_profile_and_a_verdict_on_each_scene_of_the_gallery() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "probe --report card.html");
    let page = fs::read_to_string(folder.path().join("card.html")).unwrap();
    assert!(page.contains("subpixel_bits = ") && page.contains("<code>auto</code>"));
    for name in baryscope::formats::gallery() {
        assert!(page.contains(&format!("<h2>{name}</h2>")), "{name}");
    }
}

#[test]
fn cache_is_used_when_whole_and_replaced_when_not() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    succeed(folder, DRAW);
    let entry = only_entry(folder);
    let whole = fs::read_to_string(&entry).unwrap();
    let rewritten_by = |line| {
        fs::File::options().write(true).open(&entry).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        succeed(folder, line);
        fs::metadata(&entry).unwrap().modified().unwrap() != std::time::UNIX_EPOCH
    };
    assert!(!rewritten_by(DRAW));
    assert!(rewritten_by("probe"));

    // The first half is a valid profile, of another device.
    for damaged in [&whole[..whole.find("tie_rule").unwrap()], "\0\u{1}["] {
        fs::write(&entry, damaged).unwrap();
        succeed(folder, DRAW);
        assert_eq!(fs::read_to_string(only_entry(folder)).unwrap(), whole);
    }
}

#[test]
fn cache_that_cannot_be_written_is_harmless() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cache"), "a file").unwrap();
    succeed(folder.path(), DRAW);
    assert_eq!(fs::read_to_string(folder.path().join("cache")).unwrap(), "a file");
}

#[test]
fn every_renderer_takes_a_profile() {
    // The quad's left edge, at 2.6, snaps onto the centres of column 2 on a grid of half pixels.
    let scene = "size = [8, 4]\n[camera]\nkind = 'pixels'\n[[mesh]]\nfaces = [[0, 1, 2, 3]]\n\
                 positions = [[2.6, 0, 0.5], [7, 0, 0.5], [7, 4, 0.5], [2.6, 4, 0.5]]";
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("scene.toml"), scene).unwrap();
    fs::write(folder.join("coarse.toml"), "version = 1\nsubpixel_bits = 1").unwrap();
    for renderer in ["cpu", "exact", "gpu"] {
        let line = format!("render scene.toml -o out.png --renderer {renderer}");
        // A device covers a convex quad on its own grid, whatever it is told.
        for (flag, red) in [("", 0), (" --profile coarse.toml", 255)].into_iter().filter(|_| renderer != "gpu") {
            succeed(folder, &format!("{line}{flag}"));
            assert_eq!(read_image(folder.join("out.png")).unwrap().pixel(2, 1)[0], red, "{renderer}{flag}");
        }
        let refused = run(folder, &format!("{line} --profile scene.toml"));
        assert_eq!(refused.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&refused.stderr).contains("scene.toml:1: unknown key `size` in the profile"));
    }
}
