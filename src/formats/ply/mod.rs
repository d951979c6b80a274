//! PLY models and point clouds, as text or binary.
//!
//! The reader is our own because the usual crate, `ply-rs-bw`, reads text in one encoding and with one kind of decimal mark.

mod header;
mod lists;
mod numbers;

use std::path::Path;

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4, vec2};

use self::header::Header;
use self::lists::Lists;
use self::numbers::{Binary, Text};
use super::loader::Loader;
use super::polygons::normals::{Polygons, Smoothing};
use super::text::{self, quote};
use super::{paths, polygons};
use crate::scene::{AlphaMode, Face, Geometry, Material, Mesh, Origin, Shading, limits, memory};
use crate::{Error, Result};

/// A model of more corners is taken for a scan, which has no creases and would take long to search for them.
const MOST_CREASED: usize = 1_000_000;

/// A part for the faces, then an unlit one for the edges or, if there are neither, for the vertices as points.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Vec<Mesh>> {
    let bytes = loader.bytes(path, limits::FILE_BYTES)?;
    let read = |loader: &mut Loader| {
        let (header, mut lists) = parse(path, bytes)?;
        lists.mend()?;
        lists.left_out.extend((header.textures.len() > 1).then_some("all textures but the first"));
        for what in &lists.left_out {
            loader.warn(Error::in_file(path, format!("{what} are left out")));
        }
        let material = material(loader, path, &header, &lists);
        parts(path, &lists, &material)
    };
    read(loader).map_err(|error| error.placed_in(path))
}

fn parse(path: &Path, bytes: Vec<u8>) -> Result<(Header, Lists)> {
    /// What a vertex or a face may come to, on the way to a mesh.
    const ELEMENT_BYTES: usize = 100;
    let check_room = |header: &Header, length: usize| {
        let count: usize = header.elements.iter().map(|element| element.count).sum();
        memory::check_room("reading the model", count.min(length) * ELEMENT_BYTES + length)
    };
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 16)]).to_lowercase();
    if start.split(['\r', '\n']).any(|line| line.trim_start().starts_with("format") && line.contains("binary")) {
        let header = Header::read(path, &bytes)?;
        check_room(&header, bytes.len())?;
        let numbers = Binary { rest: &bytes[header.length..], is_big_endian: header.is_big_endian };
        Lists::read(path, &header, numbers).map(|lists| (header, lists))
    } else {
        let text = text::decode(bytes)?.ok_or_else(|| Error::Invalid("this is neither text nor binary PLY".into()))?;
        let header = Header::read(path, text.as_bytes())?;
        check_room(&header, text.len())?;
        let numbers = Text::new(text.get(header.length..).unwrap_or_default(), header.lines);
        Lists::read(path, &header, numbers).map(|lists| (header, lists))
    }
}

impl Lists {
    /// Makes every attribute finite, and brings colours to between 0 and 1. Fails if a face's corner is not finite.
    fn mend(&mut self) -> Result<()> {
        let is_lost = |position: &DVec3| !position.as_vec3().is_finite();
        if self.positions.iter().any(is_lost) {
            let mut used = self.corners.iter().chain(self.edges.as_flattened());
            if let Some(vertex) = used.find(|&&vertex| is_lost(&self.positions[vertex as usize])) {
                return Err(Error::Invalid(format!("vertex {vertex} is used, but is not finite (they count from 0)")));
            }
            self.left_out.insert("points that are not finite");
        }
        // Exporters write either for a face without area, and some write zeros throughout.
        if self.normals.iter().any(|normal| !normal.is_finite())
            || self.normals.iter().all(|&normal| normal == Vec3::ZERO)
        {
            self.normals = Vec::new();
        }
        for uv in self.uvs.iter_mut().chain(&mut self.corner_uvs) {
            if !uv.is_finite() {
                self.left_out.insert("texture coordinates that are not finite numbers");
                *uv = Vec2::ZERO;
            }
            *uv = vec2(uv.x, 1.0 - uv.y);
        }
        for colors in [&mut self.colors, &mut self.corner_colors] {
            for color in colors.iter_mut().filter(|color| !color.is_finite()) {
                self.left_out.insert("colours that are not finite numbers");
                *color = Vec4::ONE;
            }
            // Some write bytes as floats, and some an alpha of zero for none.
            let most = colors.iter().copied().fold(Vec4::ZERO, Vec4::max);
            let white = [most.truncate().max_element(), most.w].map(|most| if most >= 2.0 { 255.0 } else { 1.0 });
            for color in colors {
                let alpha = if most.w > 0.0 { color.w / white[1] } else { 1.0 };
                *color = (color.truncate() / white[0]).extend(alpha).clamp(Vec4::ZERO, Vec4::ONE);
            }
        }
        // Strips have no attributes of their own.
        if !self.corner_uvs.is_empty() {
            self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
        }
        if !self.corner_colors.is_empty() {
            self.corner_colors.resize(self.corners.len(), Vec4::ONE);
        }
        Ok(())
    }

    fn polygons(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end as usize)..end as usize))
    }

    /// Faces that cover the polygons, with `vertices` at their corners.
    fn covering(&self, vertices: &[u32]) -> Vec<Face> {
        let (mut faces, mut outline) = (Vec::with_capacity(self.ends.len()), Vec::new());
        for corners in self.polygons() {
            outline.clear();
            let shaping = self.corners[corners.clone()].iter().filter(|_| corners.len() > 3);
            outline.extend(shaping.map(|&vertex| self.positions[vertex as usize]));
            polygons::cover(&vertices[corners], &outline, &mut faces);
        }
        faces
    }

    /// The vertices that `picks` names, or all, with their own attributes.
    fn geometry(&self, centre: DVec3, picks: Option<&[u32]>, faces: Vec<Face>) -> Result<Geometry> {
        fn picked<T: Copy>(list: &[T], picks: Option<&[u32]>) -> Option<Vec<T>> {
            let pick = |picks: &[u32]| picks.iter().map(|&vertex| list[vertex as usize]).collect();
            (!list.is_empty()).then(|| picks.map_or_else(|| list.to_vec(), pick))
        }
        let place =
            |&position: &DVec3| Some((position - centre).as_vec3()).filter(|it| it.is_finite()).unwrap_or_default();
        let mut geometry = match picks {
            Some(picks) => Geometry::new(picks.iter().map(|&vertex| place(&self.positions[vertex as usize])), faces)?,
            None => Geometry::new(self.positions.iter().map(place), faces)?,
        };
        if let Some(normals) = picked(&self.normals, picks) {
            geometry = geometry.with_normals(normals)?;
        }
        if let Some(uvs) = picked(&self.uvs, picks) {
            geometry = geometry.with_uvs(uvs)?;
        }
        match picked(&self.colors, picks) {
            Some(colors) => geometry.with_colors(colors),
            None => Ok(geometry),
        }
    }

    fn surface(&self, centre: DVec3) -> Result<Geometry> {
        let has_creases = self.normals.is_empty() && self.corners.len() <= MOST_CREASED;
        if !has_creases && self.corner_uvs.is_empty() && self.corner_colors.is_empty() {
            return self.geometry(centre, None, self.covering(&self.corners));
        }
        // Each corner becomes a vertex.
        memory::check_room("reading the model", self.corners.len() * 100)?;
        let faces = self.covering(&(0..self.corners.len() as u32).collect::<Vec<_>>());
        let mut geometry = self.geometry(centre, Some(&self.corners), faces)?;
        if self.normals.is_empty() {
            let polygons = self.polygons().map(|corners| (corners, Smoothing::Unstated)).collect();
            let (normals, indices) =
                Polygons { positions: &self.positions, corners: &self.corners, polygons }.normals();
            geometry = geometry.with_normals(indices.iter().map(|&index| normals[index as usize]).collect())?;
        }
        if !self.corner_uvs.is_empty() {
            geometry = geometry.with_uvs(self.corner_uvs.clone())?;
        }
        if self.colors.is_empty() && !self.corner_colors.is_empty() {
            geometry = geometry.with_colors(self.corner_colors.clone())?;
        }
        Ok(geometry)
    }
}

fn material(loader: &mut Loader, path: &Path, header: &Header, lists: &Lists) -> Material {
    let texture = header.textures.first().and_then(|name| {
        let found =
            [name.as_str(), paths::last_part(name)].into_iter().find_map(|name| loader.find(paths::folder(path), name));
        let found = found.ok_or_else(|| Error::in_file(path, format!("the texture {} is missing", quote(name))));
        found.and_then(|file| loader.texture(&file)).map_err(|error| loader.warn(error)).ok()
    });
    let colors = if lists.colors.is_empty() { &lists.corner_colors } else { &lists.colors };
    let alpha = if colors.iter().any(|color| color.w < 0.99) { AlphaMode::Blend } else { AlphaMode::Opaque };
    Material { texture, alpha, ..Material::default() }
}

fn parts(path: &Path, lists: &Lists, material: &Material) -> Result<Vec<Mesh>> {
    let finite = || (0..).zip(&lists.positions).filter(|(_, position)| position.as_vec3().is_finite());
    let (centre, mut parts) = (polygons::distant_centre(finite().map(|(_, &position)| position)), Vec::new());
    if !lists.ends.is_empty() {
        parts.push((lists.surface(centre)?, Shading::Phong));
    }
    if !lists.edges.is_empty() {
        parts.push((lists.geometry(centre, None, Vec::new())?.with_lines(lists.edges.clone())?, Shading::Unlit));
    } else if parts.is_empty() {
        let points: Vec<u32> = finite().map(|(vertex, _)| vertex).collect();
        if points.is_empty() {
            return Err(Error::Invalid("none of its points is finite".into()));
        }
        parts.push((lists.geometry(centre, None, Vec::new())?.with_points(points)?, Shading::Unlit));
    }
    let part = |(number, (mut geometry, shading)): (usize, (Geometry, Shading))| {
        geometry.origin = Some((Origin::File(paths::absolute(path)), number));
        let (material, transform) = (Material { shading, ..material.clone() }, DMat4::from_translation(centre));
        Mesh { name: paths::stem(path), material, transform, ..Mesh::new(geometry) }
    };
    Ok(parts.into_iter().enumerate().map(part).collect())
}
