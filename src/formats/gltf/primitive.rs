//! From one of a mesh's primitives to triangles, lines or points, with what morphs and bends them.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::accessor::Data;
use super::material::{Surface, encoded};
use super::schema::{Attributes, Primitive};
use super::within;
use crate::scene::{Face, Geometry, MorphTarget, Origin};
use crate::{Error, Result};

const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
pub(super) const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// What all the nodes that show a primitive share.
pub(super) struct Shape {
    pub geometry: Arc<Geometry>,
    pub targets: Arc<[MorphTarget]>,
    /// As a skin takes them; empty if the primitive has no joints.
    pub influences: Arc<[(u32, f32)]>,
    /// One more than the highest joint among those.
    pub joints: usize,
}

/// How large a primitive says it is.
pub(super) struct Extent {
    /// The accessor, and its count.
    positions: (usize, usize),
    faces: usize,
    /// Without normals the shading is flat, so faces can share no vertices.
    flat: bool,
    /// Of joints and weights.
    sets: usize,
    /// Its vertices, again for each morph target and further set, or its faces if they are more.
    pub cost: usize,
}

/// `None` if it has nothing to draw.
pub(super) fn extent(data: &Data, primitive: &Primitive) -> Result<Option<Extent>> {
    let attributes = &primitive.attributes;
    let Some(&positions) = attributes.get("POSITION") else { return Ok(None) };
    let count = data.accessor(positions)?.count;
    let listed = primitive.indices.map_or(Ok(count), |indices| data.accessor(indices).map(|it| it.count))?;
    let faces = match primitive.mode.unwrap_or(TRIANGLES) {
        POINTS => listed,
        LINES => listed / 2,
        LINE_LOOP if listed > 1 => listed,
        LINE_LOOP | LINE_STRIP => listed.saturating_sub(1),
        TRIANGLES => listed / 3,
        STRIP | FAN => listed.saturating_sub(2),
        mode => return Err(Error::Invalid(format!("{mode} is not a mode"))),
    };
    let flat = !attributes.contains_key("NORMAL") && primitive.mode.is_none_or(|mode| mode >= TRIANGLES);
    let sets = (0..).take_while(|set| attributes.contains_key(&format!("JOINTS_{set}"))).count();
    let kept = if flat { faces.saturating_mul(3).max(count) } else { count };
    let cost = kept.saturating_mul(primitive.targets.len() + sets.max(1)).max(faces);
    Ok((faces > 0).then_some(Extent { positions: (positions, count), faces, flat, sets, cost }))
}

/// `None` if it has nothing to draw. A flaw in what only colours it is a warning.
pub(super) fn read(
    data: &Data,
    primitive: &Primitive,
    surface: &Surface,
    origin: (Origin, usize),
    warn: &mut dyn FnMut(String),
) -> Result<Option<Shape>> {
    let (attributes, mode) = (&primitive.attributes, primitive.mode.unwrap_or(TRIANGLES));
    let Some(Extent { positions: (positions, count), faces, flat, sets, .. }) = extent(data, primitive)? else {
        return Ok(None);
    };

    // Reading these first shows that the count is no lie.
    let positions = data.floats::<3>(positions).map_err(|error| within("POSITION", error))?;
    let corners = corners(data, primitive.indices, mode, count).map_err(|error| within("indices", error))?;
    let vertices = Vertices { data, count, picks: flat.then_some(&corners) };
    let vectors = |attributes: &Attributes, name: &str| {
        let list = vertices.read(attributes, name, Data::floats::<3>)?;
        Ok::<Vec<Vec3>, Error>(list.into_iter().flatten().map(Vec3::from).collect())
    };
    let corner = |at: usize| if flat { at as u32 } else { corners[at] };
    let faces = (0..if mode < TRIANGLES { 0 } else { faces })
        .map(|face| Face::Triangle([0, 1, 2].map(|at| corner(3 * face + at))));
    let mut geometry = Geometry::new(vertices.picked(positions).into_iter().map(Vec3::from), faces)?;
    geometry = match mode {
        POINTS => geometry.with_points(corners.clone())?,
        LINES | LINE_LOOP | LINE_STRIP => geometry.with_lines(corners.as_chunks().0.to_vec())?,
        _ => geometry,
    };
    let normals = vertices.optional(attributes, "NORMAL", Data::any_floats::<3>, 0.0, warn);
    if let Some(normals) = normals.map(|normals| normals.into_iter().map(Vec3::from).collect::<Vec<_>>()) {
        // One that is zero would leave its faces unlit.
        let computed = |vertex: usize| geometry.shading_normals()[vertex];
        let mended =
            normals.iter().enumerate().map(|(vertex, &it)| if it == Vec3::ZERO { computed(vertex) } else { it });
        let mended = mended.collect();
        geometry = geometry.with_normals(mended)?;
    }
    if let Some(uvs) =
        vertices.optional(attributes, &format!("TEXCOORD_{}", surface.uv_set), Data::any_floats::<2>, 0.0, warn)
    {
        let uvs = uvs.into_iter().map(|uv| surface.uv_transform.transform_point2(Vec2::from(uv)));
        geometry = geometry.with_uvs(uvs.collect())?;
    }
    if let Some(colors) = vertices.optional(attributes, "COLOR_0", colors, 1.0, warn).filter(|_| !surface.glows) {
        geometry = geometry.with_colors(colors.into_iter().map(encoded).collect())?;
    }
    geometry.origin = Some(origin);

    let targets = primitive.targets.iter().enumerate().map(|(index, target)| {
        let read = || {
            let normals = if flat { Vec::new() } else { vectors(target, "NORMAL")? };
            Ok(MorphTarget { positions: vectors(target, "POSITION")?, normals })
        };
        read().map_err(|error: Error| within(format!("morph target {index}"), error))
    });
    let influences = vertices.influences(attributes, sets)?;
    Ok(Some(Shape {
        geometry: Arc::new(geometry),
        targets: targets.collect::<Result<_>>()?,
        joints: influences.iter().map(|&(joint, _)| joint as usize + 1).max().unwrap_or(0),
        influences: influences.into(),
    }))
}

/// Of the `count` vertices, three for each triangle, two for each line or one for each point.
fn corners(data: &Data, indices: Option<usize>, mode: u32, count: usize) -> Result<Vec<u32>> {
    let mut list = match indices {
        Some(indices) => data.integers::<1>(indices)?.into_flattened(),
        None => (0..count as u32).collect(),
    };
    if let Some(vertex) = list.iter().find(|&&vertex| vertex as usize >= count) {
        return Err(Error::Invalid(format!("vertex {vertex} is used, but there are {count} (they count from 0)")));
    }
    let picked = |places: fn(usize) -> [usize; 3]| (0..list.len() - 2).flat_map(places).map(|at| list[at]).collect();
    Ok(match mode {
        POINTS | LINES => list,
        LINE_LOOP | LINE_STRIP => {
            list.extend(list.first().copied().filter(|_| mode == LINE_LOOP));
            list.windows(2).flatten().copied().collect()
        }
        STRIP => picked(|face| [face, face + 1 + face % 2, face + 2 - face % 2]),
        FAN => picked(|face| [face + 1, face + 2, 0]),
        _ => {
            list.truncate(list.len() / 3 * 3);
            list
        }
    })
}

fn colors(data: &Data, accessor: usize) -> Result<Vec<[f32; 4]>> {
    if data.accessor(accessor)?.kind != "VEC3" {
        return data.any_floats(accessor);
    }
    Ok(data.any_floats(accessor)?.into_iter().map(|[red, green, blue]| [red, green, blue, 1.0]).collect())
}

/// Reads what a primitive has for each vertex.
struct Vertices<'a> {
    data: &'a Data<'a>,
    count: usize,
    /// The file's vertex for each of ours, unless they are the same.
    picks: Option<&'a [u32]>,
}

impl<'a> Vertices<'a> {
    fn read<T: Copy>(
        &self,
        attributes: &Attributes,
        name: &str,
        read: fn(&Data<'a>, usize) -> Result<Vec<T>>,
    ) -> Result<Option<Vec<T>>> {
        let Some(&accessor) = attributes.get(name) else { return Ok(None) };
        let list = match self.data.accessor(accessor).map(|accessor| accessor.count) {
            Ok(count) if count != self.count => {
                Err(Error::Invalid(format!("it has {count} elements, but there are {} vertices", self.count)))
            }
            _ => read(self.data, accessor),
        };
        Ok(Some(self.picked(list.map_err(|error| within(name, error))?)))
    }

    /// An attribute that the shape does not depend on. Elements that are not finite are filled with `instead`.
    fn optional<const N: usize>(
        &self,
        attributes: &Attributes,
        name: &str,
        read: fn(&Data<'a>, usize) -> Result<Vec<[f32; N]>>,
        instead: f32,
        warn: &mut dyn FnMut(String),
    ) -> Option<Vec<[f32; N]>> {
        let mut list =
            self.read(attributes, name, read).map_err(|error| warn(format!("{error}; it is left out"))).ok()??;
        let flawed = list.iter_mut().filter(|element| !element.iter().all(|number| number.is_finite()));
        let count = flawed.map(|element| element.fill(instead)).count();
        if count > 0 {
            warn(format!("{name}: values that are not finite numbers are left out ({count} in all)"));
        }
        Some(list)
    }

    fn picked<T: Copy>(&self, list: Vec<T>) -> Vec<T> {
        match self.picks {
            Some(picks) => picks.iter().map(|&vertex| list[vertex as usize]).collect(),
            None => list,
        }
    }

    /// Four from each set for each vertex, scaled to sum to one.
    fn influences(&self, attributes: &Attributes, sets: usize) -> Result<Vec<(u32, f32)>> {
        let each = 4 * sets;
        let mut all = vec![(0, 0.0); each * self.picks.map_or(self.count, <[u32]>::len)];
        for set in 0..sets {
            let joints = self.read(attributes, &format!("JOINTS_{set}"), Data::integers::<4>)?;
            let weights = self.read(attributes, &format!("WEIGHTS_{set}"), Data::floats::<4>)?;
            let lone = || Error::Invalid(format!("it has JOINTS_{set}, but no WEIGHTS_{set}"));
            let (joints, weights) = joints.zip(weights).ok_or_else(lone)?;
            for (vertex, (joints, weights)) in all.chunks_mut(each).zip(joints.into_iter().zip(weights)) {
                // A joint with no weight may be any number.
                for at in (0..4).filter(|&at| weights[at] > 0.0) {
                    vertex[4 * set + at] = (joints[at], weights[at]);
                }
            }
        }
        for vertex in all.chunks_mut(each.max(1)) {
            let sum: f64 = vertex.iter().map(|&(_, weight)| f64::from(weight)).sum();
            if sum == 0.0 {
                vertex[0].1 = 1.0;
            } else {
                vertex.iter_mut().for_each(|(_, weight)| *weight = (f64::from(*weight) / sum) as f32);
            }
        }
        Ok(all)
    }
}
