//! The device's copies of shared data, kept for as long as the data lives.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

/// A `V` for each `Arc<T>`, by identity.
///
/// The weak reference keeps the address from being reused, and the data from being changed in place.
#[derive(Debug)]
pub(super) struct Resident<T, V>(HashMap<usize, (Weak<T>, V)>);

impl<T, V> Default for Resident<T, V> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T, V: Default> Resident<T, V> {
    /// What is kept for `owner`.
    pub(super) fn of(&mut self, owner: &Arc<T>) -> &mut V {
        &mut self.0.entry(Arc::as_ptr(owner).addr()).or_insert_with(|| (Arc::downgrade(owner), V::default())).1
    }

    /// Frees what was kept for data that is gone.
    pub(super) fn evict(&mut self) {
        self.0.retain(|_, (owner, _)| owner.strong_count() > 0);
    }
}

/// The value for `key`, made first if there is none.
pub(super) fn get_or_make<K: Eq + std::hash::Hash, V: Clone>(
    map: &mut HashMap<K, V>,
    key: K,
    make: impl FnOnce() -> crate::Result<V>,
) -> crate::Result<V> {
    if let Some(value) = map.get(&key) {
        return Ok(value.clone());
    }
    let value = make()?;
    map.insert(key, value.clone());
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_live_exactly_as_long_as_their_owners() {
        let (kept, dropped) = (Arc::new(0), Arc::new(0));
        let mut resident = Resident::<i32, u8>::default();
        *resident.of(&kept) = 1;
        *resident.of(&dropped) = 2;
        drop(dropped);
        resident.evict();
        assert_eq!((resident.0.len(), *resident.of(&kept)), (1, 1));
    }
}
