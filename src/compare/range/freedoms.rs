//! Which of the freedoms that the specifications give are in play.

use crate::choice::Choice;
use crate::compare::Cause;

/// A set of freedoms. Colour rounding is always among them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::compare) struct Freedoms {
    causes: u16,
    /// Whether they may change which samples a face covers.
    pub(super) move_edges: bool,
}

impl Freedoms {
    pub const ALL: Self = Self { causes: u16::MAX, move_edges: true };

    /// The causes that are freedoms, from the most harmless.
    pub fn causes() -> impl Iterator<Item = Cause> {
        Cause::ALL
            .iter()
            .copied()
            .filter(|cause| !matches!(cause, Cause::Unexplained | Cause::ReferenceFault | Cause::SamplePattern))
    }

    pub fn only(cause: Cause) -> Self {
        Self { causes: 1 << cause as u16, ..Self::ALL }
    }

    /// A cause and all that come before it.
    pub fn up_to(cause: Cause) -> Self {
        Self { causes: (2 << cause as u16) - 1, ..Self::ALL }
    }

    pub fn with_fixed_edges(self) -> Self {
        Self { move_edges: false, ..self }
    }

    pub(super) fn has(self, cause: Cause) -> bool {
        self.causes >> cause as u16 & 1 == 1
    }

    /// `amount` if a freedom is in play, else 0.
    pub(super) fn of(self, cause: Cause, amount: f64) -> f64 {
        if self.has(cause) { amount } else { 0.0 }
    }
}
