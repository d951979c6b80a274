//! The fast renderer against the exact one, and against itself.

use std::ops::Range;

use baryscope::compare::{Cause, Standard, explain};
use baryscope::glam::{Vec4, vec3, vec4};
use baryscope::render::{CpuRenderer, ExactRenderer, Profile, Rounding, SimdLevel};
use baryscope::scene::{AlphaMode, Camera, ColorSpace, Face, Filter, Frame, Geometry, Image, Mesh, SampleCount, Scene};
use fastrand::Rng;

use crate::random;

/// One frame as `cpu` and `exact` draw it.
struct Pictures {
    frame: Frame,
    renderer: ExactRenderer,
    cpu: Image,
    exact: Image,
}

impl Pictures {
    fn new(scene: &Scene, profile: &Profile) -> Self {
        let (frame, mut cpu, mut renderer) = (scene.frame().unwrap(), CpuRenderer::new(), ExactRenderer::new());
        cpu.set_profile(profile).unwrap();
        renderer.set_profile(profile).unwrap();
        Self { cpu: cpu.render(&frame), exact: renderer.render(&frame), frame, renderer }
    }

    /// The pixels that differ by more than 1/255, which is what rounding two close values can give.
    fn apart(&self) -> Vec<[u32; 2]> {
        let [width, height] = self.frame.size();
        let is_apart =
            |&[x, y]: &[u32; 2]| (0..4).any(|i| self.cpu.pixel(x, y)[i].abs_diff(self.exact.pixel(x, y)[i]) > 1);
        (0..height).flat_map(|y| (0..width).map(move |x| [x, y])).filter(is_apart).collect()
    }

    fn describe(&self, [x, y]: [u32; 2]) -> String {
        let (cpu, exact, fragments) =
            (self.cpu.pixel(x, y), self.exact.pixel(x, y), self.renderer.inspect(&self.frame, x, y));
        format!("({x}, {y}) is {cpu:?}, not {exact:?}, of {fragments:?}")
    }
}

/// Checks that `cpu` is within 1/255 of `exact` at every pixel.
#[track_caller]
pub fn assert_agrees(name: &str, scene: &Scene, profile: &Profile) {
    let pictures = Pictures::new(scene, profile);
    let apart = pictures.apart();
    assert!(apart.is_empty(), "{name}: {} pixels are off; {}", apart.len(), pictures.describe(apart[0]));
}

/// Checks that `cpu` is within 1/255 of `exact` for some seeds, but where the picture itself jumps.
///
/// At a depth tie, a texel's edge, a step of coarse weights, a cutoff or a fold, `f32` may land on the other side. The
/// pixel must then lie in the range that is derived for an `f32` device with the same profile. Some ranges are wide, so
/// such pixels must also be as rare as jumps, which lie on curves: under one in a hundred.
#[track_caller]
pub fn assert_agree_off_jumps(seeds: Range<u64>, scene: impl Fn(u64) -> Scene) {
    let faults = disagreements(seeds, scene);
    assert!(faults.is_empty(), "{faults:#?}");
}

fn disagreements(seeds: Range<u64>, scene: impl Fn(u64) -> Scene) -> Vec<(u64, String)> {
    let fault = |seed| {
        let profile = random::profile(seed);
        let pictures = Pictures::new(&scene(seed), &profile);
        let apart = pictures.apart();
        let first = *apart.first()?;
        let found = explain(&pictures.frame, &pictures.exact, &pictures.cpu, &Standard::Device(profile)).unwrap();
        let unexplained = apart.iter().copied().find(|&[x, y]| found.cause_at(x, y) == Some(Cause::Unexplained));
        // An edge of a mesh may lie on a jump from end to end. A line is shaded there, and so is a quad whose centre is outside it.
        let is_off_edges = |&&[x, y]: &&[u32; 2]| {
            pictures
                .renderer
                .inspect(&pictures.frame, x, y)
                .unwrap()
                .iter()
                .all(|it| it.weights.len() > 2 && !it.weights.contains(&0.0))
        };
        let is_common = |count: usize| 100 * count >= found.pixel_count();
        let common = is_common(apart.len()) && is_common(apart.iter().filter(is_off_edges).count());
        let pixel = unexplained.or(common.then_some(first))?;
        Some((seed, format!("{} pixels are off; {}", apart.len(), pictures.describe(pixel))))
    };
    seeds.filter_map(fault).collect()
}

#[test]
fn random_scenes_agree_with_exact() {
    assert_agree_off_jumps(0..200, random::scene);
}

#[test]
#[ignore = "a long sweep"]
fn many_random_scenes_agree_with_exact_but_for_the_known_faults() {
    // Both are open faults, which docs/limits.md describes. A seed leaves this list when its fault is mended.
    let faults = disagreements(200..3000, random::scene);
    assert_eq!(faults.iter().map(|(seed, _)| *seed).collect::<Vec<_>>(), [1077, 1419], "{faults:#?}");
}

#[test]
fn covers_the_same_samples_as_exact() {
    for seed in 0..200 {
        // Blended layers of one colour count the faces at each sample, so none can hide another.
        let mut scene = random::scene(seed).still().unwrap();
        (scene.background, scene.color_space) = (Vec4::ZERO, ColorSpace::Raw);
        for mesh in &mut scene.meshes {
            let cull = std::mem::take(&mut mesh.material).cull;
            mesh.geometry =
                Geometry::homogeneous(mesh.geometry.positions().to_vec(), mesh.geometry.faces()).unwrap().into();
            (mesh.material.cull, mesh.material.alpha, mesh.material.color.w) = (cull, AlphaMode::Blend, 0.25);
        }
        assert_agrees(&format!("seed {seed}"), &scene, &random::profile(seed));
    }
}

#[test]
fn long_thin_faces_and_lines_reach_every_tile_that_they_cover() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        // Many corners lie on or just beside the border of a tile, and some beyond the image.
        let mut along = |tile: f32| tile * rng.i32(-1..=6) as f32 + [0.0, 0.3, -0.3, tile * rng.f32()][rng.usize(..4)];
        let ends: Vec<_> = (0..24).map(|_| [0; 2].map(|_| vec3(along(64.0), along(32.0), 0.5))).collect();
        let corners = ends.iter().flat_map(|&[a, b]| [a, b, b + vec3(rng.f32() - 0.5, rng.f32() - 0.5, 0.0) * 8.0]);
        let faces = (0..12).map(|face| Face::Triangle([0, 1, 2].map(|corner| 3 * face + corner)));
        let lines = (12..24).map(|line| [3 * line, 3 * line + 1]).collect();
        let mut mesh = Mesh::new(Geometry::new(corners, faces).unwrap().with_lines(lines).unwrap());
        (mesh.material.alpha, mesh.material.color.w) = (AlphaMode::Blend, 0.25);
        let mut scene = Scene::default();
        (scene.size, scene.camera, scene.meshes) = ([330, 170], Some(Camera::Pixels), vec![mesh]);
        scene.color_space = ColorSpace::Raw;
        scene.samples = if seed.is_multiple_of(2) { SampleCount::One } else { SampleCount::Four };
        assert_agrees(&format!("seed {seed}"), &scene, &random::profile(seed));
    }
}

#[test]
fn a_white_background_stays_white_when_colours_round_down() {
    let (mut scene, mut profile) = (Scene::default(), Profile::default());
    (scene.size, scene.background, profile.color_rounding) = ([70, 40], Vec4::ONE, Rounding::Down);
    // A tile with a face in it and an empty one are filled in different ways.
    let corners = [vec3(0., 0., 0.5), vec3(9., 0., 0.5), vec3(0., 9., 0.5)];
    scene.camera = Some(Camera::Pixels);
    scene.meshes.push(Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])]).unwrap()));
    for space in [ColorSpace::Srgb, ColorSpace::Raw] {
        for samples in [SampleCount::One, SampleCount::Four] {
            (scene.color_space, scene.samples) = (space, samples);
            let Pictures { cpu, exact, .. } = Pictures::new(&scene, &profile);
            for (name, image) in [("cpu", cpu), ("exact", exact)] {
                let other = image.pixels().iter().find(|&&pixel| pixel != [255; 4]);
                assert_eq!(other, None, "{name}, {space}, {samples} samples");
            }
        }
    }
}

#[test]
fn coarse_filter_weights_agree_with_exact() {
    let mut scene = baryscope::formats::open_scene("trapezoid").unwrap().scene;
    scene.size = [61, 47];
    let mut profile = Profile::default();
    (profile.filter_weight_bits, profile.mip_weight_bits) = (Some(2), Some(1));
    for filter in [Filter::Trilinear, Filter::Bilinear] {
        scene.meshes.iter_mut().for_each(|mesh| mesh.material.sampler.filter = filter);
        assert_agrees("trapezoid", &scene, &profile);
    }
}

#[test]
fn every_level_and_thread_count_gives_the_same_bytes() {
    let levels = SimdLevel::available().map(|level| CpuRenderer::new().with_simd(level).unwrap());
    let threads = [1, 3, 7].map(|threads| CpuRenderer::new().with_threads(threads).unwrap());
    let mut renderers: Vec<_> = levels.chain(threads).collect();
    for seed in 0..120 {
        let scene = match seed {
            0..4 => crowd(seed),
            4..100 => random::scene(seed),
            _ => random::shaded_scene(seed),
        };
        let (frame, profile) = (scene.frame().unwrap(), random::profile(seed));
        // A new renderer, so that what the others keep from earlier frames is tested too.
        let mut fresh = CpuRenderer::new();
        fresh.set_profile(&profile).unwrap();
        let expected = fresh.render(&frame);
        for renderer in &mut renderers {
            renderer.set_profile(&profile).unwrap();
            assert!(renderer.render(&frame) == expected, "seed {seed}, {renderer:?}");
        }
    }
}

/// So many small faces in few tiles that they are binned in shares and the tiles run out of records.
fn crowd(seed: u64) -> Scene {
    let rng = &mut Rng::with_seed(seed);
    let mut scene = Scene::default();
    (scene.size, scene.camera) = ([70, 40], Some(Camera::Pixels));
    scene.samples = if seed.is_multiple_of(2) { SampleCount::One } else { SampleCount::Four };
    for alpha in [AlphaMode::Opaque, AlphaMode::Blend, AlphaMode::Opaque, AlphaMode::Mask] {
        let count = if alpha == AlphaMode::Opaque { 9000 } else { 1500 };
        let corners = (0..count).flat_map(|_| {
            // Few depths, so that drawing order settles many pixels.
            let centre = vec3(rng.f32() * 66.0, rng.f32() * 36.0, rng.u8(1..8) as f32 / 8.0);
            [0; 4].map(|_| centre + vec3(rng.f32(), rng.f32(), 0.0) * 4.0)
        });
        let faces = (0..count).map(|face| match [0, 1, 2, 3].map(|corner| face * 4 + corner) {
            quad if seed >= 2 && face % 5 == 0 => Face::Quad(quad),
            [a, b, c, _] => Face::Triangle([a, b, c]),
        });
        let geometry = Geometry::new(corners.collect::<Vec<_>>(), faces).unwrap();
        let colors = (0..count).flat_map(|_| [vec4(rng.f32(), rng.f32(), rng.f32(), rng.f32()); 4]).collect();
        let mut mesh = Mesh::new(geometry.with_colors(colors).unwrap());
        mesh.material.alpha = alpha;
        scene.meshes.push(mesh);
    }
    scene
}

#[test]
fn crowded_tiles_keep_drawing_order() {
    for seed in 0..4 {
        assert_agrees(&format!("crowd {seed}"), &crowd(seed), &Profile::default());
    }
}

#[test]
fn faces_that_fill_tiles_cross_tie_and_blend() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut scene = Scene::default();
        (scene.size, scene.camera) = ([130, 70], Some(Camera::Pixels));
        scene.samples = if seed.is_multiple_of(3) { SampleCount::Four } else { SampleCount::One };
        for _ in 0..5 {
            // Level ones tie with each other, and with the near and the far plane.
            let (depth, tilt) = (rng.u8(0..=4) as f32 / 4.0, rng.choice([0.0, 0.0, 0.01, 0.9]).unwrap());
            let corners =
                [(-9.0, -9.0), (300.0, -9.0), (-9.0, 200.0)].map(|(x, y)| vec3(x, y, depth + tilt * (rng.f32() - 0.5)));
            let mut mesh = Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])]).unwrap());
            mesh.material.color = vec4(rng.f32(), rng.f32(), rng.f32(), rng.f32());
            mesh.material.alpha =
                rng.choice([AlphaMode::Opaque, AlphaMode::Opaque, AlphaMode::Blend, AlphaMode::Mask]).unwrap();
            scene.meshes.push(mesh);
        }
        assert_agrees(&format!("seed {seed}"), &scene, &Profile::default());
    }
}

#[test]
fn a_missing_level_is_refused_by_name() {
    let absent = if cfg!(target_arch = "aarch64") { SimdLevel::Avx2 } else { SimdLevel::Neon };
    let error = CpuRenderer::new().with_simd(absent).unwrap_err().to_string();
    assert!(error.starts_with(&format!("this processor lacks {absent}")), "{error}");
}
