//! A mesh's buffers on the device. Each is uploaded when a draw first needs it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use wgpu::{Buffer, BufferUsages};

use super::recent::get_or_make;
use super::shader::{Primitive, Variant};
use super::{Device, pipeline};
use crate::Result;
use crate::render::rules;
use crate::scene::{Attribute, ColorSpace, Geometry, NO_CORNER, QuadMode, Varyings};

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
    Faces,
    Attribute(Attribute, ColorSpace),
    /// The normal of one corner of the vertex's face, then 1 if that is a triangle.
    CornerNormal(usize),
}

/// All faces in order, as indices of triangles.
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
    /// As storage that it reads itself.
    Storage(wgpu::BindGroup),
}

/// What has been uploaded of one geometry.
#[derive(Debug, Default)]
pub(super) struct MeshBuffers {
    arrays: HashMap<(Array, Sharing), Buffer>,
    indices: HashMap<(Option<Halves>, Sharing), Arc<Indices>>,
    storage: HashMap<([Option<Array>; Attribute::ALL.len()], bool), wgpu::BindGroup>,
}

impl MeshBuffers {
    pub(super) fn indices(
        &mut self,
        device: &Device,
        geometry: &Geometry,
        mode: QuadMode,
        sharing: Sharing,
    ) -> Result<Arc<Indices>> {
        let split = rules::split(mode).filter(|_| geometry.quad_count() > 0);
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
                indices.extend(triangles.as_flattened().iter().map(index));
                match runs.last_mut() {
                    Some((last, range)) if *last == primitive => range.end = indices.len() as u32,
                    _ => runs.push((primitive, start..indices.len() as u32)),
                }
            }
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
        let used =
            Attribute::ALL.map(|attribute| variant.reads(attribute).then_some(Array::Attribute(attribute, space)));
        let mut buffer = |array, sharing| {
            get_or_make(&mut self.arrays, (array, sharing), || upload_array(device, geometry, array, sharing))
        };
        if variant.primitive == Primitive::Triangles {
            let corners = (0..4).map(Array::CornerNormal).filter(|_| variant.shading.spherical().is_some());
            let buffers: Result<_> =
                used.into_iter().flatten().chain(corners).map(|array| buffer(array, sharing)).collect();
            return buffers.map(Vertices::Buffers);
        }
        let group = get_or_make(&mut self.storage, (used, variant.reads_face()), || {
            // The layout has a place for every array; the faces fill those that are not read.
            let arrays = [Array::Faces].into_iter().chain(used.map(|array| array.unwrap_or(Array::Faces)));
            let buffers = arrays.map(|array| buffer(array, Sharing::Shared)).collect::<Result<Vec<_>>>()?;
            let limit = device.device.limits().max_storage_buffer_binding_size;
            for buffer in &buffers {
                device.check_limit(
                    "a mesh of quads that are not split",
                    buffer.size(),
                    limit,
                    "bytes in one buffer",
                )?;
            }
            Ok(pipeline::bind(
                device,
                &pipeline::mesh_layout(device, variant),
                buffers.iter().map(Buffer::as_entire_binding),
            ))
        });
        group.map(Vertices::Storage)
    }
}

fn upload_array(device: &Device, geometry: &Geometry, array: Array, sharing: Sharing) -> Result<Buffer> {
    let (attribute, space) = match array {
        Array::Faces => return upload(device, geometry.corners(), BufferUsages::STORAGE),
        Array::CornerNormal(corner) => {
            let normals = geometry.faces().map(|face| {
                let normal = geometry.shading_normals()[face.four_corners()[corner]];
                [normal.extend(f32::from(face.vertices().len() == 3)); 4]
            });
            return upload(device, &normals.collect::<Vec<_>>(), BufferUsages::VERTEX);
        }
        Array::Attribute(attribute, space) => (attribute, space),
    };
    let numbers = geometry.attribute(attribute, space).unwrap_or_default();
    if sharing == Sharing::Shared {
        return upload(device, numbers, BufferUsages::VERTEX | BufferUsages::STORAGE);
    }
    let (width, flat) = (attribute.format().width, sharing == Sharing::PerFace && attribute.is_flat(Varyings::Flat));
    let mut copies = Vec::with_capacity(geometry.corners().len() * 4 * width);
    for face in geometry.corners() {
        for &vertex in face {
            let vertex = if flat || vertex == NO_CORNER { face[0] } else { vertex };
            copies.extend_from_slice(&numbers[vertex as usize * width..][..width]);
        }
    }
    upload(device, &copies, BufferUsages::VERTEX)
}

fn upload<T: bytemuck::Pod>(device: &Device, values: &[T], usage: BufferUsages) -> Result<Buffer> {
    let buffer = device.buffer("a mesh", size_of_val(values) as u64, usage)?;
    device.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
    Ok(buffer)
}
