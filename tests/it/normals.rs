//! Weights on the sphere, and the normals that the renderers make of them.

use baryscope::formats::open_scene;
use baryscope::glam::{DQuat, DVec3, Vec3, dvec3};
use baryscope::render::Profile;
use baryscope::scene::{Camera, Face, NormalInterpolation, Scene, Shading};
use baryscope::weights::{Weights, inverse_spherical_triangle, slerp, spherical_mean, spherical_triangle};
use fastrand::Rng;

use crate::renderers::{assert_pixel, draw_with_each, flat, raw_scene};

const MODES: [NormalInterpolation; 4] =
    [NormalInterpolation::Lerp, NormalInterpolation::Slerp, NormalInterpolation::Area, NormalInterpolation::Mean];

/// Three directions within about `spread` of a random one, and weights inside their triangle.
fn case(rng: &mut Rng, spread: f64) -> ([DVec3; 3], Weights<3>) {
    let mut vector = || dvec3(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
    let turn = DQuat::from_scaled_axis(vector() * 3.0);
    let corners = DVec3::AXES.map(|axis| turn * (DVec3::ONE + (axis * 2.0 + vector() * 0.4) * spread).normalize());
    (corners, Weights::new([rng.f64(), rng.f64(), rng.f64()]).unwrap())
}

#[test]
fn slerp_turns_at_even_speed_and_is_safe_at_both_extremes() {
    for angle in [0.0, 1e-12, 1e-6, 1.0, 3.0] {
        let at = |angle: f64| dvec3(angle.cos(), angle.sin(), 0.0);
        for t in [-0.5, 0.0, 0.3, 1.0] {
            assert!(slerp(DVec3::X * 1e-6, at(angle) * 1e6, t).unwrap().distance(at(angle * t)) < 1e-13);
        }
    }
    assert!(slerp(DVec3::Z, -DVec3::Z, 0.5).unwrap_err().to_string().contains("opposite"));
    assert!(slerp(DVec3::ZERO, DVec3::X, 0.5).is_err() && slerp(DVec3::X, DVec3::Y, f64::NAN).is_err());
}

#[test]
fn spherical_weights_are_shares_of_area() {
    // From the pole, 30° of the equator cut off a third of the octant.
    let weights = spherical_triangle(DVec3::AXES, dvec3(3_f64.sqrt(), 1.0, 0.0)).unwrap().to_array();
    assert!(DVec3::from(weights).distance(dvec3(2.0, 1.0, 0.0) / 3.0) < 1e-15);
    assert_eq!(spherical_triangle([DVec3::X, DVec3::Y, dvec3(1.0, 1.0, 0.0)], DVec3::Z), None);
    assert_eq!(spherical_triangle(DVec3::AXES, -DVec3::ONE), None);
}

#[test]
fn inverse_undoes_spherical_weights_at_every_size() {
    let rng = &mut Rng::with_seed(5);
    for spread in [1e-6, 1e-3, 1.0, 50.0].repeat(50) {
        let (corners, weights) = case(rng, spread);
        let back = spherical_triangle(corners, inverse_spherical_triangle(corners, weights).unwrap()).unwrap();
        assert!(DVec3::from(back.to_array()).distance(weights.to_array().into()) < 1e-9, "{spread}");
    }
}

#[test]
fn only_nested_slerp_depends_on_corner_order() {
    let nested = |[a, b, c]: [DVec3; 3]| slerp(slerp(a, b, 0.5).unwrap(), c, 1.0 / 3.0).unwrap();
    // Equal weights on the axes: the last corner gets cos 60°, and the others √(3/8) each.
    assert!(nested(DVec3::AXES).distance(dvec3(0.375_f64.sqrt(), 0.375_f64.sqrt(), 0.5)) < 1e-15);
    assert!(nested(DVec3::AXES).distance(nested([DVec3::Y, DVec3::Z, DVec3::X])) > 0.15);

    let rng = &mut Rng::with_seed(6);
    for _ in 0..100 {
        let ([a, b, c], weights) = case(rng, 5.0);
        let [p, q, r] = weights.to_array();
        let swapped = Weights::new([r, q, p]).unwrap();
        for method in [inverse_spherical_triangle, spherical_mean] {
            assert!(method([a, b, c], weights).unwrap().distance(method([c, b, a], swapped).unwrap()) < 1e-13);
        }
    }
}

#[test]
fn spherical_mean_is_slerp_along_an_edge() {
    let rng = &mut Rng::with_seed(7);
    for _ in 0..100 {
        let (([a, b, c], _), t) = (case(rng, 5.0), rng.f64());
        let mean = spherical_mean([a, b, c], Weights::new([1.0 - t, t, 0.0]).unwrap()).unwrap();
        assert!(mean.distance(slerp(a, b, t).unwrap()) < 1e-13);
    }
}

/// A triangle whose normals are the axes, lit along z alone. At pixel (1, 1) its weights are equal.
fn octant(mode: NormalInterpolation) -> Scene {
    let geometry = flat(&[[0.0, 0.0], [0.0, 4.5], [4.5, 0.0]], &[Face::Triangle([0, 1, 2])]);
    let mut scene = raw_scene([4, 4], Camera::Pixels, geometry.with_normals(Vec3::AXES.to_vec()).unwrap());
    (scene.light.direction, scene.light.intensity, scene.light.ambient) = (Some(DVec3::Z), 1.0, 0.0);
    let material = &mut scene.meshes[0].material;
    (material.shading, material.normal_interpolation, material.specular) = (Shading::Phong, mode, 0.0);
    scene
}

#[test]
fn each_renderer_gives_each_mode_its_normal() {
    let middle = 3_f64.sqrt().recip();
    for (mode, z) in MODES.into_iter().zip([1.0 / 3.0, 0.5, middle, middle]) {
        assert_pixel(&octant(mode), [1, 1], &[z]);
    }
    // Off the middle, areas and the mean part from each other and from the normalised sum.
    let weights = Weights::new([1.5, 0.5, 2.5]).unwrap();
    let by_area = inverse_spherical_triangle(DVec3::AXES, weights).unwrap().z;
    assert_pixel(&octant(NormalInterpolation::Area), [2, 0], &[by_area]);
    assert_pixel(&octant(NormalInterpolation::Mean), [2, 0], &[spherical_mean(DVec3::AXES, weights).unwrap().z]);
}

/// A random scene, with every mesh Phong shaded in one of the modes.
fn random_scene(seed: u64) -> Scene {
    let mut scene = crate::random::scene(seed);
    for mesh in &mut scene.meshes {
        (mesh.material.shading, mesh.material.texture) = (Shading::Phong, None);
        mesh.material.normal_interpolation = MODES[seed as usize % MODES.len()];
    }
    scene
}

#[test]
fn cpu_agrees_with_exact_in_each_mode() {
    crate::cpu::assert_agree_off_jumps(0..80, random_scene);
}

/// Its scale spreads some quads' normals too far for the sphere, though those of one half are close enough.
#[test]
fn both_halves_of_a_split_quad_take_the_same_mode() {
    let scene = open_scene(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cut-torus.toml")).unwrap().scene;
    for (name, image) in draw_with_each(&scene) {
        assert_eq!(image.pixel(39, 124), [156, 156, 156, 255], "{name}");
    }
    crate::cpu::assert_agrees("cut-torus", &scene, &Profile::default());
}
