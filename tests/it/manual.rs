//! The commands and scene files that the README, the docs and `--help` show.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::cli::{Folder, text};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Lines that start with these build or install. `.ci/run` is what runs those that it can.
const NOT_THE_PROGRAM: [&str; 5] = ["cargo ", "sudo ", "python3 ", "scripts/test", "scripts/bench"];

/// Small stand-ins for the files that the examples name.
const FILES: [(&str, &str); 10] = [
    ("clouds.wgsl", "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f { return uv.xyxy; }"),
    ("spot.obj model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"),
    ("wells.csv sites.csv", "x,y,depth\n0,0,1\n4,0,2\n0,3,7\n5,5,1\n2,1,0\n3,4,4\n1,5,2\n"),
    ("points.csv arc.csv log.csv times.csv frames.csv", "t,x,y,w\n0,1,0,1\n0.5,1,1,0.7\n1,0,1,1\n"),
    ("groundtruth.txt", "0 0 0 0 0 0 0 1\n1 1 0 0 0 0 0.6 0.8\n"),
    ("data.csv", "t,qw,qx,qy,qz\n0,1,0,0,0\n1,0.8,0.6,0,0\n"),
    ("00.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 1 1 0 0 2 0 0 1 3\n"),
    ("times.txt", "0\n0.1\n"),
    ("imu.log", "0 7 0 0 0 1\n100 7 0 0.6 0 0.8\n"),
    (
        "walk.bvh",
        "HIERARCHY\nROOT Hips\n{\nCHANNELS 2 Xposition Yposition\n}\nMOTION\nFrames: 2\nFrame Time: 1\n0 0\n1 4\n",
    ),
];

const PREPARATION: &str = "baryscope render floor --size 64x64 -o spot.png && cp spot.png skin.png && cp spot.png scan.png \
    && printf 'base = \"cube\"' > scene.toml && baryscope render cube --quads split -o mine.ppm \
    && baryscope render floor -o mine.png && baryscope curve fit walk.bvh --tolerance 0 -o walk.json \
    && mkdir -p tests/golden && printf 'size = [4, 4]' > tests/golden/a.toml && baryscope test tests --update --cpu-only";

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = docs.filter(|path| path.is_file()).chain([Path::new(ROOT).join("README.md")]).collect();
    // The page on golden tests makes the folder that others then use.
    paths.sort_by_key(|path| (!path.ends_with("testing.md"), path.clone()));
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a line in a shell with no display, so that on Linux the viewer stops once it has understood its arguments.
fn shell(folder: &Folder, line: &str) -> Output {
    let functions = "baryscope() { \"$PROGRAM\" \"$@\"; }";
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{functions}; {line}")]).env("PROGRAM", env!("CARGO_BIN_EXE_baryscope"));
    shell.envs([("INDEX", "1"), ("COUNT", "1")]).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    shell.env_remove("WAYLAND_SOCKET").current_dir(&folder.0).output().unwrap()
}

fn stocked() -> Folder {
    let folder = Folder::new();
    for (names, content) in FILES {
        names.split(' ').for_each(|name| fs::write(folder.0.path().join(name), content).unwrap());
    }
    fs::copy(Path::new(ROOT).join("tests/fixtures/flag.glb"), folder.0.path().join("Fox.glb")).unwrap();
    text(shell(&folder, PREPARATION));
    folder
}

/// The commands that a help page lists.
fn commands(help: &str) -> impl Iterator<Item = &str> {
    section(help, "Commands:").filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).filter(|it| !it.is_empty())
}

fn section<'a>(help: &'a str, title: &'a str) -> impl Iterator<Item = &'a str> {
    help.lines().skip_while(move |line| !line.starts_with(title)).skip(1).take_while(|line| !line.is_empty())
}

/// Whether a line starts the program with none of the commands that `help` lists.
fn opens_the_viewer(line: &str, help: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("baryscope")
        && words.next().is_none_or(|word| !commands(help).chain(["--help", "--version"]).any(|name| name == word))
}

/// The examples on a command's help page, and on those of the commands below it. Each must have one.
fn examples(folder: &Folder, command: &str) -> Vec<String> {
    let help = text(shell(folder, &format!("{command} --help")));
    let mut found: Vec<_> = section(&help, "Example").map(|line| line.trim().to_owned()).collect();
    assert!(found.first().is_some_and(|line| line.starts_with(command)), "{help}");
    assert!(found.iter().all(|line| line.starts_with("baryscope")), "a line is too long:\n{help}");
    for name in commands(&help).filter(|&name| name != "help") {
        found.extend(examples(folder, &format!("{command} {name}")));
    }
    found
}

#[test]
fn every_command_that_is_shown_works() {
    let (folder, pages, mut seen, mut failures) = (stocked(), pages(), BTreeSet::new(), Vec::new());
    let shown = pages.iter().flat_map(|(_, page)| blocks(page, "sh")).flat_map(str::lines).map(str::to_owned);
    let help = text(shell(&folder, "baryscope --help"));
    for line in shown.chain(examples(&folder, "baryscope")) {
        let mut line = line.split(" #").next().unwrap().trim().replace("scripts/run", "baryscope");
        if NOT_THE_PROGRAM.iter().any(|start| line.starts_with(start)) || !seen.insert(line.clone()) {
            continue;
        }
        if line.starts_with("baryscope bench") {
            // Not every machine has the level that an example names.
            line = line.replace("avx2", "auto") + " --frames 1 --size 32x24";
        }
        // macOS always has a display, where a window would wait for ever. There the arguments are only parsed.
        if cfg!(target_os = "macos") && opens_the_viewer(&line, &help) {
            line += " --help";
        }
        let output = shell(&folder, &line);
        let complaint = String::from_utf8_lossy(&output.stderr);
        let lacked_display = output.status.code() == Some(3) && complaint.contains("display");
        // No other line may want a display, so that Linux finds those that would hang on macOS.
        if !(output.status.success() || lacked_display && opens_the_viewer(&line, &help)) {
            failures.push(format!("{line}: {}\n{complaint}", output.status));
        }
    }
    assert!(failures.is_empty() && seen.len() > 60, "of {}:\n{}", seen.len(), failures.join("\n"));
}

#[test]
fn output_and_scene_files_are_as_shown() {
    let (folder, mut checked) = (stocked(), 0);
    for (path, page) in pages() {
        for (line, expected) in blocks(&page, "console").map(|block| block.split_once('\n').unwrap()) {
            assert_eq!(text(shell(&folder, line.trim_start_matches("$ "))), expected, "{path:?}");
            checked += 1;
        }
        for scene in blocks(&page, "toml").filter(|block| block.contains("[[mesh]]")) {
            fs::write(folder.0.path().join("shown.toml"), scene).unwrap();
            text(shell(&folder, "baryscope render shown.toml --size 16x12 -o shown.png"));
            checked += 1;
        }
    }
    assert!(checked >= 3);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches(['#', ' ']).chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for (path, page) in pages() {
        for link in page.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|it| !it.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(target.exists(), "{path:?}: {link}");
            assert!(heading.is_empty() || fs::read_to_string(target).is_ok_and(has_heading), "{path:?}: {link}");
        }
    }
}
