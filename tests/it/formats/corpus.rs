//! Files that other programs wrote.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use baryscope::formats::{open_scene, read_image};
use baryscope::scene::{Face, Scene};
use serde_json::{Map, Value, json};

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
fn images_have_the_pixels_that_other_decoders_find() {
    /// JPEG decoders may differ by one step in a sample, and again by one in turning it to RGB.
    const LOSSY: f64 = 2.0;

    let decoded: Map<String, Value> = serde_json::from_str(include_str!("../../fixtures/images/decoded.json")).unwrap();
    assert_eq!(decoded.len(), 187);
    for (name, wanted) in decoded {
        let image = read_image(data("images").join(&name)).unwrap();
        assert_eq!(json!(image.size()), wanted["size"], "{name}");
        let Some(means) = wanted["means"].as_array() else {
            let mix = |hash: u32, &byte: &u8| hash.wrapping_mul(257).wrapping_add(byte.into());
            assert_eq!(image.pixels().as_flattened().iter().fold(0, mix), wanted["hash"], "{name}");
            continue;
        };
        let half = |side: u32, which: usize| [0..side / 2, side / 2..side][which].clone();
        for (index, mean) in means.iter().enumerate() {
            let (columns, rows) = (half(image.width(), index / 4 % 2), half(image.height(), index / 8));
            let row = |y| columns.clone().map(|x| f64::from(image.pixel(x, y)[index % 4])).sum::<f64>();
            let found = rows.clone().map(row).sum::<f64>() / (columns.len() * rows.len()) as f64;
            assert!((found - mean.as_f64().unwrap()).abs() <= LOSSY, "{name}: mean {index} is {found}, not {mean}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn quirky_models_find_their_textures_or_name_what_is_missing() {
    let open = |name: &str| open_scene(data("obj/quirks").join(name)).unwrap();
    let spider = open("assimp/spider.obj");
    assert!(spider.warnings.is_empty() && spider.scene.meshes.iter().all(|mesh| mesh.material.texture.is_some()));
    for (name, missing) in [
        ("tinyobj/mtllib-multiple-files-issue-112.obj", "`invalid-file-bbb.mtl` is missing"),
        ("tinyobj/texture-filename-with-whitespace.obj", "`texture 01.png` is missing"),
        ("assimp/cube_mtllib_after_g.obj", "`cube_mtllib_after_g.mat` is missing"),
        ("trimesh/wallhole.obj", "00.mtl` is missing"),
    ] {
        assert_says(&open(name).warnings.join("\n"), "", missing);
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
