//! The parts of glTF's JSON that are read, under glTF's own names. Nothing here has been checked.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::{DeserializeOwned, Error, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::formats::decoders::Meshopt;
use crate::formats::versioned_json;
use crate::scene::limits;

/// Declares objects whose keys may all be left out.
macro_rules! objects {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase", expecting = "an object")]
        pub(super) struct $name { $($(#[$attribute])* pub $field: $type),* }
    )*};
}

type Name = Option<String>;

/// The accessor of each attribute.
pub(super) type Attributes = BTreeMap<String, usize>;

objects! {
    Header { asset: Asset, extensions_required: List<String> }
    Asset { version: Option<String>, min_version: Option<String> }
    Document {
        extensions_used: List<String>,
extensions_required: List<String>,
scene: Option<usize>,
scenes: List<Scene>,
        nodes: List<Node>,
        cameras: List<Part<Camera>>,
        meshes: List<Mesh>,
        skins: List<Skin>,
        animations: List<Part<Animation>>,
        materials: List<Part<Material>>,
        textures: List<Part<Texture>>,
        samplers: List<Part<Sampler>>,
        images: List<Part<Image>>,
        accessors: List<Accessor>,
        buffer_views: List<BufferView>,
        buffers: List<Buffer>,
    }

    Scene { nodes: List<usize> }
    Node {
        name: Name,
        children: List<usize>,
        matrix: Option<Box<[f64; 16]>>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        weights: Option<List<f64>>,
        mesh: Option<usize>,
        skin: Option<usize>,
        camera: Option<usize>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")] instancing: Option<Box<Instancing>>,
        #[serde(rename = "KHR_node_visibility")] visibility: Visibility,
    }
    Instancing { attributes: Attributes }
    Visibility { visible: Option<bool> }
    Camera { name: Name, perspective: Option<Lens>, orthographic: Option<Lens> }
    Lens { yfov: f64, ymag: f64, znear: f64, zfar: Option<f64> }

    Mesh { name: Name, primitives: List<Primitive>, weights: List<f64> }
    Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: List<Attributes>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions { #[serde(rename = "KHR_draco_mesh_compression")] draco: Option<Box<Draco>> }
    Draco { buffer_view: usize, attributes: Attributes }
    Skin { name: Name, joints: List<usize>, inverse_bind_matrices: Option<usize> }

    Animation { name: Name, channels: List<Channel>, samplers: List<AnimationSampler> }
    Target { node: Option<usize>, path: String }

    Material {
        name: Name,
        pbr_metallic_roughness: BaseColor,
        emissive_factor: [f32; 3],
        emissive_texture: Option<Box<TextureInfo>>,
        normal_texture: Option<IgnoredAny>,
        occlusion_texture: Option<IgnoredAny>,
        alpha_mode: Option<String>,
        alpha_cutoff: Option<f32>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    BaseColor {
        #[serde(alias = "diffuseFactor")] base_color_factor: Option<[f32; 4]>,
        #[serde(alias = "diffuseTexture")] base_color_texture: Option<Box<TextureInfo>>,
        metallic_factor: Option<f32>,
        #[serde(alias = "specularGlossinessTexture")] metallic_roughness_texture: Option<IgnoredAny>,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")] unlit: Option<Unlit>,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")] specular_glossiness: Option<BaseColor>,
        #[serde(rename = "KHR_materials_transmission")] transmission: Transmission,
        #[serde(rename = "KHR_materials_emissive_strength")] emissive_strength: EmissiveStrength,
    }
    Transmission { transmission_factor: f32, transmission_texture: Option<IgnoredAny> }
    EmissiveStrength { emissive_strength: Option<f32> }
    Unlit {}
    TextureInfoExtensions { #[serde(rename = "KHR_texture_transform")] transform: Option<TextureTransform> }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<usize> }
    Texture { sampler: Option<usize>, source: Option<usize>, extensions: TextureExtensions }
    TextureExtensions {
        #[serde(rename = "EXT_texture_webp")] webp: OtherSource,
        #[serde(rename = "KHR_texture_basisu")] basis: OtherSource,
    }
    OtherSource { source: Option<usize> }
    Sampler { mag_filter: Option<u32>, min_filter: Option<u32>, wrap_s: Option<u32>, wrap_t: Option<u32> }
    Image { name: Name, uri: Option<String>, buffer_view: Option<usize> }

    Buffer { uri: Option<String>, byte_length: usize }
    ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")] meshopt: Option<Box<Meshopt>>,
    }
}

#[derive(Deserialize)]
pub(super) struct Channel {
    pub sampler: usize,
    pub target: Target,
}

#[derive(Deserialize)]
pub(super) struct AnimationSampler {
    pub input: usize,
    pub output: usize,
    pub interpolation: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TextureInfo {
    pub index: usize,
    #[serde(default)]
    pub tex_coord: usize,
    #[serde(default)]
    pub extensions: TextureInfoExtensions,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Accessor {
    pub buffer_view: Option<usize>,
    #[serde(default)]
    pub byte_offset: usize,
    pub component_type: u32,
    #[serde(default)]
    pub normalized: bool,
    pub count: usize,
    #[serde(rename = "type")]
    pub kind: String,
    pub sparse: Option<Sparse>,
}

#[derive(Deserialize)]
pub(super) struct Sparse {
    pub count: usize,
    pub indices: SparseList,
    pub values: SparseList,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SparseList {
    pub buffer_view: usize,
    #[serde(default)]
    pub byte_offset: usize,
    /// Only indices have their own.
    #[serde(default)]
    pub component_type: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BufferView {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    /// 0 if the elements follow one another.
    #[serde(default)]
    pub byte_stride: usize,
    #[serde(default)]
    pub extensions: ViewExtensions,
}

/// An entry that the model can do without, so that a flaw in it is kept for whoever asks for it.
pub(super) struct Part<T>(Result<T, String>);

impl<T> Part<T> {
    pub fn get(&self) -> crate::Result<&T> {
        self.0.as_ref().map_err(|cause| crate::Error::Invalid(cause.clone()))
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Part<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = <&RawValue>::deserialize(deserializer)?.get();
        Ok(Self(serde_json::from_str(json).map_err(|error| format!("{:.200}", versioned_json::cause(&error)))))
    }
}

/// A list that is refused as soon as it grows too long: `{}` takes a hundred times the room once it is parsed.
pub(super) struct List<T>(Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> std::ops::DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Entries(PhantomData))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = List<T>;

    fn expecting(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<List<T>, A::Error> {
        let mut list = Vec::new();
        while let Some(entry) = entries.next_element()? {
            if list.len() == limits::NODES {
                return Err(Error::custom(format!("a list has more entries than the limit of {}", limits::NODES)));
            }
            list.push(entry);
        }
        Ok(List(list))
    }
}
