//! The three renderers behind one call, and small scenes to give them.

use baryscope::glam::{Vec4, vec4};
use baryscope::render::{CpuRenderer, ExactRenderer};
use baryscope::scene::{AlphaMode, Camera, ColorSpace, Face, Geometry, Image, Mesh, Scene};

/// The scene as each renderer draws it, with that renderer's name.
///
/// A device that we do not know may round in its own way. Its picture is judged here, by its ranges, and left out.
pub fn draw_with_each(scene: &Scene) -> Vec<(&'static str, Image)> {
    let frame = scene.frame().unwrap();
    let images = [
        Some(("exact", ExactRenderer::new().render(&frame))),
        Some(("cpu", CpuRenderer::new().render(&frame))),
        #[cfg(feature = "gpu")]
        crate::gpu::pair().render_known(scene).map(|image| ("gpu", image)),
    ];
    images.into_iter().flatten().collect()
}

/// Checks that every renderer draws a pixel's first channels as `expected`, from 0 to 1, to the
/// nearest byte or, where the value lies between two, to either.
#[track_caller]
pub fn assert_pixel(scene: &Scene, [x, y]: [u32; 2], expected: &[f64]) {
    for (name, image) in draw_with_each(scene) {
        let pixel = image.pixel(x, y);
        let close = pixel.iter().zip(expected).all(|(&byte, value)| (f64::from(byte) - value * 255.0).abs() < 1.0);
        assert!(close, "{name} draws ({x}, {y}) as {pixel:?}, not {expected:?} of 255");
    }
}

/// Faces between positions in pixels, at depth 0.5.
pub fn flat(points: &[[f32; 2]], faces: &[Face]) -> Geometry {
    Geometry::homogeneous(points.iter().map(|&[x, y]| vec4(x, y, 0.5, 1.0)).collect(), faces.iter().copied()).unwrap()
}

/// Colours whose red is the attribute `values`.
pub fn reds(values: &[f32]) -> Vec<Vec4> {
    values.iter().map(|&red| vec4(red, 0.0, 0.0, 1.0)).collect()
}

/// One mesh on black, with no colour conversion, so that a byte is 255 times an attribute.
pub fn raw_scene(size: [u32; 2], camera: Camera, geometry: Geometry) -> Scene {
    let mut scene = Scene::default();
    scene.size = size;
    scene.camera = Some(camera);
    scene.color_space = ColorSpace::Raw;
    scene.meshes.push(Mesh::new(geometry));
    scene
}

/// For each renderer, how many times each pixel of a white, raw scene is drawn: 0, 1, or 2 for more.
pub fn layers(scene: &Scene) -> Vec<(&'static str, Vec<u8>)> {
    let mut scene = scene.clone();
    for mesh in &mut scene.meshes {
        mesh.material.alpha = AlphaMode::Blend;
        mesh.material.color.w = 0.4;
    }
    // One layer gives 102, and two give 163.
    let count = |pixel: &[u8; 4]| u8::from(pixel[0] > 50) + u8::from(pixel[0] > 130);
    draw_with_each(&scene).into_iter().map(|(name, image)| (name, image.pixels().iter().map(count).collect())).collect()
}
