//! One mesh of a frame, resolved into what a renderer needs.

use std::any::Any;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec4, Mat3, Mat4, Vec4};

use super::geometry::cofactors;
use super::state::{DrawState, MipFilter};
use super::texture::Slices;
use super::{Attribute, ColorSpace, Geometry, Image, Material, Overlay, QuadMode, Texture};
use crate::Result;
use crate::weights::Winding;

/// A mesh's data, numbers and state.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub geometry: Arc<Geometry>,
    pub texture: Option<DrawTexture>,
    pub state: DrawState,
    /// A working value.
    pub color: Vec4,
    pub specular: f32,
    /// At least 1.
    pub shininess: u32,
    pub alpha_cutoff: f32,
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

impl Draw {
    pub(super) fn new(
        geometry: &Arc<Geometry>,
        material: &Material,
        [world_from_object, clip_from_world]: [DMat4; 2],
        quads: QuadMode,
        space: ColorSpace,
    ) -> Result<Self> {
        let linear = DMat3::from_mat4(world_from_object);
        let cofactors = cofactors(linear);
        let largest = cofactors.abs().to_cols_array().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        // A transform that mirrors the mesh reverses the winding of its front faces.
        let mirrored = linear.determinant() < 0.0;
        let front_face = if mirrored { Winding::Clockwise } else { Winding::CounterClockwise };
        let mut state = DrawState::new(material, quads, front_face);

        let texture = match (&material.texture, material.volume) {
            (None, _) => None,
            (Some(texture), Some(volume)) => {
                volume.check(texture.image().size())?;
                state.sampler.mip_filter = MipFilter::None;
                let from_object = (volume.texture_from_world() * world_from_object).as_mat4();
                Some(DrawTexture::Volume { slices: texture.sliced(volume.slices)?, from_object })
            }
            (Some(texture), None) if material.overlay == Overlay::MipLevel => {
                Some(DrawTexture::Image(texture.tinted(space)?))
            }
            (Some(texture), None) => Some(DrawTexture::Image(Arc::clone(texture))),
        };
        Ok(Self {
            geometry: if material.visible { Arc::clone(geometry) } else { Arc::new(Geometry::new([], [])?) },
            texture,
            state,
            color: space.decode_color(material.color),
            specular: material.specular,
            shininess: material.shininess.max(1),
            alpha_cutoff: material.alpha_cutoff,
            clip_from_object: (clip_from_world * world_from_object).as_mat4(),
            normal_matrix: (cofactors / if mirrored { -largest } else { largest }).as_mat3(),
        })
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
        match self.state.sampler.mip_filter {
            MipFilter::None => false,
            MipFilter::Linear => matches!(self.texture, Some(DrawTexture::Image(_))),
        }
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
    pub(crate) fn layer_count(&self, mip_filter: MipFilter) -> usize {
        match (self, mip_filter) {
            (Self::Image(_), MipFilter::None) => 1,
            (Self::Image(texture), MipFilter::Linear) => texture.level_count(),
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
