//! Choosing an adapter, opening it, and turning what goes wrong on it into errors.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, OnceLock};

use naga::valid::{Capabilities, ValidationFlags, Validator};
use pollster::block_on;
use wgpu::{Backends, DeviceType, ErrorFilter, InstanceDescriptor};

use crate::scene::SampleCount;
use crate::{Error, Result};

/// What to do when there is no adapter.
const ADVICE: &str = if cfg!(target_os = "linux") {
    "Install a Vulkan or OpenGL driver. On Debian and Ubuntu, `sudo apt-get install mesa-vulkan-drivers libvulkan1` \
     installs one that needs no graphics card"
} else {
    "Install or update the graphics driver"
};

/// Makes a guard that lives while drivers are loaded. Standard error is the program's, so only the program may filter their log.
pub(crate) static WHILE_OPENING: OnceLock<fn() -> Box<dyn Any>> = OnceLock::new();

/// An open adapter. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Device {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The adapter's name, backend and driver.
    pub description: String,
    /// Why the device can no longer be used.
    lost: Arc<OnceLock<String>>,
}

impl Device {
    /// Opens the best adapter whose description holds `name`, with no window.
    pub(crate) fn open(name: Option<&str>) -> Result<Self> {
        let (device, _) = Self::search(name, InstanceDescriptor::new_without_display_handle_from_env, |_| Ok(None))?;
        Ok(device)
    }

    /// Opens the best adapter whose description holds `name`, and that can draw on the surface if one is made.
    ///
    /// Tries OpenGL only if nothing else will do: loading it is slow, and its drivers are noisy.
    pub(crate) fn search(
        name: Option<&str>,
        descriptor: impl Fn() -> InstanceDescriptor,
        surface: impl Fn(&wgpu::Instance) -> std::result::Result<Option<wgpu::Surface<'static>>, wgpu::CreateSurfaceError>,
    ) -> Result<(Self, Option<wgpu::Surface<'static>>)> {
        let _guard = WHILE_OPENING.get().map(|start| start());
        let wanted = name.unwrap_or_default().to_lowercase();
        let (mut others, mut failure) = (Vec::new(), None);
        for group in [Backends::PRIMARY, Backends::SECONDARY] {
            let mut descriptor = descriptor();
            descriptor.backends &= group;
            // A debug build would otherwise load the driver's validation layers, and time them too.
            descriptor.flags = wgpu::InstanceFlags::empty().with_env();
            let instance = wgpu::Instance::new(descriptor);
            let Ok(surface) = surface(&instance) else { continue };
            let mut adapters = block_on(instance.enumerate_adapters(group));
            adapters.retain(|adapter| surface.as_ref().is_none_or(|surface| adapter.is_surface_supported(surface)));
            adapters.sort_by_key(|adapter| rank(adapter.get_info().device_type));
            for adapter in adapters {
                let description = describe(&adapter.get_info());
                if !description.to_lowercase().contains(&wanted) {
                    others.push(description);
                    continue;
                }
                let limits = needed_limits(&adapter.limits());
                match Self::on_adapter(adapter, limits) {
                    Ok(device) => return Ok((device, surface)),
                    Err(error) => failure = failure.or(Some(error)),
                }
            }
        }
        Err(failure.unwrap_or_else(|| none_found(name, &others)))
    }

    pub(super) fn on_adapter(adapter: wgpu::Adapter, limits: wgpu::Limits) -> Result<Self> {
        let description = describe(&adapter.get_info());
        let descriptor = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
        let (device, queue) = block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::Unavailable(format!("cannot open {description}: {error}")))?;

        let lost = Arc::new(OnceLock::new());
        let on_loss = Arc::clone(&lost);
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| if message.is_empty() { format!("{reason:?}").to_lowercase() } else { message });
        });
        // wgpu's own handler panics. After an error that nobody expected, the device is not to be trusted.
        let on_error = Arc::clone(&lost);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| one_line(&error));
        }));
        Ok(Self { adapter, device, queue, description, lost })
    }

    /// A user's device, whose handlers are left alone. Its loss shows only as the errors of later work.
    pub(super) fn shared(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { description: describe(&adapter.get_info()), adapter, device, queue, lost: Arc::default() }
    }

    /// Whether the device is gone, so that a new one must be opened.
    pub(crate) fn is_lost(&self) -> bool {
        self.lost.get().is_some()
    }

    /// Whether the adapter says that it has something which WebGPU requires, but older devices lack.
    pub(super) fn claims(&self, flag: wgpu::DownlevelFlags) -> bool {
        self.adapter.get_downlevel_capabilities().flags.contains(flag)
    }

    /// How many vertices a draw can index. Vulkan and OpenGL ES promise only 24 bits.
    pub(super) fn most_vertices(&self) -> u64 {
        if self.claims(wgpu::DownlevelFlags::FULL_DRAW_INDEX_UINT32) { 1 << 32 } else { 1 << 24 }
    }

    /// Does `work`, and returns what the device had against it.
    ///
    /// A panic in `work` is a bug of ours and goes on unwinding, unless the device says that it failed.
    pub(crate) fn checked<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check_alive()?;
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        // wgpu panics if the device is lost while it waits, and so does egui if it gets no buffer.
        let outcome = catch_unwind(AssertUnwindSafe(work));
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
        self.check_alive()?;
        match (errors.first(), outcome) {
            (Some(wgpu::Error::OutOfMemory { .. }), _) => {
                Err(self.failure("ran out of memory; try a smaller image, mesh or texture"))
            }
            (_, Err(panic)) => resume_unwind(panic),
            (Some(error), Ok(_)) => Err(self.failure(format_args!("cannot draw this: {}", one_line(error)))),
            (None, Ok(result)) => result,
        }
    }

    /// Compiles WGSL of ours. If it needs what this adapter lacks, [`checked`](Self::checked) says so.
    ///
    /// Panics if it is invalid on any adapter, which is a bug of ours.
    pub(super) fn shader(&self, wgsl: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let module = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        if !block_on(module.get_compilation_info()).messages.is_empty()
            && let Err(message) = validate(wgsl)
        {
            panic!(
                "Baryscope built an invalid shader. This is a bug in Baryscope, not in the driver or the scene:\n{message}"
            );
        }
        module
    }

    /// Submits commands and waits until they are done.
    pub(super) fn run(&self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.queue.submit([encoder.finish()]);
        self.wait()
    }

    /// Waits for all that was submitted.
    pub(super) fn wait(&self) -> Result<()> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        waited.map(drop).map_err(|error| self.failure(format_args!("did not finish: {error}")))
    }

    /// A buffer for `what`, which can be copied into.
    pub(super) fn buffer(&self, what: &str, size: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        self.check_limit(what, size, self.device.limits().max_buffer_size, "bytes in one buffer")?;
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        Ok(self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(what),
            size,
            usage,
            mapped_at_creation: false,
        }))
    }

    /// A two-dimensional texture for `what`.
    pub(super) fn texture(
        &self,
        what: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        levels: usize,
        samples: SampleCount,
        usage: wgpu::TextureUsages,
    ) -> Result<wgpu::Texture> {
        let limit = self.device.limits().max_texture_dimension_2d;
        self.check_limit(what, width.max(height).into(), limit.into(), "pixels a side")?;
        Ok(self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(what),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: levels as u32,
            sample_count: samples.count() as u32,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        }))
    }

    /// A 3D texture with one mip level.
    pub(super) fn volume(
        &self,
        [width, height, depth]: [u32; 3],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> Result<wgpu::Texture> {
        let limit = self.device.limits().max_texture_dimension_3d;
        self.check_limit("a volume", width.max(height).max(depth).into(), limit.into(), "texels a side")?;
        Ok(self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("a volume"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: depth },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D3,
            format,
            usage,
            view_formats: &[],
        }))
    }

    /// Refuses `what` if its `size`, counted in `units`, is past one of the adapter's limits.
    pub(super) fn check_limit(&self, what: &str, size: u64, limit: u64, units: &str) -> Result<()> {
        if size <= limit {
            return Ok(());
        }
        Err(Error::Invalid(format!("{what} needs {size} {units}, but the limit of {} is {limit}", self.description)))
    }

    /// An error that names the adapter.
    pub(super) fn failure(&self, what: impl std::fmt::Display) -> Error {
        Error::Unavailable(format!("the graphics device {} {what}", self.description))
    }

    fn check_alive(&self) -> Result<()> {
        self.lost.get().map_or(Ok(()), |reason| Err(self.failure(format_args!("was lost: {reason}"))))
    }
}

/// WebGL 2's limits, but for the adapter's own sizes and varyings, and one storage buffer for the inspector.
///
/// wgpu enforces what is asked for, so a pipeline that binds too much for a small device fails on every one.
fn needed_limits(adapter: &wgpu::Limits) -> wgpu::Limits {
    let needed = wgpu::Limits {
        max_buffer_size: adapter.max_buffer_size,
        max_inter_stage_shader_variables: adapter.max_inter_stage_shader_variables,
        max_storage_buffers_per_shader_stage: 1,
        max_storage_buffer_binding_size: adapter.max_storage_buffer_binding_size,
        ..wgpu::Limits::downlevel_webgl2_defaults()
    };
    needed.using_resolution(adapter.clone()).or_worse_values_from(adapter)
}

/// Checks WGSL for an adapter that can do everything.
fn validate(wgsl: &str) -> std::result::Result<(), String> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let checked = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
    checked.map(drop).map_err(|error| error.emit_to_string(wgsl))
}

/// Lower is better.
fn rank(kind: DeviceType) -> u8 {
    match kind {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    }
}

fn describe(info: &wgpu::AdapterInfo) -> String {
    // Mesa's software drivers both call themselves llvmpipe; people know the Vulkan one as lavapipe.
    let lavapipe = info.backend == wgpu::Backend::Vulkan && info.name.starts_with("llvmpipe");
    let software = if info.device_type == DeviceType::Cpu { ", software driver" } else { "" };
    format!("{}{} on {:?}{software}", if lavapipe { "lavapipe: " } else { "" }, info.name, info.backend)
}

fn none_found(name: Option<&str>, others: &[String]) -> Error {
    let backend = std::env::var("WGPU_BACKEND").map(|value| format!(" with WGPU_BACKEND={value}")).unwrap_or_default();
    Error::Unavailable(match name {
        Some(name) if !others.is_empty() => {
            format!("no graphics adapter is called `{name}`{backend}; there are: {}", others.join("; "))
        }
        _ => format!("no graphics adapter was found{backend}. {ADVICE}"),
    })
}

fn one_line(error: &wgpu::Error) -> String {
    error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_past_the_adapters_limits_are_refused() {
        let device = Device::open(None).unwrap();
        let (format, usage) = (wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::TEXTURE_BINDING);
        let side = device.device.limits().max_texture_dimension_2d;
        let texture =
            |width| device.checked(|| device.texture("a texture", [width, 1], format, 1, SampleCount::One, usage));
        texture(side).unwrap();
        let message = texture(side + 1).unwrap_err().to_string();
        assert!(message.starts_with(&format!("a texture needs {} pixels a side", side + 1)), "{message}");
    }

    #[test]
    fn our_own_panic_is_not_blamed_on_the_driver() {
        let device = Device::open(None).unwrap();
        let panic = catch_unwind(AssertUnwindSafe(|| device.checked::<()>(|| panic!("ours")))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"ours"));
        device.checked(|| device.wait()).unwrap();
    }

    #[test]
    fn a_panic_that_follows_the_loss_of_the_device_is_an_error() {
        let device = Device::open(None).unwrap();
        let outcome = device.checked::<()>(|| {
            device.device.destroy();
            device.wait()?;
            panic!("as wgpu does")
        });
        assert!(outcome.unwrap_err().to_string().contains("was lost"));
    }

    #[test]
    fn an_invalid_shader_is_our_bug_but_a_missing_capability_is_not() {
        let device = Device::open(None).unwrap();
        let compile = |wgsl| catch_unwind(AssertUnwindSafe(|| device.checked(|| Ok(device.shader(wgsl)))));
        for wgsl in ["fn f() -> f32 { return unknown; }", "@vertex fn f() {}"] {
            let message = compile(wgsl).unwrap_err().downcast::<String>().unwrap();
            assert!(message.contains("a bug in Baryscope") && message.contains("error"), "{message}");
        }
        // No device is opened with 64-bit floats.
        let refusal = compile("fn f(x: f64) -> f64 { return x; }").unwrap().unwrap_err();
        assert!(refusal.to_string().contains("cannot draw this"), "{refusal}");
    }

    #[test]
    fn misuse_is_an_error_and_loss_is_for_good() {
        let device = Device::open(None).unwrap();
        let make = |usage| {
            let descriptor = wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: false };
            device.checked(|| Ok(device.device.create_buffer(&descriptor)))
        };
        assert!(make(wgpu::BufferUsages::empty()).unwrap_err().to_string().contains("cannot draw this"));
        make(wgpu::BufferUsages::VERTEX).unwrap();
        assert!(!device.is_lost());

        device.device.destroy();
        assert!(device.checked(|| device.wait()).unwrap_err().to_string().contains("was lost"));
        assert!(device.is_lost());
        assert!(make(wgpu::BufferUsages::VERTEX).is_err());
    }
}
