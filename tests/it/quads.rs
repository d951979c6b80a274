//! Quads: the four modes, awkward outlines, and closed meshes, on every renderer.

use std::f32::consts::TAU;

use baryscope::glam::{DMat4, DVec3, Vec2, Vec3, dvec3, vec3};
use baryscope::render::ExactRenderer;
use baryscope::scene::{Camera, CullMode, Face, Geometry, QuadMode, Scene, View};

use crate::renderers::{assert_pixel, draw_with_each, flat, raw_scene, reds};

const TRAPEZOID: [[f32; 2]; 4] = [[0., 0.], [4., 0.], [3., 2.], [1., 2.]];
const SQUARE: [[f32; 2]; 4] = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
const PIXEL: [u32; 2] = [32, 32];

/// A quad, enlarged and moved so that `point` is the centre of `PIXEL`.
fn placed(corners: [[f32; 2]; 4], point: [f32; 2]) -> Geometry {
    let corners = corners.map(|corner| ((Vec2::from(corner) - Vec2::from(point)) * 8.0 + 32.5).to_array());
    flat(&corners, &[Face::Quad([0, 1, 2, 3])])
}

/// That quad, with u as its red, v as its green, and full blue.
fn uv_scene(corners: [[f32; 2]; 4], point: [f32; 2]) -> Scene {
    let colors = SQUARE.map(|[u, v]| [u, v, 1.0, 1.0].into()).to_vec();
    raw_scene([64, 64], Camera::Pixels, placed(corners, point).with_colors(colors).unwrap())
}

#[test]
fn each_mode_has_its_own_middle_of_a_trapezoid() {
    let mut scene = uv_scene(TRAPEZOID, [2., 1.]);
    for (mode, uv) in [
        (QuadMode::Bilinear, [0.5, 0.5]),
        (QuadMode::Projective, [0.5, 1.0 / 3.0]),
        (QuadMode::Split, [0.625, 0.5]),
        (QuadMode::SplitFlipped, [0.375, 0.5]),
    ] {
        scene.quads = mode;
        assert_pixel(&scene, PIXEL, &uv);
    }
}

#[test]
fn only_split_colours_depend_on_the_diagonal() {
    let geometry = placed(TRAPEZOID, [2., 1.]).with_colors(reds(&[0., 0., 1., 0.])).unwrap();
    let mut scene = raw_scene([64, 64], Camera::Pixels, geometry);
    for (mode, red) in [(QuadMode::Bilinear, 0.25), (QuadMode::Split, 0.5), (QuadMode::SplitFlipped, 0.0)] {
        scene.quads = mode;
        assert_pixel(&scene, PIXEL, &[red]);
    }
}

#[test]
fn parallel_sides_divide_by_no_zero() {
    for nudge in [0.0, 1e-6, 1e-3] {
        assert_pixel(&uv_scene([[0., 0.], [4., 0.], [5. + nudge, 2.], [1., 2.]], [1.5, 1.]), PIXEL, &[0.25, 0.5]);
    }
}

#[test]
fn corner_order_does_not_matter() {
    for (first, step) in (0..4).flat_map(|first| [(first, 1), (first, 3)]) {
        let order = [0, 1, 2, 3].map(|i| (first + i * step) % 4);
        // The point is (0.25, 0.5) in the first order; measure it along this order's own sides.
        let [origin, along_u, _, along_v] = order.map(|i| Vec2::from(SQUARE[i]));
        let uv = [along_u, along_v].map(|end| f64::from((Vec2::new(0.25, 0.5) - origin).dot(end - origin)));
        assert_pixel(&uv_scene(order.map(|i| TRAPEZOID[i]), [1.25, 1.]), PIXEL, &uv);
    }
}

#[test]
fn both_halves_of_a_bow_tie_are_drawn() {
    let bow_tie = [[0., 0.], [2., 0.], [0., 2.], [2., 2.]];
    assert_pixel(&uv_scene(bow_tie, [1., 0.5]), PIXEL, &[0.5, 0.25, 1.0]);
    assert_pixel(&uv_scene(bow_tie, [1., 1.5]), PIXEL, &[0.5, 0.75, 1.0]);
    // The waist has no area, so it is either missed or on the line v = 1/2.
    for (name, image) in draw_with_each(&uv_scene(bow_tie, [1., 1.])) {
        let pixel = image.pixel(PIXEL[0], PIXEL[1]);
        assert!(matches!(pixel, [0, 0, 0, 255] | [_, 127 | 128, 255, 255]), "{name}: {pixel:?}");
    }
}

#[test]
fn a_concave_quad_folds_over_beyond_its_outline() {
    let dart = [[0., 0.], [4., 0.], [1., 1.], [0., 4.]];
    let mut scene = uv_scene(dart, [1.25, 1.25]);
    for (cull, root) in [(CullMode::None, 0.5), (CullMode::Front, 0.5), (CullMode::Back, 5.0 / 6.0)] {
        scene.meshes[0].material.cull = cull;
        assert_pixel(&scene, PIXEL, &[root, root, 1.0]);
    }
    assert_pixel(&uv_scene(dart, [2., 2.]), PIXEL, &[0.0; 3]);
}

/// A closed ball of twisted quads, whose poles are quads with two corners in one place.
fn twisted_ball(random: &mut fastrand::Rng) -> Geometry {
    const AROUND: u32 = 7;
    const RINGS: u32 = 5;
    let mut points = vec![Vec3::Y, Vec3::NEG_Y];
    for (ring, step) in (1..RINGS).flat_map(|ring| (0..AROUND).map(move |step| (ring, step))) {
        let longitude = (step as f32 + 0.4 * ring as f32) / AROUND as f32 * TAU;
        let (radius, height) = (ring as f32 / RINGS as f32 * TAU / 2.0).sin_cos();
        points.push(vec3(radius * longitude.cos(), height, radius * longitude.sin()) * (0.8 + 0.4 * random.f32()));
    }
    let vertex = |ring: u32, step: u32| match ring {
        0 => 0,
        RINGS => 1,
        _ => 2 + (ring - 1) * AROUND + step % AROUND,
    };
    let cells = (0..RINGS).flat_map(|ring| (0..AROUND).map(move |step| (ring, step)));
    let faces =
        cells.map(|(i, j)| Face::Quad([vertex(i, j), vertex(i, j + 1), vertex(i + 1, j + 1), vertex(i + 1, j)]));
    Geometry::new(points, faces).unwrap()
}

/// A ray into a closed surface comes out again, so its front and its back have one silhouette.
/// A crack in either side would break that.
#[test]
fn closed_quad_meshes_show_no_cracks() {
    let mut folded_pixels = 0;
    for seed in 0..32 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut view = View::default();
        view.eye = DVec3::Z * 2.6;
        let mut scene = raw_scene([128, 128], Camera::Perspective(view), twisted_ball(&mut random));
        let axis = dvec3(random.f64(), random.f64(), random.f64()).normalize();
        scene.meshes[0].transform = DMat4::from_axis_angle(axis, random.f64() * 6.0);

        let [fronts, backs] = [CullMode::Back, CullMode::Front].map(|cull| {
            scene.meshes[0].material.cull = cull;
            draw_with_each(&scene)
        });
        for ((name, front), (_, back)) in fronts.iter().zip(&backs) {
            assert_eq!(front.pixel(64, 64), [255; 4], "{name}, seed {seed}");
            let cracks = front.pixels().iter().zip(back.pixels()).filter(|(front, back)| front != back).count();
            assert_eq!(cracks, 0, "{name}, seed {seed}");
        }

        // Only a fold reaches beyond the straight edges, which both ways of splitting keep.
        let [split, flipped] = [QuadMode::Split, QuadMode::SplitFlipped].map(|mode| {
            scene.quads = mode;
            ExactRenderer::new().render(&scene.frame().unwrap())
        });
        let straight = split.pixels().iter().zip(flipped.pixels()).map(|(a, b)| a[0].min(b[0]));
        folded_pixels += fronts[0].1.pixels().iter().zip(straight).filter(|(pixel, both)| pixel[0] > *both).count();
    }
    assert!(folded_pixels > 100, "only {folded_pixels} pixels show a fold");
}
