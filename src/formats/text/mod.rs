//! Text as people save it.

pub(super) mod code_page;
mod decode;
mod words;

pub(super) use decode::decode;
pub(crate) use words::*;
