//! The surface of a real window.

use std::sync::Arc;

use wgpu::{CurrentSurfaceTexture, TextureFormat};
use winit::window::Window;

use super::{Fault, Screen};
use crate::render::gpu::Device;
use crate::{Error, Result};

/// Formats that show an image's bytes as they are. On the first two, text blends as egui intends.
pub(super) const FORMATS: [TextureFormat; 4] = [
    TextureFormat::Bgra8Unorm,
    TextureFormat::Rgba8Unorm,
    TextureFormat::Bgra8UnormSrgb,
    TextureFormat::Rgba8UnormSrgb,
];

pub(in crate::viewer) struct WindowScreen {
    surface: Option<wgpu::Surface<'static>>,
    window: Arc<Window>,
    adapter: Option<String>,
}

impl WindowScreen {
    pub fn new(window: Arc<Window>, adapter: Option<String>) -> Self {
        Self { surface: None, window, adapter }
    }
}

impl Screen for WindowScreen {
    fn open(&mut self) -> Result<Device> {
        // A window takes one surface at a time.
        self.surface = None;
        let descriptor = || wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(self.window.clone()));
        let surface = |instance: &wgpu::Instance| instance.create_surface(self.window.clone()).map(Some);
        let (device, surface) = Device::search(self.adapter.as_deref(), descriptor, surface)?;
        self.surface = surface;
        Ok(device)
    }

    fn recreate(&mut self, device: &Device) -> Result<()> {
        self.surface = None;
        let surface = device.instance.create_surface(self.window.clone());
        self.surface =
            Some(surface.map_err(|error| Error::Unavailable(format!("cannot draw in the window: {error}")))?);
        Ok(())
    }

    fn configure(&mut self, device: &Device, [width, height]: [u32; 2]) -> Result<()> {
        let unfit = || Error::Unavailable(format!("{} cannot draw in the window", device.description));
        let surface = self.surface.as_ref().ok_or_else(unfit)?;
        let mut configuration = surface.get_default_config(&device.adapter, width, height).ok_or_else(unfit)?;
        let offered = surface.get_capabilities(&device.adapter).formats;
        configuration.format =
            FORMATS.into_iter().find(|format| offered.contains(format)).unwrap_or(configuration.format);
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        surface.configure(&device.device, &configuration);
        Ok(())
    }

    fn present(&mut self, device: &Device, draw: impl FnOnce(&wgpu::Texture)) -> std::result::Result<(), Fault> {
        let frame = match self.surface.as_ref().ok_or(Fault::Lost)?.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => frame,
            CurrentSurfaceTexture::Occluded => return Err(Fault::Hidden),
            CurrentSurfaceTexture::Timeout => return Err(Fault::TimedOut),
            CurrentSurfaceTexture::Outdated => return Err(Fault::Outdated),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => return Err(Fault::Lost),
        };
        draw(&frame.texture);
        self.window.pre_present_notify();
        device.queue.present(frame);
        Ok(())
    }
}
