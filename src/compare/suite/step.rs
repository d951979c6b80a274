//! The steps, and their scenes, which are part of the library.

use crate::choice::{Choice, choice};
use crate::scene::Scene;
use crate::{Result, formats};

/// The folder, name and bytes of each file under `assets/suite`, in the order of their names. `build.rs` lists them.
const FILES: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/suite_files.rs"));

choice! {
    /// A step of the [`Suite`](super::Suite). Its scenes need only it and the steps before it.
    SuiteStep {
        /// Which pixels a triangle covers.
        Coverage = "coverage",
        /// Barycentric weights.
        Interpolation = "interpolation",
        /// The depth test.
        Depth = "depth",
        /// The division by w, and perspective correction.
        Perspective = "perspective",
        /// Triangles that leave the view.
        Clipping = "clipping",
        /// Winding, and back faces.
        Culling = "culling",
        /// The nearest texel, and the wrap modes.
        Texture = "texture",
        /// Bilinear filtering.
        Filtering = "filtering",
        /// The level of detail (LOD).
        Mipmaps = "mipmaps",
        /// sRGB.
        Color = "color",
        /// Alpha.
        Blending = "blending",
        /// Four samples a pixel (MSAA).
        Multisampling = "multisampling",
        /// Model, view and projection matrices.
        Transform = "transform",
        /// Normals and light.
        Lighting = "lighting",
        /// Bilinear quads.
        Quads = "quads",
        /// Lines and points.
        Lines = "lines",
    }
}

impl SuiteStep {
    /// The step's scenes, each with its name, such as `depth/crossing`. A scene's caption says what to look at.
    pub fn scenes(self) -> Result<Vec<(String, Scene)>> {
        let files = FILES.iter().filter(|file| file.0 == self.name()).map(|&(_, name, bytes)| (name, bytes));
        let files: Vec<_> = files.collect();
        let scenes = files.iter().filter_map(|(name, bytes)| Some((name.strip_suffix(".toml")?, bytes)));
        let read = |(stem, bytes): (&str, &&[u8])| {
            let name = format!("{self}/{stem}");
            formats::embedded_scene_among(&name, &String::from_utf8_lossy(bytes), &files).map(|scene| (name, scene))
        };
        scenes.map(read).collect()
    }
}
