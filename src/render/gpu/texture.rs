//! A texture on the device, with the same mip levels as the CPU renderers read.

use std::collections::HashMap;

use wgpu::{AddressMode, BindingResource, FilterMode, MipmapFilterMode, TextureFormat, TextureUsages};

use super::recent::get_or_make;
use super::{Device, pipeline};
use crate::Result;
use crate::scene::state::SamplerState;
use crate::scene::{ColorSpace, DrawTexture, MipFilter, SampleCount, TexelFilter, Wrap};

/// The format whose reads and writes convert between stored bytes and working values.
pub(super) fn color_format(space: ColorSpace) -> TextureFormat {
    match space {
        ColorSpace::Srgb => TextureFormat::Rgba8UnormSrgb,
        ColorSpace::Raw => TextureFormat::Rgba8Unorm,
    }
}

/// Samplers, shared by all textures: a device may allow only a few thousand.
pub(super) type Samplers = HashMap<SamplerState, wgpu::Sampler>;

/// What has been uploaded of one texture.
#[derive(Debug, Default)]
pub(super) struct TextureCopies {
    /// By colour space and number of mip levels or slices.
    views: HashMap<(ColorSpace, usize), wgpu::TextureView>,
    groups: HashMap<(ColorSpace, SamplerState), wgpu::BindGroup>,
}

impl TextureCopies {
    pub(super) fn bind_group(
        &mut self,
        device: &Device,
        samplers: &mut Samplers,
        texture: &DrawTexture,
        space: ColorSpace,
        sampler: SamplerState,
    ) -> Result<wgpu::BindGroup> {
        get_or_make(&mut self.groups, (space, sampler), || {
            let levels = texture.layer_count(sampler);
            let view = get_or_make(&mut self.views, (space, levels), || upload(device, texture, space, levels))?;
            let sampler = samplers.entry(sampler).or_insert_with(|| make_sampler(device, sampler));
            let resources = [BindingResource::TextureView(&view), BindingResource::Sampler(sampler)];
            Ok(pipeline::bind(
                device,
                &pipeline::texture_layout(device, matches!(texture, DrawTexture::Volume { .. })),
                resources,
            ))
        })
    }
}

pub(super) fn upload(
    device: &Device,
    texture: &DrawTexture,
    space: ColorSpace,
    levels: usize,
) -> Result<wgpu::TextureView> {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let (size, format) = (texture.size(), color_format(space));
    let copy = match texture {
        DrawTexture::Volume { .. } => device.volume([size[0], size[1], levels as u32], format, usage)?,
        DrawTexture::Image(_) => device.texture("a texture", size, format, levels, SampleCount::One, usage)?,
    };
    for level in 0..levels {
        let image = texture.layer(level, space);
        let [width, height] = image.size();
        let (mip_level, z) = match texture {
            DrawTexture::Volume { .. } => (0, level as u32),
            DrawTexture::Image(_) => (level as u32, 0),
        };
        device.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin: wgpu::Origin3d { x: 0, y: 0, z }, ..copy.as_image_copy() },
            image.pixels().as_flattened(),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }
    Ok(copy.create_view(&Default::default()))
}

pub(super) fn make_sampler(device: &Device, sampler: SamplerState) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v, address_mode_w] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => AddressMode::Repeat,
        Wrap::Clamp => AddressMode::ClampToEdge,
        Wrap::Mirror => AddressMode::MirrorRepeat,
    });
    let [min_filter, mag_filter] = [sampler.min_filter, sampler.mag_filter].map(|filter| match filter {
        TexelFilter::Nearest => FilterMode::Nearest,
        TexelFilter::Linear => FilterMode::Linear,
    });
    let mipmap_filter = match sampler.mip_filter {
        MipFilter::None | MipFilter::Nearest => MipmapFilterMode::Nearest,
        MipFilter::Linear => MipmapFilterMode::Linear,
    };
    device.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        mag_filter,
        min_filter,
        mipmap_filter,
        anisotropy_clamp: sampler.anisotropy as u16,
        ..Default::default()
    })
}
