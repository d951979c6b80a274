//! The check can fail: mistakes are seeded in another rasterizer, and must be caught and named.

mod changes;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod field;
mod scenes;
mod student;
mod unrelated;
mod volumes;

use baryscope::compare::{Explanation, Mistake, Standard, diagnose, explain};
use baryscope::render::{CpuRenderer, Profile};
use baryscope::scene::{AlphaMode, Filter, Image, QuadMode, Scene};
use scenes::{gradient, pane, room};
use student::{Slip, draw};

fn judged(scene: &Scene, image: &Image, standard: &Standard) -> Explanation {
    let frame = scene.frame().unwrap();
    explain(&frame, &CpuRenderer::new().render(&frame), image, standard).unwrap()
}

/// Each set of slips is caught, and is diagnosed as exactly its mistakes.
#[track_caller]
fn assert_named(scene: &Scene, cases: &[(&[Slip], &[Mistake])]) {
    let mut faults = Vec::new();
    for &(slips, expected) in cases {
        let image = draw(scene, slips);
        let unexplained = judged(scene, &image, &Standard::AnyDevice).unexplained();
        let found = diagnose(&scene.frame().unwrap(), &image, &Standard::AnyDevice).unwrap();
        if unexplained == 0 || found != expected {
            faults.push(format!("{slips:?}: {unexplained} unexplained, diagnosed as {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_rasterizer_with_no_mistake_passes() {
    for (index, scene) in [room(Filter::Bilinear), room(Filter::Trilinear), pane(), gradient()].iter().enumerate() {
        let image = draw(scene, &[]);
        let explanation = judged(scene, &image, &Standard::AnyDevice);
        assert_eq!(explanation.unexplained(), 0, "scene {index} at {:?}", explanation.worst_pixel());
        assert_eq!(diagnose(&scene.frame().unwrap(), &image, &Standard::AnyDevice).unwrap(), []);
    }
}

#[test]
fn mistakes_of_geometry_are_named() {
    let cases: &[(&[_], &[_])] = &[
        (&[Slip::Affine], &[Mistake::Affine]),
        (&[Slip::BottomRowFirst], &[Mistake::FlippedImage]),
        (&[Slip::OtherDiagonal], &[Mistake::OtherDiagonal]),
        (&[Slip::NoDepthTest], &[Mistake::NoDepthTest]),
        (&[Slip::DropsAtNearPlane], &[Mistake::NoNearClipping]),
        (&[Slip::NeverClips], &[Mistake::NoNearClipping]),
    ];
    assert_named(&room(Filter::Bilinear), cases);
}

#[test]
fn half_a_pixel_is_named_in_each_direction() {
    for (x, y) in [(0., 0.), (0., 1.), (1., 0.), (1., 1.), (0., 0.5), (1., 0.5), (0.5, 0.), (0.5, 1.)] {
        assert_named(&room(Filter::Bilinear), &[(&[Slip::SampleAt(x, y)], &[Mistake::HalfPixelOffset])]);
    }
}

#[test]
fn a_split_is_named_where_the_quad_should_be_bilinear() {
    let mut scene = gradient();
    (scene.size, scene.quads) = ([48, 40], QuadMode::Bilinear);
    assert_named(&scene, &[(&[], &[Mistake::OtherDiagonal]), (&[Slip::OtherDiagonal], &[Mistake::OtherDiagonal])]);
}

#[test]
fn mistakes_of_colour_are_named() {
    let cases: &[(&[_], &[_])] = &[
        (&[Slip::Bgr], &[Mistake::SwappedChannels]),
        (&[Slip::NoDecoding, Slip::NoEncoding], &[Mistake::GammaMissing]),
        (&[Slip::NoDecoding], &[Mistake::GammaMissing]),
        (&[Slip::NoEncoding], &[Mistake::GammaMissing]),
        (&[Slip::NoTextureDecoding], &[Mistake::GammaMissing]),
        (&[Slip::EncodesTwice], &[Mistake::GammaDoubled]),
        (&[Slip::DecodesTexturesTwice], &[Mistake::GammaDoubled]),
    ];
    assert_named(&room(Filter::Bilinear), cases);
}

#[test]
fn mistakes_of_texturing_are_named() {
    let (flipped, filter) = (&[Mistake::FlippedV], &[Mistake::WrongFilter]);
    assert_named(&room(Filter::Bilinear), &[(&[Slip::FlippedV], flipped), (&[Slip::Nearest], filter)]);
    assert_named(&room(Filter::Trilinear), &[(&[Slip::NoMips], filter)]);
    assert_named(&room(Filter::Nearest), &[(&[], filter)]);
}

#[test]
fn mistakes_with_numbers_are_named() {
    assert_named(&room(Filter::Bilinear), &[(&[Slip::HalfTexel], &[Mistake::TexelOffset])]);
    assert_named(&room(Filter::Bilinear), &[(&[Slip::SampleAt(2.2, -0.7)], &[Mistake::ScaledImage])]);
    assert_named(&room(Filter::Trilinear), &[(&[Slip::MipBias(2.0)], &[Mistake::MipBias])]);
}

#[test]
fn edges_drawn_twice_or_never_are_named() {
    let (mut scene, named) = (pane(), &[Mistake::NoFillRule]);
    assert_named(&scene, &[(&[Slip::InclusiveEdges], named), (&[Slip::ExclusiveEdges], named)]);
    scene.meshes[0].material.alpha = AlphaMode::Opaque;
    assert_named(&scene, &[(&[Slip::ExclusiveEdges], named)]);
}

#[test]
fn two_and_three_mistakes_are_named_together() {
    use Mistake::*;
    let cases: &[(&[_], &[_])] = &[
        (&[Slip::Affine, Slip::FlippedV], &[Affine, FlippedV]),
        (&[Slip::SampleAt(0., 0.), Slip::NoDepthTest], &[HalfPixelOffset, NoDepthTest]),
        (&[Slip::BottomRowFirst, Slip::Bgr, Slip::NoEncoding], &[FlippedImage, SwappedChannels, GammaMissing]),
        (&[Slip::Affine, Slip::Nearest, Slip::NoDecoding, Slip::NoEncoding], &[Affine, GammaMissing, WrongFilter]),
    ];
    assert_named(&room(Filter::Bilinear), cases);
}

#[test]
fn other_faults_are_caught_and_given_no_name() {
    assert_named(&room(Filter::Bilinear), &[(&[Slip::SkipsSmallTriangles], &[])]);
}

#[test]
fn one_pixel_or_one_block_off_is_caught_exactly() {
    let scene = gradient();
    for (side, off) in [(1, 16), (8, 100)] {
        let mut image = draw(&scene, &[]);
        for (x, y) in (0..side * side).map(|i| (100 + i % side, 60 + i / side)) {
            image.pixels_mut()[y * 256 + x][1] -= off;
        }
        for standard in [Standard::AnyDevice, Standard::Device(Profile::default())] {
            assert_eq!(judged(&scene, &image, &standard).unexplained(), side * side);
            assert_eq!(diagnose(&scene.frame().unwrap(), &image, &standard).unwrap(), []);
        }
    }
}

#[test]
fn colour_rounded_the_other_way_passes() {
    let scene = gradient();
    let explanation = judged(&scene, &draw(&scene, &[Slip::Truncates]), &Standard::AnyDevice);
    assert!(explanation.differing() > explanation.pixel_count() / 2);
    assert_eq!(explanation.unexplained(), 0);
}
