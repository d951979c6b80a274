//! Isolines, wireframe, mip level and affine error.

use std::sync::Arc;

use baryscope::glam::{vec2, vec4};
use baryscope::scene::{Camera, Face, Geometry, Image, Interpolation, Overlay, QuadMode, Scene, Texture};

use crate::renderers::{assert_pixel, flat, raw_scene};

const OVERLAYS: [Overlay; 5] =
    [Overlay::Weights, Overlay::Uv, Overlay::Wireframe, Overlay::MipLevel, Overlay::AffineError];

/// A white square of 100 pixels, with u from 0 to 1 across it and a constant v.
fn square(overlay: Overlay, quads: QuadMode) -> Scene {
    let geometry = flat(&[[0., 0.], [100., 0.], [100., 100.], [0., 100.]], &[Face::Quad([0, 1, 2, 3])]);
    let uvs = [0.0, 1.0, 1.0, 0.0].map(|u| vec2(u, 0.5)).to_vec();
    let mut scene = raw_scene([100, 100], Camera::Pixels, geometry.with_uvs(uvs).unwrap());
    (scene.meshes[0].material.overlay, scene.quads) = (overlay, quads);
    scene
}

/// White, dimmed to a quarter, at some distance in pixels from a line.
fn inked(distance: f64) -> f64 {
    0.25 + 0.75 * (1.25 - distance).clamp(0.0, 1.0)
}

#[test]
fn isolines_lie_at_tenths_and_a_constant_has_none() {
    for quads in [QuadMode::Bilinear, QuadMode::Split] {
        for (x, distance) in [(29, 0.5), (30, 0.5), (31, 1.5), (35, 4.5)] {
            assert_pixel(&square(Overlay::Uv, quads), [x, 50], &[inked(distance)]);
        }
    }
    // In the upper right half, corner 2 has the weight y/100.
    assert_pixel(&square(Overlay::Weights, QuadMode::Split), [75, 20], &[inked(0.5)]);
    assert_pixel(&square(Overlay::Weights, QuadMode::Split), [77, 23], &[inked(2.5)]);
}

#[test]
fn only_a_split_quad_has_a_diagonal_in_its_wireframe() {
    let diagonal = inked(std::f64::consts::FRAC_1_SQRT_2);
    for (quads, middle) in [(QuadMode::Split, diagonal), (QuadMode::Bilinear, 0.25), (QuadMode::SplitFlipped, 0.25)] {
        assert_pixel(&square(Overlay::Wireframe, quads), [31, 30], &[middle]);
    }
    // The floor under the distance is 2⁻¹⁴ of the 100 pixels between lines.
    assert_pixel(&square(Overlay::Wireframe, QuadMode::Split), [50, 0], &[inked(0.5 + 100.0 / 16_384.0)]);
}

#[test]
fn each_mip_level_has_its_tint() {
    for (width, tint) in [(100, [235, 50, 50]), (400, [245, 235, 40])] {
        let mut scene = square(Overlay::MipLevel, QuadMode::Bilinear);
        let image = Image::from_fn(width, 1, |_, _| [0, 0, 0, 255]).unwrap();
        scene.meshes[0].material.texture = Some(Arc::new(Texture::new(image)));
        assert_pixel(&scene, [50, 50], &tint.map(|byte| f64::from(3 * byte / 4) / 255.0));
    }
}

#[test]
fn affine_error_is_the_gap_in_texels_under_either_interpolation() {
    // From w = 1 to w = 9, the middle of the screen has u = 0.5 or 0.1: 8 of 20 texels apart.
    let corners = [(-1., -1., 1.), (1., -1., 9.), (1., 1., 9.), (-1., 1., 1.)];
    let corners = corners.map(|(x, y, w)| vec4(x, y, 0.5, 1.0) * w).to_vec();
    let uvs = [0.0, 1.0, 1.0, 0.0].map(|u| vec2(u, 0.0)).to_vec();
    let geometry = Geometry::homogeneous(corners, [Face::Quad([0, 1, 2, 3])]).unwrap().with_uvs(uvs).unwrap();
    let mut scene = raw_scene([5, 5], Camera::Clip, geometry);
    scene.meshes[0].material.overlay = Overlay::AffineError;
    for (width, color) in [(20, [1.0, 0.0, 0.0]), (40, [1.0, 0.5, 0.0]), (160, [1.0, 1.0, 0.4])] {
        let black = Image::from_fn(width, 1, |_, _| [0, 0, 0, 255]).unwrap();
        scene.meshes[0].material.texture = Some(Arc::new(Texture::new(black)));
        for interpolation in [Interpolation::Perspective, Interpolation::Affine] {
            for (quads, color) in
                [(QuadMode::Bilinear, color), (QuadMode::Split, color), (QuadMode::Projective, [0.0; 3])]
            {
                (scene.interpolation, scene.quads) = (interpolation, quads);
                assert_pixel(&scene, [2, 1], &color);
            }
        }
    }
}

/// A random scene, with one of the overlays on every mesh.
fn random_scene(seed: u64) -> Scene {
    let mut scene = crate::random::scene(seed);
    scene.meshes.iter_mut().for_each(|mesh| mesh.material.overlay = OVERLAYS[seed as usize % OVERLAYS.len()]);
    scene
}

#[test]
fn cpu_agrees_with_exact() {
    crate::cpu::assert_agree_off_jumps(0..100, random_scene);
}
