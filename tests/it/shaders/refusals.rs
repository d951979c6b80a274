//! What cannot be run is refused by name, at the user's own line.

use baryscope::compare::lint;
use baryscope::render::{CpuRenderer, ExactRenderer, Renderer};
use baryscope::shader::{Language, Shader};

use super::filled;

#[track_caller]
fn assert_refused(text: &str, language: Language, line: usize, words: &str) {
    let said = Shader::new("a", text, language).unwrap_err().to_string();
    assert!(said.starts_with(&format!("a:{line}: ")) && said.contains(words), "{said}, for\n{text}");
}

#[test]
fn wgsl_is_refused_at_its_line() {
    let texture = "@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler;";
    for (global, input, value, line, words) in [
        ("", "", "vec4f(unknown)", 3, "unknown"),
        ("", "", "vec4f(1.0) + vec3f(uv, 1.0)", 3, ""),
        ("@group(0) @binding(0) var<storage> data: array<vec4f>;", "", "data[0]", 1, "`data` is a `storage` variable"),
        (
            "@group(0) @binding(0) var sky: texture_3d<f32>;",
            "",
            "textureLoad(sky, vec3(0), 0)",
            1,
            "`sky` is not supported",
        ),
        ("enable f16;", "", "vec4f(f32(f16(uv.x)))", 3, "`f16`"),
        ("", "", "vec4f(subgroupAdd(uv.x))", 3, "`subgroupAdd` is not supported"),
        (texture, "", "textureGather(0, t, s, uv)", 3, "`textureGather` is not supported"),
        (texture, "", "textureSample(t, s, uv, vec2(1))", 3, "`offset`"),
        ("", ", @builtin(sample_index) sample: u32", "vec4f(f32(sample))", 2, "`sample`"),
        ("", ", @location(1) @interpolate(flat) id: u32", "vec4f(f32(id))", 2, "`id` has an `@interpolate`"),
        (
            "var<private> a: array<f32, 2>; fn g(p: ptr<private, f32>) -> f32 { return *p; }",
            "",
            "vec4f(g(&a[1]))",
            3,
            "a pointer to part",
        ),
        ("override gain: f32;", "", "vec4f(gain)", 3, "`gain` needs a default"),
        ("var<private> big: array<vec4f, 100000>;", "", "big[u32(uv.x)]", 1, "limit of 4000"),
    ] {
        let text = format!(
            "{global}\n@fragment fn f(@location(0) uv: vec2f{input}) -> @location(0) vec4f {{\nreturn {value};\n}}"
        );
        assert_refused(&text, Language::Wgsl, line, words);
    }
    let depth = "struct Out {\n@location(0) color: vec4f,\n@builtin(frag_depth) z: f32 }\n@fragment fn f() -> Out { return Out(); }";
    assert_refused(depth, Language::Wgsl, 3, "`z`");
}

#[test]
fn glsl_is_refused_at_its_own_line_and_never_at_one_of_ours() {
    for (body, line, words) in [
        ("color = vec4(unknown);\n}", 3, "unknown"),
        ("color = texture(iChannel1, at);\n}", 3, "iChannel1"),
        ("color = texture(iChannel0, 1.0);\n}", 3, "texture"),
        ("color = vec4(isnan(at.x) ? 1.0 : 0.0);\n}", 3, "`isnan` is not supported"),
        ("switch (int(at.x)) { case 0: color.x = 1.0; case 1: color.y = 1.0; }\n}", 3, "`break`"),
        ("color = vec4(1.0);\n", 3, ""),
    ] {
        assert_refused(
            &format!("// A comment.\nvoid mainImage(out vec4 color, in vec2 at) {{\n{body}"),
            Language::Glsl,
            line,
            words,
        );
    }
    assert_refused("\nvoid mainImage(out vec3 color) {}", Language::Glsl, 2, "`mainImage` must take");
}

#[test]
fn a_shader_past_a_limit_is_refused() {
    let calls =
        (1..40).map(|i| format!("fn g{i}(x: f32) -> f32 {{ return g{0}(g{0}(x)); }} ", i - 1)).collect::<String>();
    let main = "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f { return vec4f(g39(uv.x)); }";
    assert_refused(
        &format!("fn g0(x: f32) -> f32 {{ return sin(x); }} {calls}{main}"),
        Language::Wgsl,
        1,
        "limit of 200000",
    );
    assert_refused(&format!("void mainImage() {{ {}", "(".repeat(100_000)), Language::Glsl, 1, "limit of 200");
}

#[test]
fn macros_that_multiply_each_other_are_refused_where_they_are_used() {
    let main = |value: &str| format!("\nvoid mainImage(out vec4 c, in vec2 p) {{\nc = vec4({value});\n}}");
    let chain = |length| (1..=length).map(|i| format!("\n#define M{i} (M{0} + \\\nM{0})", i - 1)).collect::<String>();
    assert_refused(&format!("#define M0 p.x{}{}", chain(40), main("M40")), Language::Glsl, 83, "macros expand past");
    let twice = "#define TWICE(x) (x + x)\n#define APPLY(f, x) f(x)";
    for call in ["TWICE(", "APPLY(TWICE, "] {
        let nested = |depth| format!("{twice}{}", main(&format!("{}p.x{}", call.repeat(depth), ")".repeat(depth))));
        assert_refused(&nested(40), Language::Glsl, 4, "macros expand past");
        filled(&nested(4), [2, 2]).frame().unwrap();
    }
    filled(&format!("#define M0 p.x\n#define p p{}{}", chain(4), main("M4")), [2, 2]).frame().unwrap();
}

#[test]
fn a_loop_that_does_not_end_is_stopped_before_it_reaches_a_gpu() {
    let shader = |limit: &str| {
        let text = format!(
            "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {{
                var x = uv.x;
                while x < {limit} {{ x = sqrt(x); }}
                return vec4f(x);
            }}"
        );
        filled(&text, [64, 48])
    };
    super::drawn_by_all("a loop that ends", &shader("0.9"));
    let frame = shader("1.5").frame().unwrap();
    let errors = [
        CpuRenderer::new().try_render(&frame).map(drop),
        ExactRenderer::new().try_render(&frame).map(drop),
        lint(&frame).map(drop),
        #[cfg(feature = "gpu")]
        crate::gpu::pair().gpu.draw(&frame),
    ];
    for error in errors {
        assert!(
            error.unwrap_err().to_string().starts_with("a:3: this loop does not end: a pixel's loops may take 60000")
        );
    }
    assert!(CpuRenderer::new().render(&frame).pixels().iter().all(|&pixel| pixel == [255, 0, 255, 255]));
}
