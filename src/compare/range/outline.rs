//! The samples that a line or a point may cover.
//!
//! Under the freedom `line-rule`, a sample is covered for certain if every rule that is allowed covers it, with room
//! for the ends to move.

use glam::{DVec2, UVec2};

use super::face::Face;
use super::maybe::Maybe;
use super::query::{Query, around};
use super::tolerances::WIDEST_LINE;
use crate::compare::Cause;
use crate::render::LineRule;
use crate::render::exact::line::Line;
use crate::render::exact::pixel::Pixel;
use crate::render::rules::major_axis;
use crate::scene::SampleCount;
use crate::scene::state::Topology;

/// How far its outline may move along each axis: an end snaps, and then the corners round it do.
pub(super) fn room(query: &Query, face: &Face) -> f64 {
    let ends = face.corners[0].iter().map(|end| f64::from(end.edge + end.slide)).fold(0.0, f64::max);
    let is_cut = face.corners[0].iter().any(|end| end.cut > 0.0);
    ends + query.tolerances.clipping * if is_cut { 3.0 } else { 1.0 }
}

/// Whether the device's deviation `line-behind-eye` may spoil it.
pub(super) fn is_lost(query: &Query, line: &Line) -> bool {
    query.pixel.profile.bounds.line_behind_eye && line.w.iter().any(|&w| w <= 0.0)
}

pub(super) fn ends(line: &Line) -> [DVec2; 2] {
    line.segment.ends.map(|end| end.snapped_pixels())
}

/// Whether a distance is less than a bound, when it may be off by `doubt`.
fn under(distance: f64, bound: f64, doubt: f64) -> Maybe {
    Maybe { possible: distance <= bound + doubt, certain: distance < bound - doubt }
}

pub(super) fn covers(query: &Query, line: &Line, face: &Face, sample: DVec2) -> Maybe {
    let ours = Maybe::known(line.covers(&query.pixel, sample));
    if !(query.freedoms.has(Cause::LineRule) && query.freedoms.move_edges) {
        return ours;
    }
    let (Pixel { frame, profile, .. }, room, [a, b]) = (query.pixel, room(query, face), ends(line));
    // A device may drop a point outside the image, and end a line at the border.
    let size = UVec2::from(frame.size).as_dvec2();
    let inset = |point: DVec2| point.min(size - point).min_element();
    let (pixel, reach) = (sample.floor(), DVec2::splat(0.5 + room));
    let is_outermost = pixel.cmplt(a.min(b) + reach).any() || (pixel + 1.0).cmpgt(a.max(b) - reach).any();
    let is_skipped = profile.bounds.line_bounds && frame.samples != SampleCount::One && is_outermost;
    let kept = Maybe {
        possible: true,
        certain: !is_skipped && !is_lost(query, line) && (inset(a).min(inset(b)) > room || inset(sample) > 1.0 + room),
    };

    let by = |rule: LineRule| match rule {
        // Wherever the device cuts the line, it moves the new end to a pixel's centre.
        LineRule::Bresenham if inset(a).min(inset(b)) <= room => parallelogram([a, b], 1.0, room + 1.0, sample),
        _ => by_rule(rule, [a, b], room, sample, frame.samples),
    };
    let own = profile.line_rule_for(frame.samples);
    let covered = match frame.draws[face.primitive.draw].state.primitive.topology {
        Topology::Points => under((sample - a).abs().max_element(), 0.5, room),
        Topology::Faces | Topology::Lines if !query.tolerances.any_line_rule => by(own),
        // Bresenham's is left out, unless it is the device's: it would let nearly any pixel of a line be missing.
        Topology::Faces | Topology::Lines => {
            let widest =
                rectangle([a, b], if frame.samples == SampleCount::One { 1.0 } else { WIDEST_LINE }, room, sample);
            [LineRule::DiamondExit, LineRule::Parallelogram, own].map(by).into_iter().fold(widest, Maybe::either)
        }
    };
    ours.either(covered.and(kept))
}

/// Whether a rule covers a sample, if the outline may move by `room`.
fn by_rule(rule: LineRule, [a, b]: [DVec2; 2], room: f64, sample: DVec2, samples: SampleCount) -> Maybe {
    // Devices only approximate the diamonds at the ends, so the pixel that holds each may go either way.
    let end_pixel = if samples == SampleCount::One { 0.5 } else { 1.0 };
    match rule {
        LineRule::Rectangle => rectangle([a, b], 1.0, room, sample),
        LineRule::Parallelogram => parallelogram([a, b], 0.0, room, sample),
        LineRule::DiamondExit => parallelogram([a, b], end_pixel, room, sample),
        LineRule::Bresenham => {
            let [firsts, lasts] = [a, b].map(|end| around(end, DVec2::splat(room)).map(|end| end.floor() + 0.5));
            let each = firsts.into_iter().flat_map(|a| lasts.map(|b| parallelogram([a, b], end_pixel, room, sample)));
            each.reduce(Maybe::either).unwrap_or_default()
        }
    }
}

/// Judges by `inside`, which is given the line's direction, the sample's offset from its middle, and how far that may be off.
fn measured([a, b]: [DVec2; 2], room: f64, sample: DVec2, inside: impl Fn(DVec2, DVec2, f64) -> Maybe) -> Maybe {
    let (length, offset) = (a.distance(b), sample - (a + b) / 2.0);
    if length <= 4.0 * room {
        // It may point any way.
        return Maybe { possible: offset.length() <= length + 1.0 + room, certain: false };
    }
    // Beyond its ends, their moves are levered.
    let direction = (b - a) / length;
    inside(direction, offset, room * direction.abs().element_sum() * (2.0 * offset.length() / length).max(1.0))
}

fn rectangle([a, b]: [DVec2; 2], width: f64, room: f64, sample: DVec2) -> Maybe {
    measured([a, b], room, sample, |direction, offset, room| {
        let across = under(offset.perp_dot(direction).abs(), width / 2.0, room);
        across.and(under(offset.dot(direction).abs(), a.distance(b) / 2.0, room))
    })
}

/// Each end may be `reach` further in or out.
fn parallelogram([a, b]: [DVec2; 2], reach: f64, room: f64, sample: DVec2) -> Maybe {
    measured([a, b], room, sample, |direction, offset, room| {
        let along = |axis: DVec2| {
            let across = under(offset.perp_dot(direction).abs(), direction.dot(axis).abs() / 2.0, room);
            across.and(under(offset.dot(axis).abs(), (b - a).dot(axis).abs() / 2.0, room + reach))
        };
        // On a diagonal, either axis may be the major one.
        let (major, minor) = major_axis(b - a);
        let is_diagonal = (b - a).dot(major) - (b - a).dot(minor).abs() <= 2.0 * room;
        along(major).either(along(if is_diagonal { minor } else { major }))
    })
}
