//! The base colour, alpha and sidedness of glTF's materials. The physically based rest is not read.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2, Vec4, vec2};

use super::accessor::Data;
use super::accessor::{self, Resource};
use super::schema::{self, TextureInfo};
use super::{Budget, Source, entry, label, within};
use crate::formats::image::decode_image;
use crate::formats::text::quote;
use crate::scene::state::SamplerState;
use crate::scene::{
    AlphaMode, ColorSpace, CullMode, Filter, Material, MipFilter, Sampler, Shading, TexelFilter, Texture, Wrap, limits,
};
use crate::{Error, Result};

/// A material, and the coordinates at which its texture is read.
pub(super) struct Surface {
    pub material: Material,
    /// The n of `TEXCOORD_n`.
    pub uv_set: usize,
    pub uv_transform: Affine2,
    /// Its colour is emitted light, which vertex colours do not change.
    pub glows: bool,
}

/// Reads materials, and each image once, when the first of them needs it.
pub(super) struct Surfaces {
    images: HashMap<usize, Option<Arc<Texture>>>,
    texels: Budget,
}

impl Surfaces {
    pub fn new() -> Self {
        Self { images: HashMap::new(), texels: Budget::new(limits::TEXELS, "texels") }
    }

    /// One of the file's materials, or glTF's default.
    pub fn get(&mut self, source: &mut Source, data: &Data, index: Option<usize>) -> Result<Surface> {
        let Some(index) = index else { return self.read(source, data, &schema::Material::default()) };
        let given = entry(&data.document.materials, "material", index)?;
        self.read(source, data, given).map_err(|error| within(label("material", index, &given.name), error))
    }

    fn read(&mut self, source: &mut Source, data: &Data, given: &schema::Material) -> Result<Surface> {
        let base = given.extensions.specular_glossiness.as_ref().unwrap_or(&given.pbr_metallic_roughness);
        let mut material = Material {
            color: base.base_color_factor.map_or(Vec4::ONE, encoded),
            shading: if given.extensions.unlit.is_some() { Shading::Unlit } else { Shading::Phong },
            cull: if given.double_sided { CullMode::None } else { CullMode::Back },
            alpha: match given.alpha_mode.as_deref() {
                None | Some("OPAQUE") => AlphaMode::Opaque,
                Some("MASK") => AlphaMode::Mask,
                Some("BLEND") => AlphaMode::Blend,
                Some(other) => return Err(Error::Invalid(format!("{} is not OPAQUE, MASK or BLEND", quote(other)))),
            },
            alpha_cutoff: given.alpha_cutoff.map_or(0.5, |cutoff| cutoff.clamp(0.0, f32::MAX)),
            ..Material::default()
        };
        let glows = only_glows(given, &material);
        if glows {
            let [red, green, blue] = given.emissive_factor;
            (material.color, material.shading) = (encoded([red, green, blue, 1.0]), Shading::Unlit);
        }
        let Some(info) = (if glows { &given.emissive_texture } else { &base.base_color_texture }) else {
            return Ok(Surface { material, uv_set: 0, uv_transform: Affine2::IDENTITY, glows });
        };
        let texture = entry(&data.document.textures, "texture", info.index)?;
        if let Some(index) = texture.sampler {
            let given = entry(&data.document.samplers, "sampler", index)?;
            material.sampler = sampler(given).map_err(|error| within(format!("sampler {index}"), error))?;
        }
        match texture.source.or(texture.extensions.webp.source) {
            Some(image) => material.texture = self.image(source, data, image)?,
            None => source.warn(format!("texture {} has no PNG, JPEG or WebP image", info.index)),
        }
        let (uv_set, uv_transform) = coordinates(info);
        Ok(Surface { material, uv_set, uv_transform, glows })
    }

    /// `None`, with a warning, if it cannot be read.
    fn image(&mut self, source: &mut Source, data: &Data, index: usize) -> Result<Option<Arc<Texture>>> {
        if let Some(known) = self.images.get(&index) {
            return Ok(known.clone());
        }
        let image = entry(&data.document.images, "image", index)?;
        let texture = texture(source, data, image);
        let texture = texture.map_err(|error| source.warn(within(label("image", index, &image.name), error))).ok();
        self.texels.spend(texture.as_ref().map_or(0, |texture| texture.image().pixels().len()))?;
        self.images.insert(index, texture.clone());
        Ok(texture)
    }
}

/// Whether it is opaque and black but emits light, which is how exporters without the extension write an unlit one.
fn only_glows(given: &schema::Material, read: &Material) -> bool {
    let is_black = read.color.truncate().max_element() == 0.0;
    is_black && read.alpha == AlphaMode::Opaque && read.shading == Shading::Phong && given.emissive_factor != [0.0; 3]
}

/// glTF's colours are linear, and ours are written in sRGB.
pub(super) fn encoded(linear: [f32; 4]) -> Vec4 {
    let linear = Vec4::from(linear).clamp(Vec4::ZERO, Vec4::ONE);
    linear.truncate().map(|channel| ColorSpace::Srgb.encode(channel.into()) as f32).extend(linear.w)
}

fn texture(source: &mut Source, data: &Data, image: &schema::Image) -> Result<Arc<Texture>> {
    let decoded = |bytes: &[u8]| Ok(Arc::new(Texture::new(decode_image(bytes)?)));
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => decoded(data.view(view)?),
        (None, Some(uri)) => match accessor::resolve_uri(source, uri)? {
            Resource::Bytes(bytes) => decoded(&bytes),
            Resource::File(path) => source.loader.texture(&path),
        },
        (None, None) => Err(Error::Invalid("it has neither `uri` nor `bufferView`".into())),
    }
}

/// OpenGL's filters. Where only one is given and it takes the nearest texel, so does the other.
fn sampler(given: &schema::Sampler) -> Result<Sampler> {
    use TexelFilter::{Linear, Nearest};
    const NEAREST: u32 = 9728;

    let (min_filter, mip_filter) = match given.min_filter.or(given.mag_filter.filter(|&code| code == NEAREST)) {
        Some(NEAREST) => (Nearest, MipFilter::None),
        Some(9729) => (Linear, MipFilter::None),
        Some(9984) => (Nearest, MipFilter::Nearest),
        Some(9985) => (Linear, MipFilter::Nearest),
        Some(9986) => (Nearest, MipFilter::Linear),
        _ => (Linear, MipFilter::Linear),
    };
    let mag_filter = if given.mag_filter.or(given.min_filter) == Some(NEAREST) { Nearest } else { Linear };
    let filter = match (mag_filter, mip_filter) {
        (Nearest, _) => Filter::Nearest,
        (Linear, MipFilter::None) => Filter::Bilinear,
        (Linear, MipFilter::Nearest | MipFilter::Linear) => Filter::Trilinear,
    };
    let whole = SamplerState::new(Sampler::default().with_filter(filter));
    let wrap = |code| match code {
        None | Some(10497) => Ok(Wrap::Repeat),
        Some(33071) => Ok(Wrap::Clamp),
        Some(33648) => Ok(Wrap::Mirror),
        Some(other) => Err(Error::Invalid(format!("{other} is not a wrap mode"))),
    };
    Ok(Sampler {
        filter,
        wrap: [wrap(given.wrap_s)?, wrap(given.wrap_t)?],
        min_filter: (min_filter != whole.min_filter).then_some(min_filter),
        mip_filter: (mip_filter != whole.mip_filter).then_some(mip_filter),
        ..Sampler::default()
    })
}

/// The set of texture coordinates, and what is done to them: scaled, turned anticlockwise with v down, then moved.
fn coordinates(info: &TextureInfo) -> (usize, Affine2) {
    let Some(given) = &info.extensions.transform else { return (info.tex_coord, Affine2::IDENTITY) };
    let ((sin, cos), [u, v]) = (libm::sincosf(given.rotation), given.scale.unwrap_or([1.0; 2]));
    let linear = Mat2::from_cols(vec2(cos, -sin) * u, vec2(sin, cos) * v);
    (given.tex_coord.unwrap_or(info.tex_coord), Affine2::from_mat2_translation(linear, Vec2::from(given.offset)))
}
