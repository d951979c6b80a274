//! The wgpu pipeline, against the CPU renderers and closed forms.
//!
//! The tests take lavapipe where it is installed and the best adapter elsewhere; `WGPU_BACKEND` and
//! `VK_ICD_FILENAMES` choose another. With no adapter they fail.

mod coverage;
mod device;
#[cfg(target_os = "linux")]
mod driver_log;
mod modes;
mod probed;
mod read_back;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use baryscope::compare::{Deviation, Probe, probe};
use baryscope::glam::{Vec2, Vec4, vec2};
use baryscope::render::{ExactRenderer, GpuRenderer, Profile};
use baryscope::scene::{Camera, ColorSpace, Image, Mesh, Scene};

/// One device for all tests, and an exact renderer with its profile.
pub struct Pair {
    pub gpu: GpuRenderer,
    exact: ExactRenderer,
    pub profile: Profile,
    pub deviations: Vec<Deviation>,
}

pub fn pair() -> MutexGuard<'static, Pair> {
    static PAIR: LazyLock<Mutex<Pair>> = LazyLock::new(|| {
        let opened = GpuRenderer::new(Some("lavapipe")).or_else(|_| GpuRenderer::new(None));
        let mut gpu = opened.unwrap_or_else(|error| panic!("{error}"));
        let Probe { profile, deviations, .. } = probe(&mut gpu).unwrap();
        let mut exact = ExactRenderer::new();
        exact.set_profile(&profile).unwrap();
        Mutex::new(Pair { gpu, exact, profile, deviations })
    });
    PAIR.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pair {
    /// The device's image, then the exact one.
    fn draw(&mut self, scene: &Scene) -> [Image; 2] {
        let frame = scene.frame().unwrap();
        [self.gpu.render(&frame).unwrap(), self.exact.render(&frame)]
    }
}

/// Meshes in clip space and raw colour, on transparent black.
fn scene(size: [u32; 2], meshes: impl IntoIterator<Item = Mesh>) -> Scene {
    let mut scene = Scene::default();
    scene.size = size;
    scene.camera = Some(Camera::Clip);
    scene.color_space = ColorSpace::Raw;
    scene.background = Vec4::ZERO;
    scene.meshes = meshes.into_iter().collect();
    scene
}

/// The clip position of a point in a square image.
fn clip(side: u32, pixels: Vec2, depth: f32, w: f32) -> Vec4 {
    ((pixels * 2.0 / side as f32 - 1.0) * vec2(1.0, -1.0)).extend(depth).extend(1.0) * w
}

/// The pixels at which a channel differs by more than `allowed`, with both colours.
fn differences([a, b]: &[Image; 2], allowed: u8) -> Vec<([u32; 2], [u8; 4], [u8; 4])> {
    (0..)
        .zip(a.pixels().iter().zip(b.pixels()))
        .filter(|(_, (a, b))| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > allowed))
        .map(|(index, (&first, &second))| ([index % a.width(), index / a.width()], first, second))
        .collect()
}
