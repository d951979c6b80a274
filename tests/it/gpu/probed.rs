//! What the probe finds on the adapter.

use baryscope::compare::probe;
use baryscope::render::{ExactRenderer, GpuRenderer};

use super::{differences, pair};
use crate::probe::scene_from;

#[test]
fn measuring_again_finds_the_same() {
    let mut pair = pair();
    let found = probe(&mut pair.gpu).unwrap();
    assert_eq!(found.profile, pair.profile);
    if found.adapter.contains("software driver") {
        assert_eq!(found.misfits, [""; 0], "on {}", found.adapter);
    }
}

#[test]
fn scenes_of_deviations_show_them_until_the_profile_is_adopted() {
    let mut pair = pair();
    let found = probe(&mut pair.gpu).unwrap();
    let mut unprofiled = GpuRenderer::new(Some(&found.adapter)).unwrap();
    for deviation in &found.deviations {
        let (name, scene) = (deviation.name.as_str(), scene_from(&deviation.scene));
        let frame = scene.frame().unwrap();
        let images = [unprofiled.render(&frame).unwrap(), ExactRenderer::new().render(&frame)];
        // The renderer never asks for linear interpolation.
        assert_eq!(
            differences(&images, 1).is_empty(),
            ["linear-interpolation", "centroid-perspective"].contains(&name),
            "{name}"
        );
        let modelled = !["srgb-resolve", "distant-corner"].contains(&name);
        assert_eq!(differences(&pair.draw(&scene), 1).is_empty(), modelled, "{name}");
    }
}
