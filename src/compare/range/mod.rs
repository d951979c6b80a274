//! The values that a pixel may take: `exact`'s steps, with intervals in place of numbers.
//!
//! [`tolerances`] says how large each freedom is, [`face`] how far that lets each corner move, and [`tiles`] which lie where. For one
//! pixel, [`coverage`] lists the edges that may fall either way, [`triangle`], [`quad`] and [`line`](mod@line) the depths and
//! barycentric weights that each face may have, [`shade`] or a user's [`program`] its colours, and [`merge`] what may be left after all.
//! Most pixels need only the [`inner`] bounds, which are far cheaper.

mod anisotropy;
mod coverage;
mod face;
mod freedoms;
mod inner;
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
mod tiles;
pub(super) mod tolerances;
mod triangle;
mod weight_bounds;

use glam::UVec2;

pub(super) use self::freedoms::Freedoms;
pub(super) use self::inner::{Inner, PIXELS, Workspace};
use self::interval::Interval;
pub(super) use self::interval::{Allowed, Bytes};
pub(crate) use self::query::Study;
use self::query::{Order, Query};
use self::tiles::Tiles;
pub(super) use self::tiles::{BAND, TILE};
use self::tolerances::Tolerances;
use crate::render::Profile;

use crate::render::exact::pixel::Pixel;
use crate::scene::Frame;

/// A frame's faces, ready to say what a standard allows at any pixel.
pub(super) struct Ranges<'a> {
    frame: &'a Frame,
    order: Order,
    tiles: Tiles<'a>,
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
        let background = Interval::point(frame.background.into()).stored(frame.color_space);
        Self { frame, order: Order::of(frame), tiles: Tiles::new(frame, profile, tolerances), background }
    }

    /// The values that some freedoms allow at a pixel within the image.
    pub(super) fn at(&self, pixel: [u32; 2], freedoms: Freedoms) -> Allowed {
        self.studied(pixel, freedoms, None)
    }

    /// The same, with what its shaders give written down.
    pub(super) fn studied(&self, [x, y]: [u32; 2], freedoms: Freedoms, study: Option<&Study>) -> Allowed {
        let (Tiles { profile, tolerances, .. }, position) = (&self.tiles, UVec2::new(x, y));
        let Some(cell) = self.tiles.at(position) else { return Allowed::one(self.background) };
        let pixel = Pixel { frame: self.frame, profile, position };
        let near = self.tiles.faces(&cell).filter(|face| face.primitive.is_near(&pixel));
        merge::pixel(Query { pixel, tolerances, freedoms, order: self.order, study }, near, self.background)
    }

    /// Whether the deviation `distant-corner` widens any face's range.
    pub(super) fn has_distant_corner(&self) -> bool {
        self.tiles.has_distant_corner
    }

    /// Whether no face can show where these values are allowed.
    pub(super) fn is_only_background(&self, allowed: &Allowed) -> bool {
        allowed.hull() == self.background
    }

    pub(super) fn is_background(&self, value: [u8; 4]) -> bool {
        self.background.holds(value)
    }
}
