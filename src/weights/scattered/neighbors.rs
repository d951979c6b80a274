//! The samples nearest to a point.

use std::collections::BinaryHeap;

use glam::DVec2;

use super::boxes::BoxTree;

/// The `count` nearest points, each with its squared distance. Of two that are equally near, the first counts.
pub(super) fn nearest(points: &[DVec2], tree: &BoxTree, point: DVec2, count: usize) -> Vec<(usize, f64)> {
    // Numbers that are not negative sort as their bits do.
    let mut best = BinaryHeap::with_capacity(count);
    tree.search(point, f64::INFINITY, |sample| {
        let candidate = (points[sample].distance_squared(point).to_bits(), sample);
        if best.len() < count {
            best.push(candidate);
        } else if let Some(mut farthest) = best.peek_mut()
            && candidate < *farthest
        {
            *farthest = candidate;
        }
        best.peek().filter(|_| best.len() == count).map_or(f64::INFINITY, |&(bits, _)| f64::from_bits(bits))
    });
    best.into_sorted_vec().into_iter().map(|(bits, sample)| (sample, f64::from_bits(bits))).collect()
}
