//! From many samples to few keys.

use baryscope::curve::{Channel, Curve, fit};

use super::{assert_fails, shares};

#[track_caller]
fn fitted(times: &[f64], values: &[f64], tolerance: f64) -> Channel {
    let channel = fit(times, values, tolerance).unwrap();
    for (&time, value) in times.iter().zip(values) {
        assert!((channel.at(time) - value).abs() <= tolerance, "{} is not {value} at {time}", channel.at(time));
    }
    channel
}

#[test]
fn no_sample_is_further_off_than_the_tolerance() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..200 {
        let (scale, noise) = (10_f64.powi(rng.i32(-8..9)), [0.0, 0.01, 1.0][rng.usize(..3)]);
        let mut time = [0.0, 1.7e9][rng.usize(..2)];
        let (mut times, mut values) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..150) {
            time += 0.001 + rng.f64().powi(4);
            times.push(time);
            values.push(scale * (f64::sin(time) + noise * rng.f64() + f64::from(rng.u8(..40) == 0)));
        }
        fitted(&times, &values, scale * [0.0, 1e-6, 0.02, 0.5][rng.usize(..4)]);
    }
}

#[test]
fn simple_shapes_take_the_fewest_keys_and_numbers() {
    let times: Vec<_> = shares(2000).collect();
    let cost = |shape: fn(f64) -> f64| {
        let channel = fitted(&times, &times.iter().map(|&time| shape(time)).collect::<Vec<_>>(), 1e-6);
        (channel.keys().len(), channel.numbers_stored())
    };
    assert_eq!(cost(|t| 3.0 + 1.9e-6 * t), (1, 2));
    assert_eq!(cost(|t| 3.0 * t), (2, 4));
    assert_eq!(cost(|t| (t - 0.3).abs()), (3, 6));
    assert_eq!(cost(|t| t * (t - 0.4) * (t - 0.9)), (2, 6));
}

#[test]
fn a_wave_takes_fewer_keys_than_hermites_bound_asks() {
    let (times, values): (Vec<_>, Vec<_>) = shares(5000).map(|share| (60.0 * share, (60.0 * share).sin())).unzip();
    let spans = 60.0 / (384.0 * 1e-3_f64).powf(0.25);
    assert!((fitted(&times, &values, 1e-3).keys().len() as f64) < 0.6 * spans);
}

#[test]
fn bad_samples_and_tolerances_are_refused() {
    assert_fails(fit(&[0.0, 1.0], &[0.0, 1.0], -1.0), "tolerance");
    assert_fails(fit(&[0.0, 1.0], &[0.0, 1.0], f64::NAN), "tolerance");
    assert_fails(fit(&[1.0, 0.0], &[0.0, 1.0], 1.0), "rise");
    assert_fails(fit(&[0.0, 1.0, 2.0], &[1e308, -1e308, 1e308], 1.0), "too steep");
}

#[test]
fn a_short_span_does_not_swing_between_its_samples() {
    // The one cubic through these dips to −0.94 between the second and the third.
    let channel = fit(&[0.0, 1.0, 2.0, 3.0], &[15.0, 0.0, 0.0, 0.0], 0.1).unwrap();
    assert!((10..=30).all(|tenth| channel.at(f64::from(tenth) / 10.0).abs() < 0.2), "{:?}", channel.keys());
}
