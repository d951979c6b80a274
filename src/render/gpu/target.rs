//! The attachments that a frame is drawn into, and reading them back.

use glam::Vec4;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::Device;
use crate::Result;
use crate::scene::SampleCount;

/// The CPU renderers keep depth as `f32` too.
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// The most bytes read back at once: well within every adapter's largest buffer.
const BAND_BYTES: u32 = 1 << 25;

/// All that a target depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub samples: SampleCount,
}

#[derive(Debug)]
pub(crate) struct Target {
    pub shape: Shape,
    /// One value for each pixel.
    color: TextureView,
    /// The samples that are averaged into `color`, if there are several.
    samples: Option<TextureView>,
    depth: TextureView,
    staging: Option<wgpu::Buffer>,
}

impl Target {
    pub(crate) fn new(device: &Device, shape: Shape) -> Result<Self> {
        let attachment = |format, samples, usage| {
            let texture = device.texture("the image", shape.size, format, 1, samples, usage)?;
            Result::Ok(texture.create_view(&Default::default()))
        };
        let drawn = TextureUsages::RENDER_ATTACHMENT;
        let several = shape.samples != SampleCount::One;
        Ok(Self {
            shape,
            color: attachment(shape.format, SampleCount::One, drawn | TextureUsages::COPY_SRC)?,
            samples: several.then(|| attachment(shape.format, shape.samples, drawn)).transpose()?,
            depth: attachment(DEPTH_FORMAT, shape.samples, drawn)?,
            staging: None,
        })
    }

    /// Starts a pass that clears the target to `background`, a working value, and `depth`.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        background: Vec4,
        depth: f32,
    ) -> wgpu::RenderPass<'a> {
        let [r, g, b, a] = background.as_dvec4().to_array();
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.samples.as_ref().unwrap_or(&self.color),
                depth_slice: None,
                resolve_target: self.samples.as_ref().map(|_| &self.color),
                ops: Operations {
                    load: LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store: if self.samples.is_some() { StoreOp::Discard } else { StoreOp::Store },
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(Operations { load: LoadOp::Clear(depth), store: StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// The texture that [`Target::read`] reads.
    pub(crate) fn texture(&self) -> &wgpu::Texture {
        self.color.texture()
    }

    /// The pixels, row by row. `T` must be the size of one in the target's format.
    pub(crate) fn read<T: bytemuck::Pod>(&mut self, device: &Device) -> Result<Vec<T>> {
        let [width, height] = self.shape.size;
        let row_bytes = width as usize * size_of::<T>();
        let stride = (row_bytes as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let band = (BAND_BYTES / stride).min(height);
        let staging = match self.staging.take() {
            Some(buffer) => buffer,
            None => device.buffer("the image", (stride * band).into(), wgpu::BufferUsages::MAP_READ)?,
        };

        let mut pixels = vec![T::zeroed(); width as usize * height as usize];
        for (y, rows) in (0..).step_by(band as usize).zip(pixels.chunks_mut((width * band) as usize)) {
            let mut encoder = device.device.create_command_encoder(&Default::default());
            let origin = wgpu::Origin3d { x: 0, y, z: 0 };
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin, ..self.texture().as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer: &staging, layout },
                wgpu::Extent3d { width, height: band.min(height - y), depth_or_array_layers: 1 },
            );
            // A failure to map shows when the range is asked for.
            encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., drop);
            device.run(encoder)?;
            let mapped = staging
                .get_mapped_range(..)
                .map_err(|error| device.failure(format_args!("did not hand the image back: {error}")))?;
            for (row, padded) in rows.chunks_mut(width as usize).zip(mapped.chunks(stride as usize)) {
                bytemuck::cast_slice_mut(row).copy_from_slice(&padded[..row_bytes]);
            }
            drop(mapped);
            staging.unmap();
        }
        self.staging = Some(staging);
        Ok(pixels)
    }
}
