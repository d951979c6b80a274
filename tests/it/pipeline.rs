//! Cameras, depth, samplers, blending and lines, each against a closed form in every renderer.

use std::sync::Arc;

use baryscope::compare::{Cause, Standard, explain, probe_with};
use baryscope::formats::{open_scene, save_scene};
use baryscope::glam::{DMat4, DVec4, Vec2, Vec4, dvec4, vec2, vec4};
use baryscope::render::{CpuRenderer, ExactRenderer, LineRule, Profile, warnings};
use baryscope::scene::{
    AlphaMode, Camera, CullMode, DepthCompare, DepthRange, Face, Filter, FrontFace, Geometry, Image, Matrices, Mesh,
    MipFilter, SampleCount, Scene, TexelFilter, Texture, Wrap,
};

use crate::random;
use crate::renderers::{assert_pixel, draw_with_each, flat, layers, raw_scene, reds};

/// A triangle over all of an 8×8 picture.
fn sheet(depth: f32, color: Vec4) -> Mesh {
    let corners = [[0.0, 0.0], [0.0, 16.0], [16.0, 0.0]].map(|[x, y]| vec4(x, y, depth, 1.0));
    let mut mesh = Mesh::new(Geometry::homogeneous(corners.into(), [Face::Triangle([0, 1, 2])]).unwrap());
    mesh.material.color = color;
    mesh
}

fn stack(meshes: impl IntoIterator<Item = Mesh>) -> Scene {
    let mut scene = raw_scene([8, 8], Camera::Pixels, flat(&[], &[]));
    scene.meshes = meshes.into_iter().collect();
    scene
}

fn cpu(scene: &Scene, profile: &Profile) -> Image {
    let mut cpu = CpuRenderer::new();
    cpu.set_profile(profile).unwrap();
    cpu.render(&scene.frame().unwrap())
}

fn unexplained(scene: &Scene, image: &Image) -> usize {
    explain(&scene.frame().unwrap(), &cpu(scene, &Profile::default()), image, &Standard::AnyDevice)
        .unwrap()
        .unexplained()
}

#[test]
fn each_depth_test_passes_what_it_names() {
    let names = ["less", "less-equal", "greater", "greater-equal", "equal", "not-equal", "always", "never"];
    for (name, passes) in names.into_iter().zip([0b100, 0b110, 0b001, 0b011, 0b010, 0b101, 0b111, 0b000]) {
        for (depth, bit) in [(0.25, 4), (0.5, 2), (0.75, 1)] {
            let mut scene = stack([sheet(depth, Vec4::ONE)]);
            (scene.depth_compare, scene.depth_clear) = (Some(name.parse().unwrap()), Some(0.5));
            let shown = passes & bit != 0;
            assert_pixel(&scene, [3, 3], &[f64::from(u8::from(shown))]);
            let wrong = Image::new(8, 8, vec![if shown { [0, 0, 0, 255] } else { [255; 4] }; 64]).unwrap();
            assert!(unexplained(&scene, &wrong) >= 63, "{name} at {depth}");
        }
    }
}

#[test]
fn depth_is_written_as_the_mesh_says() {
    for (alpha, write, red) in [(AlphaMode::Opaque, false, 0.0), (AlphaMode::Blend, true, 1.0)] {
        let mut scene = stack([sheet(0.25, vec4(1.0, 0.0, 0.0, 1.0)), sheet(0.5, vec4(0.0, 1.0, 0.0, 1.0))]);
        (scene.meshes[0].material.alpha, scene.meshes[0].material.depth_write) = (alpha, Some(write));
        assert_pixel(&scene, [3, 3], &[red, 1.0 - red]);
    }
}

#[test]
fn a_second_pass_at_equal_depth_is_judged_sharply() {
    let mut scene = open_scene("cube").unwrap().scene;
    (scene.size, scene.quads) = ([48, 36], baryscope::scene::QuadMode::Split);
    let once = cpu(&scene, &Profile::default());
    for mut again in scene.meshes.clone() {
        (again.material.depth_compare, again.material.color) = (Some(DepthCompare::Equal), Vec4::W);
        scene.meshes.push(again);
    }
    assert!(unexplained(&scene, &once) > 200);
    assert_eq!(unexplained(&scene, &cpu(&scene, &Profile::default())), 0);
}

#[test]
fn reversed_z_shows_the_same_side_of_a_fold() {
    for name in ["fold", "twisted", "cube"] {
        let mut scene = open_scene(name).unwrap().scene;
        scene.size = [64, 48];
        let standard = scene.clone();
        scene.reversed_z = true;
        for (renderer, image) in draw_with_each(&scene) {
            assert_eq!(unexplained(&standard, &image), 0, "{name} by {renderer}");
        }
    }
}

#[test]
fn reversed_z_cures_the_z_fighting_of_the_gallery() {
    let mut scene = open_scene("z-fighting").unwrap().scene;
    let red = |scene: &Scene| cpu(scene, &Profile::default()).pixels().iter().filter(|pixel| pixel[1] == 0).count();
    let cured = red(&scene);
    scene.reversed_z = false;
    assert!(red(&scene) + 1500 < cured);
    scene.meshes[2].material.depth_compare = Some(DepthCompare::Always);
    assert_eq!(red(&scene), cured);
}

#[test]
fn a_projection_in_the_camera_is_no_mirror_and_in_a_mesh_is_warned_of() {
    // OpenGL's, from 1 to 3. The triangle lies at z/w = −0.5, and winds counter-clockwise.
    let projection = DMat4::from_cols(DVec4::X, DVec4::Y, dvec4(0.0, 0.0, -2.0, -1.0), DVec4::Z * -3.0);
    let corners = [[-3.0, -3.0], [3.0, -3.0], [0.0, 3.0]].map(|[x, y]| vec4(x, y, -1.2, 1.0));
    let geometry = Geometry::homogeneous(corners.into(), [Face::Triangle([0, 1, 2])]).unwrap();
    let mut matrices = Matrices::default();
    matrices.projection = projection;
    let mut scene = raw_scene([8, 8], Camera::Matrix(matrices), geometry);
    scene.meshes[0].material.cull = CullMode::Back;
    assert_pixel(&scene, [4, 4], &[0.0]);
    matrices.clip_depth = DepthRange::MinusOneToOne;
    scene.camera = Some(Camera::Matrix(matrices));
    assert_pixel(&scene, [4, 4], &[1.0]);
    assert_eq!(warnings(&scene.frame().unwrap()), [""; 0]);
    scene.meshes[0].material.front_face = FrontFace::Cw;
    assert_pixel(&scene, [4, 4], &[0.0]);
    (scene.camera, scene.meshes[0].transform) = (Some(Camera::Clip), projection);
    assert!(warnings(&scene.frame().unwrap())[0].contains("camera of kind \"matrix\""));
}

#[test]
fn blending_follows_its_formula() {
    for (alpha, expected) in [
        (AlphaMode::Premultiplied, [0.2 + 0.6 * 0.6, 1.0, 0.0, 0.4 + 0.6 * 0.2]),
        (AlphaMode::Add, [0.4 * 0.2 + 0.6, 1.0, 0.0, 0.4 + 0.2]),
    ] {
        let mut scene = stack([sheet(0.5, vec4(0.2, 1.0, 0.0, 0.4))]);
        (scene.meshes[0].material.alpha, scene.background) = (alpha, vec4(0.6, 0.8, 0.0, 0.2));
        assert_pixel(&scene, [3, 3], &expected);
    }
}

/// A square over 8×8 pixels, each of which spans `texels` of a texture whose level n is n/5 red.
fn leveled(texels: Vec2) -> Scene {
    let level =
        |n: u32| Arc::new(Texture::new(Image::from_fn(16 >> n, 16 >> n, |_, _| [51 * n as u8, 0, 0, 255]).unwrap()));
    let corners = [[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]];
    let uvs = corners.map(|corner| Vec2::from(corner) * texels / 16.0);
    let square = flat(&corners, &[Face::Triangle([0, 1, 2]), Face::Triangle([0, 2, 3])]);
    let mut scene = raw_scene([8, 8], Camera::Pixels, square.with_uvs(uvs.into()).unwrap());
    scene.meshes[0].material.texture = Some(level(0).with_mips((1..5).map(level)).unwrap().into());
    scene
}

#[test]
fn levels_follow_the_mip_filter_the_bias_and_their_number() {
    for (texels, mip_filter, bias, levels, level) in [
        (4.0, MipFilter::Linear, 0.0, None, 2.0),
        (4.0, MipFilter::Linear, -1.0, None, 1.0),
        (0.5, MipFilter::Linear, 3.0, None, 2.0),
        (2.5, MipFilter::Nearest, 0.0, None, 1.0),
        (3.3, MipFilter::Nearest, 0.0, None, 2.0),
        (8.0, MipFilter::None, 0.0, None, 0.0),
        (8.0, MipFilter::Linear, 0.0, Some(2), 1.0),
    ] {
        let mut scene = leveled(Vec2::splat(texels));
        let material = &mut scene.meshes[0].material;
        (material.sampler.mip_filter, material.mip_bias, material.sampler.mip_levels) =
            (Some(mip_filter), bias, levels);
        assert_pixel(&scene, [5, 2], &[level / 5.0]);
    }
}

#[test]
fn anisotropy_reads_the_level_of_the_footprints_width() {
    for (most, level) in [(1, 153), (2, 102), (4, 51), (16, 51)] {
        let mut scene = leveled(vec2(8.0, 2.0));
        scene.meshes[0].material.sampler.anisotropy = Some(most);
        let frame = scene.frame().unwrap();
        for image in [ExactRenderer::new().render(&frame), CpuRenderer::new().render(&frame)] {
            assert_eq!(image.pixel(5, 2)[0], level, "at most {most}");
        }
    }
}

#[test]
fn anisotropy_allows_a_blurrier_picture_but_not_a_moved_one() {
    let mut scene = open_scene("floor").unwrap().scene;
    scene.size = [160, 120];
    let trilinear = cpu(&scene, &Profile::default());
    scene.meshes[0].material.sampler.filter = Filter::Anisotropic;
    let ours = cpu(&scene, &Profile::default());
    let found = explain(&scene.frame().unwrap(), &ours, &trilinear, &Standard::AnyDevice).unwrap();
    assert!(found.unexplained() == 0 && found.count(Cause::Anisotropy) > 500, "{found:?}");
    let mut moved = scene.clone();
    moved.meshes[0].transform = DMat4::from_translation([0.3, 0.0, 0.0].into());
    assert!(unexplained(&scene, &cpu(&moved, &Profile::default())) > 100);
}

#[test]
fn magnifying_and_minifying_take_their_own_filters() {
    let (nearest, linear) = (Some(TexelFilter::Nearest), Some(TexelFilter::Linear));
    // The texels are 0, 1, 0, 1 and so on. Pixel 2 reads at 1.25 of them, or at 3.75.
    for (texels, filters, red) in [
        (0.5, (nearest, linear), 0.75),
        (0.5, (linear, nearest), 1.0),
        (1.5, (nearest, linear), 1.0),
        (1.5, (linear, nearest), 0.75),
    ] {
        let mut scene = leveled(Vec2::splat(texels));
        let material = &mut scene.meshes[0].material;
        material.texture =
            Some(Texture::new(Image::from_fn(16, 16, |x, _| [255 * (x % 2) as u8, 0, 0, 255]).unwrap()).into());
        (material.sampler.filter, material.sampler.wrap) = (Filter::Bilinear, [Wrap::Clamp; 2]);
        (material.sampler.min_filter, material.sampler.mag_filter) = filters;
        assert_pixel(&scene, [2, 0], &[red]);
    }
}

fn lines(points: &[[f32; 2]], lines: &[[u32; 2]]) -> Scene {
    raw_scene([16, 16], Camera::Pixels, flat(points, &[]).with_lines(lines.into()).unwrap())
}

#[test]
fn a_chain_draws_each_pixel_once_and_leaves_out_its_last() {
    let scene = lines(&[[1.5, 1.5], [9.5, 1.5], [9.5, 6.5], [4.5, 11.5]], &[[0, 1], [1, 2], [2, 3]]);
    let mut expected = vec![0; 256];
    let pixels = (1..9).map(|x| [x, 1]).chain((1..6).map(|y| [9, y])).chain((0..5).map(|i| [9 - i, 6 + i]));
    pixels.for_each(|[x, y]| expected[16 * y + x] = 1);
    for (renderer, drawn) in layers(&scene).into_iter().filter(|(renderer, _)| *renderer != "gpu") {
        assert_eq!(drawn, expected, "{renderer}");
    }
}

#[test]
fn a_line_is_interpolated_in_perspective_and_a_point_fills_its_pixel() {
    // Pixel 8 lies halfway on the screen, and so a quarter of the way to an end that is three times as far.
    let positions = vec![vec4(2.5, 4.5, 0.5, 1.0), vec4(14.5, 4.5, 0.5, 1.0) * 3.0, vec4(3.3, 9.9, 0.5, 1.0)];
    let geometry = Geometry::homogeneous(positions, []).unwrap().with_colors(reds(&[0.0, 1.0, 0.6])).unwrap();
    let scene =
        raw_scene([16, 16], Camera::Pixels, geometry.with_lines(vec![[0, 1]]).unwrap().with_points(vec![2]).unwrap());
    for (pixel, red) in [([8, 4], 0.25), ([8, 5], 0.0), ([3, 9], 0.6), ([3, 10], 0.0)] {
        assert_pixel(&scene, pixel, &[red]);
    }
    let found = [[8, 4], [3, 9]].map(|[x, y]| ExactRenderer::new().inspect(&scene.frame().unwrap(), x, y).unwrap());
    assert_eq!(found.map(|it| (it[0].face, it[0].weights.len())), [(0, 2), (1, 1)]);
}

#[test]
fn another_line_rule_has_its_cause_and_a_misplaced_line_has_none() {
    let (scene, mut profile) = (lines(&[[1.2, 1.7], [14.1, 12.4]], &[[0, 1]]), Profile::default());
    let (frame, ours) = (scene.frame().unwrap(), cpu(&scene, &profile));
    profile.line_rule = LineRule::Rectangle;
    let found = explain(&frame, &ours, &cpu(&scene, &profile), &Standard::AnyDevice).unwrap();
    assert!(found.differing() > 0 && found.count(Cause::LineRule) == found.differing(), "{found:?}");
    assert!(
        explain(&frame, &ours, &cpu(&scene, &profile), &Standard::Device(Profile::default())).unwrap().unexplained()
            > 0
    );
    assert!(unexplained(&scene, &cpu(&lines(&[[1.2, 2.7], [14.1, 13.4]], &[[0, 1]]), &profile)) > 4);
    assert!(unexplained(&scene, &cpu(&lines(&[], &[]), &profile)) >= 5);
}

#[test]
fn the_probe_finds_line_rules_and_anisotropy() {
    for (rule, most) in
        [(LineRule::DiamondExit, 1), (LineRule::Parallelogram, 4), (LineRule::Rectangle, 16), (LineRule::Bresenham, 2)]
    {
        let mut profile = Profile::default();
        (profile.line_rule, profile.msaa_line_rule, profile.max_anisotropy) = (rule, rule, most);
        assert_eq!(probe_with("cpu", |scene| Ok(cpu(scene, &profile))).unwrap().profile, profile);
    }
}

#[test]
fn the_mirrored_sample_pattern_holds_for_a_whole_picture_or_not_at_all() {
    let mut scene = open_scene("cube").unwrap().scene;
    (scene.size, scene.samples) = ([96, 72], SampleCount::Four);
    let mut opengl = Profile::default();
    opengl.sample_positions = [[10, 2], [2, 6], [14, 10], [6, 14]];
    let [ours, theirs] = [Profile::default(), opengl].map(|profile| cpu(&scene, &profile));
    let judge = |image| explain(&scene.frame().unwrap(), &ours, image, &Standard::AnyDevice).unwrap();
    let found = judge(&theirs);
    assert!(found.has_mirrored_samples() && found.count(Cause::SamplePattern) > 0, "{found:?}");
    assert_eq!((found.unexplained(), found.reference_faults(), judge(&ours).has_mirrored_samples()), (0, 0, false));
    let mut halves = ours.clone();
    halves.pixels_mut()[96 * 36..].copy_from_slice(&theirs.pixels()[96 * 36..]);
    assert!(judge(&halves).unexplained() > 0);
}

#[test]
fn every_key_survives_saving() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..60 {
        let (scene, path) = (random::scene(seed).still().unwrap(), folder.path().join("scene.toml"));
        save_scene(&scene, &path).unwrap();
        let [before, after] = [scene, open_scene(&path).unwrap().scene].map(|it| cpu(&it, &Profile::default()));
        assert!(before == after, "seed {seed}");
    }
}

#[test]
fn a_bad_key_is_refused_at_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = "[[mesh]]\npositions = [[0, 0], [1, 1]]\n";
    for (text, line, cause) in [
        ("depth_clear = 2".to_owned(), 1, "from 0 to 1"),
        ("[camera]\nclip_depth = \"minus-one-to-one\"".to_owned(), 2, "a perspective camera has no `clip_depth`"),
        (format!("{mesh}lines = [[0, 2]]"), 3, "line 0 uses vertex 2"),
        (format!("{mesh}points = [0]\nanisotropy = 17"), 4, "from 1 to 16"),
        (format!("{mesh}points = [0]\nmip_levels = 0"), 4, "at least 1"),
        (format!("{mesh}points = [0]\ntexture = \"grid\"\nmips = [\"grid\"]"), 5, "must be 256x256"),
    ] {
        std::fs::write(folder.path().join("bad.toml"), text).unwrap();
        let error = open_scene(folder.path().join("bad.toml")).unwrap_err().to_string();
        assert!(error.contains(&format!("bad.toml:{line}:")) && error.contains(cause), "{error}");
    }
}

#[test]
fn an_obj_model_has_its_lines_and_points_after_its_faces() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nl 1 2 -1\np 2\nl 1 9\nf 1 2 3\n").unwrap();
    let opened = open_scene(folder.path().join("a.obj")).unwrap();
    let [faces, rest] = [0, 1].map(|part| &opened.scene.meshes[part].geometry);
    assert_eq!((faces.faces().len(), rest.lines(), rest.points()), (1, &[[0, 1], [1, 2]][..], &[1][..]));
    assert!(opened.warnings[0].contains("a.obj:6: lines and points without their vertices"), "{:?}", opened.warnings);
}
