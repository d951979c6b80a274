//! The renderer on a device that offers as little as wgpu allows.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::{Capabilities, Capability, Device, GpuRenderer};
use crate::Error;
use crate::choice::Choice;
use crate::scene::{
    Camera, ColorSpace, Face, Geometry, Image, Mesh, Overlay, QuadMode, SampleCount, Scene, Shading, Texture, Varyings,
    Volume,
};

/// The best adapter, with the limits of WebGL 2.
fn smallest() -> GpuRenderer {
    let Device { adapter, .. } = Device::open(None).unwrap();
    let limits = wgpu::Limits::downlevel_webgl2_defaults();
    assert_eq!((limits.max_storage_buffers_per_shader_stage, limits.max_inter_stage_shader_variables), (0, 15));
    GpuRenderer::on_device(Device::on_adapter(adapter, limits).unwrap())
}

fn in_pixels(size: [u32; 2], geometry: Geometry) -> Scene {
    let (camera, meshes) = (Some(Camera::Pixels), vec![Mesh::new(geometry)]);
    Scene { size, camera, meshes, color_space: ColorSpace::Raw, ..Scene::default() }
}

fn quads(corners: &[Vec2]) -> Geometry {
    let faces = (0..corners.len() as u32 / 4).map(|face| Face::Quad([0, 1, 2, 3].map(|corner| 4 * face + corner)));
    Geometry::new(corners.iter().map(|corner| corner.extend(0.5)), faces).unwrap()
}

const SQUARE: [Vec2; 4] = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0)];

/// A convex, a concave and a crossed quad, with every attribute.
fn every_shape() -> Scene {
    let corners = [
        [[1., 1.], [15., 3.], [12., 14.], [2., 12.]],
        [[17., 1.], [31., 2.], [22., 6.], [18., 15.]],
        [[33., 1.], [47., 3.], [34., 14.], [46., 15.]],
    ];
    let geometry = quads(&corners.concat().into_iter().map(Vec2::from).collect::<Vec<_>>())
        .with_colors(Vec4::AXES.map(|axis| (axis + 1.0) / 2.0).repeat(3))
        .and_then(|it| it.with_uvs(SQUARE.repeat(3)))
        .and_then(|it| it.with_normals(SQUARE.map(|corner| corner.extend(2.0)).repeat(3)));
    let mut scene = in_pixels([48, 16], geometry.unwrap());
    let texels = Image::from_fn(8, 8, |x, y| [255 - 16 * x as u8, 255 - 16 * y as u8, 255, 255]).unwrap();
    let material = &mut scene.meshes[0].material;
    (material.texture, material.shading) = (Some(Arc::new(Texture::new(texels))), Shading::Gouraud);
    scene
}

/// Each mode with one sample and with four. The last two need the corners' positions in the fragment stage.
fn every_kind() -> Vec<Scene> {
    let mut scenes = Vec::new();
    for &quads in QuadMode::ALL {
        scenes.extend(SampleCount::ALL.iter().map(|&samples| Scene { quads, samples, ..every_shape() }));
    }
    let [mut error, mut volume] = [every_shape(), every_shape()];
    error.meshes[0].material.overlay = Overlay::AffineError;
    volume.meshes[0].material.volume = Some(Volume::new([2, 2]));
    scenes.into_iter().chain([error, volume]).collect()
}

fn fetches(gpu: &mut GpuRenderer) -> bool {
    gpu.capabilities.has(&gpu.device, Capability::SeveralTextures).unwrap()
}

/// Checks that a renderer draws every kind of quad as the usual one does. Only one that cannot fetch may lack varyings.
fn assert_draws_as_usual(mut gpu: GpuRenderer) {
    let mut usual = GpuRenderer::new(None).unwrap();
    let is_short = !fetches(&mut gpu) && gpu.device.device.limits().max_inter_stage_shader_variables < 20;
    for scene in every_kind() {
        let frame = scene.frame().unwrap();
        match (gpu.render(&frame), usual.refusal(&frame).unwrap()) {
            (Ok(image), None) => {
                assert!([7, 20, 38].iter().all(|&x| image.pixel(x, 3) != image.pixel(0, 15)), "{}", scene.quads);
                assert!(image == usual.render(&frame).unwrap(), "{}, {} samples", scene.quads, scene.samples);
            }
            (Err(error), Some(refusal)) => {
                assert_eq!((scene.samples, error.to_string()), (SampleCount::Four, refusal.to_string()));
            }
            (Err(error), None) => assert!(is_short && error.to_string().contains("needs 20 varyings"), "{error}"),
            (Ok(_), Some(refusal)) => panic!("drawn, though {refusal}"),
        }
    }
}

#[test]
fn every_kind_of_quad_is_drawn_within_the_smallest_limits() {
    assert_draws_as_usual(smallest());
}

#[test]
fn every_kind_of_quad_is_drawn_with_one_texture() {
    let capabilities = Capabilities::without(Capability::SeveralTextures);
    assert_draws_as_usual(GpuRenderer { capabilities, ..GpuRenderer::new(None).unwrap() });
}

/// Draws a quad for each pixel, in a colour that tells its place.
fn assert_each_quad_finds_its_data(mut gpu: GpuRenderer, [width, height]: [u32; 2]) {
    let color = |x: u32, y: u32| [x as u8, y as u8, (x / 256 + 16 * (y / 256)) as u8, 255];
    let pixels = || (0..width * height).map(|index| (index % width, index / width));
    let corners: Vec<_> = pixels().flat_map(|(x, y)| SQUARE.map(|corner| vec2(x as f32, y as f32) + corner)).collect();
    let colors = pixels().flat_map(|(x, y)| [Vec4::from(color(x, y).map(f32::from)) / 255.0; 4]).collect();
    let mut scene = in_pixels([width, height], quads(&corners).with_colors(colors).unwrap());
    scene.meshes[0].material.varyings = Varyings::Flat;
    assert!(gpu.render(&scene.frame().unwrap()).unwrap() == Image::from_fn(width, height, color).unwrap());
}

#[test]
fn a_mesh_may_fill_many_rows_of_its_textures() {
    // Rows of 2,048 hold the faces in 3 and the vertices in 10, and neither last row is full.
    assert_each_quad_finds_its_data(smallest(), [100, 50]);
}

#[test]
#[ignore = "takes a gigabyte"]
fn a_mesh_may_have_millions_of_quads() {
    assert_each_quad_finds_its_data(GpuRenderer::new(None).unwrap(), [2000, 1000]);
}

#[test]
fn a_mesh_too_large_for_its_textures_is_refused() {
    let geometry = Geometry::new(std::iter::repeat_n(Vec3::ZERO, 2048 * 2048 + 1), [Face::Quad([0, 1, 2, 3])]);
    let mut gpu = smallest();
    let error = gpu.draw(&in_pixels([1, 1], geometry.unwrap()).frame().unwrap()).err().map(|error| error.to_string());
    let expected = "a mesh of quads that are not split needs 4194305 faces or vertices, but the limit of";
    assert_eq!(error, fetches(&mut gpu).then(|| format!("{expected} {} is 4194304", gpu.adapter())));
}

#[test]
fn without_storage_buffers_only_the_inspector_is_refused() {
    let (mut gpu, frame) = (smallest(), every_shape().frame().unwrap());
    let Err(Error::Unavailable(message)) = gpu.inspect(&frame, 7, 3) else { panic!("not refused") };
    assert!(message.ends_with("cannot draw the inspector's fragments (storage buffers)"), "{message}");
    assert!(gpu.lacks().unwrap().iter().any(|lack| message.ends_with(lack)));
    gpu.render(&frame).unwrap();
}

#[test]
fn without_sample_shading_only_unsplit_quads_with_four_samples_are_refused() {
    let mut gpu = GpuRenderer { capabilities: Capabilities::without(Capability::SampleShading), ..smallest() };
    let lacks = gpu.lacks().unwrap();
    // The adapter itself may have no four samples, which is said first.
    let multisamples = lacks[0].ends_with("(sample shading)");
    for (quads, samples, refused) in [
        (QuadMode::Bilinear, SampleCount::One, false),
        (QuadMode::Split, SampleCount::Four, !multisamples),
        (QuadMode::Projective, SampleCount::Four, true),
    ] {
        let error = gpu.draw(&Scene { quads, samples, ..every_shape() }.frame().unwrap()).err();
        let expected = refused.then(|| format!("the graphics device {} cannot draw {}", gpu.adapter(), lacks[0]));
        assert_eq!(error.map(|error| error.to_string()), expected);
        assert_eq!(gpu.read_back().is_err(), refused, "the frame before is not passed off as this one");
    }
}
