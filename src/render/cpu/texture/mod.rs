//! Textures: their layout in memory, and sampling.

pub(super) mod sample;
pub(super) mod texels;
