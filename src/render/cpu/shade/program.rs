//! A batch's way to its colours when the mesh has a shader of its own.

use std::sync::Arc;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::registers::{GROUP, Lanes, Register};
use super::shader::{Shader, vary};
use super::weights::Needs;
use crate::render::cpu::geometry::vertex::Surface;
use crate::render::cpu::lanes::{FloatLine, Floats, IntLine, LANES, Mask, Row, bits, each, floats, saturate};
use crate::render::cpu::layout::{LANE_X, LANE_Y};
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel};
use crate::render::cpu::raster::record::{Faces, clockwise, in_block};
use crate::render::cpu::texture::Unit;
use crate::render::cpu::texture::texels::Texels;
use crate::scene::Attribute;
use crate::scene::state::Lighting;
use crate::shader::program::{ACCESS_OPERANDS, Access, Endless, Machine, SHADED};
use crate::shader::{Binding, Input};
use crate::weights::Winding;

/// The memory that a thread runs shaders in.
pub(crate) struct Interpreter {
    registers: Vec<Register>,
    /// The one whose constants, uniforms and prologue the registers hold.
    loaded: Option<Arc<Binding>>,
    buffers: Box<Buffers>,
}

#[derive(Zeroable)]
struct Buffers {
    /// Four channels for each [`Input`].
    varyings: [[Channel; 4]; Input::COUNT],
    texels: [Register; 4],
    /// The texture's colours and the bias, as the sampler has them.
    sampled: [Channel; 4],
    biases: Channel,
}

/// A draw that has a shader, in one tile.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub pass: &'a Pass<'a>,
    pub surface: &'a Surface<'a>,
    pub binding: &'a Arc<Binding>,
    pub texels: Option<&'a Texels>,
    /// Its records, and whether they are quads.
    pub faces: (&'a Faces, bool),
    /// The tile's first pixel.
    pub origin: [i32; 2],
}

impl Interpreter {
    pub fn new() -> Self {
        Self { registers: Vec::new(), loaded: None, buffers: bytemuck::zeroed_box() }
    }

    /// Colours a batch, and leaves its weights worked out. A discarded lane has a negative alpha.
    #[simd]
    #[inline(never)]
    pub fn shade<S: Simd>(&mut self, simd: S, job: Job, shader: &mut Shader, batch: &Batch) -> Result<(), Endless> {
        let (needs, has_derivatives) = (Needs::new(job.pass, job.surface.draw), job.binding.program().has_derivatives);
        let mut waiting = [0; BATCH];
        for index in batch.indices() {
            waiting[index] = batch.samples[index].iter().fold(0, |any, lanes| any | lanes);
        }
        // A derivative needs all of a 2×2 block on one face. So each round gives it the face of one of its pixels.
        if has_derivatives && batch.is_mixed() {
            for corner in [0, 1, 4, 5] {
                let (mut tags, mut served) = ([IntLine::default(); BATCH], [0; BATCH]);
                for index in batch.indices() {
                    let own = batch.tags(simd, index);
                    tags[index] = IntLine(std::array::from_fn(|lane| own[lane & !5 | corner]));
                    served[index] = waiting[index] & bits(own.simd_eq(tags[index].get(simd)));
                    waiting[index] &= !served[index];
                }
                if served != [0; BATCH] {
                    shader.weights.of(simd, job.pass, needs, job.faces, &batch.with_tags(&tags));
                    self.run(simd, job, shader, &batch.with_tags(&tags), &served)?;
                }
            }
        }
        shader.weights.of(simd, job.pass, needs, job.faces, batch);
        if waiting == [0; BATCH] { Ok(()) } else { self.run(simd, job, shader, batch, &waiting) }
    }

    /// Colours the `wanted` lanes of a batch whose weights have been worked out.
    #[simd]
    #[inline(never)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        job: Job,
        shader: &mut Shader,
        batch: &Batch,
        wanted: &[u16; BATCH],
    ) -> Result<(), Endless> {
        let Job { pass, binding, .. } = job;
        let (program, Buffers { varyings, texels, sampled, biases }) = (binding.program(), &mut *self.buffers);
        interpolate(simd, job, shader, batch, varyings);
        let Shader { coordinates, taps, spare, color, .. } = shader;
        let texture = &mut |access, operands: [&Register; ACCESS_OPERANDS], out: &mut [Register; 4]| {
            let Some(texels) = job.texels.filter(|_| access != Access::Load) else {
                return load(job, operands, out);
            };
            let ([u, v], [[a, b], [c, d]]) = (&mut coordinates.uv, &mut coordinates.steps);
            for (channel, operand) in [u, v, a, b, c, d, &mut *biases].into_iter().zip(operands) {
                channel[..GROUP].copy_from_slice(bytemuck::cast_slice(operand));
            }
            let sampler = job.surface.draw.state.sampler;
            let unit = Unit { profile: pass.profile, texels, sampler, bias: 0.0, biases: Some(biases) };
            taps.sample(simd, unit, coordinates, GROUP, (sampled, spare));
            for (out, sampled) in out.iter_mut().zip(&*sampled) {
                out.copy_from_slice(bytemuck::cast_slice(&sampled[..GROUP]));
            }
        };
        let is_loaded = self.loaded.as_ref().is_some_and(|loaded| Arc::ptr_eq(loaded, binding));
        self.registers.resize(program.registers, Register::default());
        let control = pass.profile.derivatives.control();
        let mut lanes = Lanes { simd, program, registers: &mut self.registers, texels, texture, control };
        if !is_loaded {
            for (register, kind, value) in program.constants.iter().copied().chain(binding.uniforms(program)) {
                lanes.registers[register as usize] = [IntLine([kind.bits(value) as i32; LANES]); GROUP];
            }
            program.steps[..program.prologue].iter().for_each(|step| lanes.take(step));
            self.loaded = Some(Arc::clone(binding));
        }

        for first in batch.indices().step_by(GROUP).filter(|&first| wanted[first..][..GROUP] != [0; GROUP]) {
            for (register, varying) in binding.inputs(program) {
                let lines = &varyings[varying / 4][varying % 4][first..][..GROUP];
                lanes.registers[register as usize].copy_from_slice(bytemuck::cast_slice(lines));
            }
            for block in 0..GROUP {
                let mut shaded = wanted[first + block];
                if program.has_derivatives {
                    shaded |= (shaded & 0x5555) << 1 | shaded >> 1 & 0x5555;
                    shaded |= (shaded & 0x0f0f) << 4 | shaded >> 4 & 0x0f0f;
                }
                lanes.registers[SHADED as usize][block].set(Mask::from_bitmask(simd, shaded.into()).to_vector());
            }
            program.run(&mut lanes, program.prologue)?;
            for block in 0..GROUP {
                let get = |register: u32| &lanes.registers[register as usize][block];
                let mut result =
                    each!(i in [0, 1, 2, 3] => saturate(get(program.color[i]).get(simd).bitcast::<Floats<S>>()));
                if let Some(discarded) = program.discarded {
                    result[3] = get(discarded).get(simd).simd_ne(0).select(floats(simd, -1.0), result[3]);
                }
                let wanted = Mask::from_bitmask(simd, wanted[first + block].into());
                for i in 0..4 {
                    let line = &mut color[i][first + block];
                    line.set(wanted.select(result[i], line.get(simd)));
                }
            }
        }
        Ok(())
    }
}

/// Works out the inputs that the shader reads.
#[inline(always)]
fn interpolate<S: Simd>(simd: S, job: Job, shader: &mut Shader, batch: &Batch, out: &mut [[Channel; 4]; Input::COUNT]) {
    let Job { pass, surface, binding, origin, .. } = job;
    let (draw, [uv, color, normal, world, position, front]) = (surface.draw, out);
    let rows = |attribute| draw.geometry.attribute(attribute, pass.frame.color_space).map(|it| it.as_chunks().0);
    let fill = |channel: &mut Channel, value: f32| channel[batch.indices()].fill(FloatLine([value; LANES]));
    if binding.reads(Input::Uv) {
        shader.find_uvs(simd, draw, batch, false);
        uv[..2].copy_from_slice(&shader.coordinates.uv);
        fill(&mut uv[2], 0.0);
        fill(&mut uv[3], 1.0);
    }
    if binding.reads(Input::Color) {
        match rows(Attribute::Color) {
            Some(colors) => {
                vary(simd, &shader.weights, colors, batch, Attribute::Color.is_flat(draw.state.varyings), 4, color)
            }
            None => color.iter_mut().for_each(|channel| fill(channel, 1.0)),
        }
        for (channel, tint) in color.iter_mut().zip(draw.color.to_array()) {
            for index in batch.indices() {
                channel[index].set(channel[index].get(simd) * tint);
            }
        }
    }
    // A diagnosis may have turned the light off, and with it the normals.
    if binding.reads(Input::Normal) && draw.state.shading != Lighting::Unlit {
        vary(simd, &shader.weights, surface.lighting, batch, Attribute::Normal.is_flat(draw.state.varyings), 3, normal);
        fill(&mut normal[3], 1.0);
    }
    if binding.reads_place() {
        let positions: &[Row] = rows(Attribute::Position).unwrap_or_default();
        shader.weights.interpolate(simd, positions, batch, &mut shader.spare, None);
        let matrices =
            [draw.world_from_object.as_mat4(), draw.clip_from_object].map(|matrix| matrix.to_cols_array_2d());
        for index in batch.indices() {
            let p = each!(i in [0, 1, 2, 3] => shader.spare[i][index].get(simd));
            let [placed, clip] = each!(m in [&matrices[0], &matrices[1]] => {
                each!(i in [0, 1, 2, 3] => p[0] * m[0][i] + p[1] * m[1][i] + p[2] * m[2][i] + p[3] * m[3][i])
            });
            for i in 0..4 {
                world[i][index].set(placed[i] / placed[3]);
            }
            position[2][index].set(clip[2] / clip[3]);
            position[3][index].set(floats(simd, 1.0) / clip[3]);
        }
    }
    for index in batch.indices().filter(|_| binding.reads(Input::Position)) {
        let corner = [LANE_X.get(simd) + (origin[0] as f32 + 0.5), LANE_Y.get(simd) + (origin[1] as f32 + 0.5)];
        let [x, y] = in_block(corner, batch.block(index));
        position[0][index].set(x);
        position[1][index].set(y);
    }
    for index in batch.indices().filter(|_| binding.reads(Input::FrontFacing)) {
        let clockwise = clockwise(batch.tags(simd, index));
        let is_front = if draw.state.primitive.front_face == Winding::Clockwise { clockwise } else { !clockwise };
        front[0][index].set(is_front.to_vector().bitcast::<Floats<S>>());
    }
}

/// `textureLoad`. A texel that is not there is zero.
fn load(job: Job, [columns, rows, .., levels]: [&Register; ACCESS_OPERANDS], out: &mut [Register; 4]) {
    let (draw, space) = (job.surface.draw, job.pass.frame.color_space);
    for (block, lane) in (0..GROUP * LANES).map(|i| (i / LANES, i % LANES)) {
        let [x, y, level] = [columns, rows, levels].map(|register| register[block].0[lane] as u32);
        let texture = draw.texture.as_ref().filter(|it| (level as usize) < it.layer_count(draw.state.sampler));
        let image = texture.map(|it| it.layer(level as usize, space)).filter(|it| x < it.width() && y < it.height());
        let bytes = image.map_or([0; 4], |image| image.pixel(x, y));
        for i in 0..4 {
            let value = if i < 3 { space.byte_table()[usize::from(bytes[i])] } else { f64::from(bytes[i]) / 255.0 };
            out[i][block].0[lane] = (value as f32).to_bits() as i32;
        }
    }
}
