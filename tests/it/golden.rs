//! The gallery against its stored images, in both interpolation modes.

use baryscope::formats;
use baryscope::render::{CpuRenderer, Profile};
use baryscope::scene::{Image, Interpolation, Scene};

fn gallery() -> impl Iterator<Item = (String, Scene, Image)> {
    formats::gallery().flat_map(|name| {
        [Interpolation::Perspective, Interpolation::Affine].map(|mode| {
            let mut scene = formats::open_scene(name).unwrap().scene;
            (scene.size, scene.interpolation) = ([320, 240], mode);
            let path = format!("{}/tests/golden/{name}-{mode}.png", env!("CARGO_MANIFEST_DIR"));
            let golden = formats::read_image(&path).unwrap_or_else(|error| panic!("{error}"));
            (path, scene, golden)
        })
    })
}

#[test]
fn cpu_matches_byte_for_byte() {
    for (path, scene, golden) in gallery() {
        assert!(CpuRenderer::new().render(&scene.frame().unwrap()) == golden, "{path}");
    }
}

#[test]
fn goldens_are_what_exact_defines() {
    for (path, scene, _) in gallery() {
        crate::cpu::assert_agrees(&path, &scene, &Profile::default());
    }
}

/// Lavapipe may stray from a golden only as far as its known choices take it, and 3/255 for filtering.
#[cfg(feature = "gpu")]
#[test]
fn lavapipe_matches_within_its_choices() {
    use baryscope::render::{Attributes, Derivatives, GpuRenderer, Logarithm};

    let mut profile = Profile::default();
    (profile.attributes, profile.logarithm) = (Attributes::Unsnapped, Logarithm::LinearOfSquare);
    profile.derivatives = Derivatives::Coarse;
    let (mut gpu, mut cpu) = (GpuRenderer::new(Some("lavapipe")).unwrap(), CpuRenderer::new());
    cpu.set_profile(&profile).unwrap();
    for (path, scene, golden) in gallery() {
        let frame = scene.frame().unwrap();
        let (drawn, expected) = (gpu.render(&frame).unwrap(), cpu.render(&frame));
        let channels = [&drawn, &expected, &golden].map(|image| image.pixels().as_flattened());
        for (index, &golden) in channels[2].iter().enumerate() {
            let [drawn, expected] = [channels[0][index], channels[1][index]].map(|value| value.abs_diff(golden));
            assert!(drawn <= expected.saturating_add(3), "{path}: pixel {} is off by {drawn}", index / 4);
        }
    }
}
