//! The wgpu pipeline, against the CPU renderers and closed forms.
//!
//! The tests take the best adapter, and fail if there is none. They hold it to the standard `auto`, and what it lacks
//! must be refused. A driver that `scripts/on-driver` names is held to all that is known of it.

mod coverage;
mod device;
#[cfg(target_os = "linux")]
mod driver_log;
#[cfg(feature = "cli")]
mod lacks;
mod modes;
mod probed;
mod read_back;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use baryscope::Error;
use baryscope::compare::{Explanation, Probe, StandardKind, explain, probe};
use baryscope::glam::{Vec2, Vec4, vec2};
use baryscope::render::{CpuRenderer, ExactRenderer, GpuRenderer, Profile};
use baryscope::scene::{Camera, ColorSpace, Image, Mesh, QuadMode, SampleCount, Scene};

/// The driver that `scripts/on-driver` chose.
pub fn driver() -> Option<String> {
    std::env::var("BARYSCOPE_TEST_DRIVER").ok()
}

/// Whether the adapter is one whose profile is known to describe it exactly.
pub fn is_known() -> bool {
    matches!(driver().as_deref(), Some("lavapipe" | "swiftshader" | "gl"))
}

/// What the adapter is held to.
pub fn standard() -> StandardKind {
    if is_known() { StandardKind::Profile } else { StandardKind::Auto }
}

/// One device for all tests, and an exact renderer with its profile.
pub struct Pair {
    pub gpu: GpuRenderer,
    exact: ExactRenderer,
    pub profile: Profile,
    pub lacks: Vec<String>,
}

pub fn pair() -> MutexGuard<'static, Pair> {
    static PAIR: LazyLock<Mutex<Pair>> = LazyLock::new(|| {
        let mut gpu = GpuRenderer::new(None).unwrap_or_else(|error| panic!("{error}"));
        let Probe { profile, lacks, .. } = probe(&mut gpu).unwrap();
        // No test of a named driver may get by with a refusal that is not known to be right.
        match driver().as_deref() {
            Some("softpipe") => assert_eq!(lacks, [MULTISAMPLING, STORAGE]),
            Some(_) => assert_eq!(lacks, [""; 0]),
            None => {}
        }
        let mut exact = ExactRenderer::new();
        exact.set_profile(&profile).unwrap();
        Mutex::new(Pair { gpu, exact, profile, lacks })
    });
    PAIR.lock().unwrap_or_else(PoisonError::into_inner)
}

const MULTISAMPLING: &str = "four samples a pixel (MSAA)";
const SAMPLE_SHADING: &str = "unsplit quads with four samples (sample shading)";
const STORAGE: &str = "the inspector's fragments (storage buffers)";

impl Pair {
    /// What the adapter must say when it is asked for something, if it lacks that.
    fn refusal_of(&self, lack: &str) -> Option<String> {
        let sentence = format!("the graphics device {} cannot draw {lack}", self.gpu.adapter());
        self.lacks.iter().any(|it| it == lack).then_some(sentence)
    }

    /// What the adapter must say to a scene, if it cannot draw it.
    pub fn refusal(&self, scene: &Scene) -> Option<String> {
        let has_quads = |mesh: &Mesh| mesh.geometry.faces().any(|face| face.vertices().len() == 4);
        let unsplit =
            matches!(scene.quads, QuadMode::Bilinear | QuadMode::Projective) && scene.meshes.iter().any(has_quads);
        let refusal = self.refusal_of(MULTISAMPLING).or(self.refusal_of(SAMPLE_SHADING).filter(|_| unsplit));
        refusal.filter(|_| scene.samples == SampleCount::Four)
    }

    /// What the adapter must say to the inspector, if it cannot serve it.
    pub fn inspection_refusal(&self, scene: &Scene) -> Option<String> {
        self.refusal(scene).or(self.refusal_of(STORAGE))
    }

    /// The device's image; `None` if it lacks what the scene needs, and has said so.
    #[track_caller]
    fn render(&mut self, scene: &Scene) -> Option<Image> {
        unless_refused(self.refusal(scene), self.gpu.render(&scene.frame().unwrap()))
    }

    /// Judges the device's image, against the default profile's.
    #[track_caller]
    pub fn explain(&mut self, scene: &Scene, standard: StandardKind) -> Option<Explanation> {
        let (image, frame) = (self.render(scene)?, scene.frame().unwrap());
        Some(explain(&frame, &CpuRenderer::new().render(&frame), &image, &standard.with(self.profile.clone())).unwrap())
    }

    /// A known driver's image, for the caller to check byte by byte. That of any other must be explained.
    #[track_caller]
    pub fn render_known(&mut self, scene: &Scene) -> Option<Image> {
        if is_known() {
            return self.render(scene);
        }
        let found = self.explain(scene, StandardKind::Auto)?;
        let Scene { quads, interpolation, samples, .. } = scene;
        assert_eq!(found.unexplained(), 0, "{quads}, {interpolation}, {samples}x on {}: {found:?}", self.gpu.adapter());
        None
    }

    /// Where a known driver is further than `allowed` from the exact renderer. Any other must be explained.
    #[track_caller]
    fn differences(&mut self, scene: &Scene, allowed: u8) -> Vec<([u32; 2], [u8; 4], [u8; 4])> {
        let exact = self.exact.render(&scene.frame().unwrap());
        assert!(exact.pixels().iter().any(|pixel| pixel[3] > 0), "nothing shows");
        self.render_known(scene).map_or(Vec::new(), |image| differences(&[image, exact], allowed))
    }
}

/// Checks that the adapter fails if and only if it has a `refusal`, and with that very sentence.
#[track_caller]
fn unless_refused<T>(refusal: Option<String>, result: baryscope::Result<T>) -> Option<T> {
    match (refusal, result) {
        (None, result) => Some(result.unwrap()),
        (Some(expected), Err(Error::Unavailable(said))) if said == expected => None,
        (Some(expected), result) => panic!("expected \"{expected}\", not {:?}", result.map(drop)),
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
