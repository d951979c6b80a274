//! The built-in functions of integers, and those that pack floats or take them apart.

use naga::MathFunction as F;

use super::state::Lowering;
use crate::Result;
use crate::shader::program::Kind::{Float, Signed, Unsigned};
use crate::shader::program::{Comparison, Kind, Op, Real, Register, Whole, ZERO};

/// How many exponents more an `f32` has below 1 than an `f16`, in the place of the latter's exponent.
const HALF_BIAS: u32 = (127 - 15) << 10;
/// The step of the 16-bit floats below 2⁻¹⁴.
const HALF_STEP: f64 = 1.0 / 16_777_216.0;

impl Lowering<'_> {
    pub fn of_integers(&mut self, function: F, kind: Kind, operands: &[Vec<Register>]) -> Result<Vec<Register>> {
        let operands: [_; 4] = std::array::from_fn(|i| operands.get(i).cloned().unwrap_or_else(|| vec![ZERO]));
        let (a, b) = (operands[0][0], operands[1][0]);
        Ok(match function {
            F::Dot => vec![self.whole_dot(kind, [&operands[0], &operands[1]].map(Vec::clone))],
            F::Dot4I8Packed | F::Dot4U8Packed => {
                let kind = if function == F::Dot4I8Packed { Signed } else { Unsigned };
                let fields = [a, b].map(|packed| self.unpack(packed, kind, 8));
                vec![self.whole_dot(kind, fields)]
            }
            F::Unpack4xI8 => self.unpack(a, Signed, 8),
            F::Unpack4xU8 => self.unpack(a, Unsigned, 8),
            F::Unpack4x8snorm | F::Unpack4x8unorm | F::Unpack2x16snorm | F::Unpack2x16unorm => {
                let (kind, bits, largest) = normalized(function);
                let fields = self.unpack(a, kind, bits);
                self.each(&[fields], |this, [field]| {
                    let number = this.code.apply(Op::ToFloat(kind), &[field]);
                    // These may be 3 ULP off, where a division may be 2.5.
                    let share = this.code.real_by(Real::Divide, number, largest);
                    let share = this.code.real_by(Real::Multiply, share, 1.0);
                    this.code.real_by(Real::Max, share, -1.0)
                })
            }
            F::Unpack2x16float => self.unpack(a, Unsigned, 16).into_iter().map(|half| self.of_half(half)).collect(),
            F::Pack4xI8 | F::Pack4xU8 => vec![self.pack(&operands[0], kind)],
            F::Pack4xI8Clamp | F::Pack4xU8Clamp => {
                let [least, greatest] = if kind == Signed { [-128, 127] } else { [0, 255] };
                let fields = self.each(&[operands[0].clone()], |this, [field]| {
                    let raised = this.code.whole_by(Whole::Max, kind, field, least);
                    this.code.whole_by(Whole::Min, kind, raised, greatest)
                });
                vec![self.pack(&fields, kind)]
            }
            _ => self.each(&operands, |this, operands| this.of_integer(function, kind, operands)),
        })
    }

    fn whole(&mut self, op: Whole, kind: Kind, a: Register, b: Register) -> Register {
        self.code.apply(Op::Whole(op, kind), &[a, b])
    }

    fn cast(&mut self, value: Register, from: Kind, to: Kind) -> Register {
        if from == to { value } else { self.code.apply(Op::Bitcast(from, to), &[value]) }
    }

    fn whole_dot(&mut self, kind: Kind, vectors: [Vec<Register>; 2]) -> Register {
        let products = self.each(&vectors, |this, [a, b]| this.whole(Whole::Multiply, kind, a, b));
        products.into_iter().fold(ZERO, |sum, product| self.whole(Whole::Add, kind, sum, product))
    }

    fn of_integer(&mut self, function: F, kind: Kind, [a, b, c, d]: [Register; 4]) -> Register {
        let (op, a, b) = match function {
            F::Min => (Whole::Min, a, b),
            F::Max => (Whole::Max, a, b),
            F::Clamp => (Whole::Min, self.whole(Whole::Max, kind, a, b), c),
            F::Abs if kind == Unsigned => return a,
            F::Abs => (Whole::Max, a, self.whole(Whole::Subtract, kind, ZERO, a)),
            F::CountOneBits => (Whole::CountOnes, a, ZERO),
            F::CountLeadingZeros => (Whole::LeadingZeros, a, ZERO),
            F::ReverseBits => (Whole::ReverseBits, a, ZERO),
            F::CountTrailingZeros => (Whole::LeadingZeros, self.whole(Whole::ReverseBits, kind, a, ZERO), ZERO),
            F::FirstTrailingBit => {
                let negated = self.whole(Whole::Subtract, kind, ZERO, a);
                let lowest = self.whole(Whole::And, kind, a, negated);
                (Whole::Subtract, self.code.constant(kind, 31.0), self.whole(Whole::LeadingZeros, kind, lowest, ZERO))
            }
            F::FirstLeadingBit => {
                // Of a negative number, it is the first bit that differs from the sign.
                let sign = if kind == Signed { self.code.whole_by(Whole::ShiftRight, kind, a, 31) } else { ZERO };
                let bits = self.whole(Whole::Xor, kind, a, sign);
                (Whole::Subtract, self.code.constant(kind, 31.0), self.whole(Whole::LeadingZeros, kind, bits, ZERO))
            }
            F::ExtractBits => {
                let [is_empty, _, above, beside] = self.field(b, c);
                let raised = self.whole(Whole::ShiftLeft, kind, a, above);
                let lowered = self.whole(Whole::ShiftRight, kind, raised, beside);
                return self.code.apply(Op::Select, &[is_empty, ZERO, lowered]);
            }
            F::InsertBits => {
                let ([is_empty, offset, _, beside], ones) = (self.field(c, d), self.code.constant(Unsigned, -1.0));
                let low = self.whole(Whole::ShiftRight, Unsigned, ones, beside);
                let [mask, new] = [low, b].map(|bits| self.whole(Whole::ShiftLeft, kind, bits, offset));
                let differing = self.whole(Whole::Xor, kind, a, new);
                let flipped = self.whole(Whole::And, kind, differing, mask);
                let inserted = self.whole(Whole::Xor, kind, a, flipped);
                return self.code.apply(Op::Select, &[is_empty, a, inserted]);
            }
            _ => return self.sign(kind, a),
        };
        self.whole(op, kind, a, b)
    }

    /// For a field that is cut off at bit 32: whether it is empty, its offset, and how many bits lie above and outside it.
    fn field(&mut self, offset: Register, count: Register) -> [Register; 4] {
        let (all, offset) = (self.code.constant(Unsigned, 32.0), self.code.whole_by(Whole::Min, Unsigned, offset, 32));
        let room = self.whole(Whole::Subtract, Unsigned, all, offset);
        let count = self.whole(Whole::Min, Unsigned, count, room);
        let [above, beside] = [room, all].map(|bits| self.whole(Whole::Subtract, Unsigned, bits, count));
        [self.code.compare(Comparison::Equal, Unsigned, count, 0.0), offset, above, beside]
    }

    /// The fields of so many bits in a word, the lowest first.
    fn unpack(&mut self, packed: Register, kind: Kind, bits: u32) -> Vec<Register> {
        let field = |index: u32| {
            if kind == Unsigned {
                // A range of words stays narrow this way.
                let lowered = self.code.whole_by(Whole::ShiftRight, kind, packed, bits * index);
                return self.code.whole_by(Whole::And, kind, lowered, (1 << bits) - 1);
            }
            let raised = self.code.whole_by(Whole::ShiftLeft, Unsigned, packed, 32 - bits * (index + 1));
            let raised = self.cast(raised, Unsigned, kind);
            self.code.whole_by(Whole::ShiftRight, kind, raised, 32 - bits)
        };
        (0..32 / bits).map(field).collect()
    }

    fn pack(&mut self, fields: &[Register], kind: Kind) -> Register {
        let bits = 32 / fields.len() as u32;
        fields.iter().rev().fold(ZERO, |word, &field| {
            let field = self.code.whole_by(Whole::And, kind, field, (1 << bits) - 1);
            let word = self.code.whole_by(Whole::ShiftLeft, Unsigned, word, bits);
            self.whole(Whole::Add, Unsigned, word, field)
        })
    }

    pub fn of_float_bits(&mut self, function: F, a: Vec<Register>, b: Vec<Register>) -> Vec<Register> {
        match function {
            F::Ldexp => self.each(&[a, b], |this, [value, exponent]| this.ldexp(value, exponent)),
            F::Frexp => {
                let exponents = self.each(std::array::from_ref(&a), |this, [value]| {
                    let size = this.code.real(Real::Abs, &[value]);
                    let bits = this.cast(size, Float, Signed);
                    let biased = this.code.whole_by(Whole::ShiftRight, Signed, bits, 23);
                    let exponent = this.code.whole_by(Whole::Subtract, Signed, biased, 126);
                    let is_zero = this.code.compare(Comparison::Equal, Float, value, 0.0);
                    this.code.apply(Op::Select, &[is_zero, ZERO, exponent])
                });
                let fractions = self.each(&[a, exponents.clone()], |this, [value, exponent]| {
                    let negated = this.whole(Whole::Subtract, Signed, ZERO, exponent);
                    this.ldexp(value, negated)
                });
                [fractions, exponents].concat()
            }
            F::Pack2x16float => {
                let halves: Vec<_> = a.into_iter().map(|value| self.half_of(value)).collect();
                vec![self.pack(&halves, Unsigned)]
            }
            _ => {
                let (kind, _, largest) = normalized(function);
                let fields = self.each(&[a], |this, [value]| {
                    let clamped = this.clamp(value, if kind == Signed { -1.0 } else { 0.0 }, 1.0);
                    let scaled = this.code.real_by(Real::Multiply, clamped, largest);
                    let shifted = this.code.real_by(Real::Add, scaled, 0.5);
                    let whole = this.code.real(Real::Floor, &[shifted]);
                    this.code.apply(Op::ToWhole(kind), &[whole])
                });
                vec![self.pack(&fields, kind)]
            }
        }
    }

    /// The power of two is applied in two halves, since it may not fit an `f32` itself.
    fn ldexp(&mut self, value: Register, exponent: Register) -> Register {
        let raised = self.code.whole_by(Whole::Max, Signed, exponent, -252);
        let exponent = self.code.whole_by(Whole::Min, Signed, raised, 254);
        let half = self.code.whole_by(Whole::ShiftRight, Signed, exponent, 1);
        [half, self.whole(Whole::Subtract, Signed, exponent, half)].into_iter().fold(value, |value, exponent| {
            let biased = self.code.whole_by(Whole::Add, Signed, exponent, 127);
            let bits = self.code.whole_by(Whole::ShiftLeft, Signed, biased, 23);
            let power = self.cast(bits, Signed, Float);
            self.code.real(Real::Multiply, &[value, power])
        })
    }

    /// The bits of the nearest 16-bit float.
    fn half_of(&mut self, value: Register) -> Register {
        let rounded = self.code.real(Real::Half, &[value]);
        let size = self.code.real(Real::Abs, &[rounded]);
        let bits = self.cast(size, Float, Unsigned);
        let bits = self.code.whole_by(Whole::ShiftRight, Unsigned, bits, 13);
        let normal = self.code.whole_by(Whole::Subtract, Unsigned, bits, HALF_BIAS);
        let steps = self.code.real_by(Real::Divide, size, HALF_STEP);
        let subnormal = self.code.apply(Op::ToWhole(Unsigned), &[steps]);
        let is_subnormal = self.code.compare(Comparison::Less, Float, steps, 1024.0);
        let positive = self.code.apply(Op::Select, &[is_subnormal, subnormal, normal]);
        let negative = self.code.whole_by(Whole::Add, Unsigned, positive, 0x8000);
        let is_negative = self.code.compare(Comparison::Less, Float, value, 0.0);
        self.code.apply(Op::Select, &[is_negative, negative, positive])
    }

    /// The value of a 16-bit float's bits.
    fn of_half(&mut self, half: Register) -> Register {
        let bits = self.code.whole_by(Whole::And, Unsigned, half, 0x7fff);
        let biased = self.code.whole_by(Whole::Add, Unsigned, bits, HALF_BIAS);
        let shifted = self.code.whole_by(Whole::ShiftLeft, Unsigned, biased, 13);
        let (normal, steps) = (self.cast(shifted, Unsigned, Float), self.code.apply(Op::ToFloat(Unsigned), &[bits]));
        let subnormal = self.code.real_by(Real::Multiply, steps, HALF_STEP);
        let is_subnormal = self.code.compare(Comparison::Less, Unsigned, bits, 1024.0);
        let size = self.code.apply(Op::Select, &[is_subnormal, subnormal, normal]);
        // This may flush it, and is undefined for an infinity.
        let positive = self.code.real(Real::Half, &[size]);
        let negative = self.code.real(Real::Negate, &[positive]);
        let is_positive = self.code.compare(Comparison::Less, Unsigned, half, 32_768.0);
        self.code.apply(Op::Select, &[is_positive, positive, negative])
    }
}

/// The kind and the bits of a normalized field, and the integer that stands for 1.
fn normalized(function: F) -> (Kind, u32, f64) {
    match function {
        F::Pack4x8snorm | F::Unpack4x8snorm => (Signed, 8, 127.0),
        F::Pack4x8unorm | F::Unpack4x8unorm => (Unsigned, 8, 255.0),
        F::Pack2x16snorm | F::Unpack2x16snorm => (Signed, 16, 32_767.0),
        _ => (Unsigned, 16, 65_535.0),
    }
}
