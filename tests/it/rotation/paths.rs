//! Paths between orientations and through timed keys.

use std::f64::consts::PI;

use baryscope::glam::{DQuat, DVec3, dvec3};
use baryscope::rotation::{AngleUnit, Form, Method, Path, bezier, log, sampled_speed, slerp};
use fastrand::Rng;

use super::{about_z, assert_same, random_turn};

const SMOOTH: [Method; 4] = [Method::Squad, Method::Bezier, Method::CatmullRom, Method::Spline];

fn method(name: &str) -> Method {
    let method: Method = name.parse().unwrap();
    assert_eq!(method.to_string(), name);
    method
}

fn all_methods() -> impl Iterator<Item = Method> {
    let linear = ["slerp", "slerp-long", "nlerp", "lerp", "matrix", "rpy", "euler:ZXZ", "euler-unwrapped:yzy"];
    linear.into_iter().map(method).chain(SMOOTH)
}

/// Unevenly timed keys of either sign.
fn random_keys(rng: &mut Rng) -> (Vec<f64>, Vec<DQuat>) {
    let (mut time, mut key) = (-3.0, random_turn(rng, 2.0));
    let mut next = || {
        let (angle, sign) = (rng.f64() * 1.2, if rng.bool() { 1.0 } else { -1.0 });
        (time, key) = (time + 0.3 + rng.f64(), key * random_turn(rng, angle) * sign);
        (time, key)
    };
    (0..6).map(|_| next()).unzip()
}

#[test]
fn the_published_case_is_reproduced() {
    let end =
        "euler:ZXZ".parse::<Form>().unwrap().to_rotation(&[0.0, 0.75 * PI, -0.5 * PI], AngleUnit::Radians).unwrap();
    assert!(end.abs_diff_eq(DQuat::from_xyzw(0.6533, 0.6533, -0.2706, 0.2706), 5e-5));
    assert!((log(end).length() - 2.5936).abs() < 5e-5);
    assert!(log(end).normalize().abs_diff_eq(dvec3(0.6786, 0.6786, -0.2811), 5e-5));

    let range = |name: &str, count: u32| {
        let times: Vec<_> = (0..count).map(|i| f64::from(i) / f64::from(count - 1)).collect();
        let speeds = sampled_speed(&Path::between(method(name), DQuat::IDENTITY, end).unwrap().sample(&times));
        let inner = &speeds[1..speeds.len() - 1];
        [f64::min, f64::max].map(|pick| inner.iter().copied().reduce(pick).unwrap())
    };
    for count in [50, 100] {
        for (name, constant) in [("slerp", true), ("euler:ZXZ", true), ("nlerp", false), ("rpy", false)] {
            let [low, high] = range(name, count);
            assert!(if constant { high - low < 1e-14 } else { high > 1.1 * low }, "{name}: {low} to {high}");
        }
    }
    assert!((range("euler:ZXZ", 50)[0] - 0.028894).abs() < 5e-7);
    let [low, high] = range("nlerp", 50);
    assert!((low - 0.0202).abs() < 5e-5 && (high - 0.0309).abs() < 5e-5, "{low} to {high}");
}

#[test]
fn slerp_is_safe_and_takes_the_way_that_is_asked_for() {
    let q = DQuat::from_xyzw(2.0, 3.0, 5.0, 7.0).normalize();
    assert_same(slerp(q, q, 0.3), q, 1e-15);
    assert_same(slerp(q, -q, 0.5), q, 1e-15);
    assert_same(slerp(DQuat::IDENTITY, -about_z(90.0), 0.5), about_z(45.0), 1e-15);
    for end in [about_z(90.0), -about_z(90.0)] {
        assert_same(Path::between(Method::Slerp, DQuat::IDENTITY, end).unwrap().at(0.5), about_z(45.0), 1e-15);
        assert_same(Path::between(Method::SlerpLong, DQuat::IDENTITY, end).unwrap().at(0.5), about_z(-135.0), 1e-15);
    }
    for (method, end) in all_methods().flat_map(|method| [(method, q), (method, -q)]) {
        assert_same(Path::between(method, q, end).unwrap().at(0.3), q, 1e-14);
    }
}

#[test]
fn unwrapping_crosses_the_half_turn() {
    let halfway = |name| Path::between(method(name), about_z(170.0), about_z(-170.0)).unwrap().at(0.5);
    assert_same(halfway("rpy"), DQuat::IDENTITY, 1e-15);
    assert_same(halfway("rpy-unwrapped"), about_z(180.0), 1e-15);
}

#[test]
fn only_lerp_and_matrix_shrink_the_body() {
    // Halfway through 120°, the chord of the circle is at cos 60°, and that of the quaternions at cos 30°.
    for (name, scale) in [("matrix", dvec3(0.5, 0.5, 1.0)), ("lerp", DVec3::splat(0.75)), ("nlerp", DVec3::ONE)] {
        let path = Path::between(method(name), DQuat::IDENTITY, about_z(120.0)).unwrap();
        assert_same(path.at(0.5), about_z(60.0), 1e-15);
        assert!(DVec3::from(DVec3::AXES.map(|axis| (path.matrix_at(0.5) * axis).length())).abs_diff_eq(scale, 1e-15));
        let nearest = baryscope::rotation::from_matrix_projected(path.matrix_at(0.2)).unwrap();
        assert_same(path.at(0.2), nearest, 1e-14);
    }
}

#[test]
fn even_turning_stays_even_through_uneven_times() {
    for method in SMOOTH {
        let path = Path::new(method, &[0.0, 1.0, 4.0, 5.0], &[0.0, 10.0, 40.0, 50.0].map(about_z)).unwrap();
        assert_same(path.at(1.75), about_z(17.5), 1e-14);
        for time in [0.0, 1.0 - 1e-9, 1.0, 5.0] {
            assert!(path.angular_velocity(time).abs_diff_eq(DVec3::Z * 10_f64.to_radians(), 1e-10), "{method}");
        }
    }
}

#[test]
fn every_path_meets_its_keys_and_never_jumps_whatever_their_signs() {
    let rng = &mut Rng::with_seed(3);
    for method in all_methods().flat_map(|method| [method; 10]) {
        let (times, keys) = random_keys(rng);
        let path = Path::new(method, &times, &keys).unwrap();
        let positive: Vec<_> = keys.iter().map(|&key| key * key.w.signum()).collect();
        let other = Path::new(method, &times, &positive).unwrap();
        for (&time, &key) in times.iter().zip(&keys) {
            assert_same(path.at(time), key, 1e-13);
            assert!(path.at(time - 1e-9).abs_diff_eq(path.at(time + 1e-9), 1e-6), "{method}");
            assert_same(path.at(time + 0.2), other.at(time + 0.2), 1e-13);
        }
        assert_same(path.at(-1e9), keys[0], 1e-13);
        assert_eq!(path.angular_velocity(1e9), DVec3::ZERO);
    }
}

#[test]
fn smooth_paths_keep_their_velocity_and_only_the_spline_its_acceleration() {
    let rng = &mut Rng::with_seed(4);
    for method in SMOOTH.into_iter().chain([Method::Slerp]) {
        let (times, keys) = random_keys(rng);
        let path = Path::new(method, &times, &keys).unwrap();
        let (mut velocity_jump, mut acceleration_jump) = (0.0_f64, 0.0_f64);
        for &time in &times[1..5] {
            let [far_before, before, after, far_after] =
                [-1e-5, -1e-12, 0.0, 1e-5].map(|off| path.angular_velocity(time + off));
            velocity_jump = velocity_jump.max(before.distance(after));
            acceleration_jump = acceleration_jump.max((far_after - after).distance(before - far_before) / 1e-5);
        }
        assert_eq!(velocity_jump < 1e-9, method != Method::Slerp, "{method}: {velocity_jump}");
        assert!(method == Method::Slerp || (acceleration_jump < 1e-3) == (method == Method::Spline), "{method}");
    }
}

#[test]
fn a_bezier_about_one_axis_is_the_bezier_of_its_angles() {
    // Bernstein's weights at ¼ are 27, 27, 9 and 1 in 64.
    let controls = [about_z(0.0), -about_z(64.0), about_z(0.0), about_z(128.0)];
    assert_same(bezier(&controls, 0.25).unwrap(), about_z(29.0), 1e-15);
    assert_eq!(bezier(&[], 0.5), None);
}

#[test]
fn bad_keys_are_refused_by_number_and_one_key_stands_still() {
    let message = |times: &[f64], keys: &[DQuat]| Path::new(Method::Spline, times, keys).unwrap_err().to_string();
    assert!(message(&[0.0, 1.0, 1.0], &[DQuat::IDENTITY; 3]).contains("key 3"));
    assert!(message(&[f64::NAN], &[DQuat::IDENTITY]).contains("key 1"));
    assert!(message(&[0.0, 1.0], &[DQuat::IDENTITY, DQuat::IDENTITY * 0.0]).contains("key 2"));
    assert!(message(&[], &[]).contains("at least one"));
    let still = Path::new(Method::Squad, &[2.0], &[about_z(5.0)]).unwrap();
    still.sample(&[0.0, 2.0, 9.0, f64::NAN]).into_iter().for_each(|found| assert_same(found, about_z(5.0), 1e-15));
}
