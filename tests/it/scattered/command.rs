//! `baryscope field`, run as a user runs it.

use std::process::Command;

use baryscope::formats::read_image;
use serde_json::{Value, json};
use tempfile::TempDir;

/// The plane 1.5 + x + 2y, at the corners of a square.
const SAMPLES: &str = "x,y,z\n0,0,1.5\n4,0,5.5\n0,4,9.5\n4,4,13.5\n";

struct Folder(TempDir);

impl Folder {
    fn new(samples: impl AsRef<[u8]>) -> Self {
        Self(tempfile::tempdir().unwrap()).with("s.csv", samples).with("at.csv", "x,y\n1,2\n\n6,0\n")
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output and standard error.
    #[track_caller]
    fn run(&self, flags: &str, status: i32) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
        let output = command
            .current_dir(self.0.path())
            .args(["field", "s.csv"])
            .args(flags.split_whitespace())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[track_caller]
    fn json(&self, flags: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{flags} --json"), 0)[0]).unwrap()
    }
}

#[test]
fn a_value_column_with_a_coordinates_name_gets_a_warning() {
    let warnings = |header| Folder::new(SAMPLES.replace("x,y,z", header)).run("--method nearest", 0)[1].clone();
    assert!(warnings("depth,x,Y").contains("the last column, `Y`, is taken as the value"));
    assert!(!warnings("x,y,depth").contains("last column"));
}

#[test]
fn points_outside_the_hull_are_reported() {
    let folder = Folder::new(SAMPLES);
    let [table, warning] = folder.run("--method linear --at at.csv", 0);
    assert_eq!(table, "x,y,z\n1,2,6.5\n6,0,\n");
    assert!(warning.contains("1 of 2 points left empty: outside the samples' hull (at.csv, line 4)"), "{warning}");

    let [table, warning] = folder.run("--method nearest --at at.csv", 0);
    assert!(table.ends_with("6,0,5.5\n") && warning.contains("extrapolated"), "{table}{warning}");
    let report = folder.json("--method idw --at at.csv --inside-only");
    assert_eq!(
        [&report["outside"], &report["empty"], &report["points"][1]["value"]],
        [&json!(1), &json!(1), &Value::Null]
    );
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let european = SAMPLES.replace(',', ";").replace('.', ",");
    let forms = [
        format!("\u{feff}{}", SAMPLES.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{}", SAMPLES.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("Wells of 2024;;\n;;\n{}", european.replace('\n', ";\n;;\n\n")).into_bytes(),
        format!("sep=;\n{european}").into_bytes(),
        format!("Survey, 2023, 2024\n{SAMPLES}# the end").into_bytes(),
        format!("# {}", european.replace(';', "  ")).into_bytes(),
        SAMPLES.replace(',', ", ").replace('\n', "\r").into_bytes(),
        b"\"x\",\"y\",\"z\"\n0,0,\"1,5\"\n4,0,\"5,5\"\n0,4,\"9,5\"\n4,4,\"13,5\"".to_vec(),
    ];
    for form in forms {
        let folder = Folder::new(&form).with("at.csv", "name;Y;X\nwell 7;2,0;1\n");
        assert_eq!(folder.run("--at at.csv", 0), ["x,y,z\n1,2,6.5\n", ""], "{}", String::from_utf8_lossy(&form));
    }
    let wide = Folder::new("id,depth,e,n\na,1,0,0\nb,5,4,0\nc,9,0,4\n");
    assert!(wide.run("--at at.csv --columns E,4,depth", 0)[0].starts_with("e,n,depth\n1,2,6\n"));
}

#[test]
fn a_bad_table_is_refused_with_its_place_and_cause() {
    for (samples, message) in [
        ("", "s.csv: no rows of numbers"),
        ("x,y\n1,2\n", "s.csv:2: the table has 2 columns"),
        ("x,y,z,w\n1,2,3,4\n", "--columns"),
        ("x,y,z\n0,0,1\n\n\n1,oops,2\n", "s.csv:5: column 2 (`y`): `oops` is not a number"),
        ("x,y,z\n0,?,?\n1,1,2\n", "s.csv:2: column 2"),
        ("x,y,z\n0,0,NaN\n", "s.csv:2: column 3 (`z`): `NaN` is not a finite number"),
        ("x,y,z\n0,0,1\n#N/A,1,1\n", "s.csv:3: column 1"),
        ("x,y,z\n0,0,1\n1,1\n", "s.csv:3: column 3 (`z`) is empty"),
        ("x,y,z\n0,5,0,5,1,5\n", "decimal commas"),
        ("x;y;z\n0.5;0;1,234\n", "s.csv:2: column 3 (`z`): the comma could mark decimals or thousands"),
        ("x,y,z\n0,0,1\n1e99,1,2\n", "s.csv:3: 1e99 is beyond the limit"),
        ("x,y,z\n0,0,1\n1,1,2\n2,2,3\n", "one line"),
        (&"1,2,3\n".repeat(5_002_000), "more rows than the limit"),
    ] {
        let [_, error] = Folder::new(samples).run("", 2);
        assert!(error.contains(message), "{error} lacks {message}");
    }
}

#[test]
fn repeated_samples_are_reported_and_averaged_only_on_request() {
    let [_, warning] = Folder::new(format!("{SAMPLES}4,0,5.5\n")).run("--grid 2", 0);
    assert!(warning.contains("line 6 repeats 3"), "{warning}");
    let folder = Folder::new(format!("{SAMPLES}4,0,6.5\n"));
    assert!(
        folder.run("", 2)[1].contains("s.csv:6: the sample at (4, 0) is repeated: it is 6.5 here, but 5.5 on line 3")
    );
    assert_eq!(folder.run("--grid 2x2 --repeats mean", 0)[0], SAMPLES.replace("5.5", "6"));
}

#[test]
fn own_triangles_give_their_weights_and_leave_their_gaps() {
    let folder = Folder::new(SAMPLES).with("t.csv", "a,b,c\n0,1,2\n").with("at.csv", "x,y\n1,2\n3,3\n");
    let [_, warning] = folder.run("--triangles t.csv --at at.csv --weights w.csv -o out.csv", 0);
    assert!(warning.contains("in none of the triangles (at.csv, line 3)"), "{warning}");
    assert_eq!(folder.read("out.csv"), "x,y,z\n1,2,6.5\n3,3,\n");
    assert_eq!(folder.read("w.csv"), "point,sample,weight\n0,0,0.25\n0,1,0.25\n0,2,0.5\n");
    assert!(
        folder.with("t.csv", "a,b,c\n1,2,4\n").run("--triangles t.csv", 2)[1].contains("t.csv:2: there is no sample 4")
    );
}

#[test]
fn flags_reach_their_method_or_are_refused() {
    let folder = Folder::new(SAMPLES).with("at.csv", "x,y\n1,0\n");
    assert_eq!(folder.json("--method idw --power 1 --neighbors 2 --at at.csv")["points"][0]["value"], 2.5);
    // Beyond the range all four samples weigh the same, and the variance is the sill and that of their mean.
    let fixed = "--method kriging --variogram spherical --sill 2 --range 0.5 --variance --at at.csv";
    assert_eq!(folder.run(fixed, 0)[0], "x,y,z,variance\n1,0,7.5,2.5\n");
    assert_eq!(folder.json("--method kriging --variogram gaussian")["variogram"]["model"], "gaussian");
    for flags in [
        "--power 2",
        "--method idw --power -1",
        "--grid 9999x9999",
        "--bounds 1,0,0,1",
        "-o a.pdf",
        "--at at.csv -o a.png",
    ] {
        assert!(folder.run(flags, 2)[1].starts_with("error: "));
    }
}

#[test]
fn plots_show_the_field_and_names_stay_text() {
    let folder = Folder::new(SAMPLES.replace("x,y,z", "=1+1,y\u{1},<b>&z"));
    assert!(folder.run("--grid 2", 0)[0].starts_with("'=1+1,"));
    folder.run("--grid 20 -o plot.SVG", 0);
    let svg = folder.read("plot.SVG");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.has_tag_name("text") && node.text().unwrap().trim() == "<b>&z"));
    // The isolines at 2 to 13 are the only lines that cross many cells.
    let long = |points: &&str| points.split_whitespace().count() > 5;
    assert!(svg.descendants().filter_map(|node| node.attribute("points")).filter(long).count() >= 10);

    folder.run("--grid 20 --levels 0 --size 500x400 -o plot.png", 0);
    let image = read_image(folder.0.path().join("plot.png")).unwrap();
    let [low, high] = [image.pixel(130, 310), image.pixel(340, 70)];
    assert!(image.size() == [500, 400] && low[2] > low[1] && high[1] > 2 * high[2], "{low:?} {high:?}");
}
