//! Conversions.

use std::f64::consts::{FRAC_PI_2, PI};

use baryscope::glam::{DMat3, DQuat, DVec3, dvec3};
use baryscope::rotation::AngleUnit::{Degrees, Radians};
use baryscope::rotation::{EulerSequence, Form, exp, from_matrix, from_matrix_projected, log, pow};
use fastrand::Rng;

use super::{about_z, assert_same, random_turn};

fn all_forms() -> impl Iterator<Item = Form> {
    let named = ["wxyz", "xyzw", "matrix", "matrix:row-vectors", "axis-angle", "rotvec", "rpy"];
    named.into_iter().map(|name| name.parse().unwrap()).chain(EulerSequence::all().map(Form::Euler))
}

#[test]
fn every_form_gives_the_rotation_back_near_no_turn_and_a_half_turn() {
    let rng = &mut Rng::with_seed(1);
    assert_eq!(all_forms().count(), 31);
    for angle in [0.0, 1e-200, 1e-12, 1e-9, 1e-7, 1.0, PI - 1e-8, PI - 1e-14, PI].repeat(10) {
        let rotation = random_turn(rng, angle);
        for (form, unit) in all_forms().flat_map(|form| [(form, Radians), (form, Degrees)]) {
            assert_eq!(form.to_string().parse::<Form>().unwrap(), form);
            let within = if form.sequence().is_some_and(|it| it.angles(rotation).locked) { 1e-9 } else { 1e-14 };
            assert_same(form.to_rotation(&form.numbers(rotation, unit), unit).unwrap(), rotation, within);
        }
    }
}

#[test]
fn a_tiny_turn_keeps_its_digits() {
    for size in [1e-300, 1e-20, 1e-9] {
        let vector = dvec3(3.0, -4.0, 12.0) * size;
        assert!(((log(exp(vector)) - vector) / size).length() < 1e-14);
        assert!(((log(from_matrix(DMat3::from_quat(exp(vector))).unwrap()) - vector) / size).length() < 1e-13);
    }
}

#[test]
fn powers_scale_the_angle_whatever_the_sign() {
    assert_same(pow(about_z(100.0), 0.25), about_z(25.0), 1e-15);
    assert_same(pow(-about_z(100.0), -3.0), about_z(60.0), 1e-14);
}

#[test]
fn gimbal_lock_is_flagged_and_keeps_the_rotation() {
    let zyx: EulerSequence = "ZYX".parse().unwrap();
    for (given, expected) in [([50.0, 90.0, 20.0], [30.0, 90.0, 0.0]), ([50.0, -90.0, 20.0], [70.0, -90.0, 0.0])] {
        let found = zyx.angles(zyx.to_rotation(DVec3::from(given).map(f64::to_radians)));
        assert!(found.locked && found.angles.map(f64::to_degrees).abs_diff_eq(expected.into(), 1e-12), "{found:?}");
    }
    for sequence in EulerSequence::all() {
        let poles = if sequence.axes()[0] == sequence.axes()[2] { [0.0, PI] } else { [-FRAC_PI_2, FRAC_PI_2] };
        for (pole, off) in poles.into_iter().flat_map(|pole| [0.0, 1e-10, 1e-8, 1e-3].map(|off| (pole, off))) {
            let rotation = sequence.to_rotation(dvec3(0.7, pole + off, -2.9));
            let found = sequence.angles(rotation);
            assert_eq!(
                (found.locked, found.angles.z == 0.0),
                (off < 1e-7, off < 4e-10),
                "{sequence} at {pole} + {off}"
            );
            assert_same(sequence.to_rotation(found.angles), rotation, 1e-9);
        }
    }
}

#[test]
fn a_half_turn_keeps_its_signs() {
    assert_same(
        from_matrix(DMat3::from_diagonal(dvec3(1.0, -1.0, -1.0))).unwrap(),
        DQuat::from_xyzw(1., 0., 0., 0.),
        0.0,
    );
    let swap = Form::Matrix.to_rotation(&[0., -1., 0., -1., 0., 0., 0., 0., -1.], Radians).unwrap();
    assert_same(swap, DQuat::from_xyzw(1.0, -1.0, 0.0, 0.0).normalize(), 1e-15);
}

#[test]
fn rounding_is_accepted_and_anything_more_is_refused_with_its_size() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let rotation = random_turn(rng, 2.0);
        let rounded = DMat3::from_quat(rotation).to_cols_array().map(|entry| (entry * 1e3).round() / 1e3);
        assert_same(from_matrix(DMat3::from_cols_array(&rounded)).unwrap(), rotation, 1e-3);
    }
    let stretched = DMat3::from_quat(about_z(30.0)) * DMat3::from_diagonal(dvec3(1.0, 1.0, 1.1));
    let message = from_matrix(stretched).unwrap_err().to_string();
    assert!(message.contains("0.2100 off the identity") && message.contains("0.1000 off the nearest"), "{message}");
    assert_same(from_matrix_projected(stretched).unwrap(), about_z(30.0), 1e-15);
    assert!(from_matrix(DMat3::from_diagonal(dvec3(1.0, 1.0, -1.0))).unwrap_err().to_string().contains("mirrors"));
    assert!(from_matrix_projected(DMat3::ZERO).is_err() && from_matrix(DMat3::NAN).is_err());
}

#[test]
fn row_vectors_take_the_transpose() {
    let quarter = [0., -1., 0., 1., 0., 0., 0., 0., 1.];
    assert_same(Form::Matrix.to_rotation(&quarter, Radians).unwrap(), about_z(90.0), 1e-15);
    assert_same(Form::RowVectorMatrix.to_rotation(&quarter, Radians).unwrap(), about_z(-90.0), 1e-15);
}

#[test]
fn numbers_that_are_no_rotation_are_refused() {
    for (form, numbers, cause) in [
        (Form::Wxyz, &[0.0; 4][..], "not zero"),
        (Form::Xyzw, &[1.0; 3], "needs 4 numbers"),
        (Form::AxisAngle, &[0.0, 0.0, 0.0, 1.0], "axis is zero"),
        (Form::RollPitchYaw, &[0.0, f64::NAN, 0.0], "pitch"),
        (Form::RotationVector, &[f64::MAX; 3], "too large"),
    ] {
        assert!(form.to_rotation(numbers, Radians).unwrap_err().to_string().contains(cause), "{form}");
    }
    assert!(["euler:ZZX", "euler:Zxz", "euler", "quat"].iter().all(|name| name.parse::<Form>().is_err()));
}
