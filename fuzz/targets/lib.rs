//! What the targets share. Each goes through the same public functions as a user's file does.

use std::path::PathBuf;

use baryscope::render::CpuRenderer;
use baryscope::{Error, formats};

/// Puts bytes in a file of this process's own folder.
pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("baryscope-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

/// A file must draw, at its start and later, or be refused with a file's name.
pub fn open_and_draw(name: &str, bytes: &[u8]) {
    let mut scene = match formats::open_scene(write(name, bytes)) {
        Ok(opened) => opened.scene,
        Err(error) => return assert!(matches!(error, Error::File { .. }), "{error}"),
    };
    scene.size = [12, 8];
    for time in [scene.time, scene.duration() * 0.7] {
        scene.time = time;
        if let Ok(frame) = scene.frame() {
            CpuRenderer::new().render(&frame);
        }
    }
}

/// The fuzzer would stop at a decoder's panic before the library could catch it. One that gets out still stops it.
pub fn let_panics_unwind() {
    drop(std::panic::take_hook());
}
