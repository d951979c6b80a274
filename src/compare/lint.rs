//! The lines of a frame's shaders that make its picture depend on the device, found with no device.
//!
//! A wide range alone is no finding. Its pixels must form an area, not the thin edge of a `step`. And since a range may be
//! too wide, there must be evidence: a few imagined devices, each with errors that the specification allows, must disagree.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Difference;
use super::guilty_line::{Culprit, GuiltyLine, Place};
use super::judge::{UNCHECKED, WIDE};
use super::range::{Freedoms, Ranges, Study};
use crate::Result;
use crate::render::{CpuRenderer, check_loops};
use crate::scene::{Frame, Image};
use crate::shader::hazard::Hazard;
use crate::shader::range::{Assumptions, LONG_LOOP};

/// An imprecise line's area counts from this share of the shaded pixels on. An undefined one counts however small it is.
const LEAST_AREA: f64 = 0.001;
/// Beneath a line that has been found, values fall at random, and so now and then on a jump.
const LEAST_HIDDEN_AREA: f64 = 0.02;
/// Pixels that form no area count from this share on: the edges of a pattern make fewer, unless they lie on pixel centres.
const LEAST_SCATTER: f64 = 0.1;
/// How many of a line's pixels are tried on how many imagined devices.
const TRIED_PIXELS: usize = 400;
/// Those come in pairs whose errors are opposite, and each pixel has other ones.
const WITNESSES: u64 = 6;
/// The share of them at which those must disagree. Errors that no loop compounds are seldom overstated, but a hash
/// that places stars changes few pixels.
const EVIDENCE: f64 = 0.02;
const EVIDENCE_IN_LONG_LOOPS: f64 = 0.25;
/// How often the lines that have been found are trusted, to find those that they hide.
const MOST_PASSES: usize = 8;

/// Finds each line of a frame's shaders that makes the picture depend on the device.
///
/// Fails if a shader's loop does not end.
///
/// ```
/// let mut scene = baryscope::formats::open_scene("shader-unsound")?.scene;
/// scene.size = [64, 48];
/// let lint = baryscope::compare::lint(&scene.frame()?)?;
/// assert!(lint.findings()[0].message.contains("`sin`"));
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn lint(frame: &Frame) -> Result<Lint> {
    lint_with(frame, &|_, _| {})
}

/// The same. It tells `progress` how many more pixels it has to look at, and how many more it has looked at.
pub(crate) fn lint_with(frame: &Frame, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Lint> {
    check_loops(frame)?;
    let picture = &CpuRenderer::new().render(frame);
    let linter = Linter { frame, picture, ranges: Ranges::conforming(frame, false), progress };
    let count = frame.size[0] as usize * frame.size[1] as usize;
    let mut map = Difference::new(picture, picture)?.image();

    let (shaded, mut wide) = linter.search(&vec![frame.has_shaders(); count], &[]);
    let (wide_count, mut unchecked) =
        (wide.len(), BTreeMap::from_iter(wide.iter().map(|it| (it.pixel, it.is_useless))));
    let (mut trusted, mut counted) = (Vec::new(), BTreeMap::new());
    for _ in 0..MOST_PASSES {
        let guilty = linter.convict(&wide, shaded, &trusted);
        wide.retain(|it| guilty.contains(&it.culprit.place(frame)));
        for Wide { pixel, culprit, .. } in &wide {
            *counted.entry(*culprit).or_default() += 1;
            if unchecked.remove(pixel).is_some() {
                map.pixels_mut()[*pixel as usize] = culprit.cause().color();
            }
        }
        if wide.is_empty() {
            break;
        }
        trusted.extend(guilty.iter().map(|&(shader, line, _)| (shader, line)));
        let mut again = vec![false; count];
        wide.iter().for_each(|it| again[it.pixel as usize] = true);
        wide = linter.search(&again, &trusted).1;
    }
    Ok(Lint {
        findings: GuiltyLine::gather(frame, counted.into_iter()),
        wide_share: wide_count as f64 / count as f64,
        unchecked_share: unchecked.values().filter(|&&is_useless| is_useless).count() as f64 / shaded.max(1) as f64,
        map,
    })
}

/// What [`lint`] found.
#[derive(Clone, Debug)]
pub struct Lint {
    findings: Vec<GuiltyLine>,
    wide_share: f64,
    unchecked_share: f64,
    map: Image,
}

impl Lint {
    /// The guilty lines, the worst first. A pixel may count for several.
    pub fn findings(&self) -> &[GuiltyLine] {
        &self.findings
    }

    /// The fraction of all pixels, from 0 to 1, that a shader may make differ by more than 8/255.
    ///
    /// While it is under 5%, it may leave out specks of fewer than three by three pixels.
    pub fn wide_share(&self) -> f64 {
        self.wide_share
    }

    /// The fraction of the shaded pixels whose range is wider than 64/255 without a finding, and which are not checked.
    pub fn unchecked_share(&self) -> f64 {
        self.unchecked_share
    }

    /// The pixels of the findings in the colours of their causes, over a dim grey copy of the picture.
    pub fn image(&self) -> &Image {
        &self.map
    }
}

/// A pixel whose range is wide.
#[derive(Clone, Copy)]
struct Wide {
    /// Counted row by row.
    pixel: u32,
    culprit: Culprit,
    is_long: bool,
    is_useless: bool,
}

struct Linter<'a> {
    frame: &'a Frame,
    picture: &'a Image,
    ranges: Ranges<'a>,
    progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// Lines of shaders, each by the shader's number.
type Trusted = [(u64, usize)];

impl Linter<'_> {
    fn position(&self, pixel: u32) -> [u32; 2] {
        [pixel % self.frame.size[0], pixel / self.frame.size[0]]
    }

    /// The square of nine round a pixel, moved into the image.
    fn around(&self, pixel: u32) -> impl Iterator<Item = usize> {
        let [columns, rows] = [0, 1].map(|axis| {
            let first = self.position(pixel)[axis].saturating_sub(1).min(self.frame.size[axis].saturating_sub(3));
            first..(first + 3).min(self.frame.size[axis])
        });
        rows.flat_map(move |y| columns.clone().map(move |x| (y * self.frame.size[0] + x) as usize))
    }

    /// How many of some pixels a shader colours, and those that are wide.
    fn look(&self, pixels: &[u32], trusted: &Trusted) -> (usize, Vec<Wide>) {
        (self.progress)(pixels.len(), 0);
        let look = |pixels: &[u32]| {
            let (mut shaded, mut wide) = (0, Vec::new());
            let study = Study { assumptions: assuming(trusted, None), ..Study::default() };
            for &pixel in pixels {
                study.found.borrow_mut().clear();
                let width =
                    self.ranges.studied(self.position(pixel), Freedoms::OF_SHADERS, Some(&study)).hull().width();
                let Some((culprit, rounds)) = Culprit::of(self.frame, &study) else { continue };
                let (is_long, is_useless) = (rounds >= LONG_LOOP, width > UNCHECKED);
                // A line that is trusted leaves its pixels wide, but not to be looked into.
                let counts = trusted.is_empty() || culprit.blame.hazard != Hazard::None;
                wide.extend((width > WIDE && counts).then_some(Wide { pixel, culprit, is_long, is_useless }));
                shaded += 1;
            }
            (self.progress)(0, pixels.len());
            (shaded, wide)
        };
        let parts: Vec<_> = pixels.par_chunks((pixels.len() / 16).clamp(1, 256)).map(look).collect();
        (parts.iter().map(|part| part.0).sum(), parts.into_iter().flat_map(|part| part.1).collect())
    }

    /// The wide ones among some pixels, and about how many of those a shader colours.
    ///
    /// It looks at one pixel in each square of nine, and goes on from the wide ones to their neighbours, so no area
    /// escapes it. If enough are wide that scattered ones could count, it looks at all.
    fn search(&self, among: &[bool], trusted: &Trusted) -> (usize, Vec<Wide>) {
        let (mut waiting, pixels) = (among.to_vec(), 0..among.len() as u32);
        let mut take = |pixel: &u32| std::mem::take(&mut waiting[*pixel as usize]);
        let is_sampled = |&pixel: &u32| (self.position(pixel)[0] + 3 * self.position(pixel)[1]).is_multiple_of(9);
        let (shaded, mut wide) =
            self.look(&pixels.clone().filter(is_sampled).filter(&mut take).collect::<Vec<_>>(), trusted);
        if wide.len() as f64 > LEAST_SCATTER / 2.0 * shaded as f64 || self.frame.size.iter().any(|&side| side < 3) {
            let (more, rest) = self.look(&pixels.filter(take).collect::<Vec<_>>(), trusted);
            return (shaded + more, [wide, rest].concat());
        }
        let mut followed = 0;
        while followed < wide.len() {
            let near = wide[followed..].iter().flat_map(|it| self.around(it.pixel)).map(|pixel| pixel as u32);
            let next: Vec<_> = near.filter(&mut take).collect();
            followed = wide.len();
            wide.extend(self.look(&next, trusted).1);
        }
        (9 * shaded, wide)
    }

    /// The lines that have enough wide pixels, and evidence against them.
    fn convict(&self, wide: &[Wide], shaded: usize, trusted: &Trusted) -> Vec<Place> {
        let blamed = || wide.iter().filter(|it| it.culprit.blame.hazard != Hazard::None);
        let mut is_wide = vec![false; self.picture.pixels().len()];
        blamed().for_each(|it| is_wide[it.pixel as usize] = true);
        let is_inner = |it: &Wide| self.around(it.pixel).all(|pixel| is_wide[pixel]);
        let mut places = BTreeMap::<_, Vec<Wide>>::new();
        blamed().for_each(|it| places.entry(it.culprit.place(self.frame)).or_default().push(*it));
        places.retain(|&(_, _, is_undefined), pixels| {
            if (pixels.len() as f64) < LEAST_SCATTER * shaded as f64 {
                pixels.retain(is_inner);
            }
            let share = if trusted.is_empty() { LEAST_AREA } else { LEAST_HIDDEN_AREA };
            let least = if is_undefined { 1.0 } else { (share * shaded as f64).max(1.0) };
            pixels.len() as f64 >= least && self.has_evidence(pixels, trusted)
        });
        places.into_keys().collect()
    }

    fn has_evidence(&self, pixels: &[Wide], trusted: &Trusted) -> bool {
        let count = pixels.len().min(TRIED_PIXELS);
        // Steps of the golden ratio fall in with no pattern.
        let tried = (0..count).into_par_iter().map(|i| {
            &pixels[if count == pixels.len() {
                i
            } else {
                ((i as f64 * 0.618_033_988_749_895).fract() * pixels.len() as f64) as usize
            }]
        });
        let weights = tried.filter(|it| self.is_disputed(it.pixel, trusted));
        weights.map(|it| 1.0 / if it.is_long { EVIDENCE_IN_LONG_LOOPS } else { EVIDENCE }).sum::<f64>() >= count as f64
    }

    /// Whether imagined devices give a pixel colours that are further apart than a shift by part of a pixel would make them.
    fn is_disputed(&self, pixel: u32, trusted: &Trusted) -> bool {
        let colors = (0..WITNESSES).map(|seed| {
            let study =
                Study { assumptions: assuming(trusted, Some(u64::from(pixel) * WITNESSES + seed)), ..Study::default() };
            self.ranges.studied(self.position(pixel), Freedoms::OF_SHADERS, Some(&study)).hull()
        });
        let contrast = |channel: usize| {
            let values = || self.around(pixel).map(|near| self.picture.pixels()[near][channel]);
            values().max().unwrap_or_default() - values().min().unwrap_or_default()
        };
        let bound = WIDE.max((0..4).map(contrast).max().unwrap_or_default() / 2);
        colors.reduce(|a, b| a.hull(b)).is_some_and(|all| all.width() > bound)
    }
}

fn assuming(trusted: &Trusted, witness: Option<u64>) -> Assumptions<'_> {
    Assumptions { fine_derivatives: true, trusted, witness, ..Assumptions::default() }
}
