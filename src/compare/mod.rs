//! How two pictures of one frame differ.

mod difference;

pub use difference::Difference;
