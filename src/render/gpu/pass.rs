//! From a frame to the commands that draw it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::Device;
use super::mesh::{MeshBuffers, Sharing, Vertices};
use super::pipeline::{self, State};
use super::recent::Recent;
use super::shader::{FaceSource, Primitive, Variant, Workarounds};
use super::target::Target;
use super::texture::{Samplers, TextureCopies};
use super::uniforms::{self, STRIDE, Uniforms};
use crate::Result;
use crate::render::Profile;
use crate::render::resident::Resident;
use crate::scene::{Draw, Frame, TexelFilter, Varyings};

/// All that stays on the device between frames, apart from the target.
#[derive(Debug, Default)]
pub(super) struct Resources {
    pipelines: Recent<State, wgpu::RenderPipeline>,
    meshes: Resident<MeshBuffers>,
    textures: Resident<TextureCopies>,
    samplers: Samplers,
    uniforms: Uniforms,
}

/// A pixel whose fragments are to be written down, and the list that takes them.
pub(super) struct Recording {
    pub pixel: [u32; 2],
    pub group: wgpu::BindGroup,
}

impl Resources {
    /// Draws `frame` into `target`, and waits for it.
    pub(super) fn draw(
        &mut self,
        device: &Device,
        frame: &Frame,
        profile: &Profile,
        workarounds: Workarounds,
        target: &Target,
        recording: Option<&Recording>,
    ) -> Result<()> {
        self.pipelines.next_frame();
        self.meshes.evict();
        self.textures.evict();
        let uniforms = self.uniforms.write(device, frame, profile)?;

        let mut encoder = device.device.create_command_encoder(&Default::default());
        let mut pass = target.begin(&mut encoder, frame.background, frame.depth_clear);
        if let Some(Recording { pixel, group }) = recording {
            // The shader picks the pixel out. With several samples, Mesa's scissor is half a pixel off.
            let [x, y] = pixel.map(|at| at.saturating_sub(1));
            pass.set_scissor_rect(x, y, 3.min(frame.size[0] - x), 3.min(frame.size[1] - y));
            pass.set_bind_group(1, group, &[]);
        }
        for (index, draw) in (0..).zip(&frame.draws).filter(|(_, draw)| !draw.geometry.corners().is_empty()) {
            match uniforms::with_user(device, frame, (index, draw), profile)? {
                Some(own) => pass.set_bind_group(0, &own, &[0]),
                None => pass.set_bind_group(0, &uniforms, &[index * STRIDE]),
            }
            let variants = [Primitive::Triangles, Primitive::Quads]
                .map(|primitive| Variant::new(frame, draw, primitive, workarounds, recording.is_some()));
            self.record(device, &mut pass, frame, draw, target.shape.format, variants)?;
        }
        drop(pass);
        device.run(encoder)
    }

    /// Records one mesh. Its faces keep their order, so the pipeline changes wherever their kind does.
    fn record(
        &mut self,
        device: &Device,
        pass: &mut wgpu::RenderPass<'_>,
        frame: &Frame,
        draw: &Draw,
        format: wgpu::TextureFormat,
        variants: [Variant; 2],
    ) -> Result<()> {
        let space = frame.color_space;
        let sharing = match variants[0] {
            variant if variant.varyings == Varyings::Flat => Sharing::PerFace,
            variant if variant.needs_weights() => Sharing::Apart,
            _ => Sharing::Shared,
        };
        let mesh = self.meshes.of(&(draw.geometry.clone() as _));
        let indices = mesh.indices(device, &draw.geometry, draw.state.primitive, sharing)?;
        pass.set_index_buffer(indices.buffer.slice(..), wgpu::IndexFormat::Uint32);

        // Triangles keep their buffers while quads come between them, unless those need the same slots.
        let mut bound = [false; 2];
        for (primitive, range) in &indices.runs {
            let variant = variants[*primitive as usize];
            if variant.passes_positions() {
                let limit = device.device.limits().max_inter_stage_shader_variables;
                device.check_limit(
                    "a volume, a shader's position or the affine error on unsplit quads",
                    20,
                    limit.into(),
                    "varyings",
                )?;
            }
            if let Some(texture) = &draw.texture {
                let mut sampler = draw.state.sampler;
                if variant.mixes_texels {
                    (sampler.min_filter, sampler.mag_filter) = (TexelFilter::Nearest, TexelFilter::Nearest);
                } else if variant.spreads_samples {
                    sampler.anisotropy = 1;
                }
                let copies = self.textures.of(&texture.owner());
                pass.set_bind_group(1, &copies.bind_group(device, &mut self.samplers, texture, space, sampler)?, &[]);
            }
            let state = State { variant, format, primitive: draw.state.primitive, depth: draw.state.depth };
            let make = AssertUnwindSafe(|| {
                self.pipelines.get(state, || pipeline::make(device, state, draw.shader.as_deref())).clone()
            });
            // naga's back ends panic on some valid shaders. With none of the user's, that is a bug of ours.
            pass.set_pipeline(&catch_unwind(make).map_err(|panic| match &draw.shader {
                Some(binding) => device.failure(format_args!("cannot compile {}", binding.shader.path().display())),
                None => resume_unwind(panic),
            })?);
            if !std::mem::replace(&mut bound[*primitive as usize], variants[1].source == FaceSource::Textures) {
                match mesh.vertices(device, &draw.geometry, space, &variant, sharing)? {
                    Vertices::Textures(group) => pass.set_bind_group(2, &group, &[]),
                    Vertices::Buffers(buffers) => {
                        for (slot, buffer) in (0..).zip(&buffers) {
                            pass.set_vertex_buffer(slot, buffer.slice(..));
                        }
                    }
                }
            }
            pass.draw_indexed(range.clone(), 0, 0..1);
        }
        Ok(())
    }
}
