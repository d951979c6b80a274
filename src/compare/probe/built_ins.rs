//! Whether a device's shaders keep to WGSL's table of accuracies.

use super::findings::Deviation;
use crate::compare::judge::Judge;
use crate::compare::standard::Standard;
use crate::formats::embedded_scene;
use crate::render::GpuRenderer;
use crate::{Error, Result};

const SCENE: &str = include_str!("scenes/shader-built-ins.toml");

/// The deviation, if a function leaves its range. A device that cannot compile them all has none.
pub(super) fn measure(gpu: &mut GpuRenderer) -> Result<Option<Deviation>> {
    let scene = embedded_scene(SCENE)?;
    let frame = scene.frame()?;
    let image = match gpu.render(&frame) {
        Err(Error::Unavailable(_)) => return Ok(None),
        drawn => drawn?,
    };
    let judge = Judge::new(&frame, &Standard::AnyDevice, false)?;
    // A row is named for the function that its `case` calls.
    let text = scene.meshes[0].material.shader.as_ref().map_or("", |shader| shader.text());
    let names = text
        .lines()
        .filter(|line| line.contains("case "))
        .filter_map(|line| line.split("return ").nth(1)?.trim_start_matches("f32(").split('(').next());
    let is_wrong = |row: u32| (0..image.width()).any(|x| !judge.allows([x, row], image.pixel(x, row)));
    let wrong: Vec<_> =
        (0..).zip(names).filter(|&(row, _)| is_wrong(row)).map(|(_, name)| format!("`{name}`")).collect();
    Ok((!wrong.is_empty()).then(|| Deviation {
        name: "shader-built-ins".to_owned(),
        description: format!("In a shader, these give results that WGSL does not allow: {}.", wrong.join(", ")),
        scene: SCENE.to_owned(),
    }))
}
