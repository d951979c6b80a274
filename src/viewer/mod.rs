//! The desktop viewer.
//!
//! `window` runs the event loop and `display` puts what `app` lays out on the screen. Neither
//! reads a scene or renders one: threads do that, and wake the window when they have a result.
//!
//! It is public for the binary. It is no part of the library, and may change.

mod app;
mod curves;
mod display;
mod input;
mod layout;
mod loader;
mod pictures;
mod resave;
mod rotations;
mod settings;
mod suited;
mod tab_files;
mod theme;
mod threads;
mod ticks;
mod watch;
mod weights;
mod widgets;
mod window;

use std::path::PathBuf;

use crate::cli::flags::StandardFlag;
use crate::cli::view::View;
use crate::render::{Profile, SimdLevel};
use crate::scene::Scene;

/// A change made to every scene as it is read.
pub(crate) type Adjust = Box<dyn Fn(&mut Scene) + Send + Sync>;

/// How the viewer starts.
pub(crate) struct Options {
    /// A file for any of the tabs, or a gallery name; `None` is the gallery's first scene.
    pub source: Option<PathBuf>,
    /// Part of the name of the adapter that draws the GPU's pictures.
    pub adapter: Option<String>,
    pub threads: Option<usize>,
    pub simd: SimdLevel,
    /// Takes the place of the adapter's own, and of any conforming device for a user's image.
    pub profile: Option<Profile>,
    pub standard: StandardFlag,
    /// An image from the user's own renderer.
    pub image: Option<PathBuf>,
    pub adjust: Adjust,
}

impl Options {
    fn of(View { file, image, standard, flags }: View) -> crate::Result<Self> {
        if image.is_some() {
            standard.for_image(flags.profile()?)?;
        }
        Ok(Self {
            source: file,
            image,
            standard,
            profile: flags.profile()?,
            adjust: Box::new(flags.adjustment()?),
            threads: flags.threads.map(usize::from),
            simd: flags.simd,
            adapter: flags.adapter,
        })
    }
}

/// Runs the command that the process was started with, or with none opens the viewer.
pub fn main() -> std::process::ExitCode {
    crate::cli::main_with(|view| window::run(Options::of(view)?))
}
