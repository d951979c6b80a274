//! Curves over a pair of axes, their legend, and the plot of sampled curves with the points that made them.

use std::path::Path;

use glam::{DVec2, dvec2};

use super::axes::{Axes, Ticks};
use super::figure::{Anchor, DIGIT_WIDTH, Figure, Format};
use crate::{Error, Result};

/// Okabe and Ito's colours for colour-blind eyes, less their yellow.
const COLORS: [[u8; 3]; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [60, 60, 60]];

/// The colour of the series with an index. They repeat.
pub(super) fn color(index: usize) -> [u8; 3] {
    COLORS[index % COLORS.len()]
}

/// A rectangle of a figure, labels and all.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub corner: DVec2,
    pub size: DVec2,
}

impl Panel {
    /// Draws each series as a line in its own colour, over axes that hold all of them and `also`.
    pub(super) fn chart(self, figure: &mut Figure, series: &[Vec<DVec2>], also: &[DVec2], names: [&str; 2]) -> Axes {
        let points = || series.iter().flatten().chain(also).copied().filter(|point| point.is_finite());
        let (low, high) =
            (points().reduce(DVec2::min).unwrap_or_default(), points().reduce(DVec2::max).unwrap_or_default());
        // A constant varies by its rounding errors, which are not worth an axis.
        let size = low.abs().max(high.abs()).map(|size| if size == 0.0 { 1.0 } else { size });
        let margin =
            DVec2::select((high - low).cmpgt(size * dvec2(1e-14, 1e-9)), (high - low) * dvec2(0.0, 0.05), size / 10.0);
        let bounds = [low - margin, high + margin];

        let ticks = Ticks::new(bounds[0].y, bounds[1].y, (self.size.y / 55.0) as usize);
        let left = Axes::side_room(&ticks).max(90.0).min(self.size.x / 2.0);
        let axes = Axes { bounds, corner: self.corner + dvec2(left, 0.0), size: self.size - dvec2(left + 24.0, 56.0) };
        for (index, points) in series.iter().enumerate() {
            let points = points.iter().filter(|point| point.is_finite()).map(|&point| axes.pixel(point));
            figure.line(points, 2.0, color(index));
        }
        axes.frame(figure);
        axes.label_bottom(figure, names[0]);
        axes.label_left(figure, &ticks, names[1]);
        axes
    }
}

/// Names the series in one row across the top, as far as there is room.
pub(super) fn legend<'a>(figure: &mut Figure, names: impl Iterator<Item = &'a str>) {
    let (mut at, end) = (dvec2(24.0, 22.0), f64::from(figure.backdrop.width()) - 60.0);
    for (index, name) in names.enumerate() {
        if at.x > end {
            return figure.text("…", at, Anchor::Start, f64::INFINITY);
        }
        figure.line([at, at + dvec2(22.0, 0.0)], 4.0, color(index));
        figure.text(name, at + dvec2(28.0, 0.0), Anchor::Start, end + 20.0 - at.x);
        at.x += 48.0 + name.chars().count() as f64 * DIGIT_WIDTH;
    }
}

pub(crate) struct Series<'a> {
    pub name: &'a str,
    pub line: Vec<DVec2>,
    /// Its keys or control points.
    pub dots: Vec<DVec2>,
}

pub(crate) struct CurvePlot<'a> {
    pub series: Vec<Series<'a>>,
    /// Along the bottom, and up the side.
    pub axis_names: [&'a str; 2],
}

impl CurvePlot<'_> {
    pub(crate) fn save(&self, path: &Path, format: Format, size: [u32; 2]) -> Result<()> {
        // More would hide the lines.
        const MOST_DOTS: usize = 400;

        let mut figure = Figure::blank(size)?;
        legend(&mut figure, self.series.iter().map(|series| series.name));
        let dots = self.series.iter().enumerate().flat_map(|(index, it)| it.dots.iter().map(move |&dot| (index, dot)));
        let dots: Vec<_> = if dots.clone().nth(MOST_DOTS).is_none() { dots.collect() } else { Vec::new() };
        let lines: Vec<_> = self.series.iter().map(|series| series.line.clone()).collect();
        let held: Vec<_> = dots.iter().map(|&(_, dot)| dot).collect();
        if lines.iter().flatten().chain(&held).any(|point| point.abs().max_element() > 1e300) {
            return Err(Error::in_file(path, "the numbers are too large to plot"));
        }
        let top = dvec2(0.0, 46.0);
        let panel = Panel { corner: top, size: DVec2::from(size.map(f64::from)) - top };
        let axes = panel.chart(&mut figure, &lines, &held, self.axis_names);
        dots.into_iter().for_each(|(index, dot)| figure.dot(axes.pixel(dot), 4.0, color(index)));
        figure.save(path, format)
    }
}
