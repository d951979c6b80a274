//! The base colour, emission, transparency and sidedness of glTF's materials. The physically based rest is not read.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2, Vec3, Vec4, vec2};

use super::accessor::Data;
use super::resource::{Resource, resolve_uri};
use super::schema::{self, TextureInfo};
use super::{Budget, Source, label, part, within};
use crate::formats::image::decode_image;
use crate::formats::text::quote;
use crate::scene::state::SamplerState;
use crate::scene::{
    AlphaMode, ColorSpace, CullMode, DepthCompare, Filter, Material, MipFilter, Sampler, Shading, TexelFilter, Texture,
    Wrap, limits,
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

/// The share of the light that clear glass keeps back, so that it can be seen at all.
const GLASS_OPACITY: f32 = 0.1;

/// Reads materials, and each image once, when the first of them needs it.
pub(super) struct Surfaces {
    images: HashMap<usize, Option<Arc<Texture>>>,
    texels: Budget,
    /// The kinds of texture that materials have, and that are not read.
    unread: BTreeSet<&'static str>,
}

impl Surfaces {
    pub fn new() -> Self {
        Self { images: HashMap::new(), texels: Budget::new(limits::TEXELS, "texels"), unread: BTreeSet::new() }
    }

    /// One of the file's materials, or glTF's default. If it has a flaw, that costs its texture or else all of it.
    ///
    /// With `emission`, it is instead the light that is added to that.
    pub fn get(&mut self, source: &mut Source, data: &Data, index: Option<usize>, emission: bool) -> Result<Surface> {
        let default = &schema::Material::default();
        let given = index.map_or(Ok(default), |index| part(&data.document.materials, "material", index));
        let given = given.map_err(|error| source.warn(format!("{error}; the material is left out"))).unwrap_or(default);
        let mut warn = |fault: String| source.warn(within(label("material", index.unwrap_or(0), &given.name), fault));
        let (mut material, glows) = (untextured(given, &mut warn), emission || only_glows(given));
        self.note_unread(given);
        if glows {
            (material.color, material.shading) =
                (encoded(emitted(given).extend(material.color.w).into()), Shading::Unlit);
        }
        if emission && material.alpha != AlphaMode::Blend {
            // It shows wherever the surface itself has left its depth.
            (material.color.w, material.depth_compare) = (1.0, Some(DepthCompare::Equal));
        }
        material.alpha = if emission { AlphaMode::Add } else { material.alpha };

        let mut surface = Surface { material, uv_set: 0, uv_transform: Affine2::IDENTITY, glows };
        if let Some(info) = if glows { &given.emissive_texture } else { &base(given).base_color_texture } {
            (surface.uv_set, surface.uv_transform) = coordinates(info);
            if let Err(error) = self.put_texture(source, data, info, &mut surface.material) {
                // Passing the limit is no flaw of one part.
                self.texels.spend(0)?;
                source.warn(format!(
                    "{}: {error}; the texture is left out",
                    label("material", index.unwrap_or(0), &given.name)
                ));
            }
            // Without the map, all of it would glow.
            surface.material.visible = !emission || surface.material.texture.is_some();
        }
        Ok(surface)
    }

    fn note_unread(&mut self, given: &schema::Material) {
        let maps = [
            (given.normal_texture, "normal"),
            (given.occlusion_texture, "occlusion"),
            (base(given).metallic_roughness_texture, "roughness"),
            (given.extensions.transmission.transmission_texture, "transmission"),
        ];
        let is_lit = given.extensions.unlit.is_none();
        self.unread.extend(maps.into_iter().filter(|(map, _)| map.is_some() && is_lit).map(|(_, kind)| kind));
    }

    pub fn warn_of_unread(&self, source: &mut Source) {
        if !self.unread.is_empty() {
            let kinds = self.unread.iter().copied().collect::<Vec<_>>().join(", ");
            source.warn(format!("shading is Phong, so these kinds of map are left out: {kinds}"));
        }
    }

    fn put_texture(
        &mut self,
        source: &mut Source,
        data: &Data,
        info: &TextureInfo,
        material: &mut Material,
    ) -> Result<()> {
        let texture = part(&data.document.textures, "texture", info.index)?;
        if let Some(index) = texture.sampler {
            let given = part(&data.document.samplers, "sampler", index);
            match given.and_then(|given| sampler(given).map_err(|error| within(format!("sampler {index}"), error))) {
                Ok(sampler) => material.sampler = sampler,
                Err(error) => source.warn(format!("{error}; the sampler is left out")),
            }
        }
        let image = texture.source.or(texture.extensions.webp.source).or(texture.extensions.basis.source);
        let image = image
            .ok_or_else(|| Error::Invalid(format!("texture {} has no PNG, JPEG, WebP or KTX2 image", info.index)))?;
        material.texture = self.image(source, data, image)?;
        Ok(())
    }

    /// `None`, with a warning, if it cannot be read.
    fn image(&mut self, source: &mut Source, data: &Data, index: usize) -> Result<Option<Arc<Texture>>> {
        if let Some(known) = self.images.get(&index) {
            return Ok(known.clone());
        }
        let image = part(&data.document.images, "image", index)?;
        let texture = texture(source, data, image);
        let texture = texture.map_err(|error| source.warn(within(label("image", index, &image.name), error))).ok();
        self.texels.spend(texture.as_ref().map_or(0, |texture| texture.image().pixels().len()))?;
        self.images.insert(index, texture.clone());
        Ok(texture)
    }
}

fn base(given: &schema::Material) -> &schema::BaseColor {
    given.extensions.specular_glossiness.as_ref().unwrap_or(&given.pbr_metallic_roughness)
}

fn untextured(given: &schema::Material, warn: &mut dyn FnMut(String)) -> Material {
    let mut material = Material {
        color: base(given).base_color_factor.map_or(Vec4::ONE, encoded),
        shading: if given.extensions.unlit.is_some() { Shading::Unlit } else { Shading::Phong },
        cull: if given.double_sided { CullMode::None } else { CullMode::Back },
        alpha: match given.alpha_mode.as_deref() {
            None | Some("OPAQUE") => AlphaMode::Opaque,
            Some("MASK") => AlphaMode::Mask,
            Some("BLEND") => AlphaMode::Blend,
            Some(other) => {
                warn(format!("{} is not OPAQUE, MASK or BLEND, and is left out", quote(other)));
                AlphaMode::Opaque
            }
        },
        alpha_cutoff: given.alpha_cutoff.map_or(0.5, |cutoff| cutoff.clamp(0.0, f32::MAX)),
        ..Material::default()
    };
    if transmitted(given) > 0.0 {
        let coverage = if material.alpha == AlphaMode::Opaque { 1.0 } else { material.color.w };
        (material.alpha, material.color.w) =
            (AlphaMode::Blend, coverage * (1.0 - transmitted(given) * (1.0 - GLASS_OPACITY)));
    }
    material.sorted = material.alpha == AlphaMode::Blend;
    material
}

/// The share of the light that passes through. Metal lets none, but a map may say that only some of it is metal.
fn transmitted(given: &schema::Material) -> f32 {
    let schema::BaseColor { metallic_factor, metallic_roughness_texture, .. } = given.pbr_metallic_roughness;
    let metal = metallic_factor.filter(|_| metallic_roughness_texture.is_none()).unwrap_or(0.0).clamp(0.0, 1.0);
    let factor = given.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
    if given.extensions.unlit.is_some() { 0.0 } else { factor * (1.0 - metal) }
}

/// In linear light. An unlit material emits none.
fn emitted(given: &schema::Material) -> Vec3 {
    let strength = given.extensions.emissive_strength.emissive_strength.unwrap_or(1.0);
    let light = Vec3::from(given.emissive_factor) * strength;
    if given.extensions.unlit.is_none() && !light.is_nan() { light.max(Vec3::ZERO) } else { Vec3::ZERO }
}

/// Whether it is opaque and black but emits light, which is how exporters without the extension write an unlit one.
fn only_glows(given: &schema::Material) -> bool {
    let read = untextured(given, &mut drop);
    read.color.truncate().max_element() == 0.0 && read.alpha == AlphaMode::Opaque && emitted(given) != Vec3::ZERO
}

/// Whether light is to be added to a material's lit colour.
pub(super) fn adds_emission(given: &schema::Material) -> bool {
    emitted(given) != Vec3::ZERO && !only_glows(given)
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
        (None, Some(uri)) => match resolve_uri(source, uri)? {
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
