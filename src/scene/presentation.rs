//! How a scene asks to be shown in the viewer. None of it changes a picture of the scene itself.

use super::{Filter, Interpolation, NormalInterpolation, Overlay, QuadMode, Shading};
use crate::choice::choice;

/// The most panes that stand side by side.
pub(crate) const MOST_PANES: usize = 4;

/// What a scene file says for the viewer alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Presentation {
    /// What goes wrong in the scene, and why.
    pub lesson: String,
    /// Empty, if the choice is left to the viewer.
    pub panes: Vec<Pane>,
    /// The size was asked for. If not, pictures take that of their panes.
    pub sized: bool,
}

/// One picture of a comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pane {
    pub source: Source,
    pub overrides: Overrides,
}

choice! {
    /// Where a pane's picture comes from.
    Source {
        /// The fast rasterizer.
        Cpu = "cpu",
        /// The graphics adapter.
        Gpu = "gpu",
        /// The reference renderer.
        Exact = "exact",
        /// A file from the user's own renderer.
        Image = "image",
        /// The difference between two other panes.
        Difference = "difference",
    }
}

/// Settings that take the place of a scene's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub interpolation: Option<Interpolation>,
    pub quads: Option<QuadMode>,
    pub filter: Option<Filter>,
    pub shading: Option<Shading>,
    pub normals: Option<NormalInterpolation>,
    pub overlay: Option<Overlay>,
    pub reversed_z: Option<bool>,
}
