//! Refusing too large a model before any of it is parsed.

use std::io::Read;

use crate::scene::{limits, memory};
use crate::{Error, Result};

/// The most that is held at once, on the way to meshes with computed normals.
const VERTEX_BYTES: usize = 100;
const FACE_BYTES: usize = 250;

/// Counts vertices and faces, a piece at a time. It misses indented lines, which the parser counts as it meets them.
pub(super) fn check(mut input: impl Read) -> Result<()> {
    let (mut vertices, mut faces) = (0, 0);
    // Each piece follows the last two bytes of the one before.
    let mut buffer = vec![b'\n'; usize::from(u16::MAX)];
    while let Ok(length @ 1..) = input.read(&mut buffer[2..]) {
        vertices += count_lines(&buffer[..length + 2], b'v');
        faces += count_lines(&buffer[..length + 2], b'f');
        check_count(vertices.max(faces))?;
        buffer.copy_within(length..length + 2, 0);
    }
    memory::check_room("reading the model", vertices * VERTEX_BYTES + faces * FACE_BYTES)
}

/// With no branch and a narrow count, this compiles to vector code.
fn count_lines(piece: &[u8], keyword: u8) -> usize {
    let starts = |&[end, first, blank]: &[u8; 3]| (end == b'\n') & (first | 0x20 == keyword) & (blank <= b' ');
    piece.array_windows().map(|three| u16::from(starts(three))).fold(0, u16::wrapping_add).into()
}

pub(super) fn check_count(count: usize) -> Result<()> {
    match limits::MESH_ELEMENTS {
        limit if count <= limit => Ok(()),
        limit => Err(Error::Invalid(format!("the model has more vertices or faces than the limit of {limit}"))),
    }
}
