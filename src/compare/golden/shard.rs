//! One shard of a list of tests.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// Shard I of N, counted from 1, and written `I/N`.
///
/// Scenes are dealt out round-robin, so each is in exactly one shard, and sizes differ by one at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Fails unless 1 ≤ `index` ≤ `count`.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        if (1..=count).contains(&index) { Ok(Self { index, count }) } else { Err(malformed()) }
    }

    pub(super) fn take<T>(self, items: Vec<T>) -> Vec<T> {
        items.into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

fn malformed() -> Error {
    Error::Invalid("a shard is I/N with I from 1 to N, such as 1/4".into())
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) => Self::new(index, count),
            _ => Err(malformed()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
