//! Reading scene files.

use baryscope::formats::{open_scene, write_image};
use baryscope::glam::{DMat4, dvec3, vec2, vec3, vec4};
use baryscope::scene::*;

use super::{Folder, assert_says, swatch};

pub const EVERY_KEY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1/every-key.toml");

const TRIANGLE: &str = "[[mesh]]\npositions = [[0, 0], [1, 0], [0, 1]]\nfaces = [[0, 1, 2]]\n";

#[test]
fn every_key_of_version_1_keeps_its_meaning() {
    let scene = open_scene(EVERY_KEY).unwrap().scene;
    assert_eq!((scene.caption.as_str(), scene.size), ("Every \"key\"", [48, 36]));
    assert_eq!((scene.background, scene.color_space), (vec4(0.25, 0.5, 0.75, 0.5), ColorSpace::Raw));
    assert_eq!(
        (scene.interpolation, scene.quads, scene.samples),
        (Interpolation::Affine, QuadMode::SplitFlipped, SampleCount::Four)
    );
    let Some(Camera::Orthographic(view)) = scene.camera else { panic!("{:?}", scene.camera) };
    assert_eq!([view.eye, view.target, view.up], [dvec3(1.0, 2.0, 6.5), dvec3(0.0, 0.5, 0.0), dvec3(0.1, 1.0, 0.0)]);
    assert_eq!([view.fov_degrees, view.near, view.far], [45.0, 0.5, 20.0]);
    assert_eq!(
        (scene.light.direction, scene.light.intensity, scene.light.ambient),
        (Some(dvec3(1.0, 2.0, 3.0)), 0.5, 0.25)
    );

    let [Mesh { name, geometry, material, transform, .. }, model] = &scene.meshes[..] else { panic!("{scene:?}") };
    assert_eq!(name, "written out");
    assert_eq!(
        geometry.positions()[..3],
        [vec4(-1.0, -1.0, 0.0, 1.0), vec4(1.0, -1.0, 0.5, 1.0), vec4(2.0, 2.0, 0.0, 2.0)]
    );
    assert!(geometry.faces().eq([Face::Quad([0, 1, 2, 3]), Face::Triangle([0, 2, 3])]));
    assert_eq!(geometry.colors().unwrap()[..2], [vec4(1.0, 0.0, 0.0, 1.0), vec4(0.0, 1.0, 0.0, 0.5)]);
    assert_eq!((geometry.uvs().unwrap()[1], geometry.normals().unwrap()[1]), (vec2(1.5, 1.0), vec3(0.0, 1.0, 1.0)));
    assert_eq!((material.color, material.texture.is_some()), (vec4(1.0, 0.5, 1.0, 0.75), true));
    assert_eq!((material.sampler.filter, material.sampler.wrap), (Filter::Nearest, [Wrap::Mirror, Wrap::Clamp]));
    assert_eq!((material.shading, material.specular, material.shininess), (Shading::Gouraud, 0.5, 8));
    assert_eq!((material.cull, material.varyings), (CullMode::Back, Varyings::Centroid));
    assert_eq!((material.alpha, material.alpha_cutoff), (AlphaMode::Mask, 0.25));
    // Scaled to (2, 0, 0), turned to (0, 2, 0), and then moved.
    assert!(transform.transform_point3(dvec3(1.0, 0.0, 0.0)).abs_diff_eq(dvec3(1.0, 2.0, 0.0), 1e-15));

    assert_eq!(model.material.sampler.wrap, [Wrap::Clamp; 2]);
    assert_eq!(model.transform.transform_point3(dvec3(0.0, 1.0, 0.0)), dvec3(-1.0, 0.0, -1.0));
}

#[test]
fn keys_that_are_left_out_have_their_documented_values() {
    let scene = Folder::new().open("a.toml", format!("version = 1\n{TRIANGLE}")).scene;
    assert_eq!((scene.size, scene.background, scene.camera), ([640, 480], vec4(0.0, 0.0, 0.0, 1.0), None));
    assert_eq!((scene.color_space, scene.interpolation), (ColorSpace::Srgb, Interpolation::Perspective));
    assert_eq!((scene.quads, scene.samples), (QuadMode::Bilinear, SampleCount::One));
    let Mesh { material, transform, .. } = &scene.meshes[0];
    assert_eq!((material.sampler.filter, material.sampler.wrap), (Filter::Trilinear, [Wrap::Repeat; 2]));
    assert_eq!((material.shading, material.cull, *transform), (Shading::Unlit, CullMode::None, DMat4::IDENTITY));
}

#[test]
fn an_error_gives_its_file_line_and_cause() {
    let mesh = |more: &str| format!("{TRIANGLE}{more}");
    for (text, line, cause) in [
        ("version = 1\n\ninterpolaton = 'affine'".into(), 3, "nearest known key is `interpolation`"),
        ("[camera]\nfar = 9\nfield = 1\ntraget = 2".into(), 3, "unknown key `field` in the camera"),
        ("new_thing = 1\nversion = 2".into(), 2, "version 2"),
        ("quads = 'triangles'".into(), 1, "bilinear, split, split-flipped, projective"),
        ("samples = 2".into(), 1, "1, 4"),
        ("size = [100000, 1]".into(), 1, "16384"),
        ("size = [64.5, 1]".into(), 1, "whole number"),
        ("\n[camera]\nnear = 0".into(), 2, "near is 0"),
        ("[camera]\nfov = 60,5".into(), 2, "decimal point"),
        ("[light]\ndirection = [0, 0, 0]".into(), 2, "not zero"),
        ("[mesh]\nfile = 'torus'".into(), 1, "[[mesh]]"),
        ("\n[[mesh]]\nfaces = []".into(), 2, "`positions`"),
        ("[[mesh]]\nfile = 'gone.obj'".into(), 2, "no file `gone.obj`"),
        ("[[mesh]]\nfile = 'torus'\npart = 1".into(), 3, "below 1"),
        ("[[mesh]]\npositions = [[0, 0]]\nfaces = [\n[0, 0, 0],\n[0, 0, 9]]".into(), 5, "face 1 uses vertex 9"),
        ("[[mesh]]\nfaces = []\npositions = [\n[0, 0],\n[nan, 0]]".into(), 5, "`nan`"),
        ("[[mesh]]\nfaces = []\npositions = [[1e39, 0]]".into(), 3, "finite"),
        (mesh("colours = []"), 4, "`colors`"),
        (mesh("quads = 'split'"), 4, "belongs at the top"),
        (mesh("uvs = [[0, 0]]"), 4, "3 vertices but 1 uv"),
        (mesh("texture = 'cheker'"), 4, "did you mean `checker`"),
        (mesh("texture = \"maps\\wood.png\""), 4, "single quotes"),
        (mesh("rotation = [0, 0, 0, 1]"), 4, "axis"),
        (mesh("file = 'torus'"), 2, "both `file` and `positions`"),
    ] {
        assert_says(&Folder::new().refusal("a.toml", &text), &format!("a.toml:{line}: "), cause);
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert_says(&Folder::new().refusal("a.toml", format!("size = {}", "[".repeat(100_000))), "a.toml:1: ", "TOML");
}

#[test]
fn keys_beside_a_file_override_only_themselves() {
    let folder = Folder::new();
    folder.write("parts/a.mtl", "newmtl red\nKd 1 0 0");
    folder.write("parts/a.obj", "mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    let opened = folder.open("a.toml", "[[mesh]]\nfile = 'parts/a.obj'\ncull = 'back'");
    let material = &opened.scene.meshes[0].material;
    assert_eq!(
        (material.color, material.shading, material.cull),
        (vec4(1.0, 0.0, 0.0, 1.0), Shading::Phong, CullMode::Back)
    );
    assert_eq!(opened.files, ["a.toml", "parts/a.obj", "parts/a.mtl"].map(|name| folder.path(name)));
}

#[test]
fn a_file_wins_over_a_built_in_texture() {
    let folder = Folder::new();
    write_image(&swatch(2, 2), folder.path("checker")).unwrap();
    let scene = folder.open("a.toml", format!("{TRIANGLE}texture = 'checker'")).scene;
    assert_eq!(scene.meshes[0].material.texture.as_ref().unwrap().image(), &swatch(2, 2));
}

#[test]
fn the_manual_s_examples_open() {
    let folder = Folder::new();
    folder.write("spot.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    write_image(&swatch(2, 2), folder.path("spot.png")).unwrap();
    let examples: Vec<_> = include_str!("../../../docs/scenes.md").split("```toml").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        folder.open("a.toml", example.split("```").next().unwrap()).scene.frame().unwrap();
    }
}
