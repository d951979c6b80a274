//! Against SciPy, on the cases that `tests/fixtures/scipy/rotation.py` stored.

use baryscope::glam::{DMat3, DQuat, DVec3};
use baryscope::rotation::{AngleUnit, Form, Method, Path, from_matrix_projected};
use serde_json::Value;

use super::assert_same;

const AGREEMENT: f64 = 1e-9;

fn cases(name: &str, count: usize) -> Vec<Value> {
    let stored: Value = serde_json::from_str(include_str!("../../fixtures/scipy/rotation.json")).unwrap();
    let cases = stored[name].as_array().unwrap().clone();
    assert_eq!(cases.len(), count);
    cases
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn quaternion(list: &Value) -> DQuat {
    DQuat::from_slice(&numbers(list))
}

#[test]
fn every_form_agrees_in_both_directions() {
    for case in cases("conversions", 14) {
        let rotation = quaternion(&case["xyzw"]);
        for (name, expected) in case.as_object().unwrap() {
            let (form, expected): (Form, _) = (name.parse().unwrap(), numbers(expected));
            assert_same(form.to_rotation(&expected, AngleUnit::Radians).unwrap(), rotation, 1e-14);
            for (found, expected) in form.numbers(rotation, AngleUnit::Radians).into_iter().zip(expected) {
                assert!((found - expected).abs() < AGREEMENT, "{name}: {found} is not {expected}");
            }
        }
    }
}

#[test]
fn projection_agrees_with_the_singular_value_decomposition() {
    for case in cases("projections", 8) {
        let matrix = DMat3::from_cols_slice(&numbers(&case["matrix"])).transpose();
        assert_same(from_matrix_projected(matrix).unwrap(), quaternion(&case["xyzw"]), 1e-13);
    }
}

#[test]
fn slerp_and_spline_agree() {
    for case in cases("paths", 16) {
        let keys: Vec<_> = case["keys"].as_array().unwrap().iter().map(quaternion).collect();
        let at = numbers(&case["at"]);
        for method in [Method::Slerp, Method::Spline] {
            let path = Path::new(method, &numbers(&case["times"]), &keys).unwrap();
            for (index, found) in path.sample(&at).into_iter().enumerate() {
                assert_same(found, quaternion(&case[method.to_string()][index]), AGREEMENT);
                if method == Method::Spline {
                    let expected = found * DVec3::from_slice(&numbers(&case["body_velocity"][index]));
                    assert!(path.angular_velocity(at[index]).distance(expected) < AGREEMENT, "{case}");
                }
            }
        }
    }
}
