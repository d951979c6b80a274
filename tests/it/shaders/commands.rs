//! `lint`, `inspect` and scene files with shaders, as a user meets them.

use serde_json::{Value, json};

use crate::cli::{Folder, report, text};

const SHADER: &str = "@group(0) @binding(0) var<uniform> gain: f32;
@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {
    let d = uv.x - 0.5;
    var square = pow(d, 2.0);
    return vec4f(square + gain);
}";

fn folder(shader: &str) -> Folder {
    let folder = Folder::new();
    std::fs::write(folder.0.path().join("a.wgsl"), shader).unwrap();
    folder
}

#[test]
fn lint_lists_the_line_draws_its_pixels_and_fails_without_an_adapter() {
    let folder = folder(SHADER);
    let output = folder.run_without_adapter("lint a.wgsl --size 16x8 -o map.png --json");
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &found["wide_share"]), (Some(1), &json!(0.5)));
    let finding = &found["findings"][0];
    assert_eq!(
        ["file", "line", "cause", "pixels"].map(|key| &finding[key]),
        [&json!("a.wgsl"), &json!(4), &json!("shader-undefined"), &json!(64)]
    );
    assert!(finding["message"].as_str().unwrap().contains("`d * d`"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("nothing sets `gain`"));
    let is_grey = |x| folder.image("map.png").pixel(x, 0)[0] == folder.image("map.png").pixel(x, 0)[1];
    assert_eq!([is_grey(7), is_grey(8)], [false, true]);

    let portable = self::folder(&SHADER.replace("pow(d, 2.0)", "d * d"));
    assert!(text(portable.run_without_adapter("lint a.wgsl --size 16x8")).starts_with("No line"));
    let plain = portable.run("lint scene.toml");
    assert!(plain.status.success() && String::from_utf8_lossy(&plain.stderr).contains("nothing to lint"));
}

#[test]
fn inspect_shows_each_named_value_with_its_range() {
    let folder = folder(SHADER);
    let found = report(folder.run_without_adapter("inspect a.wgsl 1 0 --size 4x4 --json"));
    let [d, square] = [0, 1].map(|i| &found["fragments"][0]["working"]["named_values"][i]);
    assert_eq!([&d["name"], &d["line"], &d["value"]], [&json!("d"), &json!(3), &json!([-0.125])]);
    let [least, greatest] = [0, 1].map(|end| d["range"][0][end].as_f64().unwrap());
    assert!(-0.2 < least && least < -0.125 && -0.125 < greatest && greatest < 0.0, "{d}");
    assert_eq!((&square["range"], &found["shader_line"]["line"]), (&json!([[null, null]]), &json!(4)));
    assert!(text(folder.run_without_adapter("inspect a.wgsl 1 0 --size 4x4")).contains("4 square = NaN  undefined"));
}

#[test]
fn a_mistake_in_a_scene_names_its_line_and_one_in_the_shader_that_file() {
    for (shader, keys, words) in [
        (SHADER, "uniforms = { gian = 1 }", "scene.toml:11: there is no uniform `gian`; a.wgsl has `gain`"),
        (SHADER, "uniforms = { gain = [1, 2] }", "scene.toml:11: the uniform `gain` has a length of 1"),
        (SHADER, "inputs = { st = 'uv' }", "scene.toml:11: there is no input `st`"),
        (&SHADER.replace("uv", "st"), "", "a.wgsl:2: the input `st`"),
        (&SHADER.replace("0.5;", "0.5"), "", "a.wgsl:4: expected `;`"),
    ] {
        let folder = folder(shader);
        let path = folder.0.path().join("scene.toml");
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap() + "shader = 'a.wgsl'\n" + keys).unwrap();
        let output = folder.run("render scene.toml -o a.png");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(words), "{said}");
    }
}

#[test]
fn a_shader_as_editors_save_it_has_the_same_lines() {
    let utf16: Vec<_> = [0xfeff].into_iter().chain(SHADER.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{}", SHADER.replace('\n', "\r\n")).into(), SHADER.replace('\n', "\r").into(), utf16]
    {
        let folder = Folder::new();
        std::fs::write(folder.0.path().join("A.WGSL"), bytes).unwrap();
        assert!(folder.run("lint A.WGSL --size 8x8").stdout.starts_with(b"A.WGSL:4: shader-undefined, 32 pixels"));
    }
}
