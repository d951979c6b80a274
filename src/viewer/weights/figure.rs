//! What the user arranges: corners or samples with their values, and the probe.

use std::ops::RangeInclusive;

use glam::{DVec2, dvec2};

use crate::choice::choice;
use crate::cli::numbers::extremes;

/// The size of the plot, in its own units. An example lies between the origin and this corner, with y up.
pub(super) const EXTENT: DVec2 = dvec2(10.0, 8.0);

/// The most samples that all have a weight at one point, and whose field is made within a frame: kriging takes the
/// square of the count at each texel.
pub(super) const FEW_SAMPLES: usize = 40;
/// More samples than this would hide the field behind their marks.
pub(super) const MOST_SAMPLES: usize = 2000;

pub(super) const CORNER_W: RangeInclusive<f64> = 0.1..=20.0;

choice! {
    Kind {
        Triangle = "triangle",
        Quad = "quad",
        Samples = "samples",
    }
}

/// A corner or a sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Site {
    pub point: DVec2,
    pub value: f64,
    /// The clip w, which only hyperbolic weights use.
    pub w: f64,
    /// The line of the table that it was read from.
    pub line: Option<usize>,
}

/// All that a field depends on, but for the method.
#[derive(Clone, PartialEq)]
pub(super) struct Figure {
    pub kind: Kind,
    /// Never empty; three for a triangle and four for a quad.
    pub sites: Vec<Site>,
    /// The power of inverse distance, and how many of the nearest samples it takes.
    pub power: f64,
    pub neighbors: usize,
    /// The plot's lowest corner, and the length of one of its units.
    pub origin: DVec2,
    pub unit: f64,
}

impl Figure {
    pub fn new(kind: Kind) -> Self {
        let rows: &[[f64; 4]] = match kind {
            Kind::Triangle => &[[1.5, 1.5, 0.0, 1.0], [8.5, 2.0, 4.0, 1.0], [4.5, 7.0, 10.0, 3.0]],
            Kind::Quad => &[[1.0, 1.0, 0.0, 1.0], [9.0, 1.5, 8.0, 1.0], [7.0, 6.5, 2.0, 1.0], [3.0, 7.0, 10.0, 1.0]],
            Kind::Samples => &[
                [1.0, 1.5, 0.0, 1.0],
                [4.0, 0.8, 2.0, 1.0],
                [8.5, 1.2, 3.0, 1.0],
                [2.8, 3.2, 3.5, 1.0],
                [6.0, 2.6, 6.5, 1.0],
                [9.2, 4.4, 6.0, 1.0],
                [0.8, 5.2, 2.5, 1.0],
                [4.2, 5.0, 7.0, 1.0],
                [7.0, 5.2, 10.0, 1.0],
                [3.0, 7.2, 4.0, 1.0],
                [7.8, 7.2, 7.5, 1.0],
            ],
        };
        let sites = rows.iter().map(|&[x, y, value, w]| Site { point: dvec2(x, y), value, w, line: None }).collect();
        Self { kind, sites, power: 2.0, neighbors: FEW_SAMPLES, origin: DVec2::ZERO, unit: 1.0 }
    }

    /// At least one sample, in a plot that holds them all with a margin.
    pub fn of_samples(sites: Vec<Site>) -> Self {
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| extremes(sites.iter().map(|site| site.point[axis])));
        let (low, high) = (dvec2(left, bottom), dvec2(right, top));
        let unit = Some(((high - low) / EXTENT).max_element() * 1.12).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        Self { sites, origin: low.midpoint(high) - EXTENT * unit / 2.0, unit, ..Self::new(Kind::Samples) }
    }

    /// The plot's lowest corner and its highest.
    pub fn bounds(&self) -> [DVec2; 2] {
        [self.origin, self.origin + EXTENT * self.unit]
    }

    /// The nearest point of the plot.
    pub fn within(&self, point: DVec2) -> DVec2 {
        let [low, high] = self.bounds();
        point.clamp(low, high)
    }

    /// The power of ten that is nearest to the plot's unit.
    pub fn decade(&self) -> f64 {
        libm::exp10(libm::log10(self.unit).round())
    }

    pub fn is_large(&self) -> bool {
        self.sites.len() > FEW_SAMPLES
    }

    /// Corners have letters and samples have numbers.
    pub fn name(&self, index: usize) -> String {
        if self.kind == Kind::Samples { (index + 1).to_string() } else { char::from(b'A' + index as u8).into() }
    }

    pub fn points(&self) -> Vec<DVec2> {
        self.sites.iter().map(|site| site.point).collect()
    }

    /// The least and the greatest value.
    pub fn range(&self) -> [f64; 2] {
        extremes(self.sites.iter().map(|site| site.value))
    }

    pub fn can_add(&self) -> bool {
        self.kind == Kind::Samples && self.sites.len() < MOST_SAMPLES
    }

    pub fn can_remove(&self) -> bool {
        self.kind == Kind::Samples && self.sites.len() > 1
    }

    /// Adds a sample with a value in the middle of the range, if there is room for one.
    pub fn add(&mut self, point: DVec2) {
        if self.can_add() {
            let [low, high] = self.range();
            self.sites.push(Site { point, value: low.midpoint(high), w: 1.0, line: None });
        }
    }

    /// Removes a sample, unless it is the last.
    pub fn remove(&mut self, index: usize) {
        if self.can_remove() {
            self.sites.remove(index);
        }
    }
}
