//! Agreement with SciPy and PyKrige, on the cases that `tests/fixtures/scattered/make.py` stores.

use baryscope::glam::DVec2;
use baryscope::weights::{Kriging, SampleWeights, Samples, Triangulation, Variogram, VariogramModel};
use serde_json::Value;

struct Case {
    stored: Value,
    samples: Samples,
    values: Vec<f64>,
    at: Vec<DVec2>,
}

fn cases() -> Vec<Case> {
    // Without a feature that we do not use, serde_json may round a number's last digit wrongly, and at map coordinates
    // that digit matters. So numbers are put in quotes, and parsed here.
    let text = include_str!("../../fixtures/scattered/cases.json");
    let quoted = text.split_inclusive([',', ':', '[', ']', '}']).map(|piece| {
        let (word, end) = piece.split_at(piece.len() - 1);
        if word.parse::<f64>().is_ok() { format!("\"{word}\"{end}") } else { piece.to_owned() }
    });
    let file: Value = serde_json::from_str(&quoted.collect::<String>()).unwrap();
    let points = |stored: &Value| list(stored, |point| DVec2::from_slice(&list(point, number)));
    let cases = list(&file["cases"], |stored| Case {
        samples: Samples::new(points(&stored["points"])).unwrap(),
        values: list(&stored["values"], number),
        at: points(&stored["at"]),
        stored: stored.clone(),
    });
    assert_eq!(cases.len(), 4);
    cases
}

fn list<T>(stored: &Value, read: impl Fn(&Value) -> T) -> Vec<T> {
    stored.as_array().unwrap().iter().map(read).collect()
}

fn number(stored: &Value) -> f64 {
    stored.as_str().unwrap().parse().unwrap()
}

impl Case {
    #[track_caller]
    fn assert_numbers(&self, stored: &Value, ours: impl Fn(DVec2) -> Option<f64>) {
        let expected = list(stored, |value| (!value.is_null()).then(|| number(value)));
        assert_eq!(expected.len(), self.at.len());
        for (&point, expected) in self.at.iter().zip(expected) {
            let found = ours(point);
            let agree =
                found.zip(expected).map_or(found == expected, |(found, expected)| (found - expected).abs() < 1e-9);
            assert!(agree, "{found:?} at {point}, not {expected:?}");
        }
    }

    #[track_caller]
    fn assert_values(&self, stored: &Value, weights: impl Fn(DVec2) -> Option<SampleWeights>) {
        self.assert_numbers(stored, |point| Some(weights(point)?.apply(&self.values)));
    }
}

#[test]
fn nearest_and_inverse_distance_agree_with_scipy() {
    for case in cases() {
        let Case { samples, stored, .. } = &case;
        case.assert_values(&stored["nearest"], |point| samples.nearest(point));
        case.assert_values(&stored["global_power_2"], |point| samples.inverse_distance(point, 2.0, None));
        case.assert_values(&stored["nearest_6_power_3.5"], |point| samples.inverse_distance(point, 3.5, Some(6)));
    }
}

#[test]
fn linear_agrees_with_scipy_on_our_triangles_and_on_its_own() {
    for case in cases() {
        let theirs = list(&case.stored["triangles"], |corners| [0, 1, 2].map(|i| number(&corners[i]) as usize));
        for mesh in [Triangulation::delaunay(&case.samples), Triangulation::new(&case.samples, theirs.clone())] {
            let mesh = mesh.unwrap();
            assert_eq!(mesh.triangles().len(), theirs.len());
            case.assert_values(&case.stored["linear"], |point| mesh.weights(point));
        }
        let inside: Vec<_> = case.at.iter().map(|&point| case.samples.in_hull(point)).collect();
        assert_eq!(inside, list(&case.stored["linear"], |value| !value.is_null()));
    }
}

#[test]
fn kriging_and_its_variance_agree_with_pykrige() {
    for case in cases() {
        for stored in case.stored["kriging"].as_array().unwrap() {
            let models = [VariogramModel::Spherical, VariogramModel::Exponential, VariogramModel::Gaussian];
            let model = models.into_iter().find(|model| stored["model"] == model.to_string()).unwrap();
            let range = number(&stored["range"]) * number(&case.stored["scale"]);
            let variogram = Variogram::new(model, number(&stored["sill"]), range, number(&stored["nugget"])).unwrap();
            let kriging = match &stored["neighbors"] {
                Value::Null => Kriging::new(&case.samples, variogram).unwrap(),
                count => Kriging::with_neighbors(&case.samples, variogram, number(count) as usize).unwrap(),
            };
            case.assert_values(&stored["values"], |point| Some(kriging.weights(point)?.0));
            case.assert_numbers(&stored["variances"], |point| Some(kriging.weights(point)?.1));
        }
    }
}
