//! Draws egui's triangles into a texture.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::ImageDelta;
use egui::{ClippedPrimitive, ImageData, TextureId, TexturesDelta};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use wgpu::TextureFormat;

use crate::Result;
use crate::render::gpu::{Device, Shape, Target};
use crate::scene::{Image, SampleCount};

/// One frame of the window.
pub(in crate::viewer) struct Painting {
    pub primitives: Vec<ClippedPrimitive>,
    /// In physical pixels.
    pub size: [u32; 2],
    pub pixels_per_point: f32,
}

/// A copy of egui's textures. egui sends each only once, and a new device needs them all again.
#[derive(Default)]
pub(super) struct Textures {
    /// Each whole texture, with the number of the change that made it so.
    images: HashMap<TextureId, (u64, ImageDelta)>,
    changes: u64,
    /// Freed, but still used by the frame that freed them.
    freed: Vec<TextureId>,
}

impl Textures {
    pub fn update(&mut self, delta: &mut TexturesDelta) {
        self.images.retain(|id, _| !self.freed.contains(id));
        self.freed = delta.free.drain().collect();
        for (id, change) in
            delta.set.drain().flat_map(|(id, changes)| changes.into_iter().map(move |change| (id, change)))
        {
            self.changes += 1;
            if let (Some([x, y]), Some((version, whole))) = (change.pos, self.images.get_mut(&id)) {
                let (ImageData::Color(whole), ImageData::Color(patch)) = (&mut whole.image, &change.image);
                let (width, whole) = (whole.width(), Arc::make_mut(whole));
                for (row, patch) in
                    whole.pixels_mut().chunks_mut(width).skip(y).zip(patch.pixels().chunks(patch.width().max(1)))
                {
                    row[x..x + patch.len()].copy_from_slice(patch);
                }
                *version = self.changes;
            } else {
                self.images.insert(id, (self.changes, change));
            }
        }
    }
}

/// egui's renderer for one format, and the versions of the textures that it holds.
struct Pipeline {
    renderer: Renderer,
    uploaded: HashMap<TextureId, u64>,
}

impl Pipeline {
    fn new(device: &Device, format: TextureFormat) -> Self {
        // Dithering would change the very bytes that the panes are there to show.
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        Self { renderer: Renderer::new(&device.device, format, options), uploaded: HashMap::new() }
    }

    fn upload(&mut self, device: &Device, textures: &Textures) {
        for (id, _) in self.uploaded.extract_if(|id, _| !textures.images.contains_key(id)) {
            self.renderer.free_texture(&id);
        }
        for (&id, (version, image)) in &textures.images {
            if self.uploaded.insert(id, *version) != Some(*version) {
                self.renderer.update_texture(&device.device, &device.queue, id, image);
            }
        }
    }
}

/// All that is lost with a device.
pub(super) struct Painter {
    pub device: Device,
    pipelines: HashMap<TextureFormat, Pipeline>,
}

impl Painter {
    pub fn new(device: Device) -> Self {
        Self { device, pipelines: HashMap::new() }
    }

    pub fn paint(&mut self, painting: &Painting, textures: &Textures, target: &wgpu::Texture) {
        let pipeline =
            self.pipelines.entry(target.format()).or_insert_with(|| Pipeline::new(&self.device, target.format()));
        pipeline.upload(&self.device, textures);

        let Device { device, queue, .. } = &self.device;
        let size_in_pixels = [target.width(), target.height()];
        let screen = ScreenDescriptor { size_in_pixels, pixels_per_point: painting.pixels_per_point };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = pipeline.renderer.update_buffers(device, queue, &mut encoder, &painting.primitives, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        pipeline.renderer.render(&mut pass.forget_lifetime(), &painting.primitives, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }

    pub fn capture(&mut self, painting: &Painting, textures: &Textures) -> Result<Image> {
        let (device, size) = (self.device.clone(), painting.size);
        device.checked(|| {
            let shape = Shape { size, format: TextureFormat::Rgba8Unorm, samples: SampleCount::One };
            let mut target = Target::new(&device, shape)?;
            self.paint(painting, textures, target.texture());
            Image::new(size[0], size[1], target.read(&device)?)
        })
    }
}
