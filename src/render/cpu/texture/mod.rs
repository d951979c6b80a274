//! Textures: their [`texels`] in memory, the mip [`level`] of each lane, and the [`sample`] that is mixed there.

mod filter;
mod level;
pub(super) mod sample;
pub(super) mod texels;

use self::texels::Texels;
use super::raster::queue::Channel;
use crate::render::Profile;
use crate::scene::state::SamplerState;

/// What a lane's weights sum to, exactly. Times a texel, it still fits 31 bits.
const WEIGHT_ONE: i32 = 1 << WEIGHT_BITS;
const WEIGHT_BITS: u32 = 14;

/// A texture, and all that says how it is read.
#[derive(Clone, Copy)]
pub(crate) struct Unit<'a> {
    pub profile: &'a Profile,
    pub texels: &'a Texels,
    pub sampler: SamplerState,
    pub bias: f32,
    /// Each lane's own, in place of that.
    pub biases: Option<&'a Channel>,
}
