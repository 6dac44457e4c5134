//! Numbers the user's keys in the order in which they turn up.
//!
//! Keys are often numbers, such as a graph's nodes, whose equations read their neighbours. The index
//! keeps neighbours in neighbouring buckets, so a large one is not a cache miss for each key. Open
//! addressing would choke on such runs, so the buckets are chained.

use super::index::{KeyId, NO_KEY};
use hashbrown::DefaultHashBuilder;
use index_vec::{IndexSlice, IndexVec};
use std::hash::{BuildHasher, Hash, Hasher};

/// Keys that differ only in this many low bits of their last number are neighbours.
const NEAR: u32 = 8;

pub(super) struct Keys<K> {
    list: IndexVec<KeyId, K>,
    /// Per key: the one before it in its bucket.
    chains: IndexVec<KeyId, KeyId>,
    /// The last key of each. There are a power of two, and at least as many as keys.
    buckets: Vec<KeyId>,
    hasher: DefaultHashBuilder,
}

/// Mixes all of a key but the low bits of its last number, which it adds.
struct NearHasher<H> {
    mixed: H,
    low: u8,
}

impl<H: Hasher> Hasher for NearHasher<H> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.mixed.write(bytes);
    }

    #[inline]
    fn write_u16(&mut self, number: u16) {
        self.write_u64(number.into());
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.mixed.write_u64(number >> NEAR << NEAR | u64::from(self.low));
        self.low = number as u8;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.mixed.finish().wrapping_add(self.low.into())
    }
}

impl<K: Eq + Hash> Keys<K> {
    /// What one key takes, with its share of buckets that are half used.
    pub(super) const BYTES: usize = size_of::<K>() + 3 * size_of::<KeyId>();

    pub(super) fn new() -> Self {
        let hasher = DefaultHashBuilder::default();
        Keys { list: IndexVec::new(), chains: IndexVec::new(), buckets: vec![NO_KEY; 16], hasher }
    }

    /// Every key, at its number.
    pub(super) fn list(&self) -> &IndexSlice<KeyId, [K]> {
        &self.list
    }

    #[inline]
    fn bucket(&self, key: &K) -> usize {
        let mut hasher = NearHasher { mixed: self.hasher.build_hasher(), low: 0 };
        key.hash(&mut hasher);
        hasher.finish() as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub(super) fn find(&self, key: &K) -> Option<KeyId> {
        let mut id = self.buckets[self.bucket(key)];
        while self.list.get(id)? != key {
            id = self.chains[id];
        }
        Some(id)
    }

    /// Numbers a key that is not there yet.
    #[inline]
    pub(super) fn add(&mut self, key: K) -> KeyId {
        if self.list.len() == self.buckets.len() {
            self.grow();
        }
        let (id, bucket) = (self.list.next_idx(), self.bucket(&key));
        self.chains.push(std::mem::replace(&mut self.buckets[bucket], id));
        self.list.push(key);
        id
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets.fill(NO_KEY);
        self.buckets.resize(2 * self.buckets.len(), NO_KEY);
        for id in self.list.indices() {
            let bucket = self.bucket(&self.list[id]);
            self.chains[id] = std::mem::replace(&mut self.buckets[bucket], id);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers the keys, which differ, and returns how many buckets they take.
    fn spread<K: Clone + Eq + Hash>(all: impl Iterator<Item = K> + Clone) -> usize {
        let mut keys = Keys::new();
        for (id, key) in (0..).map(KeyId::new).zip(all.clone()) {
            assert_eq!((keys.find(&key), keys.add(key)), (None, id));
        }
        assert!((0..).map(KeyId::new).zip(all).all(|(id, key)| keys.find(&key) == Some(id)));
        keys.buckets.iter().filter(|&&id| id != NO_KEY).count()
    }

    #[test]
    fn keys_of_any_shape_are_found_and_spread_over_the_buckets() {
        let numbers = 0..1u32 << 16;
        let used = [
            spread(numbers.clone()),
            spread(numbers.clone().map(|n| u64::from(n) << 20)),
            spread(numbers.clone().map(|n| (n >> 8, n & 255))),
            spread(numbers.clone().map(|n| (n, true))),
            spread(numbers.map(|n| n.to_string())),
        ];
        assert!(used.iter().all(|&used| used > 1 << 13), "{used:?}");
    }
}
