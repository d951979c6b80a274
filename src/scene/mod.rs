//! Plain data that describes a picture: meshes, textures, a camera and a light.
//!
//! A [`Scene`] is what people write and edit. [`Scene::frame`] turns it, as it is at its time, into the
//! [`Frame`] that every renderer takes.

pub(crate) mod alpha;
mod attribute;
mod camera;
pub(crate) mod color;
mod draw;
mod flat;
mod frame;
mod geometry;
mod image;
pub(crate) mod limits;
mod material;
pub(crate) mod memory;
mod motion;
mod order;
pub(crate) mod presentation;
mod rig;
pub(crate) mod sampler;
pub(crate) mod state;
mod texture;
mod time;
pub(crate) mod up;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use attribute::Attribute;
pub use camera::{Camera, DepthRange, Matrices, View};
pub use color::ColorSpace;
pub(crate) use draw::{Draw, DrawTexture, to_clip};
pub use flat::FlatDraw;
pub use frame::{Frame, FrameLight};
pub(crate) use geometry::NO_CORNER;
pub use geometry::{Face, Geometry};
use glam::{DMat4, DVec3, Vec4};
pub use material::{
    AlphaMode, CullMode, DepthCompare, FrontFace, Material, NormalInterpolation, Overlay, Shading, Varyings,
};
pub(crate) use motion::{Between, CameraKeys, CameraMotion, Keys, Motion, Turns};
pub(crate) use rig::{Animation, Binding, MorphTarget, Node, Rig, Skin, Track};
pub use sampler::{Filter, MipFilter, Sampler, TexelFilter, Wrap};
pub(crate) use texture::Slices;
pub use texture::{Texture, Volume};

pub use self::image::Image;
use crate::choice::choice;

/// Everything that decides a picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// One line on what to look for.
    pub caption: String,
    /// Width and height of the image, in pixels.
    pub size: [u32; 2],
    /// The colour of uncovered pixels, written in [`Scene::color_space`].
    pub background: Vec4,
    /// What the numbers in colours, textures and the output mean.
    pub color_space: ColorSpace,
    /// Whether attributes are interpolated on the surface or on the screen.
    pub interpolation: Interpolation,
    /// How four-cornered faces are filled.
    pub quads: QuadMode,
    /// Coverage and depth samples in each pixel.
    pub samples: SampleCount,
    /// The camera; `None` frames the meshes.
    ///
    /// Keys from a scene file, or a model's node, go on moving it. [`Scene::set_camera`] takes it from them.
    pub camera: Option<Camera>,
    /// Whether near is depth 1 and far is 0. This turns the defaults of the next two round as well.
    ///
    /// A perspective or orthographic camera then gives such depths. The others give them as they are written.
    pub reversed_z: bool,
    /// The depth test of meshes that name none; `None` is `less`, or `greater` if z is reversed.
    pub depth_compare: Option<DepthCompare>,
    /// The depth before anything is drawn, from 0 to 1; `None` is 1, or 0 if z is reversed.
    pub depth_clear: Option<f32>,
    /// The light of every mesh that is not unlit.
    pub light: Light,
    /// The meshes, drawn in this order.
    pub meshes: Vec<Mesh>,
    /// The moment that is drawn, in seconds.
    pub time: f64,
    /// Which of [`Scene::clips`] plays. With `None`, a model plays all its clips if no two move the same node, else its first.
    pub clip: Option<String>,
    pub(crate) camera_motion: Option<CameraMotion>,
    /// The axis of its meshes that has been turned to point up.
    pub(crate) up: up::Up,
    pub(crate) presentation: presentation::Presentation,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            caption: String::new(),
            size: [640, 480],
            background: Vec4::W,
            color_space: ColorSpace::default(),
            interpolation: Interpolation::default(),
            quads: QuadMode::default(),
            samples: SampleCount::default(),
            camera: None,
            reversed_z: false,
            depth_compare: None,
            depth_clear: None,
            light: Light::default(),
            meshes: Vec::new(),
            time: 0.0,
            clip: None,
            camera_motion: None,
            up: up::Up::Y,
            presentation: Default::default(),
        }
    }
}

impl Scene {
    /// Sets a camera that stands still, whatever moved the last one.
    pub fn set_camera(&mut self, camera: Camera) {
        (self.camera, self.camera_motion) = (Some(camera), None);
    }

    /// The depth test of meshes that name none.
    pub(crate) fn depth_test(&self) -> DepthCompare {
        self.depth_compare.unwrap_or(if self.reversed_z { DepthCompare::Greater } else { DepthCompare::Less })
    }

    /// The depth before anything is drawn.
    pub(crate) fn cleared_depth(&self) -> f32 {
        self.depth_clear.unwrap_or(if self.reversed_z { 0.0 } else { 1.0 })
    }

    /// Whether the greater depth is the nearer.
    pub(crate) fn is_depth_reversed(&self) -> bool {
        self.depth_test().is_reversed().unwrap_or(self.reversed_z)
    }
}

/// Geometry with a material and a place in the world.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// A name for reports; may be empty.
    pub name: String,
    /// Vertices and faces. Renderers keep their own copies for as long as this `Arc` lives.
    ///
    /// A model's skin and morph targets go by the vertices' numbers; take [`Scene::still`] before giving it other vertices.
    pub geometry: Arc<Geometry>,
    /// How the surface is coloured.
    pub material: Material,
    /// Takes the geometry's positions to world space.
    ///
    /// Its node in a model applies before this, and its keys after; [`Scene::still`] folds both into it.
    pub transform: DMat4,
    pub(crate) motion: Option<Arc<Motion>>,
    pub(crate) binding: Option<Binding>,
}

impl Mesh {
    /// An unnamed, white, unlit mesh at the origin.
    pub fn new(geometry: impl Into<Arc<Geometry>>) -> Self {
        Self {
            name: String::new(),
            geometry: geometry.into(),
            material: Material::default(),
            transform: DMat4::IDENTITY,
            motion: None,
            binding: None,
        }
    }
}

/// A white light from far away, and an even glow from all round.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The way to the light in world space; `None` keeps it above the camera's left shoulder.
    pub direction: Option<DVec3>,
    /// The share of the base colour that a surface facing the light gains.
    pub intensity: f32,
    /// The share of the base colour that every surface shows.
    pub ambient: f32,
}

impl Light {
    /// The way to the light, not yet of unit length.
    pub(crate) fn direction_for(&self, camera: &Camera) -> DVec3 {
        self.direction.unwrap_or(camera.axes() * DVec3::new(-0.4, 0.55, 0.75))
    }
}

impl Default for Light {
    fn default() -> Self {
        Self { direction: None, intensity: 0.82, ambient: 0.18 }
    }
}

/// A place that a saved scene can refer to, instead of holding a copy.
///
/// It is a hint: the data or the file may have changed since, so the writer compares the two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// A file, by its absolute path.
    File(PathBuf),
    /// Something that the library makes itself.
    BuiltIn(&'static str),
}

choice! {
    /// Where attributes vary evenly. Depth always varies evenly on the screen.
    Interpolation {
        /// On the surface: perspective-correct.
        Perspective = "perspective",
        /// On the screen, which bends textures that recede.
        Affine = "affine",
    }
}

impl Interpolation {
    pub(crate) fn other(self) -> Self {
        if self == Self::Perspective { Self::Affine } else { Self::Perspective }
    }
}

choice! {
    /// How a face with four corners is filled.
    QuadMode {
        /// As the bilinear surface through its corners, solved at each pixel.
        Bilinear = "bilinear",
        /// As two triangles that share the diagonal from corner 0 to corner 2.
        Split = "split",
        /// As two triangles that share the diagonal from corner 1 to corner 3.
        SplitFlipped = "split-flipped",
        /// By the homography of its corners; bilinear where the outline is not convex.
        Projective = "projective",
    }
}

choice! {
    /// Coverage and depth samples in each pixel.
    SampleCount {
        /// One, at the centre.
        One = "1",
        /// Four, shaded once for each face and then averaged.
        Four = "4",
    }
}

impl SampleCount {
    /// The number of samples.
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Four => 4,
        }
    }
}
