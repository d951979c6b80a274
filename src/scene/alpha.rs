//! Between a framebuffer's colours, which blending leaves multiplied by alpha, and a PNG file's, which are not.

use super::Frame;
use super::state::Blend;
use crate::choice::choice;

choice! {
    /// What the colour of a pixel that is not opaque means.
    Alpha {
        /// It is the colour of what covers the pixel, as PNG defines it.
        Straight = "straight",
        /// It is what the framebuffer holds.
        Premultiplied = "premultiplied",
    }
}

impl Frame {
    /// What the framebuffer held where a picture with straight alpha has a pixel.
    ///
    /// Each byte of that stands for a span of values, so the answer does too. It is the one nearest to `expected`.
    pub(crate) fn framebuffer_value(&self, straight: [u8; 4], expected: [u8; 4]) -> [u8; 4] {
        let (space, alpha) = (self.color_space, straight[3]);
        let ends = |byte: u8| [-0.5, 0.5].map(|step| ((f64::from(byte) + step) / 255.0).clamp(0.0, 1.0));
        let channel = |i: usize| {
            let held = |color, alpha: f64| space.decode(color) * alpha + f64::from(self.background[i]) * (1.0 - alpha);
            let [low, high] = ends(straight[i]).map(|color| ends(alpha).map(|alpha| held(color, alpha)));
            let [low, high] =
                [low[0].min(low[1]), high[0].max(high[1])].map(|it| (space.encode(it.min(1.0)) * 255.0).round() as u8);
            // Added light may outgrow alpha, and is then cut off.
            let is_cut = straight[i] == u8::MAX
                && self.draws.iter().any(|draw| matches!(draw.state.blend, Blend::Add | Blend::Premultiplied));
            expected[i].min(if is_cut { u8::MAX } else { high }).max(low)
        };
        if alpha == u8::MAX { straight } else { [channel(0), channel(1), channel(2), alpha] }
    }
}
