//! Bézier curves, B-splines and NURBS.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use baryscope::curve::{BSpline, Bezier, Continuity, Curve, Nurbs, bernstein, continuity};
use baryscope::glam::{DMat4, DVec2, DVec3, dvec2, dvec3, dvec4};

use super::{assert_fails, assert_near, shares};

#[test]
fn every_form_of_a_cubic_agrees() {
    // 1 + 3t − 12t² + 13t³
    let bezier = Bezier::new([1.0, 2.0, -1.0, 5.0]).unwrap();
    assert_eq!(bezier.to_power(), Some([1.0, 3.0, -12.0, 13.0]));
    for t in shares(10) {
        let (power, matrix) = (bezier.power_at(t).unwrap(), bezier.matrix_at(t).unwrap());
        for found in [bezier.at(t), bezier.bernstein_at(t), power, matrix, bezier.construction(t)[3][0]] {
            assert_near(found, 1.0 + t * (3.0 + t * (13.0 * t - 12.0)));
        }
    }
    assert_eq!(bezier.to_hermite(), Some(([1.0, 5.0], [3.0, 18.0])));
    assert_eq!(Bezier::from_hermite([1.0, 5.0], [3.0, 18.0]).unwrap().points(), bezier.points());
    let line = Bezier::new([0.0, 1.0]).unwrap();
    assert_eq!((line.to_hermite(), line.power_at(0.5), line.matrix_at(0.5)), (None, None, None));
}

#[test]
fn bernstein_weights_are_binomial_at_any_degree() {
    assert_eq!(bernstein(4, 0.5), [1.0, 4.0, 6.0, 4.0, 1.0].map(|count| count / 16.0));
    assert_near(bernstein(1200, 0.3).iter().zip(0..).map(|(weight, i)| weight * f64::from(i) / 1200.0).sum(), 0.3);
}

#[test]
fn the_parts_of_a_split_are_the_whole() {
    let whole = Bezier::new([1.0, 4.0, -2.0, 0.0, 7.0, 3.0]).unwrap();
    let [first, second] = whole.split(0.3);
    for t in shares(10) {
        assert_near(first.at(t), whole.at(0.3 * t));
        assert_near(second.at(t), whole.at(0.3 + 0.7 * t));
    }
}

#[test]
fn joins_are_graded() {
    let first = Bezier::new([0.0, 1.0, 3.0, 4.0]).unwrap();
    for (points, expected) in [
        ([4.1, 5.1, 5.1, 0.0], Continuity::None),
        ([4.0, 6.0, 7.0, 0.0], Continuity::C0),
        ([4.0, 5.0, 6.0, 0.0], Continuity::C1),
        ([4.0, 5.0, 5.0, 0.0], Continuity::C2),
    ] {
        assert_eq!(continuity(&first, &Bezier::new(points).unwrap(), 1e-9), expected);
    }
}

#[test]
fn the_uniform_cubic_basis_is_the_textbooks() {
    let spline = BSpline::uniform(3, [0.0; 6]).unwrap();
    let (first, weights) = spline.basis(1.5);
    assert_eq!((first, spline.domain(), spline.degree()), (1, 0.0..=3.0, 3));
    weights.into_iter().zip([1.0, 23.0, 23.0, 1.0]).for_each(|(found, part)| assert_near(found, part / 48.0));
    let clamped = BSpline::clamped(2, [3.0, 9.0, 1.0, 4.0]).unwrap();
    assert_eq!(clamped.knots(), [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0]);
    assert_eq!([-1.0, 0.0, 2.0, 9.0].map(|time| clamped.at(time)), [3.0, 3.0, 4.0, 4.0]);
}

#[test]
fn a_quarter_circle_holds_at_its_last_knot() {
    let arc = Nurbs::conic([DVec2::X, DVec2::ONE, DVec2::Y], FRAC_1_SQRT_2).unwrap();
    assert_eq!((arc.knots(), arc.degree()), (&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0][..], 2));
    assert_eq!(arc.at(1.0), DVec2::Y);
    assert_near(arc.at(0.5), DVec2::splat(FRAC_1_SQRT_2));
}

#[test]
fn conics_are_exact() {
    let centre = dvec2(1.0, 2.0);
    for sweep in [0.3, -2.0, 4.0, TAU] {
        let arc = Nurbs::arc(centre, [dvec2(3.0, 0.0), dvec2(0.0, 2.0)], sweep).unwrap();
        shares(37).for_each(|t| assert_near(((arc.at(t) - centre) / dvec2(3.0, 2.0)).length(), 1.0));
        assert_near(arc.at(1.0), centre + dvec2(3.0, 2.0) * DVec2::from_angle(sweep));
    }
    let hyperbola = Nurbs::conic([dvec2(1.25, -0.75), dvec2(0.8, 0.0), dvec2(1.25, 0.75)], 1.25).unwrap();
    shares(10).map(|t| hyperbola.at(t)).for_each(|point| assert_near(point.x * point.x - point.y * point.y, 1.0));
}

#[test]
fn projected_control_points_give_the_projected_curve() {
    let arc = Nurbs::arc(dvec3(0.0, 1.0, -6.0), [dvec3(2.0, 0.0, 1.0), DVec3::Y], 5.0).unwrap();
    let eye = DMat4 { z_axis: dvec4(0.1, 0.0, -1.0, -1.0), w_axis: dvec4(0.0, 0.0, -0.1, 0.0), ..DMat4::IDENTITY };
    let projected = arc.projected(eye).unwrap();
    assert_eq!((projected.points().len(), projected.weights()[0]), (9, 5.0));
    shares(20).for_each(|t| assert_near(projected.at(t), eye.project_point3(arc.at(t))));
    assert_fails(arc.projected(eye * DMat4::from_translation(DVec3::Z * 6.0)), "one side of the eye");
}

#[test]
fn bad_knots_and_weights_are_refused() {
    assert_fails(Bezier::<f64>::new([]), "at least one");
    assert_fails(BSpline::uniform(usize::MAX, [0.0; 3]), "but there are 3");
    assert_fails(BSpline::new(1, [0.0, 1.0], [0.0; 2]), "need 4 knots");
    assert_fails(BSpline::new(1, [0.0, 2.0, 1.0, 3.0], [0.0; 2]), "never fall");
    assert_fails(BSpline::new(1, [0.0, f64::NAN, 1.0, 3.0], [0.0; 2]), "finite");
    assert_fails(BSpline::new(1, [0.0, 1.0, 1.0, 3.0], [0.0; 2]), "no length");
    assert_fails(Nurbs::conic([0.0; 3], 0.0), "weight 2 is 0");
    assert_fails(Nurbs::arc(0.0, [1.0; 2], 7.0), "sweep");
}
