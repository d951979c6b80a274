//! The GPU under test or, in a build without one, a stand-in that can never be opened.

#[cfg(not(feature = "gpu"))]
pub(super) use absent::Device;
#[cfg(feature = "gpu")]
pub(super) use present::Device;

#[cfg(feature = "gpu")]
mod present {
    use crate::compare::{Standard, probe_cached};
    use crate::render::{GpuRenderer, Profile};
    use crate::scene::{Frame, Image};
    use crate::{Error, Result};

    pub(crate) struct Device {
        gpu: GpuRenderer,
        profile: Profile,
    }

    impl Device {
        /// Probes the adapter, unless a profile is given.
        pub(crate) fn open(adapter: Option<&str>, profile: Option<&Profile>) -> Result<Self> {
            let mut gpu = GpuRenderer::new(adapter)?;
            let profile = match profile {
                Some(profile) => profile.clone(),
                None => probe_cached(&mut gpu)?.profile,
            };
            gpu.set_profile(&profile)?;
            Ok(Self { gpu, profile })
        }

        pub(crate) fn adapter(&self) -> &str {
            self.gpu.adapter()
        }

        /// The picture, and what to judge it by.
        pub(crate) fn render(&mut self, frame: &Frame) -> Result<(Image, Standard)> {
            let image = self.gpu.render(frame);
            // A scene that loses the device must not take the later ones with it.
            if matches!(image, Err(Error::Unavailable(_)))
                && let Ok(fresh) = Self::open(Some(self.gpu.adapter()), Some(&self.profile))
            {
                *self = fresh;
            }
            Ok((image?, Standard::Device(self.profile.clone())))
        }
    }
}

#[cfg(not(feature = "gpu"))]
mod absent {
    use crate::compare::Standard;
    use crate::render::Profile;
    use crate::scene::{Frame, Image};
    use crate::{Error, Result};

    pub(crate) enum Device {}

    impl Device {
        pub(crate) fn open(_adapter: Option<&str>, _profile: Option<&Profile>) -> Result<Self> {
            Err(Error::Unavailable("this build has no GPU renderer; build it with the `gpu` feature".into()))
        }

        pub(crate) fn adapter(&self) -> &str {
            match *self {}
        }

        pub(crate) fn render(&mut self, _frame: &Frame) -> Result<(Image, Standard)> {
            match *self {}
        }
    }
}
