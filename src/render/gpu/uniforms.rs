//! The numbers of each draw, as the shaders read them.

use bytemuck::{Pod, Zeroable};

use super::{Device, mesh, pipeline};
use crate::Result;
use crate::render::rules::Viewport;
use crate::render::{Profile, Rounding};
use crate::scene::state::Marks;
use crate::scene::{Draw, DrawTexture, Frame};
use crate::weights::Winding;

/// `Draw` in surface.wgsl. Its size, 512 bytes, is a multiple of every adapter's alignment.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct DrawNumbers {
    clip_from_object: [f32; 16],
    normal_matrix: [[f32; 4]; 3],
    color: [f32; 4],
    light_direction: [f32; 3],
    intensity: f32,
    halfway: [f32; 3],
    ambient: f32,
    specular: f32,
    shininess: f32,
    alpha_cutoff: f32,
    front_is_clockwise: u32,
    half_size: [f32; 2],
    steps: f32,
    rounding: u32,
    nudge: [i32; 2],
    clockwise_shown: u32,
    anticlockwise_shown: u32,
    sample_x: [f32; 4],
    sample_y: [f32; 4],
    least_w: f32,
    index: u32,
    texels: [f32; 2],
    space_from_object: [f32; 16],
    lines_per_unit: f32,
    mesh_row_bits: u32,
    mip_bias: f32,
    reversed_z: u32,
    anisotropy: f32,
    padding: [f32; 43],
}

/// The bytes from one draw's numbers to the next's.
pub(super) const STRIDE: u32 = size_of::<DrawNumbers>() as u32;
const _: () = assert!(STRIDE == 512);

impl DrawNumbers {
    fn new(device: &Device, frame: &Frame, (index, draw): (u32, &Draw), profile: &Profile) -> Self {
        let viewport = Viewport::new(frame.size, profile);
        let samples = |axis: usize| profile.sample_positions.map(|position| f32::from(position[axis]) / 16.0);
        Self {
            clip_from_object: draw.clip_from_object.to_cols_array(),
            normal_matrix: [0, 1, 2].map(|column| draw.normal_matrix.col(column).extend(0.0).to_array()),
            color: draw.color.to_array(),
            light_direction: frame.light.direction.to_array(),
            intensity: frame.light.intensity,
            halfway: frame.light.halfway.to_array(),
            ambient: frame.light.ambient,
            specular: draw.specular,
            shininess: draw.shininess as f32,
            alpha_cutoff: draw.alpha_cutoff,
            front_is_clockwise: (draw.state.primitive.front_face == Winding::Clockwise).into(),
            half_size: viewport.half.to_array(),
            steps: viewport.grid,
            rounding: match viewport.rounding {
                Rounding::NearestEven => 0,
                Rounding::NearestUp => 1,
                Rounding::Down => 2,
            },
            nudge: profile.tie_rule.nudge(),
            clockwise_shown: (!draw.culls(Winding::Clockwise)).into(),
            anticlockwise_shown: (!draw.culls(Winding::CounterClockwise)).into(),
            sample_x: samples(0),
            sample_y: samples(1),
            least_w: profile.corner_range_bits.map_or(0.0, |bits| 1.0 / (1_u64 << bits) as f32),
            index,
            texels: draw.texels().map(|side| side as f32),
            space_from_object: match &draw.texture {
                Some(DrawTexture::Volume { from_object, .. }) => from_object.to_cols_array(),
                Some(DrawTexture::Image(_)) | None => draw.world_from_object.as_mat4().to_cols_array(),
            },
            lines_per_unit: match draw.state.marks {
                Marks::Isolines { per_unit, .. } => per_unit.into(),
                Marks::None | Marks::AffineError => 0.0,
            },
            mesh_row_bits: mesh::row_bits(device),
            mip_bias: draw.mip_bias,
            reversed_z: draw.state.depth.reversed.into(),
            anisotropy: draw.state.sampler.anisotropy.min(profile.max_anisotropy) as f32,
            padding: [0.0; 43],
        }
    }
}

/// One buffer for all of a frame's draws, which grows as needed.
#[derive(Debug, Default)]
pub(super) struct Uniforms(Option<(wgpu::Buffer, wgpu::BindGroup)>);

impl Uniforms {
    /// Uploads the frame's numbers. Draw `i` binds the result at offset `i` × [`STRIDE`].
    pub(super) fn write(&mut self, device: &Device, frame: &Frame, profile: &Profile) -> Result<wgpu::BindGroup> {
        let numbers: Vec<_> =
            (0..).zip(&frame.draws).map(|draw| DrawNumbers::new(device, frame, draw, profile)).collect();
        let size = numbers.len().max(1) as u64 * u64::from(STRIDE);
        let (buffer, group) = match &mut self.0 {
            Some(kept) if kept.0.size() >= size => kept,
            slot => {
                let buffer = device.buffer("the list of meshes", size, wgpu::BufferUsages::UNIFORM)?;
                let one =
                    wgpu::BufferBinding { buffer: &buffer, offset: 0, size: wgpu::BufferSize::new(STRIDE.into()) };
                let group =
                    pipeline::bind(device, &pipeline::uniform_layout(device), [wgpu::BindingResource::Buffer(one)]);
                slot.insert((buffer, group))
            }
        };
        device.queue.write_buffer(buffer, 0, bytemuck::cast_slice(&numbers));
        Ok(group.clone())
    }
}

/// Uploads a draw's numbers with the uniforms of its shader after them, to be bound at offset 0.
///
/// They share a buffer because on old OpenGL, wgpu binds all of a shader's to one place.
pub(super) fn with_user(
    device: &Device,
    frame: &Frame,
    (index, draw): (u32, &Draw),
    profile: &Profile,
) -> Result<Option<wgpu::BindGroup>> {
    const OURS: usize = std::mem::offset_of!(DrawNumbers, padding).next_multiple_of(16);
    let Some(binding) = &draw.shader else { return Ok(None) };
    let numbers = DrawNumbers::new(device, frame, (index, draw), profile);
    let bytes = [&bytemuck::bytes_of(&numbers)[..OURS], bytemuck::cast_slice(&binding.bits())].concat();
    let buffer = device.buffer("a shader's uniforms", bytes.len() as u64, wgpu::BufferUsages::UNIFORM)?;
    device.queue.write_buffer(&buffer, 0, &bytes);
    Ok(Some(pipeline::bind(device, &pipeline::uniform_layout(device), [buffer.as_entire_binding()])))
}
