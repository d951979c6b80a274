//! Splines that pass through their points.

use baryscope::curve::{Curve, Spacing, Spline, Tcb};
use baryscope::glam::{DVec2, dvec2};

use super::{assert_fails, assert_near, shares};

#[test]
fn each_sampler_mode_has_its_own_value() {
    let (times, values) = ([0.0, 1.0], [0.0, 8.0]);
    let splines =
        [Spline::step(&times, &values), Spline::linear(&times, &values), Spline::hermite(&times, &values, &[0.0; 2])];
    let found = splines.map(Result::unwrap).map(|spline| [-1.0, 0.25, 1.0, 2.0].map(|time| spline.at(time)));
    assert_eq!(found, [0.0, 2.0, 1.25].map(|inner| [0.0, inner, 8.0, 8.0]));
}

#[test]
fn a_constant_does_not_wobble() {
    let spline = Spline::hermite(&[0.0, 3.0], &[2.0; 2], &[0.0; 2]).unwrap();
    assert!(shares(97).all(|share| spline.at(3.0 * share) == 2.0));
}

#[test]
fn hermite_error_is_within_its_bound_and_near_it() {
    for spans in [4, 16, 64] {
        // The fourth derivative of sin 2t is at most 16.
        let times: Vec<_> = shares(spans).map(|share| 3.0 * share).collect();
        let (values, slopes): (Vec<_>, Vec<_>) = times.iter().map(|t| ((2.0 * t).sin(), 2.0 * (2.0 * t).cos())).unzip();
        let spline = Spline::hermite(&times, &values, &slopes).unwrap();
        let error = shares(4096).map(|share| (spline.at(3.0 * share) - (6.0 * share).sin()).abs()).fold(0.0, f64::max);
        let bound = 16.0 * times[1].powi(4) / 384.0;
        assert!(error <= bound && error > 0.5 * bound, "{error} against {bound}");
    }
}

#[test]
fn catmull_rom_reaches_its_ends() {
    let spline = Spline::catmull_rom(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 4.0, 9.0]).unwrap();
    assert_eq!([0.0, 1.5, 3.0].map(|time| spline.at(time)), [0.0, 2.25, 9.0]);
    assert_eq!([3.0, 3.1].map(|time| spline.derivative(time, 1)), [6.0, 0.0]);
    assert_eq!(spline.derivative(1.5, usize::MAX), 0.0);
}

#[test]
fn repeated_points_stay_finite_and_are_passed_through() {
    let points = [dvec2(0.0, 0.0), dvec2(1.0, 0.0), dvec2(1.0, 0.0), dvec2(2.0, 1.0)];
    for spacing in [Spacing::Centripetal, Spacing::Chordal, Spacing::Uniform] {
        for points in [&points[..], &points[1..3], &points[..1]] {
            let spline = Spline::catmull_rom_through(points, spacing).unwrap();
            assert_eq!(spline.times().iter().map(|&time| spline.at(time)).collect::<Vec<_>>(), points);
            assert!(shares(50).all(|share| spline.at(share * spline.domain().end()).is_finite()));
        }
    }
}

#[test]
fn spaced_catmull_rom_is_barry_and_goldmans_pyramid() {
    let p = [dvec2(0.0, 0.0), dvec2(3.0, 4.0), dvec2(3.5, 4.0), dvec2(9.0, -2.0)];
    for (spacing, power) in [(Spacing::Uniform, 0.0), (Spacing::Centripetal, 0.5), (Spacing::Chordal, 1.0)] {
        let spline = Spline::catmull_rom_through(&p, spacing).unwrap();
        let knots = [0, 1, 2, 3].map(|key| (0..key).map(|i| p[i].distance(p[i + 1]).powf(power)).sum::<f64>());
        for time in shares(8).map(|share| knots[1] + share * (knots[2] - knots[1])) {
            let mix = |a: DVec2, b, from: usize, to: usize| a.lerp(b, (time - knots[from]) / (knots[to] - knots[from]));
            let [a, b, c] = [0, 1, 2].map(|i| mix(p[i], p[i + 1], i, i + 1));
            assert_near(spline.at(time), mix(mix(a, b, 0, 2), mix(b, c, 1, 3), 1, 2));
        }
    }
}

/// The slopes on reaching and leaving the middle one of three keys, whose chords have the slopes 1 and 3.
fn middle_slopes(last_time: f64, [tension, continuity, bias]: [f64; 3]) -> DVec2 {
    let (times, values) = ([-1.0, 0.0, last_time], [-1.0, 0.0, 3.0 * last_time]);
    let spline = Spline::kochanek_bartels(&times, &values, &[Tcb { tension, continuity, bias }; 3]).unwrap();
    dvec2(spline.derivative(-1e-14, 1), spline.derivative(0.0, 1))
}

#[test]
fn kochanek_bartels_has_the_published_tangents() {
    let [t, c, b] = [0.2, -0.4, 0.7];
    let reaching = (1.0 - t) * ((1.0 - c) * (1.0 + b) + (1.0 + c) * (1.0 - b) * 3.0) / 2.0;
    let leaving = (1.0 - t) * ((1.0 + c) * (1.0 + b) + (1.0 - c) * (1.0 - b) * 3.0) / 2.0;
    assert_near(middle_slopes(1.0, [t, c, b]), dvec2(reaching, leaving));
}

#[test]
fn full_controls_give_the_chords_at_uneven_times() {
    assert_near(middle_slopes(5.0, [1.0, 0.0, 0.0]), dvec2(0.0, 0.0));
    assert_near(middle_slopes(5.0, [0.0, -1.0, 0.0]), dvec2(1.0, 3.0));
    assert_near(middle_slopes(5.0, [0.0, 0.0, 1.0]), dvec2(1.0, 1.0));
    assert_near(middle_slopes(5.0, [0.0, 0.0, -1.0]), dvec2(3.0, 3.0));
}

#[test]
fn one_key_is_a_constant_and_bad_keys_are_refused() {
    for build in [Spline::<f64>::step, Spline::linear, Spline::natural, Spline::catmull_rom] {
        let lone = build(&[1.0], &[5.0]).unwrap();
        assert_eq!((lone.at(0.0), lone.at(f64::NAN), lone.derivative(1.0, 1)), (5.0, 5.0, 0.0));
        assert_fails(build(&[], &[]), "at least one point");
        assert_fails(build(&[0.0], &[1.0, 2.0]), "2 points but 1 times");
        assert_fails(build(&[0.0, 0.0], &[1.0, 2.0]), "key 2 has the time 0");
        assert_fails(build(&[0.0, f64::NAN], &[1.0, 2.0]), "key 2");
        assert_fails(build(&[0.0, 1.0], &[1.0, f64::INFINITY]), "point 2");
    }
    assert_fails(Spline::linear(&[0.0, 1e-300], &[0.0, 1e300]), "too steep");
    assert_fails(Spline::hermite(&[0.0, 1.0], &[0.0, 1.0], &[0.0]), "1 slopes");
}
