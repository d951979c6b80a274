//! The values that a pixel may take: `exact`'s steps, with intervals in place of numbers.
//!
//! [`tolerances`] says how large each freedom is, and [`face`] how far that lets each corner move. For one
//! pixel, [`coverage`] lists the edges that may fall either way, [`triangle`], [`quad`] and [`line`](mod@line) the depths and
//! barycentric weights that each face may have, [`shade`] or a user's [`program`] its colours, and [`merge`] what may be left after all.

mod anisotropy;
mod coverage;
mod face;
mod freedoms;
mod interval;
mod layer;
mod line;
mod lod;
mod maybe;
mod merge;
mod outline;
mod overlay;
mod program;
mod quad;
mod query;
mod shade;
mod texels;
mod texture;
pub(super) mod tolerances;
mod triangle;
mod weight_bounds;

use glam::UVec2;

use self::face::Face;
pub(super) use self::freedoms::Freedoms;
pub(super) use self::interval::Allowed;
use self::interval::{Bytes, Interval};
pub(crate) use self::query::Study;
use self::query::{Order, Query};
use self::tolerances::Tolerances;
use crate::render::Profile;
use crate::render::exact::{pixel::Pixel, primitive};
use crate::scene::Frame;

/// The side of the squares that faces are sorted into.
const CELL: u32 = 8;

/// A frame's faces, ready to say what a standard allows at any pixel.
pub(super) struct Ranges<'a> {
    frame: &'a Frame,
    profile: Profile,
    order: Order,
    tolerances: Tolerances,
    faces: Vec<Face>,
    /// For each cell, row by row, the faces that may reach it, in drawing order.
    cells: Vec<Vec<u32>>,
    background: Bytes,
}

impl<'a> Ranges<'a> {
    /// Those of a measured device.
    pub(super) fn new(frame: &'a Frame, device: &Profile) -> Self {
        Self::with(frame, device.clone(), Tolerances::new(Some(device)))
    }

    /// Those of any conforming device, with the standard samples or with OpenGL's, which are `mirrored`.
    pub(super) fn conforming(frame: &'a Frame, mirrored: bool) -> Self {
        let sample_positions = Profile::conforming_sample_positions()[usize::from(mirrored)];
        Self::with(frame, Profile { sample_positions, ..Profile::default() }, Tolerances::new(None))
    }

    fn with(frame: &'a Frame, profile: Profile, tolerances: Tolerances) -> Self {
        let primitives = primitive::prepare(frame, &profile).into_iter();
        let faces: Vec<_> = primitives.map(|primitive| Face::new(primitive, frame, &profile, &tolerances)).collect();
        let [across, down] = frame.size.map(|side| side.div_ceil(CELL));
        let mut cells = vec![Vec::new(); (across * down) as usize];
        for (index, Face { primitive, .. }) in (0..).zip(&faces) {
            for row in primitive.rows.start / CELL..primitive.rows.end.div_ceil(CELL) {
                for column in primitive.columns.start / CELL..primitive.columns.end.div_ceil(CELL) {
                    cells[(row * across + column) as usize].push(index);
                }
            }
        }
        let background = Interval::point(frame.background.into()).stored(frame.color_space);
        Self { frame, profile, order: Order::of(frame), tolerances, faces, cells, background }
    }

    /// The values that some freedoms allow at a pixel within the image.
    pub(super) fn at(&self, pixel: [u32; 2], freedoms: Freedoms) -> Allowed {
        self.studied(pixel, freedoms, None)
    }

    /// The same, with what its shaders give written down.
    pub(super) fn studied(&self, [x, y]: [u32; 2], freedoms: Freedoms, study: Option<&Study>) -> Allowed {
        let cell = &self.cells[(y / CELL * self.frame.size[0].div_ceil(CELL) + x / CELL) as usize];
        if cell.is_empty() {
            return Allowed::one(self.background);
        }
        let pixel = Pixel { frame: self.frame, profile: &self.profile, position: UVec2::new(x, y) };
        let near = cell.iter().map(|&index| &self.faces[index as usize]).filter(|face| face.primitive.is_near(&pixel));
        merge::pixel(
            Query { pixel, tolerances: &self.tolerances, freedoms, order: self.order, study },
            near,
            self.background,
        )
    }

    /// Whether the deviation `distant-corner` widens any face's range.
    pub(super) fn has_distant_corner(&self) -> bool {
        let image = UVec2::from(self.frame.size).as_dvec2();
        self.faces.iter().any(|face| face.distant_origin.cmpgt(image).any())
    }

    /// Whether no face can show where these values are allowed.
    pub(super) fn is_only_background(&self, allowed: &Allowed) -> bool {
        allowed.hull() == self.background
    }

    pub(super) fn is_background(&self, value: [u8; 4]) -> bool {
        self.background.holds(value)
    }
}
