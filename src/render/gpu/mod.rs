//! The wgpu pipeline: the device's own vertex stage, clipper, rasterizer, interpolators and samplers.
//!
//! It is also what the CPU rasterizer is timed against, so it asks no more of a driver than a draw
//! needs: all data stays on the device between frames, and each draw gets its own smallest shader.

pub(crate) mod device;
mod mesh;
mod pass;
mod pipeline;
mod qualifier;
mod recent;
mod record;
mod shader;
mod target;
mod texture;
mod uniforms;

pub(crate) use device::Device;
use pass::Resources;
use record::Recorder;
pub(crate) use target::{Shape, Target};

use crate::render::{GpuFragment, Profile};
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// Draws frames on a graphics adapter, with no window.
///
/// ```
/// use baryscope::render::GpuRenderer;
/// use baryscope::scene::Scene;
///
/// let mut gpu = GpuRenderer::new(None)?;
/// let image = gpu.render(&Scene::default().frame()?)?;
/// assert_eq!(image.pixel(0, 0), [0, 0, 0, 255], "on {}", gpu.adapter());
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Debug)]
pub struct GpuRenderer {
    device: Device,
    profile: Profile,
    resources: Resources,
    /// Holds the last frame, if that was drawn.
    target: Option<Target>,
    recorder: Recorder,
}

impl GpuRenderer {
    /// Opens the best adapter, or the best whose [description](Self::adapter) holds `adapter_name` in any case.
    ///
    /// `WGPU_BACKEND` is honoured. Fails with [`Error::Unavailable`] if there is none.
    ///
    /// On Linux without `XDG_RUNTIME_DIR`, Mesa may print an error about that variable, which is a false alarm.
    pub fn new(adapter_name: Option<&str>) -> Result<Self> {
        Device::open(adapter_name).map(Self::on_device)
    }

    /// A renderer on a device that is already open.
    fn on_device(device: Device) -> Self {
        Self {
            device,
            profile: Profile::default(),
            resources: Resources::default(),
            target: None,
            recorder: Recorder::default(),
        }
    }

    /// The adapter's name and backend, and whether it is a software driver.
    pub fn adapter(&self) -> &str {
        &self.device.description
    }

    /// The driver's name and version, and the numbers of the adapter's maker and model.
    pub(crate) fn driver(&self) -> String {
        let wgpu::AdapterInfo { driver, driver_info, vendor, device, .. } = self.device.adapter.get_info();
        format!("{driver} {driver_info}, device {vendor:04x}:{device:04x}").trim().to_owned()
    }

    /// Says how the device snaps corners, settles ties and places samples.
    ///
    /// Quads that are solved by pixel need that to meet their neighbours exactly. It changes nothing
    /// that the device does itself, but corners are kept within its range. Fails if a field is out of range.
    pub fn set_profile(&mut self, profile: &Profile) -> Result<()> {
        profile.check()?;
        self.profile = profile.clone();
        Ok(())
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, frame: &Frame) -> Result<Image> {
        self.draw(frame)?;
        self.read_back()
    }

    /// Draws a frame and waits for it, but leaves the image on the device.
    ///
    /// Fails with [`Error::Invalid`] if the frame is past one of the adapter's limits, and with
    /// [`Error::Unavailable`] if the device runs out of memory or is lost.
    pub fn draw(&mut self, frame: &Frame) -> Result<()> {
        let shape =
            Shape { size: frame.size, format: texture::color_format(frame.color_space), samples: frame.samples };
        let kept = self.target.take().filter(|target| target.shape == shape);
        let drawn = self.device.checked(|| {
            let target = kept.map_or_else(|| Target::new(&self.device, shape), Ok)?;
            self.resources.draw(&self.device, frame, &self.profile, &target, None)?;
            Ok(target)
        });
        // What was made for a frame that failed may be unusable.
        self.target = Some(drawn.inspect_err(|_| self.resources = Resources::default())?);
        Ok(())
    }

    /// Every fragment that the adapter makes at a pixel, hidden and masked ones too, nearest first.
    ///
    /// The numbers are read back from its fragment shader. The last frame is left as it is. Fails
    /// outside the image, and if the bounds of more than 4,096 faces come within a pixel of the centre.
    pub fn inspect(&mut self, frame: &Frame, x: u32, y: u32) -> Result<Vec<GpuFragment>> {
        frame.check_pixel([x, y])?;
        let found = self.device.checked(|| self.recorder.fragments(&self.device, frame, &self.profile, [x, y]));
        found.inspect_err(|_| self.recorder = Recorder::default())
    }

    /// The image of the last [`draw`](Self::draw). Fails if there was none, or if it failed.
    pub fn read_back(&mut self) -> Result<Image> {
        let target =
            self.target.as_mut().ok_or_else(|| Error::Invalid("no frame has been drawn to read back".into()))?;
        let [width, height] = target.shape.size;
        Image::new(width, height, self.device.checked(|| target.read(&self.device))?)
    }
}
