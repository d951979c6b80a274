//! Keeps Ctrl-C from leaving a temporary file behind.
//!
//! While no file is being written, a signal ends the process as usual. Otherwise it makes the writing fail, and ends the
//! process once the last file is cleared away. A second signal never waits.

use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::{consts, flag};

use crate::formats::file::{GUARDS, Guard};

/// Whether a signal may end the process at once.
static FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
/// The signal that is waiting, or 0.
static WAITING: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static OPEN_FILES: Mutex<usize> = Mutex::new(0);

/// Where a handler cannot be installed, the signal keeps its usual effect.
pub(super) fn install() {
    GUARDS.get_or_init(|| defer);
    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register_conditional_default(signal, FATAL.clone())
            .and_then(|_| flag::register_usize(signal, WAITING.clone(), signal as usize))
            .and_then(|_| flag::register(signal, FATAL.clone()))
            .ok();
    }
    // Passing the limit on a file's size then fails like a full disk, and does not kill.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default()).ok();
}

/// Puts signals off for as long as the guard lives.
fn defer() -> Guard {
    let mut open = OPEN_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    *open += 1;
    FATAL.store(WAITING.load(SeqCst) != 0, SeqCst);
    let deferral = Deferral;
    Box::new(move || deferral.check())
}

struct Deferral;

impl Deferral {
    fn check(&self) -> io::Result<()> {
        if WAITING.load(SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("interrupted")) }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        let mut open = OPEN_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        *open -= 1;
        if *open == 0 {
            FATAL.store(true, SeqCst);
            if let signal @ 1.. = WAITING.load(SeqCst) {
                signal_hook::low_level::emulate_default_handler(signal as i32).ok();
            }
        }
    }
}
