//! A first rasterizer as people write one, in `f32` and with no snapping, with mistakes to order.
//!
//! It shares no code with the crate. It takes unlit meshes in clip space, and splits their quads.

use baryscope::glam::{Vec2, Vec3, Vec4, vec2};
use baryscope::scene::{AlphaMode, Filter, Image, Mesh, Scene};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    Affine,
    /// Where in a pixel it samples.
    SampleAt(f32, f32),
    BottomRowFirst,
    FlippedV,
    OtherDiagonal,
    Bgr,
    NoDecoding,
    NoTextureDecoding,
    NoEncoding,
    DecodesTexturesTwice,
    EncodesTwice,
    Nearest,
    NoMips,
    NoDepthTest,
    DropsAtNearPlane,
    NeverClips,
    InclusiveEdges,
    ExclusiveEdges,
    HalfTexel,
    MipBias(f32),
    SkipsSmallTriangles,
    Truncates,
}

#[derive(Clone, Copy)]
struct Vertex {
    clip: Vec4,
    color: Vec4,
    uv: Vec2,
}

struct Student<'a> {
    slips: &'a [Slip],
    size: [u32; 2],
    colors: Vec<Vec3>,
    depths: Vec<f32>,
}

/// The mip levels of a square texture: each one's side and texels.
type Levels = Vec<(usize, Vec<Vec3>)>;

fn decode(color: Vec3) -> Vec3 {
    color.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

fn encode(color: Vec3) -> Vec3 {
    color.map(|c| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}

pub fn draw(scene: &Scene, slips: &[Slip]) -> Image {
    let [width, height] = scene.size;
    let count = (width * height) as usize;
    let mut student = Student { slips, size: scene.size, colors: Vec::new(), depths: vec![f32::INFINITY; count] };
    student.colors = vec![student.input(scene.background.truncate()); count];
    scene.meshes.iter().for_each(|mesh| student.mesh(mesh));
    Image::from_fn(width, height, |x, y| student.output(x, y)).unwrap()
}

impl Student<'_> {
    fn has(&self, slip: Slip) -> bool {
        self.slips.contains(&slip)
    }

    fn input(&self, color: Vec3) -> Vec3 {
        if self.has(Slip::NoDecoding) { color } else { decode(color) }
    }

    fn output(&self, x: u32, y: u32) -> [u8; 4] {
        let y = if self.has(Slip::BottomRowFirst) { self.size[1] - 1 - y } else { y };
        let color = self.colors[(y * self.size[0] + x) as usize];
        let color = if self.has(Slip::NoEncoding) { color } else { encode(color) };
        let color = if self.has(Slip::EncodesTwice) { encode(color) } else { color };
        let [r, g, b] = (color * 255.0 + if self.has(Slip::Truncates) { 0.0 } else { 0.5 }).to_array().map(|c| c as u8);
        if self.has(Slip::Bgr) { [b, g, r, 255] } else { [r, g, b, 255] }
    }

    fn levels(&self, image: &Image) -> Levels {
        let texel = |&[r, g, b, _]: &[u8; 4]| {
            let stored = Vec3::new(r.into(), g.into(), b.into()) / 255.0;
            let color = if self.has(Slip::NoTextureDecoding) { stored } else { self.input(stored) };
            if self.has(Slip::DecodesTexturesTwice) { decode(color) } else { color }
        };
        let halve = |(side, texels): &(usize, Vec<Vec3>)| {
            let half = side / 2;
            let mean = |i| [0, 1, *side, side + 1].map(|step| texels[i / half * 2 * side + i % half * 2 + step] / 4.0);
            (half > 0).then(|| (half, (0..half * half).map(|i| mean(i).into_iter().sum()).collect()))
        };
        std::iter::successors(Some((image.width() as usize, image.pixels().iter().map(texel).collect())), halve)
            .collect()
    }

    fn mesh(&mut self, mesh: &Mesh) {
        let levels = mesh.material.texture.as_ref().map(|texture| self.levels(texture.image()));
        let geometry = &mesh.geometry;
        for face in geometry.faces() {
            let vertex = |&index: &u32| {
                let color = geometry.colors().map_or(Vec4::ONE, |colors| colors[index as usize]);
                let uv = geometry.uvs().map_or(Vec2::ZERO, |uvs| uvs[index as usize]);
                let color = self.input(color.truncate()).extend(color.w);
                Vertex { clip: geometry.positions()[index as usize], color, uv }
            };
            let mut corners: Vec<_> = face.vertices().iter().map(vertex).collect();
            corners.rotate_left(usize::from(self.has(Slip::OtherDiagonal)));
            for last in 2..corners.len() {
                let polygon = self.clip([corners[0], corners[last - 1], corners[last]]);
                for last in 2..polygon.len() {
                    self.triangle([polygon[0], polygon[last - 1], polygon[last]], mesh, levels.as_ref());
                }
            }
        }
    }

    fn clip(&self, triangle: [Vertex; 3]) -> Vec<Vertex> {
        if self.has(Slip::NeverClips) {
            return triangle.to_vec();
        }
        let mut polygon = Vec::new();
        for (a, b) in [0, 1, 2].map(|i| (triangle[i], triangle[(i + 1) % 3])) {
            if a.clip.z >= 0.0 {
                polygon.push(a);
            } else if self.has(Slip::DropsAtNearPlane) {
                return Vec::new();
            }
            if (a.clip.z < 0.0) != (b.clip.z < 0.0) {
                let t = a.clip.z / (a.clip.z - b.clip.z);
                let (clip, color, uv) = (a.clip.lerp(b.clip, t), a.color.lerp(b.color, t), a.uv.lerp(b.uv, t));
                polygon.push(Vertex { clip, color, uv });
            }
        }
        polygon
    }

    fn triangle(&mut self, corners: [Vertex; 3], mesh: &Mesh, levels: Option<&Levels>) {
        let half = vec2(self.size[0] as f32, self.size[1] as f32) / 2.0;
        let screen = corners.map(|Vertex { clip, .. }| (vec2(clip.x, -clip.y) / clip.w + 1.0) * half);
        let area = (screen[1] - screen[0]).perp_dot(screen[2] - screen[0]);
        if area == 0.0 || (self.has(Slip::SkipsSmallTriangles) && area.abs() < 16.0) {
            return;
        }
        let edges = [1, 2, 0].map(|i| (screen[i], screen[(i + 1) % 3] - screen[i]));
        let on_screen = |point: Vec2| Vec3::from(edges.map(|(from, along)| along.perp_dot(point - from) / area));
        let w = if self.has(Slip::Affine) { Vec3::ONE } else { corners.map(|corner| corner.clip.w).into() };
        let on_surface = |point| on_screen(point) / w / (on_screen(point) / w).element_sum();
        let uv = |point| (0..3).map(|i| corners[i].uv * on_surface(point)[i]).sum::<Vec2>();
        let owns = edges.map(|(_, along)| {
            let along = along * area.signum();
            let top_or_left = along.y < 0.0 || (along.y == 0.0 && along.x > 0.0);
            self.has(Slip::InclusiveEdges) || (top_or_left && !self.has(Slip::ExclusiveEdges))
        });
        let within =
            self.slips.iter().find_map(|slip| if let Slip::SampleAt(x, y) = *slip { Some(vec2(x, y)) } else { None });

        for index in 0..self.colors.len() {
            let [x, y] = [index as u32 % self.size[0], index as u32 / self.size[0]];
            let point = vec2(x as f32, y as f32) + within.unwrap_or(Vec2::splat(0.5));
            let weights = on_screen(point);
            let depth = weights.dot(corners.map(|corner| corner.clip.z / corner.clip.w).into());
            let inside = (0..3).all(|i| weights[i] > 0.0 || (weights[i] == 0.0 && owns[i]));
            if !inside || (depth >= self.depths[index] && !self.has(Slip::NoDepthTest)) {
                continue;
            }
            let color = (0..3).map(|i| corners[i].color * on_surface(point)[i]).sum::<Vec4>();
            let texel = levels.map_or(Vec3::ONE, |levels| {
                let step = |axis: Vec2| uv(point + axis / 2.0).distance(uv(point - axis / 2.0));
                self.sample(levels, mesh.material.sampler.filter, uv(point), step(Vec2::X).max(step(Vec2::Y)))
            });
            let shaded = (color.truncate() * texel).clamp(Vec3::ZERO, Vec3::ONE);
            if mesh.material.alpha == AlphaMode::Blend {
                self.colors[index] = self.colors[index].lerp(shaded, color.w);
            } else {
                (self.colors[index], self.depths[index]) = (shaded, depth);
            }
        }
    }

    fn sample(&self, levels: &Levels, filter: Filter, uv: Vec2, step: f32) -> Vec3 {
        let uv = if self.has(Slip::FlippedV) { vec2(uv.x, 1.0 - uv.y) } else { uv };
        let read = |level: f32| {
            let (side, texels) = &levels[level as usize];
            let wrap = |index: f32| (index as i64).rem_euclid(*side as i64) as usize;
            let texel = |at: Vec2| texels[wrap(at.y) * side + wrap(at.x)];
            if self.has(Slip::Nearest) {
                return texel((uv * *side as f32).floor());
            }
            let at = uv * *side as f32 - if self.has(Slip::HalfTexel) { 0.0 } else { 0.5 };
            let (first, t) = (at.floor(), at - at.floor());
            let row = |start: Vec2| texel(start).lerp(texel(start + Vec2::X), t.x);
            row(first).lerp(row(first + Vec2::Y), t.y)
        };
        if filter != Filter::Trilinear || self.has(Slip::NoMips) || self.has(Slip::Nearest) {
            return read(0.0);
        }
        let bias: f32 = self.slips.iter().map(|slip| if let Slip::MipBias(bias) = *slip { bias } else { 0.0 }).sum();
        let level = ((step * levels[0].0 as f32).log2() + bias).clamp(0.0, (levels.len() - 1) as f32);
        read(level.floor()).lerp(read(level.ceil()), level.fract())
    }
}
