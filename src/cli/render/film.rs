//! Films: which frames of a scene make one, and writing them one at a time to an animated image or numbered files.

use std::io;
use std::path::{Path, PathBuf};

use crate::cli::numbers::parse_positive;
use crate::cli::output::file_name;
use crate::cli::{lettering, limits};
use crate::formats::file::{Replacement, unwritable};
use crate::formats::{paths, write_image};
use crate::scene::{Frame, Image, Interpolation, Scene};
use crate::{Error, Result};

const USUAL_RATE: f64 = 25.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Animation, from --time on")]
pub(crate) struct Film {
    /// Frames a second [default: 25]
    #[arg(long, value_name = "RATE", value_parser = parse_rate)]
    fps: Option<f64>,
    /// How many frames [default: until everything has played once]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::FRAMES)))]
    frames: Option<u32>,
    /// For how long, in place of --frames
    #[arg(long, value_name = "SECONDS", value_parser = parse_positive, conflicts_with = "frames")]
    duration: Option<f64>,
    /// Swap correct and affine interpolation this often, and name the one on show
    #[arg(long, value_name = "SECONDS", value_parser = parse_positive)]
    toggle: Option<f64>,
}

impl Film {
    /// All that moves in a scene, or a second each of correct and affine interpolation if nothing does.
    #[cfg(feature = "viewer")]
    pub fn usual_for(scene: &Scene) -> Self {
        let second = (scene.duration() <= 0.0).then_some(1.0);
        Self { fps: second, frames: None, duration: None, toggle: second }
    }

    pub fn is_asked_for(&self) -> bool {
        self.frames.is_some() || self.fps.or(self.duration).or(self.toggle).is_some()
    }

    fn rate(&self) -> f64 {
        self.fps.unwrap_or(USUAL_RATE)
    }

    /// The frame at the very end is left out, since in a loop it is the first again.
    pub fn count(&self, scene: &Scene) -> Result<u32> {
        let own = (scene.duration() - scene.time).max(2.0 * self.toggle.unwrap_or(0.0));
        let count = self.frames.map_or((self.duration.unwrap_or(own) * self.rate()).round().max(1.0), f64::from);
        if count > f64::from(limits::FRAMES) {
            return Err(Error::Invalid(format!("{count} frames pass the limit of {}; give --frames", limits::FRAMES)));
        }
        Ok(count as u32)
    }

    /// Returns the first file and the last. `source` is what errors call the scene.
    pub fn write(
        &self,
        mut scene: Scene,
        source: &Path,
        count: u32,
        output: &Path,
        mut draw: impl FnMut(&Frame) -> Result<Image>,
    ) -> Result<[PathBuf; 2]> {
        // The meshes are framed once and for all.
        scene.camera.get_or_insert(scene.camera_or_framing());
        let (start, own) = (scene.time, scene.interpolation);
        write_film(output, scene.size, count, self.rate(), |index| {
            let elapsed = f64::from(index) / self.rate();
            // A swap that falls on a frame must not be put off by rounding.
            let swapped = self.toggle.is_some_and(|period| (elapsed / period + 1e-9) % 2.0 >= 1.0);
            (scene.time, scene.interpolation) = (start + elapsed, if swapped { own.other() } else { own });
            let frame =
                scene.frame().map_err(|error| Error::in_file(source, format!("at {} s, {error}", scene.time)))?;
            crate::render::check_loops(&frame)?;
            let mut image = draw(&frame)?;
            if self.toggle.is_some() {
                let is_affine = scene.interpolation == Interpolation::Affine;
                lettering::label(&mut image, if is_affine { "affine" } else { "perspective-correct" });
            }
            Ok(image)
        })
    }
}

fn parse_rate(word: &str) -> Result<f64> {
    let rate = Some(parse_positive(word)?).filter(|rate| (0.01..=1000.0).contains(rate));
    rate.ok_or_else(|| Error::Invalid("it must lie between 0.01 and 1000".into()))
}

/// GIF counts in hundredths of a second, and viewers slow down a frame of only one.
const FASTEST_GIF: f64 = 50.0;

/// Whether a name asks for several frames: an animated format, or a place for a number.
pub(super) fn is_film(path: &Path) -> bool {
    matches!(paths::extension(path).as_str(), "gif" | "apng") || number_place(&file_name(path)).is_some()
}

/// Writes `count` frames of one size, each from `frame`, and returns the first file and the last.
///
/// An animated image, which loops, is written whole or not at all; so is each file of a sequence.
fn write_film(
    path: &Path,
    size: [u32; 2],
    count: u32,
    rate: f64,
    mut frame: impl FnMut(u32) -> Result<Image>,
) -> Result<[PathBuf; 2]> {
    match paths::extension(path).as_str() {
        "gif" => write_gif(path, size, count, rate, &mut frame)?,
        extension if extension == "apng" || paths::is_standard_stream(path) => {
            write_apng(path, size, count, rate, &mut frame)?
        }
        _ => {
            (0..count).try_for_each(|index| write_image(&frame(index)?, numbered(path, index)))?;
            return Ok([0, count - 1].map(|index| numbered(path, index)));
        }
    }
    Ok([path.to_owned(), path.to_owned()])
}

type Frames<'a> = &'a mut dyn FnMut(u32) -> Result<Image>;

/// A frame's length in ticks. Each start is rounded, not each length, so that the film does not drift.
fn delay(index: u32, rate: f64, ticks_a_second: f64) -> u16 {
    let start = |index: u32| (f64::from(index) / rate * ticks_a_second).round();
    (start(index + 1) - start(index)) as u16
}

fn write_gif(path: &Path, size: [u32; 2], count: u32, rate: f64, frame: Frames) -> Result<()> {
    /// The palette is learnt from one pixel in this many.
    const PALETTE_STRIDE: i32 = 10;

    if rate > FASTEST_GIF {
        return Err(Error::in_file(path, format!("a GIF plays at most {FASTEST_GIF} frames a second; use .apng")));
    }
    let failed = |error: gif::EncodingError| unwritable(path, &io::Error::other(error));
    let [width, height] = size.map(|side| side as u16);
    let mut encoder = gif::Encoder::new(Replacement::begin(path)?, width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    for index in 0..count {
        let mut image = frame(index)?;
        // A pixel of a GIF is clear or opaque.
        image.pixels_mut().iter_mut().filter(|pixel| pixel[3] < 128).for_each(|pixel| *pixel = [0; 4]);
        let mut frame =
            gif::Frame::from_rgba_speed(width, height, image.pixels_mut().as_flattened_mut(), PALETTE_STRIDE);
        (frame.delay, frame.dispose) = (delay(index, rate, 100.0), gif::DisposalMethod::Background);
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map_err(failed)?.finish()
}

fn write_apng(path: &Path, [width, height]: [u32; 2], count: u32, rate: f64, frame: Frames) -> Result<()> {
    let ticks: u16 = if rate < 1.0 { 100 } else { 30_000 };
    let failed = |error: png::EncodingError| unwritable(path, &io::Error::other(error));
    let mut file = Replacement::begin(path)?;
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(count, 0).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    for index in 0..count {
        writer.set_frame_delay(delay(index, rate, ticks.into()), ticks).map_err(failed)?;
        writer.write_image_data(frame(index)?.pixels().as_flattened()).map_err(failed)?;
    }
    writer.finish().map_err(failed)?;
    file.finish()
}

/// What stands before and after `%04d`, `%d` or a closing `####` in a name, and the least count of digits.
fn number_place(name: &str) -> Option<(&str, usize, &str)> {
    let printed = name.rsplit_once('%').and_then(|(before, rest)| {
        let (digits, after) = rest.split_once('d')?;
        Some((
            before,
            if digits.is_empty() { 0 } else { digits.parse::<u8>().ok().filter(|&it| it < 10)?.into() },
            after,
        ))
    });
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let before = stem.trim_end_matches('#');
    printed.or((before.len() < stem.len()).then(|| (before, stem.len() - before.len(), &name[stem.len()..])))
}

/// A name with no place for the number gets four digits before its extension.
fn numbered(path: &Path, index: u32) -> PathBuf {
    let name = file_name(path);
    path.with_file_name(match (number_place(&name), name.rsplit_once('.')) {
        (Some((before, digits, after)), _) => format!("{before}{index:0digits$}{after}"),
        (None, Some((stem, extension))) => format!("{stem}-{index:04}.{extension}"),
        (None, None) => format!("{name}-{index:04}.png"),
    })
}
