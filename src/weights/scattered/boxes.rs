//! A tree of bounding boxes, over samples or over triangles.

use std::collections::BinaryHeap;

use glam::DVec2;

/// The lowest and the highest corner of a rectangle.
pub(super) type Bounds = [DVec2; 2];

/// The most items in a leaf. Trying this many in turn costs less than choosing between them.
const LEAF: usize = 8;

/// The smallest rectangle that holds the points.
pub(super) fn bounds(points: impl IntoIterator<Item = DVec2>) -> Bounds {
    points.into_iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

/// Items halved again and again across their longer side, so that depth is logarithmic however they cluster.
#[derive(Clone, Debug)]
pub(super) struct BoxTree {
    /// Node `n` has the children `2n + 1` and `2n + 2`, which take the two halves of its items.
    nodes: Vec<Bounds>,
    items: Vec<usize>,
}

impl BoxTree {
    pub(super) fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut items: Vec<_> = boxes.enumerate().collect();
        let mut nodes = vec![[DVec2::ZERO; 2]; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        split(&mut nodes, 0, &mut items);
        Self { nodes, items: items.into_iter().map(|(item, _)| item).collect() }
    }

    /// Visits, roughly from the nearest on, every item whose box may be within reach of a point.
    ///
    /// `reach` is a squared distance. `visit` returns the reach from then on; a negative one ends the search.
    pub(super) fn search(&self, point: DVec2, mut reach: f64, mut visit: impl FnMut(usize) -> f64) {
        let entry = |node: usize, items| {
            let [low, high] = self.nodes[node];
            (point.max(low).min(high).distance_squared(point), node, items)
        };
        let mut pending: smallvec::SmallVec<[(f64, usize, &[usize]); 32]> =
            smallvec::smallvec![entry(0, &self.items[..])];
        while let Some((distance, node, items)) = pending.pop() {
            if distance > reach {
                continue;
            }
            if items.len() <= LEAF {
                items.iter().for_each(|&item| reach = visit(item));
            } else {
                let (left, right) = items.split_at(items.len() / 2);
                let (left, right) = (entry(2 * node + 1, left), entry(2 * node + 2, right));
                pending.extend(if left.0 < right.0 { [right, left] } else { [left, right] });
            }
        }
    }
}

fn split(nodes: &mut [Bounds], node: usize, items: &mut [(usize, Bounds)]) {
    nodes[node] = bounds(items.iter().flat_map(|&(_, corners)| corners));
    if items.len() > LEAF {
        // Long boxes that lie side by side are told apart across their length.
        let [low, high] = bounds(items.iter().map(|(_, [low, high])| low + high));
        let axis = usize::from(high.y - low.y > high.x - low.x);
        let middle = |[low, high]: &Bounds| low[axis] + high[axis];
        let half = items.len() / 2;
        items.select_nth_unstable_by(half, |(_, a), (_, b)| middle(a).total_cmp(&middle(b)));
        let (left, right) = items.split_at_mut(half);
        split(nodes, 2 * node + 1, left);
        split(nodes, 2 * node + 2, right);
    }
}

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
