//! The reference renderer against closed forms: profiles, mip levels, light and merging.

use std::sync::Arc;

use baryscope::glam::{DVec3, Vec3, dvec3, vec2, vec4};
use baryscope::render::{
    Attributes, Derivatives, ExactRenderer, Footprint, Fragment, Logarithm, Profile, Rounding, TieRule,
};
use baryscope::scene::{
    AlphaMode, Camera, Face, Filter, Geometry, Image, Mesh, SampleCount, Scene, Shading, Texture, Wrap,
};

use crate::renderers::{flat, raw_scene, reds};

const QUAD: [Face; 1] = [Face::Quad([0, 1, 2, 3])];
const HALVES: [Face; 2] = [Face::Triangle([0, 1, 2]), Face::Triangle([0, 2, 3])];

fn square(low: f32, high: f32, faces: &[Face]) -> Geometry {
    flat(&[[low, low], [high, low], [high, high], [low, high]], faces)
}

fn inspect(scene: &Scene, [x, y]: [u32; 2], change: impl FnOnce(&mut Profile)) -> Vec<Fragment> {
    let (mut renderer, mut profile) = (ExactRenderer::new(), Profile::default());
    change(&mut profile);
    renderer.set_profile(&profile).unwrap();
    renderer.inspect(&scene.frame().unwrap(), x, y).unwrap()
}

fn set_texture(scene: &mut Scene, side: u32, red: impl Fn(u32) -> u8) {
    let image = Image::from_fn(side, side, |x, _| [red(x), 0, 0, 255]).unwrap();
    scene.meshes[0].material.texture = Some(Arc::new(Texture::new(image)));
}

#[test]
fn each_tie_rule_owns_its_corner_of_a_square() {
    let scene = raw_scene([2, 2], Camera::Pixels, square(0.5, 1.5, &HALVES));
    for (rule, owned) in [
        (TieRule::TopLeft, [0, 0]),
        (TieRule::TopRight, [1, 0]),
        (TieRule::BottomLeft, [0, 1]),
        (TieRule::BottomRight, [1, 1]),
    ] {
        for pixel in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            let count = inspect(&scene, pixel, |profile| profile.tie_rule = rule).len();
            assert_eq!(count, usize::from(pixel == owned), "{rule} at {pixel:?}");
        }
    }
}

#[test]
fn weights_come_from_the_positions_that_the_profile_names() {
    let scene = raw_scene([4, 4], Camera::Pixels, flat(&[[0., 0.], [3.125, 0.], [0., 4.]], &HALVES[..1]));
    for (attributes, width) in [(Attributes::Snapped, 3.0), (Attributes::Unsnapped, 3.125)] {
        let fragments =
            inspect(&scene, [1, 0], |profile| (profile.subpixel_bits, profile.attributes) = (1, attributes));
        assert!((fragments[0].weights[1] - 1.5 / width).abs() < 1e-12, "{attributes}");
    }
}

#[test]
fn the_mip_level_follows_the_footprint_and_the_logarithm() {
    for faces in [&QUAD[..], &HALVES] {
        // A pixel to the right is (3, 4) texels on, and a pixel down is none.
        let uvs = vec![vec2(0., 0.), vec2(0.75, 1.), vec2(0.75, 1.), vec2(0., 0.)];
        let mut scene = raw_scene([4, 4], Camera::Pixels, square(0., 4., faces).with_uvs(uvs).unwrap());
        set_texture(&mut scene, 16, |_| 0);
        for (footprint, logarithm, level) in [
            (Footprint::Length, Logarithm::Exact, 5f64.log2()),
            (Footprint::LargestComponent, Logarithm::Exact, 2.0),
            (Footprint::Length, Logarithm::Linear, 2.25),
            (Footprint::Length, Logarithm::LinearOfSquare, (3.0 + 25.0 / 16.0) / 2.0),
            (Footprint::Length, Logarithm::LinearOfFourth, (8.0 + 625.0 / 512.0) / 4.0),
        ] {
            let found = inspect(&scene, [2, 1], |it| (it.footprint, it.logarithm) = (footprint, logarithm));
            assert!((found[0].mip_level.unwrap() - level).abs() < 1e-12, "{footprint}, {logarithm}");
        }
    }
}

#[test]
fn derivatives_in_perspective_match_calculus_and_differences() {
    // A wall from w = 1 to w = 3 across 8 pixels: u = s/(3 − 2s), with s = x/8.
    let corners = vec![vec4(-1., 1., 0., 1.), vec4(3., 3., 0., 3.), vec4(3., -3., 0., 3.), vec4(-1., -1., 0., 1.)];
    let u = |x: f64| x / (24.0 - 2.0 * x);
    let by_calculus = 24.0 / (24.0 - 2.0 * 5.5f64).powi(2);
    for (faces, rule, slope) in [
        (&QUAD[..], Derivatives::Analytic, by_calculus),
        (&HALVES, Derivatives::Analytic, by_calculus),
        (&HALVES, Derivatives::Fine, u(5.5) - u(4.5)),
        (&HALVES, Derivatives::Coarse, u(5.5) - u(4.5)),
    ] {
        let wall = Geometry::homogeneous(corners.clone(), faces.iter().copied()).unwrap();
        let uvs = [0., 1., 1., 0.].map(|u| vec2(u, 0.)).to_vec();
        let mut scene = raw_scene([8, 8], Camera::Clip, wall.with_uvs(uvs).unwrap());
        set_texture(&mut scene, 64, |_| 0);
        let fragment = &inspect(&scene, [5, 3], |profile| profile.derivatives = rule)[0];
        assert!((fragment.uv.x - u(5.5)).abs() < 1e-12);
        assert!((fragment.mip_level.unwrap() - (slope * 64.0).log2()).abs() < 1e-12, "{rule}");
    }
}

#[test]
fn texels_wrap_and_their_weights_coarsen() {
    let red = |u: f32, filter, wrap, bits| {
        let geometry = square(0., 1., &QUAD).with_uvs(vec![vec2(u, 0.5); 4]).unwrap();
        let mut scene = raw_scene([1, 1], Camera::Pixels, geometry);
        set_texture(&mut scene, 4, |x| x as u8 * 80);
        scene.meshes[0].material.sampler.filter = filter;
        scene.meshes[0].material.sampler.wrap = [wrap; 2];
        inspect(&scene, [0, 0], |profile| profile.filter_weight_bits = bits)[0].color[0]
    };
    assert_eq!(
        [Wrap::Repeat, Wrap::Clamp, Wrap::Mirror].map(|wrap| red(-0.3, Filter::Nearest, wrap, None)),
        [160, 0, 80]
    );
    assert_eq!([None, Some(2)].map(|bits| red(0.2, Filter::Bilinear, Wrap::Repeat, bits)), [24, 20]);
}

#[test]
fn white_stays_white_however_colours_are_rounded() {
    let geometry = square(0., 1., &QUAD).with_colors(vec![vec4(1., 0.5, 0., 1.); 4]).unwrap();
    let mut scene = raw_scene([1, 1], Camera::Pixels, geometry);
    assert_eq!(inspect(&scene, [0, 0], |_| ())[0].color, [255, 128, 0, 255]);
    scene.color_space = Default::default();
    assert_eq!(inspect(&scene, [0, 0], |profile| profile.color_rounding = Rounding::Down)[0].color, [255, 127, 0, 255]);
}

#[test]
fn light_falls_off_with_the_cosine_on_the_side_that_is_seen() {
    // These corners run clockwise, so the back is seen and the normal is turned round.
    let mut scene = raw_scene([1, 1], Camera::Pixels, square(0., 1., &QUAD).with_normals(vec![Vec3::Z; 4]).unwrap());
    (scene.light.ambient, scene.light.intensity) = (0.1, 0.5);
    scene.meshes[0].material.shininess = 2;
    scene.meshes[0].material.specular = 0.4;
    for shading in [Shading::Gouraud, Shading::Phong] {
        scene.meshes[0].material.shading = shading;
        // At 60° the cosine is 1/2, and the halfway vector's squared is 3/4: 0.1 + 0.25 + 0.15.
        for (direction, grey) in [(dvec3(3f64.sqrt(), 0., -1.), 0.5), (DVec3::Z, 0.1)] {
            scene.light.direction = Some(direction);
            let found = inspect(&scene, [0, 0], |_| ())[0].color[0];
            assert!((f64::from(found) - grey * 255.0).abs() <= 0.5, "{shading}: {found}");
        }
    }
}

#[test]
fn fragments_come_nearest_first_and_say_whether_they_show() {
    let layer = |depth: f32, alpha| {
        let corners = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]].map(|[x, y]| Vec3::new(x, y, depth));
        let mut mesh = Mesh::new(Geometry::new(corners, QUAD).unwrap());
        (mesh.material.alpha, mesh.material.color) = (alpha, vec4(0., 0., 1., 0.2));
        mesh
    };
    let mut scene = raw_scene([1, 1], Camera::Pixels, square(0., 1., &QUAD).with_colors(reds(&[1.; 4])).unwrap());
    scene.meshes.extend([layer(0.7, AlphaMode::Opaque), layer(0.1, AlphaMode::Mask), layer(0.3, AlphaMode::Blend)]);
    let found: Vec<_> = inspect(&scene, [0, 0], |_| ()).iter().map(|it| (it.mesh, it.depth, it.visible)).collect();
    assert_eq!(found, [(2, 0.1, false), (3, 0.3, true), (0, 0.5, true), (1, 0.7, false)]);
    assert_eq!(ExactRenderer::new().render(&scene.frame().unwrap()).pixels(), [[204, 0, 51, 255]]);
}

#[test]
fn the_weight_between_mip_levels_rounds_down() {
    // 1.5 texels a pixel, centred on a texel of 200; level 1 is an even 100.
    let uvs = [0.375, 1.125, 1.125, 0.375].map(|u| vec2(u, 0.5)).to_vec();
    let mut scene = raw_scene([1, 1], Camera::Pixels, square(0., 1., &QUAD).with_uvs(uvs).unwrap());
    set_texture(&mut scene, 2, |x| x as u8 * 200);
    let red = |bits| inspect(&scene, [0, 0], |profile| profile.mip_weight_bits = bits)[0].color[0];
    assert_eq!([None, Some(1), Some(0)].map(red), [(200.0 - 100.0 * 1.5f64.log2()).round() as u8, 150, 200]);
}

#[test]
fn samples_lie_where_the_profile_puts_them() {
    let mut scene = raw_scene([1, 1], Camera::Pixels, square(0., 0.5, &QUAD));
    scene.samples = SampleCount::Four;
    assert_eq!(inspect(&scene, [0, 0], |_| ())[0].samples, 1);
    let three_inside = [[0, 0], [7, 7], [3, 5], [8, 0]];
    assert_eq!(inspect(&scene, [0, 0], |profile| profile.sample_positions = three_inside)[0].samples, 3);
}
