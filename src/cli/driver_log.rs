//! Keeping one false alarm of Mesa's off standard error.
//!
//! While adapters are listed, Mesa's device selection layer looks for a Wayland display. Outside a
//! desktop session libwayland then prints "error: XDG_RUNTIME_DIR is invalid or not set", though
//! nothing is wrong. Only the environment could stop it, and drivers and child processes read that too.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::render::gpu::device::WHILE_OPENING;

/// Filters standard error whenever an adapter is opened. In a desktop session there is nothing to filter.
pub(super) fn install() {
    if !std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|directory| Path::new(&directory).is_absolute()) {
        WHILE_OPENING.get_or_init(|| || Box::new(Filter::start()));
    }
}

/// Holds standard error back while it lives, then passes on every line but the false alarm.
struct Filter {
    held: Option<gag::BufferRedirect>,
    _lock: MutexGuard<'static, ()>,
}

impl Filter {
    fn start() -> Self {
        static REDIRECT: Mutex<()> = Mutex::new(());
        let _lock = REDIRECT.lock().unwrap_or_else(PoisonError::into_inner);
        Self { held: gag::BufferRedirect::stderr().ok(), _lock }
    }
}

impl Drop for Filter {
    fn drop(&mut self) {
        let Some(held) = self.held.take() else { return };
        // If standard error cannot be read back or written, there is nowhere to say so.
        let mut text = Vec::new();
        let _ = held.into_inner().read_to_end(&mut text);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if !line.starts_with(b"error: XDG_RUNTIME_DIR ") {
                let _ = std::io::stderr().write_all(line);
            }
        }
    }
}
