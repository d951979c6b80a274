//! Normals for the corners of polygons.
//!
//! Corners that meet across a smooth edge share one normal, the mean of their polygons' normals
//! by area. Texture coordinates play no part, so their seams do not show.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, Vec3};
use smallvec::SmallVec;

use super::area_normal;

/// Which polygons are smooth with each other, as OBJ's `s` statement says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::formats) enum Smoothing {
    #[default]
    Unstated,
    Off,
    Group(u32),
}

pub(in crate::formats) struct Polygons<'a> {
    pub positions: &'a [DVec3],
    /// The position of each corner, one polygon after another.
    pub corners: &'a [u32],
    pub polygons: Vec<(Range<usize>, Smoothing)>,
}

/// One polygon's side of an edge.
struct Side {
    /// The two vertices, the lower first, and the polygon's corners at them.
    vertices: [u32; 2],
    corners: [u32; 2],
    polygon: u32,
    /// The polygon runs from the first to the second.
    rises: bool,
}

impl Polygons<'_> {
    /// Some normals, and the index of each corner's among them.
    pub fn normals(&self) -> (Vec<Vec3>, Vec<u32>) {
        let outline =
            |corners: &Range<usize>| self.corners[corners.clone()].iter().map(|&at| self.positions[at as usize]);
        let areas: Vec<DVec3> = self.polygons.iter().map(|(corners, _)| area_normal(outline(corners))).collect();
        let mut fans = smooth_fans(self, &areas);

        // A fan's root is its first corner, so it is numbered before the others ask for it.
        let (mut sums, mut indices) = (Vec::new(), Vec::with_capacity(self.corners.len()));
        for ((corners, _), &area) in self.polygons.iter().zip(&areas) {
            for corner in corners.clone() {
                let index = indices.get(fans.root(corner as u32)).copied().unwrap_or(sums.len() as u32);
                sums.resize(sums.len().max(index as usize + 1), DVec3::ZERO);
                sums[index as usize] += area;
                indices.push(index);
            }
        }
        (sums.iter().map(|sum| sum.normalize_or_zero().as_vec3()).collect(), indices)
    }
}

/// Joins corners across each edge within a smoothing group or, if there is none, that is no crease.
fn smooth_fans(model: &Polygons, areas: &[DVec3]) -> Sets {
    let sides = sides(model);
    let normals: Vec<DVec3> = areas.iter().map(|area| area.normalize_or_zero()).collect();
    let cosine = |a: &Side, b: &Side| normals[a.polygon as usize].dot(normals[b.polygon as usize]);
    let are_twins = |a: &Side, b: &Side| {
        let [first, second] = [a, b].map(|side| &model.corners[model.polygons[side.polygon as usize].0.clone()]);
        let shared =
            |&at: &u32| second.iter().any(|&other| model.positions[other as usize] == model.positions[at as usize]);
        // Searching the corners of large ones would take quadratic time.
        a.rises != b.rises
            && cosine(a, b) < -0.999
            && first.len() == second.len()
            && (first.len() > 16 || first.iter().all(shared))
    };
    let edges = || sides.chunk_by(|a, b| a.vertices == b.vertices).flat_map(|edge| neighbours(edge, are_twins));
    let crease = crease_cosine(&edges().map(|(a, b)| cosine(a, b)).collect::<Vec<_>>());

    let mut fans = Sets((0..model.corners.len() as u32).collect());
    for (a, b) in edges() {
        let smooth = match [a, b].map(|side| model.polygons[side.polygon as usize].1) {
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

/// The pairs that meet, among the sides of one edge.
///
/// Twins are one polygon, repeated back to back. Where there are any, the fronts make one surface and the backs another.
fn neighbours(edge: &[Side], are_twins: impl Fn(&Side, &Side) -> bool) -> SmallVec<[(&Side, &Side); 2]> {
    /// More sides than this are no surface, with or without a back.
    const MOST: usize = 8;
    let pairs = || (0..edge.len()).flat_map(|last| edge[..last].iter().map(move |side| (side, &edge[last])));
    if edge.len() <= MOST && pairs().any(|(a, b)| are_twins(a, b)) {
        pairs().filter(|(a, b)| a.rises != b.rises && !are_twins(a, b)).collect()
    } else {
        edge.array_windows().map(|[a, b]| (a, b)).collect()
    }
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
fn sides(model: &Polygons) -> Vec<Side> {
    // Some exporters repeat a position at each texture seam. In a smoothing group, though, a
    // repeated position is how a crease is made.
    let mut first_at = HashMap::with_capacity(model.positions.len());
    let bits = |position: &DVec3| (*position + 0.0).to_array().map(f64::to_bits);
    let welded: Vec<u32> =
        (0..).zip(model.positions).map(|(index, position)| *first_at.entry(bits(position)).or_insert(index)).collect();

    let mut sides = Vec::with_capacity(model.corners.len());
    for (index, (corners, smoothing)) in (0..).zip(&model.polygons).filter(|(_, polygon)| polygon.1 != Smoothing::Off) {
        let end = |corner: usize| {
            let position = model.corners[corner];
            (if *smoothing == Smoothing::Unstated { welded[position as usize] } else { position }, corner as u32)
        };
        for (from, to) in corners.clone().zip(corners.clone().cycle().skip(1)) {
            let (low, high) = (end(from).min(end(to)), end(from).max(end(to)));
            sides.push(Side {
                vertices: [low.0, high.0],
                corners: [low.1, high.1],
                polygon: index,
                rises: low == end(from),
            });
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
