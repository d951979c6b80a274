//! `baryscope weights`, run as a user runs it.

use std::process::{Command, Output};

use serde_json::{Value, json};

const CUBE: &str = "0,0,0 2,0,0 2,2,0 0,2,0 0,0,2 2,0,2 2,2,2 0,2,2";

fn run(line: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_baryscope")).arg("weights").args(line.split(' ')).output().unwrap()
}

#[track_caller]
fn text(line: &str) -> String {
    let output = run(line);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn report(line: &str) -> Value {
    serde_json::from_str(&text(&format!("{line} --json"))).unwrap()
}

#[test]
fn every_kind_gives_its_closed_form() {
    let third = 1.0 / 3.0;
    let cases: [(&str, &[f64]); 9] = [
        ("segment -1 3 --at -.5", &[0.875, 0.125]),
        ("triangle -4,0 0,0 -4,4 --at -3,2", &[0.25, 0.25, 0.5]),
        ("triangle 2,0,0 0,2,0 0,0,2 --at 5,5,5", &[third; 3]),
        ("tetrahedron 0,0,0 -1,0,0 0,1,0 0,0,1 --at -1e-1,0.2,0.3", &[0.4, 0.1, 0.2, 0.3]),
        ("bilinear 0,0 4,0 3,2 1,2 --at 2,1", &[0.25; 4]),
        ("projective 0,0 4,0 3,2 1,2 --at 2,1", &[third, third, third / 2.0, third / 2.0]),
        (&format!("trilinear {CUBE} --at 1,0,0.5"), &[0.375, 0.375, 0., 0., 0.125, 0.125, 0., 0.]),
        ("hyperbolic 0,0,0,1 2,0,0,2 --at 0.5,0.5", &[third, 2.0 * third]),
        ("spherical 1,0,0 0,1,0 0,0,-1 --at 1,1,-1", &[third; 3]),
    ];
    for (line, expected) in cases {
        let found = report(line);
        let weights: Vec<f64> = serde_json::from_value(found["weights"].clone()).unwrap();
        assert_eq!((weights.len(), &found["interpolated"]), (expected.len(), &json!(true)), "{line}");
        assert!(weights.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14), "{line}: {weights:?}");
    }
}

#[test]
fn the_side_crossed_is_named_by_its_corners() {
    for (line, side) in [
        ("segment 0 1 --at 2", json!([1])),
        ("triangle 0,0 4,0 0,4 --at -1,2", json!([0, 2])),
        ("bilinear 0,0 4,0 3,2 1,2 --at 2,-1", json!([0, 1])),
        ("projective 0,0 4,0 3,2 1,2 --at 4,1", json!([1, 2])),
        ("spherical 1,0,0 0,1,0 0,0,1 --at 1,1,-0.2", json!([0, 1])),
        (&format!("trilinear {CUBE} --at 1,3,1"), json!([2, 3, 7, 6])),
    ] {
        let found = report(line);
        assert_eq!((&found["containment"], &found["side"]), (&json!("outside"), &side), "{line}");
    }
    assert_eq!(report("triangle 0,0 1,0 0,1 --at 0.1,0.9")["containment"], "boundary");
}

#[test]
fn values_may_be_numbers_or_vectors() {
    let expected =
        "weights   0.75  -0.25  0.5\nvalue     17.5\noutside   extrapolated, beyond the side through corners 0, 2\n";
    assert_eq!(text("triangle 0,0 4,0 0,4 --at -1,2 --values 10 20 30"), expected);
    assert_eq!(text("triangle 0,0 4,0 0,4 --values 10,20,30 --at -1,2"), expected);
    assert_eq!(report("segment 0 4 --at 1 --values -4,0 -8,4")["value"], json!([-5.0, 1.0]));
}

#[test]
fn a_fold_a_distance_and_a_point_at_infinity_are_reported() {
    assert!(text("bilinear 0,0 4,0 1,1 0,4 --at 1.25,1.25").contains("also at   0.833333333333  0.833333333333"));
    assert_eq!(report("triangle 0,0,0 4,0,0 0,4,0 --at 1,1,-3")["distance"], 3.0);
    assert_eq!(report("hyperbolic 5,0,1 0,2,0 --at 1,3")["point"], json!([5.0, 6.0]));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (line, cause) in [
        ("triangle 0,0 1,1 2,2 --at 0,1", "on one line"),
        ("triangle 0,0 1,1 --at 0,1", "takes 3 corners, not 2"),
        ("triangle 0,0 1,0 0,1,0 --at 0,1", "corner 2 has 3"),
        ("triangle 0,0 1,0 0,1 --at 0", "--at needs 2 coordinates"),
        ("triangle 0,0 1,0 0,nan --at 0,0", "not a finite number"),
        ("tetrahedron 0,0 1,0 0,1 1,1 --at 0,0", "corners of 3 coordinates"),
        ("segment 0 1 --at 0 --values 1 2 3", "2 corners, not 3"),
        ("segment 0 1 --at 0 --values 1 2,3", "of one length"),
        ("segment 0 1 --at 9 --values 0 1e308", "too large"),
        ("segment 0 1 --at 0 --tolerance -1", "from 0"),
        ("projective 0,0 4,0 1,1 0,4 --at 1,0.5", "not strictly convex"),
        ("hyperbolic 0,1 1,0 --at 0,1", "at infinity"),
        ("hyperbolic 0,1 1,0 --at 1", "2 shares"),
    ] {
        let output = run(line);
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{line}: {output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{line}: {output:?}");
    }
}
