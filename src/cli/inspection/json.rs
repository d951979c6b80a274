//! An inspection for other programs to read.

use serde_json::{Value, json};

use super::Inspection;
use super::working::Working;
use crate::cli::lint::line_json;
use crate::render::{Fragment, GpuFragment};

impl Inspection {
    pub(crate) fn json(&self) -> Value {
        let fragments = self.findings.fragments.iter().map(|(fragment, working)| self.fragment(fragment, working));
        json!({
            "pixel": self.pixel,
            "color": self.findings.color,
            "fragments": fragments.collect::<Vec<_>>(),
            "snapping": self.findings.snapping,
            "gpu_fragments": self.gpu.as_ref().ok().map(|all| all.iter().map(gpu_fragment).collect::<Vec<_>>()),
            "gpu_missing": self.gpu.as_ref().err(),
            "judged_color": self.judged.as_ref().ok().map(|judged| judged.color),
            "range": { "least": self.range[0], "greatest": self.range[1] },
            "cause": self.cause.map(|cause| cause.to_string()),
            "shader_line": self.guilty_line.as_ref().map(line_json),
            "standard": self.standard.to_string(),
            "beyond_profile": self.beyond_profile,
            "deviation": self.deviation,
            "reason": self.reason(),
        })
    }

    fn fragment(&self, fragment: &Fragment, working: &Working) -> Value {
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
            "working": working,
            "gpu": self.counterpart(fragment).map(gpu_fragment),
        })
    }
}

fn gpu_fragment(fragment: &GpuFragment) -> Value {
    json!({
        "mesh": fragment.mesh,
        "face": fragment.face,
        "weights": fragment.weights,
        "quad_uv": fragment.quad_uv.map(|uv| uv.to_array()),
        "uv": fragment.uv.to_array(),
        "depth": fragment.depth,
    })
}
