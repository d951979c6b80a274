//! Truth that is not known for certain.

/// Something that may or may not hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Maybe {
    pub possible: bool,
    pub certain: bool,
}

impl Maybe {
    pub const NO: Self = Self::known(false);

    pub const fn known(holds: bool) -> Self {
        Self { possible: holds, certain: holds }
    }

    pub fn and(self, other: Self) -> Self {
        Self { possible: self.possible && other.possible, certain: self.certain && other.certain }
    }

    /// What is known if either of two cases may be the one.
    pub fn either(self, other: Self) -> Self {
        Self { possible: self.possible || other.possible, certain: self.certain && other.certain }
    }
}
