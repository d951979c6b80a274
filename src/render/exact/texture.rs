//! Reading a texture: which mip levels, which texels, and how much of each.

use glam::{DVec2, DVec3, DVec4, UVec2};

use crate::render::rules::ANISOTROPY_SLACK;
use crate::render::{Footprint, Logarithm, Profile, Rounding};
use crate::scene::state::SamplerState;
use crate::scene::{ColorSpace, DrawTexture, Image, MipFilter, TexelFilter, Wrap};

/// One texel's part in a sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tap {
    pub texel: [u32; 2],
    pub weight: f64,
}

/// A texture, and all that says how it is read.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    pub texture: &'a DrawTexture,
    pub sampler: SamplerState,
    /// Added to the level of detail.
    pub bias: f64,
    pub space: ColorSpace,
    pub profile: &'a Profile,
}

/// Where one pixel reads a texture.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    /// u, v and a volume's third coordinate.
    pub point: DVec3,
    /// The level of detail λ, clamped to the mip levels that there are.
    pub lod: f64,
    pub filter: TexelFilter,
    /// The longer of the pixel's steps in uv, and how many samples are spread along it.
    pub along: DVec2,
    pub samples: u32,
}

impl Lookup<'_> {
    /// How many mip levels or slices are read.
    pub(crate) fn layer_count(&self) -> usize {
        self.texture.layer_count(self.sampler)
    }

    /// The most samples that are taken along a footprint.
    pub(crate) fn anisotropy(&self) -> u32 {
        self.sampler.anisotropy.min(self.profile.max_anisotropy)
    }

    /// How a point is read, given the change in uv along x and along y.
    ///
    /// Anisotropic filtering is as Vulkan suggests. A footprint that is η times as long as it is wide takes ⌈η⌉ samples,
    /// each at the level that suits 1/η of its length.
    pub(crate) fn reading(&self, point: DVec3, steps: impl FnOnce() -> [DVec2; 2]) -> Reading {
        let steps = if self.sampler.needs_lod() { steps() } else { [DVec2::ZERO; 2] };
        let texels = steps.map(|step| step * UVec2::from(self.texture.size()).as_dvec2());
        let [x, y] = if self.anisotropy() > 1 { texels.map(DVec2::length) } else { [0.0; 2] };
        let elongation = if (x + y).is_normal() { (x.max(y) / x.min(y)).min(self.anisotropy().into()) } else { 1.0 };
        let texels = if elongation == 1.0 { texels } else { texels.map(|step| step / elongation) };
        let lod = lod(self.profile, texels) + self.bias;
        Reading {
            point,
            lod: lod.clamp(0.0, (self.layer_count() - 1) as f64),
            filter: self.sampler.texel_filter(lod),
            along: if elongation > 1.0 { steps[usize::from(y > x)] } else { DVec2::ZERO },
            samples: (elongation - f64::from(ANISOTROPY_SLACK)).ceil() as u32,
        }
    }

    /// Visits the texels that make the sample, each with its mip level or slice and that one's image. Their weights sum to one.
    #[inline(always)]
    pub(crate) fn each_tap(&self, reading: Reading, mut visit: impl FnMut(Tap, usize, &Image)) {
        let Reading { point, lod, filter, along, samples } = reading;
        let layers = match (self.texture, self.sampler.mip_filter) {
            (DrawTexture::Volume { .. }, _) => self.along(point.z, self.layer_count() as u32, 2, filter),
            (DrawTexture::Image(_), MipFilter::None | MipFilter::Nearest) => {
                [((lod - 0.5).ceil() as u32, 1.0), (0, 0.0)]
            }
            (DrawTexture::Image(_), MipFilter::Linear) => {
                let blend = coarsen(lod.fract(), self.profile.mip_weight_bits, Rounding::Down);
                [(lod as u32, 1.0 - blend), (lod as u32 + 1, blend)]
            }
        };
        for i in 1..samples + 1 {
            let offset = if samples == 1 { 0.0 } else { f64::from(i) / f64::from(samples + 1) - 0.5 };
            let point = point.truncate() + along * offset;
            for (layer, weight) in layers.into_iter().filter(|&(_, weight)| weight > 0.0) {
                let (layer, weight) = (layer as usize, if samples == 1 { weight } else { weight / f64::from(samples) });
                let image = self.texture.layer(layer, self.space);
                let columns = self.along(point.x, image.width(), 0, filter);
                for (y, down) in self.along(point.y, image.height(), 1, filter) {
                    for (x, across) in columns {
                        let tap = Tap { texel: [x, y], weight: weight * across * down };
                        if tap.weight > 0.0 {
                            visit(tap, layer, image);
                        }
                    }
                }
            }
        }
    }

    /// The two texels either side of a coordinate along one axis, and the weight of each.
    #[inline(always)]
    fn along(&self, coordinate: f64, size: u32, axis: usize, filter: TexelFilter) -> [(u32, f64); 2] {
        let (texels, wrap) = (coordinate * f64::from(size), self.sampler.wrap[axis]);
        let (first, blend) = match filter {
            TexelFilter::Nearest => (texels.floor(), 0.0),
            TexelFilter::Linear => {
                let first = (texels - 0.5).floor();
                (first, coarsen(texels - 0.5 - first, self.profile.filter_weight_bits, Rounding::NearestUp))
            }
        };
        [(wrapped(first, size, wrap), 1.0 - blend), (wrapped(first + 1.0, size, wrap), blend)]
    }

    /// The weighted sum of the texels' working values: they are decoded first, and mixed after.
    #[inline(always)]
    pub(crate) fn sample(&self, reading: Reading) -> DVec4 {
        let (mut sum, tables) = (DVec4::ZERO, [self.space, ColorSpace::Raw].map(ColorSpace::byte_table));
        self.each_tap(reading, |tap, _, image| sum += decode(tables, image, tap.texel) * tap.weight);
        sum
    }

    /// The texel at a column, a row and a level, if there is one.
    pub(crate) fn load(&self, [x, y, level]: [f64; 3]) -> Option<DVec4> {
        let is_within = |index: f64, count: u32| (0.0..count.into()).contains(&index);
        let layer =
            is_within(level, self.layer_count() as u32).then(|| self.texture.layer(level as usize, self.space))?;
        (is_within(x, layer.width()) && is_within(y, layer.height())).then(|| self.texel(layer, [x as u32, y as u32]))
    }

    /// The working value of one texel of a layer.
    pub(crate) fn texel(&self, layer: &Image, texel: [u32; 2]) -> DVec4 {
        decode([self.space, ColorSpace::Raw].map(ColorSpace::byte_table), layer, texel)
    }
}

#[inline(always)]
fn decode([color, alpha]: [&[f64; 256]; 2], layer: &Image, [x, y]: [u32; 2]) -> DVec4 {
    let [r, g, b, a] = layer.pixel(x, y).map(usize::from);
    DVec4::new(color[r], color[g], color[b], alpha[a])
}

/// λ = log₂ ρ by a profile's formulas, within ±32, for a pixel's steps in texels along x and along y.
pub(crate) fn lod(profile: &Profile, [x, y]: [DVec2; 2]) -> f64 {
    if !(x.is_finite() && y.is_finite()) {
        // On a fold or a horizon, a pixel takes in no end of texels.
        return 32.0;
    }
    let rho = match profile.footprint {
        Footprint::Length => x.length_squared().max(y.length_squared()).sqrt(),
        Footprint::LargestComponent => x.abs().max(y.abs()).max_element(),
    };
    let rho = rho.clamp(1.0 / 4_294_967_296.0, 4_294_967_296.0);
    match profile.logarithm {
        Logarithm::Exact => libm::log2(rho),
        Logarithm::Linear => linear_log2(rho),
        Logarithm::LinearOfSquare => linear_log2(rho * rho) / 2.0,
        Logarithm::LinearOfFourth => linear_log2((rho * rho) * (rho * rho)) / 4.0,
    }
}

/// The texel that stands at a whole-numbered `index`, which may lie beyond the texture.
#[inline]
pub(crate) fn wrapped(index: f64, size: u32, wrap: Wrap) -> u32 {
    let (index, size) = (index as i64, i64::from(size));
    let within = match wrap {
        _ if (0..size).contains(&index) => index,
        Wrap::Repeat if size.count_ones() == 1 => index & (size - 1),
        Wrap::Repeat => index.rem_euclid(size),
        Wrap::Clamp => index.clamp(0, size - 1),
        Wrap::Mirror => {
            let there_and_back = index.rem_euclid(2 * size);
            there_and_back.min(2 * size - 1 - there_and_back)
        }
    };
    within as u32
}

/// Keeps only so many fractional bits of a weight.
#[inline(always)]
fn coarsen(weight: f64, bits: Option<u32>, rounding: Rounding) -> f64 {
    bits.map(|bits| f64::from(1 << bits)).map_or(weight, |steps| rounding.apply(weight * steps) * steps.recip())
}

/// log₂, made linear between powers of two.
fn linear_log2(value: f64) -> f64 {
    // Its bits are the exponent and then the fraction. A step's size is clamped, so it is never subnormal.
    f64::from((value.to_bits() >> 52) as i32 - 1023)
        + (f64::from_bits(value.to_bits() << 12 >> 12 | 1.0_f64.to_bits()) - 1.0)
}
