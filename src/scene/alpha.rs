//! Between a framebuffer's colours, which blending leaves multiplied by alpha, and a PNG file's, which are not.

use glam::{DVec3, DVec4};

use super::state::Blend;
use super::{Frame, Image};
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
    /// The picture with straight alpha, given a way to `draw` a frame.
    pub(crate) fn draw_straight<E>(&self, draw: impl FnOnce(&Self) -> Result<Image, E>) -> Result<Image, E> {
        if self.background.w == 1.0 {
            return draw(self);
        }
        // The colour of a clear background must not seep into edges.
        let (space, background) = (self.color_space, self.background.as_dvec4());
        let premultiplied = (background.truncate() * background.w).extend(background.w);
        let mut image = draw(&Self { background: premultiplied.as_vec4(), ..self.clone() })?;
        let bytes = |color: DVec4| {
            (color.truncate().map(|it| space.encode(it.min(1.0))).extend(color.w) * 255.0)
                .round()
                .to_array()
                .map(|it| it as u8)
        };
        let (uncovered, own) = (bytes(premultiplied), bytes(background));
        for pixel in image.pixels_mut().iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let alpha = f64::from(pixel[3]) / 255.0;
            *pixel = match pixel[3] {
                0 => [own[0], own[1], own[2], 0],
                _ if *pixel == uncovered => own,
                _ => bytes((self.working(*pixel) / alpha).extend(alpha)),
            };
        }
        Ok(image)
    }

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

    fn working(&self, [r, g, b, _]: [u8; 4]) -> DVec3 {
        [r, g, b].map(|byte| self.color_space.byte_table()[usize::from(byte)]).into()
    }
}
