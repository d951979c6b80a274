//! The fixed stages of a simulated device: clipping, rasterizing, the depth test, blending and the resolve.

use baryscope::glam::{DMat3, DVec2, DVec3, DVec4, dvec2, dvec3, dvec4};
use baryscope::scene::{
    AlphaMode, ColorSpace, CullMode, Face, Image, Interpolation, QuadMode, SampleCount, Scene, Varyings,
};
use baryscope::{Error, Result};

use super::device::{Device, Fault, Msaa, quantize};
use super::shader::{Shader, Vertex};
use super::texture::{TextureUnit, decode, store};

const CENTER: DVec2 = DVec2::splat(0.5);

/// Vulkan's standard sample locations.
const FOUR_SAMPLES: [DVec2; 4] = [dvec2(0.375, 0.125), dvec2(0.875, 0.375), dvec2(0.125, 0.625), dvec2(0.625, 0.875)];

pub fn draw(device: &Device, scene: &Scene) -> Result<Image> {
    let scene = &scene.still()?;
    let positions: &[DVec2] = match (scene.samples, device.msaa) {
        (SampleCount::One, _) | (_, Msaa::DrawsOneSample) => &[CENTER],
        (_, Msaa::Refuses) => return Err(Error::Unavailable("this device has no MSAA".into())),
        _ => &FOUR_SAMPLES,
    };
    let (space, [width, height]) = (scene.color_space, scene.size);
    let depth = if device.fault == Some(Fault::FarthestWins) { 0.0 } else { 1.0 };
    let clear = Sample { stored: store(space, decode(space, scene.background.as_dvec4())), depth };
    let samples = vec![clear; (width * height) as usize * positions.len()];
    let mut target = Target { device, scene, positions, samples };
    for mesh in &scene.meshes {
        let shader = Shader::new(scene, mesh, TextureUnit::bind(device, &mesh.material, space));
        // With y down, a front face has a negative area. A mirror turns that round, and so does the other origin.
        let mirrored = DMat3::from_mat4(mesh.transform).determinant() < 0.0;
        let front = if mirrored == device.bottom_origin { -1.0 } else { 1.0 };
        for face in mesh.geometry.faces() {
            let triangles = match (face, scene.quads) {
                (Face::Triangle(corners), _) => vec![corners],
                (Face::Quad([a, b, c, d]), QuadMode::Split) => vec![[a, b, c], [a, c, d]],
                (Face::Quad([a, b, c, d]), QuadMode::SplitFlipped) => vec![[a, b, d], [b, c, d]],
                (_, quads) => panic!("the zoo has no {quads:?} quads"),
            };
            for triangle in triangles {
                let vertices = triangle.map(|index| shader.vertex(index, face.vertices()[0]));
                let polygon: Vec<_> = clip(&vertices, device.guard_band).iter().map(|it| target.project(it)).collect();
                for last in 2..polygon.len() {
                    target.fill(&shader, &vertices, [polygon[0], polygon[last - 1], polygon[last]], front);
                }
            }
        }
    }
    Image::from_fn(width, height, |x, y| target.resolve(x, if device.bottom_origin { height - 1 - y } else { y }))
}

/// Sutherland–Hodgman. Each corner has its clip position, and its weights in the whole triangle.
fn clip(vertices: &[Vertex; 3], band: f64) -> Vec<(DVec4, DVec3)> {
    let mut polygon: Vec<_> = vertices.iter().map(|vertex| vertex.clip.as_dvec4()).zip(DVec3::AXES).collect();
    let sides = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|side| dvec4(side.x, side.y, 0.0, band));
    for plane in [DVec4::Z, DVec4::W - DVec4::Z].into_iter().chain(sides) {
        let mut kept = Vec::new();
        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            let is_inside = plane.dot(from.0) >= 0.0;
            kept.extend(is_inside.then_some(from));
            if is_inside != (plane.dot(to.0) >= 0.0) {
                // Always from the inside out, so that neighbours cut their shared edge at the same point.
                let (inside, outside) = if is_inside { (from, to) } else { (to, from) };
                let share = plane.dot(inside.0) / (plane.dot(inside.0) - plane.dot(outside.0));
                kept.push((inside.0.lerp(outside.0, share), inside.1.lerp(outside.1, share)));
            }
        }
        polygon = kept;
    }
    polygon
}

/// A corner in the framebuffer.
#[derive(Clone, Copy)]
struct Corner {
    snapped: DVec2,
    unsnapped: DVec2,
    depth: f64,
    weights_over_w: DVec3,
}

/// Twice the area that `point` makes with the edge opposite each corner. An edge's two faces get opposite numbers.
fn areas([a, b, c]: &[DVec2; 3], point: DVec2) -> DVec3 {
    let area = |p: &DVec2, q: &DVec2| (p.x - point.x) * (q.y - point.y) - (p.y - point.y) * (q.x - point.x);
    dvec3(area(b, c), area(c, a), area(a, b))
}

/// The top-left rule, for corners that make a positive area.
fn covers(corners @ [a, b, c]: &[DVec2; 3], point: DVec2) -> bool {
    let admits = |area: f64, p: &DVec2, q: &DVec2| area > 0.0 || area == 0.0 && (q.y < p.y || q.y == p.y && q.x > p.x);
    let areas = areas(corners, point);
    admits(areas.x, b, c) && admits(areas.y, c, a) && admits(areas.z, a, b)
}

#[derive(Clone, Copy)]
struct Sample {
    stored: DVec4,
    depth: f32,
}

struct Target<'a> {
    device: &'a Device,
    scene: &'a Scene,
    positions: &'a [DVec2],
    samples: Vec<Sample>,
}

impl Target<'_> {
    fn project(&self, &(clip, weights): &(DVec4, DVec3)) -> Corner {
        let (clip, [width, height]) = (clip.as_vec4(), self.scene.size.map(|side| side as f32));
        let down = if self.device.bottom_origin { clip.y } else { -clip.y };
        let [x, y] = [(clip.x, width), (down, height)].map(|(it, side)| f64::from((it / clip.w + 1.0) * side / 2.0));
        Corner {
            snapped: dvec2(quantize(x, self.device.grid), quantize(y, self.device.grid)),
            unsnapped: dvec2(x, y),
            depth: f64::from(clip.z / clip.w),
            weights_over_w: weights / f64::from(clip.w),
        }
    }

    /// Draws one piece of the triangle `vertices`. `front` is the sign of a front face's area.
    fn fill(&mut self, shader: &Shader, vertices: &[Vertex; 3], [a, b, c]: [Corner; 3], front: f64) {
        let (device, material) = (self.device, shader.material);
        let area = (b.snapped - a.snapped).perp_dot(c.snapped - a.snapped);
        let side = area.signum() * front;
        if !area.is_normal() || material.cull == if side > 0.0 { CullMode::Front } else { CullMode::Back } {
            return;
        }
        let (b, c) = if area > 0.0 { (b, c) } else { (c, b) };
        let (outline, unsnapped) = ([a.snapped, b.snapped, c.snapped], [a.unsnapped, b.unsnapped, c.unsnapped]);
        let basis =
            if device.snaps_attributes || areas(&unsnapped, a.unsnapped).x == 0.0 { outline } else { unsnapped };
        let depth_at = |point| {
            let areas = areas(&basis, point);
            let rise = (areas.y * (b.depth - a.depth) + areas.z * (c.depth - a.depth)) / areas.element_sum();
            (a.depth + rise).clamp(0.0, 1.0) as f32
        };
        let is_affine = self.scene.interpolation == Interpolation::Affine || device.fault == Some(Fault::Affine);
        let factors = if is_affine { DVec3::from(vertices.map(|it| f64::from(it.clip.w))) } else { DVec3::ONE };
        let weights_at = |point| {
            let DVec3 { x, y, z } = areas(&basis, point);
            let weights = (a.weights_over_w * x + b.weights_over_w * y + c.weights_over_w * z) * factors;
            weights / weights.element_sum()
        };
        let uv_at = |point| {
            let (DVec3 { x, y, z }, [a, b, c]) = (weights_at(point), vertices);
            ((a.uv * x + b.uv * y + c.uv * z) * (1.0 + device.uv_error)).as_vec2().as_dvec2()
        };

        let (low, high) = (a.snapped.min(b.snapped).min(c.snapped), a.snapped.max(b.snapped).max(c.snapped));
        let mut covered = Vec::new();
        for y in low.y as u32..self.scene.size[1].min(high.y.ceil() as u32) {
            for x in low.x as u32..self.scene.size[0].min(high.x.ceil() as u32) {
                let pixel = dvec2(x.into(), y.into());
                covered.clear();
                for (index, &position) in self.positions.iter().enumerate() {
                    if covers(&outline, pixel + position) {
                        covered.push((index, pixel + position));
                    }
                }
                if covered.is_empty() {
                    continue;
                }
                let point = if material.varyings != Varyings::Centroid || covered.len() == self.positions.len() {
                    pixel + CENTER
                } else if device.mean_centroid {
                    covered.iter().map(|sample| sample.1).sum::<DVec2>() / covered.len() as f64
                } else {
                    covered[0].1
                };
                let color = shader.fragment(vertices, weights_at(point), side, uv_at(point), || {
                    let block = dvec2((x & !1).into(), (y & !1).into()) + CENTER;
                    let own = if device.fine_derivatives { pixel + CENTER } else { block };
                    let (left, top) = (dvec2(block.x, own.y), dvec2(own.x, block.y));
                    [uv_at(left + DVec2::X) - uv_at(left), uv_at(top + DVec2::Y) - uv_at(top)]
                });
                if material.alpha != AlphaMode::Mask || color.w >= f64::from(material.alpha_cutoff) {
                    for &(index, point) in &covered {
                        self.merge(self.first_sample(x, y) + index, color, depth_at(point), material.alpha);
                    }
                }
            }
        }
    }

    fn first_sample(&self, x: u32, y: u32) -> usize {
        (y * self.scene.size[0] + x) as usize * self.positions.len()
    }

    fn merge(&mut self, index: usize, color: DVec4, depth: f32, alpha: AlphaMode) {
        let (sample, space, opaque) = (&mut self.samples[index], self.scene.color_space, color.with_w(1.0));
        let passes = match self.device.fault {
            Some(Fault::NoDepthTest) => true,
            Some(Fault::FarthestWins) => depth > sample.depth,
            _ => depth < sample.depth,
        };
        if passes && alpha == AlphaMode::Blend {
            sample.stored = store(space, decode(space, sample.stored).lerp(opaque, color.w));
        } else if passes {
            *sample = Sample { stored: store(space, opaque), depth };
        }
    }

    fn resolve(&self, x: u32, y: u32) -> [u8; 4] {
        let samples = &self.samples[self.first_sample(x, y)..][..self.positions.len()];
        let space = if self.device.msaa == Msaa::AveragesStored { ColorSpace::Raw } else { self.scene.color_space };
        let mean = || samples.iter().map(|sample| decode(space, sample.stored)).sum::<DVec4>() / samples.len() as f64;
        let stored = if let [only] = samples { only.stored } else { store(space, mean()) };
        stored.to_array().map(|channel| (channel * 255.0).round() as u8)
    }
}
