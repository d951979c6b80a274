//! The GPU renderer with its profile or, in a build without it, a stand-in that can never be opened.

#[cfg(not(feature = "gpu"))]
pub(crate) use absent::GpuRenderer;
#[cfg(not(feature = "gpu"))]
use absent::probe as probe_cached;
#[cfg(all(not(feature = "gpu"), feature = "cli"))]
pub(crate) use absent::probe as probe_afresh;

#[cfg(all(feature = "gpu", feature = "cli"))]
pub(crate) use super::probe::probe_afresh;
#[cfg(feature = "gpu")]
use super::probe_cached;
use crate::Result;
#[cfg(feature = "gpu")]
pub(crate) use crate::render::GpuRenderer;
use crate::render::Profile;

/// Opens an adapter, set to the `given` profile or else to its own, and gives that profile too.
pub(crate) fn open(adapter: Option<&str>, given: Option<Profile>) -> Result<(GpuRenderer, Profile)> {
    let mut gpu = GpuRenderer::new(adapter)?;
    let profile = match given {
        Some(profile) => profile,
        None => probe_cached(&mut gpu)?.profile,
    };
    gpu.set_profile(&profile)?;
    Ok((gpu, profile))
}

#[cfg(not(feature = "gpu"))]
mod absent {
    use crate::compare::Probe;
    use crate::render::Profile;
    use crate::scene::{Frame, Image};
    use crate::{Error, Result};

    pub(crate) enum GpuRenderer {}

    pub(crate) fn probe(gpu: &mut GpuRenderer) -> Result<Probe> {
        match *gpu {}
    }

    impl GpuRenderer {
        pub(crate) fn new(_adapter: Option<&str>) -> Result<Self> {
            Err(Error::Unavailable("this build has no GPU renderer; build it with the `gpu` feature".into()))
        }

        pub(crate) fn adapter(&self) -> &str {
            match *self {}
        }

        pub(crate) fn set_profile(&mut self, _profile: &Profile) -> Result<()> {
            match *self {}
        }

        #[cfg(feature = "cli")]
        pub(crate) fn draw(&mut self, _frame: &Frame) -> Result<()> {
            match *self {}
        }

        #[cfg(feature = "cli")]
        pub(crate) fn inspect(&mut self, _frame: &Frame, _x: u32, _y: u32) -> Result<Vec<crate::render::GpuFragment>> {
            match *self {}
        }

        #[cfg(feature = "cli")]
        pub(crate) fn read_back(&mut self) -> Result<Image> {
            match *self {}
        }

        pub(crate) fn render(&mut self, _frame: &Frame) -> Result<Image> {
            match *self {}
        }
    }
}
