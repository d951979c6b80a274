//! Scenes, textures and models that are part of the library, and so need no files.
//!
//! They are made without the system's maths library, and are the same bytes everywhere.

mod textures;

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, dvec3, vec2};

use crate::Result;
use crate::scene::{Face, Geometry, Image, Mesh, Origin, Shading, Texture};
use crate::shader::{Language, Shader};

macro_rules! scenes {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/gallery/", $name, ".toml")))),*]
    };
}

const SCENES: &[(&str, &str)] = &scenes![
    "floor",
    "trapezoid",
    "colors",
    "twisted",
    "fold",
    "near-plane",
    "cube",
    "mesh",
    "normals",
    "horizon",
    "volume",
    "overlays",
    "turns",
    "flight",
    "z-fighting",
    "shader-sound",
    "shader-unsound"
];

/// A name, and the colour of the texel in a column and row.
type Pattern = (&'static str, fn(u32, u32) -> [u8; 4]);

const TEXTURES: [Pattern; 4] = [
    ("checker", textures::checker),
    ("grid", textures::grid),
    ("brick", textures::brick),
    ("shells", textures::shells),
];

const SHADERS: [(&str, &str); 3] = [
    ("shader-sound.wgsl", include_str!("../../../assets/gallery/shader-sound.wgsl")),
    ("shader-unsound.wgsl", include_str!("../../../assets/gallery/shader-unsound.wgsl")),
    ("built_ins.wgsl", include_str!("../../../shaders/built_ins.wgsl")),
];

/// The name of the one built-in model.
const TORUS: &str = "torus";

/// The names of the gallery's scenes, in the order in which to look at them.
pub fn gallery() -> impl Iterator<Item = &'static str> {
    SCENES.iter().copied().map(|(name, _)| name)
}

/// The scene file of a gallery scene.
pub(super) fn scene_text(name: &str) -> Option<&'static str> {
    SCENES.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| text)
}

pub(super) fn shader_names() -> impl Iterator<Item = &'static str> {
    SHADERS.into_iter().map(|(name, _)| name)
}

/// A shader of the gallery or of the probe. Each is read once, on first use.
pub(super) fn shader(name: &str) -> Option<Arc<Shader>> {
    static MADE: [OnceLock<Arc<Shader>>; SHADERS.len()] = [const { OnceLock::new() }; SHADERS.len()];

    let index = shader_names().position(|known| known.eq_ignore_ascii_case(name))?;
    let read = || Shader::new(SHADERS[index].0, SHADERS[index].1, Language::Wgsl).expect("the tests read each").into();
    Some(Arc::clone(MADE[index].get_or_init(read)))
}

pub(crate) fn texture_names() -> impl Iterator<Item = &'static str> {
    TEXTURES.into_iter().map(|(name, _)| name)
}

/// A built-in texture. Each is made once, on first use.
pub(super) fn texture(name: &str) -> Option<Arc<Texture>> {
    static MADE: [OnceLock<Arc<Texture>>; TEXTURES.len()] = [const { OnceLock::new() }; TEXTURES.len()];

    let index = texture_names().position(|known| known.eq_ignore_ascii_case(name))?;
    let (name, texel) = TEXTURES[index];
    Some(Arc::clone(MADE[index].get_or_init(|| {
        let image = Image::from_fn(textures::SIDE, textures::SIDE, texel).expect("the size is within the limits");
        let mut texture = Texture::new(image);
        texture.origin = Some(Origin::BuiltIn(name));
        Arc::new(texture)
    })))
}

pub(super) fn model_names() -> impl Iterator<Item = &'static str> {
    [TORUS].into_iter()
}

/// The parts of a built-in model.
pub(super) fn model(name: &str) -> Option<Result<Vec<Mesh>>> {
    TORUS.eq_ignore_ascii_case(name).then(|| {
        let mut geometry = torus()?;
        geometry.origin = Some((Origin::BuiltIn(TORUS), 0));
        let mut mesh = Mesh::new(geometry);
        mesh.name = TORUS.to_owned();
        mesh.material.shading = Shading::Phong;
        Ok(vec![mesh])
    })
}

/// Quads along the torus's ring, and round the tube.
const SEGMENTS: u32 = 8;
const SIDES: u32 = 8;

/// The tube turns by this many sides in one lap, which twists every quad.
const TWIST: u32 = 4;

const TUBE_RADIUS: f64 = 0.52;

/// A closed ring of few, large quads, none flat, of radius 1 about the y axis, with texture coordinates and normals.
fn torus() -> Result<Geometry> {
    // Angles are reduced as integers, so that both sides of a texture seam get the same bits.
    let turn = |step: u32, steps: u32| libm::sincos(TAU * f64::from(step % steps) / f64::from(steps));
    let (mut positions, mut normals, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
    for segment in 0..=SEGMENTS {
        let (x, z) = turn(segment, SEGMENTS);
        let centre = dvec3(x, 0.0, z);
        for side in 0..=SIDES {
            let step = side * SEGMENTS + segment * TWIST;
            let (up, out) = turn(step, SIDES * SEGMENTS);
            let normal = centre * out + DVec3::Y * up;
            positions.push((centre + normal * TUBE_RADIUS).as_vec3());
            normals.push(normal.as_vec3());
            // The texture repeats every `TWIST` sides, so it meets itself after a lap.
            uvs.push(vec2(2.0 * segment as f32 / SEGMENTS as f32, (SIDES - side) as f32 / TWIST as f32));
        }
    }
    let vertex = |segment, side| segment * (SIDES + 1) + side;
    let quad = |i, j| Face::Quad([vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]);
    let faces = (0..SEGMENTS).flat_map(|i| (0..SIDES).map(move |j| quad(i, j)));
    Geometry::new(positions, faces)?.with_uvs(uvs)?.with_normals(normals)
}
