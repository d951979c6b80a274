//! Draco, meshopt and KTX2, from the formats' reference encoders.

use std::path::{Path, PathBuf};

use baryscope::formats::{open_scene, read_image};
use baryscope::scene::Image;

use super::{Folder, assert_says, distance, picture};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/packed").join(name)
}

const MODELS: [&str; 4] = ["draco-edgebreaker.glb", "draco-sequential.glb", "meshopt-ext.glb", "meshopt-khr.glb"];

fn drawn(name: &str, time: f64) -> Image {
    let mut opened = open_scene(fixture(name)).unwrap();
    assert_eq!(opened.warnings, [""; 0], "{name}");
    opened.scene.time = time;
    picture(&opened.scene)
}

#[test]
fn a_compressed_model_draws_and_bends_like_the_plain_one() {
    for time in [0.0, 0.8] {
        // Both formats round their numbers, meshopt its normals and colours to 8 bits. An edge may move across a pixel.
        MODELS
            .iter()
            .for_each(|name| assert!(distance(&drawn(name, time), &drawn("plain.glb", time), 3) <= 4, "{name}"));
    }
    assert!(distance(&drawn("plain.glb", 0.0), &drawn("plain.glb", 0.8), 100) > 100);
}

#[test]
#[ignore = "needs ../shared"]
fn dracos_box_draws_like_the_plain_one() {
    let [plain, packed] = ["glTF", "glTF-Draco"].map(|form| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/gltf/Box").join(form).join("Box.gltf");
        picture(&open_scene(path).unwrap().scene)
    });
    assert!(distance(&plain, &packed, 0) <= 1);
}

#[test]
fn both_kinds_of_basis_image_are_read() {
    let wanted = Image::from_fn(32, 32, |x, y| [4 * x as u8, 4 * y as u8, if y < 16 { 0 } else { 200 }, 255]).unwrap();
    // Both are lossy. In ETC1S, the texels of a block differ only in brightness.
    for (name, loss) in [("uastc.ktx2", 8), ("etc1s.ktx2", 20)] {
        assert!(distance(&read_image(fixture(name)).unwrap(), &wanted, 0) <= loss, "{name}");
    }
    let texture = open_scene(fixture("basis.glb")).unwrap().scene.meshes.remove(0).material.texture.unwrap();
    assert!(*texture.image() == read_image(fixture("uastc.ktx2")).unwrap());
}

#[test]
fn a_small_file_cannot_unpack_into_all_memory() {
    let folder = Folder::new();
    let mut image = std::fs::read(fixture("uastc.ktx2")).unwrap();
    image[100] = 1;
    assert_says(&folder.refusal("a.ktx2", image), "a.ktx2: ", "limit");
    let view = r#"{"buffer":0,"byteLength":4,"byteStride":4,"count":100000000,"mode":"ATTRIBUTES"}"#;
    let model = format!(
        r#"{{"asset":{{"version":"2.0"}},"buffers":[{{"uri":"data:;base64,AAAAAA","byteLength":4}}],
        "bufferViews":[{{"buffer":0,"byteLength":4,"extensions":{{"EXT_meshopt_compression":{view}}}}}]}}"#
    );
    assert_says(&folder.refusal("a.gltf", model), "a.gltf: ", "limit");
}

#[test]
fn damage_anywhere_is_an_error_that_names_the_file() {
    let (folder, rng, mut refused) = (Folder::new(), &mut fastrand::Rng::with_seed(19), 0);
    for name in MODELS.into_iter().chain(["etc1s.ktx2", "uastc.ktx2"]) {
        let whole = std::fs::read(fixture(name)).unwrap();
        for _ in 0..40 {
            let mut bytes = whole.clone();
            bytes[rng.usize(whole.len() - 700..whole.len())] = rng.u8(..);
            if let Err(error) = open_scene(folder.write(name, bytes)) {
                assert_says(&error.to_string(), "", name);
                refused += 1;
            }
        }
    }
    assert!(refused > 20, "{refused}");
}
