//! Render pipelines, and the layouts of what is bound to them.

use wgpu::{BindGroupLayout, BindingType, BufferBindingType, ShaderStages, VertexFormat};

use super::Device;
use super::shader::{FaceSource, Primitive, Sampling, Variant};
use super::target::DEPTH_FORMAT;
use crate::scene::state::{Blend, DepthState, PrimitiveState, Topology};
use crate::scene::{Attribute, CullMode, DepthCompare};
use crate::shader::Binding;
use crate::weights::Winding;

/// Group 0: a draw's numbers, at an offset in one buffer.
pub(super) fn uniform_layout(device: &Device) -> BindGroupLayout {
    let ty = BindingType::Buffer { ty: BufferBindingType::Uniform, has_dynamic_offset: true, min_binding_size: None };
    layout(device, ShaderStages::VERTEX_FRAGMENT, &[ty])
}

/// Group 1: a texture and its sampler.
pub(super) fn texture_layout(device: &Device, volume: bool) -> BindGroupLayout {
    let texture = BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: true },
        view_dimension: if volume { wgpu::TextureViewDimension::D3 } else { wgpu::TextureViewDimension::D2 },
        multisampled: false,
    };
    layout(device, ShaderStages::FRAGMENT, &[texture, BindingType::Sampler(wgpu::SamplerBindingType::Filtering)])
}

/// Group 1, when fragments are recorded: their list.
pub(super) fn record_layout(device: &Device) -> BindGroupLayout {
    let ty = BufferBindingType::Storage { read_only: false };
    layout(
        device,
        ShaderStages::FRAGMENT,
        &[BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }],
    )
}

/// Group 2, for quads: the faces, then each attribute.
pub(super) fn mesh_layout(device: &Device, variant: &Variant) -> BindGroupLayout {
    let array = BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Uint,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    layout(
        device,
        if variant.reads_face() { ShaderStages::VERTEX_FRAGMENT } else { ShaderStages::VERTEX },
        &[array; 1 + Attribute::ALL.len()],
    )
}

/// wgpu treats layouts with equal entries as one.
fn layout(device: &Device, visibility: ShaderStages, types: &[BindingType]) -> BindGroupLayout {
    let entries: Vec<_> = (0..)
        .zip(types)
        .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

/// Binds `resources` in order.
pub(super) fn bind<'a>(
    device: &Device,
    layout: &BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// All that a pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub variant: Variant,
    pub format: wgpu::TextureFormat,
    pub primitive: PrimitiveState,
    pub depth: DepthState,
}

/// What each vertex buffer holds for a vertex.
fn vertex_attributes(variant: &Variant) -> Vec<Vec<wgpu::VertexAttribute>> {
    let formats = [VertexFormat::Float32, VertexFormat::Float32x2, VertexFormat::Float32x3, VertexFormat::Float32x4];
    let inputs = Attribute::ALL.map(|attribute| (variant.reads(attribute), formats[attribute.format().width - 1]));
    let (corners, spherical) = match (variant.primitive, variant.source) {
        (Primitive::Triangles, _) => (1, variant.shading.spherical().is_some()),
        (Primitive::Quads, FaceSource::Vertices) => (4, false),
        (Primitive::Quads, FaceSource::Textures) => return Vec::new(),
    };
    // Locations follow the table of attributes. After those, a triangle has the normals of its face's corners.
    let used = (0..).zip(inputs.into_iter().chain([(spherical, VertexFormat::Float32x4); 4])).filter(|(_, it)| it.0);
    let buffer = |(place, (_, format)): (u32, (bool, VertexFormat))| {
        let attribute = |corner: u32| wgpu::VertexAttribute {
            format,
            offset: u64::from(corner) * format.size(),
            shader_location: place * corners + corner,
        };
        (0..corners).map(attribute).collect()
    };
    used.map(buffer).collect()
}

pub(super) fn make(
    device: &Device,
    State { variant, format, primitive, depth }: State,
    user: Option<&Binding>,
) -> wgpu::RenderPipeline {
    let quads = variant.primitive == Primitive::Quads;
    let module = device.shader(&(variant.source() + &user.map(Binding::wgsl).unwrap_or_default()));
    let groups = [
        Some(uniform_layout(device)),
        match variant.sampling {
            Sampling::None => variant.records.then(|| record_layout(device)),
            sampling => Some(texture_layout(device, sampling == Sampling::Volume)),
        },
        (variant.source == FaceSource::Textures).then(|| mesh_layout(device, &variant)),
    ];
    let layout = device.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &groups.each_ref().map(Option::as_ref),
        ..Default::default()
    });

    let attributes = vertex_attributes(&variant);
    let buffers: Vec<_> = attributes
        .iter()
        .map(|attributes| {
            let array_stride = attributes.iter().map(|attribute| attribute.format.size()).sum();
            Some(wgpu::VertexBufferLayout { array_stride, step_mode: wgpu::VertexStepMode::Vertex, attributes })
        })
        .collect();

    let blend = match variant.blend {
        Blend::Replace | Blend::Mask => None,
        Blend::Over => Some(wgpu::BlendState::ALPHA_BLENDING),
        Blend::Premultiplied => Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        Blend::Add => {
            let (dst_factor, operation) = (wgpu::BlendFactor::One, wgpu::BlendOperation::Add);
            let plus = |src_factor| wgpu::BlendComponent { src_factor, dst_factor, operation };
            Some(wgpu::BlendState { color: plus(wgpu::BlendFactor::SrcAlpha), alpha: plus(wgpu::BlendFactor::One) })
        }
    };
    device.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some("vertex_main"),
            compilation_options: Default::default(),
            buffers: &buffers,
        },
        primitive: wgpu::PrimitiveState {
            topology: match primitive.topology {
                Topology::Faces => wgpu::PrimitiveTopology::TriangleList,
                Topology::Lines => wgpu::PrimitiveTopology::LineList,
                Topology::Points => wgpu::PrimitiveTopology::PointList,
            },
            front_face: match primitive.front_face {
                Winding::Clockwise => wgpu::FrontFace::Cw,
                Winding::CounterClockwise => wgpu::FrontFace::Ccw,
            },
            // A folded quad shows both sides, so quads are culled in their shader.
            cull_mode: match variant.cull {
                _ if quads || primitive.topology != Topology::Faces => None,
                CullMode::Back => Some(wgpu::Face::Back),
                CullMode::Front => Some(wgpu::Face::Front),
                CullMode::None => None,
            },
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(depth.write),
            depth_compare: Some(match depth.compare {
                DepthCompare::Less => wgpu::CompareFunction::Less,
                DepthCompare::LessEqual => wgpu::CompareFunction::LessEqual,
                DepthCompare::Greater => wgpu::CompareFunction::Greater,
                DepthCompare::GreaterEqual => wgpu::CompareFunction::GreaterEqual,
                DepthCompare::Equal => wgpu::CompareFunction::Equal,
                DepthCompare::NotEqual => wgpu::CompareFunction::NotEqual,
                DepthCompare::Always => wgpu::CompareFunction::Always,
                DepthCompare::Never => wgpu::CompareFunction::Never,
            }),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: variant.samples.count() as u32, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some("fragment_main"),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
