//! Weights against SciPy's, on the cases that `tests/fixtures/scipy/weights.py` stored.

use baryscope::glam::DVec3;
use baryscope::weights::{Weights, inverse_trilinear, slerp, tetrahedron, triangle, triangle_in_space, trilinear};
use serde_json::Value;

const AGREEMENT: f64 = 1e-9;

fn cases(name: &str) -> Vec<Value> {
    let stored: Value = serde_json::from_str(include_str!("../fixtures/scipy/weights.json")).unwrap();
    assert_eq!(stored["version"], 1);
    let cases = stored[name].as_array().unwrap().clone();
    assert_eq!(cases.len(), 32);
    cases
}

/// A point of the plane has z = 0.
fn vector(numbers: &Value) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| numbers[axis].as_f64().unwrap_or(0.0)))
}

#[track_caller]
fn assert_agreement<const N: usize>(name: &str, weigh: impl Fn([DVec3; N], DVec3) -> Option<Weights<N>>) {
    for case in cases(name) {
        let weights = weigh(std::array::from_fn(|i| vector(&case["corners"][i])), vector(&case["point"])).unwrap();
        for (i, weight) in weights.to_array().into_iter().enumerate() {
            assert!((weight - case["weights"][i].as_f64().unwrap()).abs() < AGREEMENT, "{weights:?} for {case}");
        }
        if let Some(inside) = case["inside"].as_bool() {
            assert_eq!(weights.containment(0.0).is_interpolated(), inside, "{case}");
        }
    }
}

#[test]
fn simplices_agree_with_the_delaunay_transform() {
    assert_agreement("triangle", |corners, point| triangle(corners.map(DVec3::truncate), point.truncate()));
    assert_agreement("triangle", triangle_in_space);
    assert_agreement("triangle_in_space", triangle_in_space);
    assert_agreement("tetrahedron", tetrahedron);
}

#[test]
fn hexahedra_agree_with_the_regular_grid_interpolator() {
    for name in ["box", "hexahedron"] {
        assert_agreement(name, |corners, point| inverse_trilinear(corners, point).map(trilinear));
    }
}

#[test]
fn slerp_agrees_with_geometric_slerp() {
    for case in cases("slerp") {
        let [from, to] = [0, 1].map(|i| vector(&case["corners"][i]));
        let found = slerp(from, to, case["t"].as_f64().unwrap()).unwrap();
        assert!(found.distance(vector(&case["point"])) < AGREEMENT, "{found} for {case}");
    }
}
