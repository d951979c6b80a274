//! Piecewise linear weights on triangles between the samples.

use std::collections::HashSet;
use std::sync::OnceLock;

use glam::DVec2;

use super::boxes::{self, Bounds, BoxTree};
use super::delaunay::{BOUNDARY, triangulate};
use super::predicates::{along_edge, orientation, precise_area, slack};
use super::samples::in_range;
use super::{SampleWeights, Samples};
use crate::{Error, Result};

/// A walk that has not arrived after this many steps gives way to a tree, whose search costs about as much.
const LONGEST_WALK: usize = 32;

/// Areas are off by some ε times the square of a triangle's size. Below this share of that square, that would
/// show in the twelfth digit of a weight.
const SLIVER: f64 = 1e-4;

/// Triangles whose corners are samples. Within each, the weights are barycentric.
///
/// A point is found by walking from a triangle nearby, always across the edge opposite the most
/// negative weight. On a mesh that is not Delaunay's, a walk can meet a hole or go round in a
/// circle; a tree of bounding boxes then finds the point.
///
/// ```
/// use baryscope::{glam::dvec2, weights::{Samples, Triangulation}};
///
/// let samples = Samples::new(vec![dvec2(0., 0.), dvec2(4., 0.), dvec2(0., 4.), dvec2(5., 5.)])?;
/// let mesh = Triangulation::delaunay(&samples)?;
/// assert_eq!(mesh.weights(dvec2(1., 2.)).unwrap().apply(&[10.0, 20.0, 30.0, 0.0]), 22.5);
/// assert_eq!(mesh.weights(dvec2(-1., 2.)), None);
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Triangulation {
    samples: Samples,
    triangles: Vec<[usize; 3]>,
    /// For each corner of each triangle, the triangle across the opposite edge.
    across: Vec<[u32; 3]>,
    starts: Starts,
    /// For each sample, a triangle that has it.
    beside: OnceLock<Vec<usize>>,
    tree: OnceLock<BoxTree>,
}

/// What a triangle says about a point.
enum Step {
    Inside([f64; 3]),
    Next(usize),
    Blocked,
}

impl Triangulation {
    /// The Delaunay triangulation, which covers the hull. Fails if the samples lie on one line.
    pub fn delaunay(samples: &Samples) -> Result<Self> {
        let (triangles, across) = triangulate(samples.points())?;
        Ok(Self::assemble(samples, triangles, across))
    }

    /// Your own triangles, each three indices of samples, running either way round.
    ///
    /// They may leave holes, bays and islands. Fails if there are none, if one has a bad index or no
    /// area, or if two lie on the same side of an edge that they share. Where triangles overlap in
    /// any other way, a point gets the weights of one of them.
    pub fn new(samples: &Samples, mut triangles: Vec<[usize; 3]>) -> Result<Self> {
        let (points, count) = (samples.points(), samples.points().len());
        if triangles.is_empty() {
            return Err(Error::Invalid("there are no triangles".into()));
        }
        let mut edges = Vec::with_capacity(3 * triangles.len());
        for (triangle, corners) in triangles.iter_mut().enumerate() {
            if let Some(sample) = corners.iter().find(|&&sample| sample >= count) {
                return Err(Error::Invalid(format!(
                    "triangle {triangle} uses sample {sample}, but there are {count} (both count from 0)"
                )));
            }
            let area = orientation(points[corners[0]], points[corners[1]], points[corners[2]]);
            if area == 0.0 {
                return Err(Error::Invalid(format!("triangle {triangle} has no area (they count from 0)")));
            } else if area < 0.0 {
                corners.swap(1, 2);
            }
            edges.extend((0..3).map(|corner| {
                let (from, to) = (corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
                ((from.min(to), from.max(to)), from < to, triangle, corner)
            }));
        }
        edges.sort_unstable();
        let mut across = vec![[BOUNDARY; 3]; triangles.len()];
        for pair in edges.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let [(_, side, first, corner), (_, other_side, second, other_corner)] = [pair[0], pair[1]];
            if side == other_side {
                return Err(Error::Invalid(format!("triangles {first} and {second} overlap (they count from 0)")));
            }
            across[first][corner] = second as u32;
            across[second][other_corner] = first as u32;
        }
        Ok(Self::assemble(samples, triangles, across))
    }

    fn assemble(samples: &Samples, triangles: Vec<[usize; 3]>, across: Vec<[u32; 3]>) -> Self {
        let center = |corners: &[usize; 3]| corners.iter().map(|&corner| samples.points()[corner]).sum::<DVec2>() / 3.0;
        let starts = Starts::new(samples.bounds(), triangles.iter().map(center));
        Self { samples: samples.clone(), triangles, across, starts, beside: OnceLock::new(), tree: OnceLock::new() }
    }

    /// Each triangle's samples, anticlockwise with y up.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// The weights of the corners of the triangle that holds a point, none of them negative.
    ///
    /// A point that only rounding puts outside an edge is taken to lie on it. Returns `None` if no
    /// triangle holds the point.
    pub fn weights(&self, point: DVec2) -> Option<SampleWeights> {
        let (triangle, shares) = self.locate(point)?;
        SampleWeights::from_shares(self.triangles[triangle].into_iter().zip(shares))
    }

    /// The triangles visited on the way to a point, `from_triangle` first, none twice.
    ///
    /// If a triangle holds the point, it is the last: a walk that meets a boundary or its own path
    /// jumps there. The list is empty if `from_triangle` does not exist or the point is out of range.
    pub fn walk(&self, from_triangle: usize, point: DVec2) -> Vec<usize> {
        let (mut path, mut visited) = (Vec::new(), HashSet::new());
        if from_triangle >= self.triangles.len() || !in_range(point) {
            return path;
        }
        let mut triangle = from_triangle;
        while visited.insert(triangle) {
            path.push(triangle);
            match self.step(triangle, point) {
                Step::Inside(_) => return path,
                Step::Next(next) => triangle = next,
                Step::Blocked => break,
            }
        }
        if let Some((found, _)) = self.search(point) {
            path.truncate(path.iter().position(|&triangle| triangle == found).unwrap_or(path.len()));
            path.push(found);
        }
        path
    }

    fn locate(&self, point: DVec2) -> Option<(usize, [f64; 3])> {
        if !in_range(point) {
            return None;
        }
        let walk = |mut triangle: usize, steps: usize| {
            for _ in 0..steps {
                match self.step(triangle, point) {
                    Step::Inside(shares) => return Some((triangle, shares)),
                    Step::Next(next) => triangle = next,
                    Step::Blocked => break,
                }
            }
            None
        };
        // Among slivers, the grid's cells are too coarse and the tree's boxes too large, but the nearest sample is close.
        let from_nearest = || {
            let &(nearest, _) = self.samples.in_hull(point).then(|| self.samples.neighbors(point, 1))??.first()?;
            let beside = self.beside.get_or_init(|| {
                let mut beside = vec![0; self.samples.points().len()];
                (0..)
                    .zip(&self.triangles)
                    .for_each(|(triangle, corners)| corners.iter().for_each(|&it| beside[it] = triangle));
                beside
            });
            walk(beside[nearest], 8 * LONGEST_WALK)
        };
        walk(self.starts.near(point), LONGEST_WALK).or_else(from_nearest).or_else(|| self.search(point))
    }

    fn corners(&self, triangle: usize) -> [DVec2; 3] {
        self.triangles[triangle].map(|corner| self.samples.points()[corner])
    }

    fn step(&self, triangle: usize, point: DVec2) -> Step {
        let [a, b, c] = self.corners(triangle);
        let edges = [[b, c], [c, a], [a, b]];
        let areas = edges.map(|[from, to]| orientation(from, to, point));
        let least = usize::from(areas[1] < areas[0]);
        let least = if areas[2] < areas[least] { 2 } else { least };
        if areas[least] < 0.0 {
            let next = self.across[triangle][least];
            if next == BOUNDARY { Step::Blocked } else { Step::Next(next as usize) }
        } else if areas.iter().sum::<f64>() < SLIVER * (a.distance_squared(b) + a.distance_squared(c)) {
            Step::Inside(edges.map(|[from, to]| precise_area(from, to, point).max(0.0)))
        } else {
            Step::Inside(areas)
        }
    }

    /// Finds a point without walking: a triangle that holds it or, failing that, one with an edge through it.
    fn search(&self, point: DVec2) -> Option<(usize, [f64; 3])> {
        if !self.samples.in_hull(point) {
            return None;
        }
        let tree = self.tree.get_or_init(|| {
            BoxTree::new((0..self.triangles.len()).map(|triangle| {
                let [low, high] = boxes::bounds(self.corners(triangle));
                [low - slack(low, high), high + slack(low, high)]
            }))
        });
        let (mut inside, mut on_edge) = (None, None);
        tree.search(point, 0.0, |triangle| {
            if let Step::Inside(shares) = self.step(triangle, point) {
                inside = Some((triangle, shares));
            }
            let corners = self.corners(triangle);
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                if let Some(share) = along_edge(corners[from], corners[to], point) {
                    let mut shares = [0.0; 3];
                    (shares[from], shares[to]) = (1.0 - share, share);
                    on_edge = Some((triangle, shares));
                }
            }
            if inside.is_some() { -1.0 } else { 0.0 }
        });
        inside.or(on_edge)
    }
}

/// Where a walk starts: a grid that remembers a triangle near each cell.
#[derive(Clone, Debug)]
struct Starts {
    origin: DVec2,
    cells_per_unit: DVec2,
    size: [usize; 2],
    triangles: Vec<u32>,
}

impl Starts {
    /// A grid of roughly square cells, one for every two of the triangles whose centres are given.
    fn new([low, high]: Bounds, centers: impl ExactSizeIterator<Item = DVec2>) -> Self {
        let (extent, cells) = (high - low, centers.len().div_ceil(2));
        let columns = ((cells as f64 * extent.x / extent.y).sqrt() as usize).clamp(1, cells);
        let size = [columns, cells / columns];
        let cells_per_unit = DVec2::from(size.map(|side| side as f64)) / extent;
        let mut starts = Self { origin: low, cells_per_unit, size, triangles: Vec::new() };

        let mut found = vec![None; size[0] * size[1]];
        for (triangle, center) in (0..).zip(centers) {
            found[starts.cell(center)] = Some(triangle);
        }
        // An empty cell borrows from the one before it or, at the start of a row, from the first that has a triangle.
        let mut last = 0;
        for row in found.chunks(columns) {
            last = row.iter().find_map(|&triangle| triangle).unwrap_or(last);
            for triangle in row {
                last = triangle.unwrap_or(last);
                starts.triangles.push(last);
            }
        }
        starts
    }

    fn near(&self, point: DVec2) -> usize {
        self.triangles[self.cell(point)] as usize
    }

    fn cell(&self, point: DVec2) -> usize {
        let at = (point - self.origin) * self.cells_per_unit;
        (at.y as usize).min(self.size[1] - 1) * self.size[0] + (at.x as usize).min(self.size[0] - 1)
    }
}
