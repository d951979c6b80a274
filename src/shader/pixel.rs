//! The machine that shades one pixel, with its 2×2 block if there are derivatives, on any kind of [`Arithmetic`].

use super::binding::Binding;
use super::exact;
use super::hazard::{Blame, Hazard};
use super::input::Varyings;
use super::interval::Interval;
use super::program::{
    ACCESS_OPERANDS, Access, Control, Endless, Machine, Op, Program, Real, Register, SHADED, Step, UNSET,
};

/// After so many rounds that may or may not happen, a range has nothing left to say.
const MOST_DOUBTFUL_ROUNDS: u32 = 512;

/// A kind of number.
pub(super) trait Arithmetic {
    type Number: Copy;

    /// A number that is only known to lie in a range.
    fn within(&mut self, range: Interval) -> Self::Number;

    fn range(number: &Self::Number) -> Interval;

    /// An operation that depends on its operands alone. It is the shaded pixel's `own`, or a neighbour's.
    fn apply(&mut self, step: &Step, operands: [&Self::Number; 3], own: bool) -> Self::Number;

    /// The same, from one pixel's registers into one of them.
    #[inline(always)]
    fn take(&mut self, step: &Step, registers: &mut [Self::Number], own: bool) {
        registers[step.out as usize] = self.apply(step, operands(step, registers), own);
    }

    /// What an undefined result is taken to be; `None` leaves it as it falls.
    fn undefined(&self, blame: Blame) -> Option<Interval>;

    /// The rule that a derivative is taken by. [`Control::Either`] holds both.
    fn control(&self, asked: Control) -> Control;
}

#[inline(always)]
pub(super) fn operands<'a, T>(step: &Step, registers: &'a [T]) -> [&'a T; 3] {
    let [a, b, c, _] = step.operands;
    [&registers[a as usize], &registers[b as usize], &registers[c as usize]]
}

/// Plain `f64`, with the rule for derivatives that leave it open.
pub(super) struct Exact(pub Control);

impl Arithmetic for Exact {
    type Number = f64;

    fn within(&mut self, range: Interval) -> f64 {
        if range.low > range.high { 0.0 } else { range.low }
    }

    fn range(number: &f64) -> Interval {
        Interval::point(*number)
    }

    fn apply(&mut self, step: &Step, operands: [&f64; 3], _: bool) -> f64 {
        exact::apply(step.op, operands.map(|it| *it))
    }

    fn undefined(&self, _: Blame) -> Option<Interval> {
        None
    }

    fn control(&self, asked: Control) -> Control {
        if asked == Control::Either { self.0 } else { asked }
    }
}

/// Reads the texture; `None` outside its bounds.
pub(crate) type Reader<'a> = &'a dyn Fn(Access, &[Interval; ACCESS_OPERANDS]) -> Option<[Interval; 4]>;

/// All that a shader sees at one pixel.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    /// Those of the pixel alone or, if the shader takes derivatives, of its block, row by row.
    pub varyings: &'a [Varyings],
    /// Which of those is the pixel's.
    pub own: usize,
    pub texture: Reader<'a>,
}

/// What a shader gives at one pixel.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// Not yet clamped.
    pub color: [Interval; 4],
    /// From 0 to 1.
    pub discarded: Interval,
    /// How many rounds its loops took.
    pub rounds: u32,
    /// The last value of each noted scalar, if it had any.
    pub notes: Vec<Option<Interval>>,
}

impl Binding {
    /// Runs one of the shader's programs in `f64`. Derivatives that leave the rule open take `control`.
    pub fn exact(
        &self,
        program: &Program,
        at: Surroundings,
        control: Control,
    ) -> std::result::Result<Outcome, Endless> {
        evaluate(&mut Exact(control), (self, program), &prologue(&mut Exact(control), (self, program)), at)
    }
}

/// The registers of one of a binding's programs, as they are for every pixel once the prologue has run.
pub(super) fn prologue<A: Arithmetic>(arithmetic: &mut A, (binding, program): (&Binding, &Program)) -> Vec<A::Number> {
    let given = binding.uniforms(program).map(|(register, _, value)| (register, Interval::point(value)));
    prologue_with(arithmetic, program, given)
}

fn prologue_with<A: Arithmetic>(
    arithmetic: &mut A,
    program: &Program,
    given: impl Iterator<Item = (Register, Interval)>,
) -> Vec<A::Number> {
    let mut registers = vec![arithmetic.within(Interval::point(0.0)); program.registers];
    let constants = program.constants.iter().map(|&(register, _, value)| (register, Interval::point(value)));
    for (register, range) in constants.chain([(UNSET, Interval::EMPTY), (SHADED, Interval::point(1.0))]).chain(given) {
        registers[register as usize] = arithmetic.within(range);
    }
    let at = Surroundings { varyings: &[[[Interval::EMPTY; 4]; _]], own: 0, texture: &|_, _| None };
    let mut block = Block::new(arithmetic, program, at, &registers);
    program.steps[..program.prologue].iter().for_each(|step| block.take(step));
    block.registers
}

/// Runs one of a binding's programs, from what its [`prologue`] has left.
pub(super) fn evaluate<A: Arithmetic>(
    arithmetic: &mut A,
    (binding, program): (&Binding, &Program),
    start: &[A::Number],
    at: Surroundings,
) -> Result<Outcome, Endless> {
    let mut block = Block::new(arithmetic, program, at, start);
    for (register, varying) in binding.inputs(program) {
        for (lane, varyings) in at.varyings.iter().enumerate() {
            *block.slot(register, lane) = block.arithmetic.within(varyings[varying / 4][varying % 4]);
        }
    }
    let rounds = program.run(&mut block, program.prologue)? + program.unrolled;
    Ok(Outcome {
        color: program.color.map(|register| block.range(register, at.own)),
        discarded: program.discarded.map_or(Interval::point(0.0), |register| block.range(register, at.own)),
        rounds,
        notes: block.notes,
    })
}

/// Whether a program's loops end within the limit whatever its inputs, uniforms and texels are.
pub(super) fn always_ends<A: Arithmetic>(arithmetic: &mut A, program: &Program) -> bool {
    let varyings = [[[Interval::ANYTHING; 4]; _]; 4];
    let at = Surroundings { varyings: &varyings, own: 0, texture: &|_, _| Some([Interval::ANYTHING; 4]) };
    let given =
        program.uniforms.iter().chain(&program.inputs).flatten().map(|&register| (register, Interval::ANYTHING));
    let start = prologue_with(arithmetic, program, given);
    program
        .run(&mut Block { patience: u32::MAX, ..Block::new(arithmetic, program, at, &start) }, program.prologue)
        .is_ok()
}

struct Block<'a, A: Arithmetic> {
    arithmetic: &'a mut A,
    program: &'a Program,
    at: Surroundings<'a>,
    /// For each pixel in turn, all the registers.
    registers: Vec<A::Number>,
    /// What each pixel last read from the texture.
    texels: [[Interval; 4]; 4],
    notes: Vec<Option<Interval>>,
    /// How many more doubtful rounds it will take.
    patience: u32,
}

impl<'a, A: Arithmetic> Block<'a, A> {
    fn new(arithmetic: &'a mut A, program: &'a Program, at: Surroundings<'a>, start: &[A::Number]) -> Self {
        let registers = start.repeat(at.varyings.len());
        let notes = vec![None; program.names.last().map_or(0, |name| name.scalars.end)];
        let (texels, patience) = ([[Interval::EMPTY; 4]; 4], MOST_DOUBTFUL_ROUNDS);
        Self { arithmetic, program, at, registers, texels, notes, patience }
    }

    #[inline(always)]
    fn slot(&mut self, register: Register, lane: usize) -> &mut A::Number {
        &mut self.registers[lane * self.program.registers + register as usize]
    }

    #[inline(always)]
    fn get(&self, register: Register, lane: usize) -> A::Number {
        self.registers[lane * self.program.registers + register as usize]
    }

    #[inline(always)]
    fn range(&self, register: Register, lane: usize) -> Interval {
        A::range(&self.registers[lane * self.program.registers + register as usize])
    }

    fn lanes(&self, step: &Step) -> std::ops::Range<usize> {
        if step.shared { 0..self.at.varyings.len() } else { self.at.own..self.at.own + 1 }
    }

    /// The result of a step that is not [arithmetic](Op::is_arithmetic).
    #[inline(never)]
    fn result(&mut self, step: &Step, lane: usize) -> A::Number {
        let [a, b, c, d] = step.operands;
        let range = match step.op {
            Op::Select | Op::Merge => {
                let (first, other) = (self.range(a, lane), if step.op == Op::Merge { d } else { c });
                match (first.is(0.0), step.op == Op::Merge && self.range(c, lane).is(0.0)) {
                    (true, true) => Interval::EMPTY,
                    (true, false) => return self.get(other, lane),
                    (false, false) if !first.is(1.0) => self.range(b, lane).hull(self.range(other, lane), first.blame),
                    (false, _) => return self.get(b, lane),
                }
            }
            Op::Pick => {
                let (index, list) = (self.range(a, lane), &self.program.lists[step.link as usize]);
                let [first, last] = [index.low, index.high].map(|end| (end as usize).min(list.len() - 1));
                match index.is_bounded() {
                    true if first >= last => return self.get(list[first], lane),
                    true => (list[first..=last].iter())
                        .fold(Interval::EMPTY, |all, &register| all.hull(self.range(register, lane), index.blame)),
                    false => index,
                }
            }
            Op::Derivative(axis, control) => self.derivative(step, lane, axis, control),
            Op::Read(access) => {
                self.texels[lane] = self.read(step, lane, access);
                return self.get(a, lane);
            }
            Op::Channel(channel) => self.texels[lane][usize::from(channel)],
            Op::Note => {
                if !self.range(b, lane).is(0.0) {
                    self.notes[step.link as usize] = Some(self.range(a, lane));
                }
                return self.get(a, lane);
            }
            _ => return self.get(a, lane),
        };
        self.arithmetic.within(range)
    }

    fn derivative(&mut self, step: &Step, lane: usize, axis: u8, control: Control) -> Interval {
        let ([value, mask, ..], site) = (step.operands, step.site);
        // Where all four masks are in doubt, they may still agree; that is not worth the guess.
        if !(0..4).all(|lane| self.range(mask, lane).is(1.0))
            && let Some(undefined) = self.arithmetic.undefined(Blame { site, hazard: Hazard::Divergence })
        {
            return undefined;
        }
        let (along, subtract) = (1 << axis, Step { op: Op::Real(Real::Subtract), ..*step });
        let control = self.arithmetic.control(control);
        let mut difference = |from: usize| {
            let [from, to] = [from, from + along].map(|lane| self.get(value, lane));
            A::range(&self.arithmetic.apply(&subtract, [&to, &from, &from], false))
        };
        match control {
            Control::Fine => difference(lane & !along),
            Control::Coarse => difference(0),
            Control::Either => difference(0).hull(difference(3 - along), Blame { site, hazard: Hazard::Error }),
        }
    }

    fn read(&mut self, step: &Step, lane: usize, access: Access) -> [Interval; 4] {
        if self.range(step.operands[0], lane).is(0.0) {
            return [Interval::EMPTY; 4];
        }
        let list = &self.program.lists[step.link as usize];
        let operands = std::array::from_fn(|i| self.range(list[i], lane));
        let blamed = |hazard| Blame { site: step.site, hazard };
        let Some(texel) = (self.at.texture)(access, &operands) else {
            return [self.arithmetic.undefined(blamed(Hazard::Domain)).unwrap_or(Interval::point(0.0)); 4];
        };
        // The filter's own latitude is not the shader's fault, but coordinates that are far from exact are.
        let widest = operands.iter().max_by(|a, b| a.width().total_cmp(&b.width())).filter(|it| it.width() > 1e-3);
        texel.map(|channel| match (widest, channel.blame.hazard) {
            (Some(widest), _) => channel.blaming(widest.blame),
            (None, Hazard::None) => channel,
            (None, hazard) => channel.blaming(blamed(hazard)),
        })
    }
}

impl<A: Arithmetic> Machine for Block<'_, A> {
    #[inline(always)]
    fn take(&mut self, step: &Step) {
        let count = self.program.registers;
        for lane in self.lanes(step) {
            if step.op.is_arithmetic() {
                self.arithmetic.take(step, &mut self.registers[lane * count..], lane == self.at.own);
            } else {
                *self.slot(step.out, lane) = self.result(step, lane);
            }
        }
    }

    fn may_hold(&mut self, jump: &Step) -> bool {
        let any = |test: fn(Interval) -> bool| self.lanes(jump).any(|lane| test(self.range(jump.operands[0], lane)));
        let (possible, certain) = (any(|mask| !mask.is(0.0)), any(|mask| mask.is(1.0)));
        if jump.op == Op::Repeat && possible && !certain {
            self.patience -= 1;
        }
        possible
    }

    fn has_given_up(&self) -> bool {
        self.patience == 0
    }
}
