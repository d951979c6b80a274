//! Our own goldens, and the machinery that tests them.

#[cfg(feature = "cli")]
mod command;

use std::path::Path;

use baryscope::compare::GoldenTests;
use baryscope::formats;
use baryscope::render::Profile;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");

#[cfg(feature = "gpu")]
#[test]
fn cpu_and_gpu_match_the_goldens() {
    let results = GoldenTests::new(FOLDER).with_standard(crate::gpu::standard()).run().unwrap();
    assert!(results.passed(), "{results}");
    for outcome in &results.outcomes {
        let refusal = crate::gpu::pair().refusal(&formats::open_scene(&outcome.scene).unwrap().scene);
        assert_eq!(outcome.comparisons[0].renderer, if refusal.is_some() { "cpu" } else { "gpu" }, "{}", outcome.name);
        assert_eq!(outcome.not_drawn_on_gpu, refusal, "{}", outcome.name);
    }
}

#[test]
fn goldens_are_what_exact_defines() {
    let results = GoldenTests::new(FOLDER).cpu_only().run().unwrap();
    assert!(results.passed(), "{results}");
    for outcome in &results.outcomes {
        let scene = formats::open_scene(&outcome.scene).unwrap().scene;
        // `f32` and `f64` part ways on a hash; the tests of shaders hold both to their ranges.
        if !outcome.name.contains("shader-unsound") {
            crate::cpu::assert_agrees(&outcome.name, &scene, &Profile::default());
        }
    }
}

#[test]
fn every_gallery_scene_has_goldens() {
    for name in formats::gallery() {
        for mode in ["perspective", "affine"] {
            assert!(Path::new(FOLDER).join(format!("{name}-{mode}.toml")).is_file(), "{name}-{mode}");
        }
    }
}

#[cfg(feature = "gpu")]
#[test]
#[should_panic(expected = "a.png: there is no such file")]
fn one_call_fails_without_a_golden() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), "size = [4, 4]").unwrap();
    baryscope::compare::assert_goldens(folder.path());
}

#[test]
fn a_hidden_mesh_is_saved_and_drawn_by_no_renderer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hidden.toml");
    std::fs::write(&path, "base = 'cube'\nsize = [48, 36]\n[[mesh]]\nfile = 'torus'\nscale = 2\nvisible = false")
        .unwrap();
    formats::save_scene(&formats::open_scene(&path).unwrap().scene, &path).unwrap();
    let mut scene = formats::open_scene(&path).unwrap().scene;
    let with = scene.frame().unwrap();
    assert_eq!(scene.meshes.drain(1..).count(), 1);
    let frames = [with, scene.frame().unwrap()];
    let [cpu, exact] = [
        frames.each_ref().map(|frame| baryscope::render::CpuRenderer::new().render(frame)),
        frames.each_ref().map(|frame| baryscope::render::ExactRenderer::new().render(frame)),
    ];
    assert!(cpu[0] == cpu[1] && exact[0] == exact[1]);
    let found = baryscope::compare::explain(&frames[0], &cpu[0], &cpu[1], &baryscope::compare::Standard::AnyDevice);
    assert_eq!(found.unwrap().unexplained(), 0);
    #[cfg(feature = "gpu")]
    {
        let gpu = frames.each_ref().map(|frame| crate::gpu::pair().gpu.render(frame).unwrap());
        assert!(gpu[0] == gpu[1]);
    }
}
