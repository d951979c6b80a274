//! The CPU rasterizer against the euc crate, as JSON with the keys of `baryscope bench --json`.
//!
//! euc has no blending, mip levels, multisampling or quads, so it draws only the other workloads.
//! It has no threads or vertex cache either, and is given both here: vertices are transformed once,
//! in parallel, and each thread draws a band of the image. The bands are not joined in its time.

#[path = "../src/cli/bench/timing.rs"]
mod timing;
#[path = "../src/cli/bench/workloads.rs"]
mod workloads;

use baryscope::glam::{DVec3, Mat4, Vec3, Vec4, dvec4};
use baryscope::render::{CpuRenderer, SimdLevel};
use baryscope::scene::{AlphaMode, Camera, CullMode, Image, Mesh, SampleCount, Scene, Shading, View};
use baryscope::{Error, Result, glam, scene};
use clap::Parser;
use euc::buffer::Buffer2d;
use euc::rasterizer::{BackfaceCullingDisabled, BackfaceCullingEnabled, Triangles};
use euc::{Pipeline, Target};
use rayon::prelude::*;
use serde_json::{Value, json};

use self::timing::{Rival, medians};

/// euc neither snaps corners nor has a fill rule, so this share of the pixels may differ by more than 2/255.
const MOST_DIFFERING: f64 = 0.002;

/// The way to the light, which both renderers are given.
const LIGHT: Vec3 = Vec3::new(-0.36, 0.48, 0.8);

#[derive(Parser)]
struct Options {
    /// Timed frames for each renderer and workload
    #[arg(long, default_value_t = 15, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// `cargo bench` passes this, and `cargo test` does not
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let frames = Options::parse().frames.into();
    let mut rows = Vec::new();
    for workload in &workloads::WORKLOADS {
        let scene = (workload.make)()?;
        let plain = |mesh: &Mesh| {
            mesh.material.texture.is_none()
                && mesh.material.alpha == AlphaMode::Opaque
                && mesh.geometry.lines().is_empty()
        };
        if scene.samples == SampleCount::One && scene.meshes.iter().all(plain) {
            rows.push(measure(workload.name, scene, frames)?);
        }
    }
    println!("{:#}", json!({ "version": 1, "adapter": "euc 0.5, a band for each thread", "workloads": rows }));
    Ok(())
}

fn measure(name: &str, mut scene: Scene, frames: usize) -> Result<Value> {
    scene.light.direction = Some(LIGHT.as_dvec3());
    let frame = &scene.frame()?;
    let mut peer = Peer::new(&scene);
    peer.draw();
    let ours = CpuRenderer::new().render(frame);
    let share = peer.share_differing(&ours);
    if share > MOST_DIFFERING {
        return Err(Error::Invalid(format!("{name}: euc differs at {:.2}% of the pixels", 100.0 * share)));
    }

    let mut rivals: Vec<Rival> = vec![Box::new(|| {
        peer.draw();
        Ok(())
    })];
    let levels = [SimdLevel::Auto, SimdLevel::Avx2].map(|level| CpuRenderer::new().with_simd(level));
    for mut cpu in levels.into_iter().flatten() {
        let mut image = ours.clone();
        rivals.push(Box::new(move || {
            cpu.render_into(frame, &mut image);
            Ok(())
        }));
    }
    let times = medians(frames, &mut rivals)?;
    Ok(json!({ "name": name, "peer_ms": times[0], "cpu_ms": times[1], "also_ms": times.get(2), "differing": share }))
}

/// A scene as euc takes it, and what it draws into.
struct Peer<'a> {
    scene: &'a Scene,
    models: Vec<Model<'a>>,
    bands: Vec<Band>,
    /// From a linear value, in 4095ths, to an sRGB byte.
    encode: Vec<u8>,
}

struct Model<'a> {
    mesh: &'a Mesh,
    clip_from_object: Mat4,
    indices: Vec<u32>,
    /// Each vertex's colour or, if the mesh is lit, its normal.
    attributes: Vec<Vec3>,
    /// Clip positions and varyings, made again in each frame.
    transformed: Vec<(Vec4, Vec3)>,
}

struct Band {
    top: usize,
    color: Buffer2d<[u8; 4]>,
    depth: Buffer2d<f32>,
}

impl<'a> Peer<'a> {
    fn new(scene: &'a Scene) -> Self {
        let [width, height] = scene.size.map(|side| side as usize);
        let rows = height.div_ceil(rayon::current_num_threads());
        let band = |top: usize| {
            let size = [width, rows.min(height - top)];
            Band { top, color: Buffer2d::new(size, [0; 4]), depth: Buffer2d::new(size, 1.0) }
        };
        let encode =
            |linear: f32| if linear <= 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        Self {
            scene,
            models: scene.meshes.iter().map(|mesh| Model::new(scene, mesh)).collect(),
            bands: (0..height).step_by(rows).map(band).collect(),
            encode: (0..4096).map(|step| (encode(step as f32 / 4095.0) * 255.0).round() as u8).collect(),
        }
    }

    fn draw(&mut self) {
        self.models.iter_mut().for_each(Model::transform);
        let (height, light) = (self.scene.size[1] as f32, &self.scene.light);
        let halfway = (LIGHT + Vec3::Z).normalize();
        self.bands.par_iter_mut().for_each(|band| {
            band.color.clear([0, 0, 0, 255]);
            band.depth.clear(1.0);
            for model in &self.models {
                let material = &model.mesh.material;
                if material.shading == Shading::Unlit {
                    band.draw(model, height, |color| color.to_array().map(|value| (value * 255.0 + 0.5) as u8));
                    continue;
                }
                let base = material.color.truncate().map(|value| ((value + 0.055) / 1.055).powf(2.4));
                band.draw(model, height, |normal| {
                    let normal = normal.normalize();
                    let (facing, aligned) = (normal.dot(LIGHT).max(0.0), normal.dot(halfway).max(0.0));
                    let highlight = if facing > 0.0 { aligned.powi(material.shininess as i32) } else { 0.0 };
                    let color = base * (light.ambient + light.intensity * facing)
                        + light.intensity * material.specular * highlight;
                    color.to_array().map(|value| self.encode[((value * 4095.0 + 0.5) as usize).min(4095)])
                });
            }
        });
    }

    fn share_differing(&self, image: &Image) -> f64 {
        let pairs = self.bands.iter().flat_map(|band| band.color.as_ref()).zip(image.pixels());
        let differing = pairs.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 2)).count();
        differing as f64 / image.pixels().len() as f64
    }
}

impl<'a> Model<'a> {
    fn new(scene: &Scene, mesh: &'a Mesh) -> Self {
        let Camera::Perspective(view) = scene.camera_or_framing() else { panic!("workloads are in perspective") };
        let geometry = &mesh.geometry;
        let indices: Vec<u32> = geometry.faces().flat_map(|face| face.vertices().to_vec()).collect();
        let attributes = match geometry.colors() {
            Some(colors) => colors.iter().map(|color| color.truncate()).collect(),
            None => normals(geometry.positions(), &indices),
        };
        let clip_from_world = clip_from_world(&view, f64::from(scene.size[0]) / f64::from(scene.size[1]));
        let clip_from_object = (clip_from_world * mesh.transform).as_mat4();
        Self { mesh, clip_from_object, indices, attributes, transformed: Vec::new() }
    }

    fn transform(&mut self) {
        let (lit, world) = (self.mesh.material.shading != Shading::Unlit, self.mesh.transform.as_mat4());
        let vertices = self.mesh.geometry.positions().par_iter().zip(&self.attributes).with_min_len(1024);
        let vertices = vertices.map(|(&position, &attribute)| {
            (self.clip_from_object * position, if lit { world.transform_vector3(attribute) } else { attribute })
        });
        vertices.collect_into_vec(&mut self.transformed);
    }
}

/// For a camera that looks down the z axis, as every workload's does.
fn clip_from_world(view: &View, aspect: f64) -> glam::DMat4 {
    let (focal, depth) = (1.0 / (view.fov_degrees.to_radians() / 2.0).tan(), view.far / (view.near - view.far));
    let projection = glam::DMat4::from_cols(
        DVec3::X.extend(0.0) * focal / aspect,
        DVec3::Y.extend(0.0) * focal,
        dvec4(0.0, 0.0, depth, -1.0),
        dvec4(0.0, 0.0, depth * view.near, 0.0),
    );
    projection * glam::DMat4::from_translation(-view.eye)
}

fn normals(positions: &[Vec4], indices: &[u32]) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; positions.len()];
    for face in indices.as_chunks::<3>().0 {
        let [a, b, c] = face.map(|vertex| positions[vertex as usize].truncate());
        face.iter().for_each(|&vertex| sums[vertex as usize] += (b - a).cross(c - a));
    }
    sums.into_iter().map(Vec3::normalize).collect()
}

impl Band {
    fn draw(&mut self, model: &Model, height: f32, shade: impl Fn(Vec3) -> [u8; 3]) {
        let rows = self.color.size()[1] as f32;
        let (scale, shift) = (height / rows, (2.0 * self.top as f32 + rows - height) / rows);
        let shader = Shader { vertices: &model.transformed, scale, shift, shade };
        let (indices, color, depth) = (&model.indices, &mut self.color, Some(&mut self.depth));
        if model.mesh.material.cull == CullMode::Back {
            shader.draw::<Triangles<_, BackfaceCullingEnabled>, _>(indices, color, depth);
        } else {
            shader.draw::<Triangles<_, BackfaceCullingDisabled>, _>(indices, color, depth);
        }
    }
}

struct Shader<'a, F> {
    vertices: &'a [(Vec4, Vec3)],
    /// These two stretch one band over the whole of clip space.
    scale: f32,
    shift: f32,
    shade: F,
}

impl<F: Fn(Vec3) -> [u8; 3]> Pipeline for Shader<'_, F> {
    type Vertex = u32;
    type VsOut = (f32, f32, f32);
    type Pixel = [u8; 4];

    #[inline]
    fn vert(&self, &index: &u32) -> ([f32; 4], Self::VsOut) {
        let (clip, varying) = self.vertices[index as usize];
        ([clip.x, clip.y * self.scale + clip.w * self.shift, clip.z, clip.w], varying.into())
    }

    #[inline]
    fn frag(&self, &varying: &Self::VsOut) -> Self::Pixel {
        let [r, g, b] = (self.shade)(varying.into());
        [r, g, b, 255]
    }
}
