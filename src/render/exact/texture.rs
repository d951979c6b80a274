//! Reading a texture: which mip levels, which texels, and how much of each.

use glam::{DVec2, DVec3, DVec4, UVec2};

use crate::render::{Footprint, Logarithm, Profile, Rounding};
use crate::scene::{ColorSpace, Filter, Image, Sampler, Texture, Wrap};

/// One texel's part in a sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tap {
    pub level: usize,
    pub texel: [u32; 2],
    pub weight: f64,
}

/// A texture, and all that says how it is read.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    pub texture: &'a Texture,
    pub sampler: Sampler,
    pub space: ColorSpace,
    pub profile: &'a Profile,
}

impl Lookup<'_> {
    /// λ = log₂ ρ, clamped to the levels there are, from the change in uv along x and along y.
    pub(crate) fn mip_level(&self, steps: [DVec2; 2]) -> f64 {
        if self.sampler.filter != Filter::Trilinear {
            return 0.0;
        }
        let last = (self.texture.level_count() - 1) as f64;
        let [x, y] = steps.map(|step| step * UVec2::from(self.texture.image().size()).as_dvec2());
        if !(x.is_finite() && y.is_finite()) {
            // On a fold or a horizon, a pixel takes in no end of texels.
            return last;
        }
        let rho = match self.profile.footprint {
            Footprint::Length => x.length().max(y.length()),
            Footprint::LargestComponent => x.abs().max(y.abs()).max_element(),
        };
        let rho = rho.clamp(1.0, libm::exp2(last));
        match self.profile.logarithm {
            Logarithm::Exact => libm::log2(rho),
            Logarithm::Linear => linear_log2(rho),
            Logarithm::LinearOfSquare => linear_log2(rho * rho) / 2.0,
            Logarithm::LinearOfFourth => linear_log2((rho * rho) * (rho * rho)) / 4.0,
        }
    }

    /// The texels that make the sample at u, v and either a mip level λ or a volume's third
    /// coordinate. Their weights sum to one.
    pub(crate) fn taps(&self, point: DVec3) -> impl Iterator<Item = Tap> {
        let levels = if self.texture.is_volume() {
            self.along(point.z, self.texture.level_count() as u32, self.sampler.wrap[0])
        } else {
            let finer = point.z.floor();
            let blend = coarsen(point.z - finer, self.profile.mip_weight_bits, Rounding::Down);
            [(finer as u32, 1.0 - blend), (finer as u32 + 1, blend)]
        };
        levels.into_iter().filter(|&(_, share)| share > 0.0).flat_map(move |(level, share)| {
            let level = level as usize;
            let size = self.texture.level(level, self.space).size();
            let [columns, rows] = [0, 1].map(|axis| self.along(point[axis], size[axis], self.sampler.wrap[axis]));
            let tap = |(x, share_x), (y, share_y)| Tap { level, texel: [x, y], weight: share * share_x * share_y };
            let taps = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| tap(columns[i], rows[j]));
            taps.into_iter().filter(|tap| tap.weight > 0.0)
        })
    }

    /// The two texels either side of a coordinate along one axis, and the share of each.
    fn along(&self, coordinate: f64, size: u32, wrap: Wrap) -> [(u32, f64); 2] {
        let texels = coordinate * f64::from(size);
        let (first, blend) = if self.sampler.filter == Filter::Nearest {
            (texels.floor(), 0.0)
        } else {
            let first = (texels - 0.5).floor();
            (first, coarsen(texels - 0.5 - first, self.profile.filter_weight_bits, Rounding::NearestUp))
        };
        [(wrapped(first, size, wrap), 1.0 - blend), (wrapped(first + 1.0, size, wrap), blend)]
    }

    /// The weighted sum of the texels' working values: they are decoded first, and mixed after.
    pub(crate) fn sample(&self, point: DVec3) -> DVec4 {
        let value = |Tap { level, texel, weight }| self.texel(self.texture.level(level, self.space), texel) * weight;
        self.taps(point).map(value).sum()
    }

    /// The working value of one texel of a level.
    pub(crate) fn texel(&self, level: &Image, [x, y]: [u32; 2]) -> DVec4 {
        let (decoded, [r, g, b, a]) = (self.space.byte_table(), level.pixel(x, y).map(usize::from));
        DVec4::new(decoded[r], decoded[g], decoded[b], a as f64 / 255.0)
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
