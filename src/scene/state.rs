//! A draw's pipeline state: a material's settings, resolved into the cases that renderers tell apart.
//!
//! Renderers and ranges `match` on these enums with no wildcard, so the compiler lists what a new case
//! must touch. A setting that cannot change the picture is resolved away here, and nowhere else.

pub(crate) use super::sampler::SamplerState;
use super::{
    AlphaMode, CullMode, DepthCompare, FrontFace, Material, NormalInterpolation, Overlay, QuadMode, Scene, Shading,
    Varyings,
};
use crate::shader::{Binding, Input};
use crate::weights::Winding;

/// How one mesh goes through the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawState {
    pub primitive: PrimitiveState,
    pub varyings: Varyings,
    pub sampler: SamplerState,
    pub shading: Lighting,
    pub marks: Marks,
    pub depth: DepthState,
    pub blend: Blend,
    /// Its shader may discard a fragment.
    pub discards: bool,
}

/// How faces are filled, and which are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PrimitiveState {
    pub topology: Topology,
    pub quads: QuadMode,
    /// The winding, in the image, of a face that shows its front.
    pub front_face: Winding,
    pub cull: CullMode,
}

/// What a draw's faces stand for. A line is kept as the triangle a-b-a, and a point as a-a-a.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topology {
    Faces,
    Lines,
    Points,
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

/// The depth test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DepthState {
    pub compare: DepthCompare,
    /// A fragment that passes stores its depth.
    pub write: bool,
    /// The greater depth counts as the nearer, where a folded quad is seen twice.
    pub reversed: bool,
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
    /// The same, but its colour is not multiplied by its alpha again.
    Premultiplied,
    /// Its colour times its alpha is added to it, and its alpha to the stored alpha.
    Add,
}

impl DrawState {
    /// A transform that has `mirrored` the mesh reverses the winding of its front faces.
    pub(super) fn new(material: &Material, scene: &Scene, mirrored: bool) -> Self {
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
        let blend = match material.alpha {
            AlphaMode::Opaque => Blend::Replace,
            AlphaMode::Mask => Blend::Mask,
            AlphaMode::Blend => Blend::Over,
            AlphaMode::Premultiplied => Blend::Premultiplied,
            AlphaMode::Add => Blend::Add,
        };
        let compare = material.depth_compare.unwrap_or(scene.depth_test());
        let depth = DepthState {
            compare,
            write: material.writes_depth(),
            reversed: compare.is_reversed().unwrap_or(scene.is_depth_reversed()),
        };
        let clockwise = (material.front_face == FrontFace::Cw) != mirrored;
        let front_face = if clockwise { Winding::Clockwise } else { Winding::CounterClockwise };
        let primitive =
            PrimitiveState { topology: Topology::Faces, quads: scene.quads, front_face, cull: material.cull };
        Self {
            primitive,
            varyings,
            sampler: SamplerState::new(material.sampler),
            shading,
            marks,
            depth,
            blend,
            discards: false,
        }
    }

    /// The state of the same mesh when a shader colours it. That takes the normal as it is interpolated.
    pub(super) fn with_shader(self, binding: &Binding) -> Self {
        let (program, discards) = (binding.program(), binding.program().discarded.is_some());
        let is_lit = binding.reads(Input::Normal) || binding.reads(Input::FrontFacing);
        Self {
            // The steps between centroids are uneven.
            varyings: if self.varyings == Varyings::Centroid && program.has_derivatives {
                Varyings::Center
            } else {
                self.varyings
            },
            shading: if is_lit { Lighting::Phong(NormalInterpolation::Lerp) } else { Lighting::Unlit },
            blend: if discards && self.blend == Blend::Replace { Blend::Mask } else { self.blend },
            discards,
            ..self
        }
    }

    /// The state of the same mesh's lines or points. They show only their front, and have no area to mark.
    pub(super) fn with_topology(self, topology: Topology) -> Self {
        Self {
            primitive: PrimitiveState { topology, cull: CullMode::Back, ..self.primitive },
            varyings: if self.varyings == Varyings::Flat { Varyings::Flat } else { Varyings::Center },
            shading: match self.shading.spherical() {
                Some(_) => Lighting::Phong(NormalInterpolation::NormalizedLerp),
                None => self.shading,
            },
            marks: Marks::None,
            ..self
        }
    }
}

impl Blend {
    /// Whether the result depends on the stored colour.
    pub(crate) fn reads_color(self) -> bool {
        match self {
            Self::Replace | Self::Mask => false,
            Self::Over | Self::Premultiplied | Self::Add => true,
        }
    }
}

impl DepthCompare {
    /// Whether a depth passes that is less than the stored one, equal to it, and greater.
    pub(crate) fn passes(self) -> [bool; 3] {
        match self {
            Self::Less => [true, false, false],
            Self::LessEqual => [true, true, false],
            Self::Greater => [false, false, true],
            Self::GreaterEqual => [false, true, true],
            Self::Equal => [false, true, false],
            Self::NotEqual => [true, false, true],
            Self::Always => [true; 3],
            Self::Never => [false; 3],
        }
    }

    /// Whether it lets the greater depth win; `None` if it favours neither.
    pub(crate) fn is_reversed(self) -> Option<bool> {
        let [less, _, greater] = self.passes();
        (less != greater).then_some(greater)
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
