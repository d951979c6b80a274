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
