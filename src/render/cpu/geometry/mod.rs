//! The first stage: vertices are transformed, and faces are clipped, culled and sorted into tiles.

pub(super) mod bin;
pub(super) mod clip;
mod line;
pub(super) mod quad;
mod span;
pub(super) mod vertex;
