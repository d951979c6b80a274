//! Things that are slow to make, kept while they are in use and for a while after.

use std::collections::HashMap;
use std::hash::Hash;

/// What this many frames have used is always kept, so that up to four views can alternate.
const FRAMES: u64 = 4;
/// Older values are kept up to this many in all. A pipeline holds about 2 MiB on lavapipe.
const COUNT: usize = 16;

/// A `V` for each `K` that was used lately.
#[derive(Debug)]
pub(super) struct Recent<K, V> {
    /// With the frame that last used it.
    values: HashMap<K, (u64, V)>,
    frame: u64,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { values: HashMap::new(), frame: 0 }
    }
}

impl<K: Eq + Hash, V> Recent<K, V> {
    /// The value for `key`, made first if there is none.
    pub(super) fn get(&mut self, key: K, make: impl FnOnce() -> V) -> &V {
        let (used, value) = self.values.entry(key).or_insert_with(|| (0, make()));
        *used = self.frame;
        value
    }

    /// Starts a frame, and frees what has been unused for longest.
    pub(super) fn next_frame(&mut self) {
        self.frame += 1;
        if let Some(excess) = self.values.len().checked_sub(COUNT + 1) {
            let mut uses: Vec<_> = self.values.values().map(|(used, _)| *used).collect();
            let newest_to_go = *uses.select_nth_unstable(excess).1;
            self.values.retain(|_, (used, _)| *used > newest_to_go || *used + FRAMES >= self.frame);
        }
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

    /// How many of a frame's values had to be made.
    fn draw(recent: &mut Recent<usize, ()>, keys: impl IntoIterator<Item = usize>) -> usize {
        recent.next_frame();
        let mut made = 0;
        keys.into_iter().for_each(|key| *recent.get(key, || made += 1));
        made
    }

    #[test]
    fn only_the_latest_values_stay() {
        let mut recent = Recent::default();
        for key in 0..100 {
            assert_eq!(draw(&mut recent, [key]), 1);
        }
        assert_eq!(draw(&mut recent, 100 - COUNT..100), 0);
        assert_eq!(recent.values.len(), COUNT);
    }

    #[test]
    fn four_views_that_alternate_make_nothing_twice() {
        let mut recent = Recent::default();
        let mut round = || (0..4).map(|view| draw(&mut recent, view * COUNT..(view + 1) * COUNT)).sum::<usize>();
        assert_eq!([round(), round(), round()], [4 * COUNT, 0, 0]);
    }
}
