//! The shaders of `tests/shaders` at 640×480, as JSON: `cpu` against the adapter, and the time that `lint` takes.
//!
//! Words on the command line choose shaders by part of their path.

#[path = "../src/cli/bench/timing.rs"]
mod timing;

use std::time::Instant;

use baryscope::Result;
use baryscope::compare::lint;
use baryscope::formats::open_scene;
use baryscope::render::{CpuRenderer, GpuRenderer};
use serde_json::json;

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let (mut cpu, mut gpu, mut rows, mut logs) = (CpuRenderer::new(), GpuRenderer::new(None)?, Vec::new(), 0.0);
    for folder in ["sound", "unsound", "long"] {
        let files = walkdir::WalkDir::new(format!("{}/tests/shaders/{folder}", env!("CARGO_MANIFEST_DIR")));
        for file in files.min_depth(1).sort_by_file_name().into_iter().flatten() {
            let name = format!("{folder}/{}", file.file_name().display());
            if !words.is_empty() && !words.iter().any(|word| name.contains(word)) {
                continue;
            }
            let frame = open_scene(file.path())?.scene.frame()?;
            let mut image = cpu.render(&frame);
            let on_cpu = Box::new(|| {
                cpu.render_into(&frame, &mut image);
                Ok(())
            });
            let times = timing::medians(10, &mut [on_cpu, Box::new(|| gpu.draw(&frame))])?;
            let start = Instant::now();
            let seconds = (folder != "long").then(|| lint(&frame)).transpose()?.map(|_| start.elapsed().as_secs_f64());
            logs += (times[0] / times[1]).ln();
            rows.push(json!({ "shader": name, "cpu_ms": times[0], "gpu_ms": times[1], "lint_seconds": seconds }));
        }
    }
    let mean = (logs / rows.len() as f64).exp();
    println!("{:#}", json!({ "adapter": gpu.adapter(), "shaders": rows, "cpu_over_gpu": mean }));
    Ok(())
}
