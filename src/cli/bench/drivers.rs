//! Holding a software driver to the CPU renderer's thread count.

/// How many threads Mesa's software drivers rasterize on.
const MESA_THREADS: &str = "LP_NUM_THREADS";

/// Starts this command again with Mesa's setting, since a process cannot safely change its own environment.
///
/// Returns if the setting is already there, or if that cannot be done; [`is_held`] tells which.
pub(super) fn hold(threads: usize) {
    if is_set(threads) {
        return;
    }
    #[cfg(unix)]
    if let Ok(program) = std::env::current_exe() {
        use std::os::unix::process::CommandExt;
        let mut command = std::process::Command::new(program);
        let _ = command.args(std::env::args_os().skip(1)).env(MESA_THREADS, threads.to_string()).exec();
    }
}

/// Whether the adapter has been told to use so many threads.
pub(super) fn is_held(adapter: &str, threads: usize) -> bool {
    adapter.contains("llvmpipe") && is_set(threads)
}

fn is_set(threads: usize) -> bool {
    std::env::var(MESA_THREADS).is_ok_and(|value| value == threads.to_string())
}
