//! The wgpu pipeline, against the CPU renderers and closed forms.
//!
//! The tests take lavapipe where it is installed and the best adapter elsewhere; `WGPU_BACKEND` and
//! `VK_ICD_FILENAMES` choose another. With no adapter they fail.

mod coverage;
mod device;
mod modes;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use baryscope::glam::{Vec2, Vec4, vec2};
use baryscope::render::{ExactRenderer, GpuRenderer, Profile, TieRule};
use baryscope::scene::{Camera, ColorSpace, Face, Geometry, Image, Mesh, Scene};

/// One device for all tests, and an exact renderer that snaps and settles ties as it does.
struct Pair {
    gpu: GpuRenderer,
    exact: ExactRenderer,
    profile: Profile,
}

fn pair() -> MutexGuard<'static, Pair> {
    static PAIR: LazyLock<Mutex<Pair>> = LazyLock::new(|| {
        let opened = GpuRenderer::new(Some("lavapipe")).or_else(|_| GpuRenderer::new(None));
        let mut gpu = opened.unwrap_or_else(|error| panic!("{error}"));
        let profile = measure(&mut gpu);
        let mut exact = ExactRenderer::new();
        exact.set_profile(&profile).unwrap();
        gpu.set_profile(&profile).unwrap();
        Mutex::new(Pair { gpu, exact, profile })
    });
    PAIR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Finds the sub-pixel grid and the tie rule from right triangles whose corner is near a pixel's centre.
fn measure(gpu: &mut GpuRenderer) -> Profile {
    let mut draw = |corner: Vec2| {
        let corners = [corner, corner + vec2(5.0, 0.0), corner + vec2(0.0, 5.0)].map(|point| point.extend(0.5));
        let mut scene = scene([8, 8], [Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])]).unwrap())]);
        scene.camera = Some(Camera::Pixels);
        gpu.render(&scene.frame().unwrap()).unwrap().pixel(2, 2)[0] > 0
    };
    let (top, left) = (draw(vec2(1.0, 2.5)), draw(vec2(2.5, 1.0)));
    // An edge 3/4 of a step from the centre snaps away from it on that grid, and onto it on any coarser one.
    let step = |bits: u32| 0.75 / (1 << bits) as f32 * if left { 1.0 } else { -1.0 };
    let mut profile = Profile::default();
    profile.subpixel_bits = (1..=8).rev().find(|&bits| draw(vec2(2.5 + step(bits), 1.0)) != left).unwrap();
    profile.tie_rule = match (top, left) {
        (true, true) => TieRule::TopLeft,
        (false, true) => TieRule::BottomLeft,
        (true, false) => TieRule::TopRight,
        (false, false) => TieRule::BottomRight,
    };
    profile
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
