//! How a surface is coloured.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec4;

use super::{Sampler, Texture, Volume};
use crate::choice::choice;
use crate::shader::{Binding, Environment, Shader};
use crate::{Error, Result};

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
    /// Added to the level of detail (LOD), from −16 to under 16. More is blurrier.
    pub mip_bias: f32,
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
    /// The winding in the image of a face that shows its front. A transform that mirrors the mesh turns it round.
    pub front_face: FrontFace,
    /// The depth test; `None` takes the [scene's](super::Scene::depth_compare).
    pub depth_compare: Option<DepthCompare>,
    /// Whether fragments that pass it store their depth. With `None` they do, unless they are blended.
    pub depth_write: Option<bool>,
    /// What alpha does.
    pub alpha: AlphaMode,
    /// With [`AlphaMode::Mask`], the least alpha that is drawn.
    pub alpha_cutoff: f32,
    /// Where in a pixel the attributes are taken.
    pub varyings: Varyings,
    /// What is marked on the surface, to show how it is interpolated.
    pub overlay: Overlay,
    /// A fragment shader, which takes the place of the base colour and of `shading`.
    pub shader: Option<Arc<Shader>>,
    /// For an input of the shader that has another name: `uv`, `color`, `normal` or `world_position`.
    pub inputs: BTreeMap<String, String>,
    /// The numbers of the shader's uniforms, by name. A matrix goes by columns.
    pub uniforms: BTreeMap<String, Vec<f64>>,
    /// If not, the mesh keeps its number and has no faces drawn.
    pub(crate) visible: bool,
    /// It waits for the opaque meshes, and is then drawn among those like it from the farthest on.
    pub(crate) sorted: bool,
}

impl Material {
    pub(crate) fn writes_depth(&self) -> bool {
        self.depth_write.unwrap_or(matches!(self.alpha, AlphaMode::Opaque | AlphaMode::Mask))
    }

    /// The shader with its inputs and uniforms. Fails if those do not fit it.
    pub(crate) fn binding(&self, environment: Environment) -> Result<Option<Binding>> {
        self.shader.as_ref().map(|shader| Binding::new(shader, &self.inputs, &self.uniforms, environment)).transpose()
    }

    /// Says which number is out of range, if any.
    pub(crate) fn check(&self) -> Result<()> {
        if !(-16.0..16.0).contains(&self.mip_bias) {
            return Err(Error::Invalid("`mip_bias` must be from -16 to under 16".into()));
        }
        self.sampler.check()
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            color: Vec4::ONE,
            texture: None,
            volume: None,
            sampler: Sampler::default(),
            mip_bias: 0.0,
            shading: Shading::default(),
            normal_interpolation: NormalInterpolation::default(),
            specular: 0.15,
            shininess: 32,
            cull: CullMode::default(),
            front_face: FrontFace::default(),
            depth_compare: None,
            depth_write: None,
            alpha: AlphaMode::default(),
            alpha_cutoff: 0.5,
            varyings: Varyings::default(),
            overlay: Overlay::default(),
            shader: None,
            inputs: BTreeMap::new(),
            uniforms: BTreeMap::new(),
            visible: true,
            sorted: false,
        }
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
    /// Which side of each face is left out.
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
        /// The surface is laid over what was drawn before.
        Blend = "blend",
        /// The same, for a colour that has been multiplied by its alpha already.
        Premultiplied = "premultiplied",
        /// The colour times its alpha is added to what was drawn before.
        Add = "add",
    }
}

choice! {
    /// The winding, in the image, of a face that shows its front.
    FrontFace {
        /// Counter-clockwise.
        Ccw = "ccw",
        /// Clockwise.
        Cw = "cw",
    }
}

choice! {
    /// How a fragment's depth must compare with the stored one for it to be drawn.
    DepthCompare {
        /// It is less.
        Less = "less",
        /// It is not greater.
        LessEqual = "less-equal",
        /// It is greater.
        Greater = "greater",
        /// It is not less.
        GreaterEqual = "greater-equal",
        /// It is the same.
        Equal = "equal",
        /// It is not the same.
        NotEqual = "not-equal",
        /// It may be anything.
        Always = "always",
        /// No fragment is drawn.
        Never = "never",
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
