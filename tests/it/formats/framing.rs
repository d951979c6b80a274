//! The camera that a scene gets when it has none.

use baryscope::glam::{DMat4, DVec3};
use baryscope::scene::{Camera, Scene};

use super::{Folder, picture};

pub fn way_to_eye(scene: &Scene) -> DVec3 {
    let Camera::Perspective(view) = scene.camera_or_framing() else { panic!("the camera has no view") };
    (view.eye - view.target).normalize()
}

#[test]
fn a_model_of_any_size_fills_the_picture_without_touching_its_border() {
    for scale in ["1e-6", "1", "1e6", "[1, 9, 1]", "[1, 1, 9]", "[1, 0.01, 1]"] {
        let image = picture(&Folder::new().open("a.toml", format!("[[mesh]]\nfile = 'torus'\nscale = {scale}")).scene);
        let drawn = (0..48).flat_map(|y| (0..64).map(move |x| (x, y))).filter(|&(x, y)| image.pixel(x, y)[0] > 0);
        let reach = drawn.map(|(x, y)| (f64::from(x) / 31.5 - 1.0).abs().max((f64::from(y) / 23.5 - 1.0).abs()));
        let reach = reach.fold(0.0, f64::max);
        assert!((0.7..0.95).contains(&reach), "{scale}: {reach}");
    }
}

#[test]
fn a_room_is_seen_through_its_open_side() {
    let corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n";
    let walls = "f 1 2 3 4\nf 5 6 2 1\nf 6 7 3 2\nf 7 8 4 3\nf 8 5 1 4";
    let mut scene = Folder::new().open("a.obj", format!("{corners}{walls}")).scene;
    for angle in [0.0, 1.5, 3.0] {
        scene.meshes[0].transform = DMat4::from_rotation_y(angle);
        assert!(way_to_eye(&scene).dot(scene.meshes[0].transform.z_axis.truncate()) > 0.98);
    }
}
