//! The values that a pixel may take: `exact`'s steps, with intervals in place of numbers.
//!
//! [`latitude`] says how large each freedom is, and [`slack`] how far that lets each corner move. For
//! one pixel, [`coverage`] lists the edges that may fall either way, [`triangle`] and [`quad`] the depths
//! and weights that each face may have, [`color`] and [`texture`] its colours, [`overlay`] the marks on them, and [`merge`] what may
//! be left after all of them. `docs/causes.md` has it in words.

mod cloud;
mod color;
mod coverage;
mod latitude;
mod layer;
mod merge;
mod overlay;
mod quad;
mod slack;
mod span;
mod texture;
mod triangle;

use glam::{DVec2, UVec2};

pub(super) use self::latitude::Freedoms;
use self::latitude::Latitude;
use self::slack::Face;
pub(super) use self::span::Allowed;
use self::span::{Bytes, Span};
use super::Standard;
use crate::render::Profile;
use crate::render::exact::{pixel::Pixel, primitive};
use crate::scene::Frame;

/// The side of the squares that faces are sorted into.
const CELL: u32 = 8;

/// A frame's faces, ready to say what a standard allows at any pixel.
pub(super) struct Ranges<'a> {
    frame: &'a Frame,
    profile: Profile,
    latitude: Latitude,
    faces: Vec<Face>,
    /// For each cell, row by row, the faces that may reach it, in drawing order.
    cells: Vec<Vec<u32>>,
    background: Bytes,
}

/// One pixel, and the freedoms that are in play.
#[derive(Clone, Copy)]
struct Query<'a> {
    pixel: Pixel<'a>,
    latitude: &'a Latitude,
    freedoms: Freedoms,
}

impl<'a> Ranges<'a> {
    pub(super) fn new(frame: &'a Frame, standard: &Standard) -> Self {
        let latitude = Latitude::new(standard);
        let profile = standard.drawing();
        let primitives = primitive::prepare(frame, &profile).into_iter();
        let faces: Vec<_> = primitives.map(|primitive| Face::new(primitive, frame, &profile, &latitude)).collect();
        let [across, down] = frame.size.map(|side| side.div_ceil(CELL));
        let mut cells = vec![Vec::new(); (across * down) as usize];
        for (index, Face { primitive, .. }) in (0..).zip(&faces) {
            for row in primitive.rows.start / CELL..primitive.rows.end.div_ceil(CELL) {
                for column in primitive.columns.start / CELL..primitive.columns.end.div_ceil(CELL) {
                    cells[(row * across + column) as usize].push(index);
                }
            }
        }
        let background = Span::point(frame.background.into()).stored(frame.color_space);
        Self { frame, profile, latitude, faces, cells, background }
    }

    /// The values that some freedoms allow at a pixel within the image.
    pub(super) fn at(&self, [x, y]: [u32; 2], freedoms: Freedoms) -> Allowed {
        let pixel = Pixel { frame: self.frame, profile: &self.profile, position: UVec2::new(x, y) };
        let cell = &self.cells[(y / CELL * self.frame.size[0].div_ceil(CELL) + x / CELL) as usize];
        if cell.is_empty() {
            return Allowed::one(self.background);
        }
        let near = cell.iter().map(|&index| &self.faces[index as usize]).filter(|face| pixel.is_near(&face.primitive));
        merge::pixel(Query { pixel, latitude: &self.latitude, freedoms }, near, self.background)
    }

    pub(super) fn is_background(&self, value: [u8; 4]) -> bool {
        self.background.holds(value)
    }
}

impl Query<'_> {
    /// The position of each sample.
    fn samples(&self) -> impl Iterator<Item = DVec2> + use<'_> {
        let offsets = self.pixel.profile.samples(self.pixel.frame.samples).iter();
        offsets.map(|&[x, y]| self.pixel.position.as_dvec2() + DVec2::new(x.into(), y.into()) / 16.0)
    }
}

/// The corners of the box that reaches `radius` from a point along each axis.
fn around(point: DVec2, radius: DVec2) -> [DVec2; 4] {
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|corner| point + DVec2::from(corner) * radius)
}
