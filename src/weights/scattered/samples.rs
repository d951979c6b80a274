//! The positions of samples, their convex hull, and the weights that need nothing but distances.

use std::sync::{Arc, OnceLock};

use glam::DVec2;

use super::SampleWeights;
use super::boxes::{self, BoxTree};
use super::predicates::{along_edge, orientation};
use crate::{Error, Result};

/// Distinct positions in the plane at which values are known. Clones share their data.
///
/// ```
/// use baryscope::{glam::dvec2, weights::Samples};
///
/// let samples = Samples::new(vec![dvec2(0., 0.), dvec2(3., 0.)])?;
/// let weights = samples.inverse_distance(dvec2(1., 0.), 2.0, None).unwrap();
/// assert_eq!(weights.apply(&[0.0, 10.0]), 2.0);
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Samples(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    points: Vec<DVec2>,
    hull: Vec<usize>,
    tree: OnceLock<BoxTree>,
}

impl Samples {
    /// The largest coordinate of a sample or of a point. Delaunay's test takes fourth powers, which must stay finite.
    pub const LARGEST_COORDINATE: f64 = 1e60;

    /// Fails if there are no points, if one is not finite or is too large, or if two are the same.
    pub fn new(points: Vec<DVec2>) -> Result<Self> {
        if points.is_empty() {
            return Err(Error::Invalid("there are no samples".into()));
        }
        if let Some(sample) = points.iter().position(|&point| !in_range(point)) {
            let (DVec2 { x, y }, limit) = (points[sample], Self::LARGEST_COORDINATE);
            return Err(Error::Invalid(format!(
                "sample {sample} is at ({x:e}, {y:e}), but coordinates must lie within ±{limit:e}"
            )));
        }
        // Adding zero turns −0 into 0.
        let mut sorted: Vec<_> = points.iter().map(|&point| point + 0.0).zip(0..).collect();
        sorted.sort_unstable_by(|(a, i), (b, j)| {
            a.x.total_cmp(&b.x).then_with(|| a.y.total_cmp(&b.y).then(usize::cmp(i, j)))
        });
        if let Some(&[(DVec2 { x, y }, first), (_, second)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::Invalid(format!(
                "samples {first} and {second} are both at ({x}, {y}) (they count from 0); keep one, or average them"
            )));
        }
        let order: Vec<_> = sorted.into_iter().map(|(_, sample)| sample).collect();
        Ok(Self(Arc::new(Shared { hull: hull_corners(&points, &order), points, tree: OnceLock::new() })))
    }

    /// The positions, in the order given.
    pub fn points(&self) -> &[DVec2] {
        &self.0.points
    }

    /// The lowest and the highest corner of the smallest rectangle that holds the samples.
    pub fn bounds(&self) -> [DVec2; 2] {
        boxes::bounds(self.0.hull.iter().map(|&corner| self.0.points[corner]))
    }

    /// The corners of the convex hull, anticlockwise with y up. Samples on one line have two.
    pub fn hull(&self) -> Vec<usize> {
        self.0.hull.clone()
    }

    /// Whether a value at the point is interpolated, not extrapolated. The hull's edge, to within rounding, is inside.
    pub fn in_hull(&self, point: DVec2) -> bool {
        in_range(point) && hull_contains(self.points(), &self.0.hull, point)
    }

    /// All the weight on the nearest sample; of several, on the first. Returns `None` for a point that is out of range.
    pub fn nearest(&self, point: DVec2) -> Option<SampleWeights> {
        self.neighbors(point, 1)?.first().map(|&(sample, _)| SampleWeights::only(sample))
    }

    /// Shepard's weights, in proportion to 1 / distance^`power`, over all samples or the nearest `neighbors`.
    ///
    /// At a sample, all the weight is that sample's. Returns `None` for a point that is out of range,
    /// for no neighbours, and for a power that is not finite and positive.
    pub fn inverse_distance(&self, point: DVec2, power: f64, neighbors: Option<usize>) -> Option<SampleWeights> {
        if !(power.is_finite() && power > 0.0) {
            return None;
        }
        let near = self.neighbors(point, neighbors.unwrap_or(usize::MAX))?;
        let &(nearest, least) = near.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        if least == 0.0 {
            return Some(SampleWeights::only(nearest));
        }
        // Against the least distance, no share is above one, whatever the power and the scale.
        let share = |ratio: f64| if power == 2.0 { ratio } else { libm::pow(ratio, power / 2.0) };
        SampleWeights::from_shares(near.into_iter().map(|(sample, squared)| (sample, share(least / squared))))
    }

    /// The nearest `count` samples with their squared distances: nearest first, or in their own order if that is all.
    pub(super) fn neighbors(&self, point: DVec2, count: usize) -> Option<Vec<(usize, f64)>> {
        let points = self.points();
        (in_range(point) && count > 0).then(|| {
            if count >= points.len() {
                return points.iter().map(|sample| sample.distance_squared(point)).enumerate().collect();
            }
            let tree = self.0.tree.get_or_init(|| BoxTree::new(points.iter().map(|&point| [point; 2])));
            boxes::nearest(points, tree, point, count)
        })
    }
}

/// False for NaN too.
pub(super) fn in_range(point: DVec2) -> bool {
    point.abs().cmple(DVec2::splat(Samples::LARGEST_COORDINATE)).all()
}

/// The hull's corners, anticlockwise, by Andrew's monotone chain. `order` sorts the points by x, then y.
fn hull_corners(points: &[DVec2], order: &[usize]) -> Vec<usize> {
    if order.len() < 3 {
        return order.to_vec();
    }
    let chain = |order: &mut dyn Iterator<Item = &usize>| {
        let mut chain: Vec<usize> = Vec::new();
        for &next in order {
            while let [.., a, b] = chain[..]
                && orientation(points[a], points[b], points[next]) <= 0.0
            {
                chain.pop();
            }
            chain.push(next);
        }
        // The other chain starts here.
        chain.pop();
        chain
    };
    [chain(&mut order.iter()), chain(&mut order.iter().rev())].concat()
}

/// Whether a point is in the hull or, but for rounding, on its edge. Takes logarithmic time.
fn hull_contains(points: &[DVec2], corners: &[usize], point: DVec2) -> bool {
    let last = corners.len() - 1;
    let edge = |from: usize| [from, (from + 1) % corners.len()].map(|corner| points[corners[corner]]);
    let touches = |[a, b]: [DVec2; 2]| along_edge(a, b, point).is_some();
    if last < 2 {
        return touches(edge(0));
    }
    // The hull is a fan of triangles round its first corner, and only one of them can hold the point.
    let hub = points[corners[0]];
    let wedge = 1 + corners[2..last].partition_point(|&corner| orientation(hub, points[corner], point) >= 0.0);
    let edges = [0, wedge, last].map(edge);
    edges.iter().all(|&[a, b]| orientation(a, b, point) >= 0.0) || edges.into_iter().any(touches)
}
