//! Users' fragment shaders: what they mean, what devices may make of them, and what `lint` says.

mod built_ins;
#[cfg(feature = "cli")]
mod commands;
mod corpus;
mod language;
mod refusals;

use std::path::{Path, PathBuf};

use baryscope::compare::{Standard, explain};
use baryscope::formats::open_scene;
use baryscope::render::{CpuRenderer, ExactRenderer, Profile};
use baryscope::scene::{Image, Scene};
use baryscope::shader::{Language, Shader};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shaders");

/// The shaders in one folder of the corpus.
fn files(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(FOLDER).join(folder)).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn open(path: &Path, size: [u32; 2]) -> Scene {
    let mut scene = open_scene(path).unwrap().scene;
    scene.size = size;
    scene
}

/// A scene that a shader fills, with the checker as its texture.
#[track_caller]
fn filled(text: &str, size: [u32; 2]) -> Scene {
    let language = if text.contains("mainImage") { Language::Glsl } else { Language::Wgsl };
    let mut scene = open(&Path::new(FOLDER).join("sound/blur.wgsl"), size);
    scene.meshes[0].material.shader =
        Some(Shader::new("a", text, language).unwrap_or_else(|error| panic!("{error}")).into());
    scene
}

/// The pictures of `cpu` and of `exact`, after checking that those and the adapter's lie in their ranges.
#[track_caller]
fn drawn_by_all(name: &str, scene: &Scene) -> [Image; 2] {
    let frame = scene.frame().unwrap();
    let (fast, exact) = (CpuRenderer::new().render(&frame), ExactRenderer::new().render(&frame));
    let found = explain(&frame, &fast, &exact, &Standard::Device(Profile::default())).unwrap();
    assert_eq!((found.unexplained(), found.reference_faults()), (0, 0), "{name}, exact and cpu: {found:?}");
    #[cfg(feature = "gpu")]
    {
        let mut pair = crate::gpu::pair();
        let found = pair.explain(scene, crate::gpu::standard()).unwrap();
        assert_eq!(found.unexplained(), 0, "{name} on {}: {found:?}", pair.gpu.adapter());
    }
    [fast, exact]
}
