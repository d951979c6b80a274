//! The last stage: working values become the image's bytes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::canvas::Canvas;
use super::lanes::{Floats, Ints, apart, each, ints};
use super::layout::{BLOCK, BLOCKS_ACROSS, TILE_HEIGHT};
use super::pass::{Pass, round};
use crate::render::Rounding;
use crate::scene::ColorSpace;

/// A tile's part of each row of the image. Rows below the image are empty.
pub(super) type Rows<'a> = [&'a mut [[u8; 4]]; TILE_HEIGHT];

/// The byte of an sRGB value above its straight part, as a polynomial in the value's square root.
/// It is a minimax fit, within 0.083 of a byte.
const SRGB_FIT: [f32; 6] = [-10.227_94, 387.077_33, -357.697_4, 518.051_4, -414.033_3, 131.912_55];

/// The background's bytes.
pub(super) fn background(pass: &Pass) -> [u8; 4] {
    let color = pass.frame.background.as_dvec4();
    let stored = color.truncate().map(|channel| pass.frame.color_space.encode(channel)).extend(color.w);
    stored.to_array().map(|channel| pass.profile.color_rounding.apply(channel * 255.0) as u8)
}

#[simd]
#[inline(never)]
pub(super) fn write<S: Simd>(simd: S, pass: &Pass, canvas: &Canvas, background: [u8; 4], rows: &mut Rows) {
    let background = ints(simd, i32::from_le_bytes(background));
    let (space, rounding) = (pass.frame.color_space, pass.profile.color_rounding);
    let width = rows[0].len();
    for (row, strip) in rows.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        for column in 0..width.div_ceil(BLOCK).min(BLOCKS_ACROSS) {
            let pixels = match canvas.resolve(simd, row * BLOCKS_ACROSS + column) {
                None => background,
                Some(color) => {
                    let [r, g, b] = each!(i in [0, 1, 2] => byte(encode(color[i], space), rounding));
                    r | g << 8 | b << 16 | byte(color[3] * 255.0, rounding) << 24
                }
            };
            let lines = apart(pixels.bitcast());
            for (line, pixels) in strip.iter_mut().zip(lines) {
                let pixels: [[u8; 4]; BLOCK] = bytemuck::cast(pixels);
                match line.get_mut(column * BLOCK..column * BLOCK + BLOCK) {
                    Some(out) => out.copy_from_slice(&pixels),
                    None => write_ragged(line, column * BLOCK, pixels),
                }
            }
        }
    }
}

/// Writes what fits of a block that hangs over the image's border.
#[cold]
fn write_ragged(line: &mut [[u8; 4]], start: usize, pixels: [[u8; 4]; BLOCK]) {
    for (out, pixel) in line.iter_mut().skip(start).zip(pixels) {
        *out = pixel;
    }
}

/// The stored value, from 0 to 255, of a working value from 0 to 1.
#[inline(always)]
fn encode<S: Simd>(working: Floats<S>, space: ColorSpace) -> Floats<S> {
    if space == ColorSpace::Raw {
        return working * 255.0;
    }
    // Odd and even powers apart, so that only the last step waits for the root.
    let [c0, c1, c2, c3, c4, c5] = SRGB_FIT;
    let curve = ((working * c4 + c2) * working + c0) + ((working * c5 + c3) * working + c1) * working.sqrt();
    working.simd_le(0.003_130_8).select(working * (12.92 * 255.0), curve)
}

#[inline(always)]
fn byte<S: Simd>(stored: Floats<S>, rounding: Rounding) -> Ints<S> {
    round(stored, rounding).to_int()
}
