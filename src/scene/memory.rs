//! Asks the system for memory before work that needs much, since an allocation that fails ends the process.
//!
//! The amounts are estimates, from the peaks that `scripts/growth` measures.

use crate::{Error, Result};

/// For one mesh, vertices aside: its copies in a model, a scene and a frame, and a renderer's record of it.
pub(crate) const MESH_BYTES: usize = 2500;

/// Refuses `work`, such as "reading it", unless about `bytes` more can be had. No page is touched.
pub(crate) fn check_room(work: &str, bytes: usize) -> Result<()> {
    /// Less is not worth a call to the system.
    const SMALL: usize = 1 << 20;
    /// For all that is too small to be asked for.
    const SPARE: usize = 64 << 20;

    let mut trial = Vec::<u8>::new();
    if bytes < SMALL || trial.try_reserve_exact(bytes.saturating_add(SPARE)).is_ok() {
        // The compiler may take an allocation that is never used to succeed.
        std::hint::black_box(&mut trial);
        return Ok(());
    }
    let mebibytes = bytes.div_ceil(1 << 20);
    Err(Error::Invalid(format!("{work} needs about {mebibytes} MiB more memory, which the system does not grant")))
}
