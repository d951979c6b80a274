//! 3D textures, and slices through them.

use std::sync::Arc;

use baryscope::formats::{open_scene, save_scene};
use baryscope::glam::{DMat4, DVec3, dvec3};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Camera, Face, Filter, Image, Scene, Texture, Volume, Wrap};
use fastrand::Rng;

use crate::renderers::{assert_pixel, flat, raw_scene};

/// A slice at `depth` through 2×2×2 texels, of which only the top right one of the second slice is red.
fn slice(faces: &[Face], depth: f64) -> Scene {
    let mut scene = raw_scene([4, 4], Camera::Pixels, flat(&[[0., 0.], [4., 0.], [4., 4.], [0., 4.]], faces));
    let image = Image::from_fn(4, 2, |x, y| [if (x, y) == (3, 0) { 255 } else { 0 }, 0, 0, 255]).unwrap();
    // y runs down under this camera, so the box's top has the lesser y.
    let mut volume = Volume::new([2, 1]);
    (volume.from, volume.to) = (dvec3(0.0, 4.0, 0.0), dvec3(4.0, 0.0, 1.0));
    let mesh = &mut scene.meshes[0];
    (mesh.material.texture, mesh.material.volume) = (Some(Arc::new(Texture::new(image))), Some(volume));
    mesh.material.sampler.wrap = [Wrap::Clamp; 2];
    mesh.transform = DMat4::from_translation(DVec3::Z * (depth - 0.5));
    scene
}

#[test]
fn eight_texels_are_mixed_and_the_slice_moves_through_them() {
    for faces in [&[Face::Quad([0, 1, 2, 3])][..], &[Face::Triangle([0, 1, 2]), Face::Triangle([0, 2, 3])]] {
        // Pixel (2, 1) lies three quarters of the way to the right column, and to the top row.
        for (depth, second) in [(0.125, 0.0), (0.375, 0.25), (0.5, 0.5), (0.875, 1.0)] {
            assert_pixel(&slice(faces, depth), [2, 1], &[0.75 * 0.75 * second]);
        }
        let mut scene = slice(faces, 0.125);
        scene.meshes[0].material.sampler.wrap = [Wrap::Repeat; 2];
        assert_pixel(&scene, [2, 1], &[0.75 * 0.75 * 0.25]);
        let mut scene = slice(faces, 0.625);
        scene.meshes[0].material.sampler.filter = Filter::Nearest;
        assert_pixel(&scene, [2, 1], &[1.0]);
    }
}

#[test]
fn the_nearest_slice_beyond_the_far_face_is_the_last() {
    let mut scene = slice(&[Face::Quad([0, 1, 2, 3])], 0.5);
    let material = &mut scene.meshes[0].material;
    material.volume.as_mut().unwrap().to.z = 0.25;
    material.sampler.filter = Filter::Nearest;
    assert_pixel(&scene, [2, 1], &[1.0]);
}

#[test]
fn a_grid_that_does_not_divide_the_image_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    for (volume, cause) in [
        ("{ slices = 7 }", "does not divide"),
        ("{ slices = [0, 8] }", "does not divide"),
        ("{ slices = [512, 512] }", "at most 2048"),
        ("{ slices = 8, to = [1, -1, 1] }", "must differ"),
    ] {
        std::fs::write(&path, format!("[[mesh]]\nfile = 'torus'\ntexture = 'shells'\nvolume = {volume}")).unwrap();
        let message = open_scene(&path).unwrap_err().to_string();
        assert!(message.contains("a.toml:4") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_saved_volume_gives_the_same_picture() {
    let (folder, scene) = (tempfile::tempdir().unwrap(), slice(&[Face::Quad([0, 1, 2, 3])], 0.6));
    save_scene(&scene, folder.path().join("a.toml")).unwrap();
    let again = open_scene(folder.path().join("a.toml")).unwrap().scene;
    let [before, after] = [scene, again].map(|scene| CpuRenderer::new().render(&scene.frame().unwrap()));
    assert_eq!(before, after);
}

/// A random scene, with every mesh cutting through a volume of noise.
fn random_scene(seed: u64) -> Scene {
    let (mut scene, rng) = (crate::random::scene(seed), &mut Rng::with_seed(seed));
    for mesh in &mut scene.meshes {
        let image = Image::from_fn(12, 10, |_, _| rng.u32(..).to_le_bytes()).unwrap();
        mesh.material.texture = Some(Arc::new(Texture::new(image)));
        let mut volume = Volume::new(rng.choice([[1, 1], [3, 2], [1, 5]]).unwrap());
        // With round numbers, every pixel of a pixel camera would lie on the line between two texels.
        volume.to += dvec3(rng.f64(), rng.f64(), rng.f64());
        mesh.material.volume = Some(volume);
    }
    scene
}

#[test]
fn cpu_agrees_with_exact() {
    crate::cpu::assert_agree_off_jumps(0..60, random_scene);
}
