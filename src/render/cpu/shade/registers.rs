//! The machine that runs a user's shader on several blocks at once.
//!
//! A step is looked up once for all of them, and is then a short loop of vector instructions.

use std::f32::consts::{LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::u32x16;
use fearless_simd_macros::simd;

use crate::render::cpu::lanes::{Floats, IntLine, Ints, LANES, Mask, clamp, each, floats, ints, math};
use crate::shader::exact;
use crate::shader::program::{
    ACCESS_OPERANDS, Access, Comparison, Control, Kind, Machine, Op, Program, Real, Step, Whole,
};

/// The blocks that take a step together. More would crowd the first-level cache, and wait longer for each other in loops.
pub(super) const GROUP: usize = 8;

/// The bits of one scalar in each lane. A mask has all its bits alike.
pub(super) type Register = [IntLine; GROUP];

/// What reads the texture.
pub(super) type Reader<'a> = &'a mut dyn FnMut(Access, [&Register; ACCESS_OPERANDS], &mut [Register; 4]);

pub(super) struct Lanes<'a, S> {
    pub simd: S,
    pub program: &'a Program,
    pub registers: &'a mut [Register],
    /// What was last read from the texture.
    pub texels: &'a mut [Register; 4],
    pub texture: Reader<'a>,
    /// The rule for derivatives that leave it open.
    pub control: Control,
}

/// Sets a step's result in each block, from its operands as the given vector type.
macro_rules! for_blocks {
    ($this:ident, $step:ident, |$($operand:ident),*: $type:ty| $result:expr) => {{
        let [$($operand,)* ..] = $step.operands;
        for block in 0..GROUP {
            $(let $operand: $type = $this.registers[$operand as usize][block].get($this.simd).bitcast();)*
            $this.registers[$step.out as usize][block].set($result.bitcast::<Ints<S>>());
        }
    }};
}

impl<S: Simd> Machine for Lanes<'_, S> {
    #[inline(always)]
    fn take(&mut self, step: &Step) {
        match step.op {
            Op::Real(op) => self.real(self.simd, op, step),
            Op::Whole(op, kind) => self.whole(self.simd, op, kind, step),
            _ => self.other(self.simd, step),
        }
    }

    #[inline(always)]
    fn may_hold(&mut self, jump: &Step) -> bool {
        let mut any = ints(self.simd, 0);
        for block in &self.registers[jump.operands[0] as usize] {
            any |= block.get(self.simd);
        }
        any.simd_ne(0).any_true()
    }
}

impl<S: Simd> Lanes<'_, S> {
    #[simd]
    #[inline(never)]
    fn real(&mut self, simd: S, op: Real, step: &Step) {
        let one = floats(simd, 1.0);
        match op {
            Real::Add => for_blocks!(self, step, |a, b: Floats<S>| a + b),
            Real::Subtract | Real::Fract => for_blocks!(self, step, |a, b: Floats<S>| a - b),
            Real::Multiply => for_blocks!(self, step, |a, b: Floats<S>| a * b),
            Real::Square => for_blocks!(self, step, |a: Floats<S>| a * a),
            Real::Divide => for_blocks!(self, step, |a, b: Floats<S>| a / b),
            Real::Negate => for_blocks!(self, step, |a: Floats<S>| -a),
            Real::Abs => for_blocks!(self, step, |a: Floats<S>| a.abs()),
            // Processors differ in their own minimum of a NaN.
            Real::Min => for_blocks!(self, step, |a, b: Floats<S>| a.simd_lt(b).select(a, b)),
            Real::Max => for_blocks!(self, step, |a, b: Floats<S>| a.simd_gt(b).select(a, b)),
            Real::Floor => for_blocks!(self, step, |a: Floats<S>| a.floor()),
            Real::Ceil => for_blocks!(self, step, |a: Floats<S>| a.ceil()),
            Real::Trunc => for_blocks!(self, step, |a: Floats<S>| a.trunc()),
            Real::Round => for_blocks!(self, step, |a: Floats<S>| a.round_ties_even()),
            Real::Sqrt => for_blocks!(self, step, |a: Floats<S>| a.sqrt()),
            Real::InverseSqrt => for_blocks!(self, step, |a: Floats<S>| one / a.sqrt()),
            Real::Exp | Real::Exp2 => {
                let scale = if op == Real::Exp { LOG2_E } else { 1.0 };
                for_blocks!(self, step, |a: Floats<S>| math::exp2(a * scale));
            }
            Real::Log | Real::Log2 => {
                let scale = if op == Real::Log { LN_2 } else { 1.0 };
                for_blocks!(self, step, |a: Floats<S>| math::log2(a) * scale);
            }
            Real::Pow => for_blocks!(self, step, |a, b: Floats<S>| math::exp2(b * math::log2(a))),
            Real::Sin | Real::Cos => {
                let shift = if op == Real::Cos { 0.5 } else { 0.0 };
                for_blocks!(self, step, |a: Floats<S>| math::sine(a, shift));
            }
            Real::Tanh => for_blocks!(self, step, |a: Floats<S>| math::tanh(a)),
            Real::Atan2 => for_blocks!(self, step, |a, b: Floats<S>| math::atan2(a, b)),
            Real::Mix => for_blocks!(self, step, |a, b, c: Floats<S>| a * (one - c) + b * c),
            Real::Hermite => for_blocks!(self, step, |a: Floats<S>| a * a * (a * -2.0 + 3.0)),
            Real::Half => self.by_lane(step, &|a, _| Kind::Float.bits(exact::half(Kind::Float.value(a)))),
            Real::Loosen | Real::Ordered => self.copy(step),
        }
    }

    #[simd]
    #[inline(never)]
    fn whole(&mut self, _simd: S, op: Whole, kind: Kind, step: &Step) {
        match (op, kind) {
            (Whole::Add, _) => for_blocks!(self, step, |a, b: Ints<S>| a + b),
            (Whole::Subtract, _) => for_blocks!(self, step, |a, b: Ints<S>| a - b),
            (Whole::Multiply, _) => for_blocks!(self, step, |a, b: Ints<S>| a * b),
            (Whole::And, _) => for_blocks!(self, step, |a, b: Ints<S>| a & b),
            (Whole::Or, _) => for_blocks!(self, step, |a, b: Ints<S>| a | b),
            (Whole::Xor, _) => for_blocks!(self, step, |a, b: Ints<S>| a ^ b),
            (Whole::ShiftLeft, _) => for_blocks!(self, step, |a, b: Ints<S>| a << (b & 31)),
            (Whole::ShiftRight, Kind::Signed) => for_blocks!(self, step, |a, b: Ints<S>| a >> (b & 31)),
            (Whole::ShiftRight, _) => for_blocks!(self, step, |a, b: u32x16<S>| a >> (b & 31)),
            (Whole::Min, Kind::Signed) => for_blocks!(self, step, |a, b: Ints<S>| a.min(b)),
            (Whole::Max, Kind::Signed) => for_blocks!(self, step, |a, b: Ints<S>| a.max(b)),
            (Whole::Min | Whole::Index, _) => for_blocks!(self, step, |a, b: u32x16<S>| a.min(b)),
            (Whole::Max, _) => for_blocks!(self, step, |a, b: u32x16<S>| a.max(b)),
            (Whole::Divide | Whole::Remainder | Whole::CountOnes | Whole::LeadingZeros | Whole::ReverseBits, _) => {
                self.by_lane(step, &|a, b| exact::whole(op, kind, a, b));
            }
        }
    }

    #[simd]
    #[inline(never)]
    fn other(&mut self, simd: S, step: &Step) {
        match step.op {
            Op::Compare(Comparison::Less, Kind::Float) => for_blocks!(self, step, |a, b: Floats<S>| bits(a.simd_lt(b))),
            Op::Compare(Comparison::LessEqual, Kind::Float) => {
                for_blocks!(self, step, |a, b: Floats<S>| bits(a.simd_le(b)))
            }
            Op::Compare(Comparison::Equal, Kind::Float) => {
                for_blocks!(self, step, |a, b: Floats<S>| bits(a.simd_eq(b)))
            }
            Op::Compare(Comparison::Equal, _) => for_blocks!(self, step, |a, b: Ints<S>| bits(a.simd_eq(b))),
            Op::Compare(comparison, kind) => {
                // With the top bit flipped, unsigned numbers are in the order of signed ones.
                let top = if kind == Kind::Signed { 0 } else { i32::MIN };
                match comparison {
                    Comparison::Less => for_blocks!(self, step, |a, b: Ints<S>| bits((a ^ top).simd_lt(b ^ top))),
                    _ => for_blocks!(self, step, |a, b: Ints<S>| bits((a ^ top).simd_le(b ^ top))),
                }
            }
            Op::And => for_blocks!(self, step, |a, b: Ints<S>| a & b),
            Op::Or => for_blocks!(self, step, |a, b: Ints<S>| a | b),
            Op::Not => for_blocks!(self, step, |a: Ints<S>| a ^ -1),
            Op::ToFloat(Kind::Signed) => for_blocks!(self, step, |a: Ints<S>| a.to_float::<Floats<S>>()),
            Op::ToFloat(_) => for_blocks!(self, step, |a: Ints<S>| {
                let [high, low] = each!(half in [(a >> 16) & 0xffff, a & 0xffff] => half.to_float::<Floats<S>>());
                high * 65_536.0 + low
            }),
            Op::ToWhole(Kind::Signed) => {
                for_blocks!(self, step, |a: Floats<S>| clamp(a, -TOP_BIT, BELOW_TOP_BIT).to_int::<Ints<S>>())
            }
            Op::ToWhole(_) => for_blocks!(self, step, |a: Floats<S>| {
                let is_high = a.simd_ge(TOP_BIT);
                clamp(is_high.select(a - TOP_BIT, a), 0.0, BELOW_TOP_BIT).to_int::<Ints<S>>() | bits(is_high) & i32::MIN
            }),
            // Processors differ in the bits of a NaN.
            Op::Bitcast(Kind::Float, _) => {
                for_blocks!(self, step, |a: Floats<S>| a.simd_eq(a).select(a, floats(simd, f32::NAN)))
            }
            Op::Select => for_blocks!(self, step, |a, b, c: Ints<S>| c ^ (b ^ c) & a),
            Op::Merge => {
                let [mask, taken, _, other] = step.operands;
                let step = Step { operands: [mask, taken, other, other], ..*step };
                for_blocks!(self, step, |a, b, c: Ints<S>| c ^ (b ^ c) & a);
            }
            Op::Pick => self.pick(simd, step),
            Op::Derivative(axis, control) => {
                match (axis, if control == Control::Either { self.control } else { control }) {
                    (0, Control::Coarse) => for_blocks!(self, step, |a: Floats<S>| difference::<S, 1, 5>(a)),
                    (0, _) => for_blocks!(self, step, |a: Floats<S>| difference::<S, 1, 1>(a)),
                    (_, Control::Coarse) => for_blocks!(self, step, |a: Floats<S>| difference::<S, 4, 5>(a)),
                    (_, _) => for_blocks!(self, step, |a: Floats<S>| difference::<S, 4, 4>(a)),
                }
            }
            Op::Read(access) => {
                let list = &self.program.lists[step.link as usize];
                (self.texture)(access, std::array::from_fn(|i| &self.registers[list[i] as usize]), self.texels);
            }
            Op::Channel(channel) => self.registers[step.out as usize] = self.texels[usize::from(channel)],
            _ => self.copy(step),
        }
    }

    #[inline(always)]
    fn copy(&mut self, step: &Step) {
        for_blocks!(self, step, |a: Ints<S>| a);
    }

    #[inline(always)]
    fn pick(&mut self, simd: S, step: &Step) {
        let list = &self.program.lists[step.link as usize];
        let place = |index: i32| list[(index as usize).min(list.len() - 1)] as usize;
        for block in 0..GROUP {
            let indices = self.registers[step.operands[0] as usize][block];
            // A loop's counter is the same in every lane.
            self.registers[step.out as usize][block] = match indices.get(simd).simd_eq(indices.0[0]).all_true() {
                true => self.registers[place(indices.0[0])][block],
                false => IntLine(std::array::from_fn(|lane| self.registers[place(indices.0[lane])][block].0[lane])),
            };
        }
    }

    /// For what has no vector instruction. Lanes often repeat the one before.
    #[inline(never)]
    fn by_lane(&mut self, step: &Step, op: &dyn Fn(u32, u32) -> u32) {
        let mut last = ([0; 2], op(0, 0));
        for (block, lane) in (0..GROUP * LANES).map(|i| (i / LANES, i % LANES)) {
            let operands = [0, 1].map(|i| self.registers[step.operands[i] as usize][block].0[lane] as u32);
            if operands != last.0 {
                last = (operands, op(operands[0], operands[1]));
            }
            self.registers[step.out as usize][block].0[lane] = last.1 as i32;
        }
    }
}

/// 2³¹, and the `f32` before it.
const TOP_BIT: f32 = 2_147_483_648.0;
const BELOW_TOP_BIT: f32 = TOP_BIT.next_down();

#[inline(always)]
fn bits<S: Simd>(mask: Mask<S>) -> Ints<S> {
    mask.to_vector()
}

/// The change to the lane that is `NEXT` on, from the one whose number lacks the bits `CLEARED`. A row has four lanes.
#[inline(always)]
fn difference<S: Simd, const NEXT: usize, const CLEARED: usize>(value: Floats<S>) -> Floats<S> {
    let (lanes, mut ends) = (value.to_array(), [[0.0; LANES]; 2]);
    for lane in 0..LANES {
        (ends[0][lane], ends[1][lane]) = (lanes[lane & !CLEARED], lanes[lane & !CLEARED | NEXT]);
    }
    Floats::load_array_ref(value.simd, &ends[1]) - Floats::load_array_ref(value.simd, &ends[0])
}
