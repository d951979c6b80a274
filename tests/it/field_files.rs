//! The small files in `fixtures/field`, each a kind of fault that users meet, with their right answers.

use std::fs;
use std::path::Path;

use baryscope::scene::Image;

use crate::cli::{Folder, report, text};

fn folder() -> Folder {
    let folder = Folder::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/field").read_dir().unwrap().flatten() {
        fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

impl Folder {
    fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// What a command that succeeds prints, and its warnings.
    #[track_caller]
    fn said(&self, line: &str) -> (String, Vec<String>) {
        let output = self.run(line);
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        (text(output), errors.lines().filter(|line| line.starts_with("warning")).map(str::to_owned).collect())
    }

    /// A model's picture, and how many warnings it gave.
    #[track_caller]
    fn drawn(&self, model: &str) -> (Image, usize) {
        let (_, warnings) = self.said(&format!("render {model} --size 64x64 -o out.png"));
        (self.image("out.png"), warnings.len())
    }

    /// The numbers of a table that a command prints.
    #[track_caller]
    fn rows(&self, line: &str) -> Vec<Vec<f64>> {
        self.said(line)
            .0
            .lines()
            .skip(1)
            .map(|row| row.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect())
            .collect()
    }
}

#[track_caller]
fn assert_near(found: &[f64], wanted: &[f64]) {
    assert!(found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
}

/// The width and height of what is not black.
fn extent(image: &Image) -> [usize; 2] {
    let is_drawn = |x, y| image.pixel(x, y)[..3] != [0; 3];
    [
        (0..64).filter(|&x| (0..64).any(|y| is_drawn(x, y))).count(),
        (0..64).filter(|&y| (0..64).any(|x| is_drawn(x, y))).count(),
    ]
}

#[test]
fn render_saves_straight_alpha_and_check_takes_either() {
    let folder = folder();
    for (flag, kind, value) in [("", "straight", 255), (" --alpha premultiplied", "premultiplied", 188)] {
        text(folder.run(&format!("render transparent.toml -o a.png{flag}")));
        assert_eq!([1, 3].map(|x| folder.image("a.png").pixel(x, 0)), [[value, value, value, 128]; 2]);
        assert_eq!(report(folder.run("check transparent.toml a.png --json"))["alpha"], kind);
        assert!(text(folder.run("check transparent.toml a.png")).contains(&format!("with {kind} alpha")));
        for background in ["1,0,0.5,0", "0.2,0.9,0.4,0.3"] {
            let scene = format!("cube --size 48x36 --samples 4 --background {background}");
            text(folder.run(&format!("render {scene} -o b.png{flag}")));
            assert_eq!(report(folder.run(&format!("check {scene} b.png --json")))["alpha"], kind, "{background}");
        }
    }
    // Neither reading excuses another colour, and a clear background's colour stays out of the edges.
    let mut wrong = folder.image("a.png");
    wrong.pixels_mut()[3] = [220, 220, 220, 128];
    baryscope::formats::write_image(&wrong, folder.0.path().join("a.png")).unwrap();
    assert_eq!(folder.run("check transparent.toml a.png").status.code(), Some(1));
    text(folder.run("render transparent.toml --background 1,0,0,0 -o a.png"));
    assert_eq!(folder.image("a.png").pixel(1, 0), [255, 255, 255, 128]);
}

#[test]
fn faces_repeated_back_to_back_shade_like_single_ones() {
    let folder = folder();
    folder.put("a.toml", "[camera]\neye = [0, 0, 3]\ntarget = [0, 0, 0]\n[[mesh]]\nfile = 'a.obj'");
    let drawn = |lines: &[&str]| {
        folder.put("a.obj", lines.join("\n"));
        folder.drawn("a.toml").0
    };
    for smoothing in ["s 1", ""] {
        let model = folder.read("two-sided.obj").replace("s 1", smoothing);
        let (mut faces, others): (Vec<_>, Vec<_>) = model.lines().partition(|line| line.starts_with('f'));
        let single = drawn(&[others.clone(), faces.iter().copied().step_by(2).collect()].concat());
        assert!(drawn(&[&others[..], &faces].concat()) == single && single.pixel(32, 32)[0] > 200);
        fastrand::Rng::with_seed(1).shuffle(&mut faces);
        assert!(drawn(&[others, faces].concat()) == single);
    }
}

#[test]
fn a_flaw_costs_only_its_part() {
    let folder = folder();
    let (triangle, _) = folder.drawn("triangle.gltf");
    assert_eq!(triangle.pixel(32, 32), [255, 0, 0, 255]);
    for (name, warnings) in [("lights-required.gltf", 1), ("float-index.gltf", 0), ("bad-clip.gltf", 1)] {
        assert!(folder.drawn(name) == (triangle.clone(), warnings), "{name}");
    }
    folder.put("a.obj", folder.read("nan-uv.obj").replace("nan", "0"));
    assert!(folder.drawn("nan-uv.obj") == (folder.drawn("a.obj").0, 1));
}

#[test]
fn instances_blending_glass_and_brief_moves_are_drawn() {
    let folder = folder();
    let (two, _) = folder.drawn("instanced.gltf");
    let row: Vec<_> = (0..64).map(|x| two.pixel(x, 32)[0]).collect();
    assert_eq!((row.chunk_by(|a, b| a == b).count(), row[32]), (5, 0));
    assert_eq!(folder.drawn("blend-order.gltf").0.pixel(32, 32), [188, 0, 137, 255]);
    let [r, g, b, _] = folder.drawn("glass.gltf").0.pixel(32, 32);
    assert!(r > 240 && g < 100 && b < 100, "{r} {g} {b}");
    let moved = folder.drawn("brief-move.gltf --time 5.2").0;
    assert!(extent(&moved)[0] > 2 && (0..64).all(|i| moved.pixel(63, i)[0] == 0 && moved.pixel(i, 0)[0] == 0));
}

#[test]
fn only_bvh_guesses_that_z_is_up() {
    let folder = folder();
    let (guessed, warnings) = folder.drawn("z-up.bvh");
    assert!(extent(&guessed)[1] > 3 * extent(&guessed)[0] && warnings == 1);
    assert!(folder.drawn("z-up.bvh --up z") == (guessed.clone(), 0) && folder.drawn("z-up.bvh --up y").0 != guessed);
    assert_eq!(folder.drawn("wrap.bvh").1, 0);
    folder.put("y.obj", "v 0 0 0\nv 1 0 0\nv 0 5 0\nv 0 0 1\nf 1 2 3\nf 1 3 4");
    folder.put("z.obj", "v 0 0 0\nv 1 0 0\nv 0 0 5\nv 0 -1 0\nf 1 2 3\nf 1 3 4");
    assert!(folder.drawn("z.obj --up z") == folder.drawn("y.obj") && folder.drawn("z.obj") != folder.drawn("y.obj"));
}

#[test]
fn bvh_angles_are_unwrapped_and_a_fit_holds_between_the_frames() {
    let folder = folder();
    let rows = folder.rows("curve sample wrap.bvh --channels Hips.Zrotation --from 1.5 --to 3.5 --count 3");
    assert_near(&rows.concat(), &[1.5, 160.0, 2.5, 180.0, 3.5, 200.0]);
    assert_eq!(report(folder.run("curve fit wrap.bvh --channels Hips.Zrotation --tolerance 0.5 --json"))["keys"], 2);

    // A cubic passes through any four frames, but strays between them.
    folder.put("a.bvh", folder.read("wrap.bvh").replace(" 150 ", " 100 ").replace("-150", "-100"));
    let error =
        report(folder.run("curve fit a.bvh --channels Hips.Zrotation --tolerance 4 -o a.json --json"))["max_error"]
            .as_f64()
            .unwrap();
    let [fitted, lines] = ["a.json", "a.bvh --channels Hips.Zrotation --kind linear"]
        .map(|it| folder.rows(&format!("curve sample {it} --count 81")));
    let found = fitted.iter().zip(&lines).map(|(a, b)| (a[1] - b[1]).abs()).fold(0.0, f64::max);
    assert!(error <= 4.0 && (found - error).abs() < 1e-9, "{found} {error}");
}

#[test]
fn trajectories_may_have_gaps_labels_and_small_ros_times() {
    let folder = folder();
    folder.put("ros.csv", "%time,x,y,z,qw,qx,qy,qz\n0,0,0,0,1,0,0,0\n2000000000,2,0,0,0.707106781,0,0,0.707106781\n");
    folder.put("comma.csv", folder.read("format-header.txt").replace(' ', ",").replace("#,format:,", "# Columns: "));
    folder.put("empty.csv", "t,x,y,z,qw,qx,qy,qz\n-1,-nan(ind),0,0,1,0,0,0\n0,0,0,0,1,0,0,0\n1,,,,,,,\n2,2,0,0,0.707106781,0,0,0.707106781\n");
    folder.put("grouped.tsv", folder.read("ros.csv").replace(',', "\t").replace("2000000000", "2,000,000,000"));
    folder
        .put("split.csv", "sec,nanosec,x,y,z,qw,qx,qy,qz\n0,0,0,0,0,1,0,0,0\n2,0,2,0,0,0.707106781,0,0,0.707106781\n");
    let names = "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z [],v_RS_R_x [m s^-1]";
    for (name, names) in [
        ("euroc.csv", names),
        ("bare.csv", "#timestamp,p_RS_R_x,p_RS_R_y,p_RS_R_z,q_RS_w,q_RS_x,q_RS_y,q_RS_z,v_RS_R_x"),
    ] {
        folder.put(
            name,
            format!(
                "{names}\nns,m,m,m,,,,,m s^-1\n0,0,0,0,1,0,0,0,1\n2000000000,2,0,0,0.707106781,0,0,0.707106781,1\n"
            ),
        );
    }
    for name in [
        "lost-tracking.txt",
        "format-header.txt",
        "ros.csv",
        "grouped.tsv",
        "split.csv",
        "comma.csv",
        "empty.csv",
        "euroc.csv",
        "bare.csv",
    ] {
        let rows = folder.rows(&format!("rotation resample {name} --rate 1"));
        assert_near(&rows[1], &[1.0, 0.92388, 0.0, 0.0, 0.38268, 1.0, 0.0, 0.0]);
    }
    assert!(
        folder.said("rotation resample lost-tracking.txt --rate 1").1[0]
            .contains("1 row without a pose left out (line 2)")
    );
    assert_eq!(folder.rows("rotation resample lost-tracking.txt --rate 1 --skip-gaps").len(), 2);
}

#[test]
fn totals_line_breaks_and_thousands_change_no_number() {
    let folder = folder();
    let field = |table: &str| {
        folder.put("a.csv", table);
        folder.said("field a.csv --method nearest --grid 3x3")
    };
    let table = folder.read("total-row.csv");
    let (clean, (summed, warnings)) = (field(&table.replace("Total,10,10,6", "")).0, field(&table));
    assert!(summed == clean && warnings[0].contains("a.csv:5: the row `Total`"), "{warnings:?}");
    assert_eq!(
        field(&table.replace("Total,10,10,6", "Grand total:,,,6\nAverage,3,3,2").replace("C,", "Subtotal,10,0,3\nC,"))
            .0,
        clean
    );
    assert_eq!(field(&table.replace("Total,10,10,6", "").replace("A,", "Total,")).0, clean);

    assert_eq!(field("x,y,depth,name\n0,0,1,A\n10,0,2,B\n0,10,3,max\n10,10,6,Sum").0, clean);
    assert_eq!(field(&table.replace("Total,10,10,6", "").replace("C,", "max,")).0, clean);

    let curve = |table: &str| {
        folder.put("a.csv", table);
        folder.said("curve sample a.csv --count 3").0
    };
    let broken = folder.read("line-break.csv");
    assert!(curve(&broken) == curve(&broken.replace("a\nb", "a b")) && curve(&broken).starts_with("t,lift\n0,5\n"));
    for table in [
        "t,y\n0,\"1,200.5\"\n1,\"2,000\"\n2,\"-1,000,000\"",
        "t;y\n0;1.200,5\n1;2.000\n2;-1.000.000",
        "t\ty\n0\t1 200,5\n1\t2\u{a0}000\n2\t-1'000'000",
    ] {
        assert_eq!(curve(table), "t,y\n0,1200.5\n1,2000\n2,-1000000\n");
    }
    folder.put("a.csv", "t;y\n0;1.200,5\n1;2.000\n2;0.5");
    assert!(String::from_utf8_lossy(&folder.run("curve sample a.csv --count 3").stderr).contains("a.csv:3: column 2"));
}

#[test]
fn monotone_curves_do_not_overshoot_and_periodic_ones_close() {
    let folder = folder();
    let steps: Vec<_> =
        folder.rows("curve sample step.csv --kind monotone --count 7").iter().map(|row| row[1]).collect();
    assert_eq!(steps, [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]);
    let slopes = folder.rows("curve sample loop.csv --kind periodic --derivative 1 --to 8 --count 3");
    assert_near(&slopes.concat(), &[0.0, 0.0, 1.5, 4.0, 0.0, 1.5, 8.0, 0.0, 1.5]);
    let open = folder.run("curve sample step.csv --kind periodic --count 3");
    assert!(open.status.code() == Some(2) && String::from_utf8_lossy(&open.stderr).contains("must close"));
}
