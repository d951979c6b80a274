//! The rasterizer's set-up, with arbitrary floats. Every SIMD level must give the same bytes, and `exact` a picture.
#![no_main]

use baryscope::formats::open_texture;
use baryscope::glam::{Vec2, Vec3, Vec4};
use baryscope::render::{CpuRenderer, ExactRenderer, SimdLevel};
use baryscope::scene::{Camera, Face, Geometry, Mesh, Scene};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(scene) = bytes.split_first_chunk().and_then(|(choices, numbers)| scene(*choices, numbers)) else { return };
    let Ok(frame) = scene.frame() else { return };
    let mut images = SimdLevel::available().map(|level| CpuRenderer::new().with_simd(level).unwrap().render(&frame));
    let first = images.next().unwrap();
    assert!(images.all(|image| image == first), "the levels differ on {scene:?}, {:?}", scene.meshes[0].geometry.positions());
    ExactRenderer::new().render(&frame);
});

fn pick<T: std::str::FromStr>(choice: u8, names: &[&str]) -> Option<T> {
    names[usize::from(choice) % names.len()].parse().ok()
}

fn scene(choices: [u8; 8], numbers: &[u8]) -> Option<Scene> {
    let numbers: Vec<_> = numbers.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    // A position, then a uv; the same numbers serve as a colour and a normal.
    let vertices = &numbers.as_chunks::<6>().0[..(numbers.len() / 6).min(8)];
    let face = |first: u32| match choices[0] >> first & 1 {
        0 => Face::Triangle([0, 1, 2].map(|corner| (first + corner) % vertices.len().max(1) as u32)),
        _ => Face::Quad([0, 1, 2, 3].map(|corner| (first + corner) % vertices.len().max(1) as u32)),
    };
    let geometry = Geometry::homogeneous(vertices.iter().map(|it| Vec4::from_slice(it)).collect(), [0, 1, 4].map(face));
    let geometry = geometry.ok()?.with_uvs(vertices.iter().map(|it| Vec2::from_slice(&it[4..])).collect()).ok()?;
    let geometry = geometry.with_colors(vertices.iter().map(|it| Vec4::from_slice(&it[2..])).collect()).ok()?;
    let mut mesh = Mesh::new(geometry.with_normals(vertices.iter().map(|it| Vec3::from_slice(&it[3..])).collect()).ok()?);

    let [_, a, b, c, d, e, f, g] = choices;
    let material = &mut mesh.material;
    material.texture = (a & 1 == 1).then(|| open_texture("checker").unwrap());
    material.sampler.filter = pick(a >> 1, &["trilinear", "nearest", "bilinear"])?;
    material.sampler.wrap = [pick(a >> 4, &["repeat", "clamp", "mirror"])?; 2];
    material.shading = pick(b, &["unlit", "gouraud", "phong"])?;
    material.normal_interpolation = pick(b >> 3, &["normalized-lerp", "slerp", "spherical-area", "spherical-mean"])?;
    material.alpha = pick(c, &["opaque", "mask", "blend"])?;
    material.varyings = pick(c >> 4, &["center", "centroid", "flat"])?;
    material.overlay = pick(d, &["none", "weights", "uv", "wireframe", "mip-level", "affine-error"])?;
    material.cull = pick(d >> 5, &["none", "back", "front"])?;

    let mut scene = Scene::default();
    scene.quads = pick(e, &["bilinear", "split", "split-flipped", "projective"])?;
    scene.interpolation = pick(e >> 2, &["perspective", "affine"])?;
    scene.samples = pick(e >> 3, &["1", "4"])?;
    scene.camera = [Some(Camera::Clip), Some(Camera::Pixels), None][usize::from(f) % 3];
    scene.size = [[1, 1], [7, 5], [67, 2], [3, 66]][usize::from(g) % 4];
    scene.meshes.push(mesh);
    Some(scene)
}
