//! Reading back what the device computes at one pixel.
//!
//! Each face near the pixel is drawn once more, alone, by the same shaders with the same positions
//! and transform. Its corners' colours are the unit vectors, so the colour that arrives is the
//! weights. Fragments append their numbers to a buffer, bit for bit. An integer target would hold
//! only the nearest face, and one of 32 bits cannot be multisampled.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, UVec2, Vec2, Vec4, Vec4Swizzles};
use wgpu::BufferUsages;

use super::pass::{Recording, Resources};
use super::shader::Workarounds;
use super::{Device, Shape, Target, pipeline, texture};
use crate::render::rules::to_clip;
use crate::render::{GpuFragment, Profile};
use crate::scene::state::{Blend, DepthState, DrawState, Lighting, Marks, Topology};
use crate::scene::{ColorSpace, DepthCompare, Draw, Face, Frame, Geometry, Varyings};
use crate::{Error, Result};

/// The most faces whose bounds may hold the pixel. Each is a draw of its own.
const MOST_FACES: usize = 4096;

/// A face has at most one fragment for each of four samples.
const RECORDS_PER_FACE: usize = 4;

/// How far from the pixel's centre a face may end and still be drawn: half a pixel to reach any
/// sample, and as much again, which is more than any snapping moves a corner.
const REACH: f64 = 1.0;

/// The bytes before the list: its length, padding and the pixel.
const HEADER: usize = 16;

/// `Record` in record.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Record {
    weights: [f32; 4],
    uv: [f32; 2],
    quad_uv: [f32; 2],
    depth: f32,
    draw_index: u32,
    padding: [u32; 2],
}

/// What stays on the device between pixels. Nothing is made until the first.
#[derive(Debug, Default)]
pub(super) struct Recorder {
    resources: Resources,
    target: Option<Target>,
}

impl Recorder {
    /// The fragments at `pixel`, nearest first.
    pub(super) fn fragments(
        &mut self,
        device: &Device,
        frame: &Frame,
        profile: &Profile,
        workarounds: Workarounds,
        pixel: [u32; 2],
    ) -> Result<Vec<GpuFragment>> {
        let faces = faces_near(frame, pixel)?;
        if faces.is_empty() {
            return Ok(Vec::new());
        }
        let draws = faces.iter().map(|&(draw, face)| alone(&frame.draws[draw], face)).collect::<Result<_>>()?;
        let marked =
            Frame { color_space: ColorSpace::Raw, draws, doubts: Vec::new(), loops_end: Default::default(), ..*frame };

        let shape = Shape { size: frame.size, format: texture::color_format(ColorSpace::Raw), samples: frame.samples };
        let kept = self.target.take().filter(|target| target.shape == shape);
        let target = self.target.insert(kept.map_or_else(|| Target::new(device, shape), Ok)?);
        let size = HEADER + faces.len() * RECORDS_PER_FACE * size_of::<Record>();
        let list = device.buffer("the fragments", size as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC)?;
        device.queue.write_buffer(&list, 0, bytemuck::cast_slice(&[0, 0, pixel[0], pixel[1]]));
        let group = pipeline::bind(device, &pipeline::record_layout(device), [list.as_entire_binding()]);
        self.resources.draw(device, &marked, profile, workarounds, target, Some(&Recording { pixel, group }))?;

        let mut records = read(device, &list)?;
        records.sort_by(|a, b| frame.by_nearness(a.depth, b.depth).then(a.draw_index.cmp(&b.draw_index)));
        let fragment = |record: &Record| {
            let &(draw, face) = faces.get(record.draw_index as usize)?;
            let corners = frame.draws[draw].vertices(face).len();
            Some(GpuFragment {
                mesh: frame.draws[draw].mesh,
                face: frame.draws[draw].first_face + face,
                weights: record.weights[..corners].to_vec(),
                uv: record.uv.into(),
                quad_uv: (record.quad_uv[0] >= 0.0).then(|| record.quad_uv.into()),
                depth: record.depth,
            })
        };
        let mut fragments: Vec<_> = records.iter().filter_map(fragment).collect();
        // A quad's shader runs for each sample, with the same numbers.
        fragments.dedup();
        Ok(fragments)
    }
}

/// The draws and faces that are not wholly to one side of the pixel.
fn faces_near(frame: &Frame, pixel: [u32; 2]) -> Result<Vec<(usize, usize)>> {
    let half = UVec2::from(frame.size).as_dvec2() / 2.0;
    let center = UVec2::from(pixel).as_dvec2() + 0.5 - half;
    let mut near = Vec::new();
    for (index, draw) in frame.draws.iter().enumerate() {
        let reach = if draw.state.primitive.topology == Topology::Faces { REACH } else { 2.5 * REACH };
        // The sides of the pixel are planes through the eye, so this holds for corners behind it too.
        let sides = |&position: &Vec4| {
            let clip = to_clip(&draw.clip_from_object, position).as_dvec4();
            let (offset, reach) = (clip.xy() * half * DVec2::new(1.0, -1.0) - center * clip.w, reach * clip.w);
            offset.cmpgt(DVec2::splat(reach)).bitmask() << 2 | offset.cmplt(DVec2::splat(-reach)).bitmask()
        };
        let sides: Vec<_> = draw.geometry.positions().iter().map(sides).collect();
        let is_near = |face: &Face| face.vertices().iter().fold(!0, |all, &vertex| all & sides[vertex as usize]) == 0;
        near.extend(draw.geometry.faces().enumerate().filter(|(_, face)| is_near(face)).map(|(face, _)| (index, face)));
    }
    if near.len() > MOST_FACES {
        let count = near.len();
        return Err(Error::Invalid(format!("{count} faces lie near the pixel; at most {MOST_FACES} are read back")));
    }
    Ok(near)
}

/// One face as a mesh of its own, coloured by its weights. It hides nothing, since it writes no depth.
pub(super) fn alone(draw: &Draw, face: usize) -> Result<Draw> {
    let face = draw.geometry.face(face);
    let vertices = || face.vertices().iter().map(|&vertex| vertex as usize);
    let own = if let Face::Quad(_) = face { Face::Quad([0, 1, 2, 3]) } else { Face::Triangle([0, 1, 2]) };
    let geometry = Geometry::homogeneous(vertices().map(|vertex| draw.geometry.positions()[vertex]).collect(), [own])?
        .with_colors(Vec4::AXES[..vertices().len()].to_vec())?
        .with_uvs(vertices().map(|vertex| draw.geometry.uvs().map_or(Vec2::ZERO, |uvs| uvs[vertex])).collect())?;
    let state = DrawState {
        varyings: if draw.state.varyings == Varyings::Centroid { Varyings::Centroid } else { Varyings::Center },
        shading: Lighting::Unlit,
        marks: Marks::None,
        depth: DepthState { compare: DepthCompare::Always, write: false, ..draw.state.depth },
        blend: Blend::Over,
        discards: false,
        ..draw.state
    };
    Ok(Draw { geometry: Arc::new(geometry), texture: None, shader: None, state, color: Vec4::ONE, ..*draw })
}

fn read(device: &Device, list: &wgpu::Buffer) -> Result<Vec<Record>> {
    let staging = device.buffer("the fragments", list.size(), BufferUsages::MAP_READ)?;
    let mut encoder = device.device.create_command_encoder(&Default::default());
    encoder.copy_buffer_to_buffer(list, 0, &staging, 0, None);
    encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., drop);
    device.run(encoder)?;
    let bytes = staging
        .get_mapped_range(..)
        .map_err(|error| device.failure(format_args!("did not hand the fragments back: {error}")))?;
    let count = bytemuck::pod_read_unaligned::<u32>(&bytes[..4]) as usize;
    Ok(bytes[HEADER..].chunks(size_of::<Record>()).take(count).map(bytemuck::pod_read_unaligned).collect())
}
