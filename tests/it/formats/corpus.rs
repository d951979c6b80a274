//! Files that other programs wrote.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use baryscope::formats::{open_scene, read_image};
use baryscope::scene::{Face, Scene};

use super::framing::way_to_eye;
use super::{assert_says, picture};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)
}

fn model(name: &str) -> Scene {
    open_scene(data("obj").join(name)).unwrap().scene
}

/// The files with one of these extensions in the subfolders of `folder`.
fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let subfolders = data(folder).read_dir().unwrap().filter_map(|entry| entry.unwrap().path().read_dir().ok());
    let paths = subfolders.flatten().map(|entry| entry.unwrap().path());
    paths.filter(|path| extensions.iter().any(|wanted| path.extension().is_some_and(|own| own == *wanted))).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn every_quirky_model_draws_or_says_why_not() {
    let files = files("obj/quirks", &["obj"]);
    assert_eq!(files.len(), 26);
    for path in files {
        let opened = open_scene(&path);
        match path.file_stem().unwrap().to_str().unwrap() {
            "number_formats" => assert_says(&opened.unwrap_err().to_string(), "", ":11: `3.1+e2` is not a number"),
            "point_cloud" => assert_says(&opened.unwrap_err().to_string(), "", "no faces"),
            name => {
                let image = picture(&opened.unwrap().scene);
                assert!(image.pixels().iter().filter(|&&pixel| pixel != image.pixel(0, 0)).count() > 20, "{name}");
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn spot_keeps_her_quads_and_shows_her_face() {
    let spot = model("spot/spot_quadrangulated.obj");
    assert_eq!(spot.meshes[0].geometry.faces().filter(|face| matches!(face, Face::Quad(_))).count(), 2928);
    assert!(way_to_eye(&spot).z < -0.5);
}

#[test]
#[ignore = "needs ../shared"]
fn animals_are_smooth_and_boxes_flat() {
    for (name, positions) in [("spot/spot_quadrangulated.obj", 2930), ("spot/spot_control_mesh.obj", 188)] {
        let geometry = model(name).meshes.remove(0).geometry;
        let pairs = geometry.positions().iter().zip(geometry.normals().unwrap());
        assert_eq!(pairs.map(|pair| format!("{pair:?}")).collect::<HashSet<_>>().len(), positions, "{name}");
    }
    for mesh in model("cornell/CornellBox-Original.obj").meshes {
        let normals = mesh.geometry.normals().unwrap();
        for face in mesh.geometry.faces() {
            let first = normals[face.vertices()[0] as usize];
            assert!(face.vertices().iter().all(|&vertex| normals[vertex as usize].abs_diff_eq(first, 1e-6)));
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_image_loads_and_shows_something() {
    let files = files("images", &["png", "jpg", "bmp", "tga", "webp"]);
    assert_eq!(files.len(), 187);
    for path in files {
        assert!(read_image(&path).unwrap().pixels().iter().any(|pixel| pixel[3] > 0), "{path:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn exif_orientation_turns_every_copy_upright() {
    let read = |index| read_image(data(&format!("images/jpeg/orientation_{index}.jpg"))).unwrap();
    let luma = |&[r, g, b, _]: &[u8; 4]| 0.299 * f64::from(r) + 0.587 * f64::from(g) + 0.114 * f64::from(b);
    for image in (1..=8).map(read) {
        assert_eq!(image.size(), [50, 70]);
        // Each copy was compressed on its own, which leaves them 4 apart before rounding.
        assert!(image.pixels().iter().zip(read(0).pixels()).all(|(a, b)| (luma(a) - luma(b)).abs() <= 5.0));
    }
}
