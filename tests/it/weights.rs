//! The public weights, against closed forms and as properties over many scales.

use std::f64::consts::FRAC_PI_2;

use baryscope::glam::{DVec2, dvec2};
use baryscope::weights::{ProjectiveMap, ScreenWeights, Solutions, Weights, bilinear, inverse_bilinear, triangle};
use proptest::array::{uniform2, uniform4};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TRAPEZOID: [DVec2; 4] = [dvec2(0., 0.), dvec2(4., 0.), dvec2(3., 2.), dvec2(1., 2.)];

#[track_caller]
fn assert_solutions(corners: [DVec2; 4], point: [f64; 2], expected: &[[f64; 2]], tolerance: f64) {
    let found: Vec<_> = inverse_bilinear(corners, point.into()).into_iter().collect();
    let close = found.iter().zip(expected).all(|(found, &expected)| found.distance(expected.into()) <= tolerance);
    assert!(found.len() == expected.len() && close, "{found:?} at {point:?}, not {expected:?}");
}

#[test]
fn the_middle_of_a_trapezoid_depends_on_the_map() {
    assert_solutions(TRAPEZOID, [2., 1.], &[[0.5, 0.5]], 0.0);
    let projective = ProjectiveMap::new(TRAPEZOID).unwrap();
    assert!(projective.to_uv(dvec2(2., 1.)).unwrap().distance(dvec2(0.5, 1.0 / 3.0)) < 1e-15);
    assert!((projective.weights(dvec2(2., 1.)).unwrap().apply([0., 0., 1., 0.]) - 1f64 / 6.0).abs() < 1e-15);
}

#[test]
fn parallel_and_nearly_parallel_sides_are_solved() {
    for nudge in [0.0, 1e-15, 1e-12, 1e-6] {
        let corners = [dvec2(0., 0.), dvec2(4., 0.), dvec2(5. + nudge, 2. + nudge), dvec2(1., 2.)];
        assert_solutions(corners, [1.5, 1.], &[[0.25, 0.5]], nudge + 1e-15);
    }
}

#[test]
fn a_bow_tie_has_two_halves_and_no_solution_at_its_waist() {
    let corners = [dvec2(0., 0.), dvec2(2., 0.), dvec2(0., 2.), dvec2(2., 2.)];
    assert_solutions(corners, [1., 0.5], &[[0.5, 0.25]], 0.0);
    assert_solutions(corners, [1., 1.5], &[[0.5, 0.75]], 0.0);
    assert_solutions(corners, [1., 1.], &[], 0.0);
}

#[test]
fn a_concave_quad_has_two_solutions_then_one_then_none() {
    let corners = [dvec2(0., 0.), dvec2(4., 0.), dvec2(1., 1.), dvec2(0., 4.)];
    assert_solutions(corners, [1.25, 1.25], &[[0.5; 2], [5.0 / 6.0; 2]], 1e-15);
    assert_solutions(corners, [4.0 / 3.0; 2], &[[2.0 / 3.0; 2]], 1e-7);
    assert_solutions(corners, [2., 2.], &[], 0.0);
    assert_eq!(ProjectiveMap::new(corners), None);
}

#[test]
fn degenerate_input_gives_nothing() {
    let line = [0., 1., 3., 2.].map(|t| dvec2(t, 2.0 * t));
    let with = |odd: f64| [dvec2(odd, 0.), TRAPEZOID[1], TRAPEZOID[2], TRAPEZOID[3]];
    for corners in [line, [DVec2::ONE; 4], with(f64::NAN), with(f64::INFINITY)] {
        for point in [DVec2::ONE, dvec2(1., 2.)] {
            assert_eq!(triangle([corners[0], corners[1], corners[2]], point), None);
            assert_eq!(inverse_bilinear(corners, point), Solutions::None, "{corners:?}");
        }
        assert_eq!(ProjectiveMap::new(corners), None);
    }
    let halfway = Weights::new([1.0, 1.0]).unwrap();
    for w in [[1.0, -1.0], [0.0, 0.0], [1.0, f64::NAN]] {
        assert_eq!((ScreenWeights(halfway).to_surface(w), halfway.to_screen(w)), (None, None));
    }
}

/// A size from 1e-6 to 1e6, and an origin up to a million sizes away.
fn placement() -> impl Strategy<Value = (f64, DVec2)> {
    (-6.0..6.0, uniform2(-1e6..1e6)).prop_map(|(exponent, origin)| {
        let scale = 10f64.powf(exponent);
        (scale, DVec2::from(origin) * scale)
    })
}

/// Corners on a circle, one in each quarter of it, running either way.
fn convex_quad() -> impl Strategy<Value = [DVec2; 4]> {
    (uniform4(0.0..1.2), any::<bool>(), placement()).prop_map(|(angles, mirrored, (scale, origin))| {
        let turn = if mirrored { -1.0 } else { 1.0 };
        [0, 1, 2, 3].map(|i| origin + DVec2::from_angle(turn * (i as f64 * FRAC_PI_2 + angles[i])) * scale)
    })
}

/// A point of the unit square, often on its border.
fn place() -> impl Strategy<Value = DVec2> {
    uniform2(-0.2..1.2).prop_map(|uv| DVec2::from(uv).clamp(DVec2::ZERO, DVec2::ONE))
}

/// A million sizes from the origin, a position is known to 2e-10 of a size; thin shapes magnify that.
const FAR_OFF: f64 = 1e-7;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn triangle_weights_sum_to_one_and_reproduce_linear_functions(
        [a, b, c, _] in convex_quad(), offset in uniform2(-2.0..2.0), gradient in uniform2(-1.0..1.0),
    ) {
        let size = a.distance(c);
        let point = a + DVec2::from(offset) * size;
        let linear = |p: DVec2| 3.0 + (p - a).dot(gradient.into()) / size;
        let weights = triangle([a, b, c], point).unwrap();
        prop_assert!((weights.to_array().iter().sum::<f64>() - 1.0).abs() < 1e-12);
        prop_assert!((weights.apply([a, b, c].map(linear)) - linear(point)).abs() < 1e-12);
    }

    #[test]
    fn hyperbolic_weights_follow_a_point_through_projection(
        shares in uniform4(0.01..1.0), x in uniform4(-1.0..1.0f64), w in uniform4(0.1..10.0f64), (scale, _) in placement(),
    ) {
        let (surface, w) = (Weights::new(shares).unwrap(), w.map(|w| w * scale));
        let screen = surface.to_screen(w).unwrap();
        let projected = screen.0.apply([0, 1, 2, 3].map(|i| x[i] / w[i]));
        prop_assert!((projected - surface.apply(x) / surface.apply(w)).abs() * scale < 1e-13);
        let back = screen.to_surface(w).unwrap().to_array();
        prop_assert!(back.iter().zip(surface.to_array()).all(|(a, b)| (a - b).abs() < 1e-14));
    }

    #[test]
    fn bilinear_weights_sum_to_one_and_reproduce_their_coordinates(uv in place()) {
        prop_assert!((bilinear(uv).apply([1f64; 4]) - 1.0).abs() < 1e-15);
        prop_assert!(bilinear(uv).apply([DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]).distance(uv) < 1e-15);
    }

    #[test]
    fn a_convex_quad_has_one_inverse(corners in convex_quad(), uv in place()) {
        let found = inverse_bilinear(corners, bilinear(uv).apply(corners));
        prop_assert!(matches!(found, Solutions::One(found) if found.distance(uv) < FAR_OFF), "{found:?}");
    }

    #[test]
    fn inverse_undoes_forward_on_any_quad(corners in uniform4(uniform2(-1.0..1.0)), uv in uniform2(0.0..1.0)) {
        let (corners, uv) = (corners.map(DVec2::from), DVec2::from(uv));
        let point = bilinear(uv).apply(corners);
        let found = inverse_bilinear(corners, point);
        prop_assert!(found.into_iter().any(|found| found.distance(uv) < 1e-9), "{found:?}");
        prop_assert!(found.into_iter().all(|found| bilinear(found).apply(corners).distance(point) < 1e-10));
    }

    #[test]
    fn a_projective_map_meets_its_corners_and_inverts(corners in convex_quad(), uv in place()) {
        let map = ProjectiveMap::new(corners).unwrap();
        for (corner, square) in corners.into_iter().zip([DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]) {
            prop_assert!(map.to_uv(corner).unwrap().distance(square) < 1e-12);
        }
        prop_assert!(map.to_uv(map.to_point(uv).unwrap()).unwrap().distance(uv) < FAR_OFF);
    }
}
