//! A map of a field: colours, isolines, the samples and their hull, and a colour bar.

use std::path::Path;

use glam::{DVec2, DVec3, dvec2};

use super::axes::{Axes, Ticks};
use super::figure::{Anchor, Figure, Format, INK, PAPER};
use crate::scene::Image;
use crate::weights::{Samples, bilinear, isolines};
use crate::{Error, Result};

/// Five colours of the viridis map, between which the rest are mixed. Their lightness rises evenly.
const RAMP: [[f64; 3]; 5] = [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];

/// More dots than this would hide the field.
const MOST_DOTS: usize = 2000;

/// A field's values on a grid, and what to say about them.
pub(crate) struct FieldPlot<'a> {
    pub title: &'a str,
    /// What x, y and the value are called.
    pub names: [&'a str; 3],
    pub samples: &'a Samples,
    pub bounds: [DVec2; 2],
    /// Columns and rows of nodes, at least two of each.
    pub nodes: [usize; 2],
    /// Row by row, from the lowest corner.
    pub values: &'a [Option<f64>],
    /// The most steps between isolines. With none, no isolines are drawn.
    pub levels: usize,
}

impl FieldPlot<'_> {
    pub(crate) fn save(&self, path: &Path, format: Format, size: [u32; 2]) -> Result<()> {
        let known = || self.values.iter().flatten().copied();
        let (Some(least), Some(most)) = (known().reduce(f64::min), known().reduce(f64::max)) else {
            return Err(Error::Invalid("there is nothing to plot: the field has no value within the bounds".into()));
        };
        // A constant field varies by its rounding errors, which are not worth a colour scale.
        let flat = most - least <= 1e-11 * most.abs();
        let margin = if flat { if most == 0.0 { 1.0 } else { most.abs() / 10.0 } } else { 0.0 };
        let (least, most) = (least - margin, most + margin);

        let (map, y_ticks, value_ticks) = self.lay_out(size, [least, most]);
        let bar = Axes {
            bounds: [dvec2(0.0, least), dvec2(1.0, most)],
            corner: map.corner + dvec2(map.size.x + 20.0, 0.0),
            size: dvec2(18.0, map.size.y),
        };
        let shade = |value: f64| (value - least) / (most - least);
        let backdrop = Image::from_fn(size[0], size[1], |x, y| {
            let shade =
                map.share(x, y).and_then(|share| self.value(share)).map(shade).or(bar.share(x, y).map(|at| at.y));
            let [r, g, b] = shade.map_or(PAPER, ramp);
            [r, g, b, u8::MAX]
        })?;
        let mut figure = Figure::new(backdrop);

        let levels = if flat || self.levels == 0 { Vec::new() } else { Ticks::new(least, most, self.levels).0 };
        let levels: Vec<_> =
            levels.into_iter().map(|(level, _)| level).filter(|&level| least < level && level < most).collect();
        let ink = |level| if shade(level) < 0.4 { [225; 3] } else { INK };
        let cells = self.nodes.map(|count| count - 1);
        let last = DVec2::from(cells.map(|count| count as f64));
        let at_node = |node: DVec2| self.values[node.y.round() as usize * self.nodes[0] + node.x.round() as usize];
        let grid = Axes { bounds: [DVec2::ZERO, last], ..map };
        for isoline in isolines(at_node, grid.bounds, cells, &levels) {
            figure.line(isoline.points.iter().map(|&node| grid.pixel(node)), 1.0, ink(isoline.level));
        }
        for level in levels {
            figure.line([0.0, 1.0].map(|x| bar.pixel(dvec2(x, level))), 1.0, ink(level));
        }
        self.mark_samples(&mut figure, &map);

        map.frame(&mut figure);
        map.label_bottom(&mut figure, self.names[0]);
        map.label_left(&mut figure, &y_ticks, self.names[1]);
        bar.frame(&mut figure);
        bar.label_right(&mut figure, &value_ticks, self.names[2]);
        let width = f64::from(size[0]);
        figure.text(self.title, dvec2(width / 2.0, map.corner.y - 22.0), Anchor::Middle, width - 20.0);
        figure.save(path, format)
    }

    /// The map's place, and the ticks of y and of the values. Both axes have one scale, unless that gives a thin strip.
    fn lay_out(&self, size: [u32; 2], [least, most]: [f64; 2]) -> (Axes, Ticks, Ticks) {
        const THINNEST: f64 = 4.0;

        let [low, high] = self.bounds;
        let ticks = |height: f64| {
            let count = ((height / 40.0) as usize).clamp(3, 10);
            (Ticks::new(low.y, high.y, count), Ticks::new(least, most, count))
        };
        let size = DVec2::from(size.map(f64::from));
        let (y_ticks, value_ticks) = ticks(size.y);
        let before = dvec2(Axes::side_room(&y_ticks), 44.0);
        let room = (size - before - dvec2(Axes::side_room(&value_ticks) + 38.0, 56.0)).max(DVec2::splat(50.0));
        let extent = high - low;
        let fitted = extent * (room / extent).min_element();
        let used = if extent.max_element() > THINNEST * extent.min_element() { room } else { fitted }.round();
        let (y_ticks, value_ticks) = ticks(used.y);
        (Axes { bounds: self.bounds, corner: (before + (room - used) / 2.0).round(), size: used }, y_ticks, value_ticks)
    }

    /// The value between the nodes, at a share of the way across the grid.
    fn value(&self, share: DVec2) -> Option<f64> {
        let [columns, rows] = self.nodes;
        let last = dvec2(columns as f64, rows as f64) - 1.0;
        let cell = (share * last).floor().min(last - 1.0);
        let node = cell.y as usize * columns + cell.x as usize;
        let [a, b, c, d] = [node, node + 1, node + columns + 1, node + columns].map(|node| self.values[node]);
        Some(bilinear(share * last - cell).apply([a?, b?, c?, d?]))
    }

    fn mark_samples(&self, figure: &mut Figure, map: &Axes) {
        let ([low, high], points) = (self.bounds, self.samples.points());
        let hull = self.samples.hull();
        for (&from, &to) in hull.iter().zip(hull.iter().cycle().skip(1)) {
            if let Some(ends) = clip(points[from], points[to], self.bounds) {
                figure.line(ends.map(|end| map.pixel(end)), 1.3, [230, 90, 60]);
            }
        }
        let shown: Vec<_> = points.iter().filter(|point| point.cmpge(low).all() && point.cmple(high).all()).collect();
        if shown.len() <= MOST_DOTS {
            let radius = if shown.len() <= MOST_DOTS / 10 { 3.0 } else { 1.7 };
            for center in shown.into_iter().map(|&point| map.pixel(point)) {
                figure.dot(center, radius, INK);
                figure.dot(center, radius * 0.65, PAPER);
            }
        }
    }
}

/// The part of a segment that lies within a rectangle.
fn clip(from: DVec2, to: DVec2, [low, high]: [DVec2; 2]) -> Option<[DVec2; 2]> {
    let (mut enter, mut leave, step) = (0.0f64, 1.0f64, to - from);
    for axis in 0..2 {
        if step[axis] != 0.0 {
            let [a, b] = [low, high].map(|side| (side[axis] - from[axis]) / step[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if !(low[axis]..=high[axis]).contains(&from[axis]) {
            return None;
        }
    }
    (enter < leave).then(|| [from + step * enter, from + step * leave])
}

/// The colour of a share of the way from the least value to the greatest.
pub(crate) fn ramp(shade: f64) -> [u8; 3] {
    let along = shade.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    DVec3::from(RAMP[stop]).lerp(RAMP[stop + 1].into(), along - stop as f64).round().to_array().map(|level| level as u8)
}
