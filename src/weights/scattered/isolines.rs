//! The lines along which a field keeps one value, by marching squares.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, dvec2};

/// One unbroken line along which a field keeps its value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Isoline {
    /// The field's value on the line.
    pub level: f64,
    /// The line's points, with higher values on its left (y up). A loop ends with its first point.
    pub points: Vec<DVec2>,
}

/// An edge of the grid: its node below the level, then its node at or above it.
type Crossing = [usize; 2];

/// The isolines of a field, which is sampled at the corners of `cells` (columns, rows) between two `bounds`.
///
/// Along a cell's edge the field is taken as linear, and a saddle is settled as on the bilinear
/// surface. Lines end at a cell with a corner where the field is `None` or not finite.
///
/// ```
/// use baryscope::{glam::dvec2, weights::isolines};
///
/// let lines = isolines(|point| Some(point.length()), [dvec2(-2., -2.), dvec2(2., 2.)], [40, 40], &[1.5]);
/// assert_eq!(lines.len(), 1);
/// assert!(lines[0].points.iter().all(|point| (point.length() - 1.5).abs() < 1e-3));
/// ```
pub fn isolines(
    field: impl Fn(DVec2) -> Option<f64>,
    bounds: [DVec2; 2],
    cells: [usize; 2],
    levels: &[f64],
) -> Vec<Isoline> {
    let ([low, high], [columns, rows]) = (bounds, cells);
    if columns == 0 || rows == 0 || !(high - low).is_finite() {
        return Vec::new();
    }
    let stride = columns + 1;
    let position = |node: usize| {
        let share = dvec2((node % stride) as f64 / columns as f64, (node / stride) as f64 / rows as f64);
        low + (high - low) * share
    };
    let values: Vec<_> = (0..stride * (rows + 1)).map(|node| field(position(node)).unwrap_or(f64::NAN)).collect();

    let mut lines = Vec::new();
    for &level in levels {
        let mut next = BTreeMap::new();
        for node in (0..rows).flat_map(|row| row * stride..row * stride + columns) {
            link(&mut next, [node, node + 1, node + stride + 1, node + stride], &values, level);
        }
        let point = |[below, above]: Crossing| {
            // Halves, so that the difference of two finite values is finite.
            let share = (level / 2.0 - values[below] / 2.0) / (values[above] / 2.0 - values[below] / 2.0);
            if share < 1.0 { position(below) + (position(above) - position(below)) * share } else { position(above) }
        };
        // Open lines are followed from their starts. What then remains is loops.
        let ends: BTreeSet<_> = next.values().copied().collect();
        let mut starts: Vec<_> = next.keys().copied().filter(|crossing| !ends.contains(crossing)).collect();
        while let Some(start) = starts.pop().or_else(|| next.keys().next().copied()) {
            let mut points: Vec<_> = std::iter::successors(Some(start), |from| next.remove(from)).map(point).collect();
            points.dedup();
            if points.len() > 1 {
                lines.push(Isoline { level, points });
            }
        }
    }
    lines
}

/// Joins each crossing where the line enters a cell to the one where it leaves. `nodes` run anticlockwise.
fn link(next: &mut BTreeMap<Crossing, Crossing>, nodes: [usize; 4], values: &[f64], level: f64) {
    let heights = nodes.map(|node| values[node] - level);
    let above = |corner: usize| heights[corner % 4] >= 0.0;
    if (1..4).all(|corner| above(corner) == above(0)) || !nodes.iter().all(|&node| values[node].is_finite()) {
        return;
    }
    for entry in (0..4).filter(|&edge| above(edge) && !above(edge + 1)) {
        // In a saddle, the diagonal with the larger product is the one that stays joined.
        let product = |corner: usize| heights[corner % 4] * heights[(corner + 2) % 4];
        let turns = if product(entry) >= product(entry + 1) { [1, 2, 3] } else { [3, 2, 1] };
        if let Some(exit) = turns.into_iter().map(|turn| entry + turn).find(|&edge| !above(edge) && above(edge + 1)) {
            next.insert([nodes[(entry + 1) % 4], nodes[entry]], [nodes[exit % 4], nodes[(exit + 1) % 4]]);
        }
    }
}
