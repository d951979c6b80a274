//! A triangle drawn with a bare `@interpolate` qualifier, without the care that the renderer takes.

use glam::Vec4;

use super::target::DEPTH_FORMAT;
use super::{Device, GpuRenderer, Shape, Target};
use crate::Result;
use crate::scene::{Image, SampleCount, Scene};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

impl GpuRenderer {
    /// The weights of a scene's one triangle, which is in clip space, as red, green and blue on transparent black.
    ///
    /// `None` if the back end lacks the qualifier, as OpenGL ES does `linear`.
    pub(crate) fn render_weights(&self, qualifier: &str, scene: &Scene) -> Result<Option<Image>> {
        let (device, size, samples) = (&self.device, scene.size, scene.samples);
        let corners = scene.meshes[0].geometry.positions();
        let pipeline = match device.checked(|| Ok(pipeline(device, qualifier, samples))) {
            Ok(pipeline) => pipeline,
            Err(error) if device.is_lost() => return Err(error),
            Err(_) => return Ok(None),
        };
        let pixels = device.checked(|| {
            let mut target = Target::new(device, Shape { size, format: FORMAT, samples })?;
            let buffer = device.buffer("a triangle", size_of_val(corners) as u64, wgpu::BufferUsages::VERTEX)?;
            device.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(corners));
            let mut encoder = device.device.create_command_encoder(&Default::default());
            let mut pass = target.begin(&mut encoder, Vec4::ZERO);
            pass.set_pipeline(&pipeline);
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..3, 0..1);
            drop(pass);
            device.run(encoder)?;
            target.read(device)
        })?;
        Image::new(size[0], size[1], pixels).map(Some)
    }
}

fn pipeline(device: &Device, qualifier: &str, samples: SampleCount) -> wgpu::RenderPipeline {
    let source = include_str!("../../../shaders/qualifier.wgsl").replace("$QUALIFIER", qualifier);
    let module = device.shader(&source);
    device.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vec4>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x4],
            })],
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(false),
            depth_compare: Some(wgpu::CompareFunction::Always),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples.count() as u32, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}
