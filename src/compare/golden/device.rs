//! The GPU under test.

use crate::compare::gpu::{self, GpuRenderer};
use crate::render::Profile;
use crate::scene::{Frame, Image};
use crate::{Error, Result};

pub(super) struct Device {
    gpu: GpuRenderer,
    profile: Profile,
}

impl Device {
    /// Probes the adapter, unless a profile is given.
    pub fn open(adapter: Option<&str>, profile: Option<&Profile>) -> Result<Self> {
        gpu::open(adapter, profile.cloned()).map(|(gpu, profile)| Self { gpu, profile })
    }

    pub fn adapter(&self) -> &str {
        self.gpu.adapter()
    }

    /// The picture, and the profile of the device that drew it.
    pub fn render(&mut self, frame: &Frame) -> Result<(Image, Profile)> {
        let image = self.gpu.render(frame);
        // A scene that loses the device must not take the later ones with it.
        if matches!(image, Err(Error::Unavailable(_)))
            && let Ok(fresh) = Self::open(Some(self.gpu.adapter()), Some(&self.profile))
        {
            *self = fresh;
        }
        Ok((image?, self.profile.clone()))
    }
}
