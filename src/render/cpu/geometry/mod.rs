//! The first stage: vertices are transformed, and faces are clipped, culled and sorted into tiles.

pub(super) mod bin;
pub(super) mod clip;
pub(super) mod quad;
pub(super) mod vertex;
