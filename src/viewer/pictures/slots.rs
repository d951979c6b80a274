//! Where the panes go: side by side, or under a wipe.

use egui::{Rect, Vec2, vec2};

use crate::viewer::layout::{HEADER_HEIGHT, PANE_GAP};

/// The parts of the window that belong to one pane.
pub(super) struct Slot {
    pub header: Rect,
    /// Where the image is placed.
    pub body: Rect,
    /// The part of the body that shows.
    pub shown: Rect,
}

/// Slots in rows, as many to a row as makes the images largest.
pub(super) fn grid(area: Rect, count: usize, image: Vec2) -> Vec<Slot> {
    let cell =
        |columns: usize| (area.size() + Vec2::splat(PANE_GAP)) / vec2(columns as f32, count.div_ceil(columns) as f32);
    let merit = |columns: usize| {
        // A grid with a hole in it has to be much better to be worth it.
        let fullness = if count.is_multiple_of(columns) { 1.0 } else { 0.8 };
        ((cell(columns) - vec2(PANE_GAP, PANE_GAP + HEADER_HEIGHT)) / image).min_elem() * fullness
    };
    let columns = (1..=count).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1);
    let slot = |index: usize| {
        let corner = area.min + cell(columns) * vec2((index % columns) as f32, (index / columns) as f32);
        let whole = Rect::from_min_size(corner.round(), (cell(columns) - Vec2::splat(PANE_GAP)).floor());
        let (header, body) = whole.split_top_bottom_at_y(whole.top() + HEADER_HEIGHT);
        Slot { header, body, shown: body }
    };
    (0..count).map(slot).collect()
}

/// Two slots with one body, of which each shows its side of the `divider`.
pub(super) fn wipe(area: Rect, divider: f32) -> Vec<Slot> {
    let (header, body) = area.split_top_bottom_at_y(area.top() + HEADER_HEIGHT);
    let (headers, halves) = (header.split_left_right_at_fraction(0.5), body.split_left_right_at_fraction(divider));
    vec![Slot { header: headers.0, body, shown: halves.0 }, Slot { header: headers.1, body, shown: halves.1 }]
}
