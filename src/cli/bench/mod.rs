//! `baryscope bench`: the CPU rasterizer's speed against the adapter's.

mod timing;
mod workloads;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::builder::PossibleValuesParser;
use rayon::prelude::*;
use serde::Serialize;

use self::timing::{Rival, medians};
use self::workloads::WORKLOADS;
use super::flags::{SceneFlags, named};
use super::output::{Report, counted, file_name, progress};
use crate::compare::gpu::GpuRenderer;
use crate::compare::{StandardKind, explain};
use crate::render::{CpuRenderer, Profile, SimdLevel};
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// Time the CPU rasterizer against the adapter, once their images agree
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  baryscope bench\n  baryscope bench spot.obj --texture spot.png")]
pub(super) struct Bench {
    /// Scene files, models, images or gallery names, at 1920x1080 unless --size is given [default: built-in workloads]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run only this built-in workload; may be repeated
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(WORKLOADS.map(|each| each.name)))]
    only: Vec<String>,
    /// Timed frames for each renderer and workload
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// Time the CPU at a second SIMD level too, in the same rounds
    #[arg(long, value_name = "LEVEL", value_parser = named::<SimdLevel>())]
    also_simd: Option<SimdLevel>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Bench {
    pub(super) fn run(mut self) -> Result<ExitCode> {
        let threads = self.flags.threads.map_or_else(rayon::current_num_threads, usize::from);
        hold_driver_threads(threads);
        let size = *self.flags.size.get_or_insert([1920, 1080]);
        let frames = usize::from(self.frames);

        // A bad file is reported before anything is timed.
        let files = self.files.iter().map(|file| Ok((file_name(file), self.flags.open(file)?.1)));
        let files = files.collect::<Result<Vec<_>>>()?;
        let everything = files.is_empty() && self.only.is_empty();
        let chosen: Vec<_> =
            WORKLOADS.iter().filter(|each| everything || self.only.iter().any(|name| name == each.name)).collect();
        let adjust = self.flags.adjustment()?;
        let mut renderers = self.renderers()?;

        let bar = progress((chosen.len() + files.len()) as u64);
        let built_in = chosen.iter().map(|workload| {
            let mut scene = (workload.make)()?;
            adjust(&mut scene);
            Result::Ok((workload.name.to_owned(), scene.frame()?))
        });
        let mut rows = Vec::new();
        for next in built_in.chain(files.into_iter().map(Ok)) {
            let (name, frame) = next?;
            bar.set_message(name.clone());
            rows.push(renderers.measure(name, &frame, frames)?);
            bar.inc(1);
        }
        drop(bar);

        let adapter = renderers.gpu.as_ref().map(|(gpu, _)| gpu.adapter().to_owned());
        let best = SimdLevel::available().next().filter(|_| self.flags.simd == SimdLevel::Auto);
        let results = Results {
            version: 1,
            size,
            frames,
            threads,
            simd: best.unwrap_or(self.flags.simd).to_string(),
            also_simd: self.also_simd.map(|level| level.to_string()),
            adapter_threads_held: adapter.as_ref().is_some_and(|adapter| driver_is_held(adapter, threads)),
            adapter,
            fill_ms: fill_time(size, threads, frames)?,
            geometric_mean: geometric_mean(&rows),
            workloads: rows,
        };
        self.report.print(&results.text(), &serde_json::json!(results))?;
        Ok(ExitCode::from(u8::from(results.workloads.iter().any(Row::disagrees))))
    }

    fn renderers(&self) -> Result<Renderers> {
        let cpu = self.flags.cpu()?;
        let also = self.also_simd.map(|level| self.flags.cpu()?.with_simd(level)).transpose()?;
        let gpu = self.flags.gpu_if_any("timing the CPU alone")?;
        let standard = if self.flags.profile()?.is_some() { StandardKind::Profile } else { StandardKind::Auto };
        Ok(Renderers { cpu, also, gpu, standard })
    }
}

/// All that is timed.
struct Renderers {
    cpu: CpuRenderer,
    /// The same, at the second SIMD level.
    also: Option<CpuRenderer>,
    gpu: Option<(GpuRenderer, Profile)>,
    /// A profile that the user gives is held to; one that was measured may not fit the device.
    standard: StandardKind,
}

impl Renderers {
    /// Checks that the images agree and, only if they do, times each renderer.
    fn measure(&mut self, name: String, frame: &Frame, frames: usize) -> Result<Row> {
        let mut row = Row { name, ..Row::default() };
        let refusal = self.gpu.as_mut().map_or(Ok(None), |(gpu, _)| gpu.refusal(frame))?;
        if let Some(why) = &refusal {
            super::output::warn(format!("{}: timed on the CPU alone, since {why}", row.name));
        }
        let mut peer = self.gpu.as_mut().filter(|_| refusal.is_none());
        if let Some((gpu, profile)) = &mut peer {
            self.cpu.set_profile(profile)?;
            let (ours, theirs) = (self.cpu.render(frame), gpu.render(frame)?);
            let start = Instant::now();
            let standard = self.standard.with(profile.clone());
            let explanation = explain(frame, &ours, &theirs, &standard)?;
            row.explain_ms = Some(start.elapsed().as_secs_f64() * 1e3);
            row.unexplained = Some(explanation.unexplained());
            if row.disagrees() {
                return Ok(row);
            }
        }

        let mut rivals: Vec<Rival> = Vec::new();
        for cpu in std::iter::once(&mut self.cpu).chain(&mut self.also) {
            cpu.set_profile(&Profile::default())?;
            let mut image = cpu.render(frame);
            rivals.push(Box::new(move || {
                cpu.render_into(frame, &mut image);
                Ok(())
            }));
        }
        if let Some((gpu, _)) = peer {
            rivals.push(Box::new(|| gpu.draw(frame)));
        }
        let mut times = medians(frames, &mut rivals)?.into_iter();
        drop(rivals);
        row.cpu_ms = times.next();
        row.also_ms = self.also.as_ref().and_then(|_| times.next());
        row.peer_ms = times.next();
        row.ratio = row.peer_ms.zip(row.cpu_ms).map(|(peer, cpu)| peer / cpu);
        Ok(row)
    }
}

/// The milliseconds that it takes just to write every pixel of an image.
fn fill_time([width, height]: [u32; 2], threads: usize, frames: usize) -> Result<f64> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Error::Invalid(format!("cannot start {threads} threads: {error}")))?;
    let mut image = Image::blank(width, height);
    let share = image.pixels().len().div_ceil(threads);
    let fill = || {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(std::hint::black_box(image.pixels_mut()));
        pool.install(|| bytes.par_chunks_mut(4 * share).for_each(|part| part.fill(1)));
        Ok(())
    };
    Ok(medians(frames, &mut [Box::new(fill)])?[0])
}

/// How many threads Mesa's software drivers rasterize on.
const MESA_THREADS: &str = "LP_NUM_THREADS";

/// Starts this command again with Mesa's setting, since a process cannot safely change its own environment.
///
/// Returns if the setting is already there, or if that cannot be done; [`driver_is_held`] tells which.
fn hold_driver_threads(threads: usize) {
    if mesa_threads_are(threads) {
        return;
    }
    #[cfg(unix)]
    if let Ok(program) = std::env::current_exe() {
        use std::os::unix::process::CommandExt;
        let mut command = std::process::Command::new(program);
        let _ = command.args(std::env::args_os().skip(1)).env(MESA_THREADS, threads.to_string()).exec();
    }
}

/// Whether the adapter has been told to use so many threads.
fn driver_is_held(adapter: &str, threads: usize) -> bool {
    adapter.contains("llvmpipe") && mesa_threads_are(threads)
}

fn mesa_threads_are(threads: usize) -> bool {
    std::env::var(MESA_THREADS).is_ok_and(|value| value == threads.to_string())
}

/// A whole run. Its fields are the keys of the JSON.
#[derive(Serialize)]
struct Results {
    version: u32,
    size: [u32; 2],
    frames: usize,
    threads: usize,
    simd: String,
    also_simd: Option<String>,
    adapter: Option<String>,
    adapter_threads_held: bool,
    fill_ms: f64,
    workloads: Vec<Row>,
    geometric_mean: Option<f64>,
}

/// One workload. It has no frame times if the images disagree.
#[derive(Default, Serialize)]
struct Row {
    name: String,
    unexplained: Option<usize>,
    explain_ms: Option<f64>,
    cpu_ms: Option<f64>,
    also_ms: Option<f64>,
    peer_ms: Option<f64>,
    /// The adapter's time over the CPU renderer's.
    ratio: Option<f64>,
}

impl Row {
    fn disagrees(&self) -> bool {
        self.unexplained.is_some_and(|count| count > 0)
    }
}

/// The geometric mean of the ratios, unless one is missing: a mean of the rest would mislead.
fn geometric_mean(rows: &[Row]) -> Option<f64> {
    let sum: Option<f64> = rows.iter().map(|row| row.ratio.map(libm::log)).sum();
    sum.map(|sum| libm::exp(sum / rows.len() as f64))
}

impl Results {
    fn text(&self) -> String {
        let Self { size: [width, height], frames, threads, simd, fill_ms, .. } = self;
        let held = if self.adapter_threads_held { "held to the same threads" } else { "its threads are not held" };
        let adapter = match &self.adapter {
            Some(adapter) => format!("{adapter}; {held}"),
            None => "none, so the CPU is timed alone and its images are not checked".into(),
        };
        let mut lines = vec![
            format!("cpu      {simd}, {}", counted(*threads, "thread")),
            format!("adapter  {adapter}"),
            format!("frames   {width}x{height}, the median of {frames}"),
            format!("limit    {fill_ms:.3} ms to fill the image's memory on the same threads"),
            String::new(),
        ];

        let compared = self.adapter.is_some();
        let also = format!("{} ms", self.also_simd.as_deref().unwrap_or_default());
        let titles = ["cpu ms", &also, "x limit", "adapter ms", "ratio", "explain ms"];
        let shown = [true, self.also_simd.is_some(), true, compared, compared, compared];
        let names = self.workloads.iter().map(|row| row.name.chars().count()).fold(16, usize::max);
        let line = |name: &str, cells: [String; 6]| {
            let cells = cells.iter().zip(shown).filter(|(_, shown)| *shown).map(|(cell, _)| format!("{cell:>12}"));
            format!("{name:names$}{}", cells.collect::<String>()).trim_end().to_owned()
        };
        let cell = |value: Option<f64>| value.map(|value| format!("{value:.2}")).unwrap_or_default();

        lines.push(line("workload", titles.map(String::from)));
        for row in &self.workloads {
            lines.push(if let Some(count @ 1..) = row.unexplained {
                format!("{:names$}  not timed; unexplained pixels: {count}", row.name)
            } else {
                let fills = row.cpu_ms.map(|time| time / fill_ms);
                line(&row.name, [row.cpu_ms, row.also_ms, fills, row.peer_ms, row.ratio, row.explain_ms].map(cell))
            });
        }
        if self.geometric_mean.is_some() {
            lines.push(line("geometric mean", [None, None, None, None, self.geometric_mean, None].map(cell)));
        }
        if self.workloads.iter().any(Row::disagrees) {
            lines.push("\nFAIL: the images disagree.".into());
        }
        lines.join("\n")
    }
}
