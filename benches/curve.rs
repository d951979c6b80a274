//! Playback with a cursor against the `splines` crate on the same curve, and the time to fit against a clip's length.
//!
//! `cargo bench --bench curve` uses one thread. The sides take turns, and the best round of each counts.

use std::hint::black_box;
use std::time::Instant;

use baryscope::curve::{Channel, Cursor, Curve, Key, fit};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SAMPLES: usize = 4_000_000;
/// The same at every length, so that each does the same work for a sample. Short curves are played again and again.
const SAMPLES_A_SPAN: usize = 4;
const ROUNDS: usize = 7;
const TOLERANCE: f64 = 1e-9;

fn main() -> Result<()> {
    playback()?;
    fitting()
}

fn playback() -> Result<()> {
    println!("| Keys | Cursor | Search | `splines` | Ratio | Largest difference |\n|{}", " ---: |".repeat(6));
    let mut random = fastrand::Rng::with_seed(7);
    for count in [100, 1_000, 10_000, 100_000, 1_000_000] {
        // The two kinds of Catmull-Rom are one curve at even times. `splines` leaves out the first and last span.
        let keys: Vec<_> = (0..count).map(|key| Key::new(key as f64, random.f64())).collect();
        let their_key = |key: &Key| splines::Key::new(key.time, key.value, splines::Interpolation::CatmullRom);
        let theirs = splines::Spline::from_vec(keys.iter().map(their_key).collect());
        let ours = Channel::new(keys)?;
        let lap = (0..(count - 3) * SAMPLES_A_SPAN).map(|step| 1.0 + (step as f64 + 0.3) / SAMPLES_A_SPAN as f64);
        let times: Vec<_> = lap.cycle().take(SAMPLES).collect();

        let mut cursor = Cursor::default();
        let their_value = |time| theirs.sample(time).expect("the time lies in an inner span");
        let differences = times.iter().map(|&time| (ours.play(&mut cursor, time) - their_value(time)).abs());
        let largest = differences.max_by(f64::total_cmp).unwrap_or_default();
        assert!(largest <= TOLERANCE, "the curves differ by {largest:e}");

        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            best[0] = best[0].min(nanoseconds(&times, |time| ours.play(&mut cursor, time)));
            best[1] = best[1].min(nanoseconds(&times, |time| ours.at(time)));
            best[2] = best[2].min(nanoseconds(&times, their_value));
        }
        let [played, searched, peer] = best;
        println!(
            "| {count} | {played:.1} ns | {searched:.1} ns | {peer:.1} ns | {:.1}× | {largest:.0e} |",
            peer / played
        );
        if played >= peer {
            return Err("the cursor is not ahead of `splines`".into());
        }
    }
    Ok(())
}

/// For one sample. It is the median over short parts of a run, so that waiting for the processor does not count.
fn nanoseconds(times: &[f64], mut value: impl FnMut(f64) -> f64) -> f64 {
    let part = |times: &[f64]| {
        let start = Instant::now();
        times.iter().for_each(|&time| _ = black_box(value(time)));
        start.elapsed().as_secs_f64() * 1e9 / times.len() as f64
    };
    let mut parts: Vec<_> = times.chunks(20_000).map(part).collect();
    parts.sort_by(f64::total_cmp);
    parts[parts.len() / 2]
}

/// A sample's value from its index, the count of samples, and noise between −1 and 1.
type Signal = fn(f64, f64, f64) -> f64;

fn fitting() -> Result<()> {
    let signals: [(&str, Signal); 6] = [
        ("Waves, as in motion", |i, _, noise| 30.0 * (i / 19.0).sin() + 9.0 * (i / 7.3).sin() + 0.1 * noise),
        ("One slow wave", |i, count, _| 100.0 * (9.0 * i / count).sin()),
        ("One parabola", |i, count, _| 1e4 * (i / count).powi(2)),
        ("Noise just within the tolerance", |i, count, noise| 10.0 * i / count + 0.49 * noise),
        ("Noise far beyond it", |_, _, noise| 10.0 * noise),
        ("A ramp with rare spikes", |i, _, noise| i / 100.0 + if noise > 0.998 { 5.0 } else { 0.0 }),
    ];
    println!(
        "\n| Time a sample (keys) | 1,000 samples | 10,000 | 100,000 | 1,000,000 |\n| --- |{}",
        " ---: |".repeat(4)
    );
    for (name, signal) in signals {
        print!("| {name} |");
        for count in [1_000, 10_000, 100_000, 1_000_000] {
            let mut random = fastrand::Rng::with_seed(7);
            let times: Vec<_> = (0..count).map(f64::from).collect();
            let values: Vec<_> = times.iter().map(|&i| signal(i, count.into(), random.f64() * 2.0 - 1.0)).collect();
            let (mut best, mut keys) = (f64::INFINITY, 0);
            for _ in 0..(300_000 / count).clamp(1, 20) {
                let start = Instant::now();
                let channel = fit(&times, &values, 0.5)?;
                (best, keys) = (best.min(start.elapsed().as_secs_f64()), channel.keys().len());
                assert!(times.iter().zip(&values).all(|(&time, value)| (channel.at(time) - value).abs() <= 0.5));
            }
            print!(" {:.2} µs ({keys}) |", best * 1e6 / f64::from(count));
        }
        println!();
    }
    Ok(())
}
