//! Input past a limit is refused before memory is taken for it: each command here has 2 GiB of addresses.

use std::fs::{self, File};
use std::process::Command;

use serde_json::json;

use crate::cli::Folder;

#[track_caller]
fn assert_refused(folder: &Folder, line: &str, cause: &str) {
    let script = format!("ulimit -v 2097152; exec \"$0\" {line}");
    let mut shell = Command::new("sh");
    // Each thread reserves addresses of its own.
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_baryscope")]).env("RAYON_NUM_THREADS", "2");
    let output = shell.current_dir(&folder.0).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains(cause), "{line}: {output:?}");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    for (name, command) in [
        ("a.toml", "render -o b.png"),
        ("a.obj", "render -o b.png"),
        ("a.glb", "render -o b.png"),
        ("a.bvh", "render -o b.png"),
        ("a.png", "check cube"),
        ("a.csv", "field --method linear"),
        ("a.txt", "rotation resample --rate 1"),
        ("a.json", "curve sample --count 2"),
        ("a.dat", "curve sample --count 2"),
    ] {
        File::create(folder.0.path().join(name)).unwrap().set_len(3 << 30).unwrap();
        assert_refused(&folder, &format!("{command} {name}"), &format!("{name}: the file is larger than the limit"));
    }
}

#[test]
fn a_small_file_cannot_ask_for_gigabytes() {
    // An accessor with no buffer view is all zeros, and each of these meshes unpacks it anew.
    let unpacking = json!({
        "asset": { "version": "2.0" },
        "accessors": [{ "type": "VEC3", "componentType": 5126, "count": 60_000 }],
        "meshes": [{ "primitives": vec![json!({ "attributes": { "POSITION": 0 } }); 800] }],
        "nodes": [{ "mesh": 0 }],
    });
    let motion = "HIERARCHY\nROOT a {\nCHANNELS 1 Xposition\n}\nMOTION\nFrames: 4000000000\nFrame Time: 1\n0\n";
    let folder = Folder::new();
    let parts: String = (0..2000).map(|part| format!("usemtl {part}\nf 1 1 1\n")).collect();
    fs::write(folder.0.path().join("parts.obj"), format!("v 0 0 0\n{parts}")).unwrap();
    for (name, content, cause) in [
        ("a.toml", "size = [16384, 16384]".to_owned(), "limit is 67108864 pixels"),
        ("a.toml", "base = 'a.toml'".to_owned(), "circle"),
        ("a.toml", format!("size = {}", "[".repeat(100_000)), "a.toml:1: "),
        ("a.toml", "[[mesh]]\nfile = 'parts.obj'\n".repeat(2000), "more meshes than the limit"),
        ("a.ppm", "P6 40000 40000 255 ".to_owned(), "limit is 16384"),
        ("a.gltf", unpacking.to_string(), "unpacks to 48000000 vertices"),
        ("a.gltf", format!("{{\"asset\": {}", "[".repeat(100_000)), "a.gltf:1: "),
        ("a.bvh", motion.to_owned(), "limit of 20000000"),
        ("a.obj", format!("v 0 0 0\nf{}", " 1".repeat(20_001)), "more corners than the limit"),
    ] {
        fs::write(folder.0.path().join(name), content).unwrap();
        assert_refused(&folder, &format!("render {name} -o b.png"), cause);
    }
}

#[test]
fn counts_are_checked_before_anything_is_parsed() {
    let folder = Folder::new();
    for (name, line, count, command, cause) in [
        ("a.obj", "f \n", 50_000_001, "render -o b.png", "more vertices or faces than the limit"),
        ("a.obj", "\nf ", 40_000_000, "render -o b.png", "more memory, which the system does not grant"),
        ("a.csv", "1,1,1\n", 5_000_001, "field --method linear", "more rows than the limit"),
        ("a.csv", "1,1,1,1,1,1,1,1,1,1,1\n", 2_000_001, "curve sample --count 2", "more samples than the limit"),
        ("a.toml", "[[mesh]]", 1_000_001, "render -o b.png", "more meshes than the limit"),
        ("a.json", "{", 5_000_002, "curve sample --count 2", "more keys and channels than the limit"),
    ] {
        fs::write(folder.0.path().join(name), line.repeat(count)).unwrap();
        assert_refused(&folder, &format!("{command} {name}"), cause);
    }
}

#[test]
fn flags_cannot_ask_for_too_much() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("a.csv"), "t,qw,qx,qy,qz\n0,1,0,0,0\n9,0,1,0,0\n").unwrap();
    for (line, cause) in [
        ("render flight --frames 1000001 -o a.gif", "1000000"),
        ("render cube --repeat 1000001 -o a.png", "1000000"),
        ("field a.csv --method nearest --grid 9999x9999", "limit is 5000000"),
        ("rotation resample a.csv --rate 1e8", "limit"),
        ("rotation path --count 1000000", "limit of 20000000"),
        ("rotation path --count 100000 -o a.png", "limit of 250000"),
        ("curve sample a.csv --count 5000001", "5000000"),
    ] {
        assert_refused(&folder, line, cause);
    }
}
