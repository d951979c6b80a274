//! What the probe finds on the adapter.

use baryscope::compare::probe;
use baryscope::render::{ExactRenderer, GpuRenderer};

use super::{differences, is_known, pair};
use crate::probe::scene_from;

#[test]
fn measuring_again_finds_the_same() {
    let mut pair = pair();
    let found = probe(&mut pair.gpu).unwrap();
    assert_eq!(found.profile, pair.profile);
    if is_known() {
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
        // The renderer keeps clear of these four. Only a known driver is then sure to be within a byte.
        let avoided =
            ["linear-interpolation", "centroid-perspective", "volume-filter", "anisotropic-gradients"].contains(&name);
        if is_known() || !avoided {
            assert_eq!(differences(&images, 1).is_empty(), avoided, "{name}");
        }
        let profiled = [pair.gpu.render(&frame).unwrap(), pair.exact.render(&frame)];
        if is_known() {
            assert_eq!(
                differences(&profiled, 1).is_empty(),
                !["distant-corner", "line-behind-eye", "line-bounds", "anisotropic-texels", "shader-built-ins"]
                    .contains(&name),
                "{name}"
            );
        }
        // No profile models samples that are averaged wrongly, or a wrong function.
        let unexplained = pair.explain(&scene, super::standard()).unwrap().unexplained();
        assert_eq!(unexplained > 0, ["srgb-resolve", "shader-built-ins"].contains(&name), "{name}: {unexplained}");
    }
}
