//! The one sentence that says why two colours differ, with the pixel's own numbers.

use glam::UVec2;

use super::working::Working;
use super::{Inspection, Swatch, weight_gap};
use crate::compare::Cause;
use crate::render::Fragment;

const CHANNELS: [&str; 4] = ["Red", "Green", "Blue", "Alpha"];

/// Snapping to the coarsest grid allowed, of 1/16 pixel, moves an edge by less than this.
const SNAPPING_REACH: f64 = 0.125;

impl Inspection {
    pub(crate) fn reason(&self) -> String {
        let (ours, theirs) = match &self.judged {
            Ok(judged) => (&self.reference, judged),
            Err(why) => return format!("There is nothing to compare: {}.", why.trim_end_matches('.')),
        };
        let Some(cause) = self.cause else {
            return format!("No difference: {} agrees with {}.", theirs.name, ours.name);
        };
        let channel = self.telling_channel(theirs);
        let [a, b] = [ours, theirs].map(|swatch| format!("{} from {}", swatch.color[channel], swatch.name));
        let because = self.because(cause, channel, theirs.color[channel]).unwrap_or_else(|| {
            let [least, greatest] = self.range.map(|color| color[channel]);
            format!("the freedom called {cause} accounts for it, within the allowed {least} to {greatest}")
        });
        format!("{} is {a} and {b}: {because}.", CHANNELS[channel])
    }

    /// The channel that lies farthest outside the range, or else the one that differs most.
    fn telling_channel(&self, judged: &Swatch) -> usize {
        let [least, greatest] = self.range;
        let key = |&i: &usize| {
            let value = judged.color[i];
            let outside = least[i].saturating_sub(value).max(value.saturating_sub(greatest[i]));
            let gap = value.abs_diff(self.reference.color[i]);
            (gap > 0, outside, gap)
        };
        (0..4).rev().max_by_key(key).unwrap_or(0)
    }

    /// `None` if the pixel lacks the numbers that would tell of `cause`.
    fn because(&self, cause: Cause, channel: usize, value: u8) -> Option<String> {
        let fragments = &self.findings.fragments;
        let visible: Vec<_> = fragments.iter().filter(|(fragment, _)| fragment.visible).collect();
        let textured = visible.iter().copied().chain(fragments).find(|(_, working)| !working.texels.is_empty());
        let [least, greatest] = self.range.map(|color| color[channel]);
        Some(match cause {
            Cause::ColorRounding => match visible[..] {
                [(fragment, working)] if fragment.color == self.findings.color => {
                    let unrounded = working.unrounded[channel];
                    format!("the exact value is {unrounded:.2}, and devices may turn that into different bytes")
                }
                _ => format!(
                    "devices round colours differently as they store, blend or average them ({least} to {greatest} here)"
                ),
            },
            Cause::ShaderPrecision | Cause::ShaderUndefined => {
                let guilty = self.guilty_line.as_ref()?;
                let why = guilty.message.split(". ").next()?;
                format!("at {}:{}, {why}", guilty.file.display(), guilty.line)
            }
            Cause::InterpolationPrecision => {
                format!("devices interpolate with limited precision, and {}", self.drift(visible.first()?)?)
            }
            Cause::FilterWeights => {
                let texels = &textured?.1.texels;
                let values = || texels.iter().map(|texel| texel.color[channel]);
                let (count, low, high) = (texels.len(), values().min()?, values().max()?);
                format!(
                    "{count} texels from {low} to {high} are mixed, and a device may keep few bits of their weights"
                )
            }
            Cause::TexelBoundary => {
                let (fragment, working) = textured?;
                let at = fragment.uv * UVec2::from(working.texture_size?).as_dvec2();
                let gap = (at - at.round()).abs().min_element();
                format!(
                    "the texture is read at texel ({:.4}, {:.4}), {gap:.1e} from a boundary, so either neighbour may be taken",
                    at.x, at.y
                )
            }
            Cause::MipLevel => {
                let level = textured?.0.mip_level?;
                format!(
                    "the mip level is {level:.2}, but a device may estimate it, and so mix sharper or blurrier texels"
                )
            }
            Cause::EdgeTie => format!("{}, and devices differ on which face owns such a sample", self.edge()?),
            Cause::Snapping => {
                let effect = self.edge().or_else(|| self.drift(visible.first()?))?;
                format!("corners snap to a grid (1/{} pixel on the CPU), and {effect}", 1 << self.subpixel_bits)
            }
            Cause::Clipping => {
                let effect = self.edge().or_else(|| self.drift(visible.first()?))?;
                format!("a device may cut a face elsewhere and round the new corners, and {effect}")
            }
            Cause::DepthTie => {
                let gap = |pair: &&[(Fragment, Working)]| (pair[1].0.depth - pair[0].0.depth).abs();
                let contested = fragments.windows(2).filter(|pair| pair[0].0.visible || pair[1].0.visible);
                let pair = contested.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
                let [a, b] = [&pair[0].0, &pair[1].0]
                    .map(|it| format!("{} at depth {}", self.face_name(it.mesh, it.face), it.depth));
                format!("{a} and {b} are so close that either may win")
            }
            Cause::Anisotropy => {
                let samples = textured?.1.texture_samples?;
                format!(
                    "the CPU takes {samples} samples along the footprint, and a device may mix its texels in another way"
                )
            }
            Cause::LineRule => {
                format!(
                    "devices differ in the pixels of a line, and in the place along it that each takes ({least} to {greatest} here)"
                )
            }
            Cause::SamplePattern => {
                "the picture's samples lie as in OpenGL, whose pattern is ours upside down".to_owned()
            }
            Cause::ReferenceFault => {
                format!("{value} is allowed, and the fault is ours, since our own value is out of range")
            }
            Cause::Unexplained if (least..=greatest).contains(&value) => {
                format!("that is within {least} to {greatest}, but no freedom gives all four channels together")
            }
            Cause::Unexplained => format!("no freedom explains that, since only {least} to {greatest} is allowed"),
        })
    }

    /// The edge that is near enough to matter.
    fn edge(&self) -> Option<String> {
        let edge = self.findings.nearest_edge.filter(|edge| edge.distance < SNAPPING_REACH)?;
        let sample = if self.samples == 1 { "the pixel's centre" } else { "a sample" };
        let place =
            if edge.distance == 0.0 { "exactly on".into() } else { format!("{:.4} pixels from", edge.distance) };
        Some(format!("{sample} lies {place} an edge of {}", self.face_name(edge.mesh, edge.face)))
    }

    /// How far the GPU's numbers for a fragment are from ours.
    fn drift(&self, (fragment, working): &(Fragment, Working)) -> Option<String> {
        let gpu = self.counterpart(fragment).filter(|_| self.is_of_gpu())?;
        let texels = working.texture_size.map(|size| {
            let shift = (fragment.uv - gpu.uv.as_dvec2()) * UVec2::from(size).as_dvec2();
            format!(", which moves uv by {:.1e} texels", shift.length())
        });
        Some(format!(
            "the GPU's weights are off by up to {:.1e}{}",
            weight_gap(fragment, gpu),
            texels.unwrap_or_default()
        ))
    }
}
