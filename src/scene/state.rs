//! A draw's pipeline state: a material's settings, resolved into the cases that renderers tell apart.
//!
//! Renderers and ranges `match` on these enums with no wildcard, so the compiler lists what a new case
//! must touch. A setting that cannot change the picture is resolved away here, and nowhere else.

use super::{AlphaMode, CullMode, Filter, Material, NormalInterpolation, Overlay, QuadMode, Shading, Varyings, Wrap};
use crate::weights::Winding;

/// How one mesh goes through the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawState {
    pub primitive: PrimitiveState,
    pub varyings: Varyings,
    pub sampler: SamplerState,
    pub shading: Lighting,
    pub marks: Marks,
    pub depth: Depth,
    pub blend: Blend,
}

/// How faces are filled, and which are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PrimitiveState {
    pub quads: QuadMode,
    /// The winding, in the image, of a face that shows its front.
    pub front_face: Winding,
    pub cull: CullMode,
}

/// How a texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerState {
    pub texel_filter: TexelFilter,
    pub mip_filter: MipFilter,
    /// Along u, v and a volume's depth.
    pub wrap: [Wrap; 3],
}

/// Which texels of one image are mixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TexelFilter {
    Nearest,
    Linear,
}

/// Which mip levels are mixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MipFilter {
    /// Only the full-size image is read, so no level of detail (LOD) is needed.
    None,
    /// The two either side of the LOD.
    Linear,
}

/// Whether, and where, light is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lighting {
    Unlit,
    Gouraud,
    Phong(NormalInterpolation),
}

/// What an overlay lays over the shaded colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Marks {
    None,
    /// A line wherever one of some values, times `per_unit`, is whole.
    Isolines {
        of: Contoured,
        per_unit: u8,
    },
    /// The distance between the affine and the perspective-correct uv.
    AffineError,
}

/// The values that isolines follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Contoured {
    Weights,
    Uv,
}

/// What a fragment that is nearer than the stored depth does to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Depth {
    Write,
    ReadOnly,
}

/// What a fragment that passes the depth test does to the stored colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    /// It replaces it, with an alpha of 1.
    Replace,
    /// The same, but a fragment whose alpha is under the cutoff is discarded.
    Mask,
    /// It is laid over it.
    Over,
}

impl DrawState {
    pub(super) fn new(material: &Material, quads: QuadMode, front_face: Winding) -> Self {
        let marks = match material.overlay {
            // Mip levels are shown by tinting the texture.
            Overlay::None | Overlay::MipLevel => Marks::None,
            Overlay::Weights => Marks::Isolines { of: Contoured::Weights, per_unit: 10 },
            Overlay::Wireframe => Marks::Isolines { of: Contoured::Weights, per_unit: 1 },
            Overlay::Uv => Marks::Isolines { of: Contoured::Uv, per_unit: 10 },
            Overlay::AffineError => Marks::AffineError,
        };
        let varyings = match material.varyings {
            Varyings::Centroid if marks != Marks::None => Varyings::Center,
            varyings => varyings,
        };
        let shading = match material.shading {
            Shading::Unlit => Lighting::Unlit,
            Shading::Gouraud => Lighting::Gouraud,
            Shading::Phong if varyings == Varyings::Flat => Lighting::Phong(NormalInterpolation::NormalizedLerp),
            Shading::Phong => Lighting::Phong(material.normal_interpolation),
        };
        let (blend, depth) = match material.alpha {
            AlphaMode::Opaque => (Blend::Replace, Depth::Write),
            AlphaMode::Mask => (Blend::Mask, Depth::Write),
            AlphaMode::Blend => (Blend::Over, Depth::ReadOnly),
        };
        let sampler = SamplerState::new(material.sampler.filter, material.sampler.wrap);
        let primitive = PrimitiveState { quads, front_face, cull: material.cull };
        Self { primitive, varyings, sampler, shading, marks, depth, blend }
    }

    /// Whether a fragment that passes the depth test always hides all that lies beyond it.
    pub(crate) fn occludes(&self) -> bool {
        match (self.blend, self.depth) {
            (Blend::Replace, Depth::Write) => true,
            (Blend::Mask | Blend::Over, _) | (_, Depth::ReadOnly) => false,
        }
    }
}

impl SamplerState {
    pub(crate) fn new(filter: Filter, [u, v]: [Wrap; 2]) -> Self {
        let (texel_filter, mip_filter) = match filter {
            Filter::Nearest => (TexelFilter::Nearest, MipFilter::None),
            Filter::Bilinear => (TexelFilter::Linear, MipFilter::None),
            Filter::Trilinear => (TexelFilter::Linear, MipFilter::Linear),
        };
        Self { texel_filter, mip_filter, wrap: [u, v, u] }
    }
}

impl PrimitiveState {
    /// Whether a face with this winding in the image is left out.
    pub(crate) fn culls(self, winding: Winding) -> bool {
        match self.cull {
            CullMode::None => false,
            CullMode::Back => winding != self.front_face,
            CullMode::Front => winding == self.front_face,
        }
    }
}

impl Lighting {
    /// The way of interpolating normals, if it needs each corner's and not just their weighted sum.
    pub(crate) fn spherical(self) -> Option<NormalInterpolation> {
        use NormalInterpolation::{Area, Lerp, Mean, NormalizedLerp, Slerp};
        match self {
            Self::Unlit | Self::Gouraud | Self::Phong(NormalizedLerp | Lerp) => None,
            Self::Phong(mode @ (Slerp | Area | Mean)) => Some(mode),
        }
    }
}
