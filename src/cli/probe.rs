//! `baryscope probe`: an adapter's profile.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;

use super::output::{Report, progress, tell};
use super::program::RunFlags;
use crate::Result;
use crate::compare::gpu::{GpuRenderer, probing};
use crate::compare::probe::bounds_table;
use crate::compare::probe::file::{fields, to_text, write_probe, written};
use crate::compare::report::{self, Entry, Preface};
use crate::compare::{self, Deviation, Standard, explain, probe_renderer};
use crate::formats;
use crate::render::{CpuRenderer, Picture, Profile, Renderer};
use crate::scene::{Frame, Scene};

/// Measure an adapter, or your renderer, by drawing on it, and list where it breaks the specifications
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  baryscope probe -o device.toml
  baryscope render cube --profile device.toml -o cube.png")]
pub(super) struct Probe {
    /// Write the profile, with a small scene for each deviation
    #[arg(short, long, value_name = "PROFILE.toml")]
    output: Option<PathBuf>,
    /// Write one page to attach to a bug report: the profile, the misfits and the gallery's verdicts
    #[arg(long = "report", value_name = "OUT.html")]
    page: Option<PathBuf>,
    /// The graphics adapter, by part of its name; WGPU_BACKEND picks the back end
    #[arg(long, value_name = "NAME", conflicts_with = "run")]
    adapter: Option<String>,
    #[command(flatten)]
    program: RunFlags,
    #[command(flatten)]
    report: Report,
}

type Draw<'a> = dyn FnMut(&Frame) -> Result<Picture> + 'a;

impl Probe {
    pub(super) fn run(self) -> Result<ExitCode> {
        if let Some(mut program) = self.program.program()? {
            let start = Instant::now();
            return self.tell(&probe_renderer(&mut program)?, start, "Yours", &mut |frame| program.try_render(frame));
        }
        let mut gpu = GpuRenderer::new(self.adapter.as_deref())?;
        let start = Instant::now();
        self.tell(&probing::probe_afresh(&mut gpu)?, start, "GPU", &mut |frame| gpu.render(frame).map(Picture::from))
    }

    fn tell(self, found: &compare::Probe, start: Instant, label: &str, draw: &mut Draw) -> Result<ExitCode> {
        let seconds = start.elapsed().as_secs_f64();
        if let Some(output) = &self.output {
            write_probe(found, output)?;
        }

        let output = self.output.map(|path| path.display().to_string());
        let deviation = |it: &Deviation| json!({ "name": it.name, "description": it.description, "scene": it.scene });
        let mut json = json!({
            "adapter": found.adapter, "driver": found.driver, "misfits": found.misfits, "lacks": found.lacks, "bounds": {}, "seconds": seconds,
            "deviations": found.deviations.iter().map(deviation).collect::<Vec<_>>(), "output": output,
            "failures": found.failures,
        });
        let mut rows = vec![("adapter", found.adapter.clone()), ("driver", found.driver.clone())];
        rows.extend(found.lacks.iter().map(|lack| ("cannot draw", lack.clone())));
        for (key, value) in fields(&found.profile) {
            rows.push((key, written(&value).replace('"', "")));
            json[key] = value;
        }
        for (key, value) in bounds_table::fields(&found.profile.bounds) {
            json["bounds"][key] = value;
        }
        if found.deviations.is_empty() {
            rows.push(("deviations", "none found".into()));
        }
        rows.extend(found.deviations.iter().map(|it| ("deviation", format!("{}: {}", it.name, it.description))));
        rows.extend(found.misfits.iter().map(|misfit| ("misfit", misfit.clone())));
        let page = self.page.as_ref().map(|path| path.display().to_string());
        if let Some(path) = &self.page {
            let system = format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH);
            let rows = std::iter::once(("system", system)).chain(rows.clone()).collect();
            let preface = Preface { rows, file: ("The profile, for --profile", to_text(found)) };
            report::write(
                path,
                &format!("Probe of {}", found.adapter),
                Some(&preface),
                &gallery(draw, label, &found.profile)?,
            )?;
        }
        json["report"] = json!(page);
        rows.push(("measured in", format!("{seconds:.2} s")));
        rows.extend(output.map(|output| ("profile", output)));
        rows.extend(page.map(|page| ("report", page)));
        let lines: Vec<_> = rows.iter().map(|(label, value)| format!("{label:20}{value}")).collect();
        self.report.print(&lines.join("\n"), &json)?;
        found.failures.iter().for_each(|failure| tell("error", failure));
        Ok(ExitCode::from(if found.failures.is_empty() { 0 } else { 2 }))
    }
}

/// The renderer's verdict on each scene of the gallery, drawn small enough for the page to be attached to a message.
fn gallery(draw: &mut Draw, label: &str, profile: &Profile) -> Result<Vec<Entry>> {
    let (mut cpu, standard) = (CpuRenderer::new(), Standard::Auto(profile.clone()));
    cpu.set_profile(profile)?;
    let bar = progress(formats::gallery().count() as u64);
    let entries = formats::gallery().map(|name| {
        bar.inc(1);
        let mut frame = Scene { size: [256, 192], ..formats::open_scene(name)?.scene }.frame()?;
        let mut notes = Vec::new();
        let drawn = draw(&frame).inspect(|picture| notes.clone_from(&picture.warnings));
        let theirs = match drawn.and_then(|picture| picture.fit(&mut frame)) {
            Ok(image) => image,
            Err(error) => {
                return Ok(Entry::without_pictures(name, error.to_string().lines().map(str::to_owned).collect()));
            }
        };
        let ours = cpu.render(&frame);
        Entry::new(name, ("CPU", &ours), (label, &theirs), &explain(&frame, &ours, &theirs, &standard)?, notes)
    });
    let entries = entries.collect();
    bar.finish_and_clear();
    entries
}
