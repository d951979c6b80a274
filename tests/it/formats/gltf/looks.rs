//! Emission, the order of blended parts, instances and framing.

use baryscope::formats::{open_scene, save_scene};
use baryscope::glam::dvec3;
use baryscope::scene::{Camera, Scene, View};
use serde_json::{Value, json};

use super::{CORNERS, Model, assert_near};
use crate::formats::{Folder, picture};

/// The pixel at (¼, ¼), seen from along z.
fn seen_from(z: f64, scene: &Scene) -> [u8; 4] {
    let (mut scene, mut view) = (scene.clone(), View::default());
    (view.eye, view.target) = (dvec3(0.25, 0.25, z), dvec3(0.25, 0.25, 0.0));
    scene.set_camera(Camera::Perspective(view));
    picture(&scene).pixel(32, 24)
}

/// A triangle for each material, one further along z than the last.
fn stack(materials: &[Value]) -> Model {
    let mut model = Model::triangle();
    model.json["materials"] = json!(materials);
    let indices = || 0..materials.len();
    model.json["meshes"] =
        indices().map(|i| json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "material": i }] })).collect();
    model.json["nodes"] = indices().map(|i| json!({ "mesh": i, "translation": [0, 0, i as f64 / 10.0] })).collect();
    model
}

#[test]
fn blended_parts_are_sorted_for_each_camera_and_stay_so_when_saved() {
    let half = |color: [f32; 4]| {
        let extensions = json!({ "KHR_materials_unlit": {} });
        json!({ "pbrMetallicRoughness": { "baseColorFactor": color }, "alphaMode": "BLEND", "doubleSided": true, "extensions": extensions })
    };
    let folder = Folder::new();
    let scene = folder.open("a.glb", stack(&[half([1., 0., 0., 0.5]), half([0., 0., 1., 0.5])]).glb()).scene;
    std::fs::remove_file(folder.path("a.glb")).unwrap();
    save_scene(&scene, folder.path("a.toml")).unwrap();
    for scene in [scene, open_scene(folder.path("a.toml")).unwrap().scene] {
        assert_eq!([3.0, -3.0].map(|z| seen_from(z, &scene)), [[137, 0, 188, 255], [188, 0, 137, 255]]);
    }
}

#[test]
fn emission_is_added_only_where_its_surface_shows() {
    let grey = json!({ "pbrMetallicRoughness": { "baseColorFactor": [0.2, 0.2, 0.2, 1] } });
    let mut glowing = grey.clone();
    glowing["emissiveFactor"] = json!([0.25, 0, 0]);
    glowing["extensions"] = json!({ "KHR_materials_emissive_strength": { "emissiveStrength": 2 } });
    let pixel = |materials: &[&Value]| {
        seen_from(3.0, &stack(&materials.iter().map(|&it| it.clone()).collect::<Vec<_>>()).open().scene)
    };
    let linear = |byte: u8| ((f64::from(byte) / 255.0 + 0.055) / 1.055).powf(2.4);
    let (plain, lit) = (pixel(&[&grey]), pixel(&[&glowing]));
    assert!((linear(lit[0]) - linear(plain[0]) - 0.5).abs() < 0.01 && lit[1..] == plain[1..], "{plain:?} {lit:?}");
    assert_eq!(pixel(&[&glowing, &grey]), plain);
    (glowing["alphaMode"], glowing["alphaCutoff"]) = (json!("MASK"), json!(2));
    assert_eq!(pixel(&[&grey, &glowing]), plain);
}

#[test]
fn glass_shows_what_is_behind_it_though_it_is_listed_first() {
    let glass =
        json!({ "doubleSided": true, "extensions": { "KHR_materials_transmission": { "transmissionFactor": 1 } } });
    let red = json!({ "doubleSided": true, "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 1] } });
    let [r, g, b, _] = seen_from(-3.0, &stack(&[glass, red]).open().scene);
    assert!(r > 200 && g == b && (30..100).contains(&g), "{r} {g} {b}");
}

#[test]
fn instances_are_scaled_turned_and_moved_within_their_node() {
    let mut model = Model::triangle();
    let attributes = json!({
        "TRANSLATION": model.floats("VEC3", &[0., 0., 0., 5., 0., 0.]),
        "ROTATION": model.floats("VEC4", &[0., 0., 0., 1., 0., 0., 1., 0.]),
        "SCALE": model.floats("VEC3", &[1., 1., 1., 2., 3., 1.]),
    });
    model.json["nodes"][0] = json!({ "mesh": 0, "translation": [0, 0, 7], "extensions": { "EXT_mesh_gpu_instancing": { "attributes": attributes } } });
    let copy = CORNERS.map(|corner| corner * dvec3(-2.0, -3.0, 1.0) + dvec3(5.0, 0.0, 0.0));
    assert_near(
        &model.points(0.0),
        &[CORNERS, copy].concat().iter().map(|point| point + dvec3(0.0, 0.0, 7.0)).collect::<Vec<_>>(),
    );
    model.json["accessors"][3]["count"] = json!(1);
    assert!(model.refusal().contains("differ in their counts"));
}

#[test]
fn framing_holds_one_key_in_a_hundred_thousand() {
    let times: Vec<f32> = (0..100_000).map(|key| key as f32 / 64.0).collect();
    let values: Vec<f32> = (0..300_000).map(|at| if at == 3 * 31_111 + 1 { 4.0 } else { 0.0 }).collect();
    let mut model = Model::triangle();
    model.animate("translation", "LINEAR", &times, &values);
    let mut scene = model.open().scene;
    scene.time = times[31_111].into();
    assert!(picture(&scene).pixels().iter().filter(|pixel| pixel[0] > 0).count() > 10);
}
