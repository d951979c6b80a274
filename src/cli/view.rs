//! `baryscope [FILE]`: the viewer.

use std::path::PathBuf;

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use crate::Result;

#[derive(clap::Args)]
pub(crate) struct View {
    #[arg(help = SCENE_HELP)]
    pub file: Option<PathBuf>,
    /// An image from your own renderer, to show in a pane and judge as `check` does
    #[arg(long, value_name = "FILE")]
    pub image: Option<PathBuf>,
    #[command(flatten)]
    pub standard: StandardFlag,
    #[command(flatten)]
    pub flags: SceneFlags,
}

/// Opens the window, and returns when it is closed. The entry point hands it over, since the viewer imports from here.
pub(crate) type Viewer = fn(View) -> Result<()>;

pub(super) fn no_viewer(_: View) -> Result<()> {
    Err(crate::Error::Unavailable("this build has no viewer; build it with the `viewer` feature".into()))
}
