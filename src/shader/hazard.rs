//! Why a line of a shader may give other values on another device, and how to write it portably.

/// An operation in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub line: usize,
    /// The built-in or operator, as WGSL spells it.
    pub name: &'static str,
}

/// What gave a range most of its width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
// With no padding, it is copied as one word.
#[repr(align(4))]
pub(crate) struct Blame {
    /// Among the program's sites.
    pub site: u16,
    pub hazard: Hazard,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
pub(crate) enum Hazard {
    /// Nothing in the shader: the width came with an input or a texel, or from a line that is trusted.
    #[default]
    None,
    /// The operation's own error, or its magnifying of an input's.
    Error,
    /// The operand lies on a jump.
    Jump,
    /// Whether the loop ends could not be told.
    Undecided,
    /// The operand is outside the function's domain.
    Domain,
    Overflow,
    /// Two operands that must be in order are not.
    Order,
    /// A derivative is taken where a neighbouring pixel does not come.
    Divergence,
}

impl Hazard {
    /// Whether the result may be anything, and not just a little off.
    pub(crate) fn is_undefined(self) -> bool {
        self >= Self::Domain
    }

    /// One sentence on what goes wrong at an operation, and one on what to write.
    pub(crate) fn message(self, name: &str) -> String {
        let (why, portable) = match (self, name) {
            (Self::None, _) => {
                return "The shader passes on what differs in its inputs or texels. No line of it is at fault.".into();
            }
            (Self::Error, "textureSample") => (
                "reads at a mip level that depends on how the device takes derivatives",
                "Where that matters, sample with explicit gradients or a level",
            ),
            (Self::Domain, "pow") => (
                "is undefined for a negative base, and for 0 to a power that is not positive",
                "Multiply (`d * d`), or take `max(x, 0.0)` or `abs(x)` first",
            ),
            (Self::Domain, "normalize") => {
                ("is undefined for a vector of length zero", "Guard it with a branch or `select` on `dot(v, v) > 0.0`")
            }
            (Self::Domain, "atan2") => ("is undefined at (0, 0)", "Guard it with a branch or `select`"),
            (Self::Domain, "smoothstep") => {
                ("is undefined where its edges are equal", "Give it distinct edges, in order, or use `step`")
            }
            (Self::Order, "smoothstep") => (
                "is undefined in GLSL where its edges are reversed",
                "Put them in order, as in `1.0 - smoothstep(low, high, x)`",
            ),
            (Self::Order, "uint") => ("is undefined in GLSL for a negative float", "Write `uint(int(x))`"),
            (Self::Order, _) => ("is undefined where its low bound is above its high one", "Put them in order"),
            (Self::Domain, "sqrt" | "inverseSqrt" | "log" | "log2") => (
                "is undefined for a negative number, and all but `sqrt` for zero too",
                "Keep the operand positive, as in `max(x, 1e-6)`",
            ),
            (Self::Domain, "asin" | "acos" | "acosh" | "atanh") => {
                ("is undefined outside its domain, which rounding may leave", "Clamp the operand")
            }
            (Self::Domain, "[]" | "textureLoad") => {
                ("reads outside its bounds, where each device gives another value", "Clamp the index")
            }
            (Self::Domain, "bitcast") => ("makes an infinity or a NaN", "Set the exponent's bits yourself"),
            (Self::Domain, _) => {
                ("divides by zero, which is undefined", "Keep the divisor from zero, as in `x / max(d, 1e-6)`")
            }
            (Self::Overflow, _) => (
                "overflows `f32`, and the result is then undefined",
                "Clamp the operand or simplify, as in `exp(a - b)` for `exp(a) / exp(b)`",
            ),
            (Self::Divergence, _) => (
                "takes a derivative where neighbouring pixels have branched apart, which is undefined",
                "Move it before the branch, or sample with explicit gradients or a level",
            ),
            (Self::Undecided, _) => {
                ("ends on a condition that rounding may change", "Count its rounds with an integer as well")
            }
            (Self::Jump, "floor" | "ceil" | "trunc" | "fract" | "round" | "%" | "modf" | "i32" | "u32") => (
                "jumps where its operand lands, so the last bit decides the result",
                "Move the operand off the jump, as in `floor(x + 0.5)`, or work in integers",
            ),
            (Self::Jump, "textureSample" | "textureLoad") => {
                ("reads on the line between two texels, so either may be taken", "Read at a texel's centre")
            }
            (Self::Jump, "atan2") => ("jumps from π to −π where its operands land", "Move y off zero"),
            (Self::Jump, _) => (
                "decides between values that only rounding tells apart",
                "Leave a margin between them, or work in integers",
            ),
            (Self::Error, "sin" | "cos" | "tan") => (
                "is only good to 2⁻¹¹, and less for a large angle, and that error is magnified",
                "For a hash, use an integer one; else keep the angle small and do not scale the result up",
            ),
            (Self::Error, "dpdx" | "dpdy" | "fwidth") => (
                "may be taken along either row or column of a 2×2 block, and magnifies rounding",
                "Use the `Fine` form, or work the slope out by calculus",
            ),
            (Self::Error, _) => (
                "rounds differently from device to device, and its last bits are magnified",
                "For a hash, use an integer one; else keep the numbers small, and do not subtract nearly equal ones",
            ),
        };
        format!("`{name}` {why}. {portable}.")
    }
}
