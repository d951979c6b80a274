//! Files in and out.

mod base;
mod corpus;
mod framing;
mod gallery;
mod gltf;
mod images;
mod materials;
mod obj;
#[cfg(feature = "decoders")]
mod packed;
mod ply;
mod saving;
mod scene_file;
mod stl;
mod text;

use std::path::PathBuf;

use baryscope::formats::{Opened, open_scene};
use baryscope::render::ExactRenderer;
use baryscope::scene::{Image, Scene};

/// A folder that lasts as long as a test.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The path of `name` in the folder, with the folders that lead to it made.
    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn open(&self, name: &str, content: impl AsRef<[u8]>) -> Opened {
        open_scene(self.write(name, content)).unwrap()
    }

    /// Why a file is refused, without the folder's own path.
    fn refusal(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let message = open_scene(self.write(name, content)).unwrap_err().to_string();
        message.replace(&format!("{}{}", self.0.path().display(), std::path::MAIN_SEPARATOR), "")
    }
}

/// A small picture of a scene.
fn picture(scene: &Scene) -> Image {
    let mut scene = scene.clone();
    scene.size = [64, 48];
    ExactRenderer::new().render(&scene.frame().unwrap())
}

/// The most by which two pictures differ in any channel, leaving out the worst `outliers` pixels.
fn distance(a: &Image, b: &Image, outliers: usize) -> u8 {
    let pairs = a.pixels().iter().zip(b.pixels());
    let mut amounts: Vec<_> = pairs.map(|(a, b)| (0..4).fold(0, |most, i| a[i].abs_diff(b[i]).max(most))).collect();
    amounts.sort_unstable();
    amounts[amounts.len() - 1 - outliers]
}

/// An image in which every channel differs from pixel to pixel.
fn swatch(width: u32, height: u32) -> Image {
    Image::from_fn(width, height, |x, y| [40 * x, 60 * y, 9 * (x + y), !(20 * x)].map(|n| n as u8)).unwrap()
}

#[track_caller]
fn assert_says(message: &str, start: &str, cause: &str) {
    assert!(message.starts_with(start) && message.contains(cause), "wanted `{start}` and `{cause}` in: {message}");
}
