//! Joins the runs that `scripts/bench` makes into one Markdown table.
//!
//! Each argument is a file of JSON from `baryscope bench` or the euc benchmark, named `PEER.N.json`.

use std::error::Error;
use std::path::Path;

use serde::Deserialize;

/// These workloads have an aim of their own, and are left out of the mean.
const APART: [&str; 2] = ["floor-anisotropic", "lines"];

#[derive(Deserialize)]
struct Run {
    version: u32,
    adapter: String,
    threads: Option<u32>,
    simd: Option<String>,
    fill_ms: Option<f64>,
    workloads: Vec<Times>,
}

/// One workload in one peer's run. It has no times if the images disagreed.
#[derive(Deserialize)]
struct Times {
    name: String,
    cpu_ms: Option<f64>,
    also_ms: Option<f64>,
    peer_ms: Option<f64>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut runs = Vec::new();
    for path in std::env::args().skip(1).filter(|argument| argument.ends_with(".json")) {
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
        let run: Run = serde_json::from_str(&text).map_err(|error| format!("{path}: {error}"))?;
        if run.version != 1 {
            return Err(format!("{path}: this is version {}, but only 1 is known", run.version).into());
        }
        runs.push((Path::new(&path).file_prefix().unwrap_or_default().display().to_string(), run));
    }
    if !runs.is_empty() {
        print_table(&runs);
        print_notes(&runs);
    }
    Ok(())
}

fn print_table(runs: &[(String, Run)]) {
    let all = || runs.iter().flat_map(|(peer, run)| run.workloads.iter().map(move |times| (peer, times)));
    let (peers, names) = (distinct(runs.iter().map(|(peer, _)| peer)), distinct(all().map(|(_, times)| &times.name)));
    let titles: String = peers.iter().map(|peer| format!(" {peer} |")).collect();
    println!("| Workload | Baryscope | Held to AVX2 |{titles} Ratio | Ratio with AVX2 |");
    println!("| --- |{}", " ---: |".repeat(peers.len() + 4));

    let cell = |value: Option<f64>, unit: &str| value.map_or("–".into(), |value| format!("{value:.2}{unit}"));
    let mut ratios = Vec::new();
    for name in names {
        let entries = || all().filter(|(_, times)| &times.name == name);
        let timed = entries().filter_map(|(_, times)| Some((times.peer_ms?, times)));
        let fastest = timed.min_by(|a, b| a.0.total_cmp(&b.0));
        let ours = fastest.map_or([None; 2], |(_, times)| [times.cpu_ms, times.also_ms]);
        let ratio = ours.map(|time| Some(fastest?.0 / time?));
        let theirs = peers.iter().map(|&peer| match entries().find(|(other, _)| *other == peer) {
            Some((_, Times { peer_ms: None, .. })) => "disagrees".into(),
            entry => cell(entry.and_then(|(_, times)| times.peer_ms), ""),
        });
        let cells = ours.map(|time| cell(time, "")).into_iter().chain(theirs).chain(ratio.map(|each| cell(each, "×")));
        println!("| {} | {} |", name.replace('|', "\\|"), cells.collect::<Vec<_>>().join(" | "));
        ratios.extend((!APART.contains(&name.as_str())).then_some(ratio));
    }
    let [best, held] = [0, 1].map(|level| {
        let sum: Option<f64> = ratios.iter().map(|ratio| ratio[level].map(f64::ln)).sum();
        cell(sum.map(|sum| (sum / ratios.len() as f64).exp()), "×")
    });
    println!("| **Geometric mean** |{} **{best}** | **{held}** |", " |".repeat(peers.len() + 2));
}

fn print_notes(runs: &[(String, Run)]) {
    println!("\nMedian milliseconds. Baryscope's times and the ratios are from the run of each row's fastest peer.\n");
    if let Some((_, Run { threads: Some(threads), simd: Some(simd), fill_ms: Some(fill), .. })) = runs.first() {
        println!("- Baryscope: {simd} on {threads} threads, which fill the image's memory in {fill:.2} ms");
    }
    for note in distinct(runs.iter().map(|(peer, run)| format!("- {peer}: {}", run.adapter))) {
        println!("{note}");
    }
}

/// Each item once, in the order in which they first come.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
