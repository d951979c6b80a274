//! The numbers that overlays are drawn with. `docs/rendering.md` has the formulae.

/// What is left of the surface's colour, so that white marks show on any.
pub(crate) const DIMMING: f32 = 0.25;

/// How far from a line its ink reaches, in pixels.
pub(crate) const LINE_REACH: f32 = 1.25;

/// Added to the distance from a line, in spacings. A value that is constant but for rounding then draws none.
pub(crate) const LINE_FLOOR: f32 = 1.0 / 16_384.0;

/// Lines have full strength down to this many pixels apart, and none at half of it.
pub(crate) const LINE_SPACING: f32 = 4.0;

/// The affine error, in texels, that lies halfway along the colour ramp.
pub(crate) const MIDDLE_ERROR: f32 = 16.0;
