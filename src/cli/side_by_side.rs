//! Pictures side by side, each under a label.

use super::lettering::{Lettering, mix};
use crate::Result;
use crate::compare::{Cause, Explanation};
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
#[derive(Clone, Copy)]
pub(super) struct Panel<'a> {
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

/// Lays out pictures of one size under a heading, and after them the causes of their differences, with a legend.
pub(super) fn side_by_side(heading: &str, pictures: &[Panel], explanation: Option<&Explanation>) -> Result<Image> {
    let map = explanation.map(|explanation| (explanation.image(), summary(explanation)));
    let last = map.as_ref().map(|(image, detail)| Panel { title: "Causes", detail, image });
    let panels: Vec<&Panel> = pictures.iter().chain(&last).collect();

    let size = panels.first().map_or([1, 1], |panel| panel.image.size());
    let longest = size[0].max(size[1]);
    let scale = Scale { up: (SMALLEST / longest).max(1), down: longest.div_ceil(LARGEST) };
    let [width, height] = size.map(|side| (side * scale.up).div_ceil(scale.down));
    let column = width.max(SMALLEST);
    let text_height = (column / 36).max(15);
    let (text, gap, line) = (Lettering::new(text_height), text_height, text_height * 4 / 3);
    let canvas_width = panels.len() as u32 * (column + gap) + gap;

    let wrap = |words: &str, width| text.wrap(words, width).into_iter().take(MOST_LINES).collect::<Vec<_>>();
    let heading = wrap(heading, canvas_width - 2 * gap);
    let details: Vec<_> = panels.iter().map(|panel| wrap(panel.detail, column)).collect();
    let labels_top = gap + heading.len() as u32 * line + gap / 2;
    let pictures_top = labels_top + (1 + details.iter().map(Vec::len).max().unwrap_or(0) as u32) * line + gap / 4;
    let footer_top = pictures_top + height + gap / 2;

    let legend: Vec<_> = explanation.iter().flat_map(|explanation| explanation.causes()).collect();
    let footer = legend.len().max(1) as u32 * line;

    let mut canvas = Image::from_fn(canvas_width, footer_top + footer + gap / 2, |_, _| PAPER)?;
    for (row, words) in (0..).zip(&heading) {
        text.write(&mut canvas, [gap, gap + row * line], words, INK);
    }
    for (index, (panel, detail)) in panels.iter().zip(&details).enumerate() {
        let left = gap + index as u32 * (column + gap);
        text.write(&mut canvas, [left, labels_top], panel.title, INK);
        for (row, words) in (1..).zip(detail) {
            text.write(&mut canvas, [left, labels_top + row * line], words, FAINT_INK);
        }
        let causes = explanation.filter(|_| index == pictures.len());
        fill(&mut canvas, [left, pictures_top], [width, height], |x, y| shown(panel.image, x, y, scale, causes));
    }
    let left = gap + pictures.len() as u32 * (column + gap);
    for (row, (cause, count)) in (0..).zip(legend) {
        let top = footer_top + row * line;
        fill(&mut canvas, [left, top], [text_height; 2], |_, _| cause.color());
        text.write(&mut canvas, [left + line + gap / 4, top], &format!("{cause:24}{count:>8}"), INK);
    }
    let note = match scale {
        Scale { up: 1, down: 1 } => String::new(),
        Scale { up, down: 1 } => format!(", enlarged {up} times"),
        Scale { down, .. } => format!(", shrunk {down} times"),
    };
    text.write(&mut canvas, [gap, footer_top], &format!("{}x{}{note}", size[0], size[1]), FAINT_INK);
    Ok(canvas)
}

fn summary(explanation: &Explanation) -> String {
    match explanation.differing().max(explanation.unexplained()) {
        0 => "every pixel is the same".to_owned(),
        count => {
            format!("{count} pixels differ, {} unexplained ({})", explanation.unexplained(), explanation.standard())
        }
    }
}

/// One pixel of a scaled picture. Transparency shows a checkerboard.
fn shown(image: &Image, x: u32, y: u32, Scale { up, down }: Scale, causes: Option<&Explanation>) -> [u8; 4] {
    let (left, top) = (x * down / up, y * down / up);
    let mut color = image.pixel(left, top);
    if let Some(causes) = causes {
        // Shrinking must not lose a lone differing pixel, least of all an unexplained one.
        let rows = top..(top + down).min(image.height());
        let block = rows.flat_map(|y| (left..(left + down).min(image.width())).map(move |x| (x, y)));
        let gravest = block.max_by_key(|&(x, y)| causes.cause_at(x, y).map(|cause| cause == Cause::Unexplained));
        color = gravest.map_or(color, |(x, y)| image.pixel(x, y));
    }
    let checker = if (x / 8 + y / 8).is_multiple_of(2) { 100 } else { 140 };
    mix([checker; 4], color, f32::from(color[3]) / 255.0)
}

fn fill(canvas: &mut Image, [left, top]: [u32; 2], [width, height]: [u32; 2], color: impl Fn(u32, u32) -> [u8; 4]) {
    let stride = canvas.width() as usize;
    for (y, row) in (0..height).zip(canvas.pixels_mut().chunks_mut(stride).skip(top as usize)) {
        for (x, pixel) in (0..width).zip(&mut row[left as usize..]) {
            *pixel = color(x, y);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::{Standard, explain};
    use crate::scene::Scene;

    #[test]
    fn a_lone_difference_shows_at_every_size() {
        for [width, height] in [[1, 1], [640, 3], [16_384, 2], [2, 16_384]] {
            let first = Image::from_fn(width, height, |_, _| [0, 0, 0, 255]).unwrap();
            let mut second = first.clone();
            second.pixels_mut()[(width * height / 3) as usize] = [99, 0, 0, 255];
            let frame = Scene { size: [width, height], ..Scene::default() }.frame().unwrap();
            let explanation = explain(&frame, &first, &second, &Standard::AnyDevice).unwrap();
            let panels = [&first, &second].map(|image| Panel { title: "title", detail: "detail", image });
            let canvas = side_by_side("heading", &panels, Some(&explanation)).unwrap();
            // Its colour shows in two bands of rows: in the picture, and in the legend.
            let marked = |row: &[[u8; 4]]| row.iter().filter(|&&pixel| pixel == Cause::Unexplained.color()).count();
            let counts: Vec<_> = canvas.pixels().chunks(canvas.width() as usize).map(marked).collect();
            let bands = counts.windows(2).filter(|rows| rows[0] == 0 && rows[1] > 0).count();
            assert_eq!(bands, 2, "{width}x{height}");
        }
    }
}
