//! Seeded scenes that mix every feature of the pipeline.

use std::sync::Arc;

use baryscope::glam::{Vec3, Vec4, vec2, vec3, vec4};
use baryscope::scene::{
    AlphaMode, Camera, ColorSpace, CullMode, Face, Filter, Geometry, Image, Interpolation, Material, Mesh, QuadMode,
    SampleCount, Scene, Shading, Texture, Varyings, View, Wrap,
};
use fastrand::Rng;

fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

fn point(rng: &mut Rng, reach: f32) -> Vec3 {
    (vec3(rng.f32(), rng.f32(), rng.f32()) * 2.0 - 1.0) * reach
}

fn color(rng: &mut Rng) -> Vec4 {
    vec4(rng.f32(), rng.f32(), rng.f32(), between(rng, 0.2, 1.0))
}

/// A few meshes before a perspective camera. Faces cross each other, the border and the near plane,
/// and quads are twisted, concave or crossed as chance has it.
pub fn scene(seed: u64) -> Scene {
    let rng = &mut Rng::with_seed(seed);
    let mut scene = Scene::default();
    scene.size = [rng.u32(40..150), rng.u32(30..100)];
    scene.background = color(rng);
    scene.color_space = pick(rng, &[ColorSpace::Srgb, ColorSpace::Raw]);
    scene.interpolation = pick(rng, &[Interpolation::Perspective, Interpolation::Perspective, Interpolation::Affine]);
    scene.quads = pick(rng, &[QuadMode::Bilinear, QuadMode::Split, QuadMode::SplitFlipped, QuadMode::Projective]);
    scene.samples = pick(rng, &[SampleCount::One, SampleCount::One, SampleCount::Four]);
    let mut view = View::default();
    view.eye = (point(rng, 1.0).normalize() * between(rng, 1.0, 3.0)).into();
    (view.near, view.far) = (0.25, pick(rng, &[3.5, 20.0]));
    scene.camera = Some(Camera::Perspective(view));
    scene.meshes = (0..rng.usize(1..=3)).map(|_| mesh(rng)).collect();
    scene
}

fn mesh(rng: &mut Rng) -> Mesh {
    let (count, reach) = pick(rng, &[(2, 2.5), (6, 0.9), (40, 0.2)]);
    let mut positions = Vec::new();
    let faces: Vec<_> = (0..count)
        .map(|_| {
            let (first, centre) = (positions.len() as u32, point(rng, 1.0));
            let [along, across, noise] = [point(rng, reach), point(rng, reach), point(rng, reach)];
            positions.extend([centre, centre + along, centre + along + across + noise * rng.f32(), centre + across]);
            if rng.bool() {
                Face::Quad([0, 1, 2, 3].map(|i| first + i))
            } else {
                Face::Triangle([0, 1, 2].map(|i| first + i))
            }
        })
        .collect();
    let vertices = 0..positions.len();
    let mut geometry = Geometry::new(positions, faces).unwrap();
    geometry = geometry.with_uvs(vertices.clone().map(|_| vec2(rng.f32(), rng.f32()) * 3.0 - 1.0).collect()).unwrap();
    if rng.u8(..4) > 0 {
        geometry = geometry.with_colors(vertices.clone().map(|_| color(rng)).collect()).unwrap();
    }
    if rng.bool() {
        let mean = point(rng, 1.0).normalize();
        geometry = geometry.with_normals(vertices.map(|_| mean + point(rng, 0.5)).collect()).unwrap();
    }
    let mut mesh = Mesh::new(geometry);
    mesh.material = material(rng);
    mesh.transform.x_axis.x = pick(rng, &[1.0, 1.0, 0.7, -1.0]);
    mesh
}

fn material(rng: &mut Rng) -> Material {
    let mut material = Material::default();
    if rng.bool() {
        material.color = color(rng).max(Vec4::splat(0.6));
    }
    if rng.bool() {
        let [width, height] = pick(rng, &[[1, 1], [2, 7], [16, 16], [37, 21], [128, 64]]);
        let image = Image::from_fn(width, height, |_, _| rng.u32(..).to_le_bytes()).unwrap();
        material.texture = Some(Arc::new(Texture::new(image)));
    }
    material.sampler.filter = pick(rng, &[Filter::Trilinear, Filter::Trilinear, Filter::Bilinear, Filter::Nearest]);
    material.sampler.wrap = [0; 2].map(|_| pick(rng, &[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror]));
    material.shading = pick(rng, &[Shading::Unlit, Shading::Gouraud, Shading::Phong]);
    (material.specular, material.shininess) = (rng.f32(), rng.u32(1..100));
    material.cull = pick(rng, &[CullMode::None, CullMode::None, CullMode::Back, CullMode::Front]);
    material.alpha = pick(rng, &[AlphaMode::Opaque, AlphaMode::Opaque, AlphaMode::Mask, AlphaMode::Blend]);
    material.alpha_cutoff = between(rng, 0.2, 0.5);
    material.varyings = pick(rng, &[Varyings::Center, Varyings::Center, Varyings::Centroid, Varyings::Flat]);
    material
}
