//! The limits of the program's own inputs, beside the library's. `docs/limits.md` states them.

pub(crate) use crate::scene::limits::*;

/// The most frames in a film, and the most times that one is drawn.
pub(crate) const FRAMES: u32 = 1_000_000;

/// The most samples in all of a plot's lines. Each stretch between two is drawn alone.
const PLOT_SAMPLES: usize = 250_000;

/// The largest table, in bytes.
pub(crate) const TABLE_BYTES: u64 = 512 << 20;

/// The most rows in a table that is read or written.
pub(crate) const TABLE_ROWS: usize = 5_000_000;

/// Refuses to sample too many `channels` too often. `fewer` is what the user can take fewer of, times aside.
pub(crate) fn check_samples(times: usize, channels: usize, is_plotted: bool, fewer: &str) -> crate::Result<()> {
    let (limit, what) = if is_plotted { (PLOT_SAMPLES, "plot") } else { (SAMPLES, "table") };
    if times.saturating_mul(channels) <= limit {
        return Ok(());
    }
    Err(crate::Error::Invalid(format!(
        "{times} times × {channels} channels pass a {what}'s limit of {limit} samples; take fewer times or {fewer}"
    )))
}
