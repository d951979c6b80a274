//! A zoo of simulated devices: every conforming one passes, and every faulty one fails.
//!
//! They are one plain rasterizer with parameters, written from the specifications and from published descriptions of
//! graphics cards. It shares no code with our renderers, ranges or profile, and is measured through `probe_with`.
//! It has no bilinear or projective quads, overlays or spherical normals; [`drawable`] takes those out of a scene.

mod device;
mod raster;
mod shader;
mod texture;

use std::sync::LazyLock;

use baryscope::compare::{Explanation, Probe, Standard, diagnose, explain, probe_with, read_probe, write_probe};
use baryscope::formats::{gallery, open_scene, open_texture, read_image};
use baryscope::glam::vec2;
use baryscope::render::CpuRenderer;
use baryscope::scene::{Camera, Face, NormalInterpolation, Overlay, QuadMode, SampleCount, Scene};
use device::{Device, Fault, FixedPoint, INTEL, Msaa, PLAIN};

use crate::random;
use crate::renderers::{flat, raw_scene};

/// A device, and what the probe makes of it.
struct Probed {
    device: Device,
    probe: Probe,
}

static CONFORMING: LazyLock<Vec<Probed>> =
    LazyLock::new(|| device::conforming().into_iter().map(|(name, device)| Probed::new(&name, device)).collect());

impl Probed {
    fn new(name: &str, device: Device) -> Self {
        Self { device, probe: probe_with(name, |scene| raster::draw(&device, scene)).unwrap() }
    }

    fn auto(&self) -> Standard {
        Standard::Auto(self.probe.profile.clone())
    }

    fn strict(&self) -> Standard {
        Standard::Device(self.probe.profile.clone())
    }

    /// Draws a scene, without MSAA if the probe found none, and judges the picture by each standard.
    fn judge<const N: usize>(&self, scene: &Scene, standards: [Standard; N]) -> [Explanation; N] {
        let mut scene = scene.clone();
        if !self.probe.lacks.is_empty() {
            scene.samples = SampleCount::One;
        }
        let image = raster::draw(&self.device, &scene).unwrap();
        // A verdict goes by the ranges alone. With the picture as its own reference, no time goes into naming causes.
        standards.map(|standard| explain(&scene.frame().unwrap(), &image, &image, &standard).unwrap())
    }

    /// A line for each standard by which some pixel of a scene is unexplained, or is put down to a deviation.
    fn false_alarms<const N: usize>(&self, (name, scene): &(String, Scene), standards: [Standard; N]) -> Vec<String> {
        let alarms = self.judge(scene, standards).into_iter();
        let alarms = alarms.filter(|found| found.unexplained() + found.deviations().count() > 0);
        alarms.map(|found| format!("{}, {name}, {:?}: {found:?}", self.probe.adapter, found.standard())).collect()
    }
}

/// The nearest scene that the zoo can draw.
fn drawable(mut scene: Scene) -> Scene {
    if scene.quads != QuadMode::SplitFlipped {
        scene.quads = QuadMode::Split;
    }
    for material in scene.meshes.iter_mut().map(|mesh| &mut mesh.material) {
        material.overlay = Overlay::None;
        if material.normal_interpolation != NormalInterpolation::Lerp {
            material.normal_interpolation = NormalInterpolation::NormalizedLerp;
        }
    }
    scene
}

/// A scene of the gallery or a file, shrunk if it is wider than `width`.
fn open(source: &str, width: u32) -> (String, Scene) {
    let mut scene = drawable(open_scene(source).unwrap().scene);
    if scene.size[0] > width && scene.camera != Some(Camera::Pixels) {
        scene.size = [width, scene.size[1] * width / scene.size[0]];
    }
    (source.rsplit(['/', '\\']).next().unwrap().to_owned(), scene)
}

/// The gallery's scenes but those with a shader, which a simulated device cannot run.
fn fixed_function() -> impl Iterator<Item = &'static str> {
    gallery().filter(|name| !name.starts_with("shader-"))
}

fn goldens(width: u32) -> Vec<(String, Scene)> {
    let files = walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden")).sort_by_file_name();
    let paths = files.into_iter().map(|entry| entry.unwrap().path().to_str().unwrap().to_owned());
    paths.filter(|path| path.ends_with(".toml") && !path.contains("shader-")).map(|path| open(&path, width)).collect()
}

fn random_scenes(count: u64) -> Vec<(String, Scene)> {
    (0..count).map(|seed| (format!("seed {seed}"), drawable(random::released::scene(seed)))).collect()
}

#[track_caller]
fn assert_none(failures: impl IntoIterator<Item = String>) {
    let failures: Vec<_> = failures.into_iter().collect();
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}

/// Deals the scenes out to the conforming devices, each scene to `copies` of them.
#[track_caller]
fn assert_explained(scenes: &[(String, Scene)], copies: usize) {
    let dealt = scenes.iter().flat_map(|scene| std::iter::repeat_n(scene, copies)).zip(CONFORMING.iter().cycle());
    assert_none(dealt.flat_map(|(scene, it)| it.false_alarms(scene, [it.auto(), Standard::AnyDevice])));
}

#[test]
fn no_conforming_device_has_a_deviation() {
    let deviations = CONFORMING.iter().flat_map(|it| it.probe.deviations.iter().map(move |found| (it, found)));
    assert_none(deviations.map(|(it, found)| format!("{}: {}", it.probe.adapter, found.description)));
}

#[test]
fn missing_msaa_is_one_lack_and_no_deviation() {
    let refusing = Probed::new("refusing", Device { msaa: Msaa::Refuses, ..PLAIN });
    assert_eq!(refusing.probe.deviations, []);
    for Probed { device, probe } in CONFORMING.iter().chain([&refusing]) {
        let lacks_msaa = matches!(device.msaa, Msaa::DrawsOneSample | Msaa::Refuses);
        assert_eq!(probe.lacks.len(), usize::from(lacks_msaa), "{}: {:?}", probe.adapter, probe.lacks);
    }
}

#[test]
fn every_probe_survives_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("device.toml");
    for Probed { probe, .. } in CONFORMING.iter() {
        write_probe(probe, &path).unwrap();
        assert_eq!(&read_probe(&path).unwrap(), probe);
    }
}

/// Judges one in `stride` of the pairs of a conforming device and a small scene of the gallery.
#[track_caller]
fn assert_gallery_explained(stride: usize) {
    // The height is odd, so the 2×2 blocks depend on the origin.
    let scenes: Vec<_> = fixed_function().map(|name| open(name, 60)).collect();
    let pairs = CONFORMING.iter().flat_map(|it| scenes.iter().map(move |scene| (it, scene))).step_by(stride);
    assert_none(pairs.flat_map(|(it, scene)| it.false_alarms(scene, [it.auto(), it.strict(), Standard::AnyDevice])));
}

#[test]
fn the_gallery_is_explained_by_every_standard() {
    assert_gallery_explained(5);
}

#[test]
#[ignore = "slow"]
fn the_gallery_is_explained_on_every_device() {
    assert_gallery_explained(1);
}

#[test]
#[ignore = "slow"]
fn further_random_devices_pass_by_their_own_profiles() {
    let scenes: Vec<_> = fixed_function().map(|name| open(name, 160)).chain(random_scenes(30)).collect();
    assert_none((6..36).flat_map(|seed| {
        let it = Probed::new(&format!("random-{seed}"), device::random(seed));
        scenes.iter().flat_map(|scene| it.false_alarms(scene, [it.strict()])).collect::<Vec<_>>()
    }));
}

#[test]
fn the_goldens_are_explained() {
    assert_explained(&goldens(60), 1);
}

#[test]
fn random_scenes_are_explained() {
    assert_explained(&random_scenes(20), 1);
}

#[test]
#[ignore = "slow"]
fn the_goldens_are_explained_on_every_device() {
    assert_explained(&goldens(64), CONFORMING.len());
}

#[test]
#[ignore = "slow"]
fn two_hundred_random_scenes_are_explained() {
    assert_explained(&random_scenes(200), CONFORMING.len());
}

/// A range depends on the scene and the profile alone, so its width is known for quads that the zoo cannot draw.
#[test]
#[ignore = "slow"]
fn each_profile_explains_the_full_size_gallery_and_is_sharp() {
    let mut failures = Vec::new();
    for (it, name) in CONFORMING.iter().flat_map(|it| fixed_function().map(move |name| (it, name))) {
        let (whole, split) = (open_scene(name).unwrap().scene, open(name, u32::MAX).1);
        let [found] = it.judge(&split, [it.strict()]);
        let mut cpu = CpuRenderer::new();
        cpu.set_profile(&it.probe.profile).unwrap();
        let (frame, image) = whole.frame().map(|frame| (frame.clone(), cpu.render(&frame))).unwrap();
        let wide = explain(&frame, &image, &image, &it.strict()).unwrap().wide_share();
        println!("{}, {name}: {wide:.3} wide, and {:.3} with split quads", it.probe.adapter, found.wide_share());
        if found.unexplained() > 0 || wide >= 0.1 {
            failures.push(format!("{}, {name}: {wide:.3} wide, and {found:?}", it.probe.adapter));
        }
    }
    assert_none(failures);
}

#[test]
fn the_probe_finds_the_guard_band_and_the_rounding_of_filter_weights() {
    let keys = |device| {
        let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        write_probe(&Probed::new("device", device).probe, &file).unwrap();
        write_probe(&read_probe(&file).unwrap(), &file).unwrap();
        let text = std::fs::read_to_string(&file).unwrap();
        ["guard_band = ", "filter_rounding = "]
            .map(|key| text.lines().find_map(|it| it.strip_prefix(key)?.parse().ok()))
    };
    let device = |guard_band, texel_precision| Device { guard_band, texel_precision, ..PLAIN };
    assert_eq!(keys(device(5.0, Some(FixedPoint::Floor(5)))), [Some(4.0), Some(0.0)]);
    assert_eq!(keys(device(16.0, Some(FixedPoint::Nearest(4)))), [Some(16.0), Some(0.5)]);
    assert_eq!(keys(device(1.0, None)), [None::<f64>; 2]);
}

#[test]
fn steep_mip_weights_are_a_deviation_that_their_pixels_name() {
    let intel = Probed::new("intel", INTEL);
    assert_eq!(intel.probe.deviations.iter().map(|it| &it.name).collect::<Vec<_>>(), ["mip-weights"]);
    let folder = tempfile::tempdir().unwrap();
    let shown = folder.path().join("deviation.toml");
    std::fs::write(&shown, &intel.probe.deviations[0].scene).unwrap();
    for (name, scene) in [open(shown.to_str().unwrap(), 96), facing_square(), open("floor", 96)] {
        let [found] = intel.judge(&scene, [intel.auto()]);
        assert_eq!(found.unexplained(), 0, "{name}: {found:?}");
        assert_eq!(found.deviations().map(|(name, _)| name).collect::<Vec<_>>(), ["mip-weights"], "{name}");
    }
    // With no mip levels to weigh, the device conforms.
    assert_none(intel.false_alarms(&open("colors", 60), [intel.auto()]));
}

/// An upright square that faces the camera, at a LOD whose fraction is 0.35.
fn facing_square() -> (String, Scene) {
    let texture = open_texture("grid").unwrap();
    let corners = [[0.0, 0.0], [48.0, 0.0], [48.0, 48.0], [0.0, 48.0]];
    let uvs = corners.map(|[x, y]| vec2(x, y) * 2.35f32.exp2() / texture.image().width() as f32);
    let square = flat(&corners, &[Face::Quad([0, 1, 2, 3])]).with_uvs(uvs.to_vec()).unwrap();
    let mut scene = raw_scene([48, 48], Camera::Pixels, square);
    scene.meshes[0].material.texture = Some(texture);
    ("a facing square".to_owned(), drawable(scene))
}

#[test]
fn every_faulty_device_fails_by_its_own_profile_or_has_a_deviation_named() {
    let faulty = |fault| Device { fault: Some(fault), ..PLAIN };
    let textured = &[facing_square(), open("twisted", 128), open("floor", 96)][..];
    let (receding, overlapping) = (&textured[1..], &[open("mesh", 64)][..]);
    let upright = &[facing_square(), open("floor", 96)][..];
    let magnified = &[open("trapezoid", 128)][..];
    let cases = [
        ("a level too coarse", Device { lod_error: 1.0, ..PLAIN }, upright),
        ("1.5 levels too coarse", Device { lod_error: 1.5, ..PLAIN }, textured),
        ("a level too fine", Device { lod_error: -1.0, ..PLAIN }, textured),
        ("nearest mip level", Device { mip_slope: 1e9, ..PLAIN }, &textured[..1]),
        ("no mipmaps", faulty(Fault::NoMipmaps), textured),
        ("swapped mip weights", faulty(Fault::SwappedMipWeights), &textured[2..]),
        ("half a texel off", faulty(Fault::HalfTexelOff), textured),
        ("uv off by 1 in 500", Device { uv_error: 2e-3, ..PLAIN }, &textured[2..]),
        ("filters before decoding", faulty(Fault::FiltersBeforeDecoding), magnified),
        ("affine", faulty(Fault::Affine), receding),
        ("no depth test", faulty(Fault::NoDepthTest), overlapping),
        ("farthest wins", faulty(Fault::FarthestWins), overlapping),
        ("a grid of 1 bit", Device { grid: Some(FixedPoint::Nearest(1)), ..PLAIN }, overlapping),
    ];
    let mut failures = Vec::new();
    for (fault, device, scenes) in cases {
        let it = Probed::new(fault, device);
        for (name, scene) in scenes {
            let [auto, any] = it.judge(scene, [it.auto(), Standard::AnyDevice]);
            let is_named = auto.deviations().any(|(name, _)| it.probe.deviations.iter().any(|it| it.name == name));
            if !is_named && (auto.unexplained() == 0 || any.unexplained() == 0) {
                failures.push(format!("{fault}, {name}: any has {any:?}, and auto {auto:?}"));
            }
        }
    }
    assert_none(failures);
}

/// The texture of `twisted` lies at about 45° on the screen, where Vulkan's √2(|mu| + |mv|) is twice a step's length.
#[test]
fn a_level_too_coarse_is_only_beyond_the_profile_where_vulkan_allows_it() {
    let it = Probed::new("a level too coarse", Device { lod_error: 1.0, ..PLAIN });
    assert_eq!(it.probe.deviations.iter().map(|it| &it.name).collect::<Vec<_>>(), ["mip-level"]);
    let [auto, strict] = it.judge(&open("twisted", 128).1, [it.auto(), it.strict()]);
    assert!(strict.unexplained() > 100, "{strict:?}");
    assert_eq!(auto.beyond_profile() + auto.unexplained(), strict.unexplained());
}

#[test]
#[ignore = "needs ../shared"]
fn a_right_picture_from_another_machine_passes_under_other_profiles() {
    let stem = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/other-machines/julia-floor");
    let (scene, image) =
        (open_scene(format!("{stem}.toml")).unwrap().scene, read_image(format!("{stem}.png")).unwrap());
    let frame = scene.frame().unwrap();
    let standards = CONFORMING.iter().step_by(5).map(|it| (&*it.probe.adapter, it.auto()));
    for (name, standard) in [("any", Standard::AnyDevice)].into_iter().chain(standards) {
        let found = explain(&frame, &image, &image, &standard).unwrap();
        assert_eq!(found.unexplained(), 0, "{name}: {found:?}");
    }
    assert_eq!(diagnose(&frame, &image, &Standard::AnyDevice).unwrap(), []);
}
