//! From allowed ranges to a verdict on a pixel, and the name of its cause.

use std::sync::OnceLock;

use glam::UVec2;
use rayon::prelude::*;

use super::guilty_line::Culprit;
use super::range::tolerances::{CONFORMING_LOD, REQUIRED_BITS};
use super::range::{Allowed, BAND, Bytes, Freedoms, Inner, PIXELS, Ranges, Study, TILE, Workspace};
use super::{Cause, Standard, StandardKind};
use crate::Result;
use crate::render::bounds::LodBounds;
use crate::render::{Footprint, Profile, SampleDepth, check_loops};
use crate::scene::state::Topology;
use crate::scene::{Draw, Frame, Image, SampleCount, Wrap};

/// A range wider than this, in 255ths, makes a pixel's check count as blunt.
pub(crate) const WIDE: u8 = 8;

/// A range wider than this checks next to nothing.
pub(super) const UNCHECKED: u8 = 64;

/// Judges single pixels of one frame.
pub(crate) struct Judge<'a> {
    frame: &'a Frame,
    kind: StandardKind,
    has_shaders: bool,
    /// The picture has its samples as OpenGL does, and not as the standard has them.
    mirrored: bool,
    /// The profile's, if the standard has one.
    device: Option<Ranges<'a>>,
    /// What any device may draw, with the standard samples and with OpenGL's, and which of those stands.
    any: ([OnceLock<Ranges<'a>>; 2], usize),
    /// For each deviation in the profile that could show in the frame, the device without it.
    mended: Vec<(&'static str, Profile, OnceLock<Ranges<'a>>)>,
}

/// What is found at one pixel.
#[derive(Clone, Copy, Default)]
pub(crate) struct Verdict {
    /// Why the value differs from the reference, or that it is not allowed; `None` if it is the same and allowed.
    pub cause: Option<Cause>,
    /// The two values show different faces.
    pub coverage: bool,
    /// The value passes, though the device's profile does not allow it.
    pub beyond_profile: bool,
    /// The breach of a specification that alone accounts for the value.
    pub deviation: Option<&'static str>,
    /// Where the cause is a shader's: the operation that gave the range most of its width.
    pub culprit: Option<Culprit>,
    /// The reference is out of range itself.
    pub reference_fault: bool,
    /// A face may show here.
    pub covered: bool,
    /// The least and the greatest value of the range that it was judged by.
    pub range: [[u8; 4]; 2],
    pub wide: bool,
    pub unchecked: bool,
}

/// What [`Judge::walk_band`]'s bounds must be good for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Nothing: they are left empty.
    None,
    /// A value within them passes.
    Passing,
    /// It also owes nothing to a deviation.
    Naming,
}

impl Inner {
    /// If both values lie within these bounds: why they differ, if they do.
    pub(super) fn settle(&self, reference: [u8; 4], value: [u8; 4]) -> Option<Option<Cause>> {
        let holding = |bytes: Bytes, cause| {
            (bytes.holds(reference) & bytes.holds(value)).then_some((reference != value).then_some(cause))
        };
        holding(self.rounded, Cause::ColorRounding).or_else(|| holding(self.filtered, self.filtering))
    }
}

impl<'a> Judge<'a> {
    /// `mirrored` turns the standard's sample pattern upside down.
    pub(crate) fn new(frame: &'a Frame, standard: &Standard, mirrored: bool) -> Result<Self> {
        standard.profile().map_or(Ok(()), Profile::check)?;
        check_loops(frame)?;
        let profile = standard.profile().map(|profile| if mirrored { profile.mirrored() } else { profile.clone() });
        let device = profile.as_ref().map(|profile| Ranges::new(frame, profile));
        let mended = profile.iter().zip(&device).flat_map(|(profile, ranges)| mended(frame, profile, ranges));
        let mended = mended.map(|(name, profile)| (name, profile, OnceLock::new())).collect();
        let is_opengl = standard.drawing().sample_positions == Profile::conforming_sample_positions()[1];
        let any = (Default::default(), usize::from(is_opengl != mirrored));
        Ok(Self { frame, kind: standard.kind(), has_shaders: frame.has_shaders(), mirrored, device, any, mended })
    }

    /// Whether a picture, as a whole, has its samples as OpenGL does: the standard's pattern upside down.
    pub(crate) fn is_mirrored(frame: &Frame, standard: &Standard, image: &Image, ignored: &[bool]) -> Result<bool> {
        if frame.samples == SampleCount::One || image.size() != frame.size {
            return Ok(false);
        }
        let fails = |judge: &Judge, index: u32| {
            ignored.get(index as usize) != Some(&true)
                && !judge.allows([index % frame.size[0], index / frame.size[0]], image.pixels()[index as usize])
        };
        let all_failing = |judge: &Judge| -> Vec<u32> {
            let bands = (0..frame.size[1]).into_par_iter().step_by(BAND);
            let in_band = |top| {
                let mut failing = Vec::new();
                judge.walk_band(top, Effort::Passing, |[x, y], inner| {
                    let index = y * frame.size[0] + x;
                    failing.extend((!inner.filtered.holds(image.pixel(x, y)) && fails(judge, index)).then_some(index));
                });
                failing
            };
            bands.flat_map_iter(in_band).collect()
        };
        let mut failing = all_failing(&Judge::new(frame, standard, false)?);
        if failing.is_empty() {
            return Ok(false);
        }
        // A picture that is wrong for another reason fails either way, and is not taken for OpenGL's by chance.
        let mirrored = Judge::new(frame, standard, true)?;
        let mended = failing.par_iter().filter(|&&index| !fails(&mirrored, index)).count();
        failing.sort_unstable();
        let spoilt = || all_failing(&mirrored).iter().filter(|index| failing.binary_search(index).is_err()).count();
        Ok(mended > 0 && 2 * spoilt() < mended)
    }

    /// Whether the standard allows a value.
    pub(crate) fn allows(&self, pixel: [u32; 2], value: [u8; 4]) -> bool {
        self.allows_any(pixel, [value; 2])
    }

    /// Whether it allows some value between a least and a greatest.
    pub(crate) fn allows_any(&self, pixel: [u32; 2], span: [[u8; 4]; 2]) -> bool {
        self.standing().any(|ranges| ranges.at(pixel, Freedoms::ALL).meets(span))
    }

    /// All of a [`Self::verdict`] that does not depend on the values.
    pub(super) fn width(&self, pixel: [u32; 2]) -> Verdict {
        self.width_of(&self.ranges().at(pixel, Freedoms::ALL))
    }

    fn width_of(&self, allowed: &Allowed) -> Verdict {
        let (hull, covered) = (allowed.hull(), !self.ranges().is_only_background(allowed));
        let (range, wide, unchecked) = ([hull.low, hull.high], hull.width() > WIDE, hull.width() > UNCHECKED);
        Verdict { covered, range, wide, unchecked, ..Verdict::default() }
    }

    /// The least and the greatest value allowed, channel by channel. Not all between need be.
    pub(crate) fn range(&self, pixel: [u32; 2]) -> [[u8; 4]; 2] {
        let hulls = self.standing().map(|ranges| ranges.at(pixel, Freedoms::ALL).hull());
        let hull = hulls.reduce(|a, b| a.hull(b)).expect("a standard has ranges");
        [hull.low, hull.high]
    }

    /// Visits each pixel of the band that starts at a row, with values that it may surely have. It goes tile by tile, so
    /// that no face is set up more often than it must be.
    pub(super) fn walk_band(&self, top: u32, effort: Effort, mut visit: impl FnMut([u32; 2], &Inner)) {
        // What the device draws only by a deviation must be named for that.
        let mended = self.mended.iter().filter(|it| effort == Effort::Naming && !self.ranges().has_inner_of(&it.1));
        let mended: Vec<_> =
            mended.map(|(_, profile, it)| it.get_or_init(|| Ranges::new(self.frame, profile))).collect();
        let (mut room, [mut inner, mut other]) = (Workspace::default(), [[Inner::EMPTY; PIXELS]; 2]);
        for corner in (0..self.frame.size[0]).step_by(TILE.x as usize).map(|left| UVec2::new(left, top)) {
            if effort != Effort::None {
                self.ranges().inner(corner, &mut room, &mut inner);
            }
            for ranges in &mended {
                ranges.inner(corner, &mut room, &mut other);
                inner.iter_mut().zip(other).for_each(|(inner, other)| *inner = inner.intersection(other));
            }
            let end = (corner + TILE).min(self.frame.size.into());
            for (y, row) in (corner.y..end.y).zip(inner.chunks(TILE.x as usize)) {
                (corner.x..end.x).zip(row).for_each(|(x, inner)| visit([x, y], inner));
            }
        }
    }

    /// Judges `value` by its range alone. The `reference` only serves to name the cause.
    pub(crate) fn verdict(&self, pixel: [u32; 2], reference: [u8; 4], value: [u8; 4]) -> Verdict {
        let allowed = self.ranges().at(pixel, Freedoms::ALL);
        let mut verdict = self.width_of(&allowed);

        let anything = std::cell::OnceCell::<Allowed>::new();
        let conforms = |color| anything.get_or_init(|| self.any().at(pixel, Freedoms::ALL)).holds(color);
        let (within, reference_within) = (allowed.holds(value), allowed.holds(reference));
        // A reference may have been drawn with other choices than the device's, as a golden image is.
        let is_foreign = !reference_within && !conforms(reference);
        let has_other_pattern = is_foreign
            && (self.mirrored || self.any.1 == 1)
            && self.any_with(1 - self.any.1).at(pixel, Freedoms::ALL).holds(reference);
        verdict.reference_fault = is_foreign && !has_other_pattern;
        verdict.beyond_profile = !within && self.kind == StandardKind::Auto && conforms(value);
        if let Some(anything) = anything.get().filter(|_| !within && self.kind == StandardKind::Auto) {
            let both = allowed.hull().hull(anything.hull());
            verdict.range = [both.low, both.high];
        }
        if !within && !verdict.beyond_profile {
            verdict.cause = Some(Cause::Unexplained);
            verdict.coverage = self.ranges().is_background(reference) != self.ranges().is_background(value);
            return verdict;
        }
        if within && verdict.covered {
            let is_needed = |(_, profile, ranges): &&(_, Profile, OnceLock<_>)| {
                !ranges.get_or_init(|| Ranges::new(self.frame, profile)).at(pixel, Freedoms::ALL).holds(value)
            };
            // Some other footprint could make up for nearly any mip weight, but the device's own is known.
            let is_sole = |&name: &&str| name == "mip-weights" || !conforms(value);
            verdict.deviation = self.mended.iter().find(is_needed).map(|it| it.0).filter(is_sole);
        }
        if reference == value {
            return verdict;
        }
        if is_foreign {
            verdict.cause = Some(if has_other_pattern { Cause::SamplePattern } else { Cause::ReferenceFault });
            verdict.coverage = has_other_pattern;
            return verdict;
        }

        let ranges = if within && reference_within { self.ranges() } else { self.any() };
        let holds_both = |freedoms: Freedoms| {
            let allowed = ranges.at(pixel, freedoms);
            allowed.holds(reference) && allowed.holds(value)
        };
        // Where the device breaks a specification, no range holds both: the value's distance from `exact` is named.
        let own = if within { self.ranges() } else { self.any() };
        let least = |enough: &dyn Fn(Freedoms) -> bool| least_freedom(self.has_shaders, enough);
        verdict.cause = least(&holds_both).or_else(|| least(&|it| own.at(pixel, it).holds(value)));
        if matches!(verdict.cause, Some(Cause::ShaderPrecision | Cause::ShaderUndefined)) {
            verdict.culprit = Culprit::of(self.frame, &self.study(pixel, false)).map(|(culprit, _)| culprit);
        }
        verdict.coverage =
            matches!(verdict.cause, Some(Cause::EdgeTie | Cause::Snapping | Cause::Clipping | Cause::LineRule))
                && !holds_both(Freedoms::ALL.with_fixed_edges());
        verdict
    }

    /// What the shaders that may show at a pixel give there: with every freedom and each named value if it is `traced`,
    /// and else with their own freedoms alone.
    pub(crate) fn study(&self, pixel: [u32; 2], traced: bool) -> Study<'static> {
        let study = Study { traced, ..Study::default() };
        if self.has_shaders {
            self.ranges().studied(pixel, if traced { Freedoms::ALL } else { Freedoms::OF_SHADERS }, Some(&study));
        }
        study
    }

    /// The ranges that a value passes by lying in one of.
    fn standing(&self) -> impl Iterator<Item = &Ranges<'a>> {
        let second = std::iter::once_with(|| (self.kind == StandardKind::Auto).then(|| self.any()));
        std::iter::once(self.ranges()).chain(second.flatten())
    }

    /// The first of those.
    fn ranges(&self) -> &Ranges<'a> {
        self.device.as_ref().unwrap_or_else(|| self.any())
    }

    fn any(&self) -> &Ranges<'a> {
        self.any_with(self.any.1)
    }

    fn any_with(&self, pattern: usize) -> &Ranges<'a> {
        self.any.0[pattern].get_or_init(|| Ranges::conforming(self.frame, pattern == 1))
    }
}

/// The first freedom that is enough, with rounding. If it takes several, the last of the fewest.
///
/// A shader's own come first after rounding, since a line that magnifies its input would make any other look enough.
fn least_freedom(has_shaders: bool, enough: &dyn Fn(Freedoms) -> bool) -> Option<Cause> {
    let of_shaders = [Cause::ShaderPrecision, Cause::ShaderUndefined].into_iter().filter(|_| has_shaders);
    let mut alone = Freedoms::causes().take(1).chain(of_shaders.clone()).chain(Freedoms::causes().skip(1));
    let alone = alone.find(|&cause| enough(Freedoms::only(cause)));
    alone.or_else(|| Freedoms::causes().chain(of_shaders).find(|&cause| enough(Freedoms::up_to(cause))))
}

/// The [`LodBounds::footprints`] of a device that follows a formula.
fn formula_footprints(formula: Footprint) -> [[f64; 2]; 4] {
    let (exact, free) = ([0.0; 2], [-4.0, 4.0]);
    match formula {
        Footprint::Length => [exact, free, free, free],
        Footprint::LargestComponent => [free, exact, free, free],
    }
}

/// Each deviation that a profile models and that could show in a frame, with the profile as it would be without it.
fn mended(frame: &Frame, profile: &Profile, ranges: &Ranges) -> Vec<(&'static str, Profile)> {
    let coarse = |bits: Option<u32>| bits.is_some_and(|bits| bits < REQUIRED_BITS);
    let (multisampled, bounds) = (frame.samples != SampleCount::One, &profile.bounds);
    let bent = bounds.lod.iter().chain(&bounds.gradient_lod).any(|lod| lod.is_bent());
    let misplaced = !Profile::conforming_sample_positions().contains(&profile.sample_positions);
    let mipmapped = frame.draws.iter().any(Draw::needs_lod);
    let has_lines = frame.draws.iter().any(|draw| draw.state.primitive.topology == Topology::Lines);
    let anisotropic = frame.draws.iter().any(|draw| draw.state.sampler.anisotropy > 1);
    let mirrors = frame.draws.iter().any(|draw| draw.state.sampler.wrap.contains(&Wrap::Mirror));
    type Mend = fn(&mut Profile);
    let deviations: [(_, bool, Mend); 11] = [
        ("subpixel-bits", coarse(Some(profile.subpixel_bits)), |it| it.subpixel_bits = 8),
        ("filter-weights", coarse(profile.filter_weight_bits), |it| it.filter_weight_bits = None),
        ("mip-weights", mipmapped && (coarse(profile.mip_weight_bits) || bent), |it| {
            let step = 1.0 / f64::from(1 << REQUIRED_BITS);
            let curve = CONFORMING_LOD.curve.map(|[low, high]| [low - step, high + step]);
            let formula = LodBounds { footprints: formula_footprints(it.footprint), curve, lengths: None };
            it.bounds.lod.get_or_insert(Box::new(formula));
            it.bounds.lod.iter_mut().chain(&mut it.bounds.gradient_lod).for_each(|lod| lod.curve = curve);
            it.mip_weight_bits = None;
        }),
        ("sample-positions", multisampled && misplaced, |it| it.sample_positions = Profile::default().sample_positions),
        ("sample-depth", multisampled, |it| it.sample_depth = SampleDepth::AtSample),
        ("distant-corner", ranges.has_distant_corner(), |it| it.bounds.distant_corner = false),
        ("line-behind-eye", has_lines, |it| it.bounds.line_behind_eye = false),
        ("anisotropic-texels", anisotropic, |it| it.bounds.anisotropic_texels = false),
        ("line-bounds", has_lines && multisampled, |it| it.bounds.line_bounds = false),
        ("mirror-texels", mirrors, |it| it.bounds.mirror_texels = false),
        ("texture-cache", frame.draws.iter().any(|draw| draw.texture.is_some()), |it| it.bounds.texture_cache = false),
    ];
    let possible = deviations.into_iter().filter(|deviation| deviation.1).map(|(name, _, mend)| {
        let mut mended = profile.clone();
        mend(&mut mended);
        (name, mended)
    });
    possible.filter(|(_, mended)| mended != profile).collect()
}
