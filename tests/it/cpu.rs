//! The fast renderer against the exact one, and against itself.

use baryscope::glam::{Vec4, vec3, vec4};
use baryscope::render::{
    Attributes, Clipping, CpuRenderer, Derivatives, ExactRenderer, Footprint, Logarithm, Profile, Rounding, SimdLevel,
    TieRule,
};
use baryscope::scene::{AlphaMode, Camera, ColorSpace, Face, Filter, Geometry, Mesh, SampleCount, Scene};
use fastrand::Rng;

use crate::random;

fn random_profile(seed: u64) -> Profile {
    let rng = &mut Rng::with_seed(!seed);
    let roundings = [Rounding::NearestEven, Rounding::NearestUp, Rounding::Down];
    let mut profile = Profile::default();
    profile.subpixel_bits = rng.u32(1..=8);
    profile.snap_rounding = rng.choice(roundings).unwrap();
    profile.tie_rule =
        rng.choice([TieRule::TopLeft, TieRule::BottomLeft, TieRule::TopRight, TieRule::BottomRight]).unwrap();
    profile.attributes = rng.choice([Attributes::Snapped, Attributes::Unsnapped]).unwrap();
    profile.clipping = rng.choice([Clipping::GuardBand, Clipping::Border]).unwrap();
    rng.shuffle(&mut profile.sample_positions);
    profile.derivatives = rng.choice([Derivatives::Analytic, Derivatives::Fine, Derivatives::Coarse]).unwrap();
    profile.footprint = rng.choice([Footprint::Length, Footprint::LargestComponent]).unwrap();
    let logarithms = [Logarithm::Exact, Logarithm::Linear, Logarithm::LinearOfSquare, Logarithm::LinearOfFourth];
    profile.logarithm = rng.choice(logarithms).unwrap();
    profile.color_rounding = rng.choice(roundings).unwrap();
    profile
}

/// Checks that `cpu` is within 1/255 of `exact`, or 3/255 where there is a texture.
#[track_caller]
pub fn assert_agrees(name: &str, scene: &Scene, profile: &Profile) {
    let frame = scene.frame().unwrap();
    let (mut cpu, mut exact) = (CpuRenderer::new(), ExactRenderer::new());
    cpu.set_profile(profile).unwrap();
    exact.set_profile(profile).unwrap();
    let (fast, right) = (cpu.render(&frame), exact.render(&frame));
    let bound = if scene.meshes.iter().any(|mesh| mesh.material.texture.is_some()) { 3 } else { 1 };
    for (index, (fast, right)) in (0..).zip(fast.pixels().iter().zip(right.pixels())) {
        let (x, y) = (index % scene.size[0], index / scene.size[0]);
        let close = fast.iter().zip(right).all(|(a, b)| a.abs_diff(*b) <= bound);
        assert!(close, "{name}: ({x}, {y}) is {fast:?}, not {right:?}, of {:#?}", exact.inspect(&frame, x, y));
    }
}

#[test]
fn colors_agree_with_exact() {
    for seed in 0..300 {
        let profile = if seed % 2 == 0 { Profile::default() } else { random_profile(seed) };
        assert_agrees(&format!("seed {seed}"), &random::scene(seed), &profile);
    }
}

#[test]
fn covers_the_same_samples_as_exact() {
    for seed in 0..200 {
        // Blended layers of one colour count the faces at each sample, so none can hide another.
        let mut scene = random::scene(seed);
        (scene.background, scene.color_space) = (Vec4::ZERO, ColorSpace::Raw);
        for mesh in &mut scene.meshes {
            let cull = mesh.material.cull;
            *mesh =
                Mesh::new(Geometry::homogeneous(mesh.geometry.positions().to_vec(), mesh.geometry.faces()).unwrap());
            (mesh.material.cull, mesh.material.alpha, mesh.material.color.w) = (cull, AlphaMode::Blend, 0.25);
        }
        assert_agrees(&format!("cover seed {seed}"), &scene, &random_profile(seed));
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
        let scene = if seed < 4 { crowd(seed) } else { random::scene(seed) };
        let (frame, profile) = (scene.frame().unwrap(), random_profile(seed));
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
