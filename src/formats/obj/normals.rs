//! Normals for the corners that have none.
//!
//! Corners that meet across a smooth edge share one normal, the mean of their polygons' normals
//! by area. Texture coordinates play no part, so their seams do not show.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, Vec3};

use super::parse::{ABSENT, Model, Smoothing};
use super::polygon::area_normal;

/// One polygon's side of an edge.
struct Side {
    /// The two vertices, the lower first, and the polygon's corners at them.
    vertices: [u32; 2],
    corners: [u32; 2],
    polygon: u32,
}

/// Gives a normal to every corner that has none, or a zero one.
pub(super) fn fill_in(model: &mut Model) {
    let lacks = |normal: u32, normals: &[Vec3]| normal == ABSENT || normals[normal as usize] == Vec3::ZERO;
    if !model.corners.iter().any(|corner| lacks(corner.normal, &model.normals)) {
        return;
    }
    let areas: Vec<DVec3> = model.polygons.iter().map(|polygon| area_normal(model.outline(polygon))).collect();
    let mut fans = smooth_fans(model, &areas);

    let mut sums = vec![DVec3::ZERO; model.corners.len()];
    for (polygon, &area) in model.polygons.iter().zip(&areas) {
        for corner in polygon.corners.clone() {
            sums[fans.root(corner as u32)] += area;
        }
    }
    let mut indices = vec![ABSENT; model.corners.len()];
    for (index, corner) in (0..).zip(&mut model.corners) {
        if lacks(corner.normal, &model.normals) {
            let fan = fans.root(index);
            if indices[fan] == ABSENT {
                indices[fan] = model.normals.len() as u32;
                model.normals.push(sums[fan].normalize_or_zero().as_vec3());
            }
            corner.normal = indices[fan];
        }
    }
}

/// Joins corners across each edge within a smoothing group or, if there is none, that is no crease.
fn smooth_fans(model: &Model, areas: &[DVec3]) -> Sets {
    let sides = sides(model);
    let edges = || sides.windows(2).map(|pair| (&pair[0], &pair[1])).filter(|(a, b)| a.vertices == b.vertices);
    let normals: Vec<DVec3> = areas.iter().map(|area| area.normalize_or_zero()).collect();
    let cosine = |a: &Side, b: &Side| normals[a.polygon as usize].dot(normals[b.polygon as usize]);

    let crease = crease_cosine(&edges().map(|(a, b)| cosine(a, b)).collect::<Vec<_>>());

    let mut fans = Sets((0..model.corners.len() as u32).collect());
    for (a, b) in edges() {
        let smooth = match [a, b].map(|side| model.polygons[side.polygon as usize].smoothing) {
            [Smoothing::Unstated, Smoothing::Unstated] => cosine(a, b) > crease,
            [first, second] => first == second,
        };
        if smooth {
            fans.join(a.corners[0], b.corners[0]);
            fans.join(a.corners[1], b.corners[1]);
        }
    }
    fans
}

/// The cosine of the least bend that is a crease, given those of all the model's edges.
///
/// The coarse cage of an animal bends further than the chamfer of a machine part, so no one angle
/// suits both. What tells them apart is that the animal bends nearly everywhere, and by all amounts.
fn crease_cosine(bends: &[f64]) -> f64 {
    const COS_2: f64 = 0.9994;
    const COS_40: f64 = 0.766;
    const COS_85: f64 = 0.087;
    const COS_170: f64 = -0.985;

    let share =
        |range: Range<f64>| bends.iter().filter(|bend| range.contains(bend)).count() as f64 / bends.len().max(1) as f64;
    // A third of a cylinder's edges bend gently.
    let rounded = share(COS_40..COS_2) > 0.4;
    let coarse = share(COS_85..COS_40) > 0.15;
    match (rounded, coarse) {
        (false, _) => COS_40,
        (true, false) => COS_85,
        (true, true) => COS_170,
    }
}

/// The sides of all polygons that may be smooth, with those of one edge next to each other.
fn sides(model: &Model) -> Vec<Side> {
    // Some exporters repeat a position at each texture seam. In a smoothing group, though, a
    // repeated position is how a crease is made.
    let mut first_at = HashMap::with_capacity(model.positions.len());
    let bits = |position: &DVec3| (*position + 0.0).to_array().map(f64::to_bits);
    let welded: Vec<u32> =
        (0..).zip(&model.positions).map(|(index, position)| *first_at.entry(bits(position)).or_insert(index)).collect();

    let mut sides = Vec::with_capacity(model.corners.len());
    for (index, polygon) in (0..).zip(&model.polygons).filter(|(_, polygon)| polygon.smoothing != Smoothing::Off) {
        let end = |corner: usize| {
            let position = model.corners[corner].position;
            (if polygon.smoothing == Smoothing::Unstated { welded[position as usize] } else { position }, corner as u32)
        };
        for (from, to) in polygon.corners.clone().zip(polygon.corners.clone().cycle().skip(1)) {
            let (low, high) = (end(from).min(end(to)), end(from).max(end(to)));
            sides.push(Side { vertices: [low.0, high.0], corners: [low.1, high.1], polygon: index });
        }
    }
    sides.sort_unstable_by_key(|side| {
        (u64::from(side.vertices[0]) << 32 | u64::from(side.vertices[1]), side.corners[0])
    });
    sides
}

/// Disjoint sets, as the parent of each member.
struct Sets(Vec<u32>);

impl Sets {
    fn root(&mut self, member: u32) -> usize {
        let mut at = member as usize;
        while self.0[at] as usize != at {
            self.0[at] = self.0[self.0[at] as usize];
            at = self.0[at] as usize;
        }
        at
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
