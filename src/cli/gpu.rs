//! The GPU renderer or, in a build without it, a stand-in that can never be opened.

#[cfg(feature = "gpu")]
pub(super) use crate::compare::probe::{probe_afresh, probe_cached};
#[cfg(feature = "gpu")]
pub(super) use crate::render::GpuRenderer;
#[cfg(not(feature = "gpu"))]
pub(super) use absent::{GpuRenderer, probe as probe_afresh, probe as probe_cached};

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

        pub(crate) fn draw(&mut self, _frame: &Frame) -> Result<()> {
            match *self {}
        }

        pub(crate) fn inspect(&mut self, _frame: &Frame, _x: u32, _y: u32) -> Result<Vec<crate::render::GpuFragment>> {
            match *self {}
        }

        pub(crate) fn read_back(&mut self) -> Result<Image> {
            match *self {}
        }

        pub(crate) fn render(&mut self, _frame: &Frame) -> Result<Image> {
            match *self {}
        }
    }
}
