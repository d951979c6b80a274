//! Seeded scenes and profiles that combine every feature of the pipeline.
//!
//! They start as those of the first release, which are frozen. A feature that came later is mixed in here, from a random
//! number generator of its own.

#[path = "../release/scenes.rs"]
mod released;

use baryscope::render::Profile;
use baryscope::scene::Scene;

pub fn scene(seed: u64) -> Scene {
    released::scene(seed)
}

/// Even seeds have the default profile.
pub fn profile(seed: u64) -> Profile {
    released::profile(seed)
}
