//! A lowered shader, and the one evaluator that runs it on any kind of number.
//!
//! Calls are inlined and vectors taken apart, so a step makes one scalar from a few others. A branch becomes a mask,
//! which is a value like any other: both sides are worked out and then merged, and a side that nobody takes is skipped.
//! That suits sixteen pixels that disagree as well as one interval that cannot decide.

use super::hazard::Site;

/// The most rounds that all the loops of one pixel may take together. Mesa's drivers cut loops short at 65,535.
pub(crate) const MOST_ROUNDS: u32 = 60_000;

/// The place of one scalar.
pub(crate) type Register = u32;

/// It holds 0, and fills the operands that a step has no use for.
pub(crate) const ZERO: Register = 0;
/// It holds no value yet. A merge with it gives the other value.
pub(crate) const UNSET: Register = 1;
/// The mask of the pixels that are being shaded.
pub(crate) const SHADED: Register = 2;

/// The type of a scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Float,
    Signed,
    Unsigned,
    Bool,
}

impl Kind {
    /// The bits that stand for a value in memory.
    pub(crate) fn bits(self, value: f64) -> u32 {
        match self {
            Self::Float if value.is_nan() => f32::NAN.to_bits(),
            Self::Float => (value as f32).to_bits(),
            Self::Signed | Self::Unsigned => value as i64 as u32,
            Self::Bool => u32::from(value != 0.0).wrapping_neg(),
        }
    }

    /// The value that some bits stand for.
    #[inline(always)]
    pub(crate) fn value(self, bits: u32) -> f64 {
        match self {
            Self::Float => f32::from_bits(bits).into(),
            Self::Signed => (bits as i32).into(),
            Self::Unsigned => bits.into(),
            Self::Bool => (bits != 0).into(),
        }
    }

    /// The least and the greatest value.
    pub(crate) fn limits(self) -> [f64; 2] {
        match self {
            Self::Float => [f32::MIN.into(), f32::MAX.into()],
            Self::Signed => [i32::MIN.into(), i32::MAX.into()],
            Self::Unsigned => [0.0, u32::MAX.into()],
            Self::Bool => [0.0, 1.0],
        }
    }
}

/// An operation on floats. The other built-ins are made of these, by the formulas that WGSL bounds them with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Real {
    Add,
    Subtract,
    Multiply,
    Square,
    Divide,
    Negate,
    Abs,
    Min,
    Max,
    Floor,
    Ceil,
    Trunc,
    Round,
    /// A number less its floor, which is the second operand.
    Fract,
    Sqrt,
    InverseSqrt,
    Exp,
    Exp2,
    Log,
    Log2,
    Pow,
    Sin,
    Cos,
    Tanh,
    Atan2,
    Mix,
    /// t²(3 − 2t), for t from 0 to 1.
    Hermite,
    /// The nearest 16-bit float.
    Half,
    /// The first operand, which a device may miss by the second.
    Loosen,
    /// The first operand, which is undefined if the second is greater than the third.
    Ordered,
}

/// An operation on integers, which wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Whole {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    CountOnes,
    LeadingZeros,
    ReverseBits,
    /// The first operand as an index, which must not exceed the second.
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Less,
    LessEqual,
    Equal,
}

/// Which row or column of a 2×2 block a derivative is taken along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    /// The pixel's own.
    Fine,
    /// The same for the whole block.
    Coarse,
    /// As the device likes.
    Either,
}

/// How the texture is read. The operands are u, v, their steps along x and along y, and a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    /// The steps are the device's own, and the level is a bias.
    Implicit,
    /// The steps are the shader's.
    Gradients,
    /// At the given level. The steps are those of one texel.
    Level,
    /// One texel of a level, by its column and row.
    Load,
}

/// How many operands an [`Access`] has.
pub(crate) const ACCESS_OPERANDS: usize = 7;

/// What a step does with its operands a, b, c and d.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Real(Real),
    Whole(Whole, Kind),
    Compare(Comparison, Kind),
    /// a and b, where b is not looked at if a is false.
    And,
    Or,
    Not,
    /// From an integer.
    ToFloat(Kind),
    /// To an integer: towards zero, and within its limits.
    ToWhole(Kind),
    Bitcast(Kind, Kind),
    Copy,
    /// b if a, else c.
    Select,
    /// b where mask a holds, and d where mask c does.
    Merge,
    /// Register number a of the step's list.
    Pick,
    /// The change in a along an axis, under mask b.
    Derivative(u8, Control),
    /// Reads the texture under mask a. The step's list holds the operands.
    Read(Access),
    /// One channel of the read just before.
    Channel(u8),
    /// Keeps a, under mask b, for the inspector.
    Note,
    /// Goes to the step's link unless mask a may hold.
    Skip,
    /// Goes back to the step's link if mask a may hold.
    Repeat,
    /// Where one of those two leads. A finished program has none.
    Label,
}

impl Op {
    /// Whether it works a number out from its operands alone.
    #[inline(always)]
    pub(crate) fn is_arithmetic(self) -> bool {
        use Op::{And, Bitcast, Compare, Not, Or, Real, ToFloat, ToWhole, Whole};
        matches!(self, Real(_) | Whole(..) | Compare(..) | And | Or | Not | ToFloat(_) | ToWhole(_) | Bitcast(..))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub op: Op,
    /// The other pixels of the 2×2 block take it too, because a derivative depends on it.
    pub shared: bool,
    /// Among the program's sites.
    pub site: u16,
    pub out: Register,
    pub operands: [Register; 4],
    /// A step to go to, one of the program's lists, or a noted scalar.
    pub link: u32,
}

/// A value that the source gives a name.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub name: String,
    pub line: usize,
    /// The links of its [`Op::Note`]s.
    pub scalars: std::ops::Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    /// No other has the same.
    pub id: u64,
    pub steps: Vec<Step>,
    /// So many of the first steps are the same for every pixel. Their results are never overwritten.
    pub prologue: usize,
    pub registers: usize,
    pub constants: Vec<(Register, Kind, f64)>,
    /// For each scalar of the uniforms, and then for the texture's width, height and levels: its place, if it is read.
    pub uniforms: Vec<Option<Register>>,
    /// The same for each scalar of the inputs.
    pub inputs: Vec<Option<Register>>,
    pub color: [Register; 4],
    /// The mask of the discarded pixels, if there is a `discard`.
    pub discarded: Option<Register>,
    pub lists: Vec<Vec<Register>>,
    pub sites: Vec<Site>,
    pub names: Vec<Name>,
    /// The most rounds of any loop that are written out, and so not counted as it runs.
    pub unrolled: u32,
    /// It takes derivatives, itself or to sample the texture.
    pub has_derivatives: bool,
}

/// Registers that hold some kind of number.
pub(crate) trait Machine {
    /// Takes a step that is no jump.
    fn take(&mut self, step: &Step);

    /// Whether the mask of a jump may hold for any pixel.
    fn may_hold(&mut self, jump: &Step) -> bool;

    /// Whether it will go no further.
    fn has_given_up(&self) -> bool {
        false
    }
}

/// A loop that was stopped, by its site.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Endless(pub u16);

impl Program {
    /// Takes the steps from `first` on, and says how many rounds its loops took.
    #[inline(always)]
    pub(crate) fn run(&self, machine: &mut impl Machine, first: usize) -> Result<u32, Endless> {
        let (mut next, mut rounds) = (first, 0);
        while let Some(step) = self.steps.get(next) {
            next += 1;
            match step.op {
                Op::Skip if !machine.may_hold(step) => next = step.link as usize,
                Op::Repeat if machine.may_hold(step) => {
                    (next, rounds) = (step.link as usize, rounds + 1);
                    if rounds > MOST_ROUNDS || machine.has_given_up() {
                        return Err(Endless(step.site));
                    }
                }
                Op::Skip | Op::Repeat => {}
                _ => machine.take(step),
            }
        }
        Ok(rounds)
    }
}
