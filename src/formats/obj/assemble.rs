//! From OBJ's separate lists to meshes, in which one index stands for a whole vertex.

use std::collections::HashMap;
use std::path::Path;

use glam::{DMat4, DVec3, Vec3, vec2};

use super::material::Surface;
use super::parse::{ABSENT, Corner, Model, Polygon, Stroke};
use crate::formats::{paths, polygons};
use crate::scene::{AlphaMode, Face, Geometry, Material, Mesh, Origin, Shading};
use crate::{Error, Result};

/// A mesh for the faces of each of the model's materials, whose surfaces are given in the same order. Then an unlit one
/// for the lines and points of each.
pub(super) fn meshes(path: &Path, model: &Model, surfaces: &[Surface]) -> Result<Vec<Mesh>> {
    let mut parts: Vec<_> = surfaces.iter().zip(&model.materials).map(|it| (it, Vec::new(), Vec::new())).collect();
    model.polygons.iter().for_each(|polygon| parts[polygon.material as usize].1.push(polygon));
    model.strokes.iter().for_each(|stroke| parts[stroke.material as usize].2.push(stroke));
    // Blending needs what lies behind to be drawn already.
    parts.sort_by_key(|((surface, _), ..)| surface.material.alpha == AlphaMode::Blend);
    let filled = parts.iter().map(|(used, polygons, _)| (used, &polygons[..], &[][..]));
    let parts = filled.chain(parts.iter().map(|(used, _, strokes)| (used, &[][..], &strokes[..])));

    let (origin, centre, white) = (Origin::File(paths::absolute(path)), distant_centre(model), white_level(model));
    let mut numbering =
        Numbering { vertices: Vec::new(), first: vec![ABSENT; model.positions.len()], others: HashMap::new() };
    let mut meshes = Vec::new();
    for (&(surface, used), polygons, strokes) in parts.filter(|part| part.1.len() + part.2.len() > 0) {
        let (faces, (lines, points)) =
            (faces(model, polygons, &mut numbering), lines_and_points(strokes, &mut numbering));
        let mut geometry = geometry(model, &numbering.finish_mesh(), faces, surface, centre, white)
            .and_then(|geometry| geometry.with_lines(lines)?.with_points(points))
            .map_err(|error| Error::in_file(path, error))?;
        geometry.origin = Some((origin.clone(), meshes.len()));
        let shading = if strokes.is_empty() { surface.material.shading } else { Shading::Unlit };
        meshes.push(Mesh {
            name: if used.name.is_empty() { paths::stem(path) } else { used.name.clone() },
            material: Material { shading, ..surface.material.clone() },
            transform: DMat4::from_translation(centre),
            ..Mesh::new(geometry)
        });
    }
    Ok(meshes)
}

fn distant_centre(model: &Model) -> DVec3 {
    let strokes = model.strokes.iter().flat_map(|stroke| &stroke.corners).filter(|_| model.corners.is_empty());
    polygons::distant_centre(model.corners.iter().chain(strokes).map(|it| model.positions[it.position as usize]))
}

/// The value of full brightness in vertex colours, which some scanners write as bytes.
fn white_level(model: &Model) -> f32 {
    if model.colors.iter().flatten().any(|color| color.max_element() >= 2.0) { 255.0 } else { 1.0 }
}

/// Numbers the distinct corners of one mesh after another.
struct Numbering {
    vertices: Vec<Corner>,
    /// For each position, the first vertex that has it. Entries left by earlier meshes fail that test.
    first: Vec<u32>,
    /// The further vertices at seams and creases, which are few enough to hash.
    others: HashMap<Corner, u32>,
}

impl Numbering {
    fn number(&mut self, corner: Corner) -> u32 {
        let (next, first) = (self.vertices.len() as u32, &mut self.first[corner.position as usize]);
        let number = match self.vertices.get(*first as usize) {
            Some(&known) if known == corner => *first,
            Some(known) if known.position == corner.position => *self.others.entry(corner).or_insert(next),
            _ => {
                *first = next;
                next
            }
        };
        if number == next {
            self.vertices.push(corner);
        }
        number
    }

    /// The vertices so far, after which numbers start again from 0.
    fn finish_mesh(&mut self) -> Vec<Corner> {
        self.others = HashMap::new();
        std::mem::take(&mut self.vertices)
    }
}

fn faces(model: &Model, polygons: &[&Polygon], numbering: &mut Numbering) -> Vec<Face> {
    let (mut faces, mut indices, mut outline) = (Vec::with_capacity(polygons.len()), Vec::new(), Vec::new());
    for polygon in polygons {
        indices.clear();
        indices.extend(model.corners[polygon.corners.clone()].iter().map(|&corner| numbering.number(corner)));
        outline.clear();
        outline.extend(model.outline(polygon));
        polygons::cover(&indices, &outline, &mut faces);
    }
    faces
}

fn lines_and_points(strokes: &[&Stroke], numbering: &mut Numbering) -> (Vec<[u32; 2]>, Vec<u32>) {
    let (mut lines, mut points) = (Vec::new(), Vec::new());
    for stroke in strokes {
        let vertices: Vec<_> = stroke.corners.iter().map(|&corner| numbering.number(corner)).collect();
        if stroke.is_joined { lines.extend(vertices.array_windows()) } else { points.extend(vertices) }
    }
    (lines, points)
}

fn geometry(
    model: &Model,
    vertices: &[Corner],
    faces: Vec<Face>,
    surface: &Surface,
    centre: DVec3,
    white: f32,
) -> Result<Geometry> {
    let positions = vertices.iter().map(|vertex| (model.positions[vertex.position as usize] - centre).as_vec3());
    let normals = vertices.iter().map(|vertex| model.normals.get(vertex.normal as usize).copied().unwrap_or_default());
    let mut geometry = Geometry::new(positions, faces)?.with_normals(normals.collect())?;
    if vertices.iter().any(|vertex| vertex.uv != ABSENT) {
        let uvs = vertices.iter().map(|vertex| model.uvs.get(vertex.uv as usize).copied().unwrap_or_default());
        // OBJ's v runs upwards.
        let uvs = uvs.map(|uv| uv * surface.uv_scale + surface.uv_offset).map(|uv| vec2(uv.x, 1.0 - uv.y));
        geometry = geometry.with_uvs(uvs.collect())?;
    }
    let colors = vertices.iter().map(|vertex| model.colors.get(vertex.position as usize).copied().flatten());
    if colors.clone().any(|color| color.is_some()) {
        geometry = geometry
            .with_colors(colors.map(|color| color.map_or(Vec3::ONE, |color| color / white).extend(1.0)).collect())?;
    }
    Ok(geometry)
}
