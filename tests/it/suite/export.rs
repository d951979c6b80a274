//! Each form is read back as the manual describes it, and must give the scene's picture.

use std::fs;
use std::path::Path;

use baryscope::compare::{Standard, Suite, explain};
use baryscope::formats::{export, open_scene, read_image};
use baryscope::glam::{DMat4, DVec4};
use baryscope::scene::{ColorSpace, Image, Scene};
use serde_json::{Value, json};

use super::{picture, scenes};
use crate::cli::{Folder, report};

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Every number in nested lists; `null` is 0.
fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(|| vec![value.as_f64().unwrap_or(0.0)], |it| it.iter().flat_map(numbers).collect())
}

#[track_caller]
fn assert_shows(scene: &Scene, image: &Image, name: &str) {
    let explanation = explain(&scene.frame().unwrap(), &picture(scene), image, &Standard::AnyDevice).unwrap();
    assert_eq!(explanation.unexplained(), 0, "{name}: {explanation:?}");
}

/// A scene file of what the JSON says, by its clip positions and world normals.
fn scene_file(file: &Value) -> String {
    let stored = |color: &Value| {
        let encode = |c: f64| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
        let mut color = numbers(color);
        color[..3].iter_mut().filter(|_| file["color_space"] == "srgb").for_each(|c| *c = encode(*c));
        json!(color)
    };
    let copied =
        |from: &Value, keys: &str| keys.split(' ').map(|key| format!("{key} = {}\n", from[key])).collect::<String>();
    let mut text = copied(file, "size color_space samples interpolation depth_clear");
    text += &format!("background = {}\nquads = {}\n", stored(&file["background"]), file["draws"][0]["quad_mode"]);
    text += "[camera]\nkind = \"clip\"\n";
    // A clip camera's viewer lies along z, so normals are turned into the camera's space.
    let view = DMat4::from_cols_slice(&numbers(&file["camera"]["view"])).transpose();
    let turned = |it: &Value| {
        json!(view.transform_vector3(numbers(it)[..].try_into().map(<[f64; 3]>::into).unwrap()).to_array())
    };
    text += &format!("[light]\ndirection = {}\n", turned(&file["light"]["direction"]));
    text += &copied(&file["light"], "intensity ambient");
    for draw in list(&file["draws"]) {
        let mut faces = list(&draw["triangles"]).to_vec();
        for (quad, start) in list(&draw["quads"]).iter().zip(numbers(&draw["quad_starts"])).rev() {
            faces.splice(start as usize..start as usize + 2, [quad.clone()]);
        }
        let (colors, normals) = (list(&draw["colors"]).iter().map(stored), list(&draw["normals"]).iter().map(turned));
        text += &format!("[[mesh]]\npositions = {}\nfaces = {}\n", draw["clip_positions"], json!(faces));
        text += &format!("colors = {}\nnormals = {}\n", colors.collect::<Value>(), normals.collect::<Value>());
        text += &copied(draw, "uvs lines points cull front_face depth_compare depth_write alpha alpha_cutoff varyings");
        text += &copied(draw, "shading normal_interpolation specular shininess");
        if let [first, rest @ ..] = list(&draw["texture"]) {
            text += &format!("texture = {first}\nmips = {}\n", json!(rest));
            text += &copied(draw, "min_filter mag_filter mip_filter wrap mip_bias anisotropy");
        }
    }
    text
}

#[test]
fn the_json_gives_the_picture_and_its_matrices_give_its_clip_positions() {
    let folder = tempfile::tempdir().unwrap();
    let [exported, rebuilt] = ["a.json", "a.toml"].map(|name| folder.path().join(name));
    for (name, scene) in scenes(Suite::new().steps()) {
        assert_eq!(export(&scene.frame().unwrap(), &exported).unwrap(), [""; 0]);
        let file = read_json(&exported);
        fs::write(&rebuilt, scene_file(&file)).unwrap();
        assert_shows(&scene, &picture(&open_scene(&rebuilt).unwrap().scene), &name);

        let matrix = |rows: &Value| DMat4::from_cols_slice(&numbers(rows)).transpose();
        for draw in list(&file["draws"]) {
            let whole =
                matrix(&file["camera"]["projection"]) * matrix(&file["camera"]["view"]) * matrix(&draw["model"]);
            for (position, clip) in list(&draw["positions"]).iter().zip(list(&draw["clip_positions"])) {
                let [position, clip] = [position, clip].map(|it| DVec4::from_slice(&numbers(it)));
                assert!((whole * position).distance(clip) < 1e-5 * clip.length().max(1.0), "{name}");
            }
        }
    }
}

/// The numbers of the text form, by the manual's layout and its table of codes.
fn expected_numbers(file: &Value, folder: &Path) -> Vec<f64> {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/suite.md")).unwrap();
    let codes = manual.split("| 0, 1, 2 … |").nth(1).unwrap();
    let code = |key: &str, name: &str| {
        let row = codes.lines().find(|line| line.contains(&format!("`{key}"))).unwrap();
        row.split('|').nth(2).unwrap().split(',').position(|it| it.trim().trim_matches('`') == name).unwrap() as f64
    };
    let values = |from: &Value, keys: &str| -> Vec<f64> {
        let one = |key| match &from[key] {
            Value::String(name) => vec![code(key, name)],
            Value::Bool(flag) => vec![f64::from(*flag)],
            Value::Null if ["eye", "target", "up"].contains(&key) => vec![0.0; 3],
            names if key == "wrap" => list(names).iter().map(|name| code(key, name.as_str().unwrap())).collect(),
            other => numbers(other),
        };
        keys.split(' ').flat_map(one).collect()
    };
    let rows = |from: &Value, keys: &str| {
        let count = list(&from[keys.split(' ').next().unwrap()]).len();
        let rows = (0..count).flat_map(|row| keys.split(' ').flat_map(move |key| numbers(&from[key][row])));
        std::iter::once(count as f64).chain(rows).collect::<Vec<_>>()
    };
    let mut all = values(file, "version size samples color_space interpolation background depth_clear");
    all.extend(values(&file["camera"], "kind reversed_z eye target up fov near far view projection"));
    all.extend(values(&file["light"], "direction halfway intensity ambient"));
    all.push(list(&file["draws"]).len() as f64);
    for draw in list(&file["draws"]) {
        all.extend(values(draw, "cull front_face depth_compare depth_write alpha alpha_cutoff varyings"));
        all.extend(values(draw, "min_filter mag_filter mip_filter wrap mip_bias anisotropy"));
        all.extend(values(draw, "shading normal_interpolation specular shininess model"));
        all.extend(rows(draw, "clip_positions colors uvs normals positions object_normals"));
        all.extend([rows(draw, "triangles"), values(draw, "quad_mode"), rows(draw, "quads quad_starts")].concat());
        all.extend([rows(draw, "lines"), rows(draw, "points"), vec![list(&draw["texture"]).len() as f64]].concat());
        for level in list(&draw["texture"]) {
            let image = read_image(folder.join(level.as_str().unwrap())).unwrap();
            all.extend(image.size().map(f64::from));
            all.extend(image.pixels().as_flattened().iter().map(|&byte| f64::from(byte)));
        }
    }
    all
}

#[test]
fn the_text_holds_the_numbers_of_the_json() {
    let folder = tempfile::tempdir().unwrap();
    let [json, text] = ["a.json", "a.txt"].map(|name| folder.path().join(name));
    for (name, scene) in scenes(Suite::new().steps()) {
        [&json, &text].iter().for_each(|path| drop(export(&scene.frame().unwrap(), path).unwrap()));
        let text = fs::read_to_string(&text).unwrap();
        let found: Vec<_> = text.split_whitespace().map(|word| word.parse::<f64>().unwrap() as f32).collect();
        let expected: Vec<_> = expected_numbers(&read_json(&json), folder.path()).iter().map(|&it| it as f32).collect();
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
fn a_glb_without_warnings_reopens_to_the_same_picture() {
    let (folder, mut compared) = (tempfile::tempdir().unwrap(), Vec::new());
    let path = folder.path().join("a.glb");
    for (name, mut scene) in scenes(Suite::new().steps()) {
        scene.color_space = ColorSpace::Srgb;
        let warnings = export(&scene.frame().unwrap(), &path).unwrap();
        let opened = open_scene(&path).unwrap();
        assert_eq!(opened.warnings, [""; 0], "{name}");
        if warnings.is_empty() {
            let mut reopened = opened.scene;
            (reopened.size, reopened.background) = (scene.size, scene.background);
            assert_shows(&scene, &picture(&reopened), &name);
            compared.push(name);
        }
    }
    for step in
        ["coverage", "depth", "perspective", "culling", "texture", "filtering", "blending", "transform", "lines"]
    {
        assert!(compared.iter().any(|name| name.starts_with(step)), "{step} is not among {compared:?}");
    }
}

#[test]
fn the_command_obeys_the_flags_and_warns_of_what_is_lost() {
    let folder = Folder::new();
    let found = report(folder.run("export scene.toml -o a.json --size 16x8 --texture checker --json"));
    assert_eq!((&found["draws"], &found["warnings"]), (&json!(1), &json!([])));
    let file = read_json(&folder.0.path().join("a.json"));
    assert_eq!((&file["size"], &file["draws"][0]["triangles"]), (&json!([16, 8]), &json!([[0, 1, 2], [0, 2, 3]])));
    assert_eq!(folder.image(list(&file["draws"][0]["texture"]).last().unwrap().as_str().unwrap()).size(), [1, 1]);

    for (line, lost) in
        [("volume -o b.txt", "volume"), ("cube --overlay uv -o b.json", "overlay"), ("twisted -o b.glb", "quads")]
    {
        let output = folder.run(&format!("export {line}"));
        assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains(lost), "{output:?}");
    }
    let output = folder.run("export cube -o cube.obj");
    assert!(output.status.code() == Some(2) && !folder.0.path().join("cube.obj").exists(), "{output:?}");
}
