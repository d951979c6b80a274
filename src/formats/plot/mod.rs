//! Plots, as PNG or SVG. A plot is laid out on a [`Figure`], with [`Axes`] to place its numbers.

mod axes;
mod curve;
mod field;
mod figure;
mod lines;
mod rotation;

pub(crate) use curve::{CurvePlot, Series};
pub(crate) use field::FieldPlot;
#[cfg(feature = "viewer")]
pub(crate) use field::ramp;
pub(crate) use figure::{Format, check_size, format_or_table};
pub(crate) use rotation::{RotationPlot, Track};
