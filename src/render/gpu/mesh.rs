//! A mesh's buffers and textures on the device. Each is uploaded when a draw first needs it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use wgpu::{BindingResource, Buffer, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::recent::get_or_make;
use super::shader::{FaceSource, Primitive, Variant};
use super::{Device, pipeline};
use crate::Result;
use crate::render::rules;
use crate::scene::state::{PrimitiveState, Topology};
use crate::scene::{Attribute, ColorSpace, Geometry, NO_CORNER, SampleCount, Varyings};

/// The corners of the two triangles that a quad is rasterized as.
type Halves = [[usize; 3]; 2];

/// The triangles that cover a quad which is solved by pixel.
const COVER: Halves = [[0, 1, 2], [0, 2, 3]];

/// Whose vertices a triangle uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sharing {
    /// The mesh's.
    Shared,
    /// Four of each face's own, all with the colour and normal of its first corner, for flat shading.
    PerFace,
    /// Four of each face's own, so that each knows its corner and can carry the normals of all four.
    Apart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Array {
    Attribute(Attribute, ColorSpace),
    /// That of all four corners of the vertex's face.
    Corners(Attribute, ColorSpace),
    /// The normal of one corner of the vertex's face, then 1 if that is a triangle.
    CornerNormal(usize),
}

/// All faces in order, as indices of triangles, lines or points.
#[derive(Debug)]
pub(super) struct Indices {
    pub buffer: Buffer,
    /// Stretches of the buffer that one pipeline can draw.
    pub runs: Vec<(Primitive, Range<u32>)>,
}

/// How the vertex stage gets at a mesh.
pub(super) enum Vertices {
    /// As vertex buffers, in the order of their slots.
    Buffers(Vec<Buffer>),
    /// As textures that it reads itself.
    Textures(wgpu::BindGroup),
}

/// What has been uploaded of one geometry.
#[derive(Debug, Default)]
pub(super) struct MeshBuffers {
    arrays: HashMap<(Array, Sharing), Buffer>,
    indices: HashMap<(Option<Halves>, Sharing), Arc<Indices>>,
    /// An attribute or, for `None`, the faces.
    textures: HashMap<Option<(Attribute, ColorSpace)>, TextureView>,
    /// By the attributes that are read, and whether fragments read them too.
    groups: HashMap<([bool; Attribute::ALL.len()], ColorSpace, bool), wgpu::BindGroup>,
}

impl MeshBuffers {
    pub(super) fn indices(
        &mut self,
        device: &Device,
        geometry: &Geometry,
        state: PrimitiveState,
        sharing: Sharing,
    ) -> Result<Arc<Indices>> {
        let split = rules::split(state.quads).filter(|_| geometry.quad_count() > 0);
        get_or_make(&mut self.indices, (split, sharing), || {
            let mut indices = Vec::with_capacity(3 * (geometry.corners().len() + geometry.quad_count()));
            let mut runs: Vec<(Primitive, Range<u32>)> = Vec::new();
            for (face, vertices) in (0..).zip(geometry.corners()) {
                let (primitive, triangles) = match &split {
                    _ if vertices[3] == NO_CORNER => (Primitive::Triangles, &COVER[..1]),
                    Some(halves) => (Primitive::Triangles, &halves[..]),
                    None => (Primitive::Quads, &COVER[..]),
                };
                let shared = primitive == Primitive::Triangles && sharing == Sharing::Shared;
                let index = |&corner: &usize| if shared { vertices[corner] } else { 4 * face + corner as u32 };
                let start = indices.len() as u32;
                let corners = match state.topology {
                    Topology::Faces => triangles.as_flattened(),
                    Topology::Lines => &[0, 1],
                    Topology::Points => &[0],
                };
                indices.extend(corners.iter().map(index));
                match runs.last_mut() {
                    Some((last, range)) if *last == primitive => range.end = indices.len() as u32,
                    _ => runs.push((primitive, start..indices.len() as u32)),
                }
            }
            let vertices = indices.iter().max().map_or(0, |&last| u64::from(last) + 1);
            device.check_limit("a mesh", vertices, device.most_vertices(), "vertices")?;
            Ok(Arc::new(Indices { buffer: upload(device, &indices, BufferUsages::INDEX)?, runs }))
        })
    }

    /// The attributes that `variant` reads.
    pub(super) fn vertices(
        &mut self,
        device: &Device,
        geometry: &Geometry,
        space: ColorSpace,
        variant: &Variant,
        sharing: Sharing,
    ) -> Result<Vertices> {
        if variant.source == FaceSource::Vertices {
            let used = Attribute::ALL.into_iter().filter(|&attribute| variant.reads(attribute));
            let arrays: Vec<_> = match variant.primitive {
                Primitive::Quads => used.map(|attribute| (Array::Corners(attribute, space), Sharing::Apart)).collect(),
                Primitive::Triangles => {
                    let normals = (0..4).map(Array::CornerNormal).filter(|_| variant.shading.spherical().is_some());
                    let arrays = used.map(|attribute| Array::Attribute(attribute, space)).chain(normals);
                    arrays.map(|array| (array, sharing)).collect()
                }
            };
            let buffers = arrays.into_iter().map(|(array, sharing)| {
                get_or_make(&mut self.arrays, (array, sharing), || upload_array(device, geometry, array, sharing))
            });
            return buffers.collect::<Result<_>>().map(Vertices::Buffers);
        }
        let used = Attribute::ALL.map(|attribute| variant.reads(attribute));
        let group = get_or_make(&mut self.groups, (used, space, variant.reads_face()), || {
            // The layout has a place for every attribute; the faces fill those that are not read.
            let attributes = Attribute::ALL.map(|attribute| variant.reads(attribute).then_some((attribute, space)));
            let views = [None].into_iter().chain(attributes).map(|array| {
                get_or_make(&mut self.textures, array, || match array {
                    None => upload_texture(device, geometry.corners().as_flattened(), 4),
                    Some((attribute, space)) => {
                        let numbers = geometry.attribute(attribute, space).unwrap_or_default();
                        upload_texture(device, bytemuck::cast_slice(numbers), attribute.format().width)
                    }
                })
            });
            let views = views.collect::<Result<Vec<_>>>()?;
            let layout = pipeline::mesh_layout(device, variant);
            Ok(pipeline::bind(device, &layout, views.iter().map(BindingResource::TextureView)))
        });
        group.map(Vertices::Textures)
    }
}

/// A row of a mesh's textures holds 2 to this power of elements: as many as the device allows.
///
/// The smallest devices, with 2,048 texels a side, then take four million quads in one mesh.
pub(super) fn row_bits(device: &Device) -> u32 {
    device.device.limits().max_texture_dimension_2d.ilog2()
}

/// An array as a texture, with a texel for each `width` numbers.
fn upload_texture(device: &Device, numbers: &[u32], width: usize) -> Result<TextureView> {
    let (count, row) = (numbers.len() / width, 1_usize << row_bits(device));
    device.check_limit("a mesh of quads that are not split", count as u64, (row as u64).pow(2), "faces or vertices")?;
    let (format, channels) = if width <= 2 { (TextureFormat::Rg32Uint, 2) } else { (TextureFormat::Rgba32Uint, 4) };
    let (columns, rows) = (count.min(row), count.div_ceil(row));
    let mut texels = vec![0; columns * rows * channels];
    for (texel, element) in texels.chunks_exact_mut(channels).zip(numbers.chunks_exact(width)) {
        texel[..width].copy_from_slice(element);
    }

    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let texture = device.texture("a mesh", [columns as u32, rows as u32], format, 1, SampleCount::One, usage)?;
    let bytes_per_row = Some((columns * channels * size_of::<u32>()) as u32);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
    device.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&texels), layout, texture.size());
    Ok(texture.create_view(&Default::default()))
}

fn upload_array(device: &Device, geometry: &Geometry, array: Array, sharing: Sharing) -> Result<Buffer> {
    let (attribute, space) = match array {
        Array::CornerNormal(corner) => {
            let normals = geometry.faces().map(|face| {
                let normal = geometry.shading_normals()[face.four_corners()[corner]];
                [normal.extend(f32::from(face.vertices().len() == 3)); 4]
            });
            return upload(device, &normals.collect::<Vec<_>>(), BufferUsages::VERTEX);
        }
        Array::Attribute(attribute, space) | Array::Corners(attribute, space) => (attribute, space),
    };
    let numbers = geometry.attribute(attribute, space).unwrap_or_default();
    if sharing == Sharing::Shared {
        return upload(device, numbers, BufferUsages::VERTEX);
    }
    let (width, flat) = (attribute.format().width, sharing == Sharing::PerFace && attribute.is_flat(Varyings::Flat));
    let mut copies = Vec::with_capacity(geometry.corners().len() * 4 * width);
    for face in geometry.corners() {
        for &vertex in face {
            let vertex = if flat || vertex == NO_CORNER { face[0] } else { vertex };
            copies.extend_from_slice(&numbers[vertex as usize * width..][..width]);
        }
        if matches!(array, Array::Corners(..)) {
            let whole_face = copies.len() - 4 * width..copies.len();
            (1..4).for_each(|_| copies.extend_from_within(whole_face.clone()));
        }
    }
    upload(device, &copies, BufferUsages::VERTEX)
}

fn upload<T: bytemuck::Pod>(device: &Device, values: &[T], usage: BufferUsages) -> Result<Buffer> {
    let buffer = device.buffer("a mesh", size_of_val(values) as u64, usage)?;
    device.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
    Ok(buffer)
}
