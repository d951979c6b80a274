//! One pixel, as the CPU and the GPU each worked it out, and why they differ there.
//!
//! `baryscope inspect` and the viewer both show an [`Inspection`], so they cannot disagree.

mod json;
mod named;
mod reason;
pub(crate) mod sections;
pub(crate) mod working;

use working::{Findings, Survey};

use crate::Result;
use crate::compare::guilty_line::Culprit;
use crate::compare::judge::WIDE;
use crate::compare::{Cause, GuiltyLine, Judge, Standard, StandardKind};
use crate::render::{Fragment, GpuFragment, Profile};
use crate::scene::{Frame, Interpolation, Scene};
use crate::shader::hazard::Hazard;

/// Looks into pixels of one frame. What they share is worked out once.
pub(crate) struct Inspector<'a> {
    scene: &'a Scene,
    frame: &'a Frame,
    profile: &'a Profile,
    survey: Survey<'a>,
    judge: Judge<'a>,
    standard: StandardKind,
}

/// A pixel of some picture.
#[derive(Clone)]
pub(crate) struct Swatch {
    /// Whose it is, as a sentence would put it: "the GPU".
    pub name: &'static str,
    pub color: [u8; 4],
}

/// What others made of a pixel. An error says why there is nothing.
pub(crate) struct Evidence {
    /// The CPU's colour, where that is not the exact renderer's.
    pub reference: Option<Swatch>,
    /// The colour that is judged.
    pub judged: std::result::Result<Swatch, String>,
    pub gpu: std::result::Result<Vec<GpuFragment>, String>,
}

pub(crate) struct Inspection {
    pub pixel: [u32; 2],
    pub reference: Swatch,
    pub judged: std::result::Result<Swatch, String>,
    /// The least and the greatest value that each channel may have.
    pub range: [[u8; 4]; 2],
    /// `None` if the two colours are the same and allowed, or there is only one.
    pub cause: Option<Cause>,
    /// The line of a shader that is behind the cause or, if the range is wide, behind that.
    pub guilty_line: Option<GuiltyLine>,
    standard: StandardKind,
    beyond_profile: bool,
    deviation: Option<&'static str>,
    pub findings: Findings,
    gpu: std::result::Result<Vec<GpuFragment>, String>,
    /// Each mesh's name, and how many faces and lines it has.
    meshes: Vec<(String, [usize; 2])>,
    samples: usize,
    interpolation: Interpolation,
    subpixel_bits: u32,
}

impl<'a> Inspector<'a> {
    /// `frame` is that of `scene`. The CPU's numbers follow `profile`, and the range `standard`, with its samples
    /// `mirrored` or not.
    pub(crate) fn new(
        scene: &'a Scene,
        frame: &'a Frame,
        profile: &'a Profile,
        (standard, mirrored): (&Standard, bool),
    ) -> Result<Self> {
        Ok(Self {
            scene,
            frame,
            profile,
            survey: Survey::new(frame, profile),
            judge: Judge::new(frame, standard, mirrored)?,
            standard: standard.kind(),
        })
    }

    /// Fails outside the image.
    pub(crate) fn inspect(&self, pixel: [u32; 2], Evidence { reference, judged, gpu }: Evidence) -> Result<Inspection> {
        self.frame.check_pixel(pixel)?;
        let findings = self.survey.at(pixel, &self.judge.study(pixel, true).found.into_inner())?;
        let reference = reference.unwrap_or(Swatch { name: "the CPU", color: findings.color });
        let verdict =
            judged.as_ref().map(|it| self.judge.verdict(pixel, reference.color, it.color)).unwrap_or_default();
        let range = self.judge.range(pixel);
        let of_width = || {
            let is_wide = (0..4).any(|i| range[1][i] - range[0][i] > WIDE);
            let (culprit, _) = Culprit::of(self.frame, &self.judge.study(pixel, false))?;
            (is_wide && culprit.blame.hazard != Hazard::None).then_some(culprit)
        };
        Ok(Inspection {
            pixel,
            range,
            cause: verdict.cause,
            guilty_line: verdict.culprit.or_else(of_width).map(|it| it.line(self.frame, 1)),
            standard: self.standard,
            beyond_profile: verdict.beyond_profile,
            deviation: verdict.deviation,
            reference,
            judged,
            findings,
            gpu,
            meshes: (self.scene.meshes.iter())
                .map(|mesh| (mesh.name.clone(), [mesh.geometry.faces().len(), mesh.geometry.lines().len()]))
                .collect(),
            samples: self.scene.samples.count(),
            interpolation: self.scene.interpolation,
            subpixel_bits: self.profile.subpixel_bits,
        })
    }
}

impl Inspection {
    pub(crate) fn face_name(&self, mesh: usize, face: usize) -> String {
        let (name, [faces, lines]) = &self.meshes[mesh];
        let part = match face.checked_sub(*faces) {
            None => format!("face {face}"),
            Some(line) if line < *lines => format!("line {line}"),
            Some(beyond) => format!("point {}", beyond - lines),
        };
        if name.is_empty() { format!("mesh {mesh}, {part}") } else { format!("mesh {mesh} {name:?}, {part}") }
    }

    /// Whether the GPU drew either of the two colours. If not, its numbers say nothing of why they differ.
    fn is_of_gpu(&self) -> bool {
        self.judged.iter().chain([&self.reference]).any(|swatch| swatch.name == "the GPU")
    }

    /// The GPU's fragments of one face.
    fn on_gpu(&self, mesh: usize, face: usize) -> impl Iterator<Item = &GpuFragment> {
        self.gpu.iter().flatten().filter(move |gpu| (gpu.mesh, gpu.face) == (mesh, face))
    }

    /// The GPU's fragment for one of ours. A folded, split or clipped face may have several.
    fn counterpart(&self, fragment: &Fragment) -> Option<&GpuFragment> {
        let candidates = self.on_gpu(fragment.mesh, fragment.face);
        candidates.min_by(|a, b| weight_gap(fragment, a).total_cmp(&weight_gap(fragment, b)))
    }

    /// The GPU's fragments that stand beside none of ours.
    fn only_on_gpu(&self) -> impl Iterator<Item = &GpuFragment> {
        let is_matched = |gpu| self.findings.fragments.iter().any(|(ours, _)| self.counterpart(ours) == Some(gpu));
        self.gpu.iter().flatten().filter(move |&gpu| !is_matched(gpu))
    }
}

/// The largest difference between the CPU's weights and the GPU's.
fn weight_gap(fragment: &Fragment, gpu: &GpuFragment) -> f64 {
    fragment.weights.iter().zip(&gpu.weights).map(|(&ours, &its)| (ours - f64::from(its)).abs()).fold(0.0, f64::max)
}
