//! Triangles: coverage, clipping, interpolation and filtering, on every renderer.

use std::sync::Arc;

use baryscope::glam::{Vec2, Vec4, vec2, vec4};
use baryscope::render::ExactRenderer;
use baryscope::scene::{
    Camera, ColorSpace, Face, Filter, Geometry, Image, Interpolation, Mesh, SampleCount, Scene, Texture, Varyings,
};

use crate::renderers::{assert_pixel, draw_with_each, flat, layers, raw_scene, reds};

const TRIANGLE: Face = Face::Triangle([0, 1, 2]);
const HALVES: [Face; 2] = [TRIANGLE, Face::Triangle([0, 2, 3])];

fn rectangle(left: f32, right: f32, faces: &[Face]) -> Geometry {
    flat(&[[left, 0.], [right, 0.], [right, 4.], [left, 4.]], faces)
}

fn clip_triangle(size: [u32; 2], corners: [Vec4; 3], attribute: [f32; 3]) -> Scene {
    let geometry = Geometry::homogeneous(corners.to_vec(), [TRIANGLE]).unwrap();
    raw_scene(size, Camera::Clip, geometry.with_colors(reds(&attribute)).unwrap())
}

#[test]
fn a_diagonal_belongs_to_the_triangle_on_its_right() {
    for (name, counts) in layers(&raw_scene([4, 4], Camera::Pixels, rectangle(0., 4., &HALVES))) {
        assert_eq!(counts, [1; 16], "{name}");
    }
    for (name, counts) in layers(&raw_scene([4, 4], Camera::Pixels, rectangle(0., 4., &[TRIANGLE]))) {
        assert_eq!(counts, [1, 1, 1, 1, 0, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 1], "{name}");
    }
}

/// Grids of triangles and quads over the image, with corners on half pixels so that ties abound.
#[test]
fn shared_edges_are_drawn_once() {
    const SIDE: u32 = 7;
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        // Moved by under a quarter of the spacing, every cell stays convex.
        let mut place = |index: u32| index as f32 * 8.0 - 8.0 + random.i8(-3..=3) as f32 / 2.0;
        let points: Vec<_> = (0..SIDE * SIDE).map(|i| [place(i % SIDE), place(i / SIDE)]).collect();
        let mut faces = Vec::new();
        for first in (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE != SIDE - 1) {
            let mut cell = [first, first + 1, first + SIDE + 1, first + SIDE];
            cell.rotate_left(random.usize(0..4));
            if random.bool() {
                cell.reverse();
            }
            let [a, b, c, d] = cell;
            if random.bool() {
                faces.push(Face::Quad(cell));
            } else {
                faces.extend([[a, b, c], [a, c, d]].map(Face::Triangle));
            }
        }
        for (name, counts) in layers(&raw_scene([32, 32], Camera::Pixels, flat(&points, &faces))) {
            assert_eq!(counts.iter().position(|&count| count != 1), None, "{name}, seed {seed}");
        }
    }
}

#[test]
fn an_edge_just_past_a_centre_snaps_onto_it() {
    assert_pixel(&raw_scene([4, 4], Camera::Pixels, rectangle(2.501, 4., &HALVES)), [2, 1], &[1.0]);
    assert_pixel(&raw_scene([4, 4], Camera::Pixels, rectangle(2.6, 4., &HALVES)), [2, 1], &[0.0]);
}

#[test]
fn the_near_plane_cuts_a_triangle_and_keeps_its_attributes() {
    let scene =
        clip_triangle([48, 48], [vec4(0., 0., -1., 1.), vec4(1., 0., 1., 3.), vec4(0., 1., 1., 3.)], [0., 1., 1.]);
    // With s = x/w + y/w, u = s/(1 − 2s); the cut is at s = 1/4, where u = 1/2.
    let s = 7.0 / 24.0;
    assert_pixel(&scene, [27, 20], &[s / (1.0 - 2.0 * s)]);
    assert_pixel(&scene, [26, 21], &[0.0]);
}

#[test]
fn a_huge_triangle_covers_every_pixel_once() {
    let huge = flat(&[[-1e5, -1e5], [3e5, -1e5], [-1e5, 3e5]], &[TRIANGLE]);
    for (name, counts) in layers(&raw_scene([64, 64], Camera::Pixels, huge)) {
        assert!(counts.iter().all(|&count| count == 1), "{name}");
    }
}

#[test]
fn texels_are_decoded_before_they_are_mixed() {
    let texture = Arc::new(Texture::new(Image::new(2, 1, vec![[0, 0, 0, 255], [255; 4]]).unwrap()));
    let halfway = vec![Vec2::splat(0.5); 4];
    let far_away = vec![vec2(0., 0.), vec2(66., 0.), vec2(66., 66.), vec2(0., 66.)];
    for (uvs, filter) in [(halfway, Filter::Bilinear), (far_away, Filter::Trilinear)] {
        let mut scene = raw_scene([4, 4], Camera::Pixels, rectangle(0., 4., &HALVES).with_uvs(uvs).unwrap());
        scene.color_space = ColorSpace::Srgb;
        scene.meshes[0].material.texture = Some(Arc::clone(&texture));
        scene.meshes[0].material.sampler.filter = filter;
        for (name, image) in draw_with_each(&scene) {
            // Half of white is 187.5 of 255, which a device may round either way.
            let allowed = if name == "gpu" { 187..=188 } else { 188..=188 };
            assert!(allowed.contains(&image.pixel(1, 1)[0]), "{name}, {filter}: {:?}", image.pixel(1, 1));
        }
    }
}

#[test]
fn clipping_bends_neither_kind_of_interpolation() {
    let corners = [vec4(0., 0., 0.5, 1.), vec4(6., 0., 1.5, 3.), vec4(0., 1., 0.5, 1.)];
    let mut scene = clip_triangle([256, 16], corners, [0., 1., 0.]);
    // The last centre is a hair short of x = w, where these would be 1/4 and 1/2.
    let screen = 127.5 / 256.0;
    assert_pixel(&scene, [255, 7], &[screen / (3.0 - 2.0 * screen)]);
    scene.interpolation = Interpolation::Affine;
    assert_pixel(&scene, [255, 7], &[screen]);
}

#[test]
fn halfway_on_the_screen_is_a_tenth_of_the_way_to_a_corner_nine_times_as_far() {
    let corners = [vec4(-1., -1., 0.5, 1.), vec4(9., 0., 4.5, 9.), vec4(-1., 1., 0.5, 1.)];
    let mut scene = clip_triangle([5, 5], corners, [0., 1., 0.]);
    assert_pixel(&scene, [2, 2], &[0.1]);
    let fragment = &ExactRenderer::new().inspect(&scene.frame().unwrap(), 2, 2).unwrap()[0];
    assert!((fragment.screen_weights[1] - 0.5).abs() < 1e-12 && (fragment.weights[1] - 0.1).abs() < 1e-12);
    scene.interpolation = Interpolation::Affine;
    assert_pixel(&scene, [2, 2], &[0.5]);
}

#[test]
fn the_centre_extrapolates_and_the_centroid_does_not() {
    // Red is u/2, so that it is not clamped. One sample of four is covered, at x = 2.125.
    let geometry = flat(&[[0., 2.], [2.25, -20.], [2.25, 20.]], &[TRIANGLE]).with_colors(reds(&[0., 0.5, 0.5]));
    let mut scene = raw_scene([4, 4], Camera::Pixels, geometry.unwrap());
    scene.samples = SampleCount::Four;
    assert_pixel(&scene, [2, 1], &[2.5 / 2.25 / 8.0]);
    scene.meshes[0].material.varyings = Varyings::Centroid;
    assert_pixel(&scene, [2, 1], &[2.125 / 2.25 / 8.0]);
}

#[test]
fn of_two_faces_at_one_depth_the_first_stays_on_every_run() {
    for faces in [&HALVES[..], &[Face::Quad([0, 1, 2, 3])]] {
        let mut scene = raw_scene([4, 4], Camera::Pixels, rectangle(0., 4., faces));
        scene.meshes.push(Mesh::new(rectangle(-1., 7., faces).with_colors(reds(&[1.0; 4])).unwrap()));
        for (name, image) in [draw_with_each(&scene), draw_with_each(&scene)].concat() {
            assert_eq!(image.pixels(), [[255; 4]; 16], "{name}");
        }
    }
}
