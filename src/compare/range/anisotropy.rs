//! The values that anisotropic filtering may give.
//!
//! No specification says more than that it suits the footprint. So any mix is allowed of the texels in the footprint's
//! ellipse, as long as it weighs alike what lies opposite across the centre. The ellipse is cut into slabs along its
//! major axis, and the result lies among the means of opposite slabs.

use glam::{DMat2, DVec2, UVec2, Vec4Swizzles};
use smallvec::SmallVec;

use super::interval::Interval;
use super::lod::Footprints;
use super::query::Query;
use super::texels::{ANYTHING, in_layer, texels_within};
use super::tolerances::{FILTER_REACH, FINER_LEVELS};
use crate::compare::Cause;
use crate::render::bounds::footprint_sizes;
use crate::render::exact::texture::{Lookup, lod};
use crate::scene::Wrap;

/// The most slabs on each side of the centre.
const SLABS: f64 = 8.0;

/// For a centre within a box of coordinates, and levels up to `coarsest`.
pub(super) fn sample(query: &Query, lookup: &Lookup, uv: Interval, place: &Footprints, coarsest: f64) -> Interval {
    if !query.freedoms.has(Cause::Anisotropy) {
        let steps = || place.steps.last().copied().unwrap_or([DVec2::INFINITY; 2]);
        return Interval::point(lookup.sample(lookup.reading((uv.low + uv.high).xyz() / 2.0, steps)));
    }
    let is_awkward =
        |axis: usize| !lookup.texture.size()[axis].is_power_of_two() || lookup.sampler.wrap[axis] == Wrap::Mirror;
    let is_misread = lookup.profile.bounds.anisotropic_texels && (is_awkward(0) || is_awkward(1));
    // A faulty cache spoils the lookups that wrap. At the levels that are read, a texel spans no more than a step.
    let texel = 1.0 / UVec2::from(lookup.texture.size()).as_dvec2();
    let reach = place.steps.iter().fold(texel, |reach, [x, y]| reach.max(2.0 * (x.abs() + y.abs())));
    if is_misread || query.tolerances.texture_cache && (uv.low.xy() - reach).floor() != (uv.high.xy() + reach).floor() {
        return ANYTHING;
    }
    mixes(lookup, [uv.low.xy(), uv.high.xy()], place, coarsest, query.tolerances.texel_step)
}

/// Some of those values, for the [inner bounds](super::inner): from a few texels along the major axis, at one level.
#[inline(always)]
pub(super) fn some_mixes(lookup: &Lookup, uv: DVec2, steps: [DVec2; 2]) -> Interval {
    let texels = UVec2::from(lookup.texture.size()).as_dvec2();
    let steps = [steps[0] * texels, steps[1] * texels];
    let (major, minor) = ellipse(steps);
    let suited = minor.max(major.length() / f64::from(lookup.anisotropy()));
    let lod = (libm::log2(suited) + FINER_LEVELS).min(lod(lookup.profile, steps)) + lookup.bias;
    let level = lod.clamp(0.0, (lookup.layer_count() - 1) as f64) as usize;
    let size = UVec2::from(lookup.texture.layer(level, lookup.space).size()).as_dvec2();
    let (center, major) = (uv * size, major * size / texels);
    // Nearer together than this, the texels round two points are mostly the same ones.
    let count = (major.length() / (2.0 * FILTER_REACH)).ceil().min(4.0);
    let mut mixes = texels_within(lookup, level, [center; 2]);
    for index in 1..count as u32 + 1 {
        let step = major * (f64::from(index) / (count + 0.5));
        let ahead = texels_within(lookup, level, [center + step; 2]);
        mixes = mixes.hull(ahead.lerp(texels_within(lookup, level, [center - step; 2]), 0.5));
    }
    mixes
}

/// What the texels in each of the footprints mix to. Bilinear weights may be off by `texel_step`.
fn mixes(lookup: &Lookup, center: [DVec2; 2], place: &Footprints, coarsest: f64, texel_step: f64) -> Interval {
    let (footprints, stretch) = (&place.steps, place.stretch);
    let texels = UVec2::from(lookup.texture.size()).as_dvec2();
    let axes: SmallVec<[_; 5]> = footprints.iter().map(|steps| ellipse(steps.map(|step| step * texels))).collect();
    if axes.is_empty() || stretch >= 0.5 || !axes.iter().all(|(major, minor)| major.is_finite() && minor.is_finite()) {
        return ANYTHING;
    }
    // The first ellipse, made wide enough to hold the others.
    let direction = axes[0].0.normalize_or(DVec2::X);
    let (mut length, mut width, mut least, mut widest) = (0.0_f64, 0.0_f64, f64::MAX, 0.0_f64);
    for &(major, minor) in &axes {
        length = length.max(major.length());
        width = width.max(major.perp_dot(direction).abs() + minor);
        let suited = minor.max(major.length() / f64::from(lookup.anisotropy()));
        (least, widest) = (least.min(suited), widest.max(suited));
    }
    // Our own shaders apply a bias by scaling the steps.
    let scale = libm::exp2(lookup.bias.max(0.0)) / (1.0 - stretch);
    let (length, width) = (length * scale, (width + stretch * length) * scale);

    let clamped = |lod: f64| lod.clamp(0.0, (lookup.layer_count() - 1) as f64);
    let (finest, coarsest) =
        (clamped(libm::log2(least / (1.0 + stretch)) + lookup.bias - FINER_LEVELS).floor(), clamped(coarsest));
    let in_level = |level: f64| {
        let size = UVec2::from(lookup.texture.layer(level as usize, lookup.space).size()).as_dvec2();
        // An EWA filter weighs single texels, at the level that suits the ellipse's width. A device that reads a coarser
        // one takes a row of bilinear samples, which spans a single step.
        let is_ewa = level <= clamped(libm::log2(widest) + lookup.bias + FINER_LEVELS).ceil();
        let [length, width] = if is_ewa { [length, width] } else { [length / 2.0, width / 2.0] };
        let count = (length * (size / texels).max_element() / 2.0).ceil().clamp(1.0, SLABS);
        let step = direction * length / (count + 0.5);
        let half = (step.abs() / 2.0 + direction.perp().abs() * width) / texels;
        let slab = |index: f64| {
            let corners = [center[0] - half, center[1] + half].map(|corner| corner + step * index / texels);
            match is_ewa {
                true => texels_within(lookup, level as usize, corners.map(|corner| corner * size)),
                false => in_layer(lookup, level as usize, false, corners, texel_step, false),
            }
        };
        let means = (1..=count as u32).map(f64::from).map(|index| slab(index).lerp(slab(-index), 0.5));
        means.fold(slab(0.0), Interval::hull)
    };
    let levels = (finest.min(coarsest) as u32..=coarsest as u32).map(|level| in_level(level.into()));
    let whole = levels.fold(Interval::EMPTY, Interval::hull);
    if coarsest.fract() > 0.0 { whole.hull(whole.lerp(in_level(coarsest.ceil()), coarsest.fract())) } else { whole }
}

/// The major axis of the ellipse that two steps span, and the length of the minor.
fn ellipse([x, y]: [DVec2; 2]) -> (DVec2, f64) {
    let (major, square) = (footprint_sizes([x, y])[3], DMat2::from_cols(x, y) * DMat2::from_cols(x, y).transpose());
    // Either row of the square, less the minor eigenvalue, lies along the major axis. The longer is the surer.
    let minor = if major > 0.0 { x.perp_dot(y).abs() / major } else { 0.0 };
    let [a, b] = [square.x_axis - DVec2::X * (minor * minor), square.y_axis - DVec2::Y * (minor * minor)];
    let along = if a.x >= b.y { a } else { b };
    (along.normalize_or(DVec2::X) * major, minor)
}
