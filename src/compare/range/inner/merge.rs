//! Blending and resolving a tile, with each step rounded both ways, as in [`merge`](crate::compare::range::merge).

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask64x8, u64x8};
use fearless_simd_macros::simd;

use super::raster::Fragment;
use super::shade::Shaded;
use super::{Doubles, Inner, LANES, PIXELS, SPANS, WHOLE, decode_channel};
use crate::compare::Cause;
use crate::compare::range::interval::Bytes;
use crate::scene::state::Blend;
use crate::scene::{ColorSpace, Frame};

/// Ranges sum in another order, so a colour that is this near to a byte may be that very byte to them.
const CLEARANCE: f64 = 1e-7;
/// sRGB above its straight part, as a polynomial in the fourth root, and more than the bytes that it is ever off by.
const SRGB_FIT: [f32; 6] = [-15.715_575, 42.068_37, 317.274_57, -142.176_7, 69.551_82, -16.003_542];
const FIT_ERROR: f64 = 0.01;
/// The least and the greatest working value of each channel.
type Ends<S> = [[Doubles<S>; 4]; 2];

pub(super) struct Canvas {
    space: ColorSpace,
    samples: usize,
    /// How many of the two kinds of bound are kept. Without a texture, both are the first.
    kinds: usize,
    /// For each kind, sample, span and lane: the four least bytes, then the four greatest.
    stored: Vec<[[[u64; LANES]; SPANS]; 4]>,
    doubtful: [u8; SPANS],
    /// The lanes of each span that show an anisotropic filter.
    pub anisotropic: [u8; SPANS],
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            space: ColorSpace::Raw,
            samples: 1,
            kinds: 1,
            stored: vec![Default::default(); 2],
            doubtful: [0; SPANS],
            anisotropic: [0; SPANS],
        }
    }
}

impl Canvas {
    pub fn clear(&mut self, frame: &Frame, background: Bytes, textured: bool) {
        (self.space, self.samples, self.kinds) = (frame.color_space, frame.samples.count(), 1 + usize::from(textured));
        let packed = u64::from_le_bytes(bytemuck::cast([background.low, background.high]));
        for kind in &mut self.stored[..self.kinds] {
            kind[..self.samples].fill([[packed; LANES]; SPANS]);
        }
        [self.doubtful, self.anisotropic] = [[0; SPANS]; 2];
    }

    #[simd]
    #[inline(never)]
    pub fn merge<S: Simd>(&mut self, simd: S, how: Blend, fragment: &Fragment, shaded: &Shaded<S>) {
        self.doubtful[fragment.span] |= shaded.doubtful;
        for kind in 0..self.kinds {
            let mut color = shaded.filtered.filter(|_| kind == 1).unwrap_or([shaded.color; 2]);
            if !how.reads_color() {
                [color[0][3], color[1][3]] = [Doubles::splat(simd, 1.0); 2];
            }
            let source = store(self.space, &color);
            for sample in (0..self.samples).filter(|&sample| fragment.samples[sample] != 0) {
                let kept = &mut self.stored[kind][sample][fragment.span];
                let old = u64x8::load_array(simd, *kept);
                let new = match how.reads_color() {
                    true => store(self.space, &blend(how, &decode(self.space, source), &decode(self.space, old))),
                    false => source,
                };
                *kept = mask64x8::from_bitmask(simd, fragment.samples[sample].into()).select(new, old).to_array();
            }
        }
    }

    /// Averages each pixel's samples.
    #[simd]
    #[inline(never)]
    pub fn resolve<S: Simd>(&mut self, simd: S, out: &mut [Inner; PIXELS]) {
        for span in 0..SPANS {
            for stored in &mut self.stored[..self.kinds] {
                if (1..self.samples).all(|sample| stored[sample][span] == stored[0][span]) {
                    continue;
                }
                let mut mean = [[Doubles::splat(simd, 0.0); 4]; 2];
                for sample in 0..4 {
                    let ends = decode(self.space, u64x8::load_array(simd, stored[sample][span]));
                    for i in 0..8 {
                        mean[i / 4][i % 4] += ends[i / 4][i % 4] * 0.25;
                    }
                }
                stored[0][span] = store(self.space, &mean).to_array();
            }
            let bytes = |kind: usize, lane: usize| {
                let [low, high] = bytemuck::cast(self.stored[kind][0][span][lane].to_le_bytes());
                if self.doubtful[span] >> lane & 1 == 0 { Bytes { low, high } } else { Bytes::EMPTY }
            };
            for lane in 0..LANES {
                let filtering =
                    if self.anisotropic[span] >> lane & 1 == 1 { Cause::Anisotropy } else { Cause::FilterWeights };
                out[span * LANES + lane] =
                    Inner { rounded: bytes(0, lane), filtered: bytes(self.kinds - 1, lane), filtering };
            }
        }
    }
}

/// Each end is the worse of those under the least and the greatest alpha.
#[inline(always)]
fn blend<S: Simd>(how: Blend, color: &Ends<S>, old: &Ends<S>) -> Ends<S> {
    let (mut mixed, one) = (*old, Doubles::splat(old[0][0].simd, 1.0));
    for end in 0..2 {
        for i in 0..4 {
            let (solid, old) = (if i < 3 { color[end][i] } else { one }, old[end][i]);
            let mut under = [color[0][3], color[1][3]];
            for alpha in &mut under {
                *alpha = match how {
                    Blend::Replace | Blend::Mask | Blend::Over => old + (solid - old) * *alpha,
                    Blend::Premultiplied => color[end][i] + old * (one - *alpha),
                    Blend::Add => old + solid * *alpha,
                };
            }
            mixed[end][i] = if end == 0 { under[0].min(under[1]) } else { under[0].max(under[1]) }.min(one);
        }
    }
    mixed
}

/// The byte at or below each least value and that at or above each greatest, all from 0 to 1.
#[inline(always)]
fn store<S: Simd>(space: ColorSpace, [low, high]: &Ends<S>) -> u64x8<S> {
    let simd = low[0].simd;
    let mut packed = u64x8::splat(simd, 0);
    for i in 0..4 {
        let (low, high) = match space {
            ColorSpace::Srgb if i < 3 => {
                let (low, high) = encode(low[i].narrow(high[i])).widen();
                (low + FIT_ERROR, high - FIT_ERROR)
            }
            _ => (low[i] * 255.0 + CLEARANCE, high[i] * 255.0 - CLEARANCE),
        };
        let both = (low.floor() + high.ceil() * (1_u64 << 32) as f64 + WHOLE).to_bits() ^ WHOLE.to_bits();
        packed |= both << (8 * i as u32);
    }
    packed
}

/// An sRGB value in bytes, not yet rounded.
#[inline(always)]
fn encode<S: Simd>(working: f32x16<S>) -> f32x16<S> {
    let (root, [c0, c1, c2, c3, c4, c5]) = (working.sqrt().sqrt(), SRGB_FIT);
    let curve = ((((root * c5 + c4) * root + c3) * root + c2) * root + c1) * root + c0;
    working.simd_le(0.003_130_8).select(working * (12.92 * 255.0), curve)
}

#[inline(always)]
fn decode<S: Simd>(space: ColorSpace, packed: u64x8<S>) -> Ends<S> {
    let mut ends = [[Doubles::splat(packed.simd, 0.0); 4]; 2];
    for i in 0..8 {
        ends[i / 4][i % 4] = decode_channel(space, packed, i);
    }
    ends
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_fit_of_srgb_is_within_its_stated_error() {
        for working in (0..=4000).map(|step| (step as f32 / 4000.0).powi(3)) {
            let fit = dispatch!(Level::new(), simd => encode(f32x16::splat(simd, working))[0]);
            assert!(
                (f64::from(fit) - 255.0 * ColorSpace::Srgb.encode(working.into())).abs() < FIT_ERROR / 2.0,
                "{working}"
            );
        }
    }
}
