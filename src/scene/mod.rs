//! Plain data that describes a picture: meshes, textures, a camera and a light.
//!
//! A [`Scene`] is what people write and edit. [`Scene::frame`] turns it, as it is at its time, into the
//! [`Frame`] that every renderer takes.

mod attribute;
mod binding;
mod camera;
pub(crate) mod color;
mod draw;
mod frame;
mod framing;
mod geometry;
mod image;
mod keys;
mod light;
pub(crate) mod limits;
mod material;
pub(crate) mod memory;
mod motion;
mod origin;
mod rig;
mod settings;
pub(crate) mod state;
mod texture;
mod time;
mod volume;

use std::sync::Arc;

use glam::{DMat4, Vec4};

pub use self::image::Image;
pub(crate) use attribute::Attribute;
pub(crate) use binding::{Binding, MorphTarget, Skin};
pub use camera::{Camera, View};
pub use color::ColorSpace;
pub(crate) use draw::{Draw, DrawTexture};
pub use frame::Frame;
pub(crate) use frame::FrameLight;
pub(crate) use geometry::NO_CORNER;
pub use geometry::{Face, Geometry};
pub(crate) use keys::{Between, Keys, Turns};
pub use light::Light;
pub use material::{
    AlphaMode, CullMode, Filter, Material, NormalInterpolation, Overlay, Sampler, Shading, Varyings, Wrap,
};
pub(crate) use motion::{CameraKeys, CameraMotion, Motion};
pub(crate) use origin::Origin;
pub(crate) use rig::{Animation, Node, Rig, Track};
pub use settings::{Interpolation, QuadMode, SampleCount};
pub use texture::Texture;
pub(crate) use volume::Slices;
pub use volume::Volume;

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
    /// The light of every mesh that is not unlit.
    pub light: Light,
    /// The meshes, drawn in this order.
    pub meshes: Vec<Mesh>,
    /// The moment that is drawn, in seconds.
    pub time: f64,
    /// Which of [`Scene::clips`] plays. With `None`, a model plays all its clips if no two move the same node, else its first.
    pub clip: Option<String>,
    pub(crate) camera_motion: Option<CameraMotion>,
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
            light: Light::default(),
            meshes: Vec::new(),
            time: 0.0,
            clip: None,
            camera_motion: None,
        }
    }
}

impl Scene {
    /// Sets a camera that stands still, whatever moved the last one.
    pub fn set_camera(&mut self, camera: Camera) {
        (self.camera, self.camera_motion) = (Some(camera), None);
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
