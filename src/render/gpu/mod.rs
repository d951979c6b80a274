//! The wgpu pipeline: the device's own vertex stage, clipper, rasterizer, interpolators and samplers.
//!
//! It is also what the CPU rasterizer is timed against, so it asks no more of a driver than a draw
//! needs: all data stays on the device between frames, and each draw gets its own smallest shader.

mod capability;
pub(crate) mod device;
mod mesh;
mod pass;
mod pipeline;
mod recent;
mod record;
mod shader;
mod target;
mod texture;
mod trial;
mod uniforms;

use capability::{Capabilities, Capability};
pub(crate) use device::Device;
use pass::Resources;
use record::Recorder;
pub(crate) use target::{Shape, Target};

use crate::render::{GpuFragment, Profile};
use crate::scene::{Frame, Image, Scene};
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
    capabilities: Capabilities,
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

    /// A renderer on a device of your own, and the adapter that it came from.
    ///
    /// The device's handlers of errors and of its loss stay yours. It needs no feature, and WebGL 2's limits suffice but for
    /// [`inspect`](Self::inspect), which takes a storage buffer. A draw waits for all that was submitted to the queue.
    pub fn with_device(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::on_device(Device::shared(adapter, device, queue))
    }

    /// A renderer on a device that is already open.
    fn on_device(device: Device) -> Self {
        Self {
            device,
            capabilities: Capabilities::default(),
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

    /// The name of each thing that the adapter cannot do.
    pub(crate) fn lacks(&mut self) -> Result<Vec<String>> {
        self.capabilities.lacking(&self.device)
    }

    /// Whether the adapter's sampler filters volumes rightly. If not, the shaders do that themselves.
    pub(crate) fn filters_volumes(&mut self) -> Result<bool> {
        self.capabilities.has(&self.device, Capability::VolumeFiltering)
    }

    /// Whether its anisotropic filter goes by the gradients that it is given. If not, the shaders take the samples.
    pub(crate) fn heeds_gradients(&mut self) -> Result<bool> {
        self.capabilities.has(&self.device, Capability::AnisotropicGradients)
    }

    /// Why the adapter cannot draw a frame, in one sentence, if it lacks something that the frame needs.
    pub(crate) fn refusal(&mut self, frame: &Frame) -> Result<Option<Error>> {
        self.capabilities.refusal(&self.device, Capability::needed_by(frame))
    }

    /// The weights of a scene's one triangle, which is in clip space, as red, green and blue on transparent black.
    ///
    /// They are drawn with a bare `@interpolate` qualifier, without the care that the renderer takes. `None` if the
    /// back end lacks the qualifier, as OpenGL ES does `linear`.
    pub(crate) fn render_weights(&self, qualifier: &str, scene: &Scene) -> Result<Option<Image>> {
        let source = include_str!("../../../shaders/qualifier.wgsl").replace("$QUALIFIER", qualifier);
        let pipeline = trial::pipeline(&self.device, &source, scene.samples)?;
        let corners = scene.meshes[0].geometry.positions();
        pipeline
            .map(|pipeline| trial::draw(&self.device, &pipeline, None, corners, scene.size, scene.samples))
            .transpose()
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, frame: &Frame) -> Result<Image> {
        self.draw(frame)?;
        self.read_back()
    }

    /// Draws a frame and waits for it, but leaves the image on the device.
    ///
    /// Fails with [`Error::File`] if a shader's loop does not end, with [`Error::Invalid`] if the frame is past one of the adapter's limits, and with
    /// [`Error::Unavailable`] if it lacks what the frame needs, such as four samples, runs out of memory or is lost.
    pub fn draw(&mut self, frame: &Frame) -> Result<()> {
        let shape =
            Shape { size: frame.size, format: texture::color_format(frame.color_space), samples: frame.samples };
        let kept = self.target.take().filter(|target| target.shape == shape);
        self.refusal(frame)?.map_or(Ok(()), Err)?;
        super::check_loops(frame)?;
        let workarounds = self.capabilities.workarounds(&self.device, frame)?;
        let drawn = self.device.checked(|| {
            let target = kept.map_or_else(|| Target::new(&self.device, shape), Ok)?;
            self.resources.draw(&self.device, frame, &self.profile, workarounds, &target, None)?;
            Ok(target)
        });
        // What was made for a frame that failed may be unusable.
        self.target = Some(drawn.inspect_err(|_| self.resources = Resources::default())?);
        Ok(())
    }

    /// Every fragment that the adapter makes at a pixel, hidden and masked ones too, nearest first.
    ///
    /// The numbers are read back from its fragment shader. The last frame is left as it is. Fails
    /// outside the image, if the bounds of more than 4,096 faces come within a pixel of the centre, and with
    /// [`Error::Unavailable`] if the adapter cannot draw the frame or its fragment shaders cannot write to a buffer.
    pub fn inspect(&mut self, frame: &Frame, x: u32, y: u32) -> Result<Vec<GpuFragment>> {
        frame.check_pixel([x, y])?;
        let needed = Capability::needed_by(frame).chain([Capability::FragmentStorage]);
        self.capabilities.refusal(&self.device, needed)?.map_or(Ok(()), Err)?;
        let workarounds = self.capabilities.workarounds(&self.device, frame)?;
        let found =
            self.device.checked(|| self.recorder.fragments(&self.device, frame, &self.profile, workarounds, [x, y]));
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

#[cfg(test)]
mod tests;
