//! The numbers that are read back from the device, against closed forms.

use baryscope::glam::{Vec4, vec2};
use baryscope::render::GpuFragment;
use baryscope::scene::{Face, Geometry, Interpolation, Mesh, QuadMode, SampleCount, Scene, Varyings};

use super::{clip, pair, scene, unless_refused};

/// Vulkan asks interpolators for about one part in 10⁵; this leaves room for the division after.
const PRECISION: f32 = 1e-4;

/// A face in a 16×16 image. Each corner is x, y, depth and w; its uv is a corner of the unit square.
fn face(corners: &[[f32; 4]]) -> Mesh {
    let positions: Vec<Vec4> = corners.iter().map(|&[x, y, depth, w]| clip(16, vec2(x, y), depth, w)).collect();
    let face = if corners.len() == 3 { Face::Triangle([0, 1, 2]) } else { Face::Quad([0, 1, 2, 3]) };
    let uvs = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0)][..corners.len()].to_vec();
    Mesh::new(Geometry::homogeneous(positions, [face]).unwrap().with_uvs(uvs).unwrap())
}

/// `None` if the adapter lacks what that needs, and has said so.
fn read(scene: &Scene, x: u32, y: u32) -> Option<Vec<GpuFragment>> {
    let mut pair = pair();
    unless_refused(pair.inspection_refusal(scene), pair.gpu.inspect(&scene.frame().unwrap(), x, y))
}

#[track_caller]
fn assert_near(found: &[f32], expected: &[f32]) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < PRECISION);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn triangle_has_hyperbolic_weights_and_linear_depth() {
    // At pixel (4, 2) the screen weights are 1/4, 1/2 and 1/4.
    let mut scene = scene([16, 16], [face(&[[0.5, 0.5, 0.1, 1.0], [8.5, 0.5, 0.5, 4.0], [0.5, 8.5, 0.9, 2.0]])]);
    for (interpolation, weights) in
        [(Interpolation::Perspective, [0.5, 0.25, 0.25]), (Interpolation::Affine, [0.25, 0.5, 0.25])]
    {
        scene.interpolation = interpolation;
        let Some(found) = read(&scene, 4, 2) else { continue };
        let [fragment] = &found[..] else { panic!("one face covers the pixel") };
        assert_near(&fragment.weights, &weights);
        assert_near(&[fragment.uv.x, fragment.uv.y, fragment.depth], &[weights[1] + weights[2], weights[2], 0.5]);
        assert_eq!(fragment.quad_uv, None);
    }
    assert_eq!(read(&scene, 7, 7).unwrap_or_default(), []);
}

#[test]
fn trapezoid_has_the_uv_of_each_quad_mode_with_one_sample_or_four() {
    let corners = [[0.0, 0.0], [8.0, 0.0], [6.0, 4.0], [2.0, 4.0]].map(|[x, y]| [x + 0.5, y + 0.5, 0.25, 1.0]);
    let mut scene = scene([16, 16], [face(&corners)]);
    for samples in [SampleCount::One, SampleCount::Four] {
        for (quads, uv) in [
            (QuadMode::Bilinear, [0.5, 0.5]),
            (QuadMode::Projective, [0.5, 1.0 / 3.0]),
            (QuadMode::Split, [0.625, 0.5]),
        ] {
            (scene.quads, scene.samples) = (quads, samples);
            let Some(found) = read(&scene, 4, 2) else { continue };
            let fragment = found.iter().find(|it| it.weights.iter().all(|&weight| weight >= 0.0)).unwrap();
            assert_near(&fragment.uv.to_array(), &uv);
            assert_near(&[fragment.depth], &[0.25]);
            if quads != QuadMode::Split {
                assert_eq!(found.len(), 1);
                assert_near(&fragment.quad_uv.unwrap().to_array(), &uv);
            }
        }
    }
}

#[test]
fn hidden_faces_are_listed_nearest_first_and_the_last_frame_stays() {
    let layer = |depth| face(&[[0.0, 0.0, depth, 1.0], [16.0, 0.0, depth, 1.0], [0.0, 16.0, depth, 1.0]]);
    let scene = scene([16, 16], [0.5, 0.25, 0.75].map(layer));
    let frame = scene.frame().unwrap();
    let mut pair = pair();
    let (refusal, gpu) = (pair.inspection_refusal(&scene), &mut pair.gpu);
    let image = gpu.render(&frame).unwrap();
    if let Some(found) = unless_refused(refusal, gpu.inspect(&frame, 3, 3)) {
        assert_eq!(found.iter().map(|it| (it.mesh, it.face)).collect::<Vec<_>>(), [(1, 0), (0, 0), (2, 0)]);
    }
    assert_eq!(gpu.read_back().unwrap(), image);
    assert!(gpu.inspect(&frame, 16, 0).unwrap_err().to_string().contains("outside the 16x16 image"));
}

#[test]
fn partly_covered_pixel_extrapolates_unless_it_takes_the_centroid() {
    // u is 0 at x = 0 and 1 at the right edge, x = 2.25, which leaves pixel 2 one sample.
    let mut scene = scene([16, 16], [face(&[[0.0, 8.0, 0.5, 1.0], [2.25, 0.0, 0.5, 1.0], [2.25, 16.0, 0.5, 1.0]])]);
    scene.samples = SampleCount::Four;
    let Some(found) = read(&scene, 2, 8) else { return };
    assert_near(&[found[0].uv.x], &[2.5 / 2.25]);
    scene.meshes[0].material.varyings = Varyings::Centroid;
    assert!((2.0 / 2.25..=1.0).contains(&read(&scene, 2, 8).unwrap()[0].uv.x));
}
