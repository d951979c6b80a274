//! Control flow, variables, inputs and the texture, each against a closed form.

use std::sync::Arc;

use baryscope::compare::{AllowedRanges, Standard};
use baryscope::formats::{open_scene, save_scene};
use baryscope::glam::{DMat4, DVec3};
use baryscope::render::{CpuRenderer, Derivatives, Profile};
use baryscope::scene::{AlphaMode, Filter, Image, QuadMode, Scene, Texture};

use super::{drawn_by_all, filled};

#[track_caller]
fn assert_draws(scene: &Scene, expected: impl Fn(u32, u32) -> [u8; 3]) {
    for image in drawn_by_all("the scene", scene) {
        for (x, y) in (0..image.height()).flat_map(|y| (0..image.width()).map(move |x| (x, y))) {
            assert_eq!(image.pixel(x, y)[..3], expected(x, y), "at ({x}, {y})");
        }
    }
}

/// Checks `fn value(x: i32, y: i32) -> i32`, which gives a byte.
#[track_caller]
fn assert_computes(functions: &str, expected: impl Fn(u32, u32) -> u32) {
    let main = "@fragment fn f(@builtin(position) at: vec4f) -> @location(0) vec4f {
        return vec4f(f32(value(i32(at.x), i32(at.y))) / 255.0, 0.0, 0.0, 1.0);
    }";
    assert_draws(&filled(&format!("{functions}\n{main}"), [36, 9]), |x, y| [expected(x, y) as u8, 0, 0]);
}

#[test]
fn loops_break_continue_and_return_for_each_pixel_by_itself() {
    let text = "fn value(x: i32, y: i32) -> i32 {
        var sum = 0;
        for (var i = 0; i < 100; i++) {
            if i == x { break; }
            if (i & 1) == 1 { continue; }
            var j = 0;
            loop {
                if i + j == 30 { return 200 + y; }
                sum += 1;
                continuing { j++; break if j > y; }
            }
        }
        return sum;
    }";
    assert_computes(text, |x, y| {
        let evens = || (0..x).step_by(2);
        if evens().any(|i| i <= 30 && i + y >= 30) { 200 + y } else { evens().count() as u32 * (y + 1) }
    });
}

#[test]
fn variables_that_swap_in_a_loop_keep_both_values() {
    let text = "fn value(x: i32, y: i32) -> i32 {
        var a = 1; var b = y; var n = x;
        while n > 0 { let old = a; a = b; b = old; n--; }
        return a + 16 * b;
    }";
    assert_computes(text, |x, y| if x % 2 == 0 { 1 + 16 * y } else { y + 16 });
}

#[test]
fn a_switch_takes_one_case_and_its_break_leaves_no_loop() {
    let text = "fn value(x: i32, y: i32) -> i32 {
        var sum = 0;
        for (var i = 0; i <= y; i++) {
            switch x % 5 { case 0, 3: { sum += 1; } default: { if i > 1 { break; } sum += 7; } case 1: { continue; } }
            sum += 10;
        }
        return sum;
    }";
    assert_computes(text, |x, y| match x % 5 {
        0 | 3 => 11 * (y + 1),
        1 => 0,
        _ => 10 * (y + 1) + 7 * (y + 1).min(2),
    });
}

#[test]
fn pointers_arrays_structs_and_private_variables_are_indexed_by_each_pixel() {
    let text = "struct Cell { mark: bool, counts: vec3i }
    const STEPS = array(1, 10, 100);
    var<private> calls = 3;
    fn add(grid: ptr<function, array<array<Cell, 2>, 3>>, at: vec2i, i: i32) {
        let cell = &(*grid)[at.x][at.y];
        (*cell).counts[i] += STEPS[i]; (*cell).mark = true; calls++;
    }
    fn value(x: i32, y: i32) -> i32 {
        var grid: array<array<Cell, 2>, 3>;
        for (var i = 0; i < y % 3; i++) { add(&grid, vec2(x % 3, y & 1), (x + i) % 3); }
        let cell = grid[x % 3][1];
        return dot(cell.counts, vec3(1)) + calls + 20 * i32(grid[0][0].mark);
    }";
    assert_computes(text, |x, y| {
        let added: u32 = (0..y % 3).map(|i| [1, 10, 100][((x + i) % 3) as usize]).sum();
        added * (y & 1) + 3 + y % 3 + 20 * u32::from(x % 3 == 0 && y & 1 == 0 && y % 3 > 0)
    });
}

#[test]
fn an_uncertain_branch_takes_both_sides_and_no_other() {
    let text = "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {
        var value = 0.0;
        if uv.x < 0.5 { value = 0.4; } else { value = 0.6; }
        return vec4f(value);
    }";
    let frame = filled(text, [3, 1]).frame().unwrap();
    let ranges = AllowedRanges::new(&frame, &Standard::AnyDevice).unwrap();
    let reds = [0, 1, 2].map(|x| ranges.at(x, 0).unwrap().map(|end| end[0]));
    assert_eq!(reds, [[101, 103], [101, 154], [152, 154]]);
}

#[test]
fn a_discarded_pixel_shows_what_is_behind_and_still_lends_a_derivative() {
    let text = "@fragment fn f(@builtin(position) at: vec4f) -> @location(0) vec4f {
        if (u32(at.x) & 1u) == 1u { discard; }
        return vec4f(dpdx(at.x * 0.2), dpdy(at.y * 0.4), fwidth(at.x - at.y) * 0.4, 1.0);
    }";
    for (alpha, quads) in [(AlphaMode::Opaque, QuadMode::Split), (AlphaMode::Blend, QuadMode::Bilinear)] {
        let mut scene = filled(text, [8, 6]);
        let mut behind = scene.meshes[0].clone();
        (behind.material.shader, behind.material.texture) = (None, None);
        behind.transform = DMat4::from_translation(DVec3::Z / 2.0);
        (scene.quads, scene.meshes[0].material.alpha, scene.meshes[0].material.depth_write) =
            (quads, alpha, Some(true));
        scene.meshes.push(behind);
        assert_draws(&scene, |x, _| if x % 2 == 1 { [255; 3] } else { [51, 102, 204] });
    }
}

#[test]
fn a_module_comes_unchanged_with_its_own_names_and_stages() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write(
        "own.wgsl",
        "struct Draw { tint: vec3f, count: u32, light: Point, turn: mat2x2f }
        struct Point { levels: array<vec4f, 2> }
        struct Varyings { @builtin(position) clip: vec4f, @location(3) tex_coords: vec2f, @location(1) @interpolate(flat) id: u32,
            @location(2) world_position: vec4f, @location(0) normal: vec3f }
        struct Output { @location(0) color: vec4f }
        override gain = 0.2;
        @group(2) @binding(5) var<uniform> draw: Draw;
        @group(0) @binding(0) var<uniform> time: f32;
        @group(0) @binding(1) var<storage> joints: array<mat4x4f>;
        fn shade(x: f32) -> f32 { return x * gain; }
        @vertex fn vertex_main() -> Varyings { var out: Varyings; out.clip = joints[0][0]; return out; }
        @fragment fn fragment_main(in: Varyings, @builtin(front_facing) front: bool) -> Output {
            let place = step(0.5, in.tex_coords.x) + step(0.0, in.world_position.y) * 2.0 + in.normal.z * in.clip.z * in.clip.w * 4.0;
            let set_ones = draw.light.levels[draw.count].y + draw.turn[1].x + time + f32(front);
            return Output(vec4f(draw.tint.x, shade(place), shade(set_ones), 1.0));
        }",
    );
    write(
        "scene.toml",
        "size = [4, 4]\ntime = 0.5\ncolor_space = 'raw'\n[camera]\nkind = 'clip'\n[[mesh]]\nshader = 'own.wgsl'
        positions = [[-1, -1, 0.25], [1, -1, 0.25], [1, 1, 0.25], [-1, 1, 0.25]]\nfaces = [[0, 1, 2, 3]]
        uvs = [[0, 1], [1, 1], [1, 0], [0, 0]]\ninputs = { tex_coords = 'uv' }
        uniforms = { tint = [0.4, 0, 0], count = 1, turn = [[0, 0], [2, 0]], light = { levels = [0, 0, 0, 0, 0, 0.5, 0, 0] } }",
    );
    let scene = open_scene(folder.path().join("scene.toml")).unwrap().scene;
    assert_eq!(baryscope::render::warnings(&scene.frame().unwrap()), [""; 0]);
    let expected = |x, y| [102, 51 * (1 + u8::from(x >= 2) + 2 * u8::from(y < 2)), 204];
    assert_draws(&scene, expected);
    save_scene(&scene, folder.path().join("saved.toml")).unwrap();
    assert_draws(&open_scene(folder.path().join("saved.toml")).unwrap().scene, expected);
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

/// Red is 51 times the column, and green 51 times the row.
fn with_small_texture(mut scene: Scene) -> Scene {
    let image = Image::from_fn(4, 4, |x, y| [51 * x as u8, 51 * y as u8, 0, 255]).unwrap();
    scene.meshes[0].material.texture = Some(Arc::new(Texture::new(image)));
    scene
}

#[test]
fn the_texture_is_the_meshs_however_it_is_read() {
    let reads = [
        "textureSample(t, s, uv)",
        "textureSampleBias(t, s, uv, -1.0)",
        "textureSampleLevel(t, s, uv, 0.0)",
        "textureSampleGrad(t, s, uv, dpdx(uv), dpdy(uv))",
        "textureLoad(t, vec2u(uv * vec2f(textureDimensions(t))), i32(textureNumLevels(t)) - 3)",
    ];
    let shader = |read: &str| {
        let text = format!(
            "@group(0) @binding(0) var s: sampler; @group(0) @binding(1) var t: texture_2d<f32>;
            @fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {{ return {read}; }}"
        );
        with_small_texture(filled(&text, [4, 4]))
    };
    for read in reads {
        assert_draws(&shader(read), |x, y| [51 * x as u8, 51 * y as u8, 0]);
    }
    for read in
        ["textureSampleLevel(t, s, uv, 2.0)", "textureSampleBias(t, s, uv, 3.0)", "textureSample(t, s, uv * 8.0)"]
    {
        // The means of the halves are 25.5 and 127.5, which round up.
        assert_draws(&shader(read), |_, _| [77, 77, 0]);
    }
}

#[test]
fn shadertoys_y_axis_points_up_in_the_image_and_in_the_texture() {
    let text = "#version 300 es
        precision highp float;
        uniform vec3 iResolution;
        vec4 read(sampler2D channel, vec2 uv) { return texture(channel, uv); }
        void mainImage(out vec4 color, vec2 at) {
            color = read(iChannel0, at / iResolution.xy) + texelFetch(iChannel0, ivec2(gl_FragCoord.xy), 0) * vec4(0, 0.25, 0, 0) * iTime;
            switch (int(at.y)) { case 0: color.b = 0.2 * dFdy(at.y); return; case 1: case 2: break; default: color.b = 1.0; }
            color.b *= iChannelResolution[0].x / 4.0 + iMouse.x;
        }";
    let mut scene = with_small_texture(filled(text, [4, 4]));
    scene.meshes[0].material.sampler.filter = Filter::Nearest;
    assert_eq!(baryscope::render::warnings(&scene.frame().unwrap()), [""; 0]);
    assert_draws(&scene, |x, y| [51 * x as u8, 51 * y as u8, [255, 0, 0, 51][y as usize]]);
}

#[test]
fn a_shader_that_does_what_the_pipeline_does_draws_the_same_picture() {
    let text = "@group(0) @binding(0) var s: sampler; @group(0) @binding(1) var t: texture_2d<f32>;
        @fragment fn f(@location(0) uv: vec2f, @location(1) color: vec4f) -> @location(0) vec4f { return color * textureSample(t, s, uv); }";
    let mut scene = open_scene("mesh").unwrap().scene;
    (scene.size, scene.quads) = ([96, 72], QuadMode::Split);
    scene.meshes.iter_mut().for_each(|mesh| mesh.material.shading = Default::default());
    let (mut renderer, mut profile) = (CpuRenderer::new(), Profile::default());
    profile.derivatives = Derivatives::Fine;
    renderer.set_profile(&profile).unwrap();
    let plain = renderer.render(&scene.frame().unwrap());
    let shader = filled(text, [1, 1]).meshes.remove(0).material.shader;
    scene.meshes.iter_mut().for_each(|mesh| mesh.material.shader = shader.clone());
    for image in drawn_by_all("mesh", &scene) {
        assert!(baryscope::compare::Difference::new(&plain, &image).unwrap().largest() <= 1);
    }
}
