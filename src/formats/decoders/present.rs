//! The calls into the decoding crates.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder, PointAttribute, PointCloud, PointCloudDecoder,
};
use optimesh::{indexcodec, vertexcodec, vertexfilter};

use super::types::{DracoAttribute, DracoMesh, IS_GUARDED, Meshopt};
use crate::formats::text::quote;
use crate::scene::{Image, limits, memory};
use crate::{Error, Result};

/// Runs a decoder. Whether it fails or panics, the data is damaged.
fn guarded<T>(what: &str, decode: impl FnOnce() -> std::result::Result<T, String>) -> Result<T> {
    IS_GUARDED.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(false);
    let outcome = outcome.unwrap_or_else(|_| Err("it is damaged".into()));
    outcome.map_err(|cause| Error::Invalid(format!("{what} cannot be decoded: {cause}")))
}

fn damaged(error: impl Debug) -> String {
    format!("it is damaged ({error:?})")
}

/// A mesh or a point cloud of at most `most` points and as many triangles.
pub(in crate::formats) fn draco(bytes: &[u8], most: usize) -> Result<DracoMesh> {
    /// With joints, two sets of uvs and a tangent, a point takes less.
    const POINT_BYTES: u64 = 128;
    /// The header says which it is.
    const KIND: usize = 7;
    guarded("Draco's data", || {
        let limits = DecodeLimits::default().with_max_points(most as u64).with_max_faces(most as u64);
        let mut buffer =
            DecoderBuffer::new(bytes).with_limits(limits.with_max_decoded_bytes(most as u64 * POINT_BYTES));
        let (cloud, indices) = if bytes.get(KIND) == Some(&0) {
            let mut cloud = PointCloud::new();
            PointCloudDecoder::new().decode(&mut buffer, &mut cloud).map_err(|error| error.to_string())?;
            (cloud, Vec::new())
        } else {
            let mut mesh = Mesh::new();
            MeshDecoder::new().decode(&mut buffer, &mut mesh).map_err(|error| error.to_string())?;
            let indices = mesh.faces().as_flattened().iter().map(|point| point.0).collect();
            (mesh.into_point_cloud(), indices)
        };
        let (points, all) = (cloud.num_points(), (0..cloud.num_attributes()).map(|id| cloud.attribute(id)));
        let numbers = all.clone().map(|attribute| usize::from(attribute.num_components())).sum::<usize>();
        if points.saturating_mul(4 * numbers) > most * POINT_BYTES as usize {
            return Err(format!("its {points} points of {numbers} numbers pass the limit for a file of this size"));
        }
        Ok(DracoMesh { points, indices, attributes: all.map(|attribute| draco_attribute(attribute, points)).collect() })
    })
}

fn draco_attribute(attribute: &PointAttribute, points: usize) -> DracoAttribute {
    let width = attribute.num_components().into();
    let numbers = attribute.read_f32s(points, width).into_iter();
    let (component_type, bytes) = match attribute.data_type() {
        DataType::Int8 => (5120, numbers.map(|it| (it as i8).cast_unsigned()).collect()),
        DataType::Uint8 => (5121, numbers.map(|it| it as u8).collect()),
        DataType::Int16 => (5122, numbers.flat_map(|it| (it as i16).to_le_bytes()).collect()),
        DataType::Uint16 => (5123, numbers.flat_map(|it| (it as u16).to_le_bytes()).collect()),
        DataType::Uint32 => (5125, numbers.flat_map(|it| (it as u32).to_le_bytes()).collect()),
        _ => (5126, numbers.flat_map(f32::to_le_bytes).collect()),
    };
    DracoAttribute { id: attribute.unique_id(), component_type, normalized: attribute.normalized(), width, bytes }
}

/// The `count` elements of a view, whose size the caller has checked.
pub(in crate::formats) fn meshopt(bytes: &[u8], view: &Meshopt) -> Result<Vec<u8>> {
    let (count, stride) = (view.count, view.byte_stride);
    guarded("meshopt's data", || {
        let indices = |decode: fn(&mut [u32], &[u8]) -> std::result::Result<(), indexcodec::DecodeError>| {
            let mut indices = vec![0; count];
            decode(&mut indices, bytes).map_err(damaged)?;
            Ok(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
        };
        match (view.mode.as_str(), stride) {
            ("TRIANGLES", 2 | 4) if count % 3 == 0 => indices(indexcodec::decode_index_buffer),
            ("INDICES", 2 | 4) => indices(indexcodec::decode_index_sequence),
            ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => {
                let mut words = vec![0_u32; count * stride / 4];
                vertexcodec::decode_vertex_buffer(bytemuck::cast_slice_mut(&mut words), count, stride, bytes)
                    .map_err(damaged)?;
                match (view.filter.as_deref().unwrap_or("NONE"), stride) {
                    ("NONE", _) => {}
                    ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(bytemuck::cast_slice_mut(&mut words)),
                    ("OCTAHEDRAL", 8) => vertexfilter::decode_filter_oct16(bytemuck::cast_slice_mut(&mut words)),
                    ("QUATERNION", 8) => vertexfilter::decode_filter_quat(bytemuck::cast_slice_mut(&mut words)),
                    ("EXPONENTIAL", _) => vertexfilter::decode_filter_exp(&mut words),
                    ("COLOR", 4) => vertexfilter::decode_filter_color8(bytemuck::cast_slice_mut(&mut words)),
                    ("COLOR", 8) => vertexfilter::decode_filter_color16(bytemuck::cast_slice_mut(&mut words)),
                    (filter, _) => {
                        return Err(format!("there is no filter {} for a stride of {stride}", quote(filter)));
                    }
                }
                Ok(bytemuck::cast_slice(&words).to_vec())
            }
            (mode, _) => Err(format!("there is no mode {} for {count} elements of {stride} bytes", quote(mode))),
        }
    })
}

/// The first level of a KTX2 file's first image.
pub(in crate::formats) fn ktx2(bytes: &[u8]) -> Result<Image> {
    /// Each level has an offset, a length and its length once it is unpacked.
    const LEVELS: usize = 80;
    let cut_short = || Error::Invalid("the image is cut short".into());
    let word = |at: usize| {
        bytes.get(at..).and_then(<[u8]>::first_chunk).map(|&it| u32::from_le_bytes(it)).ok_or_else(cut_short)
    };
    let (width, height, levels) = (word(20)?, word(24)?, word(40)?.max(1) as usize);
    limits::check_image_size(width, height)?;
    // The transcoder unpacks every level at once. Six faces with all their levels take eight bytes for each texel.
    let most = 8 * (u64::from(width) + 64) * (u64::from(height) + 64);
    let length = |level: usize| {
        Ok(u64::from(word(LEVELS + 24 * level + 16)?) | u64::from(word(LEVELS + 24 * level + 20)?) << 32)
    };
    let unpacked = (0..levels).try_fold(0_u64, |sum, level| length(level).map(|it| sum.saturating_add(it)))?;
    if unpacked > most {
        return Err(Error::Invalid(format!("it unpacks to {unpacked} bytes, but the limit for its size is {most}")));
    }
    memory::check_room("decoding the image", unpacked as usize + 8 * width as usize * height as usize)?;
    let texels = guarded("the image", || {
        let failed = |error| format!("it is damaged, or is not 8-bit Basis Universal ({error:?})");
        Transcoder::new(bytes).and_then(|it| it.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE)).map_err(failed)
    })?;
    Image::new(width, height, texels.as_chunks().0.to_vec())
}
