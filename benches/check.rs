//! How much longer a failing `check` takes than a passing one, as JSON.
//!
//! The faults have no name, so the search for one does all the work that it is allowed.

use std::time::Instant;

use baryscope::Result;
use baryscope::compare::{Standard, diagnose};
use baryscope::formats::{open_scene, open_texture};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Image, Scene};
use serde_json::json;

/// The least of three times that judging and diagnosing a picture take, in seconds.
fn seconds(scene: &Scene, image: &Image) -> Result<f64> {
    let frame = scene.frame()?;
    (0..3).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        diagnose(&frame, image, &Standard::AnyDevice)?;
        Ok(least.min(start.elapsed().as_secs_f64()))
    })
}

fn main() -> Result<()> {
    let mut rows = Vec::new();
    for name in ["colors", "floor", "horizon", "cube", "normals"] {
        for size in [[64, 48], [320, 240], [1280, 720]] {
            let mut scene = open_scene(name)?.scene;
            scene.size = size;
            let right = CpuRenderer::new().render(&scene.frame()?);
            let mut other = scene.clone();
            for mesh in &mut other.meshes {
                mesh.material.texture = Some(open_texture("brick")?);
            }
            let wrong = CpuRenderer::new().render(&other.frame()?);
            let (passing, failing) = (seconds(&scene, &right)?, seconds(&scene, &wrong)?);
            rows.push(json!({ "scene": name, "size": size, "passing": passing, "failing": failing, "ratio": failing / passing }));
        }
    }
    println!("{:#}", json!(rows));
    Ok(())
}
