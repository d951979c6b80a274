//! The second stage, in each tile: coverage and the depth test, which leave a queue of blocks to shade.

mod buffer;
mod outline;
pub(super) mod quad;
pub(super) mod queue;
pub(super) mod record;
pub(super) mod solve;
pub(super) mod triangle;
pub(super) mod visibility;
mod walk;
