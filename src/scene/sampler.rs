//! How a texture is read: what a user asks for, and what that comes to.

use crate::choice::choice;
use crate::{Error, Result};

/// The most samples along a footprint that any graphics API takes.
pub(crate) const MOST_ANISOTROPY: u32 = 16;

/// How a texture is read. Each `Option` that is set overrides its part of `filter`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Which texels are mixed.
    pub filter: Filter,
    /// What lies beyond the texture's edge, along u and along v. A volume takes the first for its depth too.
    pub wrap: [Wrap; 2],
    /// The filter where a pixel spans more than a texel.
    pub min_filter: Option<TexelFilter>,
    /// The filter elsewhere, and throughout a volume.
    pub mag_filter: Option<TexelFilter>,
    /// The filter between mip levels.
    pub mip_filter: Option<MipFilter>,
    /// The most samples along a pixel's footprint, from 1 to 16. It counts only if all three filters are linear.
    pub anisotropy: Option<u32>,
    /// How many mip levels are read at most, counting the full-size image.
    pub mip_levels: Option<u32>,
}

choice! {
    /// Which texels make a sample.
    Filter {
        /// Four from each of the two mip levels nearest the pixel's size.
        Trilinear = "trilinear",
        /// The one that holds the point, from the full-size image.
        Nearest = "nearest",
        /// The four round the point, from the full-size image.
        Bilinear = "bilinear",
        /// Up to 16 trilinear samples along the pixel's footprint, from the finer levels that suit its width.
        Anisotropic = "anisotropic",
    }
}

choice! {
    /// Which texels of one image are mixed.
    TexelFilter {
        /// The four round the point.
        Linear = "linear",
        /// The one that holds the point.
        Nearest = "nearest",
    }
}

choice! {
    /// Which mip levels are mixed.
    MipFilter {
        /// The two either side of the level of detail (LOD).
        Linear = "linear",
        /// The one nearest to it.
        Nearest = "nearest",
        /// Only the full-size image is read.
        None = "none",
    }
}

choice! {
    /// What lies beyond a texture's edge.
    Wrap {
        /// The texture again.
        Repeat = "repeat",
        /// The edge's texels.
        Clamp = "clamp",
        /// The texture's mirror image.
        Mirror = "mirror",
    }
}

impl Sampler {
    /// The same with a whole other filter, no part of which is overridden.
    pub(crate) fn with_filter(self, filter: Filter) -> Self {
        Self { filter, wrap: self.wrap, mip_levels: self.mip_levels, ..Self::default() }
    }

    /// Says which number is out of range, if any.
    pub(crate) fn check(&self) -> Result<()> {
        let problem = match (self.anisotropy, self.mip_levels) {
            (Some(0 | 17..), _) => format!("`anisotropy` must be from 1 to {MOST_ANISOTROPY}"),
            (_, Some(0)) => "`mip_levels` counts the full-size image, so it must be at least 1".to_owned(),
            _ => return Ok(()),
        };
        Err(Error::Invalid(problem))
    }
}

/// A [`Sampler`], resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerState {
    pub min_filter: TexelFilter,
    pub mag_filter: TexelFilter,
    pub mip_filter: MipFilter,
    /// Over 1 only if those three are linear.
    pub anisotropy: u32,
    /// The most mip levels that are read, if `mip_filter` reads any.
    pub most_levels: u32,
    /// Along u, v and a volume's depth.
    pub wrap: [Wrap; 3],
}

impl SamplerState {
    pub(crate) fn new(sampler: Sampler) -> Self {
        let (texels, levels, anisotropy) = match sampler.filter {
            Filter::Nearest => (TexelFilter::Nearest, MipFilter::None, 1),
            Filter::Bilinear => (TexelFilter::Linear, MipFilter::None, 1),
            Filter::Trilinear => (TexelFilter::Linear, MipFilter::Linear, 1),
            Filter::Anisotropic => (TexelFilter::Linear, MipFilter::Linear, MOST_ANISOTROPY),
        };
        let [min_filter, mag_filter] = [sampler.min_filter, sampler.mag_filter].map(|it| it.unwrap_or(texels));
        let (mip_filter, [u, v]) = (sampler.mip_filter.unwrap_or(levels), sampler.wrap);
        let all_linear = [min_filter, mag_filter] == [TexelFilter::Linear; 2] && mip_filter == MipFilter::Linear;
        let anisotropy = if all_linear { sampler.anisotropy.unwrap_or(anisotropy) } else { 1 };
        let most_levels = sampler.mip_levels.unwrap_or(u32::MAX);
        Self { min_filter, mag_filter, mip_filter, anisotropy, most_levels, wrap: [u, v, u] }
    }

    /// A volume has no level of detail, so it is always magnified.
    pub(crate) fn for_volume(self) -> Self {
        Self { min_filter: self.mag_filter, mip_filter: MipFilter::None, anisotropy: 1, ..self }
    }

    /// Whether a sample depends on the level of detail, and so on the derivatives of uv.
    pub(crate) fn needs_lod(self) -> bool {
        self.mip_filter != MipFilter::None || self.min_filter != self.mag_filter
    }

    /// The filter at a level of detail that is not yet clamped.
    pub(crate) fn texel_filter(self, lod: f64) -> TexelFilter {
        if lod > 0.0 { self.min_filter } else { self.mag_filter }
    }
}
