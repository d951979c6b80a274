//! Testing a user's renderer: the suite, the forms of a scene, and the library's part in both.

#[cfg(all(unix, feature = "cli"))]
mod command;
#[cfg(feature = "cli")]
mod export;

use baryscope::compare::{
    AllowedRanges, GoldenTests, GoldenVerdict, Mistake, Standard, Suite, SuiteStep, SuiteVerdict, probe_renderer,
};
use baryscope::formats::open_scene;
use baryscope::render::{CpuRenderer, ExactRenderer, Picture, Profile, Renderer};
use baryscope::scene::{Camera, ColorSpace, DepthCompare, Frame, Image, Interpolation, SampleCount, Scene, Shading};
use baryscope::{Error, Result};

const STEPS: &str = "coverage interpolation depth perspective clipping culling texture filtering mipmaps color blending \
    multisampling transform lighting quads lines";

/// A closure as a renderer.
struct Drawing<F>(F);

impl<F: FnMut(&Frame) -> Result<Picture>> Renderer for Drawing<F> {
    fn try_render(&mut self, frame: &Frame) -> Result<Picture> {
        self.0(frame)
    }
}

fn scenes(steps: &[SuiteStep]) -> Vec<(String, Scene)> {
    steps.iter().flat_map(|step| step.scenes().unwrap()).collect()
}

fn picture(scene: &Scene) -> Image {
    CpuRenderer::new().render(&scene.frame().unwrap())
}

/// The picture with rubbish for alpha.
fn without_alpha(mut image: Image) -> Picture {
    image.pixels_mut().iter_mut().for_each(|pixel| pixel[3] = 7);
    Picture::without_alpha(image)
}

#[track_caller]
fn assert_passes(renderer: &mut dyn Renderer) {
    let results = Suite::new().run(renderer).unwrap();
    assert!(results.passed(), "{results}");
    // In pictures this small, the pixels that an edge may take or leave are a few in a hundred.
    let scenes: Vec<_> = results.steps.iter().flat_map(|step| &step.scenes).collect();
    let shares = scenes.iter().map(|scene| (&scene.name, scene.unchecked_share.unwrap()));
    shares.clone().for_each(|(name, share)| assert!(share < 0.2, "{name} is not sharp: {share}"));
    assert!(shares.map(|it| it.1).sum::<f64>() < 0.04 * scenes.len() as f64);
}

#[test]
fn both_cpu_renderers_pass_and_the_scenes_are_sharp() {
    assert_passes(&mut CpuRenderer::new());
    assert_passes(&mut ExactRenderer::new());
}

#[cfg(feature = "gpu")]
#[test]
fn the_gpu_passes_on_the_users_own_device() {
    use baryscope::{render::GpuRenderer, wgpu};

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let limits = wgpu::Limits::downlevel_webgl2_defaults();
    let descriptor = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    let (errors, heard) = std::sync::mpsc::channel();
    device.on_uncaptured_error(std::sync::Arc::new(move |_| errors.send(()).unwrap()));

    let mut gpu = GpuRenderer::with_device(adapter, device.clone(), queue);
    let found = baryscope::compare::probe_cached(&mut gpu).unwrap();
    // A driver that breaks a specification is held to its own profile, and one without MSAA lacks that step.
    let results = Suite::new().with_standard(Standard::Auto(found.profile)).run(&mut gpu).unwrap();
    assert!(results.first_failure().is_none() && (results.passed() || !found.lacks.is_empty()), "{results}");

    let usage = wgpu::BufferUsages::empty();
    let _ = device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: false });
    assert_eq!(heard.try_iter().count(), 1, "the handler is still the user's, and has heard nothing of ours");
}

#[test]
fn every_scene_file_is_embedded_as_it_is_on_disk() {
    let (suite, root) = (Suite::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/suite"));
    assert_eq!(suite.steps().iter().map(SuiteStep::to_string).collect::<Vec<_>>().join(" "), STEPS);
    assert!(suite.steps().iter().all(|step| step.scenes().unwrap().len() >= 2));
    let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let embedded = scenes(suite.steps());
    assert_eq!(files.filter(|path| path.extension() == Some("toml".as_ref())).count(), embedded.len());
    for (name, scene) in embedded {
        assert!(!scene.caption.is_empty(), "{name}");
        assert_eq!(picture(&scene), picture(&open_scene(root.join(format!("{name}.toml"))).unwrap().scene), "{name}");
    }
}

#[test]
fn up_to_mipmaps_the_first_keys_suffice() {
    for (name, scene) in scenes(&Suite::new().steps()[..9]) {
        let frame = scene.frame().unwrap();
        let whole = (frame.color_space(), frame.samples(), frame.interpolation(), frame.depth_clear());
        assert_eq!(whole, (ColorSpace::Raw, SampleCount::One, Interpolation::Perspective, 1.0), "{name}");
        for draw in frame.draws() {
            let state =
                (draw.alpha, draw.shading, draw.depth_compare, draw.depth_write, draw.front_face, draw.varyings);
            let usual = Default::default();
            assert_eq!(
                state,
                (usual, Shading::Unlit, DepthCompare::Less, true, Default::default(), Default::default())
            );
            assert!(draw.quads.is_empty() && !draw.triangles.is_empty(), "{name}");
            assert_eq!((draw.mip_bias, draw.anisotropy), (0.0, 1), "{name}");
        }
    }
}

#[test]
fn a_renderer_that_does_not_divide_by_w_fails_first_at_perspective() {
    let suite = Suite::new().with_steps([SuiteStep::Perspective, SuiteStep::Interpolation, SuiteStep::Depth]);
    let mut wrong = scenes(suite.steps()).into_iter().map(|(_, mut scene)| {
        scene.interpolation = Interpolation::Affine;
        picture(&scene)
    });
    let results = suite.run(&mut Drawing(|_: &Frame| Ok(wrong.next().unwrap().into()))).unwrap();
    let first = results.first_failure().unwrap();
    assert_eq!((first.step, first.verdict), (SuiteStep::Perspective, SuiteVerdict::Failed));
    assert_eq!((&first.diagnosis[..], results.count(SuiteVerdict::Passed)), (&[Mistake::Affine][..], 2));
    assert!(results.to_string().contains("The first step that fails is `perspective`."), "{results}");
    assert!(Suite::new().with_steps([]).run(&mut CpuRenderer::new()).is_err(), "no steps are no pass");
}

#[test]
fn goldens_take_any_renderer_and_unsupported_is_no_pass() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "base = \"colors\"\nsize = [32, 24]\nbackground = [0, 0, 1, 0]";
    std::fs::write(folder.path().join("a.toml"), scene).unwrap();
    let tests = GoldenTests::new(folder.path());
    assert!(tests.clone().cpu_only().update().run().unwrap().passed());

    let verdict = |draw: fn(&Frame) -> Result<Picture>| {
        let results = tests.clone().with_differences(folder.path().join("out")).run_on(&mut Drawing(draw)).unwrap();
        (results.outcomes[0].verdict, results.passed())
    };
    assert_eq!(verdict(|it| Ok(without_alpha(ExactRenderer::new().render(it)))), (GoldenVerdict::Passed, true));
    assert_eq!(verdict(|_| Ok(Image::from_fn(32, 24, |_, _| [9; 4])?.into())), (GoldenVerdict::Failed, false));
    assert_eq!(verdict(|_| Ok(Image::from_fn(3, 2, |_, _| [9; 4])?.into())), (GoldenVerdict::Broken, false));
    assert_eq!(verdict(|_| Err(Error::Unavailable("no".into()))), (GoldenVerdict::Unsupported, false));
}

#[test]
fn the_probe_needs_no_alpha_and_goes_on_after_a_failure() {
    let (mut cpu, mut profile) = (CpuRenderer::new(), Profile::default());
    profile.subpixel_bits = 5;
    profile.sample_positions = profile.sample_positions.map(|[x, y]| [x, 16 - y]);
    profile.sample_positions.reverse();
    cpu.set_profile(&profile).unwrap();
    let found = probe_renderer(&mut Drawing(|frame: &Frame| Ok(without_alpha(cpu.render(frame))))).unwrap();
    assert_eq!((&found.profile, &found.misfits[..], &found.deviations[..]), (&profile, &[][..], &[][..]));

    let isotropic = probe_renderer(&mut Drawing(|frame: &Frame| match frame.draws().any(|draw| draw.anisotropy > 1) {
        true => Err(Error::Unavailable("no anisotropy".into())),
        false => cpu.try_render(frame),
    }));
    assert_eq!(isotropic.map(|found| (found.profile.max_anisotropy, found.lacks)).unwrap(), (1, vec![]));

    let found = probe_renderer(&mut Drawing(|frame: &Frame| match frame.samples() {
        _ if frame.draws().any(|draw| !draw.texture.is_empty()) => Err(Error::Unavailable("no textures".into())),
        SampleCount::One => cpu.try_render(frame),
        _ => Err(Error::Invalid("it broke".into())),
    }));
    let found = found.unwrap();
    assert_eq!((found.profile.subpixel_bits, &*found.failures[0]), (5, "measuring multisampling: it broke"));
    assert_eq!(found.lacks, ["the scenes that measure textures"]);
}

#[test]
fn the_allowed_range_holds_the_true_colour_and_little_else() {
    let mut scene = Scene::default();
    (scene.color_space, scene.background.x) = (ColorSpace::Raw, 0.4);
    scene.set_camera(Camera::Clip);
    let frame = scene.frame().unwrap();
    let ranges = AllowedRanges::new(&frame, &Standard::AnyDevice).unwrap();
    let [least, greatest] = ranges.at(639, 479).unwrap();
    assert!((100..=102).contains(&least[0]) && (102..=104).contains(&greatest[0]), "{least:?} {greatest:?}");
    assert!(ranges.allows(0, 0, [102, 0, 0, 255]).unwrap() && !ranges.allows(0, 0, [110, 0, 0, 255]).unwrap());
    assert!(ranges.at(640, 0).is_err());
}
