//! From allowed ranges to the name of a cause.

use std::sync::OnceLock;

use super::range::{Freedoms, Ranges};
use super::{Cause, Standard};
use crate::Result;
use crate::scene::Frame;

/// A range wider than this, in 255ths, makes a pixel's check count as blunt.
const WIDE: u8 = 8;

/// Judges single pixels of one frame.
pub(crate) struct Judge<'a> {
    frame: &'a Frame,
    ranges: Ranges<'a>,
    /// What any device may draw, if the standard is narrower. It never lets a value pass: it names
    /// the cause where the reference was drawn with other choices than the device's.
    wider: Option<OnceLock<Ranges<'a>>>,
}

/// What is found at one pixel.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    /// Why the value differs from the reference; `None` if it does not.
    pub cause: Option<Cause>,
    /// The two values show different faces.
    pub coverage: bool,
    pub wide: bool,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(frame: &'a Frame, standard: &Standard) -> Result<Self> {
        if let Standard::Device(profile) = standard {
            profile.check()?;
        }
        let wider = (*standard != Standard::AnyDevice).then(OnceLock::new);
        Ok(Self { frame, ranges: Ranges::new(frame, standard), wider })
    }

    /// Whether the standard allows a value.
    pub(crate) fn allows(&self, pixel: [u32; 2], value: [u8; 4]) -> bool {
        self.ranges.at(pixel, Freedoms::ALL).holds(value)
    }

    /// The least and the greatest value allowed, channel by channel. Not all between need be.
    pub(crate) fn range(&self, pixel: [u32; 2]) -> [[u8; 4]; 2] {
        let hull = self.ranges.at(pixel, Freedoms::ALL).hull();
        [hull.low, hull.high]
    }

    pub(crate) fn verdict(&self, pixel: [u32; 2], reference: [u8; 4], value: [u8; 4]) -> Verdict {
        let allowed = self.ranges.at(pixel, Freedoms::ALL);
        let mut verdict = Verdict { cause: None, coverage: false, wide: allowed.hull().width() > WIDE };
        if reference == value {
            return verdict;
        }
        let ranges = if allowed.holds(reference) && allowed.holds(value) { &self.ranges } else { self.widest() };
        let holds_both = |freedoms: Freedoms| {
            let allowed = ranges.at(pixel, freedoms);
            allowed.holds(reference) && allowed.holds(value)
        };
        // A reference that is wrong leaves the difference without a cause too.
        let cause = if allowed.holds(value)
            && (allowed.holds(reference) || ranges.at(pixel, Freedoms::ALL).holds(reference))
        {
            // Where the device breaks a specification, no range holds both: its distance from `exact` is named.
            least_freedom(holds_both).or_else(|| least_freedom(|freedoms| self.ranges.at(pixel, freedoms).holds(value)))
        } else {
            None
        };
        verdict.cause = Some(cause.unwrap_or(Cause::Unexplained));
        verdict.coverage = match cause {
            Some(Cause::EdgeTie | Cause::Snapping | Cause::Clipping) => !holds_both(Freedoms::ALL.with_fixed_edges()),
            Some(_) => false,
            None if holds_both(Freedoms::ALL) => !holds_both(Freedoms::ALL.with_fixed_edges()),
            None => self.ranges.is_background(reference) != self.ranges.is_background(value),
        };
        verdict
    }

    fn widest(&self) -> &Ranges<'a> {
        self.wider
            .as_ref()
            .map_or(&self.ranges, |wider| wider.get_or_init(|| Ranges::new(self.frame, &Standard::AnyDevice)))
    }
}

/// The first freedom that is enough, with rounding. If it takes several, the last of the fewest.
fn least_freedom(enough: impl Fn(Freedoms) -> bool) -> Option<Cause> {
    let alone = Freedoms::causes().find(|&cause| enough(Freedoms::only(cause)));
    alone.or_else(|| Freedoms::causes().find(|&cause| enough(Freedoms::up_to(cause))))
}
