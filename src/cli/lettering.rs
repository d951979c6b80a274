//! Writing a line of text on an image.

use ab_glyph::{Font, FontRef, ScaleFont, point};

use crate::scene::Image;

/// The built-in fixed-width font, at one size.
pub(super) struct Lettering {
    font: FontRef<'static>,
    height: f32,
}

impl Lettering {
    pub(super) fn new(height: u32) -> Self {
        let font = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).expect("the built-in font is valid");
        Self { font, height: height as f32 }
    }

    /// The width of every character, in pixels.
    pub(super) fn advance(&self) -> u32 {
        self.font.as_scaled(self.height).h_advance(self.font.glyph_id('0')).round() as u32
    }

    /// Breaks text between words into lines no wider than `width`.
    pub(super) fn wrap(&self, text: &str, width: u32) -> Vec<String> {
        let columns = (width / self.advance()).max(1) as usize;
        let mut lines: Vec<Vec<char>> = Vec::new();
        for word in text.split_whitespace().map(|word| word.chars().collect::<Vec<_>>()) {
            match lines.last_mut() {
                Some(line) if line.len() + 1 + word.len() <= columns => line.extend([' '].iter().chain(&word)),
                _ => lines.extend(word.chunks(columns).map(<[char]>::to_vec)),
            }
        }
        lines.into_iter().map(String::from_iter).collect()
    }

    /// Writes one line, whose top left corner is at `[left, top]`.
    pub(super) fn write(&self, image: &mut Image, [left, top]: [u32; 2], text: &str, color: [u8; 4]) {
        let [width, height] = image.size();
        let baseline = top as f32 + self.font.as_scaled(self.height).ascent().round();
        for (column, character) in (0..).zip(text.chars()) {
            let origin = point((left + column * self.advance()) as f32, baseline);
            let glyph = self.font.glyph_id(character).with_scale_and_position(self.height, origin);
            let Some(outline) = self.font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, ink| {
                let (x, y) = (x.wrapping_add_signed(corner.x as i32), y.wrapping_add_signed(corner.y as i32));
                if x < width && y < height {
                    let pixel = &mut image.pixels_mut()[(y * width + x) as usize];
                    *pixel = mix(*pixel, color, ink.min(1.0));
                }
            });
        }
    }
}

/// Writes a few words in an image's top left corner, white on a dark plate.
pub(super) fn label(image: &mut Image, text: &str) {
    let [width, height] = image.size();
    let size = (height / 16).max(10);
    let (lettering, margin) = (Lettering::new(size), size / 3);
    let plate = (lettering.advance() * text.chars().count() as u32 + 2 * margin).min(width);
    for row in image.pixels_mut().chunks_mut(width as usize).take((size + 2 * margin) as usize) {
        row[..plate as usize].fill([15, 17, 21, 255]);
    }
    lettering.write(image, [margin; 2], text, [255; 4]);
}

/// An opaque colour, `fraction` of the way from `under` to `over`.
pub(super) fn mix(under: [u8; 4], over: [u8; 4], fraction: f32) -> [u8; 4] {
    let [r, g, b] =
        [0, 1, 2].map(|i| (f32::from(under[i]) * (1.0 - fraction) + f32::from(over[i]) * fraction + 0.5) as u8);
    [r, g, b, 255]
}
