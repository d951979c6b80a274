//! Writing that is cut short leaves what was there, and nothing else.

use std::fs;
use std::process::Command;

use crate::cli::{Folder, text};

fn names(folder: &Folder) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder.0.path()).min_depth(1).sort_by_file_name().into_iter();
    entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
}

#[test]
fn ctrl_c_in_the_middle_of_a_file_keeps_the_old_one() {
    use std::os::unix::process::ExitStatusExt;

    for (signal, number) in [("-INT", 2), ("-TERM", 15)] {
        let folder = Folder::new();
        fs::write(folder.0.path().join("film.apng"), "old").unwrap();
        let mut child = folder.command("render flight --size 64x48 --frames 1000000 -o film.apng").spawn().unwrap();
        while names(&folder).len() == 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        assert!(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(names(&folder), ["film.apng", "scene.toml"]);
        assert_eq!(fs::read_to_string(folder.0.path().join("film.apng")).unwrap(), "old");
    }
}

#[test]
fn an_interrupted_update_has_named_every_golden_that_it_wrote() {
    let folder = Folder::new();
    (0..200).for_each(|i| fs::write(folder.0.path().join(format!("{i}.toml")), "base = 'cube'").unwrap());
    let child = folder.command("test . --update --cpu-only").stderr(std::process::Stdio::piped()).spawn().unwrap();
    let goldens = || names(&folder).into_iter().filter(|name| name.ends_with(".png")).collect::<Vec<_>>();
    while goldens().len() < 2 {
        std::thread::yield_now();
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    let mut named: Vec<_> = said.lines().filter_map(|line| line.strip_prefix("note: rewrote ./")).collect();
    named.sort_unstable();
    assert!(named == goldens() && named.len() < 200, "{said}");
}

#[test]
fn a_disk_that_fills_up_damages_no_golden() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("scene.toml"), "base = 'cube'\nsize = [200, 150]").unwrap();
    text(folder.run("test . --update --cpu-only"));
    let golden = folder.image("scene.png");
    for line in ["test . --update --cpu-only --quads split", "render cube -o scene.png", "render cube -o scene.gif"] {
        // A file can take one block, and no more.
        let script = format!("ulimit -f 1; exec \"$0\" {line}");
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_baryscope")]).current_dir(&folder.0).output().unwrap();
        let said = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
        assert!(
            output.status.code() == Some(2) && said.contains("scene.") && said.contains("cannot be written"),
            "{said}"
        );
        assert!(folder.image("scene.png") == golden && names(&folder) == ["scene.png", "scene.toml"], "{line}");
    }
}
