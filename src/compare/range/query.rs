//! What a range is asked for.

use glam::DVec2;

use super::freedoms::Freedoms;
use super::tolerances::Tolerances;
use crate::render::exact::pixel::Pixel;

/// One pixel, and the freedoms that are in play.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub pixel: Pixel<'a>,
    pub tolerances: &'a Tolerances,
    pub freedoms: Freedoms,
}

/// The corners of the box that reaches `radius` from a point along each axis.
pub(super) fn around(point: DVec2, radius: DVec2) -> [DVec2; 4] {
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|corner| point + DVec2::from(corner) * radius)
}
