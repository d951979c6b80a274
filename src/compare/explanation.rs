//! A cause for every pixel at which two pictures differ.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::guilty_line::{Culprit, GuiltyLine};
use super::judge::{Effort, Judge, Verdict};
use super::range::BAND;
use super::{Cause, Difference, Standard, StandardKind};
use crate::choice::Choice;
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// An unchecked share that is more than the edges of faces usually make.
const NOTABLE_SHARE: f64 = 0.1;

/// The most lines of shaders that are remarked on.
const SHOWN_LINES: usize = 3;
/// Up to this many pixels, each gets its whole range. Beyond, a sample of about so many does, and those that need it.
const MOST_WHOLE: usize = 1 << 17;
const SAMPLED: u64 = 1 << 13;

/// Judges each pixel of `image` by its allowed range, and names why it differs from `reference`, our own picture.
///
/// The reference never decides whether a pixel passes. It may have been drawn with the standard's profile or, as a
/// golden image is, with the default one. Fails if an image's size is not the frame's, or the profile is out of range.
///
/// Unless it is held to one device, a picture with four samples may have them [mirrored](Explanation::has_mirrored_samples).
///
/// ```
/// use baryscope::compare::{Cause, Standard, explain};
/// use baryscope::{formats, render::CpuRenderer};
///
/// let mut scene = formats::open_scene("colors")?.scene;
/// scene.size = [64, 48];
/// let frame = scene.frame()?;
/// let ours = CpuRenderer::new().render(&frame);
/// let mut theirs = ours.clone();
/// theirs.pixels_mut()[24 * 64 + 32][0] ^= 32;
///
/// let explanation = explain(&frame, &ours, &theirs, &Standard::AnyDevice)?;
/// assert_eq!(explanation.cause_at(32, 24), Some(Cause::Unexplained));
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn explain(frame: &Frame, reference: &Image, image: &Image, standard: &Standard) -> Result<Explanation> {
    explain_with(frame, [reference, image], standard, &|| {})
}

/// The same, calling `progress` after each row.
pub(crate) fn explain_with(
    frame: &Frame,
    [reference, image]: [&Image; 2],
    standard: &Standard,
    progress: Progress,
) -> Result<Explanation> {
    explain_case_with(Case::of_device(frame, image, standard)?, reference, progress)
}

type Progress<'a> = &'a (dyn Fn() + Sync);

/// A picture, and what it is held to.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub frame: &'a Frame,
    pub image: &'a Image,
    pub standard: &'a Standard,
    /// It has OpenGL's samples.
    pub mirrored: bool,
    /// For each pixel, whether it is left unjudged. It may be empty.
    pub ignored: &'a [bool],
}

impl<'a> Case<'a> {
    /// That of a user's picture, which may have OpenGL's samples under any standard.
    pub(crate) fn new(frame: &'a Frame, image: &'a Image, standard: &'a Standard, ignored: &'a [bool]) -> Result<Self> {
        Ok(Self { frame, image, standard, mirrored: Judge::is_mirrored(frame, standard, image, ignored)?, ignored })
    }

    /// That of a device's picture. Held to its profile, it has the samples that the profile has.
    pub(crate) fn of_device(frame: &'a Frame, image: &'a Image, standard: &'a Standard) -> Result<Self> {
        match standard.kind() {
            StandardKind::Profile => Ok(Self { frame, image, standard, mirrored: false, ignored: &[] }),
            _ => Self::new(frame, image, standard, &[]),
        }
    }

    pub(crate) fn ignores(&self, index: usize) -> bool {
        self.ignored.get(index) == Some(&true)
    }

    /// The column and row of a pixel.
    pub(crate) fn place(&self, index: usize) -> [u32; 2] {
        let width = self.frame.size[0] as usize;
        [(index % width) as u32, (index / width) as u32]
    }
}

/// The same as [`explain`].
pub(crate) fn explain_case(case: Case, reference: &Image) -> Result<Explanation> {
    explain_case_with(case, reference, &|| {})
}

pub(crate) fn explain_case_with(case: Case, reference: &Image, progress: Progress) -> Result<Explanation> {
    let count = case.image.pixels().len();
    explain_sampling(case, reference, if count <= MOST_WHOLE { Sample::WHOLE } else { Sample::of(count) }, progress)
}

/// The same, with the whole ranges of only some pixels, however small the image.
pub(crate) fn explain_sampling(
    case: Case,
    reference: &Image,
    sample: Sample,
    progress: Progress,
) -> Result<Explanation> {
    let Case { frame, image, standard, mirrored, .. } = case;
    let [width, height] = frame.size();
    if let Some([other_width, other_height]) =
        [image, reference].map(Image::size).into_iter().find(|&size| size != frame.size())
    {
        return Err(Error::Invalid(format!(
            "the image is {other_width}x{other_height}, but the scene is {width}x{height}"
        )));
    }
    let difference = Difference::new(reference, image)?;
    let judge = Judge::new(frame, standard, mirrored)?;
    let mut causes = vec![None; difference.pixel_count()];

    let effort = if sample == Sample::WHOLE { Effort::None } else { Effort::Naming };
    let bands = causes.par_chunks_mut(BAND * width as usize);
    let bands = bands.enumerate().with_max_len(1).map(|(number, causes)| {
        let (mut tally, top) = (Tally::default(), (number * BAND) as u32);
        judge.walk_band(top, effort, |[x, y], inner| {
            let (index, in_band) = ((y * width + x) as usize, ((y - top) * width + x) as usize);
            let (ours, theirs, is_sampled) = (reference.pixels()[index], image.pixels()[index], sample.has(index));
            tally.sampled += usize::from(is_sampled);
            causes[in_band] = match inner.settle(ours, theirs) {
                Some(cause) if !is_sampled && !case.ignores(index) => cause,
                _ if case.ignores(index) => {
                    tally.ranges.push((index as u32, [[0; 4], [u8::MAX; 4]]));
                    None
                }
                settled => {
                    let verdict = match settled {
                        Some(cause) => Verdict { cause, ..judge.width([x, y]) },
                        None => judge.verdict([x, y], ours, theirs),
                    };
                    tally.add([x, y], verdict, is_sampled);
                    tally.ranges.push((index as u32, verdict.range));
                    verdict.cause
                }
            };
            tally.counts[causes[in_band].map_or(Cause::ALL.len(), |cause| cause as usize)] += 1;
        });
        tally.deviations.values_mut().for_each(|pixels| pixels.sort_unstable());
        tally.ranges.sort_unstable_by_key(|&(index, _)| index);
        (0..causes.len() / width as usize).for_each(|_| progress());
        tally
    });
    let tally = bands.reduce(Tally::default, Tally::join);
    let lines = GuiltyLine::gather(frame, tally.culprits.iter().map(|(&culprit, &pixels)| (culprit, pixels)));
    Ok(Explanation {
        width,

        has_shaders: frame.has_shaders(),
        lines,
        difference,
        causes,
        standard: standard.kind(),
        mirrored,
        tally,
    })
}

/// The pixels whose whole ranges give the shares of wide ones: so many of every 2³², in no pattern that a picture could share.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sample(u64);

impl Sample {
    const WHOLE: Self = Self(1 << 32);

    /// About [`SAMPLED`] of so many pixels.
    pub(crate) fn of(count: usize) -> Self {
        Self(((SAMPLED << 32) / count as u64).min(Self::WHOLE.0))
    }

    fn has(self, index: usize) -> bool {
        let mixed = (index as u32).wrapping_mul(0x9e37_79b9);
        u64::from((mixed ^ mixed >> 15).wrapping_mul(0x9e37_79b9)) < self.0
    }
}

/// What [`explain`] found.
#[derive(Clone)]
pub struct Explanation {
    width: u32,

    has_shaders: bool,
    lines: Vec<GuiltyLine>,
    difference: Difference,
    causes: Vec<Option<Cause>>,

    standard: StandardKind,
    mirrored: bool,
    tally: Tally,
}

/// How many pixels have each property of a [`Verdict`].
#[derive(Clone, Default)]
struct Tally {
    /// For each cause, and then for none.
    counts: [usize; Cause::ALL.len() + 1],
    sampled: usize,
    coverage: usize,
    beyond_profile: usize,
    reference_faults: usize,
    /// These three count only the pixels of the [`Sample`].
    covered: usize,
    wide: usize,
    unchecked: usize,
    /// The pixels of each deviation, as row and column, in that order.
    deviations: BTreeMap<&'static str, Vec<[u32; 2]>>,
    culprits: BTreeMap<Culprit, usize>,
    /// The pixels whose whole range was found, counted row by row, with its ends.
    ranges: Vec<(u32, [[u8; 4]; 2])>,
}

impl Tally {
    fn add(&mut self, [x, y]: [u32; 2], verdict: Verdict, is_sampled: bool) {
        self.coverage += usize::from(verdict.coverage);
        self.beyond_profile += usize::from(verdict.beyond_profile);
        self.reference_faults += usize::from(verdict.reference_fault);
        self.covered += usize::from(verdict.covered && is_sampled);
        self.wide += usize::from(verdict.wide && is_sampled);
        self.unchecked += usize::from(verdict.unchecked && is_sampled);
        if let Some(culprit) = verdict.culprit {
            *self.culprits.entry(culprit).or_default() += 1;
        }
        if let Some(name) = verdict.deviation {
            self.deviations.entry(name).or_default().push([y, x]);
        }
    }

    /// Joins the rows that follow.
    fn join(mut self, next: Self) -> Self {
        self.counts.iter_mut().zip(next.counts).for_each(|(count, more)| *count += more);
        self.sampled += next.sampled;
        self.ranges.extend(next.ranges);
        self.coverage += next.coverage;
        self.beyond_profile += next.beyond_profile;
        self.reference_faults += next.reference_faults;
        self.covered += next.covered;
        self.wide += next.wide;
        self.unchecked += next.unchecked;
        next.culprits.into_iter().for_each(|(culprit, pixels)| *self.culprits.entry(culprit).or_default() += pixels);
        next.deviations.into_iter().for_each(|(name, pixels)| self.deviations.entry(name).or_default().extend(pixels));
        self
    }
}

impl Explanation {
    /// The number of pixels in either image.
    pub fn pixel_count(&self) -> usize {
        self.causes.len()
    }

    /// The number of pixels that differ at all.
    pub fn differing(&self) -> usize {
        self.difference.differing()
    }

    /// The number of pixels that differ because an edge falls on the other side of a sample, or
    /// that are unexplained and show the background in one image only.
    pub fn coverage_differing(&self) -> usize {
        self.tally.coverage
    }

    /// The number of pixels that no freedom accounts for. The image passes if there is none.
    pub fn unexplained(&self) -> usize {
        self.count(Cause::Unexplained)
    }

    /// The standard that the image was held to.
    pub fn standard(&self) -> StandardKind {
        self.standard
    }

    /// Whether the whole picture was found to have OpenGL's four samples, whose pattern is upside down, and was judged so.
    pub fn has_mirrored_samples(&self) -> bool {
        self.mirrored
    }

    /// The number of pixels that pass though the device's profile does not allow them. Only [`Standard::Auto`] has any.
    pub fn beyond_profile(&self) -> usize {
        self.tally.beyond_profile
    }

    /// The number of pixels at which the reference is itself out of range. Unless it is stale, that is a fault of ours.
    pub fn reference_faults(&self) -> usize {
        self.tally.reference_faults
    }

    /// The name of each [`Deviation`](super::Deviation) that alone accounts for some pixels, with their number.
    pub fn deviations(&self) -> impl Iterator<Item = (&'static str, usize)> + '_ {
        self.tally.deviations.iter().map(|(&name, pixels)| (name, pixels.len()))
    }

    /// The deviation that alone accounts for a pixel: no conforming device that is otherwise the same could have drawn it.
    pub fn deviation_at(&self, x: u32, y: u32) -> Option<&'static str> {
        self.tally.deviations.iter().find(|(_, pixels)| pixels.binary_search(&[y, x]).is_ok()).map(|(&name, _)| name)
    }

    /// The lines of shaders behind the pixels whose cause is `shader-precision` or `shader-undefined`, the worst first.
    pub fn guilty_lines(&self) -> &[GuiltyLine] {
        &self.lines
    }

    /// The number of pixels with one cause.
    pub fn count(&self, cause: Cause) -> usize {
        self.tally.counts[cause as usize]
    }

    /// Each cause that occurs, with its number of pixels.
    pub fn causes(&self) -> impl Iterator<Item = (Cause, usize)> + '_ {
        Cause::ALL.iter().map(|&cause| (cause, self.count(cause))).filter(|&(_, count)| count > 0)
    }

    /// The cause at a pixel; `None` where the images agree on an allowed value, and outside them.
    pub fn cause_at(&self, x: u32, y: u32) -> Option<Cause> {
        *self.causes.get(y as usize * self.width as usize + x as usize).filter(|_| x < self.width)?
    }

    /// The least and the greatest value that each channel of a pixel was held to; `None` if its inner bounds passed it.
    pub(crate) fn range_at(&self, x: u32, y: u32) -> Option<[[u8; 4]; 2]> {
        let place = self.tally.ranges.binary_search_by_key(&(y * self.width + x), |&(index, _)| index).ok()?;
        Some(self.tally.ranges[place].1)
    }

    /// The unexplained pixels, counted row by row.
    pub(crate) fn unexplained_pixels(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (0..self.causes.len()).filter(|&index| self.causes[index] == Some(Cause::Unexplained))
    }

    /// The fraction of all pixels, from 0 to 1, whose allowed range is wider than 8/255.
    ///
    /// A fault can hide in such a pixel, so the smaller this is, the sharper the check was.
    /// Under [`Standard::Auto`] this and the next go by the profile's range, since a pixel that leaves it is counted.
    /// In an image of more than 2¹⁷ pixels, both come from a fixed sample of about 2¹³.
    pub fn wide_share(&self) -> f64 {
        self.tally.wide as f64 / self.tally.sampled as f64
    }

    /// The fraction of the covered pixels, from 0 to 1, whose range is wider than 64/255, and so checks next to nothing.
    pub fn unchecked_share(&self) -> f64 {
        self.tally.unchecked as f64 / self.tally.covered.max(1) as f64
    }

    /// The unexplained pixel that differs most or, if there is none, the one of all that does.
    pub fn worst_pixel(&self) -> Option<[u32; 2]> {
        // Of equals, `max_by_key` takes the last.
        let worst = self.unexplained_pixels().rev().max_by_key(|&index| self.difference.amounts()[index]);
        worst
            .map(|index| [index as u32 % self.width, index as u32 / self.width])
            .or_else(|| self.difference.worst_pixel())
    }

    /// How much the images differ, whatever the cause.
    pub fn difference(&self) -> &Difference {
        &self.difference
    }

    /// A map of the causes, over a dim grey copy of the reference. Unexplained pixels are white.
    pub fn image(&self) -> Image {
        let mut image = self.difference.image();
        for (pixel, cause) in image.pixels_mut().iter_mut().zip(&self.causes) {
            *pixel = cause.map_or(*pixel, Cause::color);
        }
        image
    }

    /// A warning, if much of the picture could not be judged.
    pub(crate) fn unchecked_remark(&self) -> Option<String> {
        let advice = match self.has_shaders {
            true => "They are not checked; `baryscope lint` names the lines of a shader that are to blame.",
            false => "A larger image, mip levels or a device's profile make a check sharper.",
        };
        let share = 100.0 * self.unchecked_share();
        (self.unchecked_share() >= NOTABLE_SHARE).then(|| {
            format!(
                "A fault could hide in {share:.0}% of the covered pixels, whose range is wider than 64/255. {advice}"
            )
        })
    }

    /// A sentence for each thing that a bare pass or fail would leave unsaid.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let pixels = |count: usize| if count == 1 { "1 pixel".to_owned() } else { format!("{count} pixels") };
        let mut remarks = Vec::new();
        if self.reference_faults() > 0 {
            remarks.push(format!(
                "The fault is ours at {}: Baryscope's own picture is out of range there. The verdict goes by the ranges alone, \
                 and stands. Please report this scene.",
                pixels(self.reference_faults())
            ));
        }
        remarks.extend(self.unchecked_remark());
        if self.mirrored {
            remarks
                .push("The sample pattern is mirrored, as in OpenGL, and the whole picture is judged so.".to_owned());
        }
        if self.beyond_profile() > 0 {
            remarks.push(format!(
                "Beyond the device's profile, but allowed to a conforming device: {}.",
                pixels(self.beyond_profile())
            ));
        }
        remarks.extend(self.lines.iter().take(SHOWN_LINES).map(ToString::to_string));
        for (name, count) in self.deviations() {
            remarks.push(format!(
                "The device breaks a specification, and its deviation `{name}` accounts for {}.",
                pixels(count)
            ));
        }
        remarks
    }
}

impl std::fmt::Debug for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {} pixels differ ", self.differing(), self.pixel_count())?;
        f.debug_map().entries(self.causes()).finish()?;
        self.worst_pixel().map_or(Ok(()), |[x, y]| write!(f, "; the worst is ({x}, {y})"))
    }
}
