//! The public weights, against closed forms and as properties over many scales.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use baryscope::glam::{DVec2, dvec2};
use baryscope::weights::{ProjectiveMap, ScreenWeights, Solutions, Weights, bilinear, inverse_bilinear, triangle};
use fastrand::Rng;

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

/// A generator for each case of a property.
fn cases() -> impl Iterator<Item = Rng> {
    let mut rng = Rng::with_seed(1);
    (0..2000).map(move |_| rng.fork())
}

fn uniform<const N: usize>(rng: &mut Rng, range: Range<f64>) -> [f64; N] {
    from_fn(|_| range.start + (range.end - range.start) * rng.f64())
}

/// A size from 1e-6 to 1e6.
fn scale(rng: &mut Rng) -> f64 {
    10f64.powf(12.0 * rng.f64() - 6.0)
}

/// Corners on a circle, one in each quarter of it, running either way, up to a million sizes from the origin.
fn convex_quad(rng: &mut Rng) -> [DVec2; 4] {
    let (angles, scale) = (uniform::<4>(rng, 0.0..1.2), scale(rng));
    let origin = DVec2::from(uniform(rng, -1e6..1e6)) * scale;
    let turn = if rng.bool() { -1.0 } else { 1.0 };
    from_fn(|i| origin + DVec2::from_angle(turn * (i as f64 * FRAC_PI_2 + angles[i])) * scale)
}

/// A point of the unit square, often on its border.
fn place(rng: &mut Rng) -> DVec2 {
    DVec2::from(uniform(rng, -0.2..1.2)).clamp(DVec2::ZERO, DVec2::ONE)
}

/// A million sizes from the origin, a position is known to 2e-10 of a size; thin shapes magnify that.
const FAR_OFF: f64 = 1e-7;

#[test]
fn triangle_weights_sum_to_one_and_reproduce_linear_functions() {
    for mut rng in cases() {
        let [a, b, c, _] = convex_quad(&mut rng);
        let size = a.distance(c);
        let point = a + DVec2::from(uniform(&mut rng, -2.0..2.0)) * size;
        let gradient = DVec2::from(uniform(&mut rng, -1.0..1.0));
        let linear = |p: DVec2| 3.0 + (p - a).dot(gradient) / size;
        let weights = triangle([a, b, c], point).unwrap();
        assert!((weights.to_array().iter().sum::<f64>() - 1.0).abs() < 1e-12, "{weights:?}");
        assert!((weights.apply([a, b, c].map(linear)) - linear(point)).abs() < 1e-12, "{point} in {a} {b} {c}");
    }
}

#[test]
fn hyperbolic_weights_follow_a_point_through_projection() {
    for mut rng in cases() {
        let (surface, scale) = (Weights::new(uniform::<4>(&mut rng, 0.01..1.0)).unwrap(), scale(&mut rng));
        let (x, w) = (uniform(&mut rng, -1.0..1.0), uniform(&mut rng, 0.1..10.0).map(|w| w * scale));
        let screen = surface.to_screen(w).unwrap();
        let projected = screen.0.apply(from_fn(|i| x[i] / w[i]));
        assert!((projected - surface.apply(x) / surface.apply(w)).abs() * scale < 1e-13, "{surface:?} {x:?} {w:?}");
        let back = screen.to_surface(w).unwrap().to_array();
        assert!(back.iter().zip(surface.to_array()).all(|(a, b)| (a - b).abs() < 1e-14), "{surface:?} {w:?}");
    }
}

#[test]
fn bilinear_weights_sum_to_one_and_reproduce_their_coordinates() {
    for uv in cases().map(|mut rng| place(&mut rng)) {
        assert!((bilinear(uv).apply([1f64; 4]) - 1.0).abs() < 1e-15, "{uv}");
        assert!(bilinear(uv).apply([DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]).distance(uv) < 1e-15, "{uv}");
    }
}

#[test]
fn a_convex_quad_has_one_inverse() {
    for mut rng in cases() {
        let (corners, uv) = (convex_quad(&mut rng), place(&mut rng));
        let found = inverse_bilinear(corners, bilinear(uv).apply(corners));
        assert!(matches!(found, Solutions::One(found) if found.distance(uv) < FAR_OFF), "{uv} in {corners:?}");
    }
}

#[test]
fn inverse_undoes_forward_on_any_quad() {
    for mut rng in cases() {
        let corners = from_fn(|_| DVec2::from(uniform(&mut rng, -1.0..1.0)));
        let uv = DVec2::from(uniform(&mut rng, 0.0..1.0));
        let point = bilinear(uv).apply(corners);
        let found = inverse_bilinear(corners, point);
        assert!(found.into_iter().any(|found| found.distance(uv) < 1e-9), "{uv} in {corners:?}");
        assert!(found.into_iter().all(|found| bilinear(found).apply(corners).distance(point) < 1e-10), "{corners:?}");
    }
}

#[test]
fn a_projective_map_meets_its_corners_and_inverts() {
    for mut rng in cases() {
        let (corners, uv) = (convex_quad(&mut rng), place(&mut rng));
        let map = ProjectiveMap::new(corners).unwrap();
        for (corner, square) in corners.into_iter().zip([DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]) {
            assert!(map.to_uv(corner).unwrap().distance(square) < 1e-12, "{corners:?}");
        }
        assert!(map.to_uv(map.to_point(uv).unwrap()).unwrap().distance(uv) < FAR_OFF, "{uv} in {corners:?}");
    }
}
