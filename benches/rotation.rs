//! A million slerp samples through 1,000 keys, set-up included, against SciPy's `Slerp` on the same data.
//!
//! `cargo bench --bench rotation` needs a `python3` that has SciPy. Both sides use one thread.

mod scipy;

use std::time::Instant;

use baryscope::glam::{DQuat, DVec4};
use baryscope::rotation::{Method, Path, angle_between};
use scipy::Result;

const KEYS: usize = 1000;
const SAMPLES: usize = 1_000_000;
const ROUNDS: usize = 5;
const TOLERANCE: f64 = 1e-9;
const TARGET: f64 = 5.0;

const SCIPY: &str = "
import time, numpy as np
from scipy.spatial.transform import Rotation, Slerp
keys, times, at = np.fromfile('keys').reshape(-1, 4), np.fromfile('times'), np.fromfile('at')
start = time.perf_counter()
found = Slerp(times, Rotation.from_quat(keys))(at)
print(time.perf_counter() - start)
found.as_quat().tofile('found')
";

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let mut random = fastrand::Rng::with_seed(6);
    let mut key = || DQuat::from_vec4((DVec4::from_array([0; 4].map(|_| random.f64())) - 0.5).normalize());
    let keys: Vec<_> = (0..KEYS).map(|_| key()).collect();
    let times: Vec<_> = (0..KEYS).map(|key| key as f64 + random.f64() * 0.5).collect();
    let step = (times[KEYS - 1] - times[0]) / SAMPLES as f64;
    let at: Vec<_> = (0..SAMPLES).map(|sample| times[0] + sample as f64 * step).collect();

    let folder = tempfile::tempdir()?;
    for (name, numbers) in [("keys", bytemuck::cast_slice(&keys)), ("times", &times[..]), ("at", &at[..])] {
        std::fs::write(folder.path().join(name), bytemuck::cast_slice(numbers))?;
    }
    let (mut our_best, mut their_best, mut largest) = (f64::INFINITY, f64::INFINITY, 0.0_f64);
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let found = Path::new(Method::Slerp, &times, &keys)?.sample(&at);
        our_best = our_best.min(start.elapsed().as_secs_f64());
        let (their_time, expected) = scipy::run(SCIPY, folder.path())?;
        their_best = their_best.min(their_time);
        assert_eq!(found.len() * 4, expected.len());
        for (&found, expected) in found.iter().zip(expected.chunks(4)) {
            largest = largest.max(angle_between(found, DQuat::from_slice(expected)));
        }
    }
    assert!(largest <= TOLERANCE, "the rotations differ by {largest:e}");
    let ratio = their_best / our_best;
    println!("| Baryscope | SciPy | Ratio | Largest difference |\n| ---: | ---: | ---: | ---: |");
    println!("| {our_best:.3} s | {their_best:.3} s | {ratio:.1}× | {largest:.0e} rad |");
    if ratio < TARGET { Err(format!("the target of {TARGET}× was missed").into()) } else { Ok(()) }
}
