//! Seeded scenes and profiles that combine every feature of the pipeline.
//!
//! They start as those of the first release, which are frozen. A feature that came later is mixed in here, from a random
//! number generator of its own.

#[path = "../release/scenes.rs"]
pub mod released;

use std::sync::{Arc, LazyLock};

use baryscope::glam::{DMat4, DVec3, DVec4, dvec4};
use baryscope::render::{LineRule, Profile};
use baryscope::scene::{
    AlphaMode, Camera, DepthCompare, DepthRange, Filter, FrontFace, Geometry, Image, Material, Matrices, MipFilter,
    Scene, TexelFilter, Texture,
};
use baryscope::shader::{Language, Shader};
use fastrand::Rng;

/// One seed in three is left as the first release had it.
pub fn scene(seed: u64) -> Scene {
    let (mut scene, rng) = (released::scene(seed), &mut Rng::with_seed(seed));
    if seed.is_multiple_of(3) {
        return scene;
    }
    depth_and_camera(rng, &mut scene);
    for mesh in &mut scene.meshes {
        sampler(rng, &mut mesh.material);
        output(rng, &mut mesh.material);
        if one_in(rng, 3) {
            mesh.geometry = with_lines_and_points(rng, &mesh.geometry).into();
        }
    }
    // A second pass over one mesh.
    if one_in(rng, 6) {
        let mut again = scene.meshes[0].clone();
        again.material.alpha = pick(rng, &[AlphaMode::Opaque, AlphaMode::Add]);
        again.material.depth_compare = Some(pick(rng, &[DepthCompare::Equal, DepthCompare::LessEqual]));
        again.material.color *= 0.6;
        scene.meshes.push(again);
    }
    scene
}

/// The same, with a shader on most of its meshes.
pub fn shaded_scene(seed: u64) -> Scene {
    static SHADERS: LazyLock<[Arc<Shader>; 2]> = LazyLock::new(|| {
        let all = include_str!("../shaders/mixed.wgsl");
        let plain = all
            .replace("textureSample(skin, skin_sampler, in.uv)", "vec4f(0.8)")
            .replace("fwidth", "")
            .replace("discard;", "");
        [all, &plain].map(|text| Shader::new("mixed.wgsl", text, Language::Wgsl).unwrap().into())
    });
    let (mut scene, rng) = (scene(seed), &mut Rng::with_seed(seed ^ 0x5ade));
    for material in scene.meshes.iter_mut().map(|mesh| &mut mesh.material) {
        material.shader = [Some(&SHADERS[0]), Some(&SHADERS[0]), Some(&SHADERS[1]), None][rng.usize(..4)].cloned();
        material.uniforms.insert("holes".into(), vec![pick(rng, &[0.0, 0.25])]);
    }
    scene
}

/// Even seeds have the default profile.
pub fn profile(seed: u64) -> Profile {
    let (mut profile, rng) = (released::profile(seed), &mut Rng::with_seed(!seed));
    if seed % 2 == 1 {
        let rules = [LineRule::DiamondExit, LineRule::Parallelogram, LineRule::Rectangle, LineRule::Bresenham];
        (profile.line_rule, profile.msaa_line_rule) = (pick(rng, &rules), pick(rng, &rules));
        profile.max_anisotropy = pick(rng, &[1, 4, 16]);
    }
    profile
}

fn one_in(rng: &mut Rng, count: u32) -> bool {
    rng.u32(..count) == 0
}

fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.u32(..values.len() as u32) as usize]
}

/// One of some values, once in `count` times.
fn rarely<T: Copy>(rng: &mut Rng, count: u32, values: &[T]) -> Option<T> {
    one_in(rng, count).then(|| pick(rng, values))
}

fn depth_and_camera(rng: &mut Rng, scene: &mut Scene) {
    use DepthCompare::{Always, GreaterEqual, LessEqual};

    scene.reversed_z = one_in(rng, 3);
    scene.depth_compare = rarely(rng, 3, &[if scene.reversed_z { GreaterEqual } else { LessEqual }, Always]);
    scene.depth_clear = rarely(rng, 8, &[0.25, 0.5, 0.9]);
    let Camera::Perspective(view) = scene.camera_or_framing() else { return };
    if one_in(rng, 3) {
        // Without a far plane, and a little off centre.
        let (scale, aspect) = (1.0 + rng.f64(), f64::from(scene.size[0]) / f64::from(scene.size[1]));
        let mut matrices = Matrices::default();
        let [z, w] = if scene.reversed_z { [0.0, view.near] } else { [-1.0, -view.near] };
        matrices.projection =
            DMat4::from_cols(DVec4::X * scale / aspect, DVec4::Y * scale, dvec4(0.1, 0.0, z, -1.0), DVec4::Z * w);
        if rng.bool() {
            let stretch = DMat4::from_translation(DVec3::NEG_Z) * DMat4::from_scale(DVec3::ONE + DVec3::Z);
            (matrices.projection, matrices.clip_depth) = (stretch * matrices.projection, DepthRange::MinusOneToOne);
        }
        let back = (view.eye - view.target).normalize();
        let right = view.up.cross(back).normalize();
        let [x, y, z] = [right, back.cross(right), back].map(|axis| axis.extend(0.0));
        matrices.view = DMat4::from_cols(x, y, z, view.eye.extend(1.0)).inverse();
        scene.set_camera(Camera::Matrix(matrices));
    }
}

fn sampler(rng: &mut Rng, material: &mut Material) {
    let (sampler, filters) = (&mut material.sampler, [TexelFilter::Linear, TexelFilter::Nearest]);
    if one_in(rng, 4) {
        (sampler.filter, sampler.anisotropy) = (Filter::Anisotropic, rarely(rng, 2, &[2, 5, 8]));
    } else {
        (sampler.min_filter, sampler.mag_filter) = (rarely(rng, 2, &filters), rarely(rng, 2, &filters));
        sampler.mip_filter = rarely(rng, 2, &[MipFilter::Linear, MipFilter::Nearest, MipFilter::None]);
    }
    sampler.mip_levels = rarely(rng, 5, &[1, 2, 4]);
    material.mip_bias = rarely(rng, 4, &[-1.5, -0.3, 0.7, 2.0]).unwrap_or(0.0);
    if let Some(texture) = material.texture.as_mut().filter(|_| one_in(rng, 4)) {
        let [width, height] = texture.image().size();
        let levels = (1..=width.max(height).ilog2().min(rng.u32(1..12))).map(|level| {
            let noise = |_, _| rng.u32(..).to_le_bytes();
            Arc::new(Texture::new(Image::from_fn((width >> level).max(1), (height >> level).max(1), noise).unwrap()))
        });
        *texture = texture.with_mips(levels.collect::<Vec<_>>()).unwrap().into();
    }
}

fn output(rng: &mut Rng, material: &mut Material) {
    use DepthCompare::{Always, Equal, Greater, GreaterEqual, Less, LessEqual, Never, NotEqual};

    material.alpha = rarely(rng, 4, &[AlphaMode::Premultiplied, AlphaMode::Add]).unwrap_or(material.alpha);
    material.depth_compare = rarely(rng, 6, &[Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, Always, Never]);
    material.depth_write = rarely(rng, 4, &[false, true]);
    material.front_face = rarely(rng, 4, &[FrontFace::Cw]).unwrap_or(FrontFace::Ccw);
}

/// Some of the lines are edges of its faces, and fight with them.
fn with_lines_and_points(rng: &mut Rng, geometry: &Geometry) -> Geometry {
    let count = geometry.positions().len() as u32;
    let lines = (0..rng.u32(1..24)).map(|_| rng.u32(..count)).collect::<Vec<_>>();
    let lines = lines.into_iter().map(|from| [from, if rng.bool() { (from + 1) % count } else { rng.u32(..count) }]);
    let geometry = geometry.clone().with_lines(lines.collect()).unwrap();
    geometry.with_points((0..rng.u32(..24)).map(|_| rng.u32(..count)).collect()).unwrap()
}
