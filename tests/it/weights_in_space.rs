//! Simplices, hexahedra and homogeneous points, against closed forms and as seeded properties.

use std::array::from_fn;

use baryscope::glam::{DAffine3, DMat3, DMat4, DQuat, DVec2, DVec3, DVec4, dvec2, dvec3, dvec4};
use baryscope::weights::{
    Containment, Weights, bilinear, extrapolate_bilinear, hyperbolic, inverse_hyperbolic, inverse_trilinear, segment,
    tetrahedron, triangle_in_space, trilinear,
};
use fastrand::Rng;

const SIMPLEX: [DVec3; 4] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// A million sizes from the origin, a position is known to 2e-10 of a size; thin shapes magnify that.
const FAR_OFF: f64 = 1e-7;

fn cube() -> [DVec3; 8] {
    from_fn(|i| SQUARE[i % 4].extend((i / 4) as f64))
}

fn seeds() -> impl Iterator<Item = Rng> {
    (0..2000).map(Rng::with_seed)
}

fn within(rng: &mut Rng, reach: f64) -> DVec3 {
    (dvec3(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0) * reach
}

/// A shear, a turn and perhaps a mirror, at a size from 1e-6 to 1e6 and up to a million sizes away.
fn affine_map(rng: &mut Rng) -> DAffine3 {
    let size = 10f64.powf(rng.f64() * 12.0 - 6.0) * if rng.bool() { 1.0 } else { -1.0 };
    let [x, y, z] = DVec3::AXES.map(|axis| axis + within(rng, 0.3));
    let linear = DMat3::from_quat(DQuat::from_scaled_axis(within(rng, 3.0))) * DMat3::from_cols(x, y, z) * size;
    let away = if rng.bool() { 1e6 } else { 1.0 };
    DAffine3::from_mat3_translation(linear, within(rng, away * size))
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && found.len() == expected.len(), "{found:?}, not {expected:?}");
}

fn assert_simplex_properties<const N: usize>(weigh: fn([DVec3; N], DVec3) -> Option<Weights<N>>) {
    for mut rng in seeds() {
        // In the unit simplex, a point's coordinates are its weights; the map must not change them.
        let (map, mut place) = (affine_map(&mut rng), within(&mut rng, 1.5).to_array());
        place[N - 1..].fill(0.0);
        let expected = [1.0 - place.iter().sum::<f64>(), place[0], place[1], place[2]];
        let corners = from_fn(|i| map.transform_point3(SIMPLEX[i]));
        let weights = weigh(corners, map.transform_point3(place.into())).unwrap().to_array();
        assert_close(&weights, &expected[..N], FAR_OFF);
        assert_close(&[weights.iter().sum()], &[1.0], 1e-13);
        for (i, corner) in corners.into_iter().enumerate() {
            assert_eq!(weigh(corners, corner).unwrap().to_array(), from_fn(|j| f64::from(i == j)));
        }
    }
}

#[test]
fn simplex_weights_are_affine_invariant_sum_to_one_and_are_exact_at_corners() {
    assert_simplex_properties(segment);
    assert_simplex_properties(triangle_in_space);
    assert_simplex_properties(tetrahedron);
}

#[test]
fn a_point_far_outside_keeps_its_digits() {
    let point = dvec3(1e9 + 0.1, -2e9 + 0.3, 3e9 + 0.7);
    let expected = [1.0 - point.element_sum(), point.x, point.y, point.z];
    assert_close(&tetrahedron(SIMPLEX, point).unwrap().to_array(), &expected, 1e-6);
}

#[test]
fn containment_names_the_side_crossed() {
    for side in 0..4 {
        let at = |weight: f64| {
            let point = Weights::new(from_fn(|i| if i == side { weight } else { 1.0 })).unwrap().apply(SIMPLEX);
            tetrahedron(SIMPLEX, point).unwrap().containment(1e-9)
        };
        let (on, beyond) = (Containment::Boundary { side }, Containment::Outside { side });
        assert_eq!([1e-6, 1e-12, -1e-12, -1e-6].map(at), [Containment::Inside, on, on, beyond]);
    }
    for side in 0..6 {
        let mut uvw = [0.5; 3];
        uvw[side / 2] = [-0.1, 1.1][side % 2];
        assert_eq!(Containment::from_coordinates(&uvw, 0.0), Containment::Outside { side });
    }
    assert_eq!(Containment::from_weights(&[-0.1, 1.6, -0.5], 0.0), Containment::Outside { side: 2 });
    assert_eq!(Containment::from_weights(&[0.5, f64::NAN], 0.0), Containment::Outside { side: 1 });
}

#[test]
fn degenerate_shapes_in_space_have_no_weights() {
    let tilted = |x: f64, y: f64| dvec3(0.1, 0.2, 0.3) * x + dvec3(0.7, -0.5, 0.4) * y;
    for point in [DVec3::ZERO, tilted(1.0, 0.75), DVec3::ONE] {
        assert_eq!(segment([DVec3::ONE; 2], point), None);
        assert_eq!(triangle_in_space([0., 1., 3.].map(|x| tilted(x, 0.0)), point), None);
        assert_eq!(tetrahedron(SQUARE.map(|p| tilted(p.x, p.y)), point), None);
        assert_eq!(inverse_trilinear(cube().map(|p| tilted(p.x + p.z, p.y + 0.5 * p.z)), point), None);
        assert_eq!(inverse_trilinear([DVec3::ZERO; 8], point), None);
        assert_eq!(extrapolate_bilinear([0., 1., 3., 2.].map(|x| tilted(x, 0.0).truncate()), point.truncate()), None);
    }
    for odd in [f64::NAN, f64::INFINITY].map(|x| dvec3(x, 0., 0.)) {
        for (first, point) in [(odd, DVec3::ONE), (DVec3::ZERO, odd)] {
            assert_eq!(segment([first, DVec3::X], point), None);
            assert_eq!(triangle_in_space([first, DVec3::X, DVec3::Y], point), None);
            assert_eq!(tetrahedron([first, DVec3::X, DVec3::Y, DVec3::Z], point), None);
            assert_eq!(inverse_trilinear(from_fn(|i| if i == 0 { first } else { cube()[i] }), point), None);
        }
    }
}

#[test]
fn flat_shapes_stay_flat_when_their_corners_are_rounded_far_from_the_origin() {
    for mut rng in seeds() {
        let (map, point) = (affine_map(&mut rng), within(&mut rng, 1.0));
        let mut squashed = |axes: DVec3| map.transform_point3(within(&mut rng, 1.0) * axes);
        let (point, plane) = (map.transform_point3(point), dvec3(1., 1., 0.));
        if map.translation.length() > 1e3 * map.matrix3.x_axis.length() {
            assert_eq!(triangle_in_space(from_fn(|_| squashed(DVec3::X)), point), None);
            assert_eq!(tetrahedron(from_fn(|_| squashed(plane)), point), None);
            let cell = from_fn(|_| squashed(plane));
            assert_eq!(inverse_trilinear(cell, cell[0]), None);
        }
    }
}

#[test]
fn level_with_a_pyramids_apex_only_the_apex_is_reached() {
    let apex = dvec3(0.5, 0.5, 1.0);
    let pyramid = cube().map(|p| if p.z == 0.0 { p } else { apex });
    assert!((inverse_trilinear(pyramid, apex).unwrap().z - 1.0).abs() < 1e-14);
    assert_eq!(inverse_trilinear(pyramid, dvec3(0.7, 0.5, 1.0)), None);
}

#[test]
fn trilinear_weights_sum_to_one_reproduce_their_coordinates_and_are_exact_at_corners() {
    for mut rng in seeds() {
        let uvw = within(&mut rng, 1.0) + 0.5;
        assert_close(&[trilinear(uvw).apply([1.0; 8])], &[1.0], 1e-14);
        assert!(trilinear(uvw).apply(cube()).distance(uvw) < 1e-14);
    }
    for (i, corner) in cube().into_iter().enumerate() {
        assert_eq!(trilinear(corner).to_array(), from_fn(|j| f64::from(i == j)));
    }
}

#[test]
fn the_trilinear_inverse_is_affine_invariant_inside_on_and_just_outside_a_cell() {
    for mut rng in seeds() {
        let (map, cell) = (affine_map(&mut rng), cube().map(|corner| corner + within(&mut rng, 0.15)));
        let loose = within(&mut rng, 0.6) + 0.5;
        for uvw in [loose, loose.clamp(DVec3::ZERO, DVec3::ONE), loose.round()] {
            let point = map.transform_point3(trilinear(uvw).apply(cell));
            let found = inverse_trilinear(cell.map(|corner| map.transform_point3(corner)), point).unwrap();
            assert!(found.distance(uvw) < FAR_OFF, "{found}, not {uvw}");
        }
    }
}

#[test]
fn points_of_twisted_collapsed_thin_and_folded_cells_are_found_inside() {
    for mut rng in seeds() {
        let twist = DQuat::from_rotation_z(rng.f64() * 3.0);
        let cells = [
            cube().map(|p| if p.z == 0.0 { p - 0.5 } else { twist * (p - 0.5) }),
            cube().map(|p| if p.z == 0.0 { p } else { dvec3(0.5, 0.5, 1.0) }),
            cube().map(|p| (p + within(&mut rng, 0.2)) * dvec3(1e6, 1.0, 1e-6)),
            cube().map(|p| p + within(&mut rng, 0.6)),
        ];
        let uvw = within(&mut rng, 0.5) + 0.5;
        for (kind, cell) in cells.into_iter().enumerate() {
            let point = trilinear(uvw).apply(cell);
            let found = inverse_trilinear(cell, point).unwrap();
            assert!(Containment::from_coordinates(&found.to_array(), 1e-9).is_interpolated(), "{kind}: {found}, {uvw}");
            let extent = cell.iter().fold(DVec3::ZERO, |extent, corner| extent.max(corner.abs()));
            assert!(((trilinear(found).apply(cell) - point) / extent).length() < 1e-13);
        }
    }
}

#[test]
fn a_quad_extrapolates_until_its_surface_folds_back() {
    for mut rng in seeds() {
        let corners = SQUARE.map(|corner| corner + within(&mut rng, 0.1).truncate());
        let uv = within(&mut rng, 0.9).truncate() + 0.5;
        assert!(extrapolate_bilinear(corners, bilinear(uv).apply(corners)).unwrap().distance(uv) < 1e-12);
    }
    let concave = [dvec2(0., 0.), dvec2(4., 0.), dvec2(1., 1.), dvec2(0., 4.)];
    assert_eq!(extrapolate_bilinear(concave, dvec2(2., 2.)), None);
}

#[test]
fn hyperbolic_weights_of_any_count_rebuild_the_point_and_invert() {
    for mut rng in seeds() {
        let (map, count) = (affine_map(&mut rng), rng.usize(1..40));
        let places: Vec<_> = (0..count).map(|_| within(&mut rng, 1.0)).collect();
        let w: Vec<_> = (0..count).map(|i| if i > 0 && rng.bool() { 0.0 } else { 0.1 + rng.f64() * 9.0 }).collect();
        let lift = |(place, &w): (&DVec3, &f64)| if w == 0.0 { place.extend(0.0) } else { place.extend(1.0) * w };
        let points: Vec<_> = places.iter().zip(&w).map(lift).collect();
        let shares: Vec<_> = (0..count).map(|_| 0.1 + rng.f64()).collect();

        let mix = hyperbolic(&points, &shares).unwrap();
        let sum: DVec4 = points.iter().zip(&shares).map(|(&point, &share)| point * share).sum();
        assert!(mix.apply(&places).unwrap().distance(sum.truncate() / sum.w) < 1e-12);
        let finite: Vec<_> = w.iter().map(|&w| f64::from(w != 0.0)).collect();
        assert_close(&[mix.apply(&finite).unwrap()], &[1.0], 1e-14);

        let moved: Vec<_> = points.iter().map(|&point| DMat4::from(map) * point).collect();
        let miss = hyperbolic(&moved, &shares).unwrap().point().distance(map.transform_point3(mix.point()));
        assert!(miss < FAR_OFF * map.matrix3.x_axis.length());

        let total: f64 = shares.iter().sum();
        let scaled: Vec<_> = shares.iter().map(|share| share / total).collect();
        assert_close(&inverse_hyperbolic(&points, mix.as_slice()).unwrap(), &scaled, 1e-14);
    }
}

#[test]
fn a_mix_at_infinity_or_of_the_wrong_count_has_no_weights() {
    let (near, far) = (dvec4(1., 0., 0., 1.), dvec4(0., 1., 0., 0.));
    assert_eq!(hyperbolic(&[near, far], &[0.0, 1.0]), None);
    assert_eq!(hyperbolic(&[near, -near], &[0.5, 0.5]), None);
    assert_eq!(hyperbolic(&[near, dvec4(f64::NAN, 0., 0., 1.)], &[0.5, 0.5]), None);
    assert_eq!(hyperbolic(&[near, far], &[1.0]), None);
    assert_eq!(hyperbolic(&[], &[]), None);
    assert_eq!(hyperbolic(&[near], &[1.0]).unwrap().apply(&[1.0, 2.0]), None);
    assert_eq!(inverse_hyperbolic(&[near, -near], &[0.5, 0.5]), None);
    assert_eq!(inverse_hyperbolic(&[near], &[0.5, 0.5]), None);
}
