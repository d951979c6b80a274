//! Plots, as PNG or SVG. A plot is laid out on a [`Figure`], with [`Axes`] to place its numbers.

mod axes;
mod field;
mod figure;

pub(crate) use field::FieldPlot;
#[cfg(feature = "viewer")]
pub(crate) use field::ramp;
pub(crate) use figure::{Format, check_size};
