//! What goes into the decoders, and what comes out.

use std::cell::Cell;

use serde::Deserialize;

pub(in crate::formats) const KTX2_SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

thread_local! {
    /// Whether a panic on this thread is about to become an error, so that the program need not print it.
    pub(crate) static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

pub(in crate::formats) struct DracoMesh {
    pub points: usize,
    /// Three for each triangle; none in a point cloud.
    pub indices: Vec<u32>,
    pub attributes: Vec<DracoAttribute>,
}

/// One attribute at every point.
pub(in crate::formats) struct DracoAttribute {
    pub id: u32,
    /// As glTF numbers them.
    pub component_type: u32,
    pub normalized: bool,
    pub width: usize,
    pub bytes: Vec<u8>,
}

/// A compressed buffer view, as glTF describes it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::formats) struct Meshopt {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: String,
    pub filter: Option<String>,
}
