//! What `compare` and `check` have in common: two pictures judged, and the result told.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use serde_json::{Map, Value, json};

use super::flags::parse_share;
use super::lint::line_json;
use super::next::inspect_command;
use super::output::{Report, file_name, print, warn};
use super::side_by_side::{Panel, side_by_side};
use crate::compare::{Explanation, StandardKind, report};
use crate::scene::{Image, Scene};
use crate::{Error, Result, formats};

/// Where a verdict goes.
#[derive(Args)]
pub(super) struct Outputs {
    /// Write both pictures and the causes of their differences, labelled, as one image
    #[arg(short, long, value_name = "SIDE_BY_SIDE.png")]
    output: Option<PathBuf>,
    /// Write a self-contained page with a wipe, zoom and causes
    #[arg(long = "report", value_name = "OUT.html")]
    page: Option<PathBuf>,
    /// Fail if more than this share of the covered pixels has a range wider than 64/255: from 0 to 1, or such as 5%
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    max_unchecked: Option<f64>,
    #[command(flatten)]
    printed: Report,
}

/// The CPU's picture of a scene, another renderer's, and why they differ.
pub(super) struct Verdict<'a> {
    pub source: &'a Path,
    pub scene: &'a Scene,
    pub ours: &'a Image,
    pub theirs: Panel<'a>,
    /// Where theirs was read from, unless the GPU drew it.
    pub file: Option<&'a Path>,
    pub explanation: &'a Explanation,
}

impl Outputs {
    /// Writes and prints a verdict, with a command's own `first` row. A failure is printed before `more` is asked for
    /// its closing notes and JSON keys, which may take a while.
    pub(super) fn tell(&self, verdict: &Verdict, first: Row, more: impl FnOnce() -> Result<More>) -> Result<ExitCode> {
        let Verdict { explanation, ours, ref theirs, .. } = *verdict;
        let is_wrong = explanation.unexplained() > 0;
        let exceeded = self.max_unchecked.filter(|&most| explanation.unchecked_share() > most);
        let failed = is_wrong || exceeded.is_some();
        let worst = explanation.worst_pixel().filter(|_| is_wrong);
        let next = worst.map(|pixel| inspect_command(verdict.source, verdict.file, pixel));

        let mut output = self.output.clone();
        if let Some(path) = &output {
            formats::write_image(&verdict.side_by_side()?, path)?;
        } else if failed {
            output = verdict.write_temporary().inspect_err(|error| warn(error)).ok();
        }
        let [output, page] = [&output, &self.page].map(|path| path.as_ref().map(|path| path.display().to_string()));
        let last = [("side by side", &output), ("report", &page), ("next", &next)];
        let last = last.into_iter().filter_map(|(label, text)| Some((label.to_owned(), text.clone()?)));
        let rows = std::iter::once(first.clone()).chain(verdict.rows()).chain(last);
        let mut lines: Vec<_> = rows.map(|(label, text)| format!("{label:27}{text}")).collect();
        let outcome = outcome(explanation, exceeded);
        lines.extend([String::new(), outcome.clone()].into_iter().chain(explanation.remarks()));
        if is_wrong && !self.printed.is_json() {
            print(&std::mem::take(&mut lines).join("\n"))?;
        }

        let (notes, keys) = more()?;
        lines.extend(notes.clone());
        if let Some(path) = &self.page {
            let name = file_name(verdict.source);
            let notes = [format!("{}: {}", first.0, first.1), outcome].into_iter().chain(notes).chain(next.clone());
            let mut entry =
                report::Entry::new(&name, ("CPU", ours), (theirs.title, theirs.image), explanation, notes.collect())?;
            if failed {
                entry.fail();
            }
            report::write(path, &name, None, &[entry])?;
        }

        let causes: Map<_, _> = explanation.causes().map(|(cause, count)| (cause.to_string(), count.into())).collect();
        let deviations: Map<_, _> = explanation.deviations().map(|(name, count)| (name.into(), count.into())).collect();
        let mut all = json!({
            "standard": explanation.standard().to_string(), "beyond_profile": explanation.beyond_profile(),
            "unchecked_share": explanation.unchecked_share(), "reference_faults": explanation.reference_faults(),
            "deviations": deviations, "mirrored_samples": explanation.has_mirrored_samples(),
            "pixels": explanation.pixel_count(), "differing": explanation.differing(),
            "coverage_differing": explanation.coverage_differing(), "unexplained": explanation.unexplained(),
            "causes": causes, "wide_share": explanation.wide_share(),
            "largest_difference": explanation.difference().largest(), "worst_pixel": explanation.worst_pixel(),
            "shader_lines": explanation.guilty_lines().iter().map(line_json).collect::<Vec<_>>(),
            "passed": !failed, "output": output, "report": page, "next": next,
        });
        for (key, value) in keys.as_object().into_iter().flatten() {
            all[key] = value.clone();
        }
        if !lines.is_empty() || self.printed.is_json() {
            self.printed.print(&lines.join("\n"), &all)?;
        }
        Ok(ExitCode::from(u8::from(failed)))
    }
}

/// Whether it passes, and how much could not be judged, which may have `exceeded` a limit.
fn outcome(explanation: &Explanation, exceeded: Option<f64>) -> String {
    let found = match explanation.unexplained() {
        0 => "no pixel is unexplained".to_owned(),
        1 => "1 pixel is unexplained".to_owned(),
        count => format!("{count} pixels are unexplained"),
    };
    let passes = explanation.unexplained() == 0 && exceeded.is_none();
    let percent = 100.0 * explanation.unchecked_share();
    let unchecked = (percent > 0.0).then(|| {
        let joint = if explanation.unexplained() == 0 { "but" } else { "and" };
        format!(", {joint} {:.2}% of the covered pixels could not be judged (unchecked)", percent.max(0.01))
    });
    let limit = exceeded.map(|most| format!(", which is more than --max-unchecked {most}"));
    format!(
        "{}: {found}{}{}.",
        if passes { "PASS" } else { "FAIL" },
        unchecked.unwrap_or_default(),
        limit.unwrap_or_default()
    )
}

/// A command's closing notes, and its own JSON keys.
pub(super) type More = (Vec<String>, Value);

/// A label and its text.
pub(super) type Row = (String, String);

impl Verdict<'_> {
    fn rows(&self) -> Vec<Row> {
        let Self { explanation, ours, ref theirs, .. } = *self;
        let (pixels, differing) = (explanation.pixel_count(), explanation.differing());
        let row = |label: &str, text: String| (label.to_owned(), text);
        let mut rows = vec![
            row("standard", explanation.standard().to_string()),
            row("pixels", pixels.to_string()),
            row("differing", format!("{differing} ({:.2}%)", 100.0 * differing as f64 / pixels as f64)),
        ];
        rows.extend(explanation.causes().map(|(cause, count)| (format!("  {cause}"), count.to_string())));
        if explanation.standard() == StandardKind::Auto {
            rows.push(row("beyond the profile", explanation.beyond_profile().to_string()));
        }
        rows.push(row("coverage differing", explanation.coverage_differing().to_string()));
        rows.push(row("range wider than 8/255", format!("{:.2}% of pixels", 100.0 * explanation.wide_share())));
        rows.push(row(
            "range wider than 64/255",
            format!("{:.2}% of covered pixels", 100.0 * explanation.unchecked_share()),
        ));
        if let Some([x, y]) = explanation.worst_pixel() {
            let cause = explanation.cause_at(x, y).map(|cause| format!(" ({cause})")).unwrap_or_default();
            let values = format!("CPU {:?}, {} {:?}", ours.pixel(x, y), theirs.title, theirs.image.pixel(x, y));
            rows.push(row("worst pixel", format!("{x} {y}: {values}{cause}")));
        }
        rows
    }

    fn side_by_side(&self) -> Result<Image> {
        scene_side_by_side(self.source, self.scene, self.ours, Some((self.theirs, self.explanation)))
    }

    /// A failure always leaves a picture to look at.
    fn write_temporary(&self) -> Result<PathBuf> {
        let file = tempfile::Builder::new().prefix("baryscope-").suffix(".png").disable_cleanup(true).tempfile();
        let path = file.map_err(|error| Error::in_file(std::env::temp_dir(), error))?.path().to_owned();
        formats::write_image(&self.side_by_side()?, &path)?;
        Ok(path)
    }
}

/// The labelled image of a scene: the CPU's picture and, if there is one, another with its causes.
pub(super) fn scene_side_by_side(
    source: &Path,
    scene: &Scene,
    cpu: &Image,
    other: Option<(Panel, &Explanation)>,
) -> Result<Image> {
    let name = file_name(source);
    let heading = if scene.caption.is_empty() { name } else { format!("{name}: {}", scene.caption) };
    let settings = format!("{} interpolation, {} quads", scene.interpolation, scene.quads);
    let ours = |title| Panel { title, detail: &settings, image: cpu };
    match other {
        None => side_by_side(&heading, &[ours("CPU only: no graphics adapter can draw it")], None),
        Some((theirs, explanation)) => side_by_side(&heading, &[ours("CPU"), theirs], Some(explanation)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::{Standard, explain};

    #[test]
    fn a_fault_in_our_picture_is_told_as_ours() {
        let scene = Scene { size: [4, 4], ..Scene::default() };
        let right = Image::new(4, 4, vec![[0, 0, 0, 255]; 16]).unwrap();
        let mut ours = right.clone();
        ours.pixels_mut()[5][0] = 99;
        for (image, word) in [(&right, "PASS"), (&ours, "FAIL")] {
            let explanation = explain(&scene.frame().unwrap(), &ours, image, &Standard::AnyDevice).unwrap();
            let text = outcome(&explanation, None) + &explanation.remarks().concat();
            assert!(text.contains(word) && text.contains("The fault is ours at 1 pixel"), "{text}");
        }
    }
}
