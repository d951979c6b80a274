//! Pictures side by side, each under a label.

use super::Difference;
use super::lettering::{Lettering, mix};
use crate::Result;
use crate::scene::Image;

const PAPER: [u8; 4] = [44, 46, 52, 255];
const INK: [u8; 4] = [240, 240, 240, 255];
const FAINT_INK: [u8; 4] = [180, 184, 192, 255];

/// Small pictures are enlarged towards this side, and no column is narrower, so that labels fit.
const SMALLEST: u32 = 384;
/// Larger pictures are shrunk to this side, which keeps three of them within the size limit.
const LARGEST: u32 = 4096;
/// Text beyond this many lines is left out.
const MOST_LINES: usize = 3;

/// One picture and its label.
pub(crate) struct Panel<'a> {
    pub title: &'a str,
    pub detail: &'a str,
    pub image: &'a Image,
}

/// Whole-numbered factors, so that pixels stay square and sharp. At least one of them is 1.
#[derive(Clone, Copy)]
struct Scale {
    up: u32,
    down: u32,
}

/// Lays out pictures of one size under a heading, and after them their `difference` with its key.
pub(crate) fn side_by_side(heading: &str, pictures: &[Panel], difference: Option<&Difference>) -> Result<Image> {
    let map = difference.map(|difference| (difference.image(), summary(difference)));
    let last = map.as_ref().map(|(image, detail)| Panel { title: "Difference", detail, image });
    let panels: Vec<&Panel> = pictures.iter().chain(&last).collect();

    let size = panels.first().map_or([1, 1], |panel| panel.image.size());
    let longest = size[0].max(size[1]);
    let scale = Scale { up: (SMALLEST / longest).max(1), down: longest.div_ceil(LARGEST) };
    let [width, height] = size.map(|side| (side * scale.up).div_ceil(scale.down));
    let column = width.max(SMALLEST);
    let text_height = (column / 36).max(15);
    let (text, gap, line) = (Lettering::new(text_height), text_height, text_height * 4 / 3);
    let sheet_width = panels.len() as u32 * (column + gap) + gap;

    let wrap = |words: &str, width| text.wrap(words, width).into_iter().take(MOST_LINES).collect::<Vec<_>>();
    let heading = wrap(heading, sheet_width - 2 * gap);
    let details: Vec<_> = panels.iter().map(|panel| wrap(panel.detail, column)).collect();
    let labels_top = gap + heading.len() as u32 * line + gap / 2;
    let pictures_top = labels_top + (1 + details.iter().map(Vec::len).max().unwrap_or(0) as u32) * line + gap / 4;
    let footer_top = pictures_top + height + gap / 2;

    let mut sheet = Image::from_fn(sheet_width, footer_top + line + gap / 2, |_, _| PAPER)?;
    for (row, words) in (0..).zip(&heading) {
        text.write(&mut sheet, [gap, gap + row * line], words, INK);
    }
    for (index, (panel, detail)) in panels.iter().zip(&details).enumerate() {
        let left = gap + index as u32 * (column + gap);
        text.write(&mut sheet, [left, labels_top], panel.title, INK);
        for (row, words) in (1..).zip(detail) {
            text.write(&mut sheet, [left, labels_top + row * line], words, FAINT_INK);
        }
        let is_difference = index == pictures.len();
        fill(&mut sheet, [left, pictures_top], [width, height], |x, y| shown(panel.image, x, y, scale, is_difference));
        if is_difference {
            write_key(&mut sheet, &text, [left, footer_top], text_height);
        }
    }
    let note = match scale {
        Scale { up: 1, down: 1 } => String::new(),
        Scale { up, down: 1 } => format!(", enlarged {up} times"),
        Scale { down, .. } => format!(", shrunk {down} times"),
    };
    text.write(&mut sheet, [gap, footer_top], &format!("{}x{}{note}", size[0], size[1]), FAINT_INK);
    Ok(sheet)
}

fn summary(difference: &Difference) -> String {
    match difference.differing() {
        0 => "every pixel is the same".to_owned(),
        count => format!("{count} of {} pixels, by up to {}/255", difference.pixels(), difference.largest()),
    }
}

/// One pixel of a scaled picture. Transparency shows a checkerboard.
fn shown(image: &Image, x: u32, y: u32, Scale { up, down }: Scale, keep_brightest: bool) -> [u8; 4] {
    let (left, top) = (x * down / up, y * down / up);
    let mut color = image.pixel(left, top);
    if keep_brightest {
        // Shrinking must not lose a lone differing pixel.
        let rows = top..(top + down).min(image.height());
        let block = rows.flat_map(|y| (left..(left + down).min(image.width())).map(move |x| image.pixel(x, y)));
        color = block.max_by_key(|pixel| pixel.map(u32::from).iter().sum::<u32>()).unwrap_or(color);
    }
    let checker = if (x / 8 + y / 8).is_multiple_of(2) { 100 } else { 140 };
    mix([checker; 4], color, f32::from(color[3]) / 255.0)
}

/// A swatch for each band of the difference image, with the amounts that it stands for.
fn write_key(sheet: &mut Image, text: &Lettering, [mut left, top]: [u32; 2], side: u32) {
    text.write(sheet, [left, top], "off by", FAINT_INK);
    left += 8 * text.advance();
    for (index, &(least, color)) in Difference::BANDS.iter().enumerate() {
        let label = match Difference::BANDS.get(index + 1) {
            None => format!("{least}+"),
            Some(&(next, _)) if next == least + 1 => least.to_string(),
            Some(&(next, _)) => format!("{least}-{}", next - 1),
        };
        fill(sheet, [left, top], [side, side], |_, _| color);
        left += side + text.advance() / 2;
        text.write(sheet, [left, top], &label, FAINT_INK);
        left += (label.len() as u32 + 2) * text.advance();
    }
}

fn fill(sheet: &mut Image, [left, top]: [u32; 2], [width, height]: [u32; 2], color: impl Fn(u32, u32) -> [u8; 4]) {
    let stride = sheet.width() as usize;
    for (y, row) in (0..height).zip(sheet.pixels_mut().chunks_mut(stride).skip(top as usize)) {
        for (x, pixel) in (0..width).zip(&mut row[left as usize..]) {
            *pixel = color(x, y);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_difference_shows_at_every_size() {
        for [width, height] in [[1, 1], [640, 3], [16_384, 2], [2, 16_384]] {
            let first = Image::from_fn(width, height, |_, _| [0, 0, 0, 255]).unwrap();
            let mut second = first.clone();
            *second.pixels_mut().last_mut().unwrap() = [1, 0, 0, 255];
            let blue_pixels = |other: &Image| {
                let panels = [&first, other].map(|image| Panel { title: "title", detail: "detail", image });
                let sheet = side_by_side("heading", &panels, Some(&Difference::new(&first, other).unwrap())).unwrap();
                sheet.pixels().iter().filter(|&&pixel| pixel == Difference::BANDS[0].1).count()
            };
            assert!(blue_pixels(&second) > blue_pixels(&first), "{width}x{height}");
        }
    }
}
