//! `baryscope inspect`: the numbers behind one pixel.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::flags::{SCENE_HELP, SceneFlags};
use super::output::Report;
use crate::Result;
use crate::render::{ExactRenderer, Fragment, Snapping};
use crate::scene::Scene;

/// List the faces at one pixel, nearest first, with their weights, uv and depth
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = "Example:\n  baryscope inspect spot.obj 320 240 --json")]
pub(super) struct Inspect {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// The column, from 0 at the left
    x: u32,
    /// The row, from 0 at the top
    y: u32,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Inspect {
    pub(super) fn run(self) -> Result<()> {
        let Self { x, y, .. } = self;
        let (scene, frame) = self.flags.open(&self.scene)?;
        let renderer = ExactRenderer::new();
        let fragments = renderer.inspect(&frame, x, y)?;
        let (color, snapping) = renderer.color_and_snapping(&frame, x, y)?;

        let mut paragraphs = vec![format!("pixel {x} {y} is {color:?}")];
        if fragments.is_empty() {
            paragraphs.push("No face covers it.".to_owned());
        }
        paragraphs.extend(fragments.iter().map(|fragment| fragment_text(fragment, &scene)));
        paragraphs.extend(snapping.iter().map(|snapping| snapping_text(snapping, &scene)));
        let fragments: Vec<_> = fragments.iter().map(fragment_json).collect();
        self.report.print(
            &paragraphs.join("\n\n"),
            &json!({ "pixel": [x, y], "color": color, "fragments": fragments, "snapping": snapping }),
        )
    }
}

fn face_name(mesh: usize, face: usize, scene: &Scene) -> String {
    match scene.meshes[mesh].name.as_str() {
        "" => format!("mesh {mesh}, face {face}"),
        name => format!("mesh {mesh} {name:?}, face {face}"),
    }
}

fn fragment_text(fragment: &Fragment, scene: &Scene) -> String {
    let numbers = |values: &[f64]| values.iter().map(|value| format!("{value:.6}")).collect::<Vec<_>>().join("  ");
    let samples = scene.samples.count();
    let rows = [
        ("screen weights", Some(numbers(&fragment.screen_weights))),
        ("weights", Some(numbers(&fragment.weights))),
        ("quad (u, v)", fragment.quad_uv.map(|uv| numbers(&uv.to_array()))),
        ("uv", Some(numbers(&fragment.uv.to_array()))),
        ("depth", Some(fragment.depth.to_string())),
        ("mip level", fragment.mip_level.map(|level| format!("{level:.3}"))),
        ("samples", (samples > 1).then(|| format!("{} of {samples}", fragment.samples))),
        ("colour", Some(format!("{:?}", fragment.color))),
    ];
    let side = if fragment.front { "front" } else { "back" };
    let seen = if fragment.visible { "visible" } else { "not visible" };
    let title = format!("{}: {side}, {seen}", face_name(fragment.mesh, fragment.face, scene));
    rows.into_iter().filter_map(|(name, value)| Some(format!("\n  {name:16}{}", value?))).fold(title, |a, b| a + &b)
}

fn snapping_text(&Snapping { mesh, face, samples, unsnapped_samples }: &Snapping, scene: &Scene) -> String {
    let effect = match (samples, unsnapped_samples) {
        (_, 0) => "covers this pixel".to_owned(),
        (0, _) => "misses this pixel".to_owned(),
        _ if samples == unsnapped_samples => "covers these samples rather than others".to_owned(),
        _ => format!("covers {samples} samples rather than {unsnapped_samples}"),
    };
    format!("snapping: {} {effect} only because its corners snap to the sub-pixel grid", face_name(mesh, face, scene))
}

fn fragment_json(fragment: &Fragment) -> Value {
    json!({
        "mesh": fragment.mesh,
        "face": fragment.face,
        "front": fragment.front,
        "visible": fragment.visible,
        "screen_weights": fragment.screen_weights,
        "weights": fragment.weights,
        "quad_uv": fragment.quad_uv.map(|uv| uv.to_array()),
        "uv": fragment.uv.to_array(),
        "depth": fragment.depth,
        "mip_level": fragment.mip_level,
        "samples": fragment.samples,
        "color": fragment.color,
    })
}
