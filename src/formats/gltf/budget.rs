//! Adds up what a model asks for, before any of it is unpacked.

use crate::scene::limits;
use crate::{Error, Result};

/// What is left of a limit. One accessor or mesh can be used any number of times, so a file's size bounds nothing.
pub(super) struct Budget {
    spent: usize,
    limit: usize,
    what: &'static str,
}

impl Budget {
    pub fn new(limit: usize, what: &'static str) -> Self {
        Self { spent: 0, limit, what }
    }

    pub fn spend(&mut self, amount: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(amount);
        if self.spent <= self.limit {
            return Ok(());
        }
        Err(Error::Invalid(format!("the model has more {} than the limit of {}", self.what, self.limit)))
    }

    /// What was spent, unless that is out of all proportion to the `stored` bytes of the model's files.
    pub fn unpacked_from(&self, stored: usize) -> Result<usize> {
        let Self { spent, what, .. } = *self;
        let limit = stored.saturating_mul(limits::UNPACKED_PER_BYTE).max(limits::UNPACKED_FREELY);
        if spent <= limit {
            return Ok(spent);
        }
        Err(Error::Invalid(format!(
            "the model unpacks to {spent} {what}, but the limit for its {stored} bytes is {limit}"
        )))
    }
}
