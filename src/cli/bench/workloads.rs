//! The built-in workloads, made in code.
//!
//! Faces are triangles, but for the workload that is about quads: a device draws those with the
//! smallest shaders. Colours are raw unless the workload says sRGB, which spares it the conversions.

use std::f32::consts::TAU;
use std::sync::Arc;

use crate::Result;
use crate::glam::{DMat4, Vec2, Vec3, Vec4, dvec3, vec2, vec3, vec4};
use crate::scene::{
    AlphaMode, Camera, ColorSpace, CullMode, Face, Geometry, Image, Mesh, SampleCount, Scene, Shading, Texture, View,
};

/// A named way to make a scene.
pub(crate) struct Workload {
    pub name: &'static str,
    pub make: fn() -> Result<Scene>,
}

pub(crate) const WORKLOADS: [Workload; 14] = [
    Workload { name: "quad", make: || layers(1, AlphaMode::Opaque) },
    Workload { name: "opaque-layers", make: || layers(8, AlphaMode::Opaque) },
    Workload { name: "blended-layers", make: || layers(8, AlphaMode::Blend) },
    Workload { name: "floor-raw-1024", make: || floor(ColorSpace::Raw, [1024, 1024]) },
    Workload { name: "floor-raw-1000x750", make: || floor(ColorSpace::Raw, [1000, 750]) },
    Workload { name: "floor-srgb-1024", make: || floor(ColorSpace::Srgb, [1024, 1024]) },
    Workload { name: "floor-srgb-1000x750", make: || floor(ColorSpace::Srgb, [1000, 750]) },
    Workload { name: "grid-100k", make: || grid(100_000) },
    Workload { name: "grid-1m", make: || grid(1_000_000) },
    Workload { name: "bilinear-quads", make: bilinear_quads },
    Workload { name: "phong-1x", make: || phong(SampleCount::One) },
    Workload { name: "phong-4x", make: || phong(SampleCount::Four) },
    Workload { name: "floor-anisotropic", make: anisotropic_floor },
    Workload { name: "lines", make: lines },
];

/// A 1920×1080 scene seen from 3 along z, where the plane z = 0 fills the image out to (±1.78, ±1).
fn scene(color_space: ColorSpace, meshes: Vec<Mesh>) -> Scene {
    let mut view = View::default();
    (view.eye, view.fov_degrees, view.near, view.far) = (dvec3(0.0, 0.0, 3.0), 36.87, 0.5, 200.0);
    let mut scene = Scene::default();
    (scene.size, scene.camera) = ([1920, 1080], Some(Camera::Perspective(view)));
    (scene.color_space, scene.meshes) = (color_space, meshes);
    scene
}

/// A sheet of quads or pairs of triangles, and each vertex's place on it, from 0 to 1.
fn sheet([across, down]: [u32; 2], quads: bool, position: impl Fn(Vec2) -> Vec3) -> Result<(Geometry, Vec<Vec2>)> {
    let cells = |across: u32, down: u32| (0..down).flat_map(move |row| (0..across).map(move |column| (column, row)));
    let place = |(column, row): (u32, u32)| vec2(column as f32 / across as f32, row as f32 / down as f32);
    let places: Vec<_> = cells(across + 1, down + 1).map(place).collect();
    let faces = cells(across, down).flat_map(|(column, row)| {
        let first = row * (across + 1) + column;
        let [a, b, c, d] = [first, first + 1, first + across + 2, first + across + 1];
        let halves = [Face::Triangle([a, b, c]), Face::Triangle([a, c, d])];
        if quads { [Some(Face::Quad([a, b, c, d])), None] } else { halves.map(Some) }
    });
    Ok((Geometry::new(places.iter().map(|&place| position(place)), faces.flatten())?, places))
}

fn color(place: Vec2, shift: f32) -> Vec4 {
    vec4(place.x, place.y, (1.0 - place.x * place.y + shift) / 2.0, 0.3 + 0.4 * place.x)
}

/// Coloured quads that lean away and each fill the image, drawn from the back to the front.
fn layers(count: u32, alpha: AlphaMode) -> Result<Scene> {
    let layer = |index: u32| {
        let distance = 1.0 + (count - 1 - index) as f32 * 0.25;
        let (geometry, places) = sheet([1, 1], false, |place| {
            let ray = ((place * 2.0 - 1.0) * vec2(1.78, 1.001)).extend(-3.0);
            Vec3::Z * 3.0 + ray * distance * (1.0 + place.y)
        })?;
        let colors = places.iter().map(|&place| color(place, index as f32 / 8.0)).collect();
        let mut mesh = Mesh::new(geometry.with_colors(colors)?);
        mesh.material.alpha = alpha;
        Ok(mesh)
    };
    Ok(scene(ColorSpace::Raw, (0..count).map(layer).collect::<Result<_>>()?))
}

/// A texture with detail at every scale, so that no mip level is blank.
fn texture([width, height]: [u32; 2]) -> Result<Arc<Texture>> {
    let texel = |x: u32, y: u32| [(x ^ y) as u8, ((x / 4) ^ (y / 4)) as u8, ((x / 64 + y / 64) % 2 * 200) as u8, 255];
    Ok(Arc::new(Texture::new(Image::from_fn(width, height, texel)?)))
}

/// A floor that fills the image, from slightly magnified at the bottom to some six levels up at the top.
fn floor(color_space: ColorSpace, texels: [u32; 2]) -> Result<Scene> {
    let position = |place: Vec2| {
        let ray = ((place * 2.0 - 1.0) * vec2(1.78, 1.001)).extend(-3.0);
        Vec3::Z * 3.0 + ray * (1.0 + 9.0 * place.y)
    };
    let (geometry, places) = sheet([1, 1], false, position)?;
    let uvs = places.iter().map(|&place| vec2(position(place).x, position(place).z) * 0.25).collect();
    let mut mesh = Mesh::new(geometry.with_uvs(uvs)?);
    mesh.material.texture = Some(texture(texels)?);
    Ok(scene(color_space, vec![mesh]))
}

/// The same floor, up to sixteen times as long in a pixel as it is wide.
fn anisotropic_floor() -> Result<Scene> {
    let mut scene = floor(ColorSpace::Srgb, [1024, 1024])?;
    scene.meshes[0].material.sampler.anisotropy = Some(16);
    Ok(scene)
}

/// The wireframe of a ring: 30,000 coloured lines of about twelve pixels, that run every way.
fn lines() -> Result<Scene> {
    let mut mesh = ring([160, 64], false)?;
    let edges = mesh
        .geometry
        .faces()
        .step_by(2)
        .flat_map(|face| [0, 1, 2].map(|i| [i, (i + 1) % 3].map(|end| face.vertices()[end])));
    let colors = mesh.geometry.uvs().unwrap_or_default().iter().map(|&uv| color(uv / vec2(3.0, 1.0), 0.0)).collect();
    let geometry = Geometry::homogeneous(mesh.geometry.positions().to_vec(), [])?;
    mesh.geometry = geometry.with_lines(edges.collect())?.with_colors(colors)?.into();
    Ok(scene(ColorSpace::Raw, vec![mesh]))
}

/// About so many coloured triangles, in a rippled sheet that fills the image.
pub(crate) fn grid(triangles: u32) -> Result<Scene> {
    let down = (triangles as f32 / 2.0 * 9.0 / 16.0).sqrt().round() as u32;
    let (geometry, places) = sheet([triangles / 2 / down, down], false, |place| {
        let ripple = libm::sinf(place.x * 17.0) * libm::sinf(place.y * 11.0) * 0.05;
        ((place * 2.0 - 1.0) * vec2(1.8, 1.02)).extend(ripple)
    })?;
    let colors = places.iter().map(|&place| color(place, libm::sinf(place.x * 300.0))).collect();
    Ok(scene(ColorSpace::Raw, vec![Mesh::new(geometry.with_colors(colors)?)]))
}

/// A closed, lumpy ring that covers about two fifths of the image, and hides parts of itself.
fn ring(cells: [u32; 2], quads: bool) -> Result<Mesh> {
    let (geometry, places) = sheet(cells, quads, |place| {
        let [(sin_round, cos_round), (sin_tube, cos_tube)] = (place * TAU).to_array().map(libm::sincosf);
        let tube = 0.42 + 0.05 * libm::sinf(TAU * (5.0 * place.x + 3.0 * place.y));
        let reach = 0.95 + tube * cos_tube;
        vec3(reach * cos_round, reach * sin_round, tube * sin_tube)
    })?;
    let mut mesh = Mesh::new(geometry.with_uvs(places.iter().map(|&place| place * vec2(3.0, 1.0)).collect())?);
    mesh.transform = DMat4::from_translation(dvec3(0.0, 0.15, 0.0)) * DMat4::from_rotation_x(-1.1);
    mesh.material.cull = CullMode::Back;
    Ok(mesh)
}

fn bilinear_quads() -> Result<Scene> {
    let mut mesh = ring([84, 36], true)?;
    mesh.material.texture = Some(texture([1024, 1024])?);
    Ok(scene(ColorSpace::Srgb, vec![mesh]))
}

fn phong(samples: SampleCount) -> Result<Scene> {
    let mut mesh = ring([280, 125], false)?;
    (mesh.material.shading, mesh.material.color) = (Shading::Phong, vec4(0.8, 0.6, 0.4, 1.0));
    let mut scene = scene(ColorSpace::Srgb, vec![mesh]);
    scene.samples = samples;
    Ok(scene)
}
