//! Draws a bilinear quad with `shaders/quad.wgsl` in plain wgpu, as an engine would, and has Baryscope judge it.

use std::error::Error;

use baryscope::compare::{Standard, explain};
use baryscope::glam::vec4;
use baryscope::render::CpuRenderer;
use baryscope::scene::{Camera, Face, Geometry, Image, Mesh, Scene};
use pollster::block_on;

const SHADER: &str = concat!(include_str!("../../shaders/quad.wgsl"), include_str!("stages.wgsl"));
/// A row of this width needs no padding when it is read back.
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: 256, height: 192, depth_or_array_layers: 1 };
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

fn main() -> Result<(), Box<dyn Error>> {
    let (mine, frame) = (draw()?, same_scene()?.frame()?);
    baryscope::formats::write_image(&mine, "quad.png")?;
    let explanation = explain(&frame, &CpuRenderer::new().render(&frame), &mine, &Standard::AnyDevice)?;
    println!("wrote quad.png: {} pixels differ from the CPU's", explanation.differing());
    match explanation.unexplained() {
        0 => Ok(()),
        count => Err(format!("{count} pixels are unexplained").into()),
    }
}

fn same_scene() -> baryscope::Result<Scene> {
    let clip = [[-0.9, -0.8, 0.2, 1.0], [1.7, -1.5, 1.0, 2.0], [-0.3, -0.4, 1.1, 1.5], [-0.8, 0.9, 0.3, 1.0]];
    let colors = vec![vec4(1., 0., 0., 1.), vec4(0., 1., 0., 1.), vec4(0., 0., 1., 1.), vec4(1., 1., 1., 1.)];
    let quad = Geometry::homogeneous(clip.map(Into::into).into(), [Face::Quad([0, 1, 2, 3])])?.with_colors(colors)?;
    let mut scene = Scene::default();
    (scene.size, scene.camera, scene.meshes) = ([SIZE.width, SIZE.height], Some(Camera::Clip), vec![Mesh::new(quad)]);
    Ok(scene)
}

fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(SHADER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        // Culling stays off: the shader culls, since a folded quad shows both its sides.
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

fn draw() -> Result<Image, Box<dyn Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = block_on(instance.request_adapter(&Default::default()))?;
    let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
    let (device, queue) = block_on(adapter.request_device(&descriptor))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: SIZE,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (4 * SIZE.width * SIZE.height).into(),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let view = &target.create_view(&Default::default());
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
    let color_attachments =
        &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
    pass.set_pipeline(&pipeline(&device));
    pass.draw(0..6, 0..1);
    drop(pass);

    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.width), ..Default::default() };
    encoder.copy_texture_to_buffer(target.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, SIZE);
    encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., drop);
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let pixels = buffer.get_mapped_range(..)?.as_chunks().0.to_vec();
    Ok(Image::new(SIZE.width, SIZE.height, pixels)?)
}
