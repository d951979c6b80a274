//! Against SciPy and geomdl, on the cases that `tests/fixtures/scipy/curve.py` stored.

use baryscope::Result;
use baryscope::curve::{BSpline, Bezier, Curve, Nurbs, Spline};
use baryscope::glam::DVec3;
use serde_json::Value;

const AGREEMENT: f64 = 1e-9;

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().into_iter().flatten().map(|number| number.as_f64().unwrap()).collect()
}

fn vectors(list: &Value) -> Vec<DVec3> {
    list.as_array().into_iter().flatten().map(|vector| DVec3::from_slice(&numbers(vector))).collect()
}

fn build(case: &Value) -> Result<Box<dyn Curve<Value = DVec3>>> {
    let (times, points, slopes) = (numbers(&case["times"]), vectors(&case["points"]), vectors(&case["slopes"]));
    let degree = case["degree"].as_u64().unwrap_or(0) as usize;
    let b_spline = || BSpline::new(degree, numbers(&case["knots"]), &points[..]);
    Ok(match case["kind"].as_str().unwrap() {
        "linear" => Box::new(Spline::linear(&times, &points)?),
        "hermite" => Box::new(Spline::hermite(&times, &points, &slopes)?),
        "natural" => Box::new(Spline::natural(&times, &points)?),
        "monotone" => Box::new(Spline::monotone(&times, &points)?),
        "periodic" => Box::new(Spline::periodic(&times, &points)?),
        "clamped" => Box::new(Spline::clamped(&times, &points, [slopes[0], slopes[slopes.len() - 1]])?),
        "catmull-rom" => Box::new(Spline::catmull_rom(&times, &points)?),
        "cardinal" => Box::new(Spline::cardinal(&times, &points, 0.3)?),
        "bezier" => Box::new(Bezier::new(points)?),
        "b-spline" => Box::new(b_spline()?),
        "uniform" => Box::new(BSpline::uniform(degree, points)?),
        "nurbs" => Box::new(Nurbs::new(&b_spline()?, &numbers(&case["weights"]))?),
        other => panic!("{other} is no kind"),
    })
}

#[test]
fn values_and_two_derivatives_agree() {
    let stored: Value = serde_json::from_str(include_str!("../../fixtures/scipy/curve.json")).unwrap();
    let cases = stored["cases"].as_array().unwrap();
    assert_eq!(cases.len(), 50);
    for case in cases {
        let curve = build(case).unwrap();
        for (row, time) in numbers(&case["at"]).into_iter().enumerate() {
            for order in 0..3 {
                let (found, expected) = (curve.derivative(time, order), vectors(&case["expected"][row])[order]);
                assert!(found.distance(expected) < AGREEMENT, "{} {time} {order}: {found} {expected}", case["kind"]);
            }
        }
    }
}
