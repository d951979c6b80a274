//! `curve sample` and `curve fit`.

use baryscope::curve::{Curve, Spacing, Spline};
use baryscope::glam::dvec2;

use super::assert_near;
use super::files::{BVH, KEYS};
use crate::cli::{Folder, report, text};

fn folder() -> Folder {
    let folder = Folder::new();
    for (name, content) in [
        ("squares.csv", "t,y\n0,0\n1,1\n2,4\n3,9\n"),
        ("slopes.csv", "t,y\n0,0\n1,2\n2,4\n3,6\n"),
        ("path.csv", "t,x,y\n0,0,0\n1,3,4\n2,3.5,4\n3,9,-2\n"),
        ("arc.csv", "t,x,y,w\n0,1,0,1\n0.5,1,1,0.7071067811865476\n1,0,1,1\n"),
        ("at.csv", "t\n1.5\n-1\n4\n"),
        ("repeat.csv", "t,y\n0,0\n1,1\n\n1,2\n"),
        ("unsorted.csv", "t,y\n0,0\n2,1\n1,2\n"),
        ("keys.json", KEYS),
        ("walk.bvh", BVH),
        ("walk.motion", BVH),
    ] {
        std::fs::write(folder.0.path().join(name), content).unwrap();
    }
    folder
}

fn sample(folder: &Folder, arguments: &str) -> Vec<Vec<f64>> {
    let table = text(folder.run(&format!("curve sample {arguments}")));
    table.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

#[test]
fn every_kind_and_its_flags_give_the_known_value() {
    let folder = folder();
    for (flags, expected) in [
        ("catmull-rom", 2.25),
        ("catmull-rom --derivative 2", 2.0),
        ("step", 1.0),
        ("linear", 2.5),
        ("natural", 2.2),
        ("hermite", 2.5),
        ("hermite --slopes slopes.csv", 2.25),
        ("hermite --slopes -1,8,0,0", 3.5),
        ("clamped --slopes 0,6", 2.25),
        ("cardinal --tension -1", 2.0),
        ("kochanek-bartels --continuity -1", 2.5),
        ("kochanek-bartels --bias 1 --tension 0.5", 2.375),
        ("bezier", 3.0),
        ("bezier --derivative 1", 3.0),
        ("b-spline --degree 1", 2.5),
        ("b-spline --knots -1,-1,0,2,3,3", 2.5),
        ("uniform-b-spline", 31.0 / 12.0),
        ("nurbs --weights 1,1,1,9", 6.0),
    ] {
        let found = sample(&folder, &format!("squares.csv --count 3 --kind {flags}"))[1][1];
        assert!((found - expected).abs() < 1e-12, "{flags}: {found}");
    }
    let arc = sample(&folder, "arc.csv --kind nurbs --weights w --channels y,x --count 9");
    arc.iter().for_each(|row| assert_near(row[1].hypot(row[2]), 1.0));
    assert_eq!(arc[8], [1.0, 1.0, 0.0]);
}

#[test]
fn distance_is_measured_across_all_channels() {
    let points = [dvec2(0.0, 0.0), dvec2(3.0, 4.0), dvec2(3.5, 4.0), dvec2(9.0, -2.0)];
    for spacing in [Spacing::Centripetal, Spacing::Chordal] {
        let spline = Spline::catmull_rom_through(&points, spacing).unwrap();
        let row = &sample(&folder(), &format!("path.csv --kind {spacing} --count 3"))[1];
        assert_near(dvec2(row[1], row[2]), spline.at(spline.times()[1].midpoint(spline.times()[2])));
    }
}

#[test]
fn times_ends_and_channels_are_chosen() {
    let folder = folder();
    let run = |arguments: &str| text(folder.run(&format!("curve sample {arguments}")));
    assert_eq!(run("squares.csv --at at.csv"), "t,y\n1.5,2.25\n-1,0\n4,9\n");
    assert_eq!(run("squares.csv --from -1 --to 4 --count 2 --before bounce --after linear"), "t,y\n-1,1\n4,15\n");
    assert_eq!(run("keys.json --count 2 --channels turn,3"), "t,turn,still\n-1,3,7\n6,13,7\n");
    assert_eq!(run("keys.json --count 2 --channels turn --after constant"), "t,turn\n-1,3\n6,5\n");
    assert_eq!(run("walk.motion --count 1"), "t,Hips.Xposition,Hips.Zrotation,Left Leg.Xrotation\n0,0,10,5\n");
    assert_eq!(report(folder.run("curve sample squares.csv --count 3 --json"))["values"][0][1], 2.25);
}

#[test]
fn each_format_is_written() {
    let folder = folder();
    text(folder.run("curve sample path.csv --count 30 --against x --size 400x400 -o a.csv -o a.png -o a.svg"));
    let read = |name| std::fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!(read("a.csv").lines().count(), 31);
    let svg = read("a.svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(svg.descendants().filter(|node| node.has_tag_name("circle")).count(), 4);
    assert!(folder.image("a.png").pixels().contains(&[0, 114, 178, 255]));
}

/// Fits a file, samples the keys at its times, and gives the count of keys if the report is true.
fn fit_and_play(folder: &Folder, file: &str, frames: usize, tolerance: f64) -> u64 {
    let found = report(folder.run(&format!("curve fit {file} --tolerance {tolerance} -o fit.json --json")));
    text(folder.run(&format!("curve sample {file} --count {frames} -o frames.csv")));
    let played = sample(folder, "fit.json --at frames.csv");
    let source = std::fs::read_to_string(folder.0.path().join(file)).unwrap();
    let rows = source.lines().skip_while(|line| !line.starts_with("Frame Time")).skip(1);
    let given: Vec<f64> = rows.flat_map(str::split_whitespace).map(|word| word.parse().unwrap()).collect();
    let errors: Vec<_> = played
        .iter()
        .flat_map(|row| &row[1..])
        .zip(&given)
        .map(|(a, b)| ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs())
        .collect();
    assert_eq!((errors.len(), found["samples"].as_u64()), (given.len(), Some(given.len() as u64)));
    // The sampled times are the frames' only to their last bit. The report counts what lies between them too.
    let (error, reported) = (errors.into_iter().fold(0.0, f64::max), found["max_error"].as_f64().unwrap());
    assert!(reported <= tolerance && error < reported + 1e-9, "{error} against {reported}");
    found["keys"].as_u64().unwrap()
}

#[test]
fn fitted_keys_play_back_over_the_samples_span() {
    let folder = folder();
    assert_eq!(fit_and_play(&folder, "walk.bvh", 3, 0.01), 6);
    let keys = text(folder.run("curve fit squares.csv --tolerance 5"));
    std::fs::write(folder.0.path().join("piped"), keys).unwrap();
    assert_eq!(sample(&folder, "piped --count 2"), [[0.0, 4.5], [3.0, 4.5]]);
    assert_eq!(report(folder.run("curve fit squares.csv --tolerance 0.001 --json"))["numbers_stored"], 6);
}

#[test]
fn a_fitted_linear_end_leaves_along_the_curve() {
    let folder = folder();
    text(folder.run("curve fit squares.csv --tolerance 0.001 --before linear --after linear -o a.json"));
    let slopes = sample(&folder, "a.json --derivative 1 --from=-1 --to 4 --count 2");
    assert!(slopes[0][1].abs() < 0.02 && (slopes[1][1] - 6.0).abs() < 0.02, "{slopes:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn captured_motion_keeps_fewer_keys_than_a_greedy_fit() {
    for (name, greedy) in [("cmu_01_01.bvh", 1885), ("cmu_01_03.bvh", 5308)] {
        let (folder, data) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/motion"));
        std::fs::write(folder.0.path().join(name), std::fs::read(format!("{data}/{name}")).unwrap()).unwrap();
        assert!(fit_and_play(&folder, name, 600, 0.5) < greedy);
    }
}

#[test]
fn bad_input_says_where_and_why() {
    let folder = folder();
    for (line, cause) in [
        ("sample repeat.csv --count 2", "repeat.csv:5: the time 1 repeats that of line 3"),
        ("fit unsorted.csv --tolerance 1", "unsorted.csv:4: the time 1 is before the 2 of line 3"),
        ("sample at.csv --count 2", "t, a channel"),
        ("sample squares.csv", "--count"),
        ("sample squares.csv --count 4000000000", "5000000"),
        ("sample squares.csv --count 300000 -o a.png", "limit of 250000"),
        ("sample squares.csv --count 2 --from 9", "from 9.0 to 3.0"),
        ("sample squares.csv --count 2 --to 1e308 --after linear", "overflows"),
        ("sample squares.csv --count 2 --tension 1", "--tension needs --kind cardinal"),
        ("sample squares.csv --count 2 --kind clamped --slopes 1", "needs 2 numbers"),
        ("sample arc.csv --count 2 --channels y --kind hermite --slopes slopes.csv", "times are not"),
        ("sample squares.csv --count 2 --kind b-spline --degree 4000000000", "limit is 100"),
        ("sample squares.csv --count 2 --channels z", "no channel `z`"),
        ("sample squares.csv --count 2 --against y -o a.png", "second channel"),
        ("sample keys.json --count 2 --kind linear", "leave out --kind"),
        ("fit keys.json --tolerance 1", "keys already"),
        ("fit squares.csv --tolerance -1", "negative"),
        ("fit squares.csv --tolerance 1 -o squares.csv", ".json"),
    ] {
        let output = folder.run(&format!("curve {line}"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{line}: {message}");
    }
}
