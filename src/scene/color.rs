//! Stored colour values and the working values that arithmetic is done on.

use glam::Vec4;

use crate::choice::choice;

choice! {
    /// What stored colour values mean. Alpha is never converted.
    ColorSpace {
        /// Colours, textures and output are sRGB, and arithmetic is in linear light.
        Srgb = "srgb",
        /// Numbers are used as they are.
        Raw = "raw",
    }
}

impl ColorSpace {
    /// The working value of a stored colour channel, both from 0 to 1.
    pub(crate) fn decode(self, stored: f64) -> f64 {
        match self {
            Self::Raw => stored,
            Self::Srgb if stored <= 0.04045 => stored / 12.92,
            Self::Srgb => libm::pow((stored + 0.055) / 1.055, 2.4),
        }
    }

    /// The stored value of a working colour channel, both from 0 to 1.
    pub(crate) fn encode(self, working: f64) -> f64 {
        match self {
            Self::Raw => working,
            Self::Srgb if working <= 0.003_130_8 => working * 12.92,
            Self::Srgb => 1.055 * libm::pow(working, 1.0 / 2.4) - 0.055,
        }
    }

    /// The working value of a stored colour.
    pub(crate) fn decode_color(self, stored: Vec4) -> Vec4 {
        stored.truncate().map(|channel| self.decode(channel.into()) as f32).extend(stored.w)
    }

    /// The working value of each stored byte.
    pub(crate) fn byte_table(self) -> &'static [f64; 256] {
        static TABLES: PerColorSpace<[f64; 256]> = PerColorSpace::new();
        TABLES.get_or_init(self, || std::array::from_fn(|byte| self.decode(byte as f64 / 255.0)))
    }

    /// The way back from working values to bytes.
    pub(crate) fn steps(self) -> &'static Steps {
        static STEPS: PerColorSpace<Steps> = PerColorSpace::new();
        STEPS.get_or_init(self, || {
            let table = self.byte_table();
            let below = |cell: usize| table[1..].partition_point(|&value| value <= cell as f64 / CELLS as f64) as u8;
            let values = std::array::from_fn(|byte| table.get(byte).copied().unwrap_or(f64::NAN));
            Steps { values, by_cell: std::array::from_fn(below) }
        })
    }
}

/// No two bytes' working values lie within one of so many equal parts of 0 to 1.
const CELLS: usize = 4096;

/// Finds the bytes either side of a working value, with no search.
pub(crate) struct Steps {
    /// Each byte's working value, and then one that nothing reaches.
    values: [f64; 257],
    by_cell: [u8; CELLS],
}

impl Steps {
    /// The greatest byte that is worth no more, or 0.
    #[inline(always)]
    pub(crate) fn below(&self, working: f64) -> u8 {
        let byte = self.by_cell[((working * CELLS as f64) as u32 as usize).min(CELLS - 1)];
        byte + u8::from(self.values[usize::from(byte) + 1] <= working)
    }

    /// The least byte that is worth no less, or 255.
    #[inline(always)]
    pub(crate) fn above(&self, working: f64) -> u8 {
        let byte = self.below(working);
        byte.saturating_add(u8::from(self.values[usize::from(byte)] < working))
    }
}

/// A value that is worked out at most once for each colour space.
#[derive(Clone, Debug)]
pub(crate) struct PerColorSpace<T>([std::sync::OnceLock<T>; 2]);

impl<T> PerColorSpace<T> {
    pub(crate) const fn new() -> Self {
        Self([const { std::sync::OnceLock::new() }; 2])
    }

    pub(crate) fn get(&self, space: ColorSpace) -> Option<&T> {
        self.0[space as usize].get()
    }

    pub(crate) fn get_or_init(&self, space: ColorSpace, make: impl FnOnce() -> T) -> &T {
        self.0[space as usize].get_or_init(make)
    }
}
