//! How the CPU rasterizer's time and memory grow: `cargo bench --bench scaling`.
//!
//! Each ratio is of two medians that were taken in turn. Allocations are counted by `stats_alloc`.
//! Peak memory is the resident set's high-water mark in `/proc`, so only Linux gives it.

#[path = "../src/cli/bench/timing.rs"]
mod timing;
#[path = "../src/cli/bench/workloads.rs"]
mod workloads;

use std::alloc::System;

use baryscope::render::CpuRenderer;
use baryscope::scene::{Frame, Scene};
use baryscope::{Result, glam, scene};
use clap::Parser;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

use self::timing::{Rival, medians};
use self::workloads::{WORKLOADS, grid};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[derive(Parser)]
struct Options {
    /// Timed frames on each side of a ratio
    #[arg(long, default_value_t = 15, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// Triangles in the largest grid
    #[arg(long, default_value_t = 10_000_000, value_parser = clap::value_parser!(u32).range(1000..))]
    triangles: u32,
    /// `cargo bench` passes this, and `cargo test` does not
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let options = Options::parse();
    // This goes first, while the heap has no freed room that would hide growth.
    triangles(options.triangles, options.frames.into())?;
    threads_and_pixels(options.frames.into())
}

fn triangles(most: u32, frames: usize) -> Result<()> {
    let largest = grid(most)?.frame()?;
    match peak_growth(|| drop(CpuRenderer::new().render(&largest))) {
        Some(kib) => println!("Peak memory beyond the mesh, for {most} triangles: {} MiB\n", kib / 1024),
        None => println!("Peak memory cannot be read on this system.\n"),
    }
    let counts = [most / 100, most / 10, most];
    let grids = [grid(counts[0])?.frame()?, grid(counts[1])?.frame()?, largest];
    let times = medians(frames, &mut grids.each_ref().map(|frame| rival(CpuRenderer::new(), frame)))?;
    println!("| Triangles | ms | Against a tenth as many |\n| ---: | ---: | ---: |");
    println!("| {} | {:.2} | |", counts[0], times[0]);
    for (count, pair) in counts[1..].iter().zip(times.windows(2)) {
        println!("| {count} | {:.2} | {:.2}× |", pair[1], pair[1] / pair[0]);
    }
    Ok(())
}

fn threads_and_pixels(frames: usize) -> Result<()> {
    println!(
        "\n| Workload | 1 thread, ms | 2 threads, ms | Speed-up | Time for 10× the pixels | Allocated in a frame |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for workload in &WORKLOADS {
        let mut scene: Scene = (workload.make)()?;
        let full = scene.frame()?;
        scene.size = scene.size.map(|side| (f64::from(side) / 10f64.sqrt()).round() as u32);
        let tenth = scene.frame()?;

        let on = |threads| CpuRenderer::new().with_threads(threads);
        let mut rivals = [rival(on(1)?, &full), rival(on(2)?, &full), rival(on(2)?, &tenth)];
        let times = medians(frames, &mut rivals)?;
        // The sum of a steady frame's allocations is a bound on the largest.
        let region = Region::new(ALLOCATOR);
        rivals[1]()?;
        let kib = region.change().bytes_allocated.div_ceil(1024);

        let (name, one, two, small) = (workload.name, times[0], times[1], times[2]);
        println!("| {name} | {one:.2} | {two:.2} | {:.2}× | {:.2}× | {kib} KiB |", one / two, two / small);
    }
    Ok(())
}

fn rival(mut cpu: CpuRenderer, frame: &Frame) -> Rival<'_> {
    let mut image = cpu.render(frame);
    Box::new(move || {
        cpu.render_into(frame, &mut image);
        Ok(())
    })
}

/// How far the resident set rises above its present size during `work`, in KiB.
fn peak_growth(work: impl FnOnce()) -> Option<u64> {
    let peak = || -> Option<u64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()
    };
    // This brings the high-water mark down to the present size.
    std::fs::write("/proc/self/clear_refs", "5").ok()?;
    let before = peak()?;
    work();
    Some(peak()?.saturating_sub(before))
}
