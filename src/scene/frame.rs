//! One picture's worth of input, in the numbers that every renderer starts from.

use std::sync::Arc;

use glam::{DMat3, DMat4, Mat3, Mat4, Vec3, Vec4, dvec3};

use super::{
    ColorSpace, CullMode, Filter, Geometry, Interpolation, Material, Mesh, NormalInterpolation, Overlay, QuadMode,
    SampleCount, Scene, Shading, Varyings, limits,
};
use crate::{Error, Result};

/// A checked scene with its camera and light worked out: what a renderer takes.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(crate) size: [u32; 2],
    /// A working value, from 0 to 1.
    pub(crate) background: Vec4,
    pub(crate) color_space: ColorSpace,
    pub(crate) interpolation: Interpolation,
    pub(crate) quads: QuadMode,
    pub(crate) samples: SampleCount,
    pub(crate) light: FrameLight,
    /// One for each of the scene's meshes, in the same order.
    pub(crate) draws: Vec<Draw>,
}

/// The light, in world space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrameLight {
    /// The unit vector towards the light.
    pub direction: Vec3,
    /// The unit vector halfway between that and the way to the viewer, who is taken to be far off.
    pub halfway: Vec3,
    pub intensity: f32,
    pub ambient: f32,
}

/// One mesh of a frame.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub geometry: Arc<Geometry>,
    /// The mesh's material, with `color` as a working value and `shininess` at least 1. The texture is
    /// already sliced or tinted as its volume or overlay asks.
    pub material: Material,
    pub clip_from_object: Mat4,
    /// Takes positions to the coordinates in a volume, if the texture is one.
    pub volume_from_object: Mat4,
    /// Takes normals to world space, but does not keep their length.
    pub normal_matrix: Mat3,
    /// The transform turns the mesh inside out, so its front faces run clockwise.
    pub mirrored: bool,
}

impl Frame {
    /// Width and height of the image, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Refuses a pixel outside the image.
    pub(crate) fn check_pixel(&self, [x, y]: [u32; 2]) -> Result<()> {
        let [width, height] = self.size;
        if x < width && y < height {
            return Ok(());
        }
        Err(Error::Invalid(format!("pixel ({x}, {y}) is outside the {width}x{height} image (they count from 0)")))
    }
}

/// What `linear` does to normals: its inverse transpose up to scale, which a flattened mesh has too.
pub(super) fn cofactors(linear: DMat3) -> DMat3 {
    let (x, y, z) = (linear.x_axis, linear.y_axis, linear.z_axis);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

impl Draw {
    fn new(mesh: &Mesh, clip_from_world: DMat4, space: ColorSpace) -> Result<Self> {
        let mut material = mesh.material.clone();
        material.color = space.decode_color(material.color);
        material.shininess = material.shininess.max(1);
        if material.shading != Shading::Phong || material.varyings == Varyings::Flat {
            material.normal_interpolation = NormalInterpolation::default();
        }
        let mut volume_from_object = Mat4::IDENTITY;
        match (&mesh.material.texture, material.volume) {
            (Some(texture), Some(volume)) => {
                volume.check(texture)?;
                material.texture = Some(texture.sliced(volume.slices)?);
                volume_from_object = (volume.texture_from_world() * mesh.transform).as_mat4();
                // A volume has no mip levels: its third mix is between slices.
                if material.sampler.filter == Filter::Trilinear {
                    material.sampler.filter = Filter::Bilinear;
                }
            }
            (Some(texture), None) if material.overlay == Overlay::MipLevel => {
                material.texture = Some(texture.tinted(space)?);
            }
            _ => {}
        }
        if material.overlay == Overlay::MipLevel {
            material.overlay = Overlay::None;
        }
        if material.overlay != Overlay::None && material.varyings == Varyings::Centroid {
            material.varyings = Varyings::Center;
        }

        let linear = DMat3::from_mat4(mesh.transform);
        let cofactors = cofactors(linear);
        let largest = cofactors.abs().to_cols_array().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let mirrored = linear.determinant() < 0.0;
        Ok(Self {
            geometry: Arc::clone(&mesh.geometry),
            material,
            clip_from_object: (clip_from_world * mesh.transform).as_mat4(),
            volume_from_object,
            normal_matrix: (cofactors / if mirrored { -largest } else { largest }).as_mat3(),
            mirrored,
        })
    }

    pub(crate) fn has_volume(&self) -> bool {
        self.material.texture.as_ref().is_some_and(|texture| texture.is_volume())
    }

    /// The texels that u and v span from 0 to 1. Without a texture, the affine error counts 256.
    pub(crate) fn texels(&self) -> [u32; 2] {
        self.material.texture.as_ref().map_or([256; 2], |texture| texture.image().size())
    }

    /// Whether a face whose corners run `clockwise` in the image shows its front.
    pub(crate) fn shows_front(&self, clockwise: bool) -> bool {
        clockwise == self.mirrored
    }

    /// Whether a face whose corners run `clockwise` in the image is left out.
    pub(crate) fn culls(&self, clockwise: bool) -> bool {
        match self.material.cull {
            CullMode::None => false,
            CullMode::Back => !self.shows_front(clockwise),
            CullMode::Front => self.shows_front(clockwise),
        }
    }
}

impl Scene {
    /// The input for a renderer. Fails if the size, time, clip, camera, light or a mesh cannot be drawn.
    pub fn frame(&self) -> Result<Frame> {
        limits::check_image_size(self.size[0], self.size[1])?;
        let still = self.still()?;
        let camera = still.camera_or_framing();
        camera.check()?;
        let not_finite = |what: &str| Err(Error::Invalid(format!("{what} holds a number that is not finite")));
        if !self.background.is_finite() {
            return not_finite("the background");
        }
        if !(self.light.intensity.is_finite() && self.light.ambient.is_finite()) {
            return not_finite("the light");
        }

        let axes = camera.axes();
        let direction = self.light.direction.unwrap_or(axes * dvec3(-0.4, 0.55, 0.75));
        let direction = direction
            .try_normalize()
            .ok_or_else(|| Error::Invalid("the light's direction must be finite and not zero".into()))?;

        let clip_from_world = camera.clip_from_world(self.size);
        let draws = still.meshes.iter().map(|mesh| Draw::new(mesh, clip_from_world, self.color_space));
        let draws = draws.collect::<Result<Vec<_>>>()?;
        for (index, Draw { material, clip_from_object, .. }) in draws.iter().enumerate() {
            if !clip_from_object.is_finite() {
                return not_finite(&format!("the transform of mesh {index}, with the camera's,"));
            }
            if !(material.color.is_finite() && material.specular.is_finite() && material.alpha_cutoff.is_finite()) {
                return not_finite(&format!("the material of mesh {index}"));
            }
        }
        Ok(Frame {
            size: self.size,
            background: self.color_space.decode_color(self.background.clamp(Vec4::ZERO, Vec4::ONE)),
            color_space: self.color_space,
            interpolation: self.interpolation,
            quads: self.quads,
            samples: self.samples,
            light: FrameLight {
                direction: direction.as_vec3(),
                halfway: (direction + axes.z_axis).normalize_or_zero().as_vec3(),
                intensity: self.light.intensity,
                ambient: self.light.ambient,
            },
            draws,
        })
    }
}
