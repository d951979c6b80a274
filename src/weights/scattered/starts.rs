//! Where a walk starts: a grid that remembers a triangle near each cell.

use glam::DVec2;

use super::boxes::Bounds;

#[derive(Clone, Debug)]
pub(super) struct Starts {
    origin: DVec2,
    cells_per_unit: DVec2,
    size: [usize; 2],
    triangles: Vec<u32>,
}

impl Starts {
    /// A grid of roughly square cells, one for every two of the triangles whose centres are given.
    pub(super) fn new([low, high]: Bounds, centers: impl ExactSizeIterator<Item = DVec2>) -> Self {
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

    pub(super) fn near(&self, point: DVec2) -> usize {
        self.triangles[self.cell(point)] as usize
    }

    fn cell(&self, point: DVec2) -> usize {
        let at = (point - self.origin) * self.cells_per_unit;
        (at.y as usize).min(self.size[1] - 1) * self.size[0] + (at.x as usize).min(self.size[0] - 1)
    }
}
