//! `baryscope [FILE]`: the viewer.

use std::path::PathBuf;

use super::flags::{SCENE_HELP, SceneFlags};
use crate::Result;

#[derive(clap::Args)]
pub(super) struct View {
    #[arg(help = SCENE_HELP)]
    file: Option<PathBuf>,
    /// An image from your own renderer, to show in a pane and judge as `check` does
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    #[command(flatten)]
    flags: SceneFlags,
}

impl View {
    #[cfg(feature = "viewer")]
    pub(super) fn run(self) -> Result<()> {
        crate::viewer::run(crate::viewer::Options {
            source: self.file,
            image: self.image,
            profile: self.flags.profile()?,
            adjust: Box::new(self.flags.adjustment()?),
            threads: self.flags.threads.map(usize::from),
            simd: self.flags.simd,
            adapter: self.flags.adapter,
        })
    }

    #[cfg(not(feature = "viewer"))]
    pub(super) fn run(self) -> Result<()> {
        Err(crate::Error::Unavailable("this build has no viewer; build it with the `viewer` feature".into()))
    }
}
