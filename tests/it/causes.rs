//! Every difference between an adapter and the CPU has a cause, and the causes are the right ones.

use baryscope::compare::{Cause, Explanation, Standard, StandardKind, explain};
use baryscope::glam::{Vec2, vec4};
use baryscope::render::{CpuRenderer, Logarithm, Profile, Rounding, TieRule};
use baryscope::scene::{AlphaMode, Camera, Face, Filter, Geometry, Image, Mesh, Scene};
use baryscope::{formats, render};

use crate::random;
use crate::renderers::{flat, raw_scene};

fn draw(scene: &Scene, profile: &Profile) -> Image {
    let mut cpu = CpuRenderer::new();
    cpu.set_profile(profile).unwrap();
    cpu.render(&scene.frame().unwrap())
}

fn judge(scene: &Scene, image: &Image, standard: &Standard) -> Explanation {
    explain(&scene.frame().unwrap(), &draw(scene, &Profile::default()), image, standard).unwrap()
}

fn with(change: impl FnOnce(&mut Profile)) -> Profile {
    let mut profile = Profile::default();
    change(&mut profile);
    profile
}

fn gallery(name: &str) -> Scene {
    let mut scene = formats::open_scene(name).unwrap().scene;
    scene.size = [96, 72];
    scene
}

fn rectangle([left, top, right, bottom]: [f32; 4]) -> Scene {
    let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
    raw_scene([8, 8], Camera::Pixels, flat(&corners, &[Face::Triangle([0, 1, 2]), Face::Triangle([0, 2, 3])]))
}

/// Checks that a profile's picture differs from the default's for the given cause, that its own
/// standard and any device's allow that, and that the default profile's does not.
#[track_caller]
fn assert_cause(scene: &Scene, profile: &Profile, cause: Cause) -> Explanation {
    let image = draw(scene, profile);
    for standard in [Standard::AnyDevice, Standard::Device(profile.clone())] {
        let explanation = judge(scene, &image, &standard);
        assert!(explanation.count(cause) > 0 && explanation.unexplained() == 0, "{explanation:?}");
    }
    let strict = judge(scene, &image, &Standard::Device(Profile::default()));
    assert!(strict.unexplained() > 0, "{strict:?}");
    judge(scene, &image, &Standard::AnyDevice)
}

#[test]
fn another_tie_rule_is_an_edge_tie() {
    let found =
        assert_cause(&rectangle([1.0, 1.5, 5.0, 5.5]), &with(|it| it.tie_rule = TieRule::BottomLeft), Cause::EdgeTie);
    // A row of four is lost at the top, and one gained at the bottom.
    assert_eq!((found.differing(), found.count(Cause::EdgeTie), found.coverage_differing()), (8, 8, 8));
}

#[test]
fn a_coarser_grid_is_snapping() {
    let found = assert_cause(&rectangle([2.52, 1.0, 6.0, 4.0]), &with(|it| it.subpixel_bits = 4), Cause::Snapping);
    assert_eq!((found.differing(), found.count(Cause::Snapping), found.coverage_differing()), (3, 3, 3));
}

#[test]
fn a_grid_coarser_than_four_bits_is_unexplained() {
    let scene = rectangle([2.6, 1.0, 6.0, 4.0]);
    let found = judge(&scene, &draw(&scene, &with(|it| it.subpixel_bits = 2)), &Standard::AnyDevice);
    assert_eq!((found.unexplained(), found.coverage_differing()), (3, 3));
}

#[test]
fn a_fault_in_our_own_picture_never_turns_the_verdict_round() {
    let scene = rectangle([1.0, 1.0, 6.0, 6.0]);
    let (frame, right) = (scene.frame().unwrap(), draw(&scene, &Profile::default()));
    let mut faulty = right.clone();
    faulty.pixels_mut()[3 * 8 + 2][0] = 200;
    for standard in [Standard::AnyDevice, Standard::Device(Profile::default()), Standard::Auto(Profile::default())] {
        let [passes, fails] = [&right, &faulty].map(|image| explain(&frame, &faulty, image, &standard).unwrap());
        assert_eq!((passes.unexplained(), passes.reference_faults()), (0, 1));
        assert_eq!(passes.cause_at(2, 3), Some(Cause::ReferenceFault));
        assert_eq!((fails.differing(), fails.unexplained(), fails.reference_faults()), (0, 1, 1));
        assert_eq!(fails.worst_pixel(), Some([2, 3]));
    }
}

#[test]
fn a_pixel_is_within_the_profile_or_beyond_it_or_unexplained() {
    let scene = rectangle([1.0, 1.5, 5.0, 5.5]);
    let mut image = draw(&scene, &with(|it| it.tie_rule = TieRule::BottomLeft));
    image.pixels_mut()[3 * 8 + 2][0] = 200;
    let found = [StandardKind::Auto, StandardKind::Profile, StandardKind::Any].map(|kind| {
        let found = judge(&scene, &image, &kind.with(Profile::default()));
        assert_eq!(found.standard(), kind);
        (found.beyond_profile(), found.count(Cause::EdgeTie), found.unexplained())
    });
    assert_eq!(found, [(8, 8, 1), (0, 0, 9), (0, 8, 1)]);
}

#[test]
fn a_pixel_that_only_a_deviation_accounts_for_names_it() {
    let (scene, coarse) = (rectangle([2.6, 1.0, 6.0, 4.0]), with(|it| it.subpixel_bits = 2));
    let found = judge(&scene, &draw(&scene, &coarse), &Standard::Auto(coarse));
    assert_eq!((found.unexplained(), found.deviations().collect::<Vec<_>>()), (0, vec![("subpixel-bits", 3)]));
    assert_eq!([2, 3].map(|x| found.deviation_at(x, 2)), [Some("subpixel-bits"), None]);
}

#[test]
fn no_device_may_read_a_whole_level_too_coarse_on_a_square_that_faces_it() {
    let square = |texels_a_pixel: f32| {
        let mut scene = rectangle([0.0, 0.0, 8.0, 8.0]);
        // Coordinates under 0 are clamped to the corner texel, which is 0, 191, 239 and 251 in the four levels.
        let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|uv| Vec2::from(uv) * -texels_a_pixel);
        scene.meshes[0] = Mesh::new((*scene.meshes[0].geometry).clone().with_uvs(uvs.into()).unwrap());
        let texels = Image::from_fn(8, 8, |x, y| [if x + y == 0 { 0 } else { 255 }; 4]).unwrap();
        scene.meshes[0].material.texture = Some(baryscope::scene::Texture::new(texels).into());
        scene.meshes[0].material.sampler.wrap = [baryscope::scene::Wrap::Clamp; 2];
        scene
    };
    // Vulkan allows up to √2 times the size.
    for (factor, unexplained) in [(1.0, 0), (1.41, 0), (2.0, 64), (0.5, 64)] {
        let image = draw(&square(2.0 * factor), &Profile::default());
        assert_eq!(judge(&square(2.0), &image, &Standard::AnyDevice).unexplained(), unexplained, "times {factor}");
    }
}

#[test]
fn texture_choices_get_their_own_causes() {
    assert_cause(&gallery("floor"), &with(|it| it.logarithm = Logarithm::Linear), Cause::MipLevel);
    let mut scene = gallery("trapezoid");
    scene.meshes[0].material.sampler.filter = Filter::Bilinear;
    assert_cause(&scene, &with(|it| it.filter_weight_bits = Some(4)), Cause::FilterWeights);
}

#[test]
fn rounding_down_is_color_rounding() {
    let scene = gallery("colors");
    let found = judge(&scene, &draw(&scene, &with(|it| it.color_rounding = Rounding::Down)), &Standard::AnyDevice);
    assert!(found.count(Cause::ColorRounding) > 1000 && found.unexplained() == 0, "{found:?}");
}

#[test]
fn either_texel_may_be_nearest_to_their_boundary() {
    let mut scene = rectangle([0.0, 0.0, 5.0, 1.0]);
    let uvs = [0.0, 1.0, 1.0, 0.0].map(|u| baryscope::glam::vec2(u, 0.5)).to_vec();
    scene.meshes[0] = Mesh::new((*scene.meshes[0].geometry).clone().with_uvs(uvs).unwrap());
    let texels = vec![[200, 0, 0, 255], [0, 200, 0, 255]];
    scene.meshes[0].material.texture = Some(baryscope::scene::Texture::new(Image::new(2, 1, texels).unwrap()).into());
    scene.meshes[0].material.sampler.filter = Filter::Nearest;
    let mut image = draw(&scene, &Profile::default());
    // Pixel 2 has u = 0.5, and pixel 1 has u = 0.3.
    image.pixels_mut()[1..3].iter_mut().for_each(|pixel| pixel.swap(0, 1));
    let found = judge(&scene, &image, &Standard::Device(Profile::default()));
    assert_eq!([1, 2].map(|x| found.cause_at(x, 0)), [Some(Cause::Unexplained), Some(Cause::TexelBoundary)]);
}

#[test]
fn either_of_two_close_depths_may_win() {
    let layer = |gap: f32, color| {
        let corners = [vec4(0., 0., 0.25 + gap, 1.), vec4(16., 0., 0.75 + gap, 1.), vec4(0., 16., 0.5 + gap, 1.)];
        let mut mesh = Mesh::new(Geometry::homogeneous(corners.to_vec(), [Face::Triangle([0, 1, 2])]).unwrap());
        mesh.material.color = color;
        mesh
    };
    for (gap, cause) in [(1e-7, Cause::DepthTie), (0.02, Cause::Unexplained)] {
        let mut scene = rectangle([0.0; 4]);
        scene.meshes = vec![layer(0.0, vec4(1., 0., 0., 1.)), layer(gap, vec4(0., 1., 0., 1.))];
        let mut image = draw(&scene, &Profile::default());
        image.pixels_mut()[9].swap(0, 1);
        assert_eq!(judge(&scene, &image, &Standard::AnyDevice).cause_at(1, 1), Some(cause));
    }
}

#[test]
fn an_edge_excuses_no_crack_no_double_blend_and_no_color_between() {
    // The diagonal passes through pixel centres, and the left edge through those of column 1.
    let mut scene = rectangle([1.5, 1.5, 6.5, 6.5]);
    (scene.meshes[0].material.alpha, scene.meshes[0].material.color.w) = (AlphaMode::Blend, 0.4);
    for (x, grey, allowed) in [(3, 0, false), (3, 163, false), (1, 0, true), (1, 50, false)] {
        let mut image = draw(&scene, &Profile::default());
        image.pixels_mut()[3 * 8 + x] = [grey, grey, grey, 255];
        assert_eq!(judge(&scene, &image, &Standard::AnyDevice).unexplained() == 0, allowed, "{grey} in column {x}");
    }
}

#[test]
fn the_cpu_with_a_conforming_profile_is_always_explained() {
    for seed in 0..40 {
        let scene = random::scene(seed);
        let profile = with(|it| {
            (it.subpixel_bits, it.snap_rounding, it.tie_rule) = (4, Rounding::Down, TieRule::BottomRight);
            (it.clipping, it.derivatives) = (render::Clipping::Border, render::Derivatives::Fine);
            (it.filter_weight_bits, it.mip_weight_bits) = (Some(4), Some(4));
        });
        let found = judge(&scene, &draw(&scene, &profile), &Standard::AnyDevice);
        assert_eq!(found.unexplained(), 0, "seed {seed}: {found:?}");
    }
}

/// In a large image most pixels are settled without their range. Seeded faults lie just round what `exact` draws.
fn assert_large_images_are_judged_by_their_ranges(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let (mut scene, rng) = (
            if seed % 4 == 3 { random::shaded_scene(seed) } else { random::scene(seed) },
            &mut fastrand::Rng::with_seed(seed),
        );
        scene.size = [420, 315];
        let profile = match seed % 5 {
            0 | 1 => Profile::default(),
            2 => with(|it| it.subpixel_bits = 4),
            3 => with(|it| (it.filter_weight_bits, it.mip_weight_bits) = (Some(8), Some(5))),
            _ => {
                with(|it| (it.derivatives, it.attributes) = (render::Derivatives::Fine, render::Attributes::Unsnapped))
            }
        };
        let frame = scene.frame().unwrap();
        let standard = if seed % 3 == 1 { Standard::AnyDevice } else { Standard::Device(profile.clone()) };
        let reference = draw(&scene, &profile);
        let (mut image, faults) =
            (reference.clone(), (0..60_000).map(|_| [rng.u32(..420), rng.u32(..315)]).collect::<Vec<_>>());
        for [x, y] in &faults {
            let channel = &mut image.pixels_mut()[(y * 420 + x) as usize][rng.usize(..4)];
            *channel = channel.saturating_add_signed(rng.i8(-4..=4));
        }
        // The reference has no say: here it has the same faults.
        let found = explain(&frame, if seed % 2 == 0 { &image } else { &reference }, &image, &standard).unwrap();
        let ranges = baryscope::compare::AllowedRanges::new(&frame, &standard).unwrap();
        for &[x, y] in &faults {
            let passes = found.cause_at(x, y) != Some(Cause::Unexplained);
            assert_eq!(passes, ranges.allows(x, y, image.pixel(x, y)).unwrap(), "seed {seed}, ({x}, {y})");
        }
        let is_wide =
            |&&[x, y]: &&[u32; 2]| ranges.at(x, y).is_ok_and(|[low, high]| (0..4).any(|i| high[i] - low[i] > 8));
        let wide = faults.iter().filter(is_wide).count() as f64 / faults.len() as f64;
        assert!(
            found.unexplained() > 0 && (found.wide_share() - wide).abs() < 0.02,
            "seed {seed}: {wide}, {}",
            found.wide_share()
        );
    }
}

#[test]
fn a_large_image_is_judged_by_its_ranges() {
    assert_large_images_are_judged_by_their_ranges(0..3);
}

#[test]
#[ignore = "a long sweep"]
fn many_large_images_are_judged_by_their_ranges() {
    assert_large_images_are_judged_by_their_ranges(3..120);
}

#[test]
fn a_face_is_judged_alike_however_many_come_before_it() {
    use baryscope::glam::vec3;
    use baryscope::scene::{Camera, Face, Geometry, Mesh};

    // After so many faces, small ones are set up only with their cells, and those are let go again.
    let rng = &mut fastrand::Rng::with_seed(18);
    let mut specks = |count: u32, left: f32| {
        let corners = (0..count).flat_map(|_| {
            let at = vec3(left + 90.0 * rng.f32(), 90.0 * rng.f32(), rng.f32());
            [0; 4].map(|_| at + vec3(2.0 * rng.f32(), 2.0 * rng.f32(), 0.0))
        });
        let faces = (0..count).map(|face| match [0, 1, 2, 3].map(|corner| 4 * face + corner) {
            quad if face % 16 == 0 => Face::Quad(quad),
            [a, b, c, _] => Face::Triangle([a, b, c]),
        });
        let geometry = Geometry::new(corners.collect::<Vec<_>>(), faces);
        let colors = (0..4 * count).map(|_| vec3(rng.f32(), rng.f32(), rng.f32()).extend(1.0));
        Mesh::new(geometry.unwrap().with_colors(colors.collect()).unwrap())
    };
    let (few, many) = (specks(5000, 0.0), specks(40_000, 100.0));
    let frames = [vec![few.clone()], vec![many, few]].map(|meshes| {
        let mut scene = Scene::default();
        (scene.size, scene.camera, scene.meshes) = ([192, 96], Some(Camera::Pixels), meshes);
        scene.frame().unwrap()
    });
    let [alone, after] =
        frames.each_ref().map(|it| baryscope::compare::AllowedRanges::new(it, &Standard::AnyDevice).unwrap());
    let picture = render::CpuRenderer::new().render(&frames[1]);
    for (x, y) in (0..96).flat_map(|y| (0..192).map(move |x| (x, y))) {
        assert!(after.allows(x, y, picture.pixel(x, y)).unwrap(), "({x}, {y})");
        assert!(x >= 96 || alone.at(x, y).unwrap() == after.at(x, y).unwrap(), "({x}, {y})");
    }
    // A coarse grid that rounds one way moves corners farthest from where they were.
    let coarse = Standard::Device(with(|it| (it.subpixel_bits, it.snap_rounding) = (1, render::Rounding::Down)));
    let [alone, after] = frames.each_ref().map(|it| baryscope::compare::AllowedRanges::new(it, &coarse).unwrap());
    for (x, y) in (0..96).flat_map(|y| (0..96).map(move |x| (x, y))) {
        assert_eq!(alone.at(x, y).unwrap(), after.at(x, y).unwrap(), "({x}, {y})");
    }
}

#[test]
fn both_cpu_renderers_keep_random_scenes_with_shaders_in_range() {
    for seed in 0..12 {
        let frame = random::shaded_scene(seed).frame().unwrap();
        let (fast, exact) = (render::CpuRenderer::new().render(&frame), render::ExactRenderer::new().render(&frame));
        let found = explain(&frame, &fast, &exact, &Standard::Device(Profile::default())).unwrap();
        assert_eq!((found.unexplained(), found.reference_faults()), (0, 0), "seed {seed}: {found:?}");
    }
}

/// These run on whichever adapter the environment selects.
#[cfg(feature = "gpu")]
mod adapter {
    use baryscope::compare::StandardKind;
    use baryscope::scene::{Interpolation, QuadMode, SampleCount};

    use super::*;
    use crate::gpu::{driver, is_known, pair, standard};

    /// Judges the adapter's picture. If it refuses four samples, as it may, that is its picture with one.
    fn explanation(scene: &Scene, standard: StandardKind) -> Explanation {
        let mut pair = pair();
        pair.explain(scene, standard).unwrap_or_else(|| {
            let mut scene = scene.clone();
            scene.samples = SampleCount::One;
            pair.explain(&scene, standard).unwrap()
        })
    }

    #[track_caller]
    fn assert_explained(name: &str, scene: &Scene) -> Explanation {
        let found = explanation(scene, standard());
        assert_eq!(found.unexplained(), 0, "{name} on {}: {found:?}", pair().gpu.adapter());
        found
    }

    /// What passes `profile` passes `auto`, whose first ranges are the same.
    #[test]
    fn the_gallery_is_explained_and_the_check_is_sharp() {
        let mut faults = Vec::new();
        for name in formats::gallery() {
            let scene = formats::open_scene(name).unwrap().scene;
            let found = explanation(&scene, driver().map_or(StandardKind::Auto, |_| StandardKind::Profile));
            let (wide, most) = (found.wide_share(), if is_known() { 0.02 } else { 0.1 });
            // One scene is there to show a shader that cannot be checked.
            let is_sharp = name != "shader-unsound";
            if found.unexplained() > 0 || driver().is_some() && (wide < most) != is_sharp {
                faults.push(format!("{name}: {wide:.4} of the pixels have a wide range, and {found:?}"));
            }
        }
        assert!(faults.is_empty(), "on {}: {faults:#?}", pair().gpu.adapter());
    }

    #[test]
    fn the_gallery_is_explained_in_other_modes() {
        for name in formats::gallery() {
            let mut scene = gallery(name);
            for quads in [QuadMode::Split, QuadMode::Projective] {
                for (interpolation, samples) in
                    [(Interpolation::Affine, SampleCount::One), (Interpolation::Perspective, SampleCount::Four)]
                {
                    (scene.quads, scene.interpolation, scene.samples) = (quads, interpolation, samples);
                    assert_explained(&format!("{name}, {quads}, {interpolation}"), &scene);
                }
            }
        }
    }

    #[test]
    fn isolines_on_a_floor_that_reaches_behind_the_eye_are_explained() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cut-floor-overlay.toml");
        assert_explained(path, &formats::open_scene(path).unwrap().scene);
    }

    fn assert_all_explained(seeds: std::ops::Range<u64>) {
        let found = seeds.map(|seed| (seed, explanation(&random::scene(seed), standard())));
        let faults: Vec<_> = found.filter(|(_, found)| found.unexplained() > 0).collect();
        assert!(faults.is_empty(), "seeds on {}: {faults:#?}", pair().gpu.adapter());
    }

    fn assert_explained_with_shaders(seeds: std::ops::Range<u64>) {
        seeds.for_each(|seed| _ = assert_explained(&format!("seed {seed}"), &random::shaded_scene(seed)));
    }

    #[test]
    fn random_scenes_with_shaders_are_explained() {
        assert_explained_with_shaders(0..8);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn many_random_scenes_with_shaders_are_explained() {
        assert_explained_with_shaders(8..40);
    }

    #[test]
    fn random_scenes_are_explained() {
        assert_all_explained(0..40);
    }

    #[test]
    #[ignore = "a long sweep"]
    fn many_random_scenes_are_explained() {
        assert_all_explained(40..200);
    }

    /// Not for softpipe, which opens a crack in seed 248.
    #[test]
    #[ignore = "a long sweep"]
    fn yet_more_scenes_are_explained() {
        assert_all_explained(200..300);
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn real_models_are_explained() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/obj");
        let spots = ["spot/spot_quadrangulated", "spot/spot_triangulated", "spot/spot_control_mesh"];
        for name in spots.into_iter().chain([
            "suzanne",
            "stanford-bunny",
            "cornell/CornellBox-Original",
            "quirks/assimp/spider",
        ]) {
            let mut scene = formats::open_scene(format!("{folder}/{name}.obj")).unwrap().scene;
            if spots.contains(&name) {
                scene.meshes[0].material.texture =
                    Some(formats::open_texture(format!("{folder}/spot/spot_texture.png")).unwrap());
            }
            for samples in [SampleCount::One, SampleCount::Four] {
                scene.samples = samples;
                assert_explained(name, &scene);
            }
        }
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn gltf_models_are_explained() {
        let files = walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/gltf")).into_iter();
        let paths = files.map(|entry| entry.unwrap().into_path());
        let paths: Vec<_> = paths.filter(|it| it.extension().is_some_and(|it| it == "gltf" || it == "glb")).collect();
        assert_eq!(paths.len(), 34);
        for path in paths {
            let (name, opened) = (path.display().to_string(), formats::open_scene(&path));
            if name.contains("Draco") && !cfg!(feature = "decoders") {
                continue;
            }
            let formats::Opened { mut scene, warnings, .. } = opened.unwrap();
            let has_maps = ["AlphaBlendModeTest", "AnimatedCube", "Box With Spaces"].iter().any(|it| name.contains(it));
            assert!(
                warnings.len() == usize::from(has_maps) && warnings.iter().all(|it| it.contains("kinds of map")),
                "{warnings:?}"
            );
            (scene.size, scene.time) = ([160, 120], 0.4 * scene.duration());
            let image = draw(&scene, &Profile::default());
            assert!(image.pixels().iter().filter(|&&pixel| pixel != image.pixel(0, 0)).count() > 200, "{name}");
            assert_explained(&name, &scene);
        }
    }
}
