//! One mesh of a frame, resolved into what a renderer needs.

use std::any::Any;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec4, Mat3, Mat4, Vec4};
use smallvec::SmallVec;

use super::geometry::cofactors;
use super::state::{DrawState, SamplerState, Topology};
use super::texture::Slices;
use super::{AlphaMode, Attribute, ColorSpace, Geometry, Image, Mesh, MipFilter, Overlay, Scene, Texture};
use crate::shader::{Binding, Environment};
use crate::weights::Winding;
use crate::{Error, Result};

/// The data, numbers and state of a mesh's faces, or of its lines, or of its points.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    /// The mesh's place in the scene.
    pub mesh: usize,
    /// The number that its first face is known by. A mesh's lines count on from its faces, and its points from those.
    pub first_face: usize,
    pub geometry: Arc<Geometry>,
    pub texture: Option<DrawTexture>,
    /// If it has one, it has a texture only if the shader reads that.
    pub shader: Option<Arc<Binding>>,
    pub state: DrawState,
    /// A working value.
    pub color: Vec4,
    pub specular: f32,
    /// At least 1.
    pub shininess: u32,
    pub alpha_cutoff: f32,
    pub mip_bias: f32,
    pub world_from_object: DMat4,
    pub clip_from_object: Mat4,
    /// Takes normals to world space, but does not keep their length.
    pub normal_matrix: Mat3,
}

/// What a draw samples.
#[derive(Clone, Debug)]
pub(crate) enum DrawTexture {
    /// An image and its mip levels, read at uv.
    Image(Arc<Texture>),
    /// A stack of images, read where the surface lies.
    Volume { slices: Arc<Slices>, from_object: Mat4 },
}

/// A position in clip space. The order of the sums is part of the rule, and none is fused.
pub(crate) fn to_clip(matrix: &Mat4, position: Vec4) -> Vec4 {
    matrix.x_axis * position.x + matrix.y_axis * position.y + matrix.z_axis * position.z + matrix.w_axis * position.w
}

impl Draw {
    /// The draws of the scene's mesh number `index`: its faces, its lines and its points, as far as it has them.
    pub(super) fn all(scene: &Scene, index: usize, clip_from_world: DMat4) -> Result<impl Iterator<Item = Self>> {
        let (Mesh { geometry, material, transform: world_from_object, .. }, space) =
            (&scene.meshes[index], scene.color_space);
        material.check().map_err(|error| Error::Invalid(format!("mesh {index}: {error}")))?;
        let linear = DMat3::from_mat4(*world_from_object);
        let cofactors = cofactors(linear);
        let largest = cofactors.abs().to_cols_array().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let mirrored = linear.determinant() < 0.0;
        let mut state = DrawState::new(material, scene, mirrored);

        let (image, volume) = match &material.shader {
            None => (material.texture.clone(), material.volume),
            Some(shader) if shader.is_textured() => (material.texture.clone().or_else(|| Some(Texture::white())), None),
            Some(_) => (None, None),
        };
        let texture = match (&image, volume) {
            (None, _) => None,
            (Some(texture), Some(volume)) => {
                volume.check(texture.image().size())?;
                state.sampler = state.sampler.for_volume();
                let from_object = (volume.texture_from_world() * *world_from_object).as_mat4();
                Some(DrawTexture::Volume { slices: texture.sliced(volume.slices)?, from_object })
            }
            (Some(texture), None) if material.overlay == Overlay::MipLevel => {
                Some(DrawTexture::Image(texture.tinted(space)?))
            }
            (Some(texture), None) => Some(DrawTexture::Image(Arc::clone(texture))),
        };
        let facts = |it: &DrawTexture| [it.size()[0], it.size()[1], it.layer_count(state.sampler) as u32];
        let environment = Environment {
            time: scene.time,
            size: scene.size,
            texture: texture.as_ref().map(facts).unwrap_or_default(),
            uses_alpha: material.alpha != AlphaMode::Opaque,
        };
        let shader = material.binding(environment).map_err(|error| match error {
            Error::Invalid(message) => Error::Invalid(format!("mesh {index}: {message}")),
            error => error,
        })?;
        let (state, shader) =
            (shader.as_ref().map_or(state, |binding| state.with_shader(binding)), shader.map(Arc::new));
        let geometry = if material.visible { Arc::clone(geometry) } else { Arc::new(Geometry::new([], [])?) };
        let (clip_from_object, mut counted) = ((clip_from_world * *world_from_object).as_mat4(), 0);
        let draws = geometry.by_topology().map(|(topology, geometry)| {
            let first_face = counted;
            counted += geometry.corners().len();
            Self {
                mesh: index,
                first_face,
                geometry,
                texture: texture.clone(),
                shader: shader.clone(),
                state: if topology == Topology::Faces { state } else { state.with_topology(topology) },
                color: space.decode_color(material.color),
                specular: material.specular,
                shininess: material.shininess.max(1),
                alpha_cutoff: if state.discards && material.alpha != AlphaMode::Mask {
                    0.0
                } else {
                    material.alpha_cutoff
                },
                mip_bias: if shader.is_some() { 0.0 } else { material.mip_bias },
                world_from_object: *world_from_object,
                clip_from_object,
                normal_matrix: (cofactors / if mirrored { -largest } else { largest }).as_mat3(),
            }
        });
        Ok(draws.collect::<SmallVec<[_; 1]>>().into_iter())
    }

    /// The vertices of a face, or the two of a line, or the one of a point.
    pub(crate) fn vertices(&self, face: usize) -> &[u32] {
        let corners = &self.geometry.corners()[face];
        match self.state.primitive.topology {
            Topology::Faces => &corners[..self.geometry.face(face).vertices().len()],
            Topology::Lines => &corners[..2],
            Topology::Points => &corners[..1],
        }
    }

    /// An attribute's working value at each corner of a face, padded with zeros.
    ///
    /// A triangle's fourth corner repeats its first, and never has any weight.
    pub(crate) fn corners(&self, face: usize, attribute: Attribute, space: ColorSpace) -> [DVec4; 4] {
        let format = attribute.format();
        let Some(numbers) = self.geometry.attribute(attribute, space) else {
            return [Vec4::from(format.absent).into(); 4];
        };
        let vertices = self.geometry.face(face).four_corners();
        let vertices = if attribute.is_flat(self.state.varyings) { [vertices[0]; 4] } else { vertices };
        vertices.map(|vertex| {
            let value = &numbers[vertex * format.width..][..format.width];
            DVec4::from(std::array::from_fn(|i| value.get(i).copied().map_or(0.0, f64::from)))
        })
    }

    /// The texels that u and v span from 0 to 1. Without a texture, the affine error counts 256.
    pub(crate) fn texels(&self) -> [u32; 2] {
        self.texture.as_ref().map_or([256; 2], DrawTexture::size)
    }

    /// Whether reading the texture takes a level of detail, and so the derivatives of uv.
    pub(crate) fn needs_lod(&self) -> bool {
        self.state.sampler.needs_lod() && matches!(self.texture, Some(DrawTexture::Image(_)))
    }

    /// Whether it reads other mip levels than halving its image down to 1×1 would give.
    pub(crate) fn has_own_mips(&self) -> bool {
        let (Some(DrawTexture::Image(texture)), sampler) = (&self.texture, self.state.sampler) else { return false };
        let is_cut_short = (sampler.most_levels as usize) < texture.level_count();
        sampler.mip_filter != MipFilter::None && (texture.given.is_some() || is_cut_short)
    }

    /// Whether a face with this winding in the image is left out.
    pub(crate) fn culls(&self, winding: Winding) -> bool {
        self.state.primitive.culls(winding)
    }
}

impl DrawTexture {
    /// The width and height of the first layer.
    pub(crate) fn size(&self) -> [u32; 2] {
        self.layer(0, ColorSpace::Raw).size()
    }

    /// How many layers are read: an image's mip levels, or a volume's slices.
    pub(crate) fn layer_count(&self, sampler: SamplerState) -> usize {
        match (self, sampler.mip_filter) {
            (Self::Image(_), MipFilter::None) => 1,
            (Self::Image(texture), MipFilter::Nearest | MipFilter::Linear) => {
                texture.level_count().min(sampler.most_levels as usize)
            }
            (Self::Volume { slices, .. }, _) => slices.0.len(),
        }
    }

    /// One of those, as stored bytes.
    pub(crate) fn layer(&self, index: usize, space: ColorSpace) -> &Image {
        match self {
            Self::Image(texture) => texture.level(index, space),
            Self::Volume { slices, .. } => &slices.0[index],
        }
    }

    /// What holds the texels. Renderers keep their own copies for as long as it lives.
    pub(crate) fn owner(&self) -> Arc<dyn Any + Send + Sync> {
        match self {
            Self::Image(texture) => Arc::clone(texture) as _,
            Self::Volume { slices, .. } => Arc::clone(slices) as _,
        }
    }
}
