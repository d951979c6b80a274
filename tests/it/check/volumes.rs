//! Mistakes are named in a scene with a volume too. Each wrong picture is the right one of a changed scene.

use std::sync::Arc;

use baryscope::compare::{Mistake, Standard, diagnose};
use baryscope::glam::{DMat4, dvec3, vec3, vec4};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Camera, Face, Filter, Geometry, Image, Mesh, QuadMode, Scene, Texture, View, Volume};

/// Four slices of 4×4 texels, of which the later ones are half transparent. `stored` makes each colour byte.
fn slices(stored: impl Fn(u8) -> u8) -> Option<Arc<Texture>> {
    let texel = |x: u32, y: u32| {
        let [r, g, b] = [60 + 60 * (x % 4), 240 - 55 * y, 90 + 50 * (x / 4)].map(|byte| stored(byte as u8));
        [r, g, b, if x < 4 { 255 } else { 128 }]
    };
    Some(Arc::new(Texture::new(Image::from_fn(16, 4, texel).unwrap())))
}

/// A floor that starts behind the eye, a small triangle, and behind that a tilted cut through a volume.
fn room() -> Scene {
    let triangle = |corners, color| {
        let mut mesh = Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])]).unwrap());
        mesh.material.color = color;
        mesh
    };
    let floor = triangle([vec3(0., -1.3, 5.), vec3(3., -1.3, -1.), vec3(-3., -1.3, -1.)], vec4(0., 1., 0., 1.));
    let front = triangle([vec3(0., 0., 1.), vec3(0.4, 0., 1.), vec3(0., 0.4, 1.)], vec4(1., 0., 0., 1.));
    let corners = [vec3(-1., -1., 0.), vec3(1., -1., 0.), vec3(1., 1., 0.), vec3(-1., 1., 0.)];
    let mut cut = Mesh::new(Geometry::new(corners, [Face::Quad([0, 1, 2, 3])]).unwrap());
    (cut.material.texture, cut.material.volume) = (slices(|byte| byte), Some(Volume::new([4, 1])));
    cut.transform = DMat4::from_rotation_y(0.6);

    let (mut scene, mut view) = (Scene::default(), View::default());
    view.eye = dvec3(0.2, 0.1, 2.6);
    (scene.size, scene.quads, scene.camera) = ([64, 48], QuadMode::Split, Some(Camera::Perspective(view)));
    scene.meshes = vec![floor, front, cut];
    scene
}

#[track_caller]
fn assert_named(mistake: Mistake, change: impl FnOnce(&mut Vec<Mesh>)) {
    let mut wrong = room();
    change(&mut wrong.meshes);
    let image = CpuRenderer::new().render(&wrong.frame().unwrap());
    assert_eq!(diagnose(&room().frame().unwrap(), &image, &Standard::AnyDevice).unwrap(), [mistake]);
}

#[test]
fn a_face_dropped_at_the_near_plane_is_named() {
    assert_named(Mistake::NoNearClipping, |meshes| drop(meshes.remove(0)));
}

#[test]
fn the_nearest_filter_is_named() {
    assert_named(Mistake::WrongFilter, |meshes| meshes[2].material.sampler.filter = Filter::Nearest);
}

#[test]
fn a_missing_depth_test_is_named() {
    // The cut is drawn last, and would cover all of the small triangle.
    assert_named(Mistake::NoDepthTest, |meshes| drop(meshes.remove(1)));
}

#[test]
fn texels_decoded_twice_are_named() {
    let decoded = |byte| (255.0 * ((f64::from(byte) / 255.0 + 0.055) / 1.055).powf(2.4)).round() as u8;
    assert_named(Mistake::GammaDoubled, |meshes| meshes[2].material.texture = slices(decoded));
}

#[test]
fn slices_upside_down_are_named() {
    assert_named(Mistake::FlippedV, |meshes| {
        let volume = meshes[2].material.volume.as_mut().unwrap();
        (volume.from.y, volume.to.y) = (1.0, -1.0);
    });
}
