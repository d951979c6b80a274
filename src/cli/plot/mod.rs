//! Plots, as PNG or SVG. A plot is laid out on a [`Figure`], with [`Axes`] to place its numbers.

mod axes;
pub(crate) mod field;
mod figure;
mod lines;
mod rotation;

pub(crate) use field::FieldPlot;
pub(crate) use figure::{Format, check_size, format_or_table};
pub(crate) use lines::{CurvePlot, Series};
pub(crate) use rotation::{RotationPlot, Track};
