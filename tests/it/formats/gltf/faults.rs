//! A bad file gives an error or a warning that says where and why, and never a panic.

use baryscope::formats::open_scene;
use serde_json::{Value, json};

use super::{Model, data_uri, png};
use crate::formats::{Folder, assert_says};

/// A model that has some of everything.
fn full() -> Model {
    let mut model = Model::triangle();
    let image = model.view(&png());
    model.texture(json!({ "bufferView": image }));
    model.animate("translation", "CUBICSPLINE", &[0., 1.], &[0.5; 18]);
    model.animate("rotation", "LINEAR", &[0., 1.], &[0.5; 8]);
    model.animate("weights", "STEP", &[0., 1.], &[0.5; 2]);
    let (indices, joints) = (model.unsigned_bytes("SCALAR", &[0, 1, 2]), model.unsigned_bytes("VEC4", &[0; 12]));
    let (weights, binds) = (model.floats("VEC4", &[0.25; 12]), model.floats("MAT4", &[1.0; 16]));
    for (name, accessor) in [("JOINTS_0", joints), ("WEIGHTS_0", weights), ("COLOR_0", weights), ("NORMAL", 0)] {
        model.attribute(name, accessor);
    }
    (model.primitive()["indices"], model.primitive()["mode"]) = (json!(indices), json!(5));
    model.primitive()["targets"] = json!([{ "POSITION": 0, "NORMAL": 0 }]);
    model.json["accessors"][0]["sparse"] = json!({
        "count": 1, "indices": { "bufferView": 0, "componentType": 5121 }, "values": { "bufferView": 0 },
    });
    model.json["bufferViews"][0]["byteStride"] = json!(12);
    model.json["nodes"] =
        json!([{ "mesh": 0, "skin": 0, "children": [1] }, { "name": "hip", "camera": 0, "scale": [1, 1, 1] }]);
    model.push("cameras", json!({ "perspective": { "yfov": 1, "znear": 0.1 } }));
    model.push("skins", json!({ "joints": [1], "inverseBindMatrices": binds }));
    model.push("scenes", json!({ "nodes": [0] }));
    model
}

#[test]
fn a_wrong_value_is_named_with_its_place() {
    for (place, value, cause) in [
        ("/asset/version", json!("3.0"), "glTF version `3.0`"),
        ("/asset", json!({}), "no `asset.version`"),
        ("/nodes/0/children", json!([7]), "node 0: node 7 is wanted, but there are 2"),
        ("/nodes/0/children", json!([1, 1]), "node 1 (`hip`) is a child twice"),
        ("/nodes/0/children", json!([1, 0]), "node 0 is its own ancestor"),
        ("/nodes/0/mesh", json!(1), "node 0: mesh 1 is wanted"),
        ("/nodes/0/mesh", json!(-1), "expected a whole number"),
        ("/nodes/0/mesh", json!(null), "no triangles"),
        ("/skins/0/joints", json!([]), "node 0: skin 0: joint 0 is wanted"),
        ("/accessors/0/count", json!(2), "indices: vertex 2 is used, but there are 2"),
        ("/accessors/0/count", json!(4), "POSITION: accessor 0: its 4 elements end at byte 48"),
        ("/accessors/0/count", json!(u64::MAX), "limit of 50000000"),
        ("/accessors/0/type", json!("VEC2"), "must be `VEC3`"),
        ("/accessors/0", json!({ "type": "VEC3", "componentType": 5126, "count": 90_000 }), "no buffer view"),
        ("/accessors/2/count", json!(1 << 30), "limit of 20000000"),
        ("/bufferViews/0/byteLength", json!(1 << 20), "buffer view 0: it ends at byte 1048576"),
        ("/bufferViews/0/byteStride", json!(4), "stride of 4"),
        ("/buffers/0/byteLength", json!(1 << 20), "buffer 0: it is cut short"),
    ] {
        let mut model = full();
        *model.json.pointer_mut(place).unwrap() = value;
        assert_says(&model.refusal(), "a.glb:", cause);
    }
}

#[test]
fn a_required_extension_is_refused_by_name_unless_the_geometry_can_do_without() {
    let mut model = Model::triangle();
    model.json["extensionsUsed"] = json!(["KHR_xmp_json_ld", "KHR_materials_unlit"]);
    assert!(model.open().warnings.is_empty());
    model.json["extensionsRequired"] = json!(["KHR_materials_sheen", "EXT_lights_image_based"]);
    assert_one_warning(&model, "`EXT_lights_image_based`, `KHR_materials_sheen`");
    model.json["extensionsRequired"] = json!(["KHR_materials_unlit", "VENDOR_packed_vertices"]);
    assert_says(&model.refusal(), "a.glb: ", "`VENDOR_packed_vertices`");
}

#[track_caller]
fn assert_one_warning(model: &Model, cause: &str) {
    let warnings = model.open().warnings;
    assert!(
        warnings.len() == 1 && warnings[0].contains(cause) && warnings[0].contains("left out"),
        "{cause}: {warnings:?}"
    );
}

#[test]
fn a_flaw_in_one_part_costs_that_part_and_one_warning() {
    let whole = full().points(0.0);
    for (place, value, cause) in [
        ("/accessors/3/count", json!(2), "animation 0, channel 0: its 2 keys need 6 values"),
        ("/animations/1/channels", json!(7), "animation 1: "),
        ("/materials/0/pbrMetallicRoughness", json!({ "baseColorFactor": [1, 0] }), "material 0: "),
        ("/materials/0", json!({ "alphaMode": "CLEAR" }), "`CLEAR` is not OPAQUE"),
        ("/materials/0", json!({ "normalTexture": { "index": 0 } }), "kinds of map are left out: normal"),
        ("/meshes/0/primitives/0/material", json!(4), "material 4 is wanted"),
        ("/meshes/0/primitives/0/attributes/COLOR_0", json!(2), "COLOR_0: it has 2 elements"),
        ("/textures/0", json!({ "source": 3 }), "image 3 is wanted"),
        ("/textures/0", json!({ "source": 0, "sampler": 0 }), "sampler 0 is wanted"),
        ("/cameras/0/perspective", json!("wide"), "camera 0: "),
    ] {
        let mut model = full();
        *model.json.pointer_mut(place).unwrap() = value;
        assert_one_warning(&model, cause);
        assert_eq!(model.points(0.0).len(), whole.len());
    }
    for (times, cause) in [([0., f32::NAN], "accessor 1: element 1"), ([1., 0.5], "key 2 has the time 0.5")] {
        let mut model = Model::triangle();
        model.animate("scale", "LINEAR", &times, &[1.0; 6]);
        model.animate("translation", "LINEAR", &[0., 1.], &[1.0; 6]);
        assert_one_warning(&model, cause);
        assert_eq!(model.open().scene.clips(), ["1"]);
    }
    let mut model = Model::triangle();
    let uvs = model.floats("VEC2", &[0., 1., f32::NAN, 0., 1., 1.]);
    model.attribute("TEXCOORD_0", uvs);
    assert_one_warning(&model, "TEXCOORD_0: values that are not finite");
    assert_eq!(model.open().scene.meshes[0].geometry.uvs().unwrap()[2].to_array(), [1.0; 2]);
}

#[test]
fn whole_numbers_may_have_decimals_and_the_last_of_a_repeated_key_holds() {
    let (folder, mut model) = (Folder::new(), Model::triangle());
    model.json["nodes"][0]["name"] = json!(r#"a "2.0": {b}"#);
    let text = model
        .text(&data_uri(&model.bytes))
        .replace(":3,", ":3.00,")
        .replace(r#""mesh":0"#, r#""mesh":5,"mesh":6,"mesh":0.0"#);
    let opened = folder.open("a.gltf", &text);
    assert_eq!((opened.warnings.len(), opened.scene.meshes[0].name.as_str()), (1, r#"a "2.0": {b}"#));
    assert_says(&opened.warnings[0], "", "a.gltf:1: the key `mesh` is repeated");
    assert_says(&folder.refusal("a.gltf", text.replace("3.00", "3.5")), "a.gltf:1: ", "3.5");
}

#[test]
fn copies_count_towards_the_limit() {
    let mut model = Model::triangle();
    model.json["accessors"][0] = json!({ "type": "VEC3", "componentType": 5126, "count": 60_000 });
    model.json["nodes"] = json!(vec![json!({ "mesh": 0 }); 1000]);
    assert_says(&model.refusal(), "a.glb: ", "limit of 50000000");
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    let (folder, model) = (Folder::new(), Model::triangle());
    let (glb, text) = (model.glb(), model.text(&data_uri(&model.bytes)));
    (4..glb.len()).for_each(|end| assert_says(&folder.refusal("a.glb", &glb[..end]), "a.glb: ", "cut short"));
    assert_says(&folder.refusal("a.gltf", &text[..99]), "a.gltf:1: ", "cut short");
    assert_says(&folder.refusal("a.gltf", ""), "a.gltf: ", "not glTF");
}

#[test]
fn a_bad_buffer_is_an_error_and_a_bad_image_a_warning() {
    for (uri, cause) in [
        ("gone%20away", "`gone away` is missing"),
        ("data:;base64,!", "not valid base64"),
        ("http://example.invalid/a", "nothing is fetched"),
        ("file://example.invalid/a", "nothing is fetched"),
        (r"\\example.invalid\share\a", "nothing is fetched"),
        ("%2F%2Fexample.invalid/a", "nothing is fetched"),
    ] {
        let mut model = Model::triangle();
        assert_says(&Folder::new().refusal("a.gltf", model.text(uri)), "a.gltf: buffer 0: ", cause);
        model.texture(json!({ "uri": uri }));
        assert_says(&model.open().warnings[0], "", cause);
    }
    let mut model = Model::triangle();
    model.texture(json!({ "name": "wood", "uri": data_uri(&png()[..60]) }));
    assert_says(&model.open().warnings[0], "", "image 0 (`wood`): the image cannot be decoded");
}

#[test]
fn points_and_lines_follow_the_triangles() {
    let mut model = Model::triangle();
    model.json["meshes"][0]["primitives"] =
        json!([0, 1, 4, 2, 3].map(|mode| json!({ "attributes": { "POSITION": 0 }, "mode": mode })));
    let opened = model.open();
    let parts =
        opened.scene.meshes.iter().map(|it| (it.geometry.faces().len(), it.geometry.lines(), it.geometry.points()));
    let (chain, none) = ([[0, 1], [1, 2], [2, 0]], &[][..]);
    let expected = [
        (1, &chain[..0], none),
        (0, &[], &[0, 1, 2]),
        (0, &chain[..1], none),
        (0, &chain, none),
        (0, &chain[..2], none),
    ];
    assert_eq!((parts.collect::<Vec<_>>(), opened.warnings.len()), (expected.into(), 0));
}

/// The JSON pointer of every value within `value`.
fn places(value: &Value, place: &str) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Array(list) => list.iter().enumerate().map(|(at, child)| (at.to_string(), child)).collect(),
        Value::Object(map) => map.iter().map(|(key, child)| (key.clone(), child)).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, child)| places(child, &format!("{place}/{key}")));
    below.chain([place.to_owned()]).collect()
}

#[test]
fn no_value_anywhere_makes_a_panic() {
    let (folder, whole) = (Folder::new(), full());
    assert!(whole.open().warnings.is_empty());
    let numbers = [0, 1, 2, 3, 6, 5123, u64::MAX].map(|number| json!(number));
    for place in places(&whole.json, "") {
        for value in numbers.iter().chain(&[json!(1e300), json!(null), json!([]), json!({})]) {
            let mut model = whole.clone();
            *model.json.pointer_mut(&place).unwrap() = value.clone();
            match open_scene(folder.write("a.glb", model.glb())) {
                Ok(opened) => drop(opened.scene.frame()),
                Err(error) => assert_says(&error.to_string(), "", "a.glb"),
            }
        }
    }
}
