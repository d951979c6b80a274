//! The convex hull of points in the plane.

use glam::DVec2;

use super::predicates::{along_edge, orientation};

/// The hull's corners, anticlockwise, by Andrew's monotone chain. `order` sorts the points by x, then y.
pub(super) fn corners(points: &[DVec2], order: &[usize]) -> Vec<usize> {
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
pub(super) fn contains(points: &[DVec2], corners: &[usize], point: DVec2) -> bool {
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
