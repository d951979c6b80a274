//! A renderer's copies of shared data, kept for as long as the data lives.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Weak};

pub(super) type Owner = Arc<dyn Any + Send + Sync>;

/// A `V` for each owner, by identity.
///
/// The weak reference keeps the address from being reused, and the data from being changed in place.
#[derive(Debug, Default)]
pub(super) struct Resident<V>(HashMap<usize, (Weak<dyn Any + Send + Sync>, V)>);

impl<V: Default> Resident<V> {
    /// What is kept for `owner`.
    pub(super) fn of(&mut self, owner: &Owner) -> &mut V {
        &mut self.0.entry(Arc::as_ptr(owner).addr()).or_insert_with(|| (Arc::downgrade(owner), V::default())).1
    }

    pub(super) fn get(&self, owner: &Owner) -> Option<&V> {
        self.0.get(&Arc::as_ptr(owner).addr()).map(|(_, value)| value)
    }

    /// Frees what was kept for data that is gone.
    pub(super) fn evict(&mut self) {
        self.0.retain(|_, (owner, _)| owner.strong_count() > 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_live_exactly_as_long_as_their_owners() {
        let (kept, dropped): (Owner, Owner) = (Arc::new(0), Arc::new(0));
        let mut resident = Resident::<u8>::default();
        *resident.of(&kept) = 1;
        *resident.of(&dropped) = 2;
        drop(dropped);
        resident.evict();
        assert_eq!((resident.0.len(), *resident.of(&kept)), (1, 1));
    }
}
