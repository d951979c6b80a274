//! What an adapter may lack, and finding out whether it does.
//!
//! Its flags are not enough: softpipe accepts four samples and then resolves nothing, and claims storage buffers that its
//! version of GLSL cannot declare. So each capability is also tried, once, when something first needs it.

use std::collections::HashMap;

use glam::{Vec4, vec4};
use wgpu::{DownlevelFlags, TextureFormatFeatureFlags};

use super::recent::get_or_make;
use super::shader::{FaceSource, Workarounds};
use super::target::DEPTH_FORMAT;
use super::texture::color_format;
use super::{Device, pipeline, texture, trial};
use crate::render::rules;
use crate::scene::state::SamplerState;
use crate::scene::{ColorSpace, Draw, DrawTexture, Filter, Frame, Image, SampleCount, Sampler, Texture};
use crate::{Error, Result};

const VERTEX: &str = "@vertex fn vertex_main(@location(0) at: vec4f) -> @builtin(position) vec4f { return at; }";

const WHITE: &str = "@fragment fn fragment_main() -> @location(0) vec4f { return vec4f(1.0); }";

/// Each sample fills one channel.
const BY_SAMPLE: &str = "@fragment fn fragment_main(@builtin(sample_index) index: u32) -> @location(0) vec4f {
    return vec4f(vec4u(index) == vec4u(0, 1, 2, 3));
}";

const COUNTING: &str = "@group(0) @binding(0) var<storage, read_write> counts: array<atomic<u32>>;
@fragment fn fragment_main() -> @location(0) vec4f { return vec4f(f32(atomicAdd(&counts[0], 1u))); }";

/// The widths of two textures, in 255ths.
const WIDTHS: &str = "@group(0) @binding(0) var first: texture_2d<u32>;
@group(0) @binding(1) var second: texture_2d<u32>;
@fragment fn fragment_main() -> @location(0) vec4f {
    return vec4f(f32(textureDimensions(first).x), f32(textureDimensions(second).x), 0.0, 255.0) / 255.0;
}";

const MIDDLE: &str = "@group(0) @binding(0) var volume: texture_3d<f32>;
@group(0) @binding(1) var mixing: sampler;
@fragment fn fragment_main() -> @location(0) vec4f { return textureSampleLevel(volume, mixing, vec3f(0.5), 0.0); }";

/// The first pixel reads the middle twice: with a long footprint, and with a short one though its neighbour is far off.
const STEEP: &str = "@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var mixing: sampler;
@fragment fn fragment_main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let down = vec2f(0.0, 1.0 / 64.0);
    let far = textureSampleGrad(image, mixing, vec2f(0.5), vec2f(0.5, 0.0), down);
    let near = textureSampleGrad(image, mixing, vec2f(0.5 + 0.4 * floor(at.x), 0.5), vec2f(1.0 / 32.0, 0.0), down);
    return vec4f(far.r, near.r, 0.0, 1.0);
}";

/// In a row of 32 pixels, this covers the first 8, and its edge sweeps through the next 16.
const WEDGE: [Vec4; 3] = [vec4(-1.5, -3.0, 0.5, 1.0), vec4(1.5, 3.0, 0.5, 1.0), vec4(-1.5, 3.0, 0.5, 1.0)];
const ROW: [u32; 2] = [32, 1];

/// Something that only some frames, or only the inspector, need of an adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Capability {
    Multisampling,
    /// Running the fragment shader for each sample.
    SampleShading,
    /// Writing to a buffer from the fragment shader.
    FragmentStorage,
    /// wgpu 30 binds all of a shader's textures to one unit if OpenGL has compute shaders but GLSL is older than 4.20.
    SeveralTextures,
    /// softpipe mixes in texels of the wrong slice where a lookup spans two of its tiles, which are 32 texels wide.
    VolumeFiltering,
    /// With anisotropic filtering, Mesa's software drivers take their own derivatives even where they are given gradients.
    AnisotropicGradients,
}

impl Capability {
    /// What drawing a frame needs.
    pub(super) fn needed_by(frame: &Frame) -> impl Iterator<Item = Self> + use<> {
        let multisampled = frame.samples != SampleCount::One;
        let solves_quads =
            |draw: &Draw| draw.geometry.quad_count() > 0 && rules::split(draw.state.primitive.quads).is_none();
        let by_sample = multisampled && frame.draws.iter().any(solves_quads);
        multisampled.then_some(Self::Multisampling).into_iter().chain(by_sample.then_some(Self::SampleShading))
    }

    /// As it would follow "cannot draw".
    fn name(self) -> &'static str {
        match self {
            Self::Multisampling => "four samples a pixel (MSAA)",
            Self::SampleShading => "unsplit quads with four samples (sample shading)",
            Self::FragmentStorage => "the inspector's fragments (storage buffers)",
            Self::SeveralTextures => "with several textures at once",
            Self::VolumeFiltering => "filtered volumes",
            Self::AnisotropicGradients => "anisotropic filtering by gradients",
        }
    }

    fn is_claimed(self, device: &Device) -> bool {
        match self {
            Self::Multisampling => {
                let has = |format, flags| device.adapter.get_texture_format_features(format).flags.contains(flags);
                let four = TextureFormatFeatureFlags::MULTISAMPLE_X4;
                let resolves = |space| has(color_format(space), four | TextureFormatFeatureFlags::MULTISAMPLE_RESOLVE);
                has(DEPTH_FORMAT, four) && resolves(ColorSpace::Raw) && resolves(ColorSpace::Srgb)
            }
            Self::SeveralTextures | Self::VolumeFiltering | Self::AnisotropicGradients => true,
            Self::SampleShading => device.claims(DownlevelFlags::MULTISAMPLED_SHADING),
            Self::FragmentStorage => {
                device.claims(DownlevelFlags::FRAGMENT_WRITABLE_STORAGE)
                    && device.device.limits().max_storage_buffers_per_shader_stage > 0
            }
        }
    }

    fn works(self, device: &Device) -> Result<bool> {
        Ok(match self {
            Self::Multisampling => multisampled(device, WHITE)?.is_some_and(|image| is_ramp(image.pixels())),
            Self::SampleShading => multisampled(device, BY_SAMPLE)?
                .is_some_and(|image| image.pixel(0, 0).iter().all(|value| value.abs_diff(64) <= 1)),
            Self::FragmentStorage => trial::pipeline(device, &[VERTEX, COUNTING].concat(), SampleCount::One)?.is_some(),
            // Only OpenGL is known to get these two wrong, and every frame asks about them.
            Self::SeveralTextures | Self::VolumeFiltering if device.adapter.get_info().backend != wgpu::Backend::Gl => {
                true
            }
            Self::SeveralTextures => tells_textures_apart(device)?,
            Self::VolumeFiltering => filters_volumes(device)?,
            Self::AnisotropicGradients => heeds_gradients(device)?,
        })
    }
}

fn multisampled(device: &Device, fragment: &str) -> Result<Option<Image>> {
    let pipeline = trial::pipeline(device, &[VERTEX, fragment].concat(), SampleCount::Four)?;
    pipeline.map(|pipeline| trial::draw(device, &pipeline, None, &WEDGE, ROW, SampleCount::Four)).transpose()
}

/// Whether a row falls from white to nothing, through a grey between. Unresolved samples can leave any bytes at all.
fn is_ramp(row: &[[u8; 4]]) -> bool {
    let falls = row.windows(2).all(|pair| (0..4).all(|channel| pair[0][channel] >= pair[1][channel]));
    falls && row[0] == [255; 4] && row[row.len() - 1] == [0; 4] && row.iter().any(|pixel| (32..224).contains(&pixel[0]))
}

fn tells_textures_apart(device: &Device) -> Result<bool> {
    let Some(pipeline) = trial::pipeline(device, &[VERTEX, WIDTHS].concat(), SampleCount::One)? else {
        return Ok(false);
    };
    let group = device.checked(|| {
        let (format, usage) = (wgpu::TextureFormat::Rg32Uint, wgpu::TextureUsages::TEXTURE_BINDING);
        let view = |width| {
            let texture = device.texture("a texture", [width, 1], format, 1, SampleCount::One, usage)?;
            Result::Ok(texture.create_view(&Default::default()))
        };
        let views = [view(8)?, view(64)?];
        Ok(pipeline::bind(
            device,
            &pipeline.get_bind_group_layout(0),
            views.iter().map(wgpu::BindingResource::TextureView),
        ))
    })?;
    let [first, second, ..] = trial::draw(device, &pipeline, Some(&group), &WEDGE, ROW, SampleCount::One)?.pixel(0, 0);
    Ok(first.abs_diff(8) <= 1 && second.abs_diff(64) <= 1)
}

/// Reads midway between a white slice and a black one, each 64 texels wide.
fn filters_volumes(device: &Device) -> Result<bool> {
    let Some(pipeline) = trial::pipeline(device, &[VERTEX, MIDDLE].concat(), SampleCount::One)? else {
        return Ok(false);
    };
    let group = device.checked(|| {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let volume = device.volume([64, 1, 2], color_format(ColorSpace::Raw), usage)?;
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(256), rows_per_image: Some(1) };
        device.queue.write_texture(
            volume.as_image_copy(),
            [[255; 256], [0; 256]].as_flattened(),
            layout,
            volume.size(),
        );
        let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
        let sampler =
            device.device.create_sampler(&wgpu::SamplerDescriptor { mag_filter, min_filter, ..Default::default() });
        let view = volume.create_view(&Default::default());
        let resources = [wgpu::BindingResource::TextureView(&view), wgpu::BindingResource::Sampler(&sampler)];
        Ok(pipeline::bind(device, &pipeline.get_bind_group_layout(0), resources))
    })?;
    // A weight of 4 bits may be off by 16, and one texel from the wrong slice moves the mean by 32 or more.
    Ok(trial::draw(device, &pipeline, Some(&group), &WEDGE, ROW, SampleCount::One)?.pixel(0, 0)[0].abs_diff(128) < 24)
}

/// Reads across a black stripe, which fills a quarter of the long footprint and all of the short one.
fn heeds_gradients(device: &Device) -> Result<bool> {
    let Some(pipeline) = trial::pipeline(device, &[VERTEX, STEEP].concat(), SampleCount::One)? else {
        return Ok(false);
    };
    let stripe = Image::from_fn(64, 64, |x, _| [if (28..36).contains(&x) { 0 } else { 255 }; 4])?;
    let texture = DrawTexture::Image(Texture::new(stripe).into());
    let group = device.checked(|| {
        let view = texture::upload(device, &texture, ColorSpace::Raw, 7)?;
        let sampler =
            texture::make_sampler(device, SamplerState::new(Sampler::default().with_filter(Filter::Anisotropic)));
        let resources = [wgpu::BindingResource::TextureView(&view), wgpu::BindingResource::Sampler(&sampler)];
        Ok(pipeline::bind(device, &pipeline.get_bind_group_layout(0), resources))
    })?;
    let [long, short, ..] = trial::draw(device, &pipeline, Some(&group), &WEDGE, ROW, SampleCount::One)?.pixel(0, 0);
    Ok(long > 64 && short < 64)
}

/// What has been found out about one device so far.
#[derive(Debug, Default)]
pub(super) struct Capabilities(HashMap<Capability, bool>);

impl Capabilities {
    pub(super) fn has(&mut self, device: &Device, capability: Capability) -> Result<bool> {
        get_or_make(&mut self.0, capability, || Ok(capability.is_claimed(device) && capability.works(device)?))
    }

    pub(super) fn workarounds(&mut self, device: &Device, frame: &Frame) -> Result<Workarounds> {
        let fetches = self.has(device, Capability::SeveralTextures)?;
        let source = if fetches { FaceSource::Textures } else { FaceSource::Vertices };
        let anisotropic = frame.draws.iter().any(|draw| draw.state.sampler.anisotropy > 1);
        let spread_samples = anisotropic && !self.has(device, Capability::AnisotropicGradients)?;
        Ok(Workarounds { source, mix_texels: !self.has(device, Capability::VolumeFiltering)?, spread_samples })
    }

    /// The error that names the first of the `needed` capabilities which the device lacks.
    pub(super) fn refusal(
        &mut self,
        device: &Device,
        needed: impl IntoIterator<Item = Capability>,
    ) -> Result<Option<Error>> {
        for capability in needed {
            if !self.has(device, capability)? {
                return Ok(Some(device.failure(format_args!("cannot draw {}", capability.name()))));
            }
        }
        Ok(None)
    }

    /// The names of all that the device lacks, and that nothing makes up for. Without four samples, sample shading goes unsaid.
    pub(super) fn lacking(&mut self, device: &Device) -> Result<Vec<String>> {
        let multisamples = self.has(device, Capability::Multisampling)?;
        let mut names = Vec::new();
        for capability in [
            if multisamples { Capability::SampleShading } else { Capability::Multisampling },
            Capability::FragmentStorage,
        ] {
            if !self.has(device, capability)? {
                names.push(capability.name().to_owned());
            }
        }
        Ok(names)
    }
}

#[cfg(test)]
impl Capabilities {
    /// Those of a device that has been found to lack one.
    pub(super) fn without(capability: Capability) -> Self {
        Self([(capability, false)].into())
    }
}
