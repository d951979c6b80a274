//! Colour rounding, the tie rule, the sub-pixel grid, clipping, and the corners that attributes come from.

use glam::{Vec2, vec2, vec4};

use super::target::{ProbeTarget, UNIT_SQUARE, both_ways, flat, outside, quads, stage, triangles};
use crate::Result;
use crate::choice::Choice;
use crate::compare::range::tolerances::{CONFORMING_SNAPPING, REQUIRED_BITS};
use crate::render::bounds::PROBED_VIEWPORT;
use crate::render::{Attributes, Clipping, Rounding, TieRule};
use crate::scene::{Mesh, Scene};

/// The finest grid that a profile can hold.
const MOST_BITS: u32 = 8;

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    color_rounding(target)?;
    tie_rule(target)?;
    if finer_grid(target)? {
        return Ok(());
    }
    let [has_grid, has_clipping, has_attributes] = [grid(target)?, clipping(target)?, attributes(target)?];
    if has_grid && has_attributes {
        // Where clipping fits neither value, the ranges still allow a cut anywhere beyond the border.
        let is_far = has_clipping && target.found.profile.clipping == Clipping::GuardBand;
        return if is_far { guard_band(target) } else { Ok(()) };
    }
    if !has_attributes {
        target.found.profile.attributes = Attributes::Snapped;
    }
    snapping_bound(target)
}

/// Bounds how far corners land from ours, on a device that rounds them by none of our rules.
fn snapping_bound(target: &mut ProbeTarget) -> Result<()> {
    let scenes = needles()?;
    let images = [target.draw(&scenes[0])?, target.draw(&scenes[1])?];
    for bits in (REQUIRED_BITS..=target.found.profile.subpixel_bits).rev() {
        target.found.profile.bounds.snapping = step(bits).into();
        let profile = &target.found.profile;
        if outside(&scenes[0], &images[0], profile)? + outside(&scenes[1], &images[1], profile)? == 0 {
            target.misfit(format!("So corners may lie 1/{} of a pixel from ours.", 1 << bits));
            return Ok(());
        }
    }
    target.found.profile.bounds.snapping = CONFORMING_SNAPPING;
    target.misfit("Where corners land could not be settled, so they may move as far as Vulkan allows.".to_owned());
    Ok(())
}

/// Pixels whose channels lie a quarter, a half and three quarters of the way between two bytes.
fn color_rounding(target: &mut ProbeTarget) -> Result<()> {
    let pixel = |x: u8| {
        let mut mesh = Mesh::new(quads(UNIT_SQUARE.map(|corner| flat(corner + Vec2::X * f32::from(x))).into())?);
        mesh.material.color = ((glam::vec3(0.25, 0.5, 0.75) + f32::from(15 * x)) / 255.0).extend(1.0);
        Ok(mesh)
    };
    let scene = stage([16, 1], (0..16).map(pixel).collect::<Result<Vec<_>>>()?);
    target
        .fit("color_rounding", &[scene], 0, Rounding::ALL, |profile, &rounding| profile.color_rounding = rounding)
        .map(drop)
}

/// Level, upright and slanted edges through pixel centres, which lie on every grid.
fn tie_rule(target: &mut ProbeTarget) -> Result<()> {
    let corners = [[[1, 1], [6, 1], [1, 6]], [[14, 6], [9, 6], [14, 1]], [[4, 8], [12, 12], [2, 14]]];
    let points = corners.map(|face| face.map(|[x, y]| vec2(x as f32, y as f32) + 0.5));
    let scene = stage([16, 16], [Mesh::new(triangles(&points)?)]);
    if !target.fit("tie_rule", &[scene], 0, TieRule::ALL, |profile, &rule| profile.tie_rule = rule)? {
        target.found.profile.bounds.any_tie_rule = true;
        target.misfit("So a sample on an edge may go to either face.".to_owned());
    }
    Ok(())
}

/// A thin triangle whose left edge runs from (`first`, `top`) to (`last`, 15), with x from the centres of a column.
///
/// The row in which the edge passes the centres magnifies the least change in either end.
fn needle(index: usize, top: f32, [first, last]: [f32; 2]) -> [Vec2; 3] {
    let center = 3.0 * index as f32 + 1.5;
    [vec2(center + first, top), vec2(center + last, 15.0), vec2(center + 1.5, 8.0)]
}

fn step(bits: u32) -> f32 {
    1.0 / (1 << bits) as f32
}

/// Needles whose ends lie between the points of every grid that a profile can hold.
fn needles() -> Result<[Scene; 2]> {
    /// In grid steps: halves that round to even and up alike, halves that do not, and plain fractions.
    const ENDS: [[f32; 2]; 5] = [[0.5, -1.0], [1.5, -1.0], [1.0, -1.5], [0.75, -1.0], [1.0, -1.25]];

    let ends = (1..=MOST_BITS).flat_map(|bits| ENDS.map(|ends| ends.map(|end| end * step(bits))));
    both_ways([128, 16], &ends.enumerate().map(|(index, ends)| needle(index, 1.0, ends)).collect::<Vec<_>>())
}

/// Looks for a grid finer than a profile can hold, or none. Corners then lie within a step of ours.
fn finer_grid(target: &mut ProbeTarget) -> Result<bool> {
    // On every grid that a profile can hold, this edge snaps wholly to one side of the centres, or onto them.
    let half = step(MOST_BITS + 1);
    let image = target.draw(&stage([16, 16], [Mesh::new(triangles(&[needle(0, 1.0, [half, -half])])?)]))?;
    if image.pixel(1, 4) == image.pixel(1, 11) {
        return Ok(false);
    }
    let mut finer = target.found.profile.clone();
    finer.bounds.snapping = step(MOST_BITS).into();
    for scene in needles()? {
        if outside(&scene, &target.draw(&scene)?, &finer)? > 0 {
            return Ok(false);
        }
    }
    target.found.profile = finer;
    target.misfit(format!("The sub-pixel grid has more than the {MOST_BITS} bits that a profile holds, so corners may lie a step from ours."));
    Ok(true)
}

fn grid(target: &mut ProbeTarget) -> Result<bool> {
    let grids = (1..=MOST_BITS).rev().flat_map(|bits| Rounding::ALL.iter().map(move |&rounding| (bits, rounding)));
    let fits = target.fit("subpixel_bits and snap_rounding", &needles()?, 0, grids, |profile, grid| {
        (profile.subpixel_bits, profile.snap_rounding) = grid;
    })?;

    let bits = target.found.profile.subpixel_bits;
    if bits < REQUIRED_BITS {
        let description = format!("Corners snap to 1/{} of a pixel; Vulkan requires 1/16 or finer.", 1 << bits);
        target.deviates("subpixel-bits", description, include_str!("scenes/subpixel-bits.toml"));
    }
    Ok(fits)
}

/// Edges between grid points that cross the border off the grid, so that a new corner there moves them.
fn clipping(target: &mut ProbeTarget) -> Result<bool> {
    let step = step(target.found.profile.subpixel_bits);
    let tops = [-3.0, -7.0, -9.0, -11.0].into_iter().enumerate();
    let needles: Vec<_> = tops.map(|(index, top)| needle(index, top, [-step, step])).collect();
    let scenes = both_ways([16, 16], &needles)?;
    target.fit("clipping", &scenes, 0, Clipping::ALL, |profile, &clipping| profile.clipping = clipping)
}

/// Finds how far out a corner may lie, and its edges still run exactly as if nothing had cut them.
fn guard_band(target: &mut ProbeTarget) -> Result<()> {
    let (step, side) = (step(target.found.profile.subpixel_bits), PROBED_VIEWPORT as f32);
    for band in [2.0, 4.0, 8.0, 16.0, 32.0] {
        // Each edge starts a step from a column's centres, and passes them within the image.
        let needles = (0..10).map(|index| {
            let (center, way) = (3.0 * f32::from(index as u8) + 1.5, if index % 2 == 0 { 1.0 } else { -1.0 });
            let [near, far] = [side / 2.0 - way * (side / 2.0 - 1.0), side / 2.0 + way * band * side / 2.0];
            let steps = band + f32::from(index as u8 / 2);
            [vec2(center + step, near), vec2(center - steps * step, far), vec2(center + 1.5, side / 2.0)]
        });
        for scene in both_ways([32, PROBED_VIEWPORT], &needles.collect::<Vec<_>>())? {
            if target.distance(scene, 0)?.pixels > 0 {
                return Ok(());
            }
        }
        target.found.profile.bounds.confirmed.guard_band = band.into();
    }
    Ok(())
}

/// A triangle off the grid, whose red and green rise from 0 to 1 within two grid steps round a pixel's centre.
fn attributes(target: &mut ProbeTarget) -> Result<bool> {
    /// The two answers lie 48 apart. This much is a sixteenth of a grid step.
    const TOLERANCE: u8 = 8;

    let step = step(target.found.profile.subpixel_bits);
    let corners = [vec2(1.0, 1.0), vec2(7.0, 1.0), vec2(1.0, 7.0)].map(|corner| corner + 0.375 * step);
    let colors = corners.map(|corner| 0.5 + (corner - 2.5) / (2.0 * step)).map(|it| vec4(it.x, it.y, 0.0, 1.0));
    let scene = stage([8, 8], [Mesh::new(triangles(&[corners])?.with_colors(colors.into())?)]);
    target.fit("attributes", &[scene], TOLERANCE, Attributes::ALL, |profile, &from| profile.attributes = from)
}
