//! From the text of an OBJ file to its lists of vertices and polygons.

use std::collections::HashMap;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use glam::{DVec3, Vec2, Vec3, dvec2, dvec3};

use super::{Statement, statements};
use crate::formats::loader::Loader;
use crate::formats::polygons::normals::{Polygons, Smoothing};
use crate::formats::text::{self, quote};
use crate::scene::{limits, memory};
use crate::{Error, Result};

/// Stands for an index that a corner does not have.
pub(super) const ABSENT: u32 = u32::MAX;

/// An OBJ file as it is written. Every index is in range, or [`ABSENT`].
#[derive(Default)]
pub(super) struct Model {
    pub positions: Vec<DVec3>,
    /// As long as is needed to hold the last position that has a colour.
    pub colors: Vec<Option<Vec3>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub corners: Vec<Corner>,
    pub polygons: Vec<Polygon>,
    pub strokes: Vec<Stroke>,
    /// The materials that those use, the polygons' first; the name is empty where none was given.
    pub materials: Vec<Mention>,
    /// What follows each `mtllib`.
    pub libraries: Vec<Mention>,
}

/// A name, and the line that gives it.
#[derive(Clone, Default)]
pub(super) struct Mention {
    pub name: String,
    pub line: usize,
}

/// Indices from 0 into the model's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: u32,
    pub normal: u32,
}

pub(super) struct Polygon {
    pub corners: Range<usize>,
    pub material: u32,
    pub smoothing: Smoothing,
    line: u32,
}

/// One `l` or `p` statement: a chain of lines, or some points.
pub(super) struct Stroke {
    pub corners: Vec<Corner>,
    pub is_joined: bool,
    pub material: u32,
    line: usize,
}

impl Model {
    /// Gives a normal to every corner that has none, or a zero one.
    pub fn fill_in_normals(&mut self) {
        let Self { positions, normals, corners, polygons, .. } = self;
        let lacks = |corner: &Corner| corner.normal == ABSENT || normals[corner.normal as usize] == Vec3::ZERO;
        if !corners.iter().any(lacks) {
            return;
        }
        let (computed, indices) = Polygons {
            positions,
            corners: &corners.iter().map(|corner| corner.position).collect::<Vec<_>>(),
            polygons: polygons.iter().map(|polygon| (polygon.corners.clone(), polygon.smoothing)).collect(),
        }
        .normals();
        for (corner, index) in corners.iter_mut().zip(indices).filter(|(corner, _)| lacks(corner)) {
            corner.normal = normals.len() as u32 + index;
        }
        normals.extend(computed);
    }

    /// The positions round a polygon.
    pub fn outline(&self, polygon: &Polygon) -> impl Iterator<Item = DVec3> + Clone {
        self.corners[polygon.corners.clone()].iter().map(|corner| self.positions[corner.position as usize])
    }
}

#[derive(Default)]
struct Parser {
    model: Model,
    smoothing: Smoothing,
    material: Mention,
    /// Where `material` is in the model's list, once a polygon has used it.
    material_index: Option<u32>,
    material_indices: HashMap<String, u32>,
    /// The material of each stroke.
    stroke_materials: Vec<Mention>,
    /// For each kind of thing that is not drawn: what it is, its first line, and how many there are.
    skipped: Vec<(&'static str, usize, usize)>,
}

pub(super) fn parse(loader: &mut Loader, path: &Path, text: &str) -> Result<Model> {
    let mut parser = Parser::default();
    for statement in statements(text) {
        parser.take(&statement).map_err(|error| Error::at_line(path, statement.line, error))?;
    }
    for (index, material) in std::mem::take(&mut parser.stroke_materials).into_iter().enumerate() {
        parser.material = material;
        parser.model.strokes[index].material = parser.use_material();
    }
    let Parser { mut model, mut skipped, .. } = parser;
    let (sound, faulty): (Vec<_>, _) = std::mem::take(&mut model.strokes)
        .into_iter()
        .partition(|stroke| check_indices(&model, &stroke.corners).is_ok());
    skipped.extend(faulty.first().map(|stroke| (FAULTY_STROKES, stroke.line, faulty.len())));
    model.strokes = sound;
    if model.polygons.is_empty() && model.strokes.is_empty() {
        let message = match model.positions.len() {
            0 => "the file has no vertices or faces; is it a Wavefront OBJ model?".to_owned(),
            count => format!("the model has {count} vertices but no faces, lines or points; curves are not drawn"),
        };
        return Err(Error::in_file(path, message));
    }
    // Only now, since a face may come before its vertices.
    for Polygon { corners, line, .. } in &model.polygons {
        check_indices(&model, &model.corners[corners.clone()])
            .map_err(|error| Error::at_line(path, *line as usize, error))?;
    }
    for (what, line, count) in skipped {
        loader.warn(Error::at_line(path, line, format!("{what} are left out ({count} in all)")));
    }
    Ok(model)
}

impl Parser {
    fn take(&mut self, statement: &Statement) -> Result<()> {
        let model = &mut self.model;
        let mention = || Mention { name: statement.rest.to_string(), line: statement.line };
        match &*statement.keyword {
            "v" => {
                // A lone fourth number is a weight for rational curves, and does not move the point.
                let ([x, y, z, r, g, b], count) = if statement.words().skip(3).any(text::is_not_finite) {
                    let ([x, y, z], count) = statement.numbers(3)?;
                    self.skip("colours that are not finite numbers", statement);
                    ([x, y, z, 0.0, 0.0, 0.0], count)
                } else {
                    statement.numbers(3)?
                };
                let model = &mut self.model;
                if count == 6 {
                    model.colors.resize(model.positions.len(), None);
                    model.colors.push(Some(dvec3(r, g, b).as_vec3()));
                }
                model.positions.push(dvec3(x, y, z));
            }
            "vt" if statement.words().any(text::is_not_finite) => {
                model.uvs.push(Vec2::ZERO);
                self.skip("texture coordinates that are not finite numbers", statement);
            }
            "vt" => {
                let ([u, v], _) = statement.numbers(1)?;
                model.uvs.push(dvec2(u, v).as_vec2());
            }
            // Exporters write `nan` for a face without area. Like a zero normal, it is computed later.
            "vn" if statement.words().any(text::is_not_finite) => model.normals.push(Vec3::ZERO),
            "vn" => model.normals.push(DVec3::from(statement.numbers(3)?.0).as_vec3()),
            "f" | "fo" => self.polygon(statement)?,
            "s" => {
                self.smoothing = match statement.words().next().unwrap_or("off").to_lowercase().as_str() {
                    "off" | "0" | "null" => Smoothing::Off,
                    group => Smoothing::Group(group.parse().unwrap_or(1)),
                }
            }
            "usemtl" => (self.material, self.material_index) = (mention(), None),
            "mtllib" => model.libraries.push(mention()),
            "o" | "g" | "mg" | "vp" | "usemap" | "maplib" | "lod" | "bevel" | "c_interp" | "d_interp" => {}
            "l" | "p" => self.stroke(statement),
            "curv" | "curv2" | "surf" => self.skip("free-form curves and surfaces", statement),
            "cstype" | "deg" | "bmat" | "step" | "parm" | "trim" | "hole" | "scrv" | "sp" | "end" | "con" => {}
            _ => self.skip("statements that are not OBJ", statement),
        }
        check_count(self.model.positions.len().max(self.model.polygons.len() + self.model.strokes.len()))
    }

    fn skip(&mut self, what: &'static str, statement: &Statement) {
        match self.skipped.iter_mut().find(|(kind, ..)| *kind == what) {
            Some((.., count)) => *count += 1,
            None => self.skipped.push((what, statement.line, 1)),
        }
    }

    fn polygon(&mut self, statement: &Statement) -> Result<()> {
        let model = &mut self.model;
        let start = model.corners.len();
        for word in statement.words().take(limits::FACE_CORNERS + 1) {
            let corner = corner(model, word)?;
            model.corners.push(corner);
        }
        let corners = start..model.corners.len();
        if corners.len() < 3 {
            return Err(Error::Invalid(format!("a face needs at least 3 corners, but this has {}", corners.len())));
        } else if corners.len() > limits::FACE_CORNERS {
            return Err(Error::Invalid(format!(
                "the face has more corners than the limit of {}",
                limits::FACE_CORNERS
            )));
        }
        let material = self.material_index.unwrap_or_else(|| self.use_material());
        self.material_index = Some(material);
        self.model.polygons.push(Polygon { corners, material, smoothing: self.smoothing, line: statement.line as u32 });
        Ok(())
    }

    /// A faulty one costs only itself, since the faces can be drawn without it.
    fn stroke(&mut self, statement: &Statement) {
        let is_joined = statement.keyword == "l";
        match statement.words().map(|word| corner(&self.model, word)).collect::<Result<Vec<_>>>() {
            Ok(corners) if corners.len() > usize::from(is_joined) => {
                self.model.strokes.push(Stroke { corners, is_joined, material: 0, line: statement.line });
                self.stroke_materials.push(self.material.clone());
            }
            _ => self.skip(FAULTY_STROKES, statement),
        }
    }

    /// The place of the present material in the model's list.
    fn use_material(&mut self) -> u32 {
        *self.material_indices.entry(self.material.name.clone()).or_insert_with(|| {
            self.model.materials.push(self.material.clone());
            self.model.materials.len() as u32 - 1
        })
    }
}

const FAULTY_STROKES: &str = "lines and points without their vertices";

/// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`.
fn corner(model: &Model, word: &str) -> Result<Corner> {
    let malformed = || Error::Invalid(format!("{} is not a corner such as 7, 7/2, 7//3 or 7/2/3", quote(word)));
    let mut parts = word.split('/');
    let mut index = |what: &str, so_far: usize| {
        let Some(part) = parts.next().filter(|part| !part.is_empty()) else {
            return Ok(ABSENT);
        };
        match part.parse::<i64>().map_err(|_| malformed())? {
            0 => Err(Error::Invalid(format!("the face uses {what} 0, but OBJ counts from 1"))),
            written => u32::try_from(if written < 0 { written + so_far as i64 } else { written - 1 })
                .ok()
                .filter(|&index| index != ABSENT)
                .ok_or_else(|| Error::Invalid(format!("the face uses {what} {written}, but {so_far} come before it"))),
        }
    };
    let corner = Corner {
        position: index("vertex", model.positions.len())?,
        uv: index("texture coordinate", model.uvs.len())?,
        normal: index("normal", model.normals.len())?,
    };
    if corner.position == ABSENT || parts.next().is_some() { Err(malformed()) } else { Ok(corner) }
}

fn check_indices(model: &Model, corners: &[Corner]) -> Result<()> {
    for corner in corners {
        for (what, index, count) in [
            ("vertex", corner.position, model.positions.len()),
            ("texture coordinate", corner.uv, model.uvs.len()),
            ("normal", corner.normal, model.normals.len()),
        ] {
            if index != ABSENT && index as usize >= count {
                return Err(Error::Invalid(format!("the face uses {what} {}, but the file has {count}", index + 1)));
            }
        }
    }
    Ok(())
}

/// The most that is held at once, on the way to meshes with computed normals.
const VERTEX_BYTES: usize = 100;
const FACE_BYTES: usize = 250;

/// Refuses too large a model before any of it is parsed, by counting vertices and faces a piece at a time.
/// It misses indented lines, which the parser counts as it meets them.
pub(super) fn check_size(mut input: impl Read) -> Result<()> {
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

fn check_count(count: usize) -> Result<()> {
    match limits::MESH_ELEMENTS {
        limit if count <= limit => Ok(()),
        limit => Err(Error::Invalid(format!("the model has more vertices or faces than the limit of {limit}"))),
    }
}
