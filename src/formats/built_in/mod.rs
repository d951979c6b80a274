//! Scenes, textures and models that are part of the library, and so need no files.
//!
//! They are made without the system's maths library, and are the same bytes everywhere.

mod textures;
mod torus;

use std::sync::{Arc, OnceLock};

use crate::Result;
use crate::scene::{Image, Mesh, Origin, Shading, Texture};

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
    "flight"
];

/// A name, and the colour of the texel in a column and row.
type Pattern = (&'static str, fn(u32, u32) -> [u8; 4]);

const TEXTURES: [Pattern; 4] = [
    ("checker", textures::checker),
    ("grid", textures::grid),
    ("brick", textures::brick),
    ("shells", textures::shells),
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

pub(super) fn texture_names() -> impl Iterator<Item = &'static str> {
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
        let mut geometry = torus::geometry()?;
        geometry.origin = Some((Origin::BuiltIn(TORUS), 0));
        let mut mesh = Mesh::new(geometry);
        mesh.name = TORUS.to_owned();
        mesh.material.shading = Shading::Phong;
        Ok(vec![mesh])
    })
}
