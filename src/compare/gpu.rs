//! The GPU renderer with its profile or, in a build without it, a stand-in that can never be opened.

#[cfg(not(feature = "gpu"))]
pub(crate) use self::absent::{self as probing, GpuRenderer};
use crate::Result;
use crate::render::Profile;
#[cfg(feature = "gpu")]
pub(crate) use {super::probe::adapter as probing, crate::render::GpuRenderer};

/// Opens an adapter, set to the `given` profile or else to its own, and gives that profile too.
pub(crate) fn open(adapter: Option<&str>, given: Option<Profile>) -> Result<(GpuRenderer, Profile)> {
    let mut gpu = GpuRenderer::new(adapter)?;
    let profile = match given {
        Some(profile) => profile,
        None => probing::probe_cached(&mut gpu)?.profile,
    };
    gpu.set_profile(&profile)?;
    Ok((gpu, profile))
}

#[cfg(not(feature = "gpu"))]
pub(crate) mod absent {
    use crate::compare::Probe;
    use crate::render::Profile;
    use crate::scene::{Frame, Image};
    use crate::{Error, Result};

    pub(crate) enum GpuRenderer {}

    pub(crate) use probe_afresh as probe_cached;

    pub(crate) fn probe_afresh(gpu: &mut GpuRenderer) -> Result<Probe> {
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

        pub(crate) fn refusal(&mut self, _frame: &Frame) -> Result<Option<Error>> {
            match *self {}
        }

        pub(crate) fn render(&mut self, _frame: &Frame) -> Result<Image> {
            match *self {}
        }
    }
}
