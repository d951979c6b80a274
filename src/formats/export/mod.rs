//! A frame in the three forms that other renderers read, as `docs/suite.md` describes them.

mod glb;
mod glb_camera;
mod json;
mod numbers;

use std::path::{Path, PathBuf};

use super::{paths, write_atomically};
use crate::scene::state::Marks;
use crate::scene::{Draw, DrawTexture, FlatDraw, Frame, Image, QuadMode, Varyings};
use crate::{Error, Result};

/// The version of the JSON and text forms.
const VERSION: u32 = 1;

/// Writes a frame for another renderer, in the form that the extension names: `.json`, `.txt` or `.glb`.
///
/// Beside `NAME.json`, level L of its texture T is `NAME.T.L.png`. Returns a warning for each thing that the form cannot express.
pub fn export(frame: &Frame, path: impl AsRef<Path>) -> Result<Vec<String>> {
    let Export { files, warnings } = Export::new(frame, path.as_ref())?;
    files.into_iter().try_for_each(|(path, bytes)| write_atomically(path, bytes))?;
    Ok(warnings)
}

/// One form of a frame, not yet written.
#[derive(Default)]
pub(crate) struct Export {
    /// The file that names the others comes last.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    pub warnings: Vec<String>,
}

impl Export {
    pub(crate) fn new(frame: &Frame, path: &Path) -> Result<Self> {
        let encode = match paths::extension(path).as_str() {
            "json" => json::encode,
            "txt" => numbers::encode,
            // The one form that is text, and needs no file beside it.
            "" if paths::is_standard_stream(path) => numbers::encode,
            "glb" => glb::encode,
            _ => return Err(Error::in_file(path, "the extension names no form of a scene; use .json, .txt or .glb")),
        };
        let draws: Vec<_> = frame.draws().collect();
        let is_finite = |draw: &&FlatDraw| draw.clip_positions.iter().chain(&draw.colors).all(|it| it.is_finite());
        if let Some(FlatDraw { mesh, .. }) = draws.iter().find(|draw| !is_finite(draw)) {
            return Err(Error::Invalid(format!("mesh {mesh} has a clip position or a colour too large for 32 bits")));
        }
        let mut export = Self::default();
        for (what, test) in INEXPRESSIBLE {
            export.warn(frame.draws.iter().filter(|draw| test(draw)).map(|draw| draw.mesh), what);
        }
        let bytes = encode(frame, &draws, path, &mut export)?;
        export.files.push((path.to_owned(), bytes));
        Ok(export)
    }

    /// One warning for all the `meshes`, if there are any.
    fn warn(&mut self, meshes: impl Iterator<Item = usize>, what: &str) {
        let mut meshes: Vec<_> = meshes.collect();
        meshes.dedup();
        match meshes[..] {
            [] => {}
            [mesh] => self.warnings.push(format!("mesh {mesh}: {what}")),
            [mesh, ..] => self.warnings.push(format!("mesh {mesh} and {} more: {what}", meshes.len() - 1)),
        }
    }
}

/// A warning, and which draws get it.
type Loss<D> = (&'static str, fn(&D) -> bool);

/// What no form holds.
const INEXPRESSIBLE: [Loss<Draw>; 4] = [
    ("a shader cannot be exported, and is left out", |draw| draw.shader.is_some()),
    ("an overlay cannot be exported, and is left out", |draw| draw.state.marks != Marks::None),
    ("a volume cannot be exported, and is left out", |draw| matches!(draw.texture, Some(DrawTexture::Volume { .. }))),
    (
        "the second half of a flat `split-flipped` quad is exported without the first corner, whose colour it has",
        |draw| {
            let is_flipped = draw.state.primitive.quads == QuadMode::SplitFlipped && draw.geometry.quad_count() > 0;
            is_flipped && draw.state.varyings == Varyings::Flat
        },
    ),
];

/// The textures of some draws, each once, as its mip levels; and which of them each draw has.
fn textures<'a>(draws: &'a [FlatDraw]) -> (Vec<&'a [&'a Image]>, Vec<Option<usize>>) {
    let (mut textures, mut known) = (Vec::new(), std::collections::HashMap::new());
    let places = draws.iter().map(|draw| {
        let first = std::ptr::from_ref(*draw.texture.first()?);
        Some(*known.entry((first, draw.texture.len())).or_insert_with(|| {
            textures.push(&draw.texture[..]);
            textures.len() - 1
        }))
    });
    let places = places.collect();
    (textures, places)
}

/// A matrix as files write it.
fn rows(matrix: glam::DMat4) -> [[f64; 4]; 4] {
    // Adding zero turns −0 into 0.
    matrix.transpose().to_cols_array_2d().map(|row| row.map(|number| number + 0.0))
}
