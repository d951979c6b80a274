//! A list of marks at fractional pixels, and its drawing by plotters.

use std::path::Path;

use base64::Engine;
use glam::DVec2;
use plotters::prelude::{BitMapBackend, Color, DrawingBackend, FontStyle, IntoFont, RGBColor, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontTransform, register_font};

use crate::formats::{encode_png, paths, write_atomically};
use crate::scene::Image;
use crate::{Error, Result};

/// A PNG is drawn with the embedded font, registered under this name. An SVG names it, and its reader chooses.
const FONT: &str = "Ubuntu, sans-serif";
const TEXT_HEIGHT: f64 = 16.0;

/// The width of a digit, in pixels, with room for a wider font than ours.
pub(super) const DIGIT_WIDTH: f64 = 8.2;

pub(super) const INK: [u8; 3] = [20; 3];
pub(super) const PAPER: [u8; 3] = [255; 3];

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Png,
    Svg,
}

/// The format of a plot to be written at `path`, or `None` if that names a table.
pub(crate) fn format_or_table(path: &Path) -> Result<Option<Format>> {
    match paths::extension(path).as_str() {
        "png" => Ok(Some(Format::Png)),
        "svg" => Ok(Some(Format::Svg)),
        "csv" | "txt" | "" => Ok(None),
        _ => Err(Error::in_file(path, "the extension names no format of this command; use .csv, .png or .svg")),
    }
}

/// Refuses a size that leaves no room beside the labels, or that would take too much memory to draw.
pub(crate) fn check_size(size: [u32; 2]) -> Result<()> {
    let fits = size.iter().all(|side| (400..=4096).contains(side));
    if fits { Ok(()) } else { Err(Error::Invalid("each side of a plot must be 400 to 4096 pixels".into())) }
}

/// Which point of a text is placed. All lie halfway up its letters.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// Positions are in pixels from the top left.
enum Mark {
    Line { points: Vec<DVec2>, width: f64, color: [u8; 3] },
    Dot { center: DVec2, radius: f64, color: [u8; 3] },
    Text { text: String, at: DVec2, anchor: Anchor },
}

pub(super) struct Figure {
    /// What lies under the marks. It sets the size.
    pub backdrop: Image,
    marks: Vec<Mark>,
}

impl Figure {
    pub(super) fn new(backdrop: Image) -> Self {
        Self { backdrop, marks: Vec::new() }
    }

    pub(super) fn blank([width, height]: [u32; 2]) -> Result<Self> {
        let [r, g, b] = PAPER;
        Image::from_fn(width, height, |_, _| [r, g, b, u8::MAX]).map(Self::new)
    }

    pub(super) fn line(&mut self, points: impl IntoIterator<Item = DVec2>, width: f64, color: [u8; 3]) {
        self.marks.push(Mark::Line { points: points.into_iter().collect(), width, color });
    }

    pub(super) fn dot(&mut self, center: DVec2, radius: f64, color: [u8; 3]) {
        self.marks.push(Mark::Dot { center, radius, color });
    }

    /// Adds a line of text, without the characters that XML forbids, and cut to fit `room` pixels.
    pub(super) fn text(&mut self, text: &str, at: DVec2, anchor: Anchor, room: f64) {
        let most = (room / DIGIT_WIDTH) as usize;
        let printable = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c };
        let cut = text.chars().nth(most).map(|_| '…');
        self.marks.push(Mark::Text { text: text.chars().take(most).map(printable).chain(cut).collect(), at, anchor });
    }

    pub(super) fn save(&self, path: &Path, format: Format) -> Result<()> {
        register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
            .map_err(|_| Error::Invalid("the built-in font cannot be read".into()))?;
        let bytes = match format {
            Format::Png => encode_png(&self.image()?)?,
            Format::Svg => self.svg()?.into_bytes(),
        };
        write_atomically(path, bytes)
    }

    /// plotters draws at whole pixels, so the image is drawn larger and averaged down.
    fn image(&self) -> Result<Image> {
        const SCALE: u32 = 3;

        let [width, height] = self.backdrop.size();
        let mut large = Vec::with_capacity((width * height * SCALE * SCALE) as usize);
        for y in 0..height * SCALE {
            large.extend(
                (0..width * SCALE).map(|x| self.backdrop.pixel(x / SCALE, y / SCALE)).map(|[r, g, b, _]| [r, g, b]),
            );
        }
        // It mitres a wide line's sharp turns into spikes, unless each stretch is drawn alone.
        self.draw(BitMapBackend::with_buffer(large.as_flattened_mut(), (width * SCALE, height * SCALE)), SCALE, 2)?;
        Image::from_fn(width, height, |x, y| {
            let part =
                |part: u32| large[((y * SCALE + part / SCALE) * width * SCALE + x * SCALE + part % SCALE) as usize];
            let sum = |channel: usize| (0..SCALE * SCALE).map(|index| u32::from(part(index)[channel])).sum::<u32>();
            let [r, g, b] = [0, 1, 2].map(|channel| (sum(channel) / (SCALE * SCALE)) as u8);
            [r, g, b, u8::MAX]
        })
    }

    /// The marks are drawn in tenths of a pixel, under an opening tag of our own that scales them back.
    fn svg(&self) -> Result<String> {
        const SCALE: u32 = 10;

        let [width, height] = self.backdrop.size();
        let (wide, high) = (width * SCALE, height * SCALE);
        let mut drawn = String::new();
        self.draw(SVGBackend::with_string(&mut drawn, (wide, high)), SCALE, usize::MAX)?;
        let marks = drawn.split_once('>').map_or("", |(_, marks)| marks);
        let backdrop = base64::engine::general_purpose::STANDARD.encode(encode_png(&self.backdrop)?);
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {wide} {high}\" \
             stroke-linejoin=\"round\">\n\
             <image width=\"{wide}\" height=\"{high}\" href=\"data:image/png;base64,{backdrop}\"/>{marks}"
        ))
    }

    /// Lines are drawn in pieces of at most `piece` points.
    fn draw(&self, mut backend: impl DrawingBackend, scale: u32, piece: usize) -> Result<()> {
        let length = |pixels: f64| (pixels * f64::from(scale)).round();
        let place = |at: &DVec2| (length(at.x) as i32, length(at.y) as i32);
        let paint = |&[r, g, b]: &[u8; 3]| RGBColor(r, g, b);
        let drawn = self.marks.iter().try_for_each(|mark| match mark {
            Mark::Line { points, width, color } => {
                let mut points: Vec<_> = points.iter().map(place).collect();
                points.dedup();
                let style = paint(color).stroke_width(length(*width) as u32);
                let mut starts = (0..points.len().saturating_sub(1)).step_by(piece - 1);
                starts.try_for_each(|start| backend.draw_path(points[start..].iter().copied().take(piece), &style))
            }
            Mark::Dot { center, radius, color } => {
                backend.draw_circle(place(center), length(*radius) as u32, &paint(color), true)
            }
            Mark::Text { text, at, anchor } => {
                let (side, turn) = match anchor {
                    Anchor::Start => (HPos::Left, FontTransform::None),
                    Anchor::Middle => (HPos::Center, FontTransform::None),
                    Anchor::End => (HPos::Right, FontTransform::None),
                    Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
                };
                let font = (FONT, length(TEXT_HEIGHT)).into_font().transform(turn);
                backend.draw_text(text, &font.color(&paint(&INK)).pos(Pos::new(side, VPos::Center)), place(at))
            }
        });
        drawn
            .and_then(|()| backend.present())
            .map_err(|error| Error::Invalid(format!("the plot cannot be drawn: {error}")))
    }
}
