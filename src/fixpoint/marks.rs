//! A set of places that finds its next member without scanning the gap.

use super::index::Place;

/// Level 0 has a bit for each place. Each level above has a bit for each word of the one below, set
/// exactly if that word is not zero. Six levels cover every `u32`.
#[derive(Default)]
pub(super) struct Marks([Vec<u64>; 6]);

impl Marks {
    #[inline]
    pub(super) fn insert(&mut self, place: Place) {
        let mut at = place.index();
        for level in &mut self.0 {
            if level.len() <= at / 64 {
                level.resize(at / 64 + 1, 0);
            }
            let before = level[at / 64];
            level[at / 64] |= 1 << (at % 64);
            if before != 0 {
                return;
            }
            at /= 64;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, place: Place) {
        let mut at = place.index();
        for level in &mut self.0 {
            let Some(word) = level.get_mut(at / 64) else { return };
            *word &= !(1 << (at % 64));
            if *word != 0 {
                return;
            }
            at /= 64;
        }
    }

    /// The least member at or after `place`.
    #[inline]
    pub(super) fn next(&self, place: Place) -> Option<Place> {
        let mut at = place.index();
        for (height, level) in self.0.iter().enumerate() {
            let ahead = level.get(at / 64)? >> (at % 64);
            if ahead != 0 {
                let descend = |at: usize, level: &Vec<u64>| at * 64 + level[at].trailing_zeros() as usize;
                let found = at + ahead.trailing_zeros() as usize;
                return Some(Place::new(self.0[..height].iter().rev().fold(found, descend)));
            }
            at = at / 64 + 1;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::{Marks, Place};
    use std::collections::BTreeSet;

    #[test]
    fn agrees_with_a_sorted_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut marks, mut model) = (Marks::default(), BTreeSet::new());
        for _ in 0..50_000 {
            let bits = rng.u32(..22);
            let place = Place::new(rng.usize(..1 << bits));
            let next = model.range(place..).next().copied();
            assert_eq!(marks.next(place), next);
            if let Some(next) = next
                && rng.u8(..4) > 0
            {
                marks.remove(next);
                model.remove(&next);
            } else {
                marks.insert(place);
                model.insert(place);
            }
        }
    }
}
