//! The letters A to H and the digits 1 to 8, as strokes of a pen.

use glam::{Vec2, vec2};

/// Lines through points on a grid 4 wide and 6 high. A point's tens are x, and its units y, downwards.
pub(super) type Glyph = &'static [&'static [u8]];

pub(super) const LETTERS: [Glyph; 8] = [
    &[&[6, 20, 46], &[14, 34]],
    &[&[3, 33, 44, 45, 36, 6, 0, 30, 41, 42, 33]],
    &[&[41, 30, 10, 1, 5, 16, 36, 45]],
    &[&[0, 20, 42, 44, 26, 6, 0]],
    &[&[40, 0, 6, 46], &[3, 33]],
    &[&[40, 0, 6], &[3, 33]],
    &[&[41, 30, 10, 1, 5, 16, 36, 45, 43, 23]],
    &[&[0, 6], &[40, 46], &[3, 43]],
];

pub(super) const DIGITS: [Glyph; 8] = [
    &[&[11, 20, 26], &[16, 36]],
    &[&[1, 10, 30, 41, 42, 6, 46]],
    &[&[1, 10, 30, 41, 42, 33, 23], &[33, 44, 45, 36, 16, 5]],
    &[&[36, 30, 4, 44]],
    &[&[40, 0, 2, 32, 43, 45, 36, 16, 5]],
    &[&[30, 10, 1, 5, 16, 36, 45, 44, 33, 3]],
    &[&[0, 40, 16]],
    &[&[13, 2, 1, 10, 30, 41, 42, 33, 13, 4, 5, 16, 36, 45, 44, 33]],
];

/// The distance from `point` to the nearest stroke, in the grid's units.
pub(super) fn distance(glyph: Glyph, point: Vec2) -> f32 {
    let squares = glyph.iter().flat_map(|stroke| stroke.windows(2)).map(|ends| {
        let [a, b] = [ends[0], ends[1]].map(|end| vec2(f32::from(end / 10), f32::from(end % 10)));
        let along = ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0);
        point.distance_squared(a + (b - a) * along)
    });
    libm::sqrtf(squares.fold(f32::INFINITY, f32::min))
}
