//! Text as people save it.

pub(super) mod code_page;
mod decode;
mod words;

pub(super) use decode::decode;
pub(crate) use decode::read;
#[cfg(feature = "cli")]
pub(super) use words::any_number;
pub(crate) use words::{line_at, number, quote};
