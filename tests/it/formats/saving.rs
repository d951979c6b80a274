//! A saved scene opens to the same picture.

use std::sync::Arc;

use baryscope::formats::{gallery, open_scene, save_scene, write_image};
use baryscope::glam::Vec4;
use baryscope::scene::{Camera, CullMode, Scene, Texture};

use super::{Folder, assert_says, picture, scene_file::EVERY_KEY, swatch};

/// Saves a scene, checks that it comes back and then saves the same again, and gives the text.
fn round_trip(scene: &Scene, folder: &Folder) -> String {
    let path = folder.path("saved/scene.toml");
    save_scene(scene, &path).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    let reopened = open_scene(&path).unwrap().scene;
    assert_eq!(picture(&reopened), picture(scene), "{text}");
    assert_eq!(
        format!("{:?}", (&reopened.caption, reopened.size, reopened.camera, reopened.light)),
        format!("{:?}", (&scene.caption, scene.size, scene.camera, scene.light))
    );
    save_scene(&reopened, &path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    text
}

/// A model of two parts, one of them textured.
fn model(folder: &Folder) -> Scene {
    write_image(&swatch(4, 4), folder.path("wood.png")).unwrap();
    folder.write("a.mtl", "newmtl wood\nmap_Kd wood.png\nnewmtl red\nKd 1 0 0");
    let vertices = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0.3\nvt 0 0\nvt 1 0\nvt 1 1\n";
    folder.open("a.obj", format!("{vertices}usemtl wood\nf 1/1 2/2 3/3\nusemtl red\nf 1 3 4")).scene
}

#[test]
fn the_gallery_and_every_key_survive() {
    for source in gallery().chain([EVERY_KEY]) {
        let folder = Folder::new();
        round_trip(&open_scene(source).unwrap().scene, &folder);
        assert_eq!(folder.path("saved").read_dir().unwrap().count(), 1, "built-in textures need no files");
    }
}

#[test]
fn every_kind_of_camera_survives() {
    let mut scene = Folder::new().open("a.toml", "[camera]\nfar = inf\n[[mesh]]\nfile = 'torus'").scene;
    for camera in [scene.camera, Some(Camera::Clip), Some(Camera::Pixels), None] {
        scene.camera = camera;
        round_trip(&scene, &Folder::new());
    }
}

#[test]
fn an_unchanged_model_is_saved_by_name() {
    let folder = Folder::new();
    let mut scene = model(&folder);
    scene.meshes.iter_mut().for_each(|mesh| mesh.material.cull = CullMode::Back);
    assert!(round_trip(&scene, &folder).ends_with("\"bilinear\"\n\n[[mesh]]\nfile = \"../a.obj\"\ncull = \"back\"\n"));
    assert!(!round_trip(&scene, &Folder::new()).contains("positions"));
}

#[test]
fn only_the_part_with_a_dragged_corner_is_written_out() {
    let folder = Folder::new();
    let mut scene = model(&folder);
    let geometry = (*scene.meshes[0].geometry).clone();
    let mut positions = geometry.positions().to_vec();
    positions[1] += Vec4::X / 3.0;
    scene.meshes[0].geometry = Arc::new(geometry.with_positions(positions).unwrap());
    let text = round_trip(&scene, &folder);
    assert!(text.contains("texture = \"../wood.png\"") && text.ends_with("file = \"../a.obj\"\npart = 1\n"), "{text}");
}

#[test]
fn files_that_have_changed_or_gone_are_not_relied_on() {
    let folder = Folder::new();
    let scene = model(&folder);
    write_image(&swatch(1, 1), folder.path("wood.png")).unwrap();
    assert!(!round_trip(&scene, &folder).contains("wood.png"));
    std::fs::remove_file(folder.path("a.obj")).unwrap();
    assert!(!round_trip(&scene, &folder).contains("a.obj"));
}

#[test]
fn textures_that_are_removed_or_made_in_memory_survive() {
    let folder = Folder::new();
    let mut scene = model(&folder);
    scene.meshes[0].material.texture = None;
    scene.meshes[1].material.texture = Some(Arc::new(Texture::new(swatch(3, 2))));
    round_trip(&scene, &folder);
}

#[test]
fn an_image_s_scene_survives() {
    let folder = Folder::new();
    write_image(&swatch(5, 3), folder.path("it's ü.png")).unwrap();
    round_trip(&open_scene(folder.path("it's ü.png")).unwrap().scene, &folder);
}

#[test]
fn a_refused_save_leaves_the_old_file() {
    let folder = Folder::new();
    let mut scene = Scene::default();
    assert_says(&save_scene(&scene, folder.write("a.obj", "old")).unwrap_err().to_string(), "", ".toml");
    scene.size = [0, 0];
    assert_says(&save_scene(&scene, folder.write("a.toml", "old")).unwrap_err().to_string(), "", "0x0");
    for name in ["a.obj", "a.toml"] {
        assert_eq!(std::fs::read(folder.path(name)).unwrap(), b"old");
    }
}
