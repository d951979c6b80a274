//! Work off the window's thread, and the way back to it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use crate::{Error, Result};

/// The way from a thread to the window, which sleeps until something comes.
pub(super) struct Outbox<T> {
    sender: mpsc::Sender<T>,
    context: egui::Context,
}

impl<T> Outbox<T> {
    pub fn new(context: &egui::Context) -> (Self, mpsc::Receiver<T>) {
        let (sender, receiver) = mpsc::channel();
        (Self { sender, context: context.clone() }, receiver)
    }

    pub fn send(&self, message: T) {
        if self.sender.send(message).is_ok() {
            self.context.request_repaint();
        }
    }
}

/// Does a job on a thread of its own, which wakes the window with the result.
pub(super) fn in_background<T: Send + 'static>(
    context: &egui::Context,
    job: impl FnOnce() -> T + Send + 'static,
) -> mpsc::Receiver<T> {
    let (outbox, receiver) = Outbox::new(context);
    std::thread::spawn(move || outbox.send(job()));
    receiver
}

/// Does `work`, and outlives a panic in it: without its thread, the window would wait for ever.
pub(super) fn outlive_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::Invalid("the work crashed; the terminal has the details".into())))
}

/// Starts threads that use a graphics driver, and waits for them when it is dropped.
///
/// A process that exits tears the driver down, and a thread that is still inside it then crashes.
#[derive(Default)]
pub(super) struct DriverThreads(Vec<mpsc::Receiver<()>>);

impl DriverThreads {
    pub fn spawn(&mut self, work: impl FnOnce() + Send + 'static) {
        let (done, ended) = mpsc::channel();
        std::thread::spawn(move || {
            work();
            done.send(()).ok();
        });
        self.0.push(ended);
    }
}

impl Drop for DriverThreads {
    fn drop(&mut self) {
        /// A very slow picture must not keep the program from ending.
        const PATIENCE: std::time::Duration = std::time::Duration::from_secs(10);

        self.0.iter().for_each(|ended| _ = ended.recv_timeout(PATIENCE));
    }
}
