//! The GPU renderer or, in a build without it, a stand-in that can never be opened.

#[cfg(feature = "gpu")]
pub(super) use crate::render::GpuRenderer;
#[cfg(not(feature = "gpu"))]
pub(super) use absent::GpuRenderer;

#[cfg(not(feature = "gpu"))]
mod absent {
    use crate::scene::{Frame, Image};
    use crate::{Error, Result};

    pub(crate) enum GpuRenderer {}

    impl GpuRenderer {
        pub(crate) fn new(_adapter: Option<&str>) -> Result<Self> {
            Err(Error::Unavailable("this build has no GPU renderer; build it with the `gpu` feature".into()))
        }

        pub(crate) fn adapter(&self) -> &str {
            match *self {}
        }

        pub(crate) fn draw(&mut self, _frame: &Frame) -> Result<()> {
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
