//! The thirty shaders in `tests/shaders`, and the hazards beside them.

use std::path::Path;

use baryscope::compare::{Cause, Lint, lint};
use baryscope::glam::Vec4;
use baryscope::render::{CpuRenderer, SimdLevel};
use baryscope::scene::Scene;

use super::{drawn_by_all, files, filled, open};

fn linted(scene: &Scene) -> Lint {
    lint(&scene.frame().unwrap()).unwrap()
}

fn lines(scene: &Scene) -> Vec<usize> {
    linted(scene).findings().iter().map(|finding| finding.line).collect()
}

/// Those that end in `// hazard`.
fn marked_lines(path: &Path) -> Vec<usize> {
    let text = std::fs::read_to_string(path).unwrap();
    (1..).zip(text.lines()).filter(|(_, line)| line.ends_with("// hazard")).map(|(number, _)| number).collect()
}

fn thirty() -> Vec<std::path::PathBuf> {
    let all = ["sound", "long", "unsound"].map(files).concat();
    assert_eq!(all.len(), 30);
    all
}

#[test]
fn each_hazard_is_found_at_its_line_and_its_portable_form_is_not() {
    for path in [files("hazards"), files("unsound")].concat() {
        let mut scene = open(&path, [64, 48]);
        let geometry = scene.meshes[0].geometry.as_ref().clone();
        scene.meshes[0].geometry = geometry.with_colors(vec![Vec4::splat(0.5); 4]).unwrap().into();
        let (name, found) = (path.file_stem().unwrap().to_str().unwrap(), linted(&scene));
        assert_eq!(marked_lines(&path).is_empty(), name.ends_with("portable"), "{name}");
        assert!(found.findings().iter().map(|it| it.line).eq(marked_lines(&path)), "{name}: {found:?}");
        let is_imprecise = name.starts_with("sine-hash") || name.starts_with("floor");
        let cause = if is_imprecise { Cause::ShaderPrecision } else { Cause::ShaderUndefined };
        assert!(found.findings().iter().all(|it| it.cause == cause && it.file == path), "{name}: {found:?}");
    }
}

#[test]
fn lint_is_quiet_on_sound_shaders() {
    for (path, size) in files("sound").into_iter().zip([[64, 48], [45, 45], [81, 33]].into_iter().cycle()) {
        assert_eq!(lines(&open(&path, size)), [0; 0], "{path:?}");
    }
}

#[test]
#[ignore = "a long sweep"]
fn lint_is_quiet_on_long_loops() {
    for path in files("long") {
        assert_eq!(lines(&open(&path, [80, 60])), [0; 0], "{path:?}");
    }
}

#[test]
fn the_edge_of_a_step_is_no_finding_but_a_step_on_a_level_is() {
    let shader = |value: &str| {
        format!("@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {{\nreturn vec4f({value});\n}}")
    };
    // A whole diagonal and a whole column of pixel centres lie on the edges.
    let edges = linted(&filled(&shader("step(uv.x, uv.y), step(0.5, uv.x), 0.0, 1.0"), [63, 63]));
    assert_eq!((edges.findings().len(), edges.wide_share()), (0, 125.0 / (63.0 * 63.0)));
    assert_eq!(lines(&filled(&shader("step(1.0, uv.x + (1.0 - uv.x))"), [63, 63])), [2]);
}

#[test]
fn one_hazard_does_not_hide_another() {
    let text = "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {
        let root = sqrt(uv.x - 2.0);
        let noise = fract(sin(uv.x * 123.0 + uv.y * 77.0) * 43758.5);
        let logarithm = log(-uv.y);
        return vec4f(root + logarithm, noise, 0.0, 1.0);
    }";
    let mut found = lines(&filled(text, [32, 32]));
    found.sort_unstable();
    assert_eq!(found, [2, 3, 4]);
}

#[test]
fn digits_that_a_large_number_has_lost_are_a_finding() {
    let text = "@fragment fn f(@location(0) uv: vec2f) -> @location(0) vec4f {
        let far = uv.x + 1e6;
        return vec4f(fract(far * 3.0));
    }";
    assert_eq!(lines(&filled(text, [64, 48]))[0], 2);
}

#[test]
fn the_rule_for_a_derivative_is_blamed_on_its_line_and_not_on_rounding() {
    let text = "@fragment fn f(@builtin(position) at: vec4f) -> @location(0) vec4f {
        return vec4f(dpdxRULE(at.x * at.y) / 8.0);
    }";
    let [open, coarse] = ["", "Coarse"].map(|rule| filled(&text.replace("RULE", rule), [8, 8]).frame().unwrap());
    let [ours, theirs] = [&open, &coarse].map(|frame| CpuRenderer::new().render(frame));
    let found = baryscope::compare::explain(&open, &ours, &theirs, &baryscope::compare::Standard::AnyDevice).unwrap();
    assert_eq!(found.causes().collect::<Vec<_>>(), [(Cause::ShaderPrecision, 32)]);
    assert_eq!(found.guilty_lines()[0].line, 2);
}

#[test]
fn a_range_that_runs_wild_is_not_checked_and_no_finding() {
    let chaotic = linted(&open(&Path::new(super::FOLDER).join("long/julia.glsl"), [32, 24]));
    assert!(chaotic.unchecked_share() > 0.01 && chaotic.findings().is_empty(), "{chaotic:?}");
}

#[test]
fn every_renderer_draws_the_thirty_within_their_ranges() {
    for path in thirty() {
        let size = if path.parent().unwrap().ends_with("long") { [16, 12] } else { [40, 31] };
        drawn_by_all(path.to_str().unwrap(), &open(&path, size));
    }
}

#[test]
fn every_level_and_thread_count_gives_the_same_bytes() {
    let levels = SimdLevel::available().map(|level| CpuRenderer::new().with_simd(level).unwrap());
    let mut renderers: Vec<_> = levels.chain([CpuRenderer::new().with_threads(3).unwrap()]).collect();
    for path in [thirty(), files("hazards")].concat() {
        let frame = open(&path, [70, 37]).frame().unwrap();
        let expected = CpuRenderer::new().render(&frame);
        assert!(renderers.iter_mut().all(|renderer| renderer.render(&frame) == expected), "{path:?}");
    }
}

#[cfg(feature = "gpu")]
mod adapter {
    use baryscope::compare::{StandardKind, explain};

    use super::*;
    use crate::gpu::{driver, is_known, pair, standard};

    #[test]
    #[ignore = "a long sweep"]
    fn the_thirty_are_explained_and_the_check_of_sound_ones_is_sharp() {
        for path in thirty() {
            let is_in = |folder| path.parent().unwrap().ends_with(folder);
            let scene = open(&path, if is_in("sound") { [320, 240] } else { [64, 48] });
            let found = pair().explain(&scene, standard()).unwrap();
            assert_eq!(found.unexplained(), 0, "{path:?}: {found:?}");
            // These two turn sharp edges by a sine, which SwiftShader gets nearly as wrong as WGSL allows.
            let turns_edges = ["checker.wgsl", "swirl.glsl"].iter().any(|name| path.ends_with(name));
            let expected =
                if turns_edges && driver().is_some_and(|it| it == "swiftshader") { 0.02..0.1 } else { 0.0..0.02 };
            let wide = found.wide_share();
            assert!(!(is_in("sound") && is_known()) || expected.contains(&wide), "{path:?}: {wide}");
        }
    }

    #[test]
    fn a_changed_constant_in_the_gpus_copy_is_caught() {
        for (name, old, new) in [("palette.glsl", "6.28", "6.38"), ("value-noise.wgsl", "70.0", "70.5")] {
            let text = std::fs::read_to_string(Path::new(crate::shaders::FOLDER).join("sound").join(name)).unwrap();
            let [ours, theirs] =
                [&text, &text.replacen(old, new, 1)].map(|text| filled(text, [48, 36]).frame().unwrap());
            let mut pair = pair();
            let (image, standard) = (pair.gpu.render(&theirs).unwrap(), StandardKind::Auto.with(pair.profile.clone()));
            let found = explain(&ours, &CpuRenderer::new().render(&ours), &image, &standard).unwrap();
            assert!(found.unexplained() > found.pixel_count() / 10, "{name}: {found:?}");
        }
    }

    #[test]
    fn pixels_that_differ_by_a_hash_name_its_line() {
        let path = Path::new(crate::shaders::FOLDER).join("hazards/sine-hash.wgsl");
        let found = pair().explain(&open(&path, [48, 32]), standard()).unwrap();
        let worst = &found.guilty_lines()[0];
        assert_eq!((vec![worst.line], worst.pixels), (marked_lines(&path), found.count(Cause::ShaderPrecision)));
        assert!(found.unchecked_share() > 0.99, "{}", found.unchecked_share());
    }
}
