//! The colours that a shader may give at a pixel, on any device.
//!
//! Plain intervals settle most pixels. One that comes out wide is tried again with more care: where a jump may go two
//! ways, each way is followed by itself, and affine forms let errors cancel.

use std::borrow::Cow;

use super::affine::{Form, Unknowns};
use super::binding::Binding;
use super::hazard::{Blame, Hazard};
use super::interval::{self, Errors, Interval};
use super::pixel::{Arithmetic, Outcome, Surroundings, evaluate, operands, prologue};
use super::program::{Control, Endless, Op, Program, Real, Step};

/// A wider result than this is worth another try.
const SHARP: f64 = 3.0 / 255.0;
/// If one way alone is wider than this, the others are not followed.
const HOPELESS: f64 = 0.25;
/// The most jumps that are followed both ways. The ways double with each.
const MOST_SPLITS: u32 = 4;
/// From so many rounds on, a loop may make intervals far too wide.
pub(crate) const LONG_LOOP: u32 = 12;

/// What is taken for granted of the device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assumptions<'a> {
    pub errors: Errors,
    /// It heeds `Fine` on a derivative, which OpenGL ES cannot say.
    pub fine_derivatives: bool,
    /// Its rule for derivatives that leave it open, if that is known.
    pub derivatives: Option<Control>,
    /// Lines, each with its shader's number, that are worked out exactly so that they do not hide the others.
    pub trusted: &'a [(u64, usize)],
    /// Makes it one device: each error is at one end or the other, by the bits of this number and its place.
    /// Flipping the lowest bit flips them all.
    pub witness: Option<u64>,
}

impl Default for Assumptions<'_> {
    fn default() -> Self {
        Self { errors: Errors::Counted, fine_derivatives: false, derivatives: None, trusted: &[], witness: None }
    }
}

impl Outcome {
    /// The width of the widest channel once it is clamped, and what is to blame. A doubtful `discard` is as wide as can be.
    pub(crate) fn widest(&self, channels: usize) -> (f64, Blame) {
        let colors = self.color[..channels].iter().filter(|_| !self.discarded.is(1.0));
        let width = |it: &Interval| (it.high.clamp(0.0, 1.0) - it.low.clamp(0.0, 1.0), it.blame);
        let rank = |(width, blame): &(f64, Blame)| (blame.hazard != Hazard::None && *width > SHARP, *width);
        let widest = colors.map(width).reduce(|best, it| if rank(&it) > rank(&best) { it } else { best });
        widest.filter(|_| self.discarded.is_point()).unwrap_or_else(|| width(&self.discarded))
    }

    /// Either of two. `decides` is blamed if they lie far apart.
    pub(crate) fn or(mut self, other: &Self, decides: Blame) -> Self {
        let is_drawn = [&self, other].map(|it| !it.discarded.is(1.0));
        for (mine, theirs) in self.color.iter_mut().zip(other.color).filter(|_| is_drawn[1]) {
            *mine = if is_drawn[0] { mine.hull(theirs, decides) } else { theirs };
        }
        for (mine, theirs) in self.notes.iter_mut().zip(&other.notes) {
            *mine = mine.zip(*theirs).map(|(mine, theirs)| mine.hull(theirs, decides)).or(*mine).or(*theirs);
        }
        Self { discarded: self.discarded.hull(other.discarded, decides), ..self }
    }

    /// What a shader may give if its loop could not be followed to the end.
    fn unknown(Endless(site): Endless, program: &Program) -> Self {
        let anything = Interval::ANYTHING.blaming(Blame { site, hazard: Hazard::Undecided });
        let discarded = Interval::new(0.0, program.discarded.is_some().into()).blaming(anything.blame);
        Self { color: [anything; 4], discarded, rounds: u32::MAX, notes: Vec::new() }
    }
}

impl Binding {
    /// All that one of the shader's programs may give on any device.
    pub fn range(&self, program: &Program, at: Surroundings, assumptions: Assumptions) -> Outcome {
        range((self, program), at, assumptions)
    }
}

fn range(bound: (&Binding, &Program), at: Surroundings, assumptions: Assumptions) -> Outcome {
    let (program, channels) = (bound.1, bound.0.channels);
    let mut plain = Intervals::new(program, assumptions);
    let is_usual = program.id == bound.0.program().id && plain.is_plain;
    let mut begin = || (prologue(&mut plain, bound), plain.first_jump);
    let start = match is_usual {
        true => Cow::Borrowed(bound.0.starts[assumptions.errors as usize].get_or_init(begin)),
        false => Cow::Owned(begin()),
    };
    plain.first_jump = start.1;
    let rough = evaluate(&mut plain, bound, &start.0, at).unwrap_or_else(|endless| Outcome::unknown(endless, program));
    let (width, blame) = rough.widest(channels);
    // A hash stays one however it is looked at. In a long loop, though, it may be the intervals that have run wild.
    let is_long = rough.rounds >= LONG_LOOP;
    let may_cancel = blame.hazard != Hazard::None && (is_long || !plain.is_scrambled && !blame.hazard.is_undefined());
    if width <= SHARP
        || assumptions.witness.is_some()
        || !may_cancel && (plain.first_jump.is_none() || plain.is_scrambled)
    {
        return rough;
    }

    // Each bit of `ways` says how one jump goes, in the order that they are met.
    let (mut all, mut ways) = (None::<Outcome>, 0);
    loop {
        let mut intervals = Intervals { ways, most_splits: MOST_SPLITS, ..Intervals::new(program, assumptions) };
        let way = match may_cancel {
            true => from_the_start(&mut Forms { intervals: &mut intervals, unknowns: Unknowns::default() }, bound, at),
            false => from_the_start(&mut intervals, bound, at),
        };
        let Ok(way) = way else { return rough };
        let untaken = !ways & ((1 << intervals.splits) - 1);
        if way.widest(channels).0 > HOPELESS && (untaken != 0 || all.is_some()) {
            return rough;
        }
        let decides = intervals.first_jump.filter(|_| is_long || blame.hazard.is_undefined()).unwrap_or(blame);
        let joined = match all {
            Some(all) => all.or(&way, decides),
            None => way,
        };
        let Some(last) = untaken.checked_ilog2() else {
            return if joined.widest(channels).0 <= width { joined } else { rough };
        };
        (all, ways) = (Some(joined), ways & ((1 << last) - 1) | 1 << last);
    }
}

fn from_the_start(
    arithmetic: &mut impl Arithmetic,
    bound: (&Binding, &Program),
    at: Surroundings,
) -> Result<Outcome, Endless> {
    let start = prologue(arithmetic, bound);
    evaluate(arithmetic, bound, &start, at)
}

/// Plain intervals.
pub(super) struct Intervals<'a> {
    program: &'a Program,
    assumptions: Assumptions<'a>,
    /// It trusts no line, and is no witness.
    is_plain: bool,
    ways: u32,
    splits: u32,
    most_splits: u32,
    /// The first that could go two ways.
    first_jump: Option<Blame>,
    /// A float has been rounded that might have been any of many whole numbers.
    is_scrambled: bool,
    /// How many ends the witness has chosen.
    choices: u64,
}

impl<'a> Intervals<'a> {
    pub fn new(program: &'a Program, assumptions: Assumptions<'a>) -> Self {
        let is_plain = assumptions.trusted.is_empty() && assumptions.witness.is_none();
        Self {
            program,
            assumptions,
            is_plain,
            ways: 0,
            splits: 0,
            most_splits: 0,
            first_jump: None,
            is_scrambled: false,
            choices: 0,
        }
    }

    fn trusts(&self, site: u16) -> bool {
        let trusted = self.assumptions.trusted;
        !trusted.is_empty() && trusted.contains(&(self.program.id, self.program.sites[usize::from(site)].line))
    }

    /// The result, and the operation's own error if the result is no more than what the operation gives.
    #[inline(never)]
    fn result(&mut self, step: &Step, operands: [&Interval; 3], own: bool) -> (Interval, Option<f64>) {
        let (mut result, error) = interval::apply(step.op, step.site, operands, self.assumptions.errors);
        if self.trusts(step.site) && !matches!(step.op, Op::And | Op::Or | Op::Not) {
            return (self.trusted(step, operands), None);
        } else if self.assumptions.witness.is_some() {
            return (self.witnessed(step, result), None);
        }
        self.is_scrambled |= step.op == Op::Real(Real::Floor) && result.width() > 1.0 && result.is_bounded();
        let rounds = matches!(step.op, Op::Real(Real::Floor | Real::Ceil | Real::Trunc | Real::Round));
        let is_jump = result.blame == Blame { site: step.site, hazard: Hazard::Jump } && result.width() == 1.0;
        if is_jump && own && (rounds || matches!(step.op, Op::Compare(..) | Op::ToWhole(_))) {
            self.first_jump.get_or_insert(result.blame);
            if self.splits < self.most_splits {
                result = Interval::point(result.low + f64::from(self.ways >> self.splits & 1));
                self.splits += 1;
            }
        }
        (result, Some(error))
    }

    /// The same, where nothing needs a second look.
    #[inline(always)]
    fn common(&self, step: &Step, operands: [&Interval; 3]) -> Option<(Interval, f64)> {
        if self.is_plain { interval::apply_common(step.op, step.site, operands, self.assumptions.errors) } else { None }
    }

    /// One end of a result. Rounding is as good as random, but an approximation errs alike for neighbouring operands.
    #[cold]
    fn witnessed(&mut self, step: &Step, mut result: Interval) -> Interval {
        let Op::Real(op @ (Real::Sin | Real::Cos | Real::Atan2)) = step.op else { return self.within(result) };
        if op != Real::Atan2 && result.is_bounded() {
            // No device is known to take a sine past 1, so that is no evidence.
            (result.low, result.high) = (result.low.max(-1.0), result.high.min(1.0));
        }
        self.end(result, (u64::from(step.site) + 1) << 40)
    }

    /// The end of a range that the witness takes at one of its choices.
    fn end(&self, range: Interval, choice: u64) -> Interval {
        let Some(seed) = self.assumptions.witness.filter(|_| range.is_bounded()) else { return range };
        let mixed = (choice ^ (seed >> 1) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Interval::point(if (mixed >> 63 ^ seed) & 1 == 0 { range.low } else { range.high })
    }

    #[cold]
    fn trusted(&self, step: &Step, operands: [&Interval; 3]) -> Interval {
        let middles = operands.map(|it| match step.op {
            _ if !it.is_bounded() => *it,
            Op::Real(_) => Interval::point(it.middle()),
            _ => Interval::point(it.low),
        });
        let (result, _) = interval::apply(step.op, step.site, middles.each_ref(), Errors::Ignored);
        if result.blame.site == step.site { result.blaming(Blame::default()) } else { result }
    }
}

impl Arithmetic for Intervals<'_> {
    type Number = Interval;

    #[inline(always)]
    fn within(&mut self, range: Interval) -> Interval {
        self.choices += 1;
        if self.assumptions.witness.is_some() { self.end(range, self.choices) } else { range }
    }

    #[inline(always)]
    fn range(number: &Interval) -> Interval {
        *number
    }

    #[inline(always)]
    fn apply(&mut self, step: &Step, operands: [&Interval; 3], own: bool) -> Interval {
        self.result(step, operands, own).0
    }

    // A result that went through memory on its way would stall the processor.
    #[inline(always)]
    fn take(&mut self, step: &Step, registers: &mut [Interval], own: bool) {
        match self.common(step, operands(step, registers)) {
            Some((result, _)) => registers[step.out as usize] = result,
            None => registers[step.out as usize] = self.apply(step, operands(step, registers), own),
        }
    }

    fn undefined(&self, blame: Blame) -> Option<Interval> {
        Some(Interval::ANYTHING.blaming(if self.trusts(blame.site) { Blame::default() } else { blame }))
    }

    fn control(&self, asked: Control) -> Control {
        match (asked, self.assumptions.derivatives) {
            (Control::Either, Some(rule)) => rule,
            (_, Some(_)) => asked,
            (Control::Fine, None) if self.assumptions.fine_derivatives => asked,
            (_, None) => Control::Either,
        }
    }
}

/// Affine forms, on top of intervals.
struct Forms<'a, 'b> {
    intervals: &'a mut Intervals<'b>,
    unknowns: Unknowns,
}

impl Arithmetic for Forms<'_, '_> {
    type Number = Form;

    fn within(&mut self, range: Interval) -> Form {
        Form::new(range, &mut self.unknowns)
    }

    fn range(number: &Form) -> Interval {
        number.range
    }

    #[inline(never)]
    fn apply(&mut self, step: &Step, operands: [&Form; 3], own: bool) -> Form {
        let ranges = [&operands[0].range, &operands[1].range, &operands[2].range];
        let common = self.intervals.common(step, ranges).map(|(range, error)| (range, Some(error)));
        match (step.op, common.unwrap_or_else(|| self.intervals.result(step, ranges, own))) {
            (Op::Real(op), (range, Some(error))) => Form::of(op, operands, range, error, &mut self.unknowns),
            (_, (range, _)) => Form::new(range, &mut self.unknowns),
        }
    }

    fn undefined(&self, blame: Blame) -> Option<Interval> {
        self.intervals.undefined(blame)
    }

    fn control(&self, asked: Control) -> Control {
        self.intervals.control(asked)
    }
}
