//! What a range is asked for.

use std::cell::RefCell;

use glam::DVec2;

use super::freedoms::Freedoms;
use super::interval::Depths;
use super::tolerances::Tolerances;
use crate::render::exact::pixel::Pixel;
use crate::scene::state::Blend;
use crate::scene::{Draw, Frame};
use crate::shader::Outcome;
use crate::shader::range::Assumptions;

/// One pixel, and the freedoms that are in play.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub pixel: Pixel<'a>,
    pub tolerances: &'a Tolerances,
    pub freedoms: Freedoms,
    pub order: Order,
    pub study: Option<&'a Study<'a>>,
}

/// A closer look at what the shaders do at a pixel.
#[derive(Default)]
pub(crate) struct Study<'a> {
    pub assumptions: Assumptions<'a>,
    /// Each named value is kept.
    pub traced: bool,
    /// For each side of a face that may show and has a shader: its draw, its face, and what the shader may give.
    pub found: RefCell<Vec<(usize, usize, Outcome)>>,
}

impl Query<'_> {
    pub fn is_traced(&self) -> bool {
        self.study.is_some_and(|study| study.traced)
    }
}

/// Which of two depths wins throughout a frame, so that what lies behind an opaque face need not be shaded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    LessWins,
    GreaterWins,
    /// The tests differ, or something that can be seen through stores its depth.
    Mixed,
}

impl Order {
    pub fn of(frame: &Frame) -> Self {
        let all = |reversed: bool| {
            let mut states = frame.draws.iter().map(|draw| draw.state);
            states.all(|it| {
                it.depth.compare.is_reversed() == Some(reversed) && !(it.depth.write && it.blend.reads_color())
            })
        };
        match (all(false), all(true)) {
            (true, _) => Self::LessWins,
            (_, true) => Self::GreaterWins,
            _ => Self::Mixed,
        }
    }

    /// Depths as numbers that grow with distance.
    pub fn by_distance(self, [least, greatest]: Depths) -> Depths {
        if self == Self::GreaterWins { [-greatest, -least] } else { [least, greatest] }
    }

    /// Whether nothing shows that lies beyond a draw's fragments.
    pub fn hides_behind(self, draw: &Draw) -> bool {
        self != Self::Mixed && draw.state.blend == Blend::Replace && draw.state.depth.write
    }
}

/// The corners of the box that reaches `radius` from a point along each axis.
pub(super) fn around(point: DVec2, radius: DVec2) -> [DVec2; 4] {
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|corner| point + DVec2::from(corner) * radius)
}
