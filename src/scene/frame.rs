//! One picture's worth of input, in the numbers that every renderer starts from.

use std::sync::OnceLock;

use glam::{DMat3, DMat4, DVec3, Vec3, Vec4};

use super::order::drawing_order;
use super::state::SamplerState;
use super::{
    Camera, ColorSpace, CullMode, DepthCompare, Draw, FlatDraw, Interpolation, Mesh, SampleCount, Scene, limits,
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
    pub(crate) samples: SampleCount,
    pub(crate) camera: Camera,
    /// The scene's `reversed_z`, which a depth test of its own may contradict.
    pub(crate) reversed_camera: bool,
    pub(crate) light: FrameLight,
    pub(crate) depth_clear: f32,
    /// The greater depth is the nearer.
    pub(crate) reversed_z: bool,
    /// In the [order](drawing_order) of the scene's meshes.
    pub(crate) draws: Vec<Draw>,
    /// A line for each setting that is unlikely to do what was meant.
    pub(crate) doubts: Vec<String>,
    /// Set once the loops of its shaders have been seen to end.
    pub(crate) loops_end: OnceLock<()>,
}

/// The light, in world space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrameLight {
    /// The unit vector towards the light.
    pub direction: Vec3,
    /// The unit vector halfway between that and the way to the viewer, who is taken to be far off.
    pub halfway: Vec3,
    /// The share of the base colour that a surface facing the light gains.
    pub intensity: f32,
    /// The share of the base colour that every surface shows.
    pub ambient: f32,
}

impl Frame {
    /// Width and height of the image, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The clear colour, as a working value: linear light in an sRGB frame.
    pub fn background(&self) -> Vec4 {
        self.background
    }

    /// What the bytes of textures and of the image mean.
    pub fn color_space(&self) -> ColorSpace {
        self.color_space
    }

    /// Whether attributes are perspective-correct.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// Coverage and depth samples in each pixel.
    pub fn samples(&self) -> SampleCount {
        self.samples
    }

    /// The depth before anything is drawn.
    pub fn depth_clear(&self) -> f32 {
        self.depth_clear
    }

    /// The scene's camera at this moment, or else the one that frames it.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The matrix from world space to the camera's.
    pub fn view(&self) -> DMat4 {
        self.camera.view().unwrap_or_default()
    }

    /// The matrix from there to clip space, in which 0 ≤ z ≤ w is drawn.
    pub fn projection(&self) -> DMat4 {
        self.camera.projection(self.size, self.reversed_camera)
    }

    /// The light of every draw that is not unlit.
    pub fn light(&self) -> FrameLight {
        self.light
    }

    /// What is drawn, in order. Each draw's vertices are worked out as it is reached, and an empty draw is left out.
    pub fn draws(&self) -> impl Iterator<Item = FlatDraw<'_>> {
        let drawn = self.draws.iter().filter(|draw| !draw.geometry.corners().is_empty());
        drawn.map(|draw| FlatDraw::new(draw, self.color_space))
    }

    pub(crate) fn has_shaders(&self) -> bool {
        self.draws.iter().any(|draw| draw.shader.is_some())
    }

    /// Orders two depths, the nearer first.
    pub(crate) fn by_nearness(&self, a: f32, b: f32) -> std::cmp::Ordering {
        if self.reversed_z { b.total_cmp(&a) } else { a.total_cmp(&b) }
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
        let direction = self.light.direction_for(&camera);
        let direction = direction
            .try_normalize()
            .ok_or_else(|| Error::Invalid("the light's direction must be finite and not zero".into()))?;

        let depth_clear = self.cleared_depth();
        if !(0.0..=1.0).contains(&depth_clear) {
            return Err(Error::Invalid(format!("`depth_clear` is {depth_clear}, but must be from 0 to 1")));
        }

        let (clip_from_world, mut draws) = (camera.clip_from_world(self.size, self.reversed_z), Vec::new());
        for index in drawing_order(&still.meshes, axes.z_axis) {
            draws.extend(Draw::all(&still, index, clip_from_world)?);
        }
        for draw @ Draw { mesh: index, .. } in &draws {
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
            camera,
            reversed_camera: self.reversed_z,
            light: FrameLight {
                direction: direction.as_vec3(),
                halfway: (direction + axes.z_axis).normalize_or_zero().as_vec3(),
                intensity: self.light.intensity,
                ambient: self.light.ambient,
            },
            // Adding zero turns −0 into 0, whose bits are in order with those of other depths.
            depth_clear: depth_clear + 0.0,
            reversed_z: self.is_depth_reversed(),
            doubts: [still.doubts(&camera, depth_clear), still.doubts_of_shaders(&draws)].concat(),
            loops_end: OnceLock::new(),
            draws,
        })
    }

    /// One line of each kind, for the first mesh that has it.
    fn doubts_of_shaders(&self, draws: &[Draw]) -> Vec<String> {
        let mut doubts = [const { None }; 3];
        for (mesh, binding) in draws.iter().filter_map(|draw| Some((draw.mesh, draw.shader.as_ref()?))) {
            let (material, path) = (&self.meshes[mesh].material, binding.shader.path().display());
            if !binding.unset.is_empty() {
                let names = binding.unset.join("`, `");
                doubts[0].get_or_insert(format!(
                    "mesh {mesh}: nothing sets `{names}` of {path}, so zero is taken; see `uniforms`"
                ));
            }
            if binding.shader.is_textured() && material.texture.is_none() {
                doubts[1].get_or_insert(format!(
                    "mesh {mesh}: {path} reads a texture, but the mesh has none, so white is taken"
                ));
            }
            if material.mip_bias != 0.0 || material.volume.is_some() {
                doubts[2].get_or_insert(format!("mesh {mesh}: `mip_bias` and `volume` do nothing under a shader"));
            }
        }
        doubts.into_iter().flatten().collect()
    }

    fn doubts(&self, camera: &Camera, depth_clear: f32) -> Vec<String> {
        let first = |test: &dyn Fn(&Mesh) -> bool| self.meshes.iter().position(test);
        let projects = first(&|Mesh { transform, material, .. }| {
            let has_perspective = transform.row(3).truncate() != DVec3::ZERO;
            let could_project = has_perspective || *camera == Camera::Clip && material.cull != CullMode::None;
            could_project && DMat3::from_mat4(*transform).determinant() < 0.0
        });
        let isotropic = first(&|Mesh { material, .. }| {
            material.sampler.anisotropy > Some(SamplerState::new(material.sampler).anisotropy)
        });
        let shut_out = first(&|mesh| match mesh.material.depth_compare.unwrap_or(self.depth_test()) {
            DepthCompare::Less => depth_clear == 0.0,
            DepthCompare::Greater => depth_clear == 1.0,
            _ => false,
        });
        let backwards = camera.has_reversed_matrix().filter(|&reversed| reversed != self.is_depth_reversed());
        let doubts = [
            projects.map(|mesh| {
                format!(
                    "mesh {mesh}: its `matrix` counts as a mirror, which swaps front and back; if it holds a projection, \
                     give that to a camera of kind \"matrix\""
                )
            }),
            isotropic.map(|mesh| format!("mesh {mesh}: `anisotropy` does nothing unless all three filters are linear")),
            shut_out.filter(|&mesh| mesh == 0).map(|_| {
                format!("mesh 0: no depth passes its test against a `depth_clear` of {depth_clear}, so it is not drawn")
            }),
            backwards.filter(|_| self.depth_compare.is_none()).map(|reversed| {
                format!("the camera's projection lets far faces hide near ones; it takes `reversed_z = {reversed}`")
            }),
        ];
        doubts.into_iter().flatten().collect()
    }
}
