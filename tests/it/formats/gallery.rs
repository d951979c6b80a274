//! The built-in scenes.

use std::collections::HashSet;

use baryscope::formats::{gallery, open_scene, open_texture};
use baryscope::scene::{Interpolation, QuadMode, Scene};

use super::{assert_says, picture};

/// How many of a small picture's 3,072 pixels visibly change.
fn pixels_changed(name: &str, change: impl Fn(&mut Scene)) -> usize {
    let mut scene = open_scene(name).unwrap().scene;
    let before = picture(&scene);
    change(&mut scene);
    let visible = |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 4);
    before.pixels().iter().zip(picture(&scene).pixels()).filter(visible).count()
}

#[test]
fn every_scene_has_a_caption_and_needs_no_file() {
    assert!(gallery().eq([
        "floor",
        "trapezoid",
        "colors",
        "twisted",
        "fold",
        "near-plane",
        "cube",
        "mesh",
        "normals",
        "horizon",
        "volume",
        "overlays",
        "turns",
        "flight",
        "z-fighting",
        "shader-sound",
        "shader-unsound",
    ]));
    for name in gallery() {
        let opened = open_scene(name).unwrap();
        assert_eq!((opened.scene.caption.lines().count(), opened.warnings.len(), opened.files.len()), (1, 0, 0));
    }
}

#[test]
fn what_a_caption_points_at_changes_the_picture() {
    // Its camera is orthographic, so that the five shapes are seen alike.
    let plain = |scene: &mut Scene| {
        scene.meshes.iter_mut().for_each(|mesh| mesh.material.normal_interpolation = Default::default())
    };
    assert!(pixels_changed("normals", plain) > 50);
    // These two are flat, and differ in their hash.
    assert!(
        pixels_changed("shader-sound", |scene| scene.meshes = open_scene("shader-unsound").unwrap().scene.meshes) > 50
    );
    for name in gallery().filter(|&name| name != "normals" && !name.starts_with("shader-")) {
        assert!(pixels_changed(name, |scene| scene.interpolation = Interpolation::Affine) > 50, "{name}");
    }
    for name in ["trapezoid", "colors", "twisted", "fold", "mesh"] {
        assert!(pixels_changed(name, |scene| scene.quads = QuadMode::Split) > 200, "{name}");
    }
}

#[test]
fn the_ring_is_closed_to_the_bit() {
    let geometry = open_scene("mesh").unwrap().scene.meshes.remove(0).geometry;
    let bits = |vertex: u32| geometry.positions()[vertex as usize].to_array().map(f32::to_bits);
    let mut edges = HashSet::new();
    for face in geometry.faces() {
        edges.extend((0..4).map(|i| (bits(face.vertices()[i]), bits(face.vertices()[(i + 1) % 4]))));
    }
    assert_eq!(edges.len(), 4 * 64);
    assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    assert_says(&open_scene("trapezium").unwrap_err().to_string(), "trapezium: ", "did you mean `trapezoid`");
    assert_says(&open_scene("xyz").unwrap_err().to_string(), "xyz: ", "floor, trapezoid");
    assert_says(&open_texture("bricks").unwrap_err().to_string(), "bricks: ", "did you mean `brick`");
}
