//! Sampled curves, with the points that made them.

use std::path::Path;

use glam::{DVec2, dvec2};

use super::figure::{Figure, Format};
use super::lines::{Panel, color, legend};
use crate::{Error, Result};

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
