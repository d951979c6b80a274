//! The third stage: from the barycentric weights of each visible pixel to its colour.

mod overlay;
pub(super) mod program;
mod registers;
pub(super) mod shader;
mod sphere;
mod varyings;
pub(super) mod weights;
