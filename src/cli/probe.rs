//! `baryscope probe`: an adapter's profile.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::output::Report;
use crate::Result;
use crate::compare::Deviation;
use crate::compare::gpu::{GpuRenderer, probing};
use crate::compare::probe::file::{fields, write_probe, written};

/// Measure an adapter by drawing on it, and list where it breaks the specifications
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  baryscope probe -o device.toml
  baryscope render cube --profile device.toml -o cube.png")]
pub(super) struct Probe {
    /// Write the profile, with a small scene for each deviation
    #[arg(short, long, value_name = "PROFILE.toml")]
    output: Option<PathBuf>,
    /// The graphics adapter, by part of its name; WGPU_BACKEND picks the back end
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    #[command(flatten)]
    report: Report,
}

impl Probe {
    pub(super) fn run(self) -> Result<()> {
        let mut gpu = GpuRenderer::new(self.adapter.as_deref())?;
        let start = Instant::now();
        let found = probing::probe_afresh(&mut gpu)?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(output) = &self.output {
            write_probe(&found, output)?;
        }

        let output = self.output.map(|path| path.display().to_string());
        let deviation = |it: &Deviation| json!({ "name": it.name, "description": it.description, "scene": it.scene });
        let mut json = json!({
            "adapter": found.adapter, "driver": found.driver, "misfits": found.misfits, "seconds": seconds,
            "deviations": found.deviations.iter().map(deviation).collect::<Vec<_>>(), "output": output,
        });
        let mut rows = vec![("adapter", found.adapter), ("driver", found.driver)];
        for (key, value) in fields(&found.profile) {
            rows.push((key, written(&value).replace('"', "")));
            json[key] = value;
        }
        if found.deviations.is_empty() {
            rows.push(("deviations", "none found".into()));
        }
        rows.extend(found.deviations.iter().map(|it| ("deviation", format!("{}: {}", it.name, it.description))));
        rows.extend(found.misfits.into_iter().map(|misfit| ("misfit", misfit)));
        rows.push(("measured in", format!("{seconds:.2} s")));
        rows.extend(output.map(|output| ("profile", output)));
        let lines: Vec<_> = rows.iter().map(|(label, value)| format!("{label:20}{value}")).collect();
        self.report.print(&lines.join("\n"), &json)
    }
}
