//! Outputs that are inputs, and standard input and output.

use std::fs;
use std::io::Write;
use std::process::{Output, Stdio};

use crate::cli::{Folder, text};

const TABLE: &str = "t,x,y\n0,0,1\n1,2,0\n2,1,5\n";

#[test]
fn no_command_replaces_a_file_that_it_reads() {
    let folder = Folder::new();
    let path = |name: &str| folder.0.path().join(name);
    fs::write(path("a.csv"), TABLE).unwrap();
    fs::write(path("b.toml"), "base = 'scene.toml'\n[[mesh]]\nfile = 'torus'\ntexture = 'a0.png'").unwrap();
    text(folder.run("render scene.toml -o a0.png"));
    text(folder.run("export scene.toml -o a.glb"));
    for (line, name) in [
        ("field a.csv --method nearest -o a.csv", "a.csv"),
        ("field a.csv --method nearest --weights ./a.csv", "a.csv"),
        ("curve sample a.csv --count 3 -o a.csv", "a.csv"),
        ("check scene.toml a0.png -o a0.png", "a0.png"),
        ("check scene.toml a0.png --report scene.toml", "scene.toml"),
        ("render trapezoid --texture a0.png -o a0.png", "a0.png"),
        ("render b.toml --frames 1 -o a%d.png", "a0.png"),
        ("export a.glb -o a.glb", "a.glb"),
    ] {
        let (before, output) = (fs::read(path(name)).unwrap(), folder.run(line));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && said.contains(&format!("{name}: this is an input")),
            "{line}: {said}"
        );
        assert!(fs::read(path(name)).unwrap() == before, "{line}");
    }
}

fn piped(folder: &Folder, line: &str) -> Output {
    let mut child =
        folder.command(line).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(TABLE.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("a.csv"), TABLE).unwrap();
    for (line, file) in [
        ("field IN --method nearest -o OUT", "b.csv"),
        ("curve sample IN --count 3 -o OUT", "b.csv"),
        ("curve fit IN --tolerance 1 -o OUT", "b.json"),
    ] {
        text(folder.run(&line.replace("IN", "a.csv").replace("OUT", file)));
        let found = text(piped(&folder, &line.replace("IN", "-").replace("OUT", "-")));
        assert_eq!(found, fs::read_to_string(folder.0.path().join(file)).unwrap(), "{line}");
    }
    text(folder.run("render scene.toml -o a.png"));
    assert!(folder.run("render scene.toml -o -").stdout == fs::read(folder.0.path().join("a.png")).unwrap());
    assert!(!folder.0.path().join("-").exists());
    assert!(String::from_utf8_lossy(&piped(&folder, "curve sample - --at -").stderr).contains("only one table"));
}
