//! Whether a device's shaders keep to WGSL's table of accuracies.

use super::findings::Deviation;
use crate::compare::judge::Judge;
use crate::compare::standard::Standard;
use crate::formats::embedded_scene;
use crate::render::{GpuRenderer, Profile};
use crate::{Error, Result};

const SCENE: &str = include_str!("scenes/shader-built-ins.toml");

/// Its first rows: `sin`, `cos`, and `tan`, which inherits their errors.
const SINE_ROWS: u32 = 3;

/// The deviation, if a function leaves its range. A device that cannot compile them all has none.
///
/// Its `profile` learns whether its sines are accurate.
pub(super) fn measure(gpu: &mut GpuRenderer, profile: &mut Profile) -> Result<Option<Deviation>> {
    let scene = embedded_scene(SCENE)?;
    let frame = scene.frame()?;
    let image = match gpu.render(&frame) {
        Err(Error::Unavailable(_)) => return Ok(None),
        drawn => drawn?,
    };
    let judge = Judge::new(&frame, &Standard::AnyDevice, false)?;
    let mut accurate = Profile::default();
    accurate.bounds.confirmed.accurate_sines = true;
    let sharper = Judge::new(&frame, &Standard::Device(accurate), false)?;
    let holds = |judge: &Judge, row: u32| (0..image.width()).all(|x| judge.allows([x, row], image.pixel(x, row)));
    profile.bounds.confirmed.accurate_sines = (0..SINE_ROWS).all(|row| holds(&sharper, row));
    // A row is named for the function that its `case` calls.
    let text = scene.meshes[0].material.shader.as_ref().map_or("", |shader| shader.text());
    let names = text
        .lines()
        .filter(|line| line.contains("case "))
        .filter_map(|line| line.split("return ").nth(1)?.trim_start_matches("f32(").split('(').next());
    let wrong: Vec<_> =
        (0..).zip(names).filter(|&(row, _)| !holds(&judge, row)).map(|(_, name)| format!("`{name}`")).collect();
    Ok((!wrong.is_empty()).then(|| Deviation {
        name: "shader-built-ins".to_owned(),
        description: format!("In a shader, these give results that WGSL does not allow: {}.", wrong.join(", ")),
        scene: SCENE.to_owned(),
    }))
}
