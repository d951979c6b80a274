//! Nodes, clips, morphs, skins and cameras.

use std::f32::consts::FRAC_1_SQRT_2;

use baryscope::glam::{DMat4, DQuat, DVec3, Mat4, Vec3, dvec3};
use baryscope::scene::Camera;
use serde_json::json;

use super::{CORNERS, Model, assert_near, points};

fn animated(path: &str, mode: &str, times: &[f32], values: &[f32]) -> Model {
    let mut model = Model::triangle();
    model.animate(path, mode, times, values);
    model
}

/// A model that moves along x.
fn sliding(mode: &str, times: &[f32], xs: &[f32]) -> Model {
    animated("translation", mode, times, &xs.iter().flat_map(|&x| [x, 0.0, 0.0]).collect::<Vec<_>>())
}

#[test]
fn tangents_are_scaled_by_the_interval() {
    assert_eq!(sliding("CUBICSPLINE", &[0., 4.], &[7., 0., 1., 0., 0., 7.]).points(2.0)[0].x, 0.5);
}

#[test]
fn each_sampler_mode_has_its_own_curve() {
    let at = |mode, xs: &[f32]| sliding(mode, &[0., 1.], xs).points(0.25)[0].x;
    let cubic = at("CUBICSPLINE", &[0., 0., 0., 0., 8., 0.]);
    assert_eq!([at("STEP", &[0., 8.]), at("LINEAR", &[0., 8.]), cubic], [0.0, 2.0, 1.25]);
}

#[test]
fn a_cubic_rotation_is_made_unit_length() {
    let keys = [[0.; 4], [0., 0., 0., 1.], [0.; 4], [0.; 4], [0., 0., 1., 0.], [0.; 4]];
    let model = animated("rotation", "CUBICSPLINE", &[0., 1.], keys.as_flattened());
    assert_near(&model.points(0.5), &[DVec3::ZERO, DVec3::Y, -DVec3::X]);
}

#[test]
fn a_linear_rotation_is_slerp_by_the_short_way() {
    let model = animated("rotation", "LINEAR", &[0., 3.], &[0., 0., 0., 1., 0., 0., -FRAC_1_SQRT_2, -FRAC_1_SQRT_2]);
    assert_near(&model.points(1.0), &CORNERS.map(|it| DQuat::from_rotation_z(30_f64.to_radians()) * it));
}

#[test]
fn a_repeated_time_is_a_jump() {
    let model = sliding("LINEAR", &[0., 0., 1., 1., 1., 2.], &[9., 0., 2., 9., 4., 6.]);
    let found = [0.0, 0.5, 1.0, 1.5, 3.0].map(|time| model.points(time)[0]);
    assert_near(&found, &[0.0, 1.0, 4.0, 5.0, 6.0].map(|x| DVec3::X * x));
}

#[test]
fn an_animated_node_keeps_the_rest_of_its_matrix() {
    let mut model = sliding("STEP", &[0.], &[5.]);
    model.json["nodes"][0]["matrix"] = json!(DMat4::from_scale(DVec3::splat(2.0)).to_cols_array());
    assert_near(&model.points(0.0), &CORNERS.map(|it| it * 2.0 + DVec3::X * 5.0));
}

#[test]
fn every_clip_has_a_name_of_its_own() {
    let mut model = Model::triangle();
    for (index, name) in [json!("run"), json!(""), json!("run"), json!(null)].into_iter().enumerate() {
        model.animate("translation", "STEP", &[0.], &[index as f32, 0., 0.]);
        model.json["animations"][index]["name"] = name;
    }
    let mut scene = model.open().scene;
    assert_eq!(scene.clips(), ["run", "1", "run-2", "3"]);
    scene.clip = Some("run-2".into());
    assert_eq!(points(&scene, 0.0)[0].x, 2.0);
}

#[test]
fn morph_weights_come_from_the_clip_then_the_node_then_the_mesh() {
    let mut model = Model::triangle();
    let targets = [[1., 0., 0.], [0., 0., 1.]].map(|way| model.floats("VEC3", &way.repeat(3)));
    model.primitive()["targets"] = json!(targets.map(|accessor| json!({ "POSITION": accessor })));
    assert_eq!(model.points(0.0), CORNERS);
    model.json["meshes"][0]["weights"] = json!([0.5, 2]);
    assert_eq!(model.points(0.0)[0], dvec3(0.5, 0.0, 2.0));
    model.json["nodes"][0]["weights"] = json!([3, 0]);
    assert_eq!(model.points(0.0)[0], dvec3(3.0, 0.0, 0.0));
    // At each key: both slopes before it, both weights, both slopes after it.
    model.animate("weights", "CUBICSPLINE", &[0., 4.], &[7., 7., 0., 2., 1., 0., 0., 0., 0., 4., 7., 7.]);
    assert_eq!(model.points(2.0)[0], dvec3(0.5, 0.0, 3.0));
}

#[test]
fn a_skin_mixes_every_set_of_joints_and_ignores_its_own_node() {
    let mut model = Model::triangle();
    model.json["nodes"] = json!([
        { "mesh": 0, "skin": 0, "translation": [100, 0, 0] },
        { "translation": [0, 0, 4] },
        { "translation": [3, 0, 0], "children": [1] },
    ]);
    let binds = [Mat4::IDENTITY, Mat4::from_translation(-Vec3::X)].map(|matrix| matrix.to_cols_array());
    let binds = model.floats("MAT4", binds.as_flattened());
    model.push("skins", json!({ "joints": [1, 2], "inverseBindMatrices": binds }));
    for (set, weights) in [[2., 0., 1.], [0., 1., 3.]].into_iter().enumerate() {
        let joints = model.unsigned_bytes("VEC4", &[set as u8, 200, 0, 0].repeat(3));
        let weights = model.floats("VEC4", weights.map(|weight| [weight, 0., 0., 0.]).as_flattened());
        model.attribute(&format!("JOINTS_{set}"), joints);
        model.attribute(&format!("WEIGHTS_{set}"), weights);
    }
    let indices = model.unsigned_bytes("SCALAR", &[2, 0, 1]);
    model.primitive()["indices"] = json!(indices);
    assert_near(&model.points(0.0), &[dvec3(2.25, 1.0, 1.0), dvec3(3.0, 0.0, 4.0), dvec3(3.0, 0.0, 0.0)]);
}

#[test]
fn a_long_chain_may_list_children_first() {
    let mut model = Model::triangle();
    for child in 0..50_000 {
        model.push("nodes", json!({ "children": [child], "translation": [1, 0, 0] }));
    }
    assert_eq!(model.points(0.0)[0].x, 50_000.0);
}

#[test]
fn a_camera_keeps_its_lens_and_follows_its_node() {
    let mut model = sliding("LINEAR", &[0., 1.], &[0., 2.]);
    model.json["nodes"] = json!([{ "children": [1] }, { "camera": 0, "translation": [0, 0, 5] }, { "mesh": 0 }]);
    model.push("cameras", json!({ "type": "perspective", "perspective": { "yfov": 0.5, "znear": 0.25 } }));
    let mut scene = model.open().scene;
    scene.time = 0.5;
    let Camera::Perspective(view) = scene.camera_or_framing() else { panic!() };
    assert_eq!((view.fov_degrees, view.near, view.far), (0.5_f64.to_degrees(), 0.25, f64::INFINITY));
    assert_near(&[view.eye, (view.target - view.eye).normalize()], &[dvec3(1.0, 0.0, 5.0), -DVec3::Z]);

    model.json["cameras"][0] = json!({ "orthographic": { "xmag": 1, "ymag": 3, "znear": 0, "zfar": 9 } });
    let Camera::Orthographic(view) = model.open().scene.camera_or_framing() else { panic!() };
    assert!(((view.fov_degrees.to_radians() / 2.0).tan() * view.eye.distance(view.target) - 3.0).abs() < 1e-12);

    model.json["cameras"][0]["orthographic"]["zfar"] = json!(0);
    let opened = model.open();
    assert!(opened.scene.camera.is_none() && opened.warnings[0].contains("camera 0: the camera's far is 0"));
}
