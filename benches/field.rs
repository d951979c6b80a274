//! Linear interpolation of 1,000,000 points over 100,000 samples, set-up included, against SciPy on the same data.
//!
//! `cargo bench --bench field` needs a `python3` that has SciPy. Both sides use one thread. The points lie on a grid,
//! in order, which suits SciPy: it starts each walk where the last one ended.

mod scipy;

use std::time::Instant;

use baryscope::glam::{DVec2, dvec2};
use baryscope::weights::{Samples, Triangulation};
use scipy::Result;

const SAMPLES: usize = 100_000;
const GRID_SIDE: usize = 1000;
const ROUNDS: usize = 3;
const TOLERANCE: f64 = 1e-9;
const TARGET: f64 = 2.0;

/// Prints the seconds that SciPy takes, without its start-up and the files.
const SCIPY: &str = "
import time, numpy as np
from scipy.interpolate import LinearNDInterpolator
points, at = (np.fromfile(name).reshape(-1, 2) for name in ['points', 'at'])
values = np.fromfile('values')
start = time.perf_counter()
found = LinearNDInterpolator(points, values)(at)
print(time.perf_counter() - start)
found.tofile('found')
";

/// The seconds taken, and the values: NaN outside the hull, as SciPy has it.
fn ours(points: &[DVec2], values: &[f64], at: &[DVec2]) -> Result<(f64, Vec<f64>)> {
    let start = Instant::now();
    let mesh = Triangulation::delaunay(&Samples::new(points.to_vec())?)?;
    let found = at.iter().map(|&point| mesh.weights(point).map_or(f64::NAN, |weights| weights.apply(values))).collect();
    Ok((start.elapsed().as_secs_f64(), found))
}

fn main() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(5);
    let points: Vec<_> = (0..SAMPLES).map(|_| dvec2(random.f64(), random.f64())).collect();
    let values: Vec<_> = points.iter().map(|point| (40.0 * point.x).sin() * (30.0 * point.y).cos()).collect();
    let node = |node: usize| (dvec2((node % GRID_SIDE) as f64, (node / GRID_SIDE) as f64) + 0.5) / GRID_SIDE as f64;
    let grid: Vec<_> = (0..GRID_SIDE * GRID_SIDE).map(node).collect();

    let folder = tempfile::tempdir()?;
    let save = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes);
    save("points", bytemuck::cast_slice(&points))?;
    save("values", bytemuck::cast_slice(&values))?;
    save("at", bytemuck::cast_slice(&grid))?;

    let (mut our_best, mut their_best, mut largest) = (f64::INFINITY, f64::INFINITY, 0.0f64);
    for _ in 0..ROUNDS {
        let ((our_time, found), (their_time, expected)) =
            (ours(&points, &values, &grid)?, scipy::run(SCIPY, folder.path())?);
        (our_best, their_best) = (our_best.min(our_time), their_best.min(their_time));
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            assert_eq!(found.is_nan(), expected.is_nan(), "the hulls differ");
            largest = largest.max((found - expected).abs());
        }
    }
    assert!(largest <= TOLERANCE, "the values differ by {largest:e}");
    let ratio = their_best / our_best;
    println!("| Baryscope | SciPy | Ratio | Largest difference |\n| ---: | ---: | ---: | ---: |");
    println!("| {our_best:.3} s | {their_best:.3} s | {ratio:.1}× | {largest:.0e} |");
    if ratio < TARGET { Err(format!("the target of {TARGET}× was missed").into()) } else { Ok(()) }
}
