//! What every stage needs to know about the frame being drawn.

use fearless_simd::prelude::*;

use super::lanes::each;
use super::lanes::part::{IntPart, Part};
use super::layout::{MAX_SAMPLES, Rect, TILE_HEIGHT, TILE_WIDTH};
use crate::render::rules::{SUBPIXELS, Viewport};
use crate::render::{Profile, Rounding};
use crate::scene::state::{Blend, Marks};
use crate::scene::{Draw, Frame, Interpolation, SampleCount};

/// Flipping these bits of a depth turns their order round.
pub(super) const REVERSING: i32 = i32::MAX;

/// A frame, with a profile applied.
pub(super) struct Pass<'a> {
    pub frame: &'a Frame,
    pub profile: &'a Profile,
    pub interpolation: Interpolation,
    /// The same under the other interpolation, if the affine error is to be shown.
    pub counterpart: Option<Box<Self>>,
    pub viewport: Viewport,
    /// Each sample's offset from its pixel's centre, in pixels.
    pub samples: Vec<[f32; 2]>,
    /// The offsets at which a triangle's depth is taken for them.
    pub depth_samples: [[f32; 2]; MAX_SAMPLES],
    /// The least and greatest position of a sample in its pixel, for x and for y.
    sample_range: [[f32; 2]; 2],
    /// No colour is ever read back: there is one sample, and nothing is blended.
    pub direct: bool,
    /// Every pixel's alpha is exactly 1 from start to end, so it need not be kept.
    pub is_opaque: bool,
    /// Depths are kept turned round, so that `greater` is as quick as `less`.
    pub reversed: bool,
    /// The bits that do so.
    depth_flip: i32,
    /// All the image's pixels.
    pub pixels: Rect,
    /// Tiles across and down.
    pub tiles: [usize; 2],
}

/// The first and last pixel column and row that each of a part's faces could cover.
pub(super) struct Bounds<S: Simd> {
    pub first: [IntPart<S>; 2],
    pub last: [IntPart<S>; 2],
}

impl<'a> Pass<'a> {
    pub fn new(frame: &'a Frame, profile: &'a Profile) -> Self {
        let shows_error = frame.draws.iter().any(|draw| draw.state.marks == Marks::AffineError);
        let counterpart = shows_error.then(|| Box::new(Self::under(frame, profile, frame.interpolation.other())));
        Self { counterpart, ..Self::under(frame, profile, frame.interpolation) }
    }

    /// The other interpolation's pass, if a draw has a use for it.
    pub fn counterpart_for(&self, draw: &Draw) -> Option<&Self> {
        self.counterpart.as_deref().filter(|_| draw.state.marks == Marks::AffineError)
    }

    fn under(frame: &'a Frame, profile: &'a Profile, interpolation: Interpolation) -> Self {
        let positions = profile.samples(frame.samples).iter().map(|sample| sample.map(|n| f32::from(n) / 16.0));
        let range = |axis: usize| {
            positions
                .clone()
                .fold([1.0_f32, 0.0], |[low, high], sample| [low.min(sample[axis]), high.max(sample[axis])])
        };
        let [width, height] = frame.size;
        let reversed = frame.draws.iter().find_map(|draw| draw.state.depth.compare.is_reversed()) == Some(true);
        let (scale, mut depth_samples) = (profile.sample_depth.scale(), [[0.0; 2]; MAX_SAMPLES]);
        for (offset, [x, y]) in depth_samples.iter_mut().zip(positions.clone()) {
            *offset = [(x - 0.5) * scale.x, (y - 0.5) * scale.y];
        }
        Self {
            frame,
            profile,
            interpolation,
            counterpart: None,
            viewport: Viewport::new(frame.size, profile),
            sample_range: [range(0), range(1)],
            depth_samples,
            samples: positions.map(|[x, y]| [x - 0.5, y - 0.5]).collect(),
            direct: frame.samples == SampleCount::One && !frame.draws.iter().any(|draw| draw.state.blend.reads_color()),
            is_opaque: frame.background.w == 1.0
                && frame
                    .draws
                    .iter()
                    .all(|draw| matches!(draw.state.blend, Blend::Replace | Blend::Mask | Blend::Over)),
            reversed,
            depth_flip: if reversed { REVERSING } else { 0 },
            pixels: Rect { first: [0, 0], last: [width as i32 - 1, height as i32 - 1] },
            tiles: [(width as usize).div_ceil(TILE_WIDTH), (height as usize).div_ceil(TILE_HEIGHT)],
        }
    }

    /// A depth as it is kept: the bits of a number from 0 to 1, in which the nearer is the less.
    #[inline(always)]
    pub fn depth_bits<S: Simd>(&self, depth: Part<S>) -> IntPart<S> {
        depth.bitcast::<IntPart<S>>().max(0).min(1.0_f32.to_bits() as i32) ^ self.depth_flip
    }

    /// Snaps positions in pixels as [`Viewport::project`] does. The results are exact in `f32`.
    #[inline(always)]
    pub fn snap<S: Simd>(&self, pixels: Part<S>) -> Part<S> {
        round::<S>(pixels * self.viewport.grid, self.viewport.rounding) * (1.0 / self.viewport.grid)
    }

    /// The same in `f64`.
    #[inline(always)]
    pub fn snap_wide<S: Simd>(&self, pixels: S::f64s) -> S::f64s {
        let grid = f64::from(self.viewport.grid);
        let rounded = match self.viewport.rounding {
            Rounding::NearestEven => (pixels * grid).round_ties_even(),
            Rounding::NearestUp => (pixels * grid + 0.5).floor(),
            Rounding::Down => (pixels * grid).floor(),
        };
        rounded * (1.0 / grid)
    }

    /// The pixels of `within` that have a sample between the snapped positions `low` and `high`.
    #[inline(always)]
    pub fn bounds<S: Simd>(&self, low: [Part<S>; 2], high: [Part<S>; 2], within: Rect) -> Bounds<S> {
        let mut bounds = Bounds {
            first: [IntPart::<S>::splat(low[0].token(), 0); 2],
            last: [IntPart::<S>::splat(low[0].token(), 0); 2],
        };
        for axis in 0..2 {
            let [least, greatest] = self.sample_range[axis];
            bounds.first[axis] = (low[axis] - greatest).ceil().to_int::<IntPart<S>>().max(within.first[axis]);
            bounds.last[axis] = (high[axis] - least).floor().to_int::<IntPart<S>>().min(within.last[axis]);
        }
        bounds
    }

    /// The same for one polygon, with its corners in subpixels.
    #[inline(always)]
    pub fn polygon_bounds(&self, corners: &[[i32; 2]], within: Rect) -> Rect {
        let hull = Rect::around(corners);
        let [x, y] = each!(axis in [0, 1] => {
            let [least, greatest] = each!(end in [0, 1] => (self.sample_range[axis][end] * SUBPIXELS as f32) as i32);
            [hull.first[axis] - greatest + SUBPIXELS - 1, hull.last[axis] - least]
        });
        let [first, last] = each!(end in [0, 1] => [x[end].div_euclid(SUBPIXELS), y[end].div_euclid(SUBPIXELS)]);
        Rect { first, last }.intersection(within)
    }
}

/// [`Rounding::apply`] in each lane.
#[inline(always)]
fn round<S: Simd>(value: Part<S>, rounding: Rounding) -> Part<S> {
    match rounding {
        Rounding::NearestEven => value.round_ties_even(),
        Rounding::Down => value.floor(),
        Rounding::NearestUp => {
            // Adding a half first could itself round.
            let below = value.floor();
            (value - below).simd_ge(0.5).select(below + 1.0, below)
        }
    }
}
