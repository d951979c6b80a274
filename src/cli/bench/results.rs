//! What a run found, as a table and as JSON.

use serde::Serialize;

use crate::cli::output::counted;

/// A whole run. Its fields are the keys of the JSON.
#[derive(Serialize)]
pub(super) struct Results {
    pub version: u32,
    pub size: [u32; 2],
    pub frames: usize,
    pub threads: usize,
    pub simd: String,
    pub also_simd: Option<String>,
    pub adapter: Option<String>,
    pub adapter_threads_held: bool,
    pub fill_ms: f64,
    pub workloads: Vec<Row>,
    pub geometric_mean: Option<f64>,
}

/// One workload. It has no frame times if the images disagree.
#[derive(Default, Serialize)]
pub(super) struct Row {
    pub name: String,
    pub unexplained: Option<usize>,
    pub explain_ms: Option<f64>,
    pub cpu_ms: Option<f64>,
    pub also_ms: Option<f64>,
    pub peer_ms: Option<f64>,
    /// The adapter's time over the CPU renderer's.
    pub ratio: Option<f64>,
}

impl Row {
    pub(super) fn disagrees(&self) -> bool {
        self.unexplained.is_some_and(|count| count > 0)
    }
}

/// The geometric mean of the ratios, unless one is missing: a mean of the rest would mislead.
pub(super) fn geometric_mean(rows: &[Row]) -> Option<f64> {
    let sum: Option<f64> = rows.iter().map(|row| row.ratio.map(libm::log)).sum();
    sum.map(|sum| libm::exp(sum / rows.len() as f64))
}

impl Results {
    pub(super) fn text(&self) -> String {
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
