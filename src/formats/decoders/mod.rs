//! Draco, meshopt and Basis Universal, through other crates. Each caller states how much may come out.

#[cfg(not(feature = "decoders"))]
mod absent;
#[cfg(feature = "decoders")]
mod present;
pub(crate) mod types;

#[cfg(not(feature = "decoders"))]
pub(super) use self::absent::{draco, ktx2, meshopt};
#[cfg(feature = "decoders")]
pub(super) use self::present::{draco, ktx2, meshopt};

pub(super) use self::types::{DracoAttribute, KTX2_SIGNATURE, Meshopt};
