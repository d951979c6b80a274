//! Working values become the image's bytes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::render::cpu::lanes::part::{IntPart, Part, width};
use crate::render::cpu::lanes::prefetch::prefetch;
use crate::render::cpu::lanes::transpose::side_by_side;
use crate::render::cpu::lanes::{IntLine, Row, each};
use crate::render::cpu::layout::{BLOCK, BLOCKS, BLOCKS_ACROSS, TILE_HEIGHT, TILE_WIDTH};
use crate::render::{Profile, Rounding};
use crate::scene::{ColorSpace, Frame};

/// A tile's part of each row of the image. Rows below the image are empty.
pub(crate) type Rows<'a> = [&'a mut [[u8; 4]]; TILE_HEIGHT];

/// The byte of an sRGB value above its straight part, as a polynomial in the value's square root.
/// It is a minimax fit, within 0.083 of a byte.
const SRGB_FIT: [f32; 6] = [-10.227_94, 387.077_33, -357.697_4, 518.051_4, -414.033_3, 131.912_55];

/// How a frame's working values become bytes.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    pub(super) srgb: bool,
    /// Added before rounding to nearest-even, this makes it round as the profile says.
    pub(super) bias: Option<f32>,
    pub background: [u8; 4],
}

impl Encoding {
    pub fn new(frame: &Frame, profile: &Profile) -> Self {
        /// More than `f32` is off by at 255, and far less than a byte.
        const HAIR: f32 = 1.0 / 4096.0;

        let color = frame.background.as_dvec4();
        let stored = color.truncate().map(|channel| frame.color_space.encode(channel)).extend(color.w);
        Self {
            srgb: frame.color_space == ColorSpace::Srgb,
            bias: match profile.color_rounding {
                Rounding::NearestEven => None,
                Rounding::NearestUp => Some(HAIR),
                Rounding::Down => Some(HAIR - 0.5),
            },
            background: (stored * 255.0).to_array().map(|channel| match profile.color_rounding {
                // Through `f32`, or white would be a rounding error short of 255, and round down to 254.
                Rounding::Down => channel as f32 as u8,
                nearest => nearest.apply(channel) as u8,
            }),
        }
    }

    /// Red, green and blue from 0 to 1 as the low three bytes, with 255 above.
    #[inline(always)]
    pub fn color<S: Simd>(self, color: [Part<S>; 3]) -> IntPart<S> {
        let stored = match self.srgb {
            true => each!(i in [0, 1, 2] => srgb::<S>(color[i])),
            false => each!(i in [0, 1, 2] => color[i] * 255.0),
        };
        (self.round::<S>(stored[0], 0) | self.round::<S>(stored[1], 0) << 8) & 0xffff
            | self.round::<S>(stored[2], 0xff00) << 16
    }

    /// Alpha from 0 to 1 as the high byte, with all bits set below.
    #[inline(always)]
    pub fn alpha<S: Simd>(self, alpha: Part<S>) -> IntPart<S> {
        self.round::<S>(alpha * 255.0, 0) << 24 | 0xff_ffff
    }

    /// Adding 3·2²² leaves the nearest byte in the low bits, under those of `above`. What lies above bit 15 must be dropped.
    #[inline(always)]
    fn round<S: Simd>(self, stored: Part<S>, above: i32) -> IntPart<S> {
        let stored = if let Some(bias) = self.bias { stored + bias } else { stored };
        (stored + ((3 << 22) + above) as f32).bitcast::<IntPart<S>>()
    }
}

/// Evaluates the body with an encoding whose choices are constants if they are the usual ones.
macro_rules! specialized {
    ($encoding:ident => $body:expr) => {
        match ($encoding.bias, $encoding.srgb) {
            (None, true) => {
                let $encoding = Encoding { bias: None, srgb: true, ..$encoding };
                $body
            }
            (None, false) => {
                let $encoding = Encoding { bias: None, srgb: false, ..$encoding };
                $body
            }
            (Some(_), _) => $body,
        }
    };
}
pub(crate) use specialized;

#[inline(always)]
fn srgb<S: Simd>(working: Part<S>) -> Part<S> {
    // Odd and even powers apart, so that only the last step waits for the root.
    let [c0, c1, c2, c3, c4, c5] = SRGB_FIT;
    let curve = ((working * c4 + c2) * working + c0) + ((working * c5 + c3) * working + c1) * working.sqrt();
    working.simd_le(0.003_130_8).select(working * (12.92 * 255.0), curve)
}

/// Copies a tile's blocks of finished pixels into the image's rows.
#[simd]
#[inline(never)]
pub(crate) fn write<S: Simd>(simd: S, pixels: &[IntLine; BLOCKS], rows: &mut Rows) {
    for (blocks, strip) in pixels.as_chunks::<BLOCKS_ACROSS>().0.iter().zip(rows.as_chunks_mut::<BLOCK>().0) {
        for (y, line) in strip.iter_mut().enumerate() {
            let Ok(line) = <&mut [[u8; 4]; TILE_WIDTH]>::try_from(&mut **line) else {
                // The tile hangs over the image's border.
                for (x, pixel) in line.iter_mut().enumerate() {
                    *pixel = blocks[x / BLOCK].0[y * BLOCK + x % BLOCK].to_le_bytes();
                }
                continue;
            };
            for (out, blocks) in line.chunks_exact_mut(width::<S>()).zip(blocks.chunks_exact(width::<S>() / BLOCK)) {
                let rows = side_by_side!(simd, 0, x => bytemuck::cast_ref::<_, [Row; 4]>(&blocks[x / BLOCK].0)[y]);
                out.copy_from_slice(bytemuck::cast_slice(rows.as_slice()));
            }
        }
    }
}

/// Asks for the memory that one row of blocks will be written to, so that it comes while they are shaded.
#[inline(always)]
pub(crate) fn prefetch_rows<S: Simd>(simd: S, rows: &Rows, block_row: usize) {
    for line in &rows.as_chunks::<BLOCK>().0[block_row] {
        for pixel in [0, 16, 32, 48, TILE_WIDTH - 1] {
            prefetch(simd, line.as_ptr().wrapping_add(pixel));
        }
    }
}
