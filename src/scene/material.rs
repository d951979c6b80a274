//! How a surface is coloured.

use std::sync::Arc;

use glam::Vec4;

use super::{Texture, Volume};
use crate::choice::choice;

/// The look of a mesh. Its base colour is `color` × vertex colour × texture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// A colour for the whole mesh, written in the scene's colour space.
    pub color: Vec4,
    /// The texture, if any.
    pub texture: Option<Arc<Texture>>,
    /// Makes the texture a 3D one, which is read where the surface lies and not by uv.
    pub volume: Option<Volume>,
    /// How the texture is read.
    pub sampler: Sampler,
    /// Whether, and where, light is worked out.
    pub shading: Shading,
    /// How Phong shading finds the normal between the corners.
    pub normal_interpolation: NormalInterpolation,
    /// The strength of the highlight, from 0 to 1.
    pub specular: f32,
    /// The highlight's exponent, at least 1: larger is tighter.
    pub shininess: u32,
    /// Which side of each face is left out.
    pub cull: CullMode,
    /// What alpha does.
    pub alpha: AlphaMode,
    /// With [`AlphaMode::Mask`], the least alpha that is drawn.
    pub alpha_cutoff: f32,
    /// Where in a pixel the attributes are taken.
    pub varyings: Varyings,
    /// What is marked on the surface, to show how it is interpolated.
    pub overlay: Overlay,
    /// If not, the mesh keeps its number and has no faces drawn.
    pub(crate) visible: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            color: Vec4::ONE,
            texture: None,
            volume: None,
            sampler: Sampler::default(),
            shading: Shading::default(),
            normal_interpolation: NormalInterpolation::default(),
            specular: 0.15,
            shininess: 32,
            cull: CullMode::default(),
            alpha: AlphaMode::default(),
            alpha_cutoff: 0.5,
            varyings: Varyings::default(),
            overlay: Overlay::default(),
            visible: true,
        }
    }
}

/// How a texture is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Which texels are mixed.
    pub filter: Filter,
    /// What lies beyond the texture's edge, along u and along v. A volume takes the first for its depth too.
    pub wrap: [Wrap; 2],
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

choice! {
    /// Whether, and where, light is worked out.
    Shading {
        /// Nowhere: the base colour is shown.
        Unlit = "unlit",
        /// At the corners; the result is interpolated.
        Gouraud = "gouraud",
        /// At each pixel, from the interpolated normal.
        Phong = "phong",
    }
}

choice! {
    /// How Phong shading finds the normal between a face's corners.
    NormalInterpolation {
        /// The weighted sum, made unit length.
        NormalizedLerp = "normalized-lerp",
        /// The weighted sum as it is. It is shorter between the corners, so the light dims there.
        Lerp = "lerp",
        /// Slerp from corner to corner. The result depends on their order.
        Slerp = "slerp",
        /// The direction that shares out a spherical triangle's area by the weights. Quads take the mean.
        Area = "spherical-area",
        /// The weighted mean on the sphere.
        Mean = "spherical-mean",
    }
}

choice! {
    /// Which side of each face is left out. A face shows its front where its winding is counter-clockwise.
    CullMode {
        /// Neither.
        None = "none",
        /// The back.
        Back = "back",
        /// The front.
        Front = "front",
    }
}

choice! {
    /// What the base colour's alpha does.
    AlphaMode {
        /// Nothing.
        Opaque = "opaque",
        /// Pixels below the cutoff are left out, and the rest are opaque.
        Mask = "mask",
        /// The surface is laid over what was drawn before, and writes no depth.
        Blend = "blend",
    }
}

choice! {
    /// Where in a pixel the attributes are taken.
    Varyings {
        /// At the centre, even if the face misses it.
        Center = "center",
        /// At a point that the face covers. It differs from the centre only with multisampling.
        Centroid = "centroid",
        /// Colour and normal come from the face's first corner; texture coordinates from the centre.
        Flat = "flat",
    }
}

choice! {
    /// What is marked on a surface, to show how it is interpolated.
    Overlay {
        /// Nothing.
        None = "none",
        /// A line wherever a corner's weight is a multiple of 0.1.
        Weights = "weights",
        /// A line wherever u or v is a multiple of 0.1.
        Uv = "uv",
        /// The edges of the faces, and the diagonals of split quads.
        Wireframe = "wireframe",
        /// A tint for each mip level of the texture, from red for the full size round the rainbow.
        MipLevel = "mip-level",
        /// How far apart affine and perspective-correct interpolation read the texture: red at 8 texels, yellow at 32.
        AffineError = "affine-error",
    }
}
