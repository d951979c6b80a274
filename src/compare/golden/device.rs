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

    /// Why the adapter cannot draw a frame, if it lacks something that the frame needs.
    pub fn refusal(&mut self, frame: &Frame) -> Result<Option<String>> {
        self.attempt(|gpu| gpu.refusal(frame)).map(|refusal| refusal.as_ref().map(Error::to_string))
    }

    /// The picture, and the profile of the device that drew it.
    pub fn render(&mut self, frame: &Frame) -> Result<(Image, Profile)> {
        Ok((self.attempt(|gpu| gpu.render(frame))?, self.profile.clone()))
    }

    /// A scene that loses the device must not take the later ones with it.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut GpuRenderer) -> Result<T>) -> Result<T> {
        let result = work(&mut self.gpu);
        if matches!(result, Err(Error::Unavailable(_)))
            && let Ok(fresh) = Self::open(Some(self.gpu.adapter()), Some(&self.profile))
        {
            *self = fresh;
        }
        result
    }
}
