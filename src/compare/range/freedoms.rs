//! Which of the freedoms that the specifications give are in play.

use crate::choice::Choice;
use crate::compare::Cause;

/// A set of freedoms. Colour rounding is always among them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::compare) struct Freedoms {
    causes: u32,
    /// Whether they may change which samples a face covers.
    pub(super) move_edges: bool,
}

impl Freedoms {
    pub const ALL: Self = Self { causes: u32::MAX, move_edges: true };

    /// Those that make a shader's result depend on the device, though its inputs are as good as they can be.
    pub const OF_SHADERS: Self =
        Self { causes: 1 << Cause::ShaderPrecision as u32 | 1 << Cause::ShaderUndefined as u32, move_edges: false };

    /// The causes that are freedoms of the pipeline, from the most harmless.
    pub fn causes() -> impl Iterator<Item = Cause> {
        let is_other =
            |cause: &Cause| matches!(cause, Cause::Unexplained | Cause::ReferenceFault | Cause::SamplePattern);
        Cause::ALL.iter().copied().filter(move |cause| !is_other(cause) && !Self::OF_SHADERS.has(*cause))
    }

    pub fn with(self, cause: Cause) -> Self {
        Self { causes: self.causes | 1 << cause as u32, ..self }
    }

    pub fn only(cause: Cause) -> Self {
        Self { causes: 1 << cause as u32, ..Self::ALL }
    }

    /// A cause and all that come before it.
    pub fn up_to(cause: Cause) -> Self {
        Self { causes: (2 << cause as u32) - 1, ..Self::ALL }
    }

    pub fn with_fixed_edges(self) -> Self {
        Self { move_edges: false, ..self }
    }

    pub(super) fn has(self, cause: Cause) -> bool {
        self.causes >> cause as u32 & 1 == 1
    }

    /// `amount` if a freedom is in play, else 0.
    pub(super) fn of(self, cause: Cause, amount: f64) -> f64 {
        if self.has(cause) { amount } else { 0.0 }
    }
}
