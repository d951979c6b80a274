//! One triangle drawn by a small shader of its own, to find out what a device does.

use glam::Vec4;

use super::target::DEPTH_FORMAT;
use super::{Device, Shape, Target};
use crate::Result;
use crate::scene::{Image, SampleCount};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// A pipeline for WGSL whose vertices are clip positions; `None` if the device will not take it.
pub(super) fn pipeline(device: &Device, source: &str, samples: SampleCount) -> Result<Option<wgpu::RenderPipeline>> {
    match device.checked(|| Ok(make_pipeline(device, source, samples))) {
        Err(error) if device.is_lost() => Err(error),
        made => Ok(made.ok()),
    }
}

/// Draws a triangle on transparent black.
pub(super) fn draw(
    device: &Device,
    pipeline: &wgpu::RenderPipeline,
    group: Option<&wgpu::BindGroup>,
    corners: &[Vec4],
    size: [u32; 2],
    samples: SampleCount,
) -> Result<Image> {
    let pixels = device.checked(|| {
        let mut target = Target::new(device, Shape { size, format: FORMAT, samples })?;
        let buffer = device.buffer("a triangle", size_of_val(corners) as u64, wgpu::BufferUsages::VERTEX)?;
        device.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(corners));
        let mut encoder = device.device.create_command_encoder(&Default::default());
        let mut pass = target.begin(&mut encoder, Vec4::ZERO, 1.0);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.set_vertex_buffer(0, buffer.slice(..));
        pass.draw(0..3, 0..1);
        drop(pass);
        device.run(encoder)?;
        target.read(device)
    })?;
    Image::new(size[0], size[1], pixels)
}

fn make_pipeline(device: &Device, source: &str, samples: SampleCount) -> wgpu::RenderPipeline {
    let module = device.shader(source);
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
