//! From a vertex to a snapped position in the image.

use glam::{Vec2, Vec4};

use crate::render::{Attributes, Clipping, Profile, Rounding};

/// Snapped positions count in 256ths of a pixel, whatever the profile's grid.
pub(crate) const SUBPIXELS: i32 = 256;

/// How far from the image's centre a corner may lie unclipped, in pixels.
///
/// An edge then spans under 2²³ subpixels along each axis, so its edge function changes by under
/// 2³⁰ across 64 pixels, and fits 32 bits within a tile.
const GUARD_BAND: f32 = 16_000.0;

/// An image's size, and a profile's way of putting corners on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewport {
    /// Half the width and height.
    pub half: Vec2,
    /// The largest |x/w| and |y/w| within the guard band.
    pub guard: Vec2,
    /// The largest |x/w| and |y/w| that is not clipped: `guard`, or 1.
    pub unclipped: Vec2,
    /// Grid points in a pixel's width.
    pub grid: f32,
    pub rounding: Rounding,
    pub attributes: Attributes,
}

/// A corner in the image: x right, y down, pixel centres at +0.5.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenPoint {
    /// The position that decides coverage, in [`SUBPIXELS`].
    pub snapped: [i32; 2],
    /// The position before snapping, in pixels.
    pub unsnapped: Vec2,
    /// z/w.
    pub depth: f32,
    /// 1/w.
    pub inverse_w: f32,
}

impl Viewport {
    pub(crate) fn new(size: [u32; 2], profile: &Profile) -> Self {
        let half = Vec2::new(size[0] as f32, size[1] as f32) * 0.5;
        let guard = GUARD_BAND / half;
        Self {
            half,
            guard,
            unclipped: match profile.clipping {
                Clipping::GuardBand => guard,
                Clipping::Border => Vec2::ONE,
            },
            grid: (1 << profile.subpixel_bits) as f32,
            rounding: profile.snap_rounding,
            attributes: profile.attributes,
        }
    }

    /// Whether a point lies before the eye, with |x/w| and |y/w| within `reach`.
    #[inline]
    pub(crate) fn within(clip: Vec4, reach: Vec2) -> bool {
        clip.is_finite()
            && clip.w >= f32::MIN_POSITIVE
            && clip.x.abs() <= reach.x * clip.w
            && clip.y.abs() <= reach.y * clip.w
    }

    /// Places a point that lies [within](Self::within) the guard band.
    #[inline(always)]
    pub(crate) fn project(&self, clip: Vec4) -> ScreenPoint {
        let inverse_w = 1.0 / clip.w;
        let unsnapped =
            Vec2::new(clip.x * inverse_w * self.half.x + self.half.x, clip.y * inverse_w * -self.half.y + self.half.y);
        let step = SUBPIXELS / self.grid as i32;
        let (x, y) = (f64::from(unsnapped.x * self.grid), f64::from(unsnapped.y * self.grid));
        let snapped = [self.rounding.apply(x) as i32 * step, self.rounding.apply(y) as i32 * step];
        ScreenPoint { snapped, unsnapped, depth: clip.z * inverse_w, inverse_w }
    }
}

impl ScreenPoint {
    /// The snapped position, in pixels.
    #[inline]
    pub(crate) fn snapped_pixels(&self) -> glam::DVec2 {
        glam::IVec2::from(self.snapped).as_dvec2() / f64::from(SUBPIXELS)
    }
}
