//! `baryscope bench`: what it reports and what it refuses, but never how long anything takes.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn bench(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.args("bench --size 96x54 --frames 2".split(' ')).args(line.split(' '));
    command
}

#[track_caller]
fn printed(command: &mut Command, status: i32) -> String {
    let output: Output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn report(command: &mut Command, status: i32) -> Value {
    serde_json::from_str(&printed(command.arg("--json"), status)).unwrap()
}

#[cfg(feature = "gpu")]
#[test]
fn ratios_and_their_mean_follow_from_the_times() {
    let report = report(&mut bench("colors --only quad --threads 1 --also-simd auto"), 0);
    assert_eq!([&report["size"], &report["frames"], &report["threads"]], [&json!([96, 54]), &json!(2), &json!(1)]);
    let mesa = report["adapter"].as_str().unwrap().contains("llvmpipe");
    assert_eq!(report["adapter_threads_held"], mesa && cfg!(unix));

    let rows = report["workloads"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| &row["name"]).collect::<Vec<_>>(), ["quad", "colors"]);
    let number = |value: &Value| value.as_f64().unwrap();
    let mut product = 1.0;
    for row in rows {
        assert!(row["unexplained"] == 0 && row["also_ms"].is_f64() && row["explain_ms"].is_f64(), "{row}");
        assert!((number(&row["ratio"]) * number(&row["cpu_ms"]) / number(&row["peer_ms"]) - 1.0).abs() < 1e-9);
        product *= number(&row["ratio"]);
    }
    assert!((number(&report["geometric_mean"]) / product.sqrt() - 1.0).abs() < 1e-9);
}

#[cfg(feature = "gpu")]
#[test]
fn images_that_disagree_get_no_time() {
    // No adapter snaps corners as coarsely as this profile says.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("coarse.toml");
    std::fs::write(&path, "version = 1\nsubpixel_bits = 2\n").unwrap();

    let report = report(bench("colors --profile").arg(&path), 1);
    let row = &report["workloads"][0];
    assert!(row["unexplained"].as_u64().unwrap() > 0);
    assert!([&row["cpu_ms"], &row["peer_ms"], &row["ratio"], &report["geometric_mean"]].iter().all(|v| v.is_null()));
    assert!(printed(bench("colors --profile").arg(&path), 1).contains("not timed"));
}

#[test]
fn with_no_adapter_the_cpu_is_timed_alone() {
    let alone = |line| {
        let mut command = bench(line);
        command.env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" });
        command
    };
    let text = printed(&mut alone("--only quad"), 0);
    assert!(text.contains("timed alone") && !text.contains("ratio"), "{text}");
    let report = report(&mut alone("--only quad"), 0);
    assert!(report["adapter"].is_null() && report["fill_ms"].is_f64() && report["workloads"][0]["cpu_ms"].is_f64());
    // An adapter that was asked for by name is not done without.
    printed(&mut alone("--only quad --adapter any"), 3);
}

#[test]
fn unknown_workloads_and_files_are_refused() {
    for line in ["--only nothing", "missing.obj"] {
        assert_eq!(printed(&mut bench(line), 2), "");
    }
}
