//! The probe, on devices whose answers are known: the fast rasterizer under a profile, and faults laid over it.

#[cfg(all(feature = "cli", feature = "gpu"))]
mod command;
mod files;

use baryscope::compare::{Probe, probe_with};
use baryscope::formats::open_scene;
use baryscope::render::{
    Attributes, Clipping, CpuRenderer, Derivatives, Footprint, Logarithm, Profile, Rounding, SampleDepth, TieRule,
};
use baryscope::scene::{ColorSpace, Geometry, Image, SampleCount, Scene};
use fastrand::Rng;

const ROUNDINGS: [Rounding; 3] = [Rounding::NearestEven, Rounding::NearestUp, Rounding::Down];
const TIE_RULES: [TieRule; 4] = [TieRule::TopLeft, TieRule::BottomLeft, TieRule::TopRight, TieRule::BottomRight];

fn device(profile: &Profile) -> impl FnMut(&Scene) -> Image + use<> {
    let mut cpu = CpuRenderer::new();
    cpu.set_profile(profile).unwrap();
    move |scene| cpu.render(&scene.frame().unwrap())
}

fn measure(mut device: impl FnMut(&Scene) -> Image) -> Probe {
    probe_with("a test device", |scene| Ok(device(scene))).unwrap()
}

fn changed(change: impl FnOnce(&mut Profile)) -> Profile {
    let mut profile = Profile::default();
    change(&mut profile);
    profile
}

fn names(probe: &Probe) -> Vec<&str> {
    probe.deviations.iter().map(|deviation| deviation.name.as_str()).collect()
}

/// Opens a deviation's scene as a user would.
pub fn scene_from(text: &str) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    std::fs::write(&path, text).unwrap();
    open_scene(&path).unwrap().scene
}

/// Seeds 0 to 95 give every grid, rounding and tie rule together, with the other fields at random.
fn profile(seed: usize) -> Profile {
    let rng = &mut Rng::with_seed(seed as u64);
    let mut profile = Profile::default();
    profile.subpixel_bits = seed as u32 % 8 + 1;
    profile.snap_rounding = ROUNDINGS[seed / 8 % 3];
    profile.tie_rule = TIE_RULES[seed / 24];
    profile.attributes = rng.choice([Attributes::Snapped, Attributes::Unsnapped]).unwrap();
    profile.clipping = rng.choice([Clipping::GuardBand, Clipping::Border]).unwrap();
    if rng.bool() {
        let mut rows: Vec<u8> = (0..16).collect();
        rng.shuffle(&mut rows);
        rows[..4].sort_unstable();
        profile.sample_positions = [0, 1, 2, 3].map(|sample| [rng.u8(..16), rows[sample]]);
    } else {
        use SampleDepth::{AtSample, Center, MirroredX, MirroredY, Opposite};
        profile.sample_depth = rng.choice([AtSample, MirroredX, MirroredY, Opposite, Center]).unwrap();
    }
    profile.derivatives = rng.choice([Derivatives::Analytic, Derivatives::Fine, Derivatives::Coarse]).unwrap();
    profile.footprint = rng.choice([Footprint::Length, Footprint::LargestComponent]).unwrap();
    let logarithms = [Logarithm::Exact, Logarithm::Linear, Logarithm::LinearOfSquare, Logarithm::LinearOfFourth];
    profile.logarithm = rng.choice(logarithms).unwrap();
    // With under 3 bits, some logarithms give the same pictures.
    profile.mip_weight_bits = Some(rng.u32(3..17)).filter(|&bits| bits <= 13);
    profile.filter_weight_bits = Some(rng.u32(0..17)).filter(|&bits| bits <= 13);
    profile.color_rounding = rng.choice(ROUNDINGS).unwrap();
    profile
}

#[test]
fn every_field_is_recovered() {
    let mut faults = Vec::new();
    for profile in (0..96).map(profile) {
        let found = measure(device(&profile));
        if found.profile != profile || !found.misfits.is_empty() {
            faults.push(format!("given {profile:?}\nfound {:?}\n{:?}", found.profile, found.misfits));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn freedoms_are_not_deviations() {
    let least = changed(|it| {
        (it.subpixel_bits, it.mip_weight_bits, it.filter_weight_bits) = (4, Some(4), Some(4));
        (it.logarithm, it.tie_rule, it.clipping) = (Logarithm::Linear, TieRule::BottomRight, Clipping::Border);
    });
    for profile in [Profile::default(), least] {
        let found = measure(device(&profile));
        assert_eq!((found.profile, found.deviations, found.misfits), (profile, vec![], vec![]));
    }
}

#[test]
fn each_deviation_comes_with_a_scene_that_shows_it() {
    for (name, figure, profile) in [
        ("subpixel-bits", "1/8", changed(|it| it.subpixel_bits = 3)),
        ("filter-weights", "3 bits", changed(|it| it.filter_weight_bits = Some(3))),
        ("mip-weights", "3 bits", changed(|it| it.mip_weight_bits = Some(3))),
        ("sample-positions", "[7, 2]", changed(|it| it.sample_positions[0] = [7, 2])),
        ("sample-depth", "center", changed(|it| it.sample_depth = SampleDepth::Center)),
    ] {
        let found = measure(device(&profile));
        assert_eq!(names(&found), [name]);
        assert!(found.deviations[0].description.contains(figure), "{:?}", found.deviations);
        let scene = scene_from(&found.deviations[0].scene);
        let [right, wrong] = [&Profile::default(), &profile].map(|profile| device(profile)(&scene));
        assert!(right.pixels().iter().zip(wrong.pixels()).any(|(a, b)| a[0].abs_diff(b[0]) > 8), "{name}");
    }
}

#[test]
fn coarse_blending_of_mip_levels_is_a_mip_weight_deviation() {
    for bits in [0, 1] {
        let found = measure(device(&changed(|it| it.mip_weight_bits = Some(bits))));
        assert_eq!((names(&found), found.profile.mip_weight_bits), (vec!["mip-weights"], Some(bits)));
        assert!(found.deviations[0].description.contains("level 0.25 the coarser level has a weight of 0.00"));
    }
}

#[test]
fn finer_grid_gets_the_finest_profile_and_a_note() {
    // Pixel centres are those of every third pixel of an image three times the size, whose grid is thrice as fine.
    let mut cpu = device(&Profile::default());
    let found = measure(|scene| {
        if scene.samples == SampleCount::Four || scene.meshes[0].material.texture.is_some() {
            return cpu(scene);
        }
        let mut large = scene.clone();
        large.size = scene.size.map(|side| 3 * side);
        if scene.camera == Some(baryscope::scene::Camera::Pixels) {
            large.meshes.iter_mut().for_each(|mesh| (mesh.transform.x_axis.x, mesh.transform.y_axis.y) = (3.0, 3.0));
        }
        let image = cpu(&large);
        Image::from_fn(scene.size[0], scene.size[1], |x, y| image.pixel(3 * x + 1, 3 * y + 1)).unwrap()
    });
    assert_eq!((found.profile.subpixel_bits, names(&found)), (8, vec![]));
    assert!(found.misfits.iter().any(|misfit| misfit.contains("more than the 8 bits")), "{:?}", found.misfits);
}

#[test]
fn averaging_srgb_bytes_is_allowed_and_noted() {
    let mut cpu = device(&Profile::default());
    let found = measure(|scene| {
        let mut raw = scene.clone();
        raw.color_space = ColorSpace::Raw;
        cpu(&raw)
    });
    assert_eq!(names(&found), [""; 0]);
    // A quarter of white is 137, not 64.
    assert!(found.misfits[0].contains("73/255"), "{:?}", found.misfits);
}

#[test]
fn a_wrong_mean_of_samples_is_a_deviation() {
    let mut cpu = device(&Profile::default());
    let found = measure(|scene| {
        let mut image = cpu(scene);
        if scene.color_space == ColorSpace::Srgb {
            image.pixels_mut().iter_mut().filter(|pixel| pixel[0] < 250).for_each(|pixel| pixel[0] /= 8);
        }
        image
    });
    assert_eq!(names(&found), ["srgb-resolve"]);
}

#[test]
fn range_of_corners_is_measured() {
    // This device takes w as 1 in a corner that lies beyond 2²⁰ pixels.
    let mut cpu = device(&Profile::default());
    let found = measure(|scene| {
        let (mut scene, half) = (scene.clone(), scene.size[1] as f32 / 2.0);
        let geometry = &mut scene.meshes[0].geometry;
        let positions = geometry.positions().iter();
        let positions = positions.map(|&it| if it.y.abs() * half > it.w * 1_048_576.0 { it.with_w(1.0) } else { it });
        *geometry = Geometry::clone(geometry).with_positions(positions.collect()).unwrap().into();
        cpu(&scene)
    });
    assert_eq!((names(&found), found.profile.corner_range_bits), (vec!["corner-at-infinity"], Some(19)));
}

#[test]
fn noise_gets_a_usable_profile_and_misfits() {
    let mut rng = Rng::with_seed(1);
    let found =
        measure(|scene| Image::from_fn(scene.size[0], scene.size[1], |_, _| rng.u32(..).to_le_bytes()).unwrap());
    CpuRenderer::new().set_profile(&found.profile).unwrap();
    for field in ["tie_rule", "subpixel_bits", "clipping", "attributes", "sample_positions", "color_rounding"] {
        assert!(found.misfits.iter().any(|misfit| misfit.contains(field)), "{field}: {:?}", found.misfits);
    }
}

#[test]
fn image_of_the_wrong_size_is_refused() {
    let error = probe_with("mine", |_| Image::new(1, 1, vec![[0; 4]])).unwrap_err().to_string();
    assert!(error.starts_with("mine drew a") && error.ends_with("as a 1x1 image"), "{error}");
}
