//! One side of one face at one pixel.

use std::cell::OnceCell;

use glam::DVec4;
use smallvec::SmallVec;

use super::cloud::Cloud;
use super::coverage::{BySample, Maybe};
use super::slack::Face;
use super::span::Span;
use super::{Query, color, overlay, quad, triangle};
use crate::render::exact::primitive::Shape;
use crate::scene::{Filter, Interpolation, Overlay};
use crate::weights::Turn;

/// The least and greatest depth.
pub(super) type Depths = [f32; 2];

/// Both ways that a face may run, in the order of [`Layers::sides`].
pub(super) const TURNS: [Turn; 2] = [Turn::Positive, Turn::Negative];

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
    pub sides: [Side; 2],
}

#[derive(Default)]
pub(super) struct Side {
    /// Whether it is drawn where it covers a sample: not culled, and within the depth range.
    pub drawn: Maybe,
    /// For each sample.
    pub depths: [Depths; 4],
    /// Worked out only if it may be seen.
    color: OnceCell<Span>,
}

/// What colouring needs to know of a point on a face.
pub(super) struct Place {
    pub weights: Cloud,
    /// The weights' steps along x and along y, in each way that they may be taken.
    pub slopes: SmallVec<[[DVec4; 2]; 5]>,
    /// How much the face's own movement may stretch those, as a share of them.
    pub stretch: f64,
}

/// Which steps of the weights a place is to have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slopes {
    None,
    /// Those of each rule that a device may take texture derivatives by.
    ForMipLevel,
    /// Those by calculus.
    Exact,
}

impl<'a> Layers<'a> {
    /// `None` if the face cannot cover any sample. It is `alone` if no other face can.
    pub fn new(query: &Query, face: &'a Face, conditions: BySample, alone: bool) -> Option<Self> {
        let mut layers = Self {
            face,
            conditions,
            beyond_outline: [Maybe::NO; 2],
            boxed: [Maybe::known(true); 4],
            folds: false,
            sides: Default::default(),
        };
        match &face.primitive.shape {
            Shape::Triangle(shape) => triangle::place_sides(query, shape, &mut layers),
            Shape::Quad(shape) => quad::place_sides(query, shape, &mut layers, alone),
        }
        let draw = &query.pixel.frame.draws[face.primitive.mesh];
        for (side, turn) in layers.sides.iter_mut().zip(TURNS) {
            side.drawn = side.drawn.and(Maybe::known(!draw.culls(turn == Turn::Positive)));
        }
        layers.sides.iter().any(|side| side.drawn.possible).then_some(layers)
    }

    /// Whether any sample may be covered with the outline running this way.
    pub fn may_wind(&self, turn: Turn) -> bool {
        self.conditions.iter().flatten().any(|condition| condition.turn == turn)
    }

    /// The colours and alphas that one side may have.
    pub fn color(&self, query: &Query, side: usize) -> Span {
        *self.sides[side].color.get_or_init(|| {
            let shader = query.pixel.shader_of(&self.face.primitive, TURNS[side]);
            let mipmapped = shader.lookup().is_some_and(|lookup| lookup.sampler.filter == Filter::Trilinear);
            let own = query.pixel.frame.interpolation;
            let place = self.place(query, side, own, if mipmapped { Slopes::ForMipLevel } else { Slopes::None });
            let color = color::shade(query, &shader, &place);
            match shader.draw.material.overlay {
                Overlay::None | Overlay::MipLevel => color,
                Overlay::AffineError => {
                    overlay::error(&shader, [&place, &self.place(query, side, own.other(), Slopes::None)], color)
                }
                _ => overlay::lines(&shader, &self.place(query, side, own, Slopes::Exact), color),
            }
        })
    }

    fn place(&self, query: &Query, side: usize, interpolation: Interpolation, slopes: Slopes) -> Place {
        match &self.face.primitive.shape {
            Shape::Triangle(shape) => triangle::place(query, shape, self, interpolation, slopes),
            Shape::Quad(shape) => {
                let other = shape.counterpart.as_deref().filter(|_| interpolation != query.pixel.frame.interpolation);
                quad::place(query, other.unwrap_or(shape), self.face, TURNS[side], slopes != Slopes::None)
            }
        }
    }
}
