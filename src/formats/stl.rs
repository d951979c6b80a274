//! STL models, as text or binary: loose triangles, shaded flat.
//!
//! The reader is our own because the usual crate, `stl_io`, reports an error without its line and reads no colours.

use std::path::Path;

use glam::{DMat4, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::loader::Loader;
use super::text::{self, quote};
use super::{paths, polygons};
use crate::scene::{Face, Geometry, Mesh, Origin, Shading, limits, memory};
use crate::{Error, Result};

/// A binary file has 80 bytes of header and a count. Each facet then has a normal, three corners and two bytes more.
const HEADER: usize = 84;
const FACET: usize = 50;

/// Three corners for each triangle, relative to a centre.
struct Facets {
    corners: Vec<Vec4>,
    centre: DVec3,
    colors: Option<Vec<Vec4>>,
}

pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Mesh> {
    let bytes = loader.bytes(path, limits::FILE_BYTES)?;
    let mut read = |bytes: Vec<u8>| {
        let Facets { corners, centre, colors } =
            if is_text(&bytes) { from_text(loader, path, bytes)? } else { from_binary(loader, path, bytes)? };
        if corners.is_empty() {
            return Err(Error::Invalid("the model has no facets".into()));
        }
        // The file's own normals are often zero or stale.
        let mut normals = vec![Vec3::ZERO; corners.len()];
        normals.par_chunks_mut(3).zip(corners.par_chunks(3)).for_each(|(normals, corners)| {
            let [a, b, c] = [0, 1, 2].map(|i| corners[i].truncate().as_dvec3());
            normals.fill((b - a).cross(c - a).normalize_or_zero().as_vec3());
        });
        let faces = (0..corners.len() as u32 / 3).map(|face| Face::Triangle([0, 1, 2].map(|i| 3 * face + i)));
        let mut geometry = Geometry::homogeneous(corners, faces)?.with_normals(normals)?;
        if let Some(colors) = colors {
            geometry = geometry.with_colors(colors)?;
        }
        geometry.origin = Some((Origin::File(paths::absolute(path)), 0));
        let mut mesh =
            Mesh { name: paths::stem(path), transform: DMat4::from_translation(centre), ..Mesh::new(geometry) };
        mesh.material.shading = Shading::Phong;
        Ok(mesh)
    };
    read(bytes).map_err(|error| error.placed_in(path))
}

/// The count of facets that a binary file promises.
fn promised(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// A binary file's header may start with `solid` too.
fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(bytes[..bytes.len().min(4096)].to_vec()).ok().flatten().unwrap_or_default().to_lowercase();
    let has_keywords =
        start.contains("vertex") || start.contains("solid") && (bytes.len() < HEADER || start.contains("endsolid"));
    has_keywords
        && promised(bytes).is_none_or(|count| count.saturating_mul(FACET).saturating_add(HEADER) != bytes.len())
}

fn check_size(facets: usize) -> Result<()> {
    /// With normals and colours.
    const BYTES: usize = 150;
    match limits::MESH_ELEMENTS / 3 {
        limit if facets > limit => Err(Error::Invalid(format!("the model has more facets than the limit of {limit}"))),
        _ => memory::check_room("reading the model", facets * BYTES),
    }
}

fn from_binary(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Facets> {
    let promised = promised(&bytes).ok_or_else(|| Error::Invalid("the file is too short to be STL".into()))?;
    let (header, body) = bytes.split_at(HEADER);
    let facets = match body.as_chunks::<FACET>() {
        (facets, _) if facets.len() < promised => {
            let found = facets.len();
            return Err(Error::Invalid(format!(
                "the file is cut short, or is not STL: {promised} facets are promised, but it has room for {found}"
            )));
        }
        // A program that writes to a pipe cannot go back to fill the count in.
        (facets, []) if promised == 0 => facets,
        (facets, _) => {
            if facets[promised..].as_flattened().iter().any(|&byte| byte != 0) {
                loader.warn(Error::in_file(
                    path,
                    format!("what follows the {promised} facets that are promised is left out"),
                ));
            }
            &facets[..promised]
        }
    };
    check_size(facets.len())?;

    let mut corners = vec![Vec4::ZERO; 3 * facets.len()];
    corners.par_chunks_mut(3).zip(facets).for_each(|(corners, facet)| {
        for (corner, numbers) in corners.iter_mut().zip(facet[12..].as_chunks::<4>().0.as_chunks::<3>().0) {
            *corner = Vec3::from(numbers.map(f32::from_le_bytes)).extend(1.0);
        }
    });
    if let Some(corner) = corners.par_iter().position_first(|corner| !corner.is_finite()) {
        return Err(Error::Invalid(format!("facet {} has a corner that is not finite", corner / 3 + 1)));
    }
    Ok(Facets { corners, centre: DVec3::ZERO, colors: colors(header, facets) })
}

/// A facet's last two bytes may hold five bits of each channel.
///
/// Materialise names a colour for the whole in its header, puts red lowest, and clears the top bit where a facet has its
/// own. VisCAM and SolidView put blue lowest, and set it.
fn colors(header: &[u8], facets: &[[u8; FACET]]) -> Option<Vec<Vec4>> {
    let whole = memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk::<3>());
    let bits = |facet: &[u8; FACET]| u16::from_le_bytes([facet[48], facet[49]]);
    if facets.iter().all(|facet| bits(facet) == 0 || whole.is_none() && bits(facet) >> 15 == 0) {
        return None;
    }
    let color = |facet| {
        let [low, middle, high] = [0, 5, 10].map(|shift| f32::from(bits(facet) >> shift & 31) / 31.0);
        match (whole, bits(facet) >> 15) {
            (Some(_), 0) => Vec3::new(low, middle, high),
            (Some(whole), _) => Vec3::from(whole.map(f32::from)) / 255.0,
            (None, 0) => Vec3::ONE,
            (None, _) => Vec3::new(high, middle, low),
        }
    };
    Some(facets.iter().flat_map(|facet| [color(facet).extend(1.0); 3]).collect())
}

fn from_text(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Facets> {
    let text =
        text::decode(bytes)?.ok_or_else(|| Error::Invalid("it starts as text, but is not text throughout".into()))?;
    check_size(memchr::memchr2_iter(b'x', b'X', text.as_bytes()).count() / 3)?;
    let mut reader = Reader::default();
    for (number, line) in (1..).zip(text.lines()) {
        reader.take(line).map_err(|error| Error::at_line(path, number, error))?;
    }
    if !reader.outline.is_empty() {
        return Err(Error::at_line(path, text.lines().count(), "the file is cut short within a facet"));
    } else if reader.is_open {
        loader.warn(Error::in_file(path, "there is no `endsolid`, so the file may be cut short"));
    }
    if reader.has_colors {
        loader.warn(Error::in_file(path, "its `color` lines are left out"));
    }
    let centre = polygons::distant_centre(reader.corners.iter().copied());
    let corners = reader.corners.iter().map(|&corner| (corner - centre).as_vec3().extend(1.0)).collect();
    Ok(Facets { corners, centre, colors: None })
}

#[derive(Default)]
struct Reader {
    corners: Vec<DVec3>,
    /// The corners so far of the facet in hand.
    outline: Vec<DVec3>,
    /// A `solid` has begun, and has not ended.
    is_open: bool,
    has_colors: bool,
}

impl Reader {
    fn take(&mut self, line: &str) -> Result<()> {
        let (mut words, mut is_long) = (line.split_whitespace().peekable(), None);
        while let Some(word) = words.next() {
            let is = |keyword| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let mut number = || {
                    text::single(words.next().ok_or_else(|| Error::Invalid("a `vertex` needs three numbers".into()))?)
                };
                self.outline.push(DVec3::new(number()?, number()?, number()?));
            } else if is("endloop") || is("endfacet") && !self.outline.is_empty() {
                self.close()?;
            } else if is("normal") || is("color") {
                self.has_colors |= is("color");
                while words.next_if(|word| text::any_number(word).is_some() || text::is_not_finite(word)).is_some() {}
            } else if is("solid") || is("endsolid") || is("end") {
                // A name follows, and then perhaps the whole model on one line.
                self.is_open = is("solid");
                let goes_on = *is_long.get_or_insert_with(|| line.to_ascii_lowercase().contains("endloop"));
                while words.next_if(|word| !(goes_on && word.eq_ignore_ascii_case("facet"))).is_some() {}
            } else if word.starts_with(['#', ';'])
                || !self.is_open && self.outline.is_empty() && !is("facet") && !is("outer")
            {
                break;
            } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
                return Err(Error::Invalid(format!("{} is not a keyword of STL", quote(word))));
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let Self { corners, outline, .. } = self;
        if !(3..=limits::FACE_CORNERS).contains(&outline.len()) {
            let (count, limit) = (outline.len(), limits::FACE_CORNERS);
            return Err(Error::Invalid(format!("the facet has {count} corners, but needs from 3 to {limit}")));
        } else if outline.len() > 3 {
            let mut faces = Vec::new();
            polygons::cover(&(0..outline.len() as u32).collect::<Vec<_>>(), outline, &mut faces);
            for vertices in faces.iter().map(Face::vertices) {
                let fan = (2..vertices.len()).flat_map(|last| [0, last - 1, last]);
                corners.extend(fan.map(|corner| outline[vertices[corner] as usize]));
            }
            outline.clear();
        }
        corners.append(outline);
        Ok(())
    }
}
