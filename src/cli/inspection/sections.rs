//! An inspection for people to read: titled blocks of lines, aligned for a fixed-width font.

use std::fmt;

use super::Inspection;
use super::working::{Snapping, Working};
use crate::cli::numbers;
use crate::render::{Fragment, GpuFragment};
use crate::scene::Interpolation;

/// All that is said of one face.
pub(crate) struct Section {
    pub title: String,
    /// The face is part of the pixel's colour, or may be on the GPU.
    pub matters: bool,
    pub blocks: Vec<Block>,
}

/// A heading, and the lines under it. They are about 46 letters long at most.
pub(crate) struct Block {
    pub heading: String,
    pub lines: Vec<String>,
}

fn block(heading: impl Into<String>, lines: impl IntoIterator<Item = String>) -> Block {
    Block { heading: heading.into(), lines: lines.into_iter().collect() }
}

impl Inspection {
    /// Our faces, nearest first, then those that only the GPU drew.
    pub(crate) fn sections(&self) -> Vec<Section> {
        let ours = self.findings.fragments.iter().map(|(fragment, working)| self.section(fragment, working));
        let theirs = self.only_on_gpu().map(|gpu| Section {
            title: format!("{}: on the GPU only", self.face_name(gpu.mesh, gpu.face)),
            matters: true,
            blocks: vec![side_by_side(None, Some(gpu))],
        });
        ours.chain(theirs).collect()
    }

    /// Whole sentences on what the sections lack or do not show.
    pub(crate) fn notes(&self) -> Vec<String> {
        let uncovered = self.findings.fragments.is_empty().then(|| "No face covers it.".to_owned());
        let missing = self.gpu.as_ref().err().map(|why| format!("The GPU's side is missing: {why}"));
        let other = self.judged.as_ref().ok().filter(|_| !self.is_of_gpu());
        let missing = missing.or_else(|| {
            other.map(|it| format!("The GPU's numbers are only for comparison: it did not draw what {} has.", it.name))
        });
        let snapping = self.findings.snapping.iter().map(|snapping| self.snapping(snapping));
        let beyond = self
            .beyond_profile
            .then(|| "It is beyond the device's profile, but a conforming device may draw it.".to_owned());
        let deviation = self
            .deviation
            .map(|name| format!("No conforming device may draw it: this one's deviation `{name}` accounts for it."));
        let guilty = self.guilty_line.iter().map(|it| {
            // The reason has said why already, if the line is the cause.
            let advice = it.message.split_once(". ").filter(|_| self.cause == Some(it.cause)).map(|halves| halves.1);
            format!("{}:{}: {}", it.file.display(), it.line, advice.unwrap_or(&it.message))
        });
        guilty.chain(beyond).chain(deviation).chain(uncovered).chain(snapping).chain(missing).collect()
    }

    fn snapping(&self, &Snapping { mesh, face, samples, unsnapped_samples }: &Snapping) -> String {
        let effect = match (samples, unsnapped_samples) {
            (_, 0) => "covers this pixel".to_owned(),
            (0, _) => "misses this pixel".to_owned(),
            _ if samples == unsnapped_samples => "covers these samples rather than others".to_owned(),
            _ => format!("covers {samples} samples rather than {unsnapped_samples}"),
        };
        format!("snapping: {} {effect} only because its corners snap to the sub-pixel grid", self.face_name(mesh, face))
    }

    fn section(&self, fragment: &Fragment, working: &Working) -> Section {
        let gpu = self.counterpart(fragment);
        let mut title = format!(
            "{}: {}, {}",
            self.face_name(fragment.mesh, fragment.face),
            if fragment.front { "front" } else { "back" },
            if fragment.visible { "visible" } else { "not visible" },
        );
        if self.samples > 1 {
            title += &format!(", {} of {} samples", fragment.samples, self.samples);
        }
        if gpu.is_none() && self.gpu.is_ok() {
            title += ", not on the GPU";
        }
        let mut blocks = vec![side_by_side(Some(fragment), gpu), corners(working), edges(working), roots(working)];
        blocks.extend(weights(fragment, working, self.interpolation));
        blocks.extend([texels(fragment, working), named_values(working), shaded(working)]);
        blocks.retain(|block| !block.lines.is_empty());
        Section { title, matters: fragment.visible, blocks }
    }
}

/// A number to so many significant digits, without trailing zeros.
fn short(value: f64, digits: usize) -> String {
    let rounded = numbers::rounded(value, digits) + 0.0;
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

fn side_by_side(ours: Option<&Fragment>, gpu: Option<&GpuFragment>) -> Block {
    let mut lines = vec![format!("{:8}{:>13}{:>13}{:>11}", "", "CPU", "GPU", "GPU - CPU")];
    let mut row = |name: &str, ours: Option<f64>, gpu: Option<f32>| {
        let gpu = gpu.map(f64::from);
        let [a, b] = [ours, gpu].map(|value| value.map_or("-".into(), |value| format!("{:.8}", value + 0.0)));
        let gap =
            ours.zip(gpu).map_or(String::new(), |(a, b)| if a == b { "0".into() } else { format!("{:+.1e}", b - a) });
        if ours.is_some() || gpu.is_some() {
            lines.push(format!("{name:8}{a:>13}{b:>13}{gap:>11}").trim_end().to_owned());
        }
    };
    for i in 0..4 {
        let (a, b) = (ours.and_then(|it| it.weights.get(i)), gpu.and_then(|it| it.weights.get(i)));
        row(&format!("weight {i}"), a.copied(), b.copied());
    }
    for (i, name) in ["quad u", "quad v"].into_iter().enumerate() {
        row(name, ours.and_then(|it| Some(it.quad_uv?[i])), gpu.and_then(|it| Some(it.quad_uv?[i])));
    }
    for (i, name) in ["uv.x", "uv.y"].into_iter().enumerate() {
        row(name, ours.map(|it| it.uv[i]), gpu.map(|it| it.uv[i]));
    }
    row("depth", ours.map(|it| it.depth.into()), gpu.map(|it| it.depth));
    block("Weights, uv and depth", lines)
}

fn corners(working: &Working) -> Block {
    let heading = format!("{:>9}{:>12}{:>12}{:>12}", "vertex", "x", "y", "w");
    let lines = working.corners.iter().enumerate().map(|(i, corner)| {
        let [x, y] = corner.position.map_or(["-", "-"].map(String::from), |at| at.map(|it| format!("{it:.4}")));
        format!("{i}{:>8}{x:>12}{y:>12}{:>12}", corner.vertex, short(corner.clip[3].into(), 6))
    });
    block("Corners, snapped, in pixels", [heading].into_iter().chain(lines))
}

fn edges(working: &Working) -> Block {
    let [x, y] = working.point;
    let lines = working.edges.iter().map(|edge| {
        let [from, to] = edge.ends.map(|end| end.map_or("cut".into(), |corner| corner.to_string()));
        format!("E({from}→{to}) = {}", short(edge.value, 8))
    });
    block(format!("Edge values at ({x}, {y}){}", if working.clipped { ", after clipping" } else { "" }), lines)
}

fn roots(working: &Working) -> Block {
    let lines = working.roots.iter().flatten().map(|root| {
        let place = root.uv.map_or("none".into(), |[u, v]| format!("({}, {})", short(u, 6), short(v, 6)));
        let fate = match root.uv {
            _ if root.shown => ": shown",
            Some(uv) if uv.iter().all(|t| (0.0..=1.0).contains(t)) => ": the other layer",
            Some(_) => ": off the quad",
            None => ": not real, or at infinity",
        };
        format!("{place}{fate}")
    });
    block("Both roots (u, v)", lines)
}

/// Screen and perspective weights, in the order in which one follows from the other.
fn weights(fragment: &Fragment, working: &Working, interpolation: Interpolation) -> [Block; 2] {
    let (alpha, beta, w) = (&fragment.screen_weights, &fragment.weights, &working.surface_w);
    let n = |value: f64| short(value, 5);
    let each = |line: &dyn Fn(usize) -> String| (0..beta.len()).map(line).collect::<Vec<_>>();
    if let Some(uv) = fragment.quad_uv {
        let factors = [(1.0 - uv.x, 1.0 - uv.y), (uv.x, 1.0 - uv.y), (uv.x, uv.y), (1.0 - uv.x, uv.y)];
        let b = factors.map(|(along, across)| along * across);
        let sum: f64 = b.iter().zip(w).map(|(b, w)| b * w).sum();
        // An affine quad with a corner behind the eye takes the second set for its attributes.
        return [
            block(
                "Surface weights β = (1-u)(1-v), u(1-v), uv, (1-u)v",
                each(&|i| format!("β{i} = {} × {} = {}", n(factors[i].0), n(factors[i].1), n(b[i]))),
            ),
            block(
                "Screen weights α = β w / Σ β w",
                each(&|i| format!("α{i} = {} × {} / {} = {}", n(b[i]), n(w[i]), n(sum), n(alpha[i]))),
            ),
        ];
    }
    let screen = match &working.areas {
        Some(areas) => {
            let sum: f64 = areas.iter().sum();
            let line = |i: usize| format!("α{i} = {} / {} = {}", short(areas[i], 7), short(sum, 7), n(alpha[i]));
            block("Screen weights α = area opposite / whole area", each(&line))
        }
        None => block("Screen weights α, in the unclipped face", each(&|i| format!("α{i} = {}", n(alpha[i])))),
    };
    let sum: f64 = alpha.iter().zip(w).filter(|&(&alpha, _)| alpha != 0.0).map(|(alpha, w)| alpha / w).sum();
    let surface = if interpolation == Interpolation::Affine {
        block("Affine weights β = α", each(&|i| format!("β{i} = {}", n(beta[i]))))
    } else {
        let line = |i: usize| format!("β{i} = ({} / {}) / {} = {}", n(alpha[i]), n(w[i]), n(sum), n(beta[i]));
        block("Perspective weights β = (α / w) / Σ (α / w)", each(&line))
    };
    [screen, surface]
}

fn texels(fragment: &Fragment, working: &Working) -> Block {
    let Some((level, [width, height])) = fragment.mip_level.zip(working.texture_size) else { return block("", []) };
    let (title, third) = match working.slices {
        Some(slices) => (format!("Texels of {width}x{height}x{slices}"), "slice"),
        None if working.texture_samples > Some(1) => {
            let samples = working.texture_samples.unwrap_or(1);
            (format!("Texels of {width}x{height}, {samples} samples at level {level:.3}"), "level")
        }
        None => (format!("Texels of {width}x{height}, at mip level {level:.3}"), "level"),
    };
    let heading = format!("{:5}{:>6}{:>6}{:>10}{:>18}", third, "x", "y", "weight", "R   G   B   A");
    let lines = working.texels.iter().map(|texel| {
        let ([x, y], [r, g, b, a]) = (texel.texel, texel.color);
        format!("{:<5}{x:>6}{y:>6}{:>10.5}  {r:>4}{g:>4}{b:>4}{a:>4}", texel.level, texel.weight)
    });
    block(title, [heading].into_iter().chain(lines))
}

fn named_values(working: &Working) -> Block {
    let lines = working.named_values.iter().flat_map(|named| {
        named.value.iter().enumerate().map(move |(i, &value)| {
            let part = match named.value.len() {
                1 => String::new(),
                2..=4 => format!(".{}", &"xyzw"[i..=i]),
                _ => format!("[{i}]"),
            };
            let range = match named.range.get(i) {
                Some([low, high]) if !(high - low).is_finite() => "  undefined".to_owned(),
                Some(&[low, high]) if low < high => format!("  in [{}, {}]", short(low, 7), short(high, 7)),
                Some(_) | None => String::new(),
            };
            let digits = if value.fract() == 0.0 { 10 } else { 7 };
            format!("{:>3} {}{part} = {}{range}", named.line, named.name, short(value, digits))
        })
    });
    block("The shader's values by line, with their ranges", lines)
}

fn shaded(working: &Working) -> Block {
    block("Shaded colour, before rounding", [working.unrounded.map(|channel| format!("{channel:.2}")).join("  ")])
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([x, y], [least, greatest]) = (self.pixel, self.range);
        writeln!(f, "pixel {x} {y} is {:?}", self.reference.color)?;
        if let Ok(judged) = &self.judged {
            writeln!(f, "{} has {:?}", judged.name, judged.color)?;
        }
        writeln!(f, "allowed: {least:?} to {greatest:?}, by {}", self.standard.meaning())?;
        if let Some(cause) = self.cause {
            writeln!(f, "cause: {cause}")?;
        }
        write!(f, "{}", self.reason())?;
        for note in self.notes() {
            write!(f, "\n\n{note}")?;
        }
        for section in self.sections() {
            write!(f, "\n\n{}", section.title)?;
            // The working of a face that has no part in the colour is left to the JSON.
            for Block { heading, lines } in section.blocks.iter().take(if section.matters { usize::MAX } else { 2 }) {
                write!(f, "\n  {heading}")?;
                lines.iter().try_for_each(|line| write!(f, "\n    {line}"))?;
            }
        }
        Ok(())
    }
}
