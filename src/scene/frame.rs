//! One picture's worth of input, in the numbers that every renderer starts from.

use glam::{Vec3, Vec4, dvec3};

use super::{ColorSpace, Draw, Interpolation, SampleCount, Scene, limits};
use crate::{Error, Result};

/// A checked scene with its camera and light worked out: what a renderer takes.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(crate) size: [u32; 2],
    /// A working value, from 0 to 1.
    pub(crate) background: Vec4,
    pub(crate) color_space: ColorSpace,
    pub(crate) interpolation: Interpolation,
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
        let draws = still.meshes.iter().map(|mesh| {
            Draw::new(&mesh.geometry, &mesh.material, [mesh.transform, clip_from_world], self.quads, self.color_space)
        });
        let draws = draws.collect::<Result<Vec<_>>>()?;
        for (index, draw) in draws.iter().enumerate() {
            if !draw.clip_from_object.is_finite() {
                return not_finite(&format!("the transform of mesh {index}, with the camera's,"));
            }
            if !(draw.color.is_finite() && draw.specular.is_finite() && draw.alpha_cutoff.is_finite()) {
                return not_finite(&format!("the material of mesh {index}"));
            }
        }
        Ok(Frame {
            size: self.size,
            background: self.color_space.decode_color(self.background.clamp(Vec4::ZERO, Vec4::ONE)),
            color_space: self.color_space,
            interpolation: self.interpolation,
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
