//! Which frames of a scene make a film.

use std::path::{Path, PathBuf};

use super::film_file::write_film;
use crate::cli::numbers::parse_positive;
use crate::cli::{lettering, limits};
use crate::scene::{Frame, Image, Interpolation, Scene};
use crate::{Error, Result};

const USUAL_RATE: f64 = 25.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Animation, from --time on")]
pub(super) struct Film {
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
