//! Scattered samples: closed forms, and properties over many scales and origins.

#[cfg(feature = "cli")]
mod command;
mod peers;

use baryscope::glam::{DMat2, DVec2, dvec2};
use baryscope::weights::{
    Kriging, SampleWeights, Samples, Triangulation, Variogram, VariogramModel, isolines, triangle,
};
use fastrand::Rng;

/// The side and the origin of a square that holds samples. The last lies at map coordinates.
const PLACES: [(f64, DVec2); 4] =
    [(1e-6, DVec2::ZERO), (1.0, DVec2::ZERO), (1e6, DVec2::ZERO), (64.0, dvec2(5e5, 5.4e6))];

/// Points in the unit square, with few enough digits to be moved to map coordinates exactly.
fn scatter(random: &mut Rng, count: usize) -> Vec<DVec2> {
    let mut coordinate = || f64::from(random.u32(..1 << 24)) / f64::from(1 << 24);
    (0..count).map(|_| dvec2(coordinate(), coordinate())).collect()
}

fn lattice(side: usize) -> Vec<DVec2> {
    (0..side * side).map(|node| dvec2((node % side) as f64, (node / side) as f64)).collect()
}

/// The weights of every method, for samples in a square of the given side.
fn methods(points: Vec<DVec2>, side: f64) -> impl Fn(DVec2) -> [Option<SampleWeights>; 6] {
    let samples = Samples::new(points).unwrap();
    let mesh = Triangulation::delaunay(&samples).unwrap();
    let variogram = Variogram::new(VariogramModel::Exponential, 1.0, side / 2.0, 0.1).unwrap();
    let [global, local] = [usize::MAX, 8].map(|count| Kriging::with_neighbors(&samples, variogram, count).unwrap());
    move |point| {
        [
            samples.nearest(point),
            samples.inverse_distance(point, 2.0, None),
            samples.inverse_distance(point, 200.0, Some(5)),
            mesh.weights(point),
            global.weights(point).map(|(weights, _)| weights),
            local.weights(point).map(|(weights, _)| weights),
        ]
    }
}

#[test]
fn weights_sum_to_one_and_do_not_depend_on_unit_origin_or_heading() {
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let points = scatter(random, 3 + 5 * seed as usize);
        let values: Vec<_> = points.iter().map(|_| random.f64()).collect();
        let plain = methods(points.clone(), 1.0);
        for (side, origin) in PLACES {
            let place = |point: DVec2| point.perp() * side + origin;
            let placed = methods(points.iter().copied().map(place).collect(), side);
            for point in scatter(random, 20) {
                for (expected, found) in plain(point).into_iter().zip(placed(place(point))) {
                    assert_eq!(expected.is_some(), found.is_some());
                    let Some((expected, found)) = expected.zip(found) else { continue };
                    assert!((found.iter().map(|(_, weight)| weight).sum::<f64>() - 1.0).abs() < 1e-12);
                    assert!((found.apply(&values) - expected.apply(&values)).abs() < 1e-10, "seed {seed} at {side}");
                }
            }
        }
    }
}

#[test]
fn every_method_is_exact_at_the_samples() {
    for (seed, (side, origin)) in (0..).zip(PLACES) {
        let random = &mut Rng::with_seed(seed);
        let points: Vec<_> = scatter(random, 60).into_iter().map(|point| point * side + origin).collect();
        let values: Vec<_> = points.iter().map(|_| random.f64()).collect();
        let weights = methods(points.clone(), side);
        for (&point, &value) in points.iter().zip(&values) {
            assert_eq!(weights(point).map(|weights| weights.unwrap().apply(&values)), [value; 6]);
        }
    }
}

#[test]
fn weights_on_given_triangles_survive_an_affine_map() {
    let random = &mut Rng::with_seed(5);
    for _ in 0..20 {
        let points = scatter(random, 30);
        let values: Vec<_> = points.iter().map(|_| random.f64()).collect();
        let matrix = DMat2::from_cols(dvec2(random.f64(), 3.0), dvec2(2.0, random.f64()));
        let map = |point: DVec2| matrix * point + 7.0;
        let mapped = Samples::new(points.iter().copied().map(map).collect()).unwrap();
        let mesh = Triangulation::delaunay(&Samples::new(points).unwrap()).unwrap();
        let mapped = Triangulation::new(&mapped, mesh.triangles().to_vec()).unwrap();
        for point in scatter(random, 30) {
            let [a, b] = [mesh.weights(point), mapped.weights(map(point))].map(|found| Some(found?.apply(&values)));
            assert!(a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-10), "{a:?} {b:?}");
        }
    }
}

#[test]
fn the_rim_of_a_turned_lattice_is_inside_despite_rounding() {
    for (side, origin) in PLACES {
        let place = |point: DVec2| DVec2::from_angle(0.3).rotate(point) * side + origin;
        let points: Vec<_> = lattice(9).into_iter().map(place).collect();
        let samples = Samples::new(points.clone()).unwrap();
        let mesh = Triangulation::delaunay(&samples).unwrap();
        for along in (0..=80).map(|step| f64::from(step) / 10.0) {
            for point in [dvec2(along, 0.), dvec2(along, 8.), dvec2(0., along), dvec2(8., along)].map(place) {
                assert!(samples.in_hull(point));
                let found = mesh.weights(point).unwrap().apply(&points);
                assert!(found.distance(point) < 1e-13 * (side + origin.length()), "{found} for {point}");
            }
            assert_eq!(mesh.weights(place(dvec2(along, -1e-8))), None);
        }
    }
}

#[test]
fn walks_end_and_find_the_point_on_sheared_meshes_with_holes() {
    for seed in 0..20 {
        let random = &mut Rng::with_seed(seed);
        // Delaunay's triangles for squashed points are far from Delaunay's for the points themselves.
        let points = scatter(random, 80);
        let squashed = Samples::new(points.iter().map(|&point| point * dvec2(1.0, 0.02)).collect()).unwrap();
        let mut triangles = Triangulation::delaunay(&squashed).unwrap().triangles().to_vec();
        triangles.retain(|_| random.u64(..30) >= seed);
        let mesh = Triangulation::new(&Samples::new(points.clone()).unwrap(), triangles.clone()).unwrap();
        for point in scatter(random, 100) {
            let holder = triangles.iter().position(|corners| {
                triangle(corners.map(|corner| points[corner]), point)
                    .unwrap()
                    .to_array()
                    .iter()
                    .all(|&weight| weight >= 0.0)
            });
            let start = random.usize(..triangles.len());
            let path = mesh.walk(start, point);
            assert!(path[0] == start && path.len() <= triangles.len());
            assert_eq!(mesh.weights(point).is_some(), holder.is_some());
            if let Some(weights) = mesh.weights(point) {
                assert_eq!(path.last().copied(), holder);
                assert!(weights.apply(&points).distance(point) < 1e-12);
            }
        }
    }
}

#[test]
fn a_walk_crosses_the_edge_opposite_the_most_negative_weight() {
    let samples = Samples::new(lattice(3)).unwrap();
    let mesh =
        Triangulation::new(&samples, vec![[0, 1, 3], [1, 4, 3], [1, 2, 4], [3, 4, 6], [2, 5, 4], [4, 7, 6]]).unwrap();
    assert_eq!(mesh.walk(0, dvec2(1.8, 0.9)), [0, 1, 2, 4]);
    assert_eq!(mesh.walk(0, dvec2(0.9, 1.8)), [0, 1, 3, 5]);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let refusal = |points: &[DVec2]| Samples::new(points.to_vec()).unwrap_err().to_string();
    assert!(refusal(&[]).contains("no samples"));
    assert!(refusal(&[DVec2::ONE, DVec2::NAN]).contains("sample 1"));
    assert!(refusal(&[dvec2(0., 1.), DVec2::X, dvec2(-0., 1.)]).contains("samples 0 and 2"));

    let line = Samples::new(vec![DVec2::ZERO, DVec2::ONE, DVec2::splat(2.0)]).unwrap();
    assert!(Triangulation::delaunay(&line).unwrap_err().to_string().contains("one line"));
    assert!(line.hull() == [0, 2] && line.in_hull(DVec2::splat(0.3)) && !line.in_hull(DVec2::splat(3.0)));
    assert_eq!(line.inverse_distance(DVec2::X, f64::NAN, None), None);
    assert_eq!(line.inverse_distance(DVec2::X, 2.0, Some(0)), None);

    let square = Samples::new(lattice(3)).unwrap();
    assert_eq!(square.hull(), [0, 2, 8, 6]);
    for (triangles, cause) in
        [(vec![[0, 1, 9]], "sample 9"), (vec![[0, 1, 2]], "no area"), (vec![[0, 1, 3], [1, 0, 4]], "overlap")]
    {
        assert!(Triangulation::new(&square, triangles).unwrap_err().to_string().contains(cause));
    }
    let smooth = Variogram::new(VariogramModel::Gaussian, 1.0, 1e4, 0.0).unwrap();
    assert!(Kriging::new(&square, smooth).unwrap_err().to_string().contains("nugget"));
    for point in [DVec2::NAN, DVec2::INFINITY, DVec2::MAX] {
        assert_eq!(methods(lattice(3), 2.0)(point), [const { None }; 6]);
    }
}

#[test]
fn a_fit_finds_the_variogram_of_a_known_process() {
    // The count of random discs over a point has a variance of its mean, and no correlation beyond their diameter.
    let random = &mut Rng::with_seed(1);
    let (radius, discs) = (0.05, scatter(random, 4000));
    let points: Vec<_> = scatter(random, 1500).into_iter().map(|point| point * 0.9 + radius).collect();
    let count = |point: &DVec2| discs.iter().filter(|disc| disc.distance(*point) < radius).count() as f64;
    let values: Vec<_> = points.iter().map(count).collect();
    let sill = 4000.0 * std::f64::consts::PI * radius * radius;
    for (side, origin) in PLACES {
        let samples = Samples::new(points.iter().map(|&point| point * side + origin).collect()).unwrap();
        let fitted = Variogram::fit(&samples, &values.iter().map(|value| value * side).collect::<Vec<_>>()).unwrap();
        assert!((fitted.sill() / (sill * side * side) - 1.0).abs() < 0.25, "{fitted:?}");
        assert!((fitted.range() / (2.0 * radius * side) - 1.0).abs() < 0.25, "{fitted:?}");
        assert!(fitted.nugget() < 0.15 * fitted.sill() && fitted.semivariance(2.0 * side) > 0.99 * fitted.sill());
    }
}

#[test]
fn equal_values_are_kriged_to_that_value_with_no_variance() {
    let samples = Samples::new(lattice(4)).unwrap();
    let kriging = Kriging::new(&samples, Variogram::fit(&samples, &[3.0; 16]).unwrap()).unwrap();
    let (weights, variance) = kriging.weights(dvec2(0.3, 1.4)).unwrap();
    assert!((weights.apply(&[3.0f64; 16]) - 3.0).abs() < 1e-14 && variance == 0.0);
}

#[test]
fn isolines_close_split_at_saddles_and_stop_at_gaps() {
    let square = [DVec2::NEG_ONE, DVec2::ONE];
    let [circle] = &isolines(|point| Some(-point.length()), square, [50, 40], &[-0.7, 5.0])[..] else { panic!() };
    assert_eq!(circle.points.first(), circle.points.last());
    let area: f64 = circle.points.windows(2).map(|ends| ends[0].perp_dot(ends[1]) / 2.0).sum();
    assert!((area - std::f64::consts::PI * 0.49).abs() < 3e-3, "{area}");

    for level in [-0.1, 0.1] {
        let branches = isolines(|point| Some(point.x * point.y), square, [1, 1], &[level]);
        assert_eq!(branches.len(), 2);
        assert!(branches.iter().all(|branch| branch.points[0].signum() == branch.points[1].signum()));
    }
    let halves = isolines(|point| (point.x.abs() > 0.3).then_some(point.y), square, [8, 8], &[0.25]);
    assert_eq!(halves.len(), 2);
    assert!(halves.iter().flat_map(|half| &half.points).all(|point| point.y == 0.25 && point.x.abs() >= 0.5));
}

#[test]
fn samples_along_a_few_lines_are_triangulated_and_found() {
    use baryscope::glam::{DVec2, dvec2};
    use baryscope::weights::{Samples, Triangulation};

    let turn = DVec2::from_angle(0.6);
    let points: Vec<_> = (0..5000).map(|i| turn.rotate(dvec2(f64::from(i / 5), f64::from(i % 5) * 100.0))).collect();
    let values: Vec<_> = points.iter().map(|point| point.length_squared()).collect();
    let mesh = Triangulation::delaunay(&Samples::new(points).unwrap()).unwrap();
    let rng = &mut fastrand::Rng::with_seed(19);
    for at in (0..500).map(|_| dvec2(999.0 * rng.f64(), 400.0 * rng.f64())) {
        // Only Delaunay's triangles keep so close to a paraboloid.
        let excess = mesh.weights(turn.rotate(at)).unwrap().apply(&values) - at.length_squared();
        let across = at.y % 100.0 * (100.0 - at.y % 100.0);
        assert!((across - 1e-6..across + 0.26).contains(&excess), "{at}: {excess}");
    }
}
