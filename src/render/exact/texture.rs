//! Reading a texture: which mip levels, which texels, and how much of each.

use glam::{DVec2, DVec3, DVec4, UVec2};

use crate::render::{Footprint, Logarithm, Profile, Rounding};
use crate::scene::state::{MipFilter, SamplerState, TexelFilter};
use crate::scene::{ColorSpace, DrawTexture, Image, Wrap};

/// One texel's part in a sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tap {
    /// A mip level, or a slice of a volume.
    pub layer: usize,
    pub texel: [u32; 2],
    pub weight: f64,
}

/// A texture, and all that says how it is read.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    pub texture: &'a DrawTexture,
    pub sampler: SamplerState,
    pub space: ColorSpace,
    pub profile: &'a Profile,
}

impl Lookup<'_> {
    /// How many mip levels or slices are read.
    pub(crate) fn layer_count(&self) -> usize {
        self.texture.layer_count(self.sampler.mip_filter)
    }

    /// The level of detail λ, clamped to the mip levels there are, from the change in uv along x and along y.
    pub(crate) fn lod(&self, steps: impl FnOnce() -> [DVec2; 2]) -> f64 {
        let last = match (self.texture, self.sampler.mip_filter) {
            (DrawTexture::Volume { .. }, _) | (_, MipFilter::None) => return 0.0,
            (DrawTexture::Image(_), MipFilter::Linear) => (self.layer_count() - 1) as f64,
        };
        lod(self.profile, steps().map(|step| step * UVec2::from(self.texture.size()).as_dvec2()), last)
    }

    /// The texels that make the sample at u, v and either λ or a volume's third coordinate. Their weights sum to one.
    pub(crate) fn taps(&self, point: DVec3) -> impl Iterator<Item = Tap> {
        let layers = match self.texture {
            DrawTexture::Volume { .. } => self.along(point.z, self.layer_count() as u32, self.sampler.wrap[2]),
            DrawTexture::Image(_) => {
                let finer = point.z.floor();
                let blend = coarsen(point.z - finer, self.profile.mip_weight_bits, Rounding::Down);
                [(finer as u32, 1.0 - blend), (finer as u32 + 1, blend)]
            }
        };
        layers.into_iter().filter(|&(_, weight)| weight > 0.0).flat_map(move |(layer, weight)| {
            let layer = layer as usize;
            let size = self.texture.layer(layer, self.space).size();
            let [columns, rows] = [0, 1].map(|axis| self.along(point[axis], size[axis], self.sampler.wrap[axis]));
            let tap = |(x, across), (y, down)| Tap { layer, texel: [x, y], weight: weight * across * down };
            let taps = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| tap(columns[i], rows[j]));
            taps.into_iter().filter(|tap| tap.weight > 0.0)
        })
    }

    /// The two texels either side of a coordinate along one axis, and the weight of each.
    fn along(&self, coordinate: f64, size: u32, wrap: Wrap) -> [(u32, f64); 2] {
        let texels = coordinate * f64::from(size);
        let (first, blend) = match self.sampler.texel_filter {
            TexelFilter::Nearest => (texels.floor(), 0.0),
            TexelFilter::Linear => {
                let first = (texels - 0.5).floor();
                (first, coarsen(texels - 0.5 - first, self.profile.filter_weight_bits, Rounding::NearestUp))
            }
        };
        [(wrapped(first, size, wrap), 1.0 - blend), (wrapped(first + 1.0, size, wrap), blend)]
    }

    /// The weighted sum of the texels' working values: they are decoded first, and mixed after.
    pub(crate) fn sample(&self, point: DVec3) -> DVec4 {
        let value = |Tap { layer, texel, weight }| self.texel(self.texture.layer(layer, self.space), texel) * weight;
        self.taps(point).map(value).sum()
    }

    /// The working value of one texel of a layer.
    pub(crate) fn texel(&self, layer: &Image, [x, y]: [u32; 2]) -> DVec4 {
        let (decoded, [r, g, b, a]) = (self.space.byte_table(), layer.pixel(x, y).map(usize::from));
        DVec4::new(decoded[r], decoded[g], decoded[b], a as f64 / 255.0)
    }
}

/// λ = log₂ ρ by a profile's formulas, from 0 to `last`, for a pixel's steps in texels along x and along y.
pub(crate) fn lod(profile: &Profile, [x, y]: [DVec2; 2], last: f64) -> f64 {
    if !(x.is_finite() && y.is_finite()) {
        // On a fold or a horizon, a pixel takes in no end of texels.
        return last;
    }
    let rho = match profile.footprint {
        Footprint::Length => x.length().max(y.length()),
        Footprint::LargestComponent => x.abs().max(y.abs()).max_element(),
    };
    let rho = rho.clamp(1.0, libm::exp2(last));
    match profile.logarithm {
        Logarithm::Exact => libm::log2(rho),
        Logarithm::Linear => linear_log2(rho),
        Logarithm::LinearOfSquare => linear_log2(rho * rho) / 2.0,
        Logarithm::LinearOfFourth => linear_log2((rho * rho) * (rho * rho)) / 4.0,
    }
}

/// The texel that stands at a whole-numbered `index`, which may lie beyond the texture.
pub(crate) fn wrapped(index: f64, size: u32, wrap: Wrap) -> u32 {
    let (index, size) = (index as i64, i64::from(size));
    let within = match wrap {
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
fn coarsen(weight: f64, bits: Option<u32>, rounding: Rounding) -> f64 {
    bits.map(|bits| f64::from(1 << bits)).map_or(weight, |steps| rounding.apply(weight * steps) / steps)
}

/// log₂, made linear between powers of two.
fn linear_log2(value: f64) -> f64 {
    let (half_to_one, exponent) = libm::frexp(value);
    f64::from(exponent - 1) + (2.0 * half_to_one - 1.0)
}
