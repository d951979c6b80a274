//! `--run` and `suite`, with shell scripts for renderers.

use std::fs;
use std::path::PathBuf;
use std::process::Output;

use baryscope::compare::SuiteStep;
use baryscope::formats::write_image;
use serde_json::{Value, json};

use super::{picture, scenes};
use crate::cli::{Folder, report, text};

/// A right renderer: it finds the scene among those that were written out, and copies the picture beside it.
const LOOK_UP: &str =
    r#"for it in "$KNOWN"/*/*.txt; do cmp -s "$it" "$1" && exec cp "${it%.txt}.$FORMAT" "$2"; done; exit 77"#;

/// A folder with the scenes of two steps, and their pictures, in `known`.
fn prepared(format: &str) -> Folder {
    let folder = Folder::new();
    text(folder.run("suite --steps coverage,texture --write known"));
    for (name, scene) in scenes(&[SuiteStep::Coverage, SuiteStep::Texture]) {
        write_image(&picture(&scene), path(&folder, &format!("known/{name}.{format}"))).unwrap();
    }
    script(&folder, "right.sh", &format!("KNOWN='{}' FORMAT={format}\n{LOOK_UP}", path(&folder, "known").display()));
    folder
}

fn path(folder: &Folder, name: &str) -> PathBuf {
    folder.0.path().join(name)
}

fn script(folder: &Folder, name: &str, body: &str) {
    fs::create_dir_all(path(folder, name).parent().unwrap()).unwrap();
    fs::write(path(folder, name), body).unwrap();
}

fn run(folder: &Folder, line: &str, command: &str) -> Output {
    folder.command(line).args(["--run", command]).output().unwrap()
}

/// The exit status and the JSON.
fn outcome(output: Output) -> (i32, Value) {
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}")))
}

fn verdicts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it["verdict"].as_str().unwrap()).collect()
}

#[test]
fn a_right_program_passes_in_any_format_and_unsupported_is_no_pass() {
    for format in ["ppm", "tga"] {
        let folder = prepared(format);
        let command = "sh 'right.sh' {text} \"{out}\"";
        assert_eq!(report(run(&folder, "suite --steps texture,coverage --json", command))["passed"], 2);
        let (status, found) = outcome(run(&folder, "suite --steps coverage,depth --json --junit a.xml", command));
        assert_eq!((status, verdicts(&found["steps"])), (1, vec!["passed", "unsupported"]));
        assert!(fs::read_to_string(path(&folder, "a.xml")).unwrap().contains("<skipped"));
    }
}

#[test]
fn a_folder_of_pictures_is_judged_and_the_report_says_what_to_look_at() {
    let folder = prepared("png");
    assert!(text(folder.run("suite --steps coverage,texture --pictures known")).contains("2 of 2 steps passed"));
    let (name, mut scene) = scenes(&[SuiteStep::Texture]).remove(0);
    scene.meshes.clear();
    write_image(&picture(&scene), path(&folder, &format!("known/{name}.png"))).unwrap();

    let line = "suite --steps coverage,texture --pictures known --json --report a.html --junit a.xml";
    let (status, found) = outcome(folder.run(line));
    assert_eq!((status, &found["first_failure"]), (1, &json!("texture")));
    assert_eq!(verdicts(&found["steps"][1]["scenes"])[..2], ["failed", "passed"]);
    let [page, xml] = ["a.html", "a.xml"].map(|name| fs::read_to_string(path(&folder, name)).unwrap());
    assert!(page.contains(&format!("What to look at: {}", &scene.caption[..10])) && page.contains("data:image/png"));
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let failed = xml.descendants().filter(|node| node.has_tag_name("failure"));
    assert_eq!(failed.map(|node| node.parent().unwrap().attribute("name").unwrap()).collect::<Vec<_>>(), [&name]);

    let (status, found) = outcome(folder.run("suite --steps depth --pictures known --json"));
    assert_eq!((status, verdicts(&found["steps"])), (2, vec!["broken"]));
}

#[test]
fn each_failure_of_a_program_is_told_with_the_end_of_its_output_and_the_others_go_on() {
    let faults = [
        ("kill -KILL $$", "crashed"),
        ("exit 3", "exited with status 3"),
        ("exit 0", "wrote no picture"),
        ("echo rubbish > $2; exit", "wrote no readable picture"),
        ("printf 'P3 1 1 255 0 0 0 ' > $2; exit", "a picture of 1x1"),
        ("sleep 600 & echo $! > child; wait", "was stopped after 3 s"),
    ];
    let folder = prepared("ppm");
    for (fault, told) in faults {
        let noise = "head -c 3000000 /dev/zero; echo; echo last words >&2";
        script(&folder, "once.sh", &format!("if [ -e armed ]; then rm armed; {noise}; {fault}; fi; . ./right.sh"));
        script(&folder, "armed", "");
        let (status, found) =
            outcome(run(&folder, "suite --steps coverage --json --timeout 3", "sh once.sh {text} {out}"));
        let scenes = &found["steps"][0]["scenes"];
        assert_eq!((status, &verdicts(scenes)[..2]), (2, &["broken", "passed"][..]), "{found}");
        let messages = scenes[0]["messages"].to_string();
        assert!(messages.contains(told) && messages.contains("last words") && messages.len() < 20_000, "{messages}");
    }
    #[cfg(target_os = "linux")]
    {
        let child = fs::read_to_string(path(&folder, "child")).unwrap();
        let state = fs::read_to_string(format!("/proc/{}/stat", child.trim())).unwrap_or_default();
        assert!(state.is_empty() || state.contains(") Z"), "the program's child lives: {state}");
    }
}

#[test]
fn a_bad_command_is_refused() {
    let folder = Folder::new();
    for (line, command, told) in [
        ("suite", "draw {text}", "say with {out}"),
        ("suite", "", "say with {out}"),
        ("suite", "draw '{out}", "quotation mark"),
        ("suite --timeout 0", "draw {out}", "above 0"),
        ("suite --steps shadows", "draw {out}", "coverage"),
        ("probe", "./absent {out}", "`./absent` cannot be run"),
        ("probe", "sh -c 'echo oh dear; exit 1' {out}", "oh dear"),
    ] {
        let output = run(&folder, line, command);
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(told),
            "{output:?}"
        );
    }
}

#[test]
fn goldens_are_tested_on_a_program() {
    let folder = Folder::new();
    script(&folder, "goldens/a.toml", "base = \"colors\"\nsize = [32, 24]\nbackground = [0, 0, 1, 0]");
    script(&folder, "goldens/b.toml", "base = \"floor\"\nsize = [32, 24]");
    script(&folder, "goldens/c.toml", "size = [2, 2]");
    text(folder.run("test goldens --update --cpu-only"));
    text(folder.run("render goldens/a.toml -o a.ppm"));
    let command = "sh -c 'test -s $0 && test -s $1 && cp a.ppm $2' {scene} {gltf} {out}";
    let (status, found) = outcome(run(&folder, "test goldens --json --differences out", command));
    assert_eq!((status, verdicts(&found["scenes"])), (2, vec!["passed", "failed", "broken"]));
    assert_eq!(found["standard"], "any");
    assert_eq!(folder.image("out/b.user-drawn.png"), folder.image("a.ppm"));

    let (status, found) = outcome(run(&folder, "test goldens --json", "sh -c 'exit 77' {out}"));
    assert_eq!((status, &found["unsupported"], &found["passed"]), (1, &json!(3), &json!(0)));
}

#[test]
fn submissions_are_graded_and_neither_a_stale_picture_nor_a_formula_gets_through() {
    let folder = prepared("ppm");
    script(&folder, "class/ann/draw.sh", ". ../../right.sh");
    script(&folder, "class/=1+1/draw.sh", "echo 'a;=2+2'; exit 1");
    // It draws one scene rightly, and leaves that picture about.
    script(&folder, "class/cy/draw.sh", "[ -e out.png ] && exit; (. ../../right.sh); cp $2 out.png");
    script(&folder, "class/notes.txt", "");
    text(run(
        &folder,
        "suite --steps coverage,depth --submissions class --grades grades.csv",
        "sh draw.sh {text} {out}",
    ));

    let rows = csv::Reader::from_path(path(&folder, "grades.csv")).unwrap().into_records();
    let rows: Vec<_> = rows.map(Result::unwrap).collect();
    let cells: Vec<_> = rows.iter().map(|row| [0, 1, 3, 6, 7].map(|column| &row[column]).join(" ")).collect();
    assert_eq!(cells, ["'=1+1 0 coverage broken broken", "ann 1  passed unsupported", "cy 0 coverage broken broken"]);
    assert!(rows[0][5].ends_with("a;'=2+2") && rows[2][5].contains("wrote no picture"), "{rows:?}");

    fs::rename(path(&folder, "known"), path(&folder, "class/di")).unwrap();
    let table = text(folder.run("suite --steps coverage --submissions class"));
    assert!(table.contains("\nann,0,1,coverage,") && table.ends_with("\ndi,1,1,,,,passed\n"), "{table}");
}
