//! Every mode of drawing, against the exact renderer.
//!
//! Corners lie on sixteenths of a pixel and attributes are smooth, so that what the specifications
//! leave to a device moves a colour only a little, and coverage not at all. The bounds on that are those
//! of the known drivers; any other device is held to its ranges.

use std::sync::Arc;

use baryscope::glam::{DMat4, Vec4, dvec3, vec2, vec3, vec4};
use baryscope::scene::{
    AlphaMode, ColorSpace, CullMode, Face, Filter, Geometry, Image, Interpolation, Mesh, QuadMode, SampleCount, Scene,
    Shading, Texture, Varyings, Wrap,
};

use super::{clip, differences, pair, scene};

const SIDE: u32 = 64;

/// The device's conversion to bytes and the exact one may round apart, and so may its resolve or blend.
const ROUNDING: u8 = 2;

/// A texel's decoding and the filter's weights are rounded too.
const FILTERING: u8 = ROUNDING + 1;

/// How many of the [`shapes`] lie apart. One more cuts through them.
const APART: usize = 5;

/// The first `count` of: a triangle; a convex, a concave and a crossed quad; a triangle from behind; a large quad.
fn shapes(count: usize) -> Mesh {
    let corners: [&[[f32; 4]]; 6] = [
        &[[2.3, 2.1, 0.5, 1.], [3.2, 19.7, 0.5, 2.], [21.4, 9.3, 0.5, 4.]],
        &[[31.2, 2.2, 0.3, 4.], [24.3, 26.4, 0.5, 1.], [61.6, 29.1, 0.4, 1.], [52.1, 4.6, 0.7, 2.]],
        &[[2.2, 23.3, 0.5, 1.], [3.1, 61.4, 0.4, 2.], [10.3, 33.2, 0.2, 1.], [30.6, 29.7, 0.6, 1.]],
        &[[34.3, 33.1, 0.2, 1.], [60.2, 36.4, 0.4, 2.], [36.7, 61.3, 0.6, 1.], [61.1, 58.6, 0.8, 2.]],
        &[[14.4, 46.2, 0.5, 2.], [32.3, 42.6, 0.5, 1.], [22.1, 62.3, 0.5, 1.]],
        &[[12.2, 12.4, 0.9, 1.], [16.3, 52.2, 0.9, 1.], [44.6, 48.3, 0.05, 2.], [41.3, 15.1, 0.05, 2.]],
    ];
    let mut next = 0;
    let faces = corners.map(|face| {
        let first = next;
        next += face.len() as u32;
        match face.len() {
            3 => Face::Triangle([0, 1, 2].map(|i| first + i)),
            _ => Face::Quad([0, 1, 2, 3].map(|i| first + i)),
        }
    });
    let place = |&[x, y, z, w]: &[f32; 4]| clip(SIDE, (vec2(x, y) * 16.0).round() / 16.0, z, w);
    dressed(corners.concat().iter().map(place).collect(), &faces[..count])
}

/// A mesh with a colour, texture coordinates and a normal at each vertex.
fn dressed(positions: Vec<Vec4>, faces: &[Face]) -> Mesh {
    fn cycled<T: Copy>(values: [T; 4], count: usize) -> Vec<T> {
        values.into_iter().cycle().take(count).collect()
    }
    let count = positions.len();
    let colors = [vec4(1., 0.4, 0.4, 0.9), vec4(0.4, 1., 0.4, 0.3), vec4(0.4, 0.4, 1., 0.7), vec4(1., 1., 0.4, 0.2)];
    let uvs = [vec2(-0.3, -0.2), vec2(1.2, -0.1), vec2(1.3, 1.1), vec2(-0.1, 1.2)];
    let normals = [vec3(-1., 1., 2.), vec3(0., -0.1, 0.3), vec3(5., 1., 9.), vec3(-0.3, 0.5, 1.)];
    let geometry = Geometry::homogeneous(positions, faces.iter().copied())
        .and_then(|geometry| geometry.with_colors(cycled(colors, count)))
        .and_then(|geometry| geometry.with_uvs(cycled(uvs, count)))
        .and_then(|geometry| geometry.with_normals(cycled(normals, count)));
    Mesh::new(geometry.unwrap())
}

/// Gentle waves that tile, with sides that are not powers of two.
fn waves() -> Arc<Texture> {
    let wave = |at: u32, period: f32| (160.0 + 24.0 * (at as f32 / period * std::f32::consts::TAU).sin()) as u8;
    Arc::new(Texture::new(Image::from_fn(100, 90, |x, y| [wave(x, 100.0), wave(y, 90.0), 200, 255]).unwrap()))
}

/// Compares `scene` in both interpolation modes and the given quad modes, and names all that differ.
#[track_caller]
fn assert_agrees(mut scene: Scene, modes: &[QuadMode], allowed: u8, what: &str) {
    let mut pair = pair();
    let mut faults = Vec::new();
    for &quads in modes {
        for interpolation in [Interpolation::Perspective, Interpolation::Affine] {
            (scene.quads, scene.interpolation) = (quads, interpolation);
            let found = pair.differences(&scene, allowed);
            if !found.is_empty() {
                faults.push(format!(
                    "{quads}, {interpolation}: {}, as {:?}",
                    found.len(),
                    &found[..found.len().min(3)]
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{what}: pixels differ on {}\n{}", pair.gpu.adapter(), faults.join("\n"));
}

const ALL_MODES: [QuadMode; 4] = [QuadMode::Bilinear, QuadMode::Projective, QuadMode::Split, QuadMode::SplitFlipped];

/// The mesh has triangles too, so this runs both shaders.
const BILINEAR: [QuadMode; 1] = [QuadMode::Bilinear];

fn shapes_with(change: impl FnOnce(&mut Mesh)) -> Scene {
    let mut mesh = shapes(APART + 1);
    change(&mut mesh);
    scene([SIDE; 2], [mesh])
}

#[test]
fn colours_agree_in_every_quad_mode() {
    for space in [ColorSpace::Raw, ColorSpace::Srgb] {
        let mut scene = shapes_with(|mesh| mesh.material.color = vec4(0.9, 0.8, 1.0, 1.0));
        scene.color_space = space;
        assert_agrees(scene, &ALL_MODES, 1, &space.to_string());
    }
}

#[test]
fn light_and_culling_agree() {
    for shading in [Shading::Gouraud, Shading::Phong] {
        for (cull, mirror) in
            [(CullMode::None, 1.0), (CullMode::None, -1.0), (CullMode::Back, -1.0), (CullMode::Front, 1.0)]
        {
            let scene = shapes_with(|mesh| {
                (mesh.material.shading, mesh.material.cull, mesh.material.specular) = (shading, cull, 0.6);
                mesh.transform = DMat4::from_scale(dvec3(mirror, 1.0, 1.0));
            });
            assert_agrees(scene, &BILINEAR, 1, &format!("{shading}, cull {cull}, x times {mirror}"));
        }
    }
}

#[test]
fn flat_faces_take_their_first_corner() {
    let scene = shapes_with(|mesh| (mesh.material.varyings, mesh.material.shading) = (Varyings::Flat, Shading::Phong));
    assert_agrees(scene, &ALL_MODES, 1, "flat");
}

#[test]
fn masks_agree() {
    assert_agrees(shapes_with(|mesh| mesh.material.alpha = AlphaMode::Mask), &ALL_MODES, 1, "mask");
}

#[test]
fn blended_faces_keep_their_order() {
    assert_agrees(shapes_with(|mesh| mesh.material.alpha = AlphaMode::Blend), &ALL_MODES, ROUNDING, "blend");
}

#[test]
fn four_samples_are_averaged_as_working_values() {
    for space in [ColorSpace::Raw, ColorSpace::Srgb] {
        let mut scene = scene([SIDE; 2], [shapes(APART)]);
        (scene.samples, scene.color_space) = (SampleCount::Four, space);
        assert_agrees(scene, &ALL_MODES, ROUNDING, &space.to_string());
    }
}

#[test]
fn depth_is_tested_at_each_sample() {
    let mut scene = shapes_with(|_| ());
    scene.samples = SampleCount::Four;
    assert_agrees(scene, &ALL_MODES, ROUNDING, "faces that cut through each other");
}

#[test]
fn centroid_stays_inside_the_face() {
    // Red is 0.5 on the right edge, at x = 2.25, and 0.556 at the centre of pixel 2. One sample of that is covered.
    let positions = [vec2(2.25, 0.0), vec2(2.25, 8.0), vec2(0.0, 4.0)].map(|point| clip(8, point, 0.5, 1.0));
    let colors = [0.5, 0.5, 0.0].map(|red| vec4(red, 0.0, 0.0, 1.0));
    let geometry = Geometry::homogeneous(positions.into(), [Face::Triangle([0, 1, 2])]).unwrap();
    let mut mesh = Mesh::new(geometry.with_colors(colors.into()).unwrap().with_uvs(vec![vec2(0.0, 0.0); 3]).unwrap());
    mesh.material.texture = Some(Arc::new(Texture::new(Image::new(1, 1, vec![[255; 4]]).unwrap())));
    let mut scene = scene([8, 8], [mesh]);
    scene.samples = SampleCount::Four;
    for interpolation in [Interpolation::Perspective, Interpolation::Affine] {
        for (varyings, red) in [(Varyings::Center, 35..=36), (Varyings::Centroid, 28..=32)] {
            (scene.interpolation, scene.meshes[0].material.varyings) = (interpolation, varyings);
            let pixel = pair().render_known(&scene).map(|image| image.pixel(2, 4));
            assert!(pixel.is_none_or(|pixel| red.contains(&pixel[0])), "{varyings}, {interpolation}: {pixel:?}");
        }
    }
}

#[test]
fn textures_agree() {
    let texture = waves();
    for (filter, wrap, space) in [
        (Filter::Nearest, [Wrap::Repeat, Wrap::Mirror], ColorSpace::Raw),
        (Filter::Bilinear, [Wrap::Mirror, Wrap::Clamp], ColorSpace::Srgb),
        (Filter::Bilinear, [Wrap::Clamp, Wrap::Repeat], ColorSpace::Raw),
    ] {
        let mut scene = shapes_with(|mesh| {
            mesh.material.texture = Some(Arc::clone(&texture));
            (mesh.material.sampler.filter, mesh.material.sampler.wrap) = (filter, wrap);
        });
        scene.color_space = space;
        assert_agrees(scene, &ALL_MODES, FILTERING, &format!("{filter}, {wrap:?}, {space}"));
    }
}

#[test]
fn mip_level_follows_the_size_of_a_pixel() {
    // Stripes 8 texels wide are whole at level 3 and grey at level 4. A pixel spans 2 texels, then 32.
    let stripes = Image::from_fn(64, 64, |x, _| if x % 16 < 8 { [255; 4] } else { [0, 0, 0, 255] }).unwrap();
    let texture = Arc::new(Texture::new(stripes));
    let corners = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0)];
    for (repeats, space, red) in
        [(1.0, ColorSpace::Raw, 255), (16.0, ColorSpace::Raw, 128), (16.0, ColorSpace::Srgb, 188)]
    {
        let geometry = Geometry::homogeneous(corners.map(|c| clip(1, c, 0.5, 2.0)).into(), [Face::Quad([0, 1, 2, 3])]);
        let mut mesh = Mesh::new(geometry.unwrap().with_uvs(corners.map(|c| c * repeats).into()).unwrap());
        mesh.material.texture = Some(Arc::clone(&texture));
        let mut scene = scene([32; 2], [mesh]);
        scene.color_space = space;
        for quads in ALL_MODES {
            scene.quads = quads;
            let pixel = pair().render_known(&scene).map(|image| image.pixel(9, 20));
            assert!(
                pixel.is_none_or(|pixel| pixel[0].abs_diff(red) <= 1),
                "{quads}, {space}, {repeats} repeats: {pixel:?}"
            );
        }
    }
}

/// A quad with two corners at the given w. It fills the image, so the clipper moves no edge that shows.
fn reaching(w: f32) -> Scene {
    let positions = vec![vec4(-6., -3., -1., w), vec4(6., -3., -1., w), vec4(7., 6., 4.5, 5.), vec4(-7., 6., 3.5, 4.)];
    scene([SIDE; 2], [dressed(positions, &[Face::Quad([0, 1, 2, 3])])])
}

#[test]
fn corners_behind_the_eye_agree() {
    assert_agrees(reaching(-0.5), &ALL_MODES, 1, "w < 0");
}

#[test]
fn corners_beside_the_eye_agree() {
    assert_agrees(reaching(0.0), &ALL_MODES, 1, "w = 0");
}

#[test]
fn fold_with_a_corner_behind_the_eye_agrees() {
    let positions = vec![
        vec4(-0.75, -0.75, 0.5, 1.),
        vec4(0.75, -0.5, 0.25, 1.),
        vec4(-1., 1., -0.5, -0.25),
        vec4(1., 1.5, 1.5, 2.),
    ];
    assert_agrees(scene([SIDE; 2], [dressed(positions, &[Face::Quad([0, 1, 2, 3])])]), &BILINEAR, 1, "unbounded");
}

#[test]
fn folds_agree_at_any_scale() {
    // Edge values reach 2⁴⁴, and the discriminant grows as the fourth power of w.
    let corners = [vec2(30.25, 20.5), vec2(15000.0, -9000.0), vec2(-14000.0, 12000.0), vec2(11000.0, 13000.0)];
    for exponent in [-40, 0, 40] {
        let positions = corners.map(|corner| clip(SIDE, corner, 0.5, 2f32.powi(exponent)));
        let scene = scene([SIDE; 2], [dressed(positions.into(), &[Face::Quad([0, 1, 2, 3])])]);
        assert_agrees(scene, &BILINEAR, 1, &format!("w = 2^{exponent}"));
    }
}

#[test]
fn jacobian_picks_the_mip_level_that_the_device_does() {
    // A level changes these stripes by up to 64. Differences between pixels stray from the
    // derivative by under 4% here, which is 0.06 of a level, or 4.
    const ALLOWED: u8 = FILTERING + 4;
    let grey = |y: u32| if y % 16 < 8 { 192 } else { 64 };
    let stripes = Image::from_fn(64, 64, |_, y| [grey(y), grey(y), grey(y), 255]).unwrap();
    // A flat parallelogram, which two triangles fill as a bilinear quad does.
    let positions = vec![vec4(-1., -1., 0.5, 1.), vec4(1., -1., 0.5, 1.), vec4(1., 2., 1., 2.), vec4(-1., 2., 1., 2.)];
    let uvs = vec![vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 10.0), vec2(0.0, 10.0)];
    let mut mesh =
        Mesh::new(Geometry::homogeneous(positions, [Face::Quad([0, 1, 2, 3])]).unwrap().with_uvs(uvs).unwrap());
    mesh.material.texture = Some(Arc::new(Texture::new(stripes)));
    let mut scene = scene([SIDE; 2], [mesh]);
    let images = [QuadMode::Split, QuadMode::Bilinear, QuadMode::Projective].map(|quads| {
        scene.quads = quads;
        pair().render_known(&scene)
    });
    let [Some(split), Some(bilinear), Some(projective)] = images else { return assert!(!super::is_known()) };
    assert!(split.pixel(32, 0)[0].abs_diff(128) <= 1, "far stripes are grey");
    assert!((56..64).any(|y| split.pixel(32, y)[0] > 170), "near stripes show");
    assert_eq!(differences(&[split.clone(), bilinear], ALLOWED), []);
    assert_eq!(differences(&[split, projective], ALLOWED), []);
}
