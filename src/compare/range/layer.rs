//! One side of one face at one pixel.

use std::cell::OnceCell;

use super::coverage::BySample;
use super::face::Face;
use super::interval::{Depths, Interval};
use super::maybe::Maybe;
use crate::weights::Winding;

/// A face that may cover some of a pixel's samples.
pub(super) struct Layers<'a> {
    pub face: &'a Face,
    /// For each sample.
    pub conditions: BySample,
    /// Whether the surface is seen where its outline does not wind round a sample; for each side.
    pub beyond_outline: [Maybe; 2],
    /// Whether each sample lies in the box that such a fold is confined to.
    pub boxed: [Maybe; 4],
    /// Whether it may be seen from both sides at once.
    pub folds: bool,
    /// For each winding.
    pub sides: [Side; 2],
}

#[derive(Default)]
pub(super) struct Side {
    /// Whether it is drawn where it covers a sample: not culled, and within the depth range.
    pub drawn: Maybe,
    /// For each sample.
    pub depths: [Depths; 4],
    /// Worked out only if it may be seen, with whether a shader discards it.
    pub color: OnceCell<(Interval, Maybe)>,
}

impl Layers<'_> {
    /// Whether any sample may be covered with the outline running this way.
    pub fn may_wind(&self, winding: Winding) -> bool {
        self.conditions.iter().flatten().any(|condition| condition.winding == winding)
    }
}
