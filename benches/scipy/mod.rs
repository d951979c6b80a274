//! Runs SciPy, or another Python package, as a peer.

use std::path::Path;
use std::process::Command;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs a script in a folder. It prints the seconds that it took, and leaves its numbers in the file `found`.
pub fn run(script: &str, folder: &Path) -> Result<(f64, Vec<f64>)> {
    let output =
        Command::new("python3").args(["-c", script]).env("OPENBLAS_NUM_THREADS", "1").current_dir(folder).output()?;
    if !output.status.success() {
        return Err(format!("the peer did not run: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    let found = std::fs::read(folder.join("found"))?.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    Ok((String::from_utf8(output.stdout)?.trim().parse()?, found))
}
