//! Containers, accessors, primitives and materials.

use std::sync::Arc;

use baryscope::formats::{open_scene, save_scene, write_image};
use baryscope::glam::{DVec3, dvec3, vec2, vec4};
use baryscope::scene::{AlphaMode, CullMode, Filter, Shading, Wrap};
use serde_json::json;

use super::{CORNERS, Model, assert_near, data_uri, png, points};
use crate::formats::{Folder, picture, swatch};

#[test]
fn a_buffer_may_be_a_chunk_a_file_or_text() {
    let (folder, model) = (Folder::new(), Model::triangle());
    assert_eq!(model.points(0.0), CORNERS);
    let file = folder.write("sub/ü 1.bin", &model.bytes);
    for uri in [&data_uri(&model.bytes), "sub/%C3%BC%201.bin", "sub/ü 1.bin", r".\SUB\ü 1.bin"] {
        let opened = folder.open("a.gltf", format!("\u{feff}{}", model.text(uri)));
        assert_eq!(points(&opened.scene, 0.0), CORNERS);
        assert_eq!(opened.files.contains(&file), !uri.starts_with("data:"));
    }
}

#[test]
fn a_sparse_accessor_with_no_view_starts_from_zeros() {
    let mut model = Model::triangle();
    let (indices, values) = (model.view(&[1]), model.view([1., 2., 3.].map(f32::to_le_bytes).as_flattened()));
    model.json["accessors"][0]["sparse"] = json!({
        "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values },
    });
    assert_eq!(model.points(0.0), [CORNERS[0], dvec3(1.0, 2.0, 3.0), CORNERS[2]]);
    model.json["accessors"][0]["bufferView"] = json!(null);
    assert_eq!(model.points(0.0), [DVec3::ZERO, dvec3(1.0, 2.0, 3.0), DVec3::ZERO]);
}

#[test]
fn integers_may_be_interleaved_and_normalised() {
    let mut model = Model::triangle();
    let view = model.view(&[9, 127, 0, 0, 9, 0, 128, 0, 9, 0, 0, 129]);
    model.json["bufferViews"][view]["byteStride"] = json!(4);
    model.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    model.json["accessors"][0] =
        json!({ "bufferView": view, "byteOffset": 1, "type": "VEC3", "componentType": 5120, "count": 3 });
    assert_eq!(model.points(0.0), [DVec3::X * 127.0, DVec3::Y * -128.0, DVec3::Z * -127.0]);
    model.json["accessors"][0]["normalized"] = json!(true);
    assert_eq!(model.points(0.0), [DVec3::X, -DVec3::Y, -DVec3::Z]);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let mut model = Model::triangle();
    let five = model.floats("VEC3", &[1.0; 15]);
    model.attribute("POSITION", five);
    model.attribute("NORMAL", five);
    for (mode, wanted) in [(5, [[0, 1, 2], [1, 3, 2], [2, 3, 4]]), (6, [[1, 2, 0], [2, 3, 0], [3, 4, 0]])] {
        model.primitive()["mode"] = json!(mode);
        let faces: Vec<_> = model.open().scene.meshes[0].geometry.faces().map(|it| it.vertices().to_vec()).collect();
        assert_eq!(faces, wanted);
    }
}

#[test]
fn faces_without_normals_share_no_vertices() {
    let mut model = Model::triangle();
    let indices = model.unsigned_bytes("SCALAR", &[0, 1, 2, 2, 1, 0]);
    model.primitive()["indices"] = json!(indices);
    assert_near(&model.points(0.0), &[0, 1, 2, 2, 1, 0].map(|at| CORNERS[at]));
    model.attribute("NORMAL", 0);
    assert_eq!(model.points(0.0), CORNERS);
}

#[test]
fn only_the_default_scene_is_drawn_and_copies_share_their_geometry() {
    let mut model = Model::triangle();
    model.json["nodes"] =
        json!([{ "mesh": 0, "name": "a" }, { "mesh": 0, "name": "b" }, { "mesh": 0, "name": "c", "children": [1] }]);
    let names = |model: &Model| model.open().scene.meshes.iter().map(|mesh| &*mesh.name).collect::<String>();
    assert_eq!(names(&model), "acb");
    model.json["scenes"] = json!([{ "nodes": [0] }, { "nodes": [2] }]);
    assert_eq!(names(&model), "a");
    model.json["scene"] = json!(1);
    assert_eq!(names(&model), "cb");
    let meshes = model.open().scene.meshes;
    assert!(Arc::ptr_eq(&meshes[0].geometry, &meshes[1].geometry));
}

#[test]
fn a_mirrored_node_still_shows_its_front() {
    let mut model = Model::triangle();
    for (scale, shows) in [([1, 1, 1], true), ([-1, 1, 1], true), ([1, 1, -1], false)] {
        model.json["nodes"][0]["scale"] = json!(scale);
        assert_eq!(picture(&model.open().scene).pixels().iter().any(|pixel| pixel[0] > 0), shows, "{scale:?}");
    }
}

#[test]
fn linear_colours_are_encoded_and_blended_parts_come_last() {
    let mut model = Model::triangle();
    let colors = model.floats("VEC3", &[0.5; 9]);
    let primitive = |material| json!({ "attributes": { "POSITION": 0, "COLOR_0": colors }, "material": material });
    model.json["meshes"][0]["primitives"] = json!([primitive(0), primitive(1)]);
    model.json["materials"] = json!([
        { "alphaMode": "BLEND", "doubleSided": true, "pbrMetallicRoughness": { "baseColorFactor": [0.5, 0, 1, 0.5] } },
        { "alphaMode": "MASK", "alphaCutoff": 0.25, "extensions": { "KHR_materials_unlit": {} } },
    ]);
    let meshes = model.open().scene.meshes;
    let [mask, blend] = [0, 1].map(|part| &meshes[part].material);
    assert_eq!((mask.alpha, mask.cull, mask.shading), (AlphaMode::Mask, CullMode::Back, Shading::Unlit));
    assert_eq!((blend.alpha, blend.cull, blend.shading), (AlphaMode::Blend, CullMode::None, Shading::Phong));
    assert_eq!(mask.alpha_cutoff, 0.25);
    let half = 0.735_357;
    assert!(blend.color.abs_diff_eq(vec4(half, 0.0, 1.0, 0.5), 1e-6));
    assert!(meshes[0].geometry.colors().unwrap()[0].abs_diff_eq(vec4(half, half, half, 1.0), 1e-6));
}

#[test]
fn a_black_material_shows_the_light_that_it_emits() {
    let mut model = Model::triangle();
    model.attribute("COLOR_0", 0);
    model.primitive()["material"] = json!(0);
    model.json["materials"] =
        json!([{ "emissiveFactor": [0, 0.5, 0], "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] } }]);
    let image = picture(&model.open().scene);
    let mut drawn = image.pixels().iter().filter(|&&pixel| pixel != image.pixel(0, 0)).peekable();
    assert!(drawn.peek().is_some() && drawn.all(|&pixel| pixel == [0, 188, 0, 255]));
}

#[test]
fn a_texture_has_its_sampler_and_its_own_transformed_coordinates() {
    let mut model = Model::triangle();
    model.texture(json!({ "uri": data_uri(&png()) }));
    let second = model.floats("VEC2", &[1., 0., 0., 1., 0., 0.]);
    model.attribute("TEXCOORD_1", second);
    let transform =
        json!({ "texCoord": 1, "scale": [2, 3], "rotation": std::f64::consts::FRAC_PI_2, "offset": [5, 7] });
    model.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
        json!({ "KHR_texture_transform": transform });
    model.json["textures"][0]["sampler"] = json!(0);
    for (mag, min, filter) in
        [(9728, 9987, Filter::Nearest), (9729, 9729, Filter::Bilinear), (9729, 9986, Filter::Trilinear)]
    {
        model.json["samplers"] = json!([{ "magFilter": mag, "minFilter": min, "wrapS": 33071, "wrapT": 33648 }]);
        let sampler = model.open().scene.meshes[0].material.sampler;
        assert_eq!((sampler.filter, sampler.wrap), (filter, [Wrap::Clamp, Wrap::Mirror]));
    }
    let mesh = model.open().scene.meshes.remove(0);
    assert_eq!(mesh.material.texture.unwrap().image(), &swatch(4, 4));
    let mut pairs = mesh.geometry.uvs().unwrap().iter().zip([vec2(5.0, 5.0), vec2(8.0, 7.0), vec2(5.0, 7.0)]);
    assert!(pairs.all(|(found, wanted)| found.abs_diff_eq(wanted, 1e-6)));
}

#[test]
fn a_colour_and_its_texture_may_come_from_extensions() {
    let (folder, mut model) = (Folder::new(), Model::triangle());
    write_image(&swatch(4, 4), folder.path("a.webp")).unwrap();
    let view = model.view(&std::fs::read(folder.path("a.webp")).unwrap());
    model.texture(json!({ "bufferView": view }));
    model.json["extensionsRequired"] = json!(["EXT_texture_webp", "KHR_materials_pbrSpecularGlossiness"]);
    model.json["textures"][0] = json!({ "extensions": { "EXT_texture_webp": { "source": 0 } } });
    let diffuse = json!({ "diffuseFactor": [1, 0, 1, 1], "diffuseTexture": { "index": 0 } });
    model.json["materials"][0] = json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": diffuse } });
    let material = model.open().scene.meshes.remove(0).material;
    assert!(material.color.abs_diff_eq(vec4(1.0, 0.0, 1.0, 1.0), 1e-6));
    assert_eq!(material.texture.unwrap().image(), &swatch(4, 4));
}

#[test]
fn a_saved_scene_refers_to_the_model_and_gives_the_same_picture() {
    let (folder, mut model) = (Folder::new(), Model::triangle());
    let view = model.view(&png());
    model.texture(json!({ "bufferView": view }));
    model.animate("translation", "LINEAR", &[0., 1.], &[0., 0., 0., -2., 0., 0.]);
    model.push("nodes", json!({ "mesh": 0, "translation": [1, 0, 0] }));
    model.push("nodes", json!({ "camera": 0, "translation": [0, 0, 3] }));
    model.push("cameras", json!({ "perspective": { "yfov": 1, "znear": 0.1 } }));
    let mut scene = folder.open("a.glb", model.glb()).scene;
    scene.time = 0.5;
    let check = |scene: &_, holds: &str| {
        save_scene(scene, folder.path("a.toml")).unwrap();
        let text = std::fs::read_to_string(folder.path("a.toml")).unwrap();
        assert!(text.contains(holds), "{text}");
        assert_eq!(picture(&open_scene(folder.path("a.toml")).unwrap().scene), picture(scene), "{text}");
    };
    check(&scene, "[[mesh]]\nfile = \"a.glb\"\n");
    scene.meshes.remove(0);
    check(&scene, "[[mesh]]\nfile = \"a.glb\"\npart = 1\n");
    std::fs::remove_file(folder.path("a.glb")).unwrap();
    check(&scene, ".png");
}
