//! Puts frames on a screen, and carries on when its surface or its device goes away.

mod painter;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::sync::Arc;

use egui::TexturesDelta;
use wgpu::{CurrentSurfaceTexture, TextureFormat};
use winit::window::Window;

pub(super) use self::painter::Painting;
use self::painter::{Painter, Textures};
use crate::render::gpu::Device;
use crate::scene::Image;
use crate::{Error, Result};

/// How many frames in a row may fail before the viewer gives up. A driver can take seconds to
/// restart, and tries are a tenth of a second apart.
const MOST_FAILURES: u32 = 100;

/// Why a screen has no texture to draw in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// Nobody can see the window; an event will say when that changes.
    Hidden,
    TimedOut,
    Outdated,
    Lost,
}

/// A window's surface, behind a trait so that tests can make it fail.
pub(super) trait Screen {
    /// Opens a device, and a surface on it in place of any other.
    fn open(&mut self) -> Result<Device>;

    /// Replaces a lost surface.
    fn recreate(&mut self) -> Result<()>;

    /// Gives the surface a size, which is never empty.
    fn configure(&mut self, device: &Device, size: [u32; 2]) -> Result<()>;

    /// Has `draw` fill the surface's next texture, and shows that.
    fn present(&mut self, device: &Device, draw: impl FnOnce(&wgpu::Texture)) -> std::result::Result<(), Fault>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Shown,
    /// There is nowhere to show the frame.
    Skipped,
    TryAgain,
}

pub(super) struct Display<S> {
    screen: S,
    painter: Painter,
    textures: Textures,
    /// The surface's size; `None` until it is configured.
    size: Option<[u32; 2]>,
    failures: u32,
}

impl<S: Screen> Display<S> {
    pub fn new(mut screen: S) -> Result<Self> {
        let painter = Painter::new(screen.open()?);
        Ok(Self { screen, painter, textures: Textures::default(), size: None, failures: 0 })
    }

    /// The longest side that a texture may have.
    pub fn largest_side(&self) -> u32 {
        self.painter.device.device.limits().max_texture_dimension_2d
    }

    /// Takes egui's changes to its textures. They must be taken even for a frame that is skipped.
    pub fn update_textures(&mut self, changes: &mut TexturesDelta) {
        self.textures.update(changes);
    }

    /// Shows a frame if it can. Fails only when many tries in a row have come to nothing.
    pub fn show(&mut self, painting: &Painting) -> Result<Outcome> {
        if painting.size.contains(&0) {
            return Ok(Outcome::Skipped);
        }
        let result = self.try_show(painting);
        self.failures = if result.is_ok() { 0 } else { self.failures + 1 };
        if result.is_err() && self.failures < MOST_FAILURES {
            self.size = None;
            return Ok(Outcome::TryAgain);
        }
        result
    }

    /// The frame as an image.
    pub fn capture(&mut self, painting: &Painting) -> Result<Image> {
        self.painter.capture(painting, &self.textures)
    }

    fn try_show(&mut self, painting: &Painting) -> Result<Outcome> {
        // After a failure there may be no surface left to mend.
        if self.painter.device.is_lost() || self.failures > 0 {
            (self.painter, self.size) = (Painter::new(self.screen.open()?), None);
        }
        let size = painting.size.map(|side| side.min(self.largest_side()));
        let device = self.painter.device.clone();
        device.checked(|| {
            // A second try, on a mended surface, spares the user a stale frame.
            for _ in 0..2 {
                if self.size.replace(size) != Some(size) {
                    // wgpu panics on a surface that it could not configure.
                    device.checked(|| self.screen.configure(&device, size))?;
                }
                match self.screen.present(&device, |target| self.painter.paint(painting, &self.textures, target)) {
                    Ok(()) => return Ok(Outcome::Shown),
                    Err(Fault::Hidden) => return Ok(Outcome::Skipped),
                    Err(Fault::TimedOut) => break,
                    Err(Fault::Outdated) => {}
                    Err(Fault::Lost) => self.screen.recreate()?,
                }
                self.size = None;
            }
            Ok(Outcome::TryAgain)
        })
    }
}

/// Formats that show an image's bytes as they are. On the first two, text blends as egui intends.
const FORMATS: [TextureFormat; 4] = [
    TextureFormat::Bgra8Unorm,
    TextureFormat::Rgba8Unorm,
    TextureFormat::Bgra8UnormSrgb,
    TextureFormat::Rgba8UnormSrgb,
];

/// The surface of a real window.
pub(super) struct WindowScreen {
    surface: Option<wgpu::Surface<'static>>,
    instance: Cell<Option<wgpu::Instance>>,
    window: Arc<Window>,
    adapter: Option<String>,
}

impl WindowScreen {
    pub fn new(window: Arc<Window>, adapter: Option<String>) -> Self {
        Self { surface: None, instance: Cell::new(None), window, adapter }
    }
}

impl Screen for WindowScreen {
    fn open(&mut self) -> Result<Device> {
        // A window takes one surface at a time.
        self.surface = None;
        let descriptor = || wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(self.window.clone()));
        // The search ends with the instance that it takes the device from.
        let surface = |instance: &wgpu::Instance| {
            self.instance.set(Some(instance.clone()));
            instance.create_surface(self.window.clone()).map(Some)
        };
        let (device, surface) = Device::search(self.adapter.as_deref(), descriptor, surface)?;
        self.surface = surface;
        Ok(device)
    }

    fn recreate(&mut self) -> Result<()> {
        self.surface = None;
        let surface = self.instance.get_mut().as_ref().map(|instance| instance.create_surface(self.window.clone()));
        self.surface =
            surface.transpose().map_err(|error| Error::Unavailable(format!("cannot draw in the window: {error}")))?;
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
