//! A model's buffers: loaded, and unpacked until no view or primitive is compressed any more.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::resource::{Resource, resolve_uri};
use super::schema::{Accessor, Buffer, BufferView, Document, Draco, Primitive};
use super::{Budget, Source, entry, label, unpacking_limit, within};
use crate::formats::decoders::{self, DracoAttribute};
use crate::scene::{limits, memory};
use crate::{Error, Result};

pub(super) struct Buffers {
    pub all: Vec<Vec<u8>>,
    /// The bytes of the file and of the buffers that lie outside it.
    pub stored: usize,
}

impl Buffers {
    /// `binary` is GLB's own chunk, which is the first buffer. What is unpacked is added to the document.
    pub fn new(
        source: &mut Source,
        document: &mut Document,
        mut binary: Option<Vec<u8>>,
        file_bytes: usize,
    ) -> Result<Self> {
        // A buffer that only compressed views lie in is for readers without the decoder, and need not exist.
        let mut is_stand_in = vec![None; document.buffers.len()];
        for view in document.buffer_views.iter() {
            let packed = view.extensions.meshopt.as_ref().map(|packed| (packed.buffer, false));
            for (buffer, stands_in) in packed.into_iter().chain([(view.buffer, packed.is_some())]) {
                is_stand_in
                    .get_mut(buffer)
                    .into_iter()
                    .for_each(|known| *known = Some(known.unwrap_or(true) && stands_in));
            }
        }
        let mut budget = Budget::new(2 * limits::FILE_BYTES as usize, "bytes in buffers");
        let mut buffers = Self { all: Vec::new(), stored: file_bytes };
        for (index, buffer) in document.buffers.iter().enumerate() {
            let bytes =
                if is_stand_in[index] == Some(true) { Ok(Vec::new()) } else { load(source, buffer, binary.take()) };
            let bytes = bytes.map_err(|error| within(format!("buffer {index}"), error))?;
            budget.spend(bytes.len())?;
            buffers.stored +=
                if buffer.uri.as_ref().is_some_and(|uri| !uri.starts_with("data:")) { bytes.len() } else { 0 };
            buffers.all.push(bytes);
        }
        buffers.unpack_views(document, budget)?;
        buffers.unpack_primitives(document)?;
        Ok(buffers)
    }

    /// The bytes of a buffer view.
    pub fn view(&self, views: &[BufferView], index: usize) -> Result<&[u8]> {
        let view = entry(views, "buffer view", index)?;
        self.part(view.buffer, view.byte_offset, view.byte_length)
            .map_err(|error| within(format!("buffer view {index}"), error))
    }

    fn part(&self, index: usize, offset: usize, length: usize) -> Result<&[u8]> {
        let (buffer, end) = (entry(&self.all, "buffer", index)?, offset.saturating_add(length));
        let overrun = || Error::Invalid(format!("it ends at byte {end}, but buffer {index} has {}", buffer.len()));
        buffer.get(offset..end).ok_or_else(overrun)
    }

    /// A view of a new buffer.
    fn add(&mut self, bytes: Vec<u8>, byte_stride: usize) -> BufferView {
        let (buffer, byte_length) = (self.all.len(), bytes.len());
        self.all.push(bytes);
        BufferView { buffer, byte_offset: 0, byte_length, byte_stride, extensions: Default::default() }
    }

    /// Undoes meshopt's compression.
    fn unpack_views(&mut self, document: &mut Document, mut budget: Budget) -> Result<()> {
        let mut numbers = Budget::new(usize::MAX, "numbers");
        for packed in document.buffer_views.iter().filter_map(|view| view.extensions.meshopt.as_ref()) {
            budget.spend(packed.count.saturating_mul(packed.byte_stride))?;
            numbers.spend(packed.count.saturating_mul(packed.byte_stride.div_ceil(4)))?;
        }
        memory::check_room("unpacking the model", 8 * numbers.unpacked_from(self.stored)?)?;
        for (index, view) in document.buffer_views.iter_mut().enumerate() {
            let Some(packed) = &view.extensions.meshopt else { continue };
            let bytes = self.part(packed.buffer, packed.byte_offset, packed.byte_length);
            let bytes = bytes.and_then(|bytes| decoders::meshopt(bytes, packed));
            *view = self.add(bytes.map_err(|error| within(format!("buffer view {index}"), error))?, view.byte_stride);
        }
        Ok(())
    }

    /// Undoes Draco's, unless the file has the plain numbers too.
    fn unpack_primitives(&mut self, document: &mut Document) -> Result<()> {
        let Document { meshes, accessors, buffer_views: views, .. } = document;
        let (mut left, mut known) = (unpacking_limit(self.stored).min(limits::MESH_ELEMENTS), HashMap::new());
        for (index, mesh) in meshes.iter_mut().enumerate() {
            for (number, primitive) in mesh.primitives.iter_mut().enumerate() {
                let given = primitive.attributes.get("POSITION").and_then(|&it| accessors.get(it));
                let (is_plain, claimed) = given.map_or((false, 0), |it| (it.buffer_view.is_some(), it.count));
                let Some(draco) = primitive.extensions.draco.take().filter(|_| !is_plain) else { continue };
                let mut unpack = || {
                    let unpacked = match known.entry(draco.buffer_view) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(unknown) => {
                            memory::check_room("unpacking the model", claimed.min(left) * DRACO_POINT_BYTES)?;
                            unknown.insert(self.decode(views, draco.buffer_view, &mut left)?)
                        }
                    };
                    unpacked.stand_in(primitive, &draco, accessors)
                };
                let place = || format!("{}, primitive {number}", label("mesh", index, &mesh.name));
                unpack().map_err(|error| within(place(), error))?;
            }
        }
        Ok(())
    }

    /// A view of Draco's data, as new views. Its points and triangles are taken from those that are `left`.
    fn decode(&mut self, views: &mut Vec<BufferView>, view: usize, left: &mut usize) -> Result<Unpacked> {
        let mesh = decoders::draco(self.view(views, view)?, *left)?;
        let numbers: usize = mesh.attributes.iter().map(|it| it.width * mesh.points).sum();
        *left = left.saturating_sub(mesh.points.max(mesh.indices.len() / 3).max(numbers / 32));
        let mut add = |bytes| {
            views.push(self.add(bytes, 0));
            views.len() - 1
        };
        let indices = (mesh.indices.len(), add(mesh.indices.iter().flat_map(|index| index.to_le_bytes()).collect()));
        let attributes = mesh.attributes.into_iter().map(|mut it| (add(std::mem::take(&mut it.bytes)), it)).collect();
        Ok(Unpacked { points: mesh.points, indices, attributes })
    }
}

/// What decoding takes for a point, with its triangles.
const DRACO_POINT_BYTES: usize = 200;

struct Unpacked {
    points: usize,
    /// How many there are, and their view.
    indices: (usize, usize),
    /// Each after its view.
    attributes: Vec<(usize, DracoAttribute)>,
}

impl Unpacked {
    /// Gives a primitive new accessors. The counts of its own are those from before Draco merged any vertices.
    fn stand_in(&self, primitive: &mut Primitive, draco: &Draco, accessors: &mut Vec<Accessor>) -> Result<()> {
        let accessor = |view, component_type, count, width| Accessor {
            buffer_view: Some(view),
            byte_offset: 0,
            component_type,
            normalized: false,
            count,
            kind: if width == 1 { "SCALAR".into() } else { format!("VEC{width}") },
            sparse: None,
        };
        for (name, &id) in &draco.attributes {
            let found = self.attributes.iter().find(|(_, attribute)| attribute.id as usize == id);
            let (view, attribute) =
                found.ok_or_else(|| Error::Invalid(format!("Draco's data has no attribute {id}")))?;
            let given = primitive.attributes.insert(name.clone(), accessors.len()).and_then(|it| accessors.get(it));
            let normalized = given.map_or(attribute.normalized, |given| given.normalized);
            accessors.push(Accessor {
                normalized,
                ..accessor(*view, attribute.component_type, self.points, attribute.width)
            });
        }
        primitive.indices = None;
        if let (count @ 1.., view) = self.indices {
            // Strips come out as triangles.
            (primitive.indices, primitive.mode) = (Some(accessors.len()), None);
            accessors.push(accessor(view, 5125, count, 1));
        }
        Ok(())
    }
}

fn load(source: &mut Source, buffer: &Buffer, binary: Option<Vec<u8>>) -> Result<Vec<u8>> {
    let bytes = match buffer.uri.as_deref().map(|uri| resolve_uri(source, uri)).transpose()? {
        Some(Resource::Bytes(bytes)) => bytes,
        Some(Resource::File(path)) => source.loader.bytes(&path, limits::FILE_BYTES)?,
        None => binary.ok_or_else(|| Error::Invalid("it has no `uri`, and is not a GLB file's binary chunk".into()))?,
    };
    if bytes.len() < buffer.byte_length {
        let (found, promised) = (bytes.len(), buffer.byte_length);
        return Err(Error::Invalid(format!("it is cut short: it has {found} bytes, but needs {promised}")));
    }
    Ok(bytes)
}
